"""The argument `where`, which keeps rows by their value in a column."""

import re
from typing import Any

from helpers._files.faults import listed
from helpers._files.sheets import cells, frames
from helpers._files.tables.reading import Reading


def _matches(cell: str, value: Any) -> bool:
    """Compare a text without its case and spacing, and a number by its value: 261 matches 0261 and 261.0."""
    wanted = frames.cell(value)
    if isinstance(wanted, cells.Number) and (amount := cells.amount(cell)) and not amount.unit:
        return amount.readings.get(".", amount.readings.get(",")) == wanted.value
    return cells.plain(cell) == cells.plain(wanted)


def _letters(cell: str) -> str:
    return re.sub(r"[\W_]", "", cells.part_key(cell))


def _unwanted(reading: Reading, heading: str, values: list[Any]) -> set[int]:
    """Return the rows that have none of the values under a heading."""
    found = reading.positions(heading)
    if len(found) != 1:
        choices = listed(map(reading.handle, found or range(len(reading.names))))
        reading.fault(f"each key of where must head one column, as do {choices}, got {heading!r}")
        return set()
    column = reading.column(found[0])
    distinct, wanted = dict.fromkeys(column.values()), set[str]()
    for value in values:
        matching = {cell for cell in distinct if _matches(cell, value)}
        if not matching:
            cause = f"has no {value!r}, which where asks for; it has {listed(distinct) or 'only blanks'}"
            reading.fault(cause, found[0])
        wanted |= matching
    others, spellings = [cell for cell in distinct if cell not in wanted], set(map(_letters, wanted)) - {""}
    if near := [cell for cell in others if _letters(cell) in spellings]:
        reading.warn(
            f"where leaves out {listed(near)} in {reading.place(found[0])}, though it keeps nearly the same "
            "value; add it to where if it means the same"
        )
    if any(others):
        reading.notice(f"where leaves out the rows with {listed(others)} in {reading.place(found[0])}")
    rows = {row for row, cell in column.items() if cell not in wanted}
    reading.selectors.setdefault(found[0], set()).update(rows)
    return rows


def apply(reading: Reading) -> None:
    """Move the rows that `where` does not keep from `reading.parts` to `reading.unwanted`."""
    if not reading.options.where:
        return
    rows = set[int]().union(*(_unwanted(reading, *entry) for entry in reading.options.where.items()))
    if len(rows) == len(reading.parts) and not reading.faults:
        reading.fault(f"where must keep at least one row, but no row has all of {reading.options.where}")
    reading.faults.raise_if_any()
    for row in sorted(rows):
        reading.unwanted[row] = reading.parts.pop(row)
        reading.account.leave_out(row, "as where says", reading.unwanted[row])
