"""Warnings of what can be read, but may be wrong: implausible values, and notes that speak of units."""

import re
from collections.abc import Iterator

import numpy as np

from helpers._files import units
from helpers._files.faults import quoted
from helpers._files.sheets import cells
from helpers._files.tables import layout
from helpers._files.tables.account import examples
from helpers._files.tables.reading import Reading, Source

SHORTEST_LIFE, LONGEST_LIFE = 50, 1e9  # flight hours
MOST_FITTED = 999
LONGEST_WAIT = 5 * 365  # days

_MONEY = r"(prices?|costs?|values?|amounts?|figures|usd|eur|gbp|[$€£]|цен\w*|цін\w*|стоим\w*|руб\w*|грн)"
_MULTIPLE = r"(thousands?|millions?|000|тыс\w*|тис\w*|млн)"
_SCALED = re.compile(
    rf"(?<!\w)({_MONEY}( \D+)? {_MULTIPLE}|({_MULTIPLE}|(?<!\d )k) (of )?{_MONEY}|[kt](usd|eur|gbp)"
    rf"|{_MONEY}( \D+)? (per|за) (10+|hundred))(?!\w)"
)
_CYCLES = re.compile(r"(?<!\d )\b(fc|cycles|landings|ldgs?|циклах|посадках|циклов|посадок)\b(?! per| \d)")
_LIFE = re.compile(r"\b(mtb\w+|li[fv]es?|rates?|reliability|наработк\w*|напрацюв\w*)\b")
_WORKING = re.compile(r"\b(working|business|work|рабочих|робочих) ?(days|дн\w*)\b")
_PERIOD = re.compile(
    r"\b(lead|tat|delivery|срок\w*|термін\w*)\b\D*\b(in|units?|в|у) "
    r"(weeks|months|неделях|месяцах|тижнях|місяцях)\b"
)
_FACTOR = re.compile(r"(?i)\W*([x×х*] ?1[ ,.]?0+|['’]000s?)\W*")
_TOPIC = re.compile(r"(?i)price|cost|mtb|rate|lead|deliver|цен|цін|наработк|напрацюв|срок|термін")


def check_values(reading: Reading, chosen: dict[str, Source], table: dict[str, list[float]]) -> None:
    """Warn of lives, quantities and times that no aircraft part is likely to have."""
    rates, rows = np.array(table["failure_rate"]), np.array(list(reading.parts))
    tests = [
        ("failure_rate", rates > 1 / SHORTEST_LIFE, f"a life of less than {SHORTEST_LIFE} hours"),
        (
            "failure_rate",
            (rates > 0) & (rates < 1 / LONGEST_LIFE),
            f"a life of over {LONGEST_LIFE:,.0f} hours",
        ),
        ("quantity", np.array(table["quantity"]) > MOST_FITTED, f"more than {MOST_FITTED} on one aircraft"),
    ] + [
        (column, np.array(table[column]) > LONGEST_WAIT, f"a wait of more than {LONGEST_WAIT // 365} years")
        for column in ("lead_days", "repair_days")
        if column in table
    ]
    for column, odd, what in tests:
        if odd.any():
            at = chosen[column].at
            found = {row: reading.parts[row][at] for row in rows[odd].tolist()}
            doubtful = any(amount and amount.is_doubtful for amount in map(cells.amount, found.values()))
            advice = (
                "check the decimal mark, which decimal=',' or decimal='.' sets"
                if doubtful
                else "check the unit"
            )
            reading.warn(
                f"{reading.place(at)} gives {what}, which is implausible: {examples(found)}; {advice}"
            )
    if (free := np.array(table["cost"]) == 0).any():
        found = {row: reading.parts[row][chosen["part"].at] for row in rows[free].tolist()}
        reading.account.notices.append(
            f"a plan takes a part with a price of zero to be free: {examples(found)}"
        )


def _other_units(
    text: str, chosen: dict[str, Source], currencies: set[str], *, any_cycles: bool
) -> Iterator[str]:
    """Yield the columns for which a text names another unit than they are read in."""
    life, price, wait = (chosen[column].heading.unit for column in ("failure_rate", "cost", "lead_days"))
    words, codes = " ".join(units.words(text[:500])), _currencies(text)
    if (_SCALED.search(words) and price.size == 1) or (currencies and codes and not codes & currencies):
        yield "cost"
    if _CYCLES.search(words) and (any_cycles or _LIFE.search(words)) and not life.basis:
        yield "failure_rate"
    if (_WORKING.search(words) and not wait.basis) or (_PERIOD.search(words) and wait.size == 1):
        yield "lead_days"


def _currencies(text: str) -> set[str]:
    words = units.words(text[:500])
    return {units.currency(word) for word in words if len(word) > 2 and word.upper() in text} - {""}


def _has_other_unit(row: list[str], source: Source, *, is_weighed: bool) -> bool:
    """Tell whether a row that is no part has nothing but another unit in a source's column."""
    at, heading = source
    text = layout.unit_in(row[at], heading) if at < len(row) and not cells.is_number(row[at]) else ""
    unit = units.read(heading.field, text, heading.ukrainian)
    if not text or not unit:
        return at < len(row) and bool(_FACTOR.fullmatch(row[at])) and heading.unit.size == 1
    size_differs = unit.size != heading.unit.size and (unit.size != 1 or heading.field == "lead_days")
    basis_differs = unit.names_time and unit.basis != heading.unit.basis
    return not is_weighed and unit.is_stated and (size_differs or basis_differs)


def _warn(reading: Reading, column: str, source: Source, evidence: str) -> None:
    if column not in reading.told:
        unit = units.describe(source.heading.field, source.heading.unit)
        reading.warn(
            f"{evidence} may give another unit for {reading.place(source.at)}, which is read as: {unit}. "
            f"If that is right, give {reading.confirmation(column, source)}"
        )


def check_notes(reading: Reading, chosen: dict[str, Source], notes: dict[int, str], currency: str) -> None:
    """Warn of a title or a note that names a unit other than the one that a column was read in."""
    found: dict[str, str] = {}
    named, first = {currency} - {""}, reading.heading_rows[0]
    for row, note in notes.items():
        named = named or _currencies(note)
        any_cycles = row > first or not chosen["failure_rate"].heading.unit.names_time
        # Under the headings, a currency may open a section of other prices.
        columns = list(_other_units(note, chosen, named if row > first else set(), any_cycles=any_cycles))
        for column in ("failure_rate", "cost", "lead_days"):
            # A unit just over a heading was weighed with that heading.
            has_unit = _has_other_unit(reading.rows[row], chosen[column], is_weighed=row == first - 1)
            if column in columns or has_unit:
                found.setdefault(column, f"row {row}, {quoted(note)},")
    for column, evidence in found.items():
        _warn(reading, column, chosen[column], evidence)


def check_remarks(reading: Reading, chosen: dict[str, Source], others: list[int], currency: str) -> None:
    """Warn of a remark beside a part, such as "price per 100", that names another unit."""
    for at in others:
        written = reading.column(at)
        remarks = [cell for cell in dict.fromkeys(written.values()) if " " in cell and _TOPIC.search(cell)]
        found: dict[str, set[str]] = {}
        for cell in remarks:
            for column in _other_units(cell, chosen, {currency} - {""}, any_cycles=False):
                found.setdefault(column, set()).add(cell)
        for column, texts in found.items():
            shown = examples({row: cell for row, cell in written.items() if cell in texts})
            _warn(reading, column, chosen[column], f"in {reading.place(at)}, {shown}")
