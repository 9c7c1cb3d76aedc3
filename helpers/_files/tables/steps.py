"""The steps that every kind of table takes, from its headings to its named columns."""

from typing import Any

from helpers._files import units
from helpers._files.faults import counted, some
from helpers._files.sheets import cells, limits, tabs
from helpers._files.tables import choice, columns, decimals, notes, passed_over, row_kinds, selection, source
from helpers._files.tables.account import examples, row_list
from helpers._files.tables.headings import PLAIN, Rank
from helpers._files.tables.qualifiers import Qualifiers
from helpers._files.tables.reading import Reading, Source
from helpers._files.units import Unit

_USUAL_UNITS = {"failure_rate": "per hour", "lead_days": "days"}


def _check_bare_cells(reading: Reading, column: str, used: dict[int, Unit]) -> None:
    """Warn of a rate or a time with no unit anywhere, and refuse one that has a unit in some rows only."""
    (at, heading), key = reading.chosen[column], reading.key(column)
    if heading.field not in _USUAL_UNITS or heading.unit.is_stated:
        return
    bare = [row for row, unit in used.items() if not unit.names_time]
    if len(bare) < len(used):
        for row in bare:
            reading.fault_in(row, at, "has no unit, unlike other cells", reading.options.any_unit(key))
    elif bare and reading.options.kind.keys[key].unit:  # among several plain units, none is the usual one
        reading.fault("has no unit", at, reading.options.any_unit(key))
    elif bare and heading.rank != Rank.OWN:
        reading.warn(
            f"the heading {reading.name(at)!r} names no unit and is read as {_USUAL_UNITS[heading.field]}; "
            f"add the unit in brackets, or confirm it with {reading.confirmation(column)}"
        )


def _check_display(reading: Reading, column: str) -> None:
    """Warn of a heading in thousands over cells whose format only shows them so."""
    at, heading = reading.chosen[column]
    is_shortened = any(isinstance(cell, cells.Shortened) for cell in reading.sample(at))
    if is_shortened and heading.unit.size >= 1000 and not reading.has_unit(column):
        reading.warn(
            f"{reading.place(at)} is multiplied by {int(heading.unit.size):,}, as its heading says, but the "
            "format of its cells already divides by 1,000 or more; if the stored numbers are whole amounts, "
            f"give {reading.options.units_with(reading.key(column), 1)}"
        )


def _check_look_alikes(reading: Reading) -> None:
    """Warn of two rows whose part numbers differ in nothing that can be seen, such as the kind of hyphen."""
    column = reading.column(reading.chosen["part"].at)
    if "date" in reading.chosen or all(map(str.isascii, column.values())):  # a log makes them one part
        return
    first: dict[str, int] = {}
    for row, cell in column.items():
        other = first.setdefault(cells.part_key(cell), row)
        if cells.plain(column[other]) != cells.plain(cell):
            reading.warn(
                f"{ascii(cell)} in row {row} and {ascii(column[other])} in row {other} look alike, but are "
                "read as two parts; if they are one, spell them in one way"
            )


def _unit_text(reading: Reading, column: str, used: set[Unit]) -> str:
    """Return the units that a column was read in, for the account."""
    heading, options = reading.chosen[column].heading, reading.options
    used = used or {heading.unit}
    text = "; ".join(
        sorted({units.describe(heading.field, unit._replace(currency=reading.currency)) for unit in used})
    )
    lacks_time = column not in ("quantity", "cost") and not any(unit.names_time for unit in used)
    if lacks_time or (column == "quantity" and heading.rank >= Rank.VAGUE):
        text += " (assumed)"
    for basis in {unit.basis for unit in used} - {""}:
        given = options.hours_per_cycle if basis == units.CYCLES else options.working_days_per_week
        text += f", at {float(given or 0):g} {'hours a cycle' if basis == units.CYCLES else 'a week'}"
    return text


def _numbers(reading: Reading, qualifiers: Qualifiers) -> dict[str, list[float]]:
    """Return the numeric columns, and put them in the account."""
    found = {column: columns.amounts_of(reading, column) for column in reading.amounts}
    reading.marks, table = decimals.settle(reading, found), {}
    for column, (at, heading) in reading.amounts.items():
        beside, own = qualifiers.units[column], reading.options.kind.keys[reading.key(column)].unit
        if own and reading.is_told(column) and not (heading.unit.is_stated or beside):
            heading = heading._replace(unit=units.read(heading.field, own) or Unit())
            reading.chosen[column] = Source(at, heading)
        table[column], written, missing = columns.numbers(reading, column, found[column], beside)
        words = {row: cell for row, cell in missing.items() if not cells.is_blank(cell)}
        if words and heading.field in (*PLAIN, "issued"):
            reading.warn(f"{reading.place(at)} is read as blank where it has no number: {examples(words)}")
        if heading.field in PLAIN:
            continue
        _check_display(reading, column)
        used = {row: columns.unit_used(unit, beside.get(row, heading.unit)) for row, unit in written.items()}
        _check_bare_cells(reading, column, used)
        if column == "cost":
            signs = {row: unit.currency for row, unit in written.items()}
            reading.currency = qualifiers.check_currencies(
                columns.one_currency(reading, at, signs, heading.unit.currency)
            )
            if reading.rates:
                table[column] = [
                    price * reading.rates.get(row, 1)
                    for row, price in zip(reading.parts, table[column], strict=True)
                ]
                reading.notice(
                    f"prices are converted at the rates in units, in {row_list(list(reading.rates))}"
                )
        distinct = set({id(unit): unit for unit in used.values()}.values())  # a Fraction is slow to hash
        reading.account.source(column, at, reading.name(at), _unit_text(reading, column, distinct))
        if missing and reading.options.kind.blanks.get(column):
            reading.notice(
                f"{column} is missing in {counted(len(missing), 'row')}{reading.options.kind.blanks[column]}"
            )
        elif missing and "part" in reading.chosen:
            parts = [reading.parts[row][reading.chosen["part"].at] for row in missing]
            reading.notice(f"{column} is missing for {some(parts)} ({row_list(list(missing))})")
    return table


def named_columns(reading: Reading) -> dict[str, Any]:
    """Return the values of the table's columns that the file has. Faults are gathered, and not yet raised."""
    choice.choose(reading)
    row_kinds.sort_rows(reading)
    selection.apply(reading)
    reading.faults.parts = set(reading.parts)
    limits.check(parts=len(reading.parts), of=source.size_under(reading.names, reading.options))
    table: dict[str, Any] = {}
    for column, (at, heading) in reading.chosen.items():
        if column not in reading.amounts and heading.field not in PLAIN:
            table[column] = list(map(str, reading.column(at).values()))
            reading.account.source(column, at, reading.name(at))
    if "part" in table:
        columns.check_part_numbers(reading)
    qualifiers = Qualifiers(reading)
    table |= _numbers(reading, qualifiers)
    if not reading.parts and not reading.faults:
        reading.fault("there are no parts under the headings")
    reading.others = [at for at in reading.other_positions() if at not in qualifiers.spent]
    reading.free = [at for at in reading.others if at not in qualifiers.found]
    return table


def struck_rows(reading: Reading) -> list[int]:
    """Return the rows of parts in which a cell that is read has a line through it."""
    used = {at for at, _ in reading.chosen.values()} | set(reading.run)
    return [
        number
        for number in reading.parts
        if isinstance(row := reading.rows[number], tabs.Struck)
        and used.intersection(row.at)
        and number not in reading.options.keep_rows
    ]


def review(reading: Reading) -> None:
    """Warn of whatever was passed over, and could change a number."""
    passed_over.review(reading)
    notes.check_notes(reading)
    notes.check_remarks(reading)
    row_kinds.check_lengths(reading)
    _check_look_alikes(reading)
    check_struck(reading)


def check_struck(reading: Reading) -> None:
    if struck := struck_rows(reading):
        parts = some([reading.parts[number][reading.chosen["part"].at] for number in struck])
        reading.warn(
            f"what is struck out in {row_list(struck)} ({parts}) is read like the rest; "
            f"give {reading.options.skipping(struck)} to leave it out, "
            f"or {reading.options.keeping(struck)} if it still holds"
        )
