"""From rows of cells to the table of parts."""

from dataclasses import replace
from typing import Any

import pandas as pd

from helpers._files import units
from helpers._files.faults import Fault, letter
from helpers._files.parts import doubts, repeats
from helpers._files.sheets import cells, limits
from helpers._files.tables import choice, columns, decimals, furniture, layout
from helpers._files.tables.account import Account, row_list
from helpers._files.tables.headings import REQUIRED, Rank
from helpers._files.tables.options import KEYS, Options
from helpers._files.tables.qualifiers import Qualifiers
from helpers._files.tables.reading import NUMBERS, Reading, Source, is_plan, listed
from helpers._files.tables.source import Sheet
from helpers._files.units import Unit

_USUAL_UNITS = {"failure_rate": "per hour", "lead_days": "days"}


def _no_headings(sheet: Sheet, options: Options) -> Fault:
    cause = "no row of headings was found" if sheet.rows else "the file is empty"
    cause = "\n  ".join([f"{cause}; a list needs a column for each of", *REQUIRED.values()])
    if not sheet.rows:
        return Fault(cause)
    first = list(sheet.rows.values())[: limits.TITLE_ROWS]
    wordiest = max(first, key=lambda row: sum(bool(cell) and not cells.is_number(cell) for cell in row))
    blanks = dict.fromkeys(["part", "quantity", "mtbf_hours", "cost", "lead_days"], "<heading>")
    return Fault(cause, f"columns={blanks!r}", f"where <heading> may be one of {listed(wordiest)}")


def _for_a_plan(names: list[str], options: Options) -> Options:
    """Return the arguments that read a saved plan as it was, under any that the caller gives."""
    life = "failure_rate" if "failure_rate" in names else "mtbf_hours"
    told = {KEYS[key][0] for key in options.columns}
    own = [name for name in ("part", "quantity", life, "cost", "lead_days") if KEYS[name][0] not in told]
    implied = {name: name for name in own if name not in map(cells.plain, options.columns.values())}
    return replace(options, columns=implied | dict(options.columns), keep_missing=True)


def _check_bare_cells(reading: Reading, column: str, source: Source, used: dict[int, Unit]) -> None:
    """Warn of a rate or a time with no unit anywhere, and refuse one that has a unit in some rows only."""
    at, heading = source
    if heading.field not in _USUAL_UNITS or heading.unit.is_stated:
        return
    bare = [row for row, unit in used.items() if not unit.names_time]
    if len(bare) < len(used):
        for row in bare:
            reading.fault_in(row, at, "has no unit, unlike other cells; add one here or to the heading")
    elif bare and heading.rank != Rank.OWN:
        reading.warn(
            f"the heading {reading.name(at)!r} names no unit and is read as {_USUAL_UNITS[heading.field]}; "
            f"add the unit in brackets, or confirm it with {reading.confirmation(column, source)}"
        )


def _unit_text(reading: Reading, source: Source, used: set[Unit], currency: str) -> str:
    """Return the units that a column was read in, for the account."""
    field, options = source.heading.field, reading.options
    used = used or {source.heading.unit}
    text = "; ".join(sorted({units.describe(field, unit._replace(currency=currency)) for unit in used}))
    lacks_time = field not in ("quantity", "cost") and not any(unit.names_time for unit in used)
    if lacks_time or (field == "quantity" and source.heading.rank >= Rank.VAGUE):
        text += " (assumed)"
    for basis in {unit.basis for unit in used} - {""}:
        given = options.hours_per_cycle if basis == units.CYCLES else options.working_days_per_week
        text += f", at {float(given or 0):g} {'hours a cycle' if basis == units.CYCLES else 'a week'}"
    return text


def _numbers(
    reading: Reading, chosen: dict[str, Source], qualifiers: Qualifiers
) -> tuple[dict[str, list[float]], set[str], str]:
    """Return the numeric columns, their decimal marks and the currency, and put them in the account."""
    found = {
        column: list(map(cells.amount, reading.column(chosen[column].at).values()))
        for column in (*NUMBERS, "repair_days")
        if column in chosen
    }
    marks, values, currency = decimals.settle(reading, chosen, found), {}, ""
    for column, amounts in found.items():
        source, beside = chosen[column], qualifiers.units[column]
        optional = reading.options.keep_missing or column == "repair_days"
        values[column], written, missing = columns.numbers(
            reading, source, amounts, beside, marks, optional=optional
        )
        own = source.heading.unit
        used = {row: columns.unit_used(unit, beside.get(row, own)) for row, unit in written.items()}
        _check_bare_cells(reading, column, source, used)
        if column == "cost":
            signs = {row: unit.currency for row, unit in written.items()}
            currency = qualifiers.check_currencies(
                columns.one_currency(reading, source.at, signs, own.currency)
            )
        distinct = set({id(unit): unit for unit in used.values()}.values())  # a Fraction is slow to hash
        reading.account.source(
            column, source.at, reading.name(source.at), _unit_text(reading, source, distinct, currency)
        )
        if missing and "part" in chosen:
            parts = [reading.parts[row][chosen["part"].at] for row in missing]
            shown = ", ".join(parts[:20]) + ", …" * (len(parts) > 20)
            count = f"{len(parts):,} part{'s' * (len(parts) > 1)}"
            where = (
                f"{count}, taken as not repaired"
                if column == "repair_days"
                else f"{shown} ({row_list(list(missing))})"
            )
            reading.account.notices.append(f"{column} is missing for {where}")
    return values, marks, currency


def build(sheet: Sheet, options: Options, account: Account) -> pd.DataFrame:
    """Return the table that a sheet holds, and fill in its `account`, or raise one `Fault`."""
    found = layout.find(sheet.rows, options.columns)
    if not found.named:
        raise _no_headings(sheet, options)
    if is_plan(found.names):
        options = _for_a_plan(found.names, options)
    reading = Reading(sheet.rows, sheet.delimiter, found, options, account)
    chosen = choice.choose(reading)
    notes = furniture.sort_rows(reading, chosen)
    limits.check(parts=len(reading.parts))

    table: dict[str, Any] = {}
    if "part" in chosen:
        table["part"] = columns.part_numbers(reading, chosen["part"].at)
    if "description" in chosen:
        table["description"] = list(map(str, reading.column(chosen["description"].at).values()))
    for column in table:
        account.source(column, chosen[column].at, reading.name(chosen[column].at))
    qualifiers = Qualifiers(reading, chosen)
    numbers, marks, currency = _numbers(reading, chosen, qualifiers)
    table |= numbers
    if not reading.parts and not reading.faults:
        reading.fault("there are no parts under the headings")
    reading.faults.raise_if_any()

    others = [at for at in reading.other_positions(chosen) if at not in qualifiers.spent]
    for at in others:
        name = reading.name(at)
        if not name or name in table:
            name = f"{name} (column {letter(at)})" if name else f"column {letter(at)}"
        column_cells = list(reading.column(at).values())
        table[name] = columns.other(column_cells, marks, marks_are_given=bool(options.decimal))
        account.others.append(name)
    if not reading.is_plan:
        choice.review(reading, chosen, [at for at in others if at not in qualifiers.found])
        doubts.check_values(reading, chosen, numbers)
        doubts.check_notes(reading, chosen, notes, currency)
        doubts.check_remarks(reading, chosen, [at for at in others if at not in qualifiers.found], currency)

    parts = pd.DataFrame(table)
    if options.add_repeats:
        parts = repeats.add_up(reading, parts)
    count = f"{len(parts):,} part{'s' * (len(parts) > 1)}"
    account.summary = f"{count}, under the headings in {row_list(reading.heading_rows)}"
    return parts if parts["quantity"].isna().any() else parts.astype({"quantity": "int64"})
