"""Whether 1,250 is a fraction or in thousands, from the other numbers of the list."""

import re

from helpers._files.sheets import amounts, cells
from helpers._files.sheets.amounts import Amount
from helpers._files.sheets.cells import Column
from helpers._files.tables.account import examples
from helpers._files.tables.reading import Reading, Source

SHORTEST_LIFE = 50  # flight hours
_OTHER = {".": ",", ",": "."}
_NAMES = {".": "point", ",": "comma"}


def _separator(amount: Amount) -> str:
    """Return the mark in a doubtful number: the one that would make it a fraction."""
    return min(amount.readings, key=lambda mark: abs(amount.readings[mark]))


def _hint(cell: str, amount: Amount, source: Source) -> str:
    """Return the decimal mark that the meaning of a doubtful number points to, if any."""
    mark, field = _separator(amount), source.heading.field
    fraction = amount.readings[mark]
    if field == "mtbf" and source.heading.unit.size == 1 and not amount.unit.startswith(("k", "т")):
        return _OTHER[mark] if fraction < SHORTEST_LIFE or round(fraction * 1000) % 100 == 0 else ""
    if field in ("quantity", "lead_days") and fraction.is_integer() and fraction > 1:  # SAP's 2,000 pieces
        return mark
    return "." if field == "cost" and mark == "," and cell[0] in "$£" else ""


def _ends_in_zero(amount: Amount) -> bool:
    return round(amount.readings[_separator(amount)] * 1000) % 10 == 0


def _has_three_decimals(reading: Reading, source: Source) -> bool:
    """Tell whether a column is formatted so, which would explain the zeros of 12.500 as a fraction."""
    column = [cell for cell in reading.column(source.at).values() if cell]
    padded = all(re.search(r"[.,]\d{3}\D*$", cell) for cell in column)
    return padded and (
        source.heading.field == "cost"
        or not all(found and found.is_doubtful for found in map(amounts.parse, column))
    )


def _from_the_run(reading: Reading) -> set[str]:
    """Return the decimal marks that the counts of a history show."""
    rows = {row[at]: number for number, row in reading.parts.items() for at in reading.run}
    found = {cell: amount for cell in rows if (amount := cells.amount(cell))}
    marks = amounts.decimal_marks([*found.values()])
    if len(marks) == 1:
        telling = {rows[cell]: cell for cell, amount in found.items() if len(amount.readings) == 1}
        reading.notice(f"the decimal mark is a {_NAMES[min(marks)]}, because of {examples(telling)}")
    return marks


def _by_meaning(reading: Reading, doubtful: list[tuple[str, int, str, Amount]]) -> set[str]:
    """Return the decimal marks under which the doubtful numbers are plausible."""
    marks = {_hint(cell, amount, reading.chosen[column]) for column, _, cell, amount in doubtful} - {""}
    if len(marks) == 1:
        _, row, cell, amount = doubtful[0]
        reading.notice(
            f"{cell!r} in row {row} is read as {amount.value(marks):g}, and the like in the same way, "
            f"since the other reading is implausible; decimal={_OTHER[min(marks)]!r} would give that one"
        )
    return marks


def settle(reading: Reading, found: dict[str, list[Amount | None]]) -> set[str]:
    """Return the decimal marks of the numeric columns, and say in the account how one was inferred."""
    chosen = reading.chosen
    doubtful: list[tuple[str, int, str, Amount]] = []
    shown: dict[str, Column] = {".": {}, ",": {}}
    marks: set[str] = set().union(*map(amounts.decimal_marks, found.values()))
    if (
        any(amount and amount.is_doubtful for column in found.values() for amount in column)
        or reading.options.decimal
    ):
        for column, values in found.items():
            for (row, cell), amount in zip(reading.column(chosen[column].at).items(), values, strict=True):
                if amount and amount.is_doubtful:
                    doubtful.append((column, row, cell, amount))
                elif amount and len(amount.readings) == 1:
                    shown[min(amount.readings)][row] = cell
    if given := reading.options.decimal:
        if stray := shown[_OTHER[given]]:
            text = f"a decimal {_NAMES[_OTHER[given]]} is the only reading of {examples(stray)}"
            reading.notice(text)
        return {given}
    if not marks and reading.run:
        return _from_the_run(reading) or _by_meaning(reading, doubtful)
    if not doubtful or len(marks) > 1:
        return marks
    if not marks:
        return _by_meaning(reading, doubtful)
    mark = min(marks)
    unpadded = [
        column
        for column, source in chosen.items()
        if source.heading.field in ("mtbf", "cost")
        and source.heading.unit.size == 1
        and not _has_three_decimals(reading, source)
    ]
    odd = [
        case
        for case in doubtful
        if case[0] in unpadded and _separator(case[3]) == mark and _ends_in_zero(case[3])
    ]
    # Where cells are parted by semicolons the comma is usual, and one point is more likely a slip.
    is_slip = mark == "." and reading.delimiter == ";" and len(shown[mark]) == 1
    _, row, cell, amount = (odd or doubtful)[0]
    text = (
        f"{cell!r} in row {row} is read as {amount.value(marks):g}, and the like in the same way, because of "
        f"the decimal {_NAMES[mark]} that goes with {examples(shown[mark])}"
    )
    if odd or is_slip:
        reading.warn(
            f"{text}; give decimal={_OTHER[mark]!r} if that is wrong, or decimal={mark!r} if it is right"
        )
    else:
        reading.notice(text)
    return marks
