"""How large a file may be."""

from typing import NamedTuple


class Size(NamedTuple):
    """The most `rows` and `cells` in a sheet, and what its rows are `counted` as."""

    rows: int
    cells: int
    counted: str


ROWS = 100_000
COLUMNS = 256
CELLS = 2_000_000
BYTES = 50_000_000
UNPACKED_BYTES = 200_000_000
TITLE_ROWS = 100  # the headings stand within so many rows
OTHER_ROWS = 20_000  # titles, sections and totals, on top of ROWS
PARTS = Size(ROWS, CELLS, "rows of parts")
LOG = Size(1_000_000, 10_000_000, "rows of a log")


class TooLarge(ValueError):
    """The file is beyond a limit."""


def check(
    *,
    parts: int = 0,
    rows: int = 0,
    columns: int = 0,
    cells: int = 0,
    size: int = 0,
    unpacked: int = 0,
    of: Size = PARTS,
) -> None:
    """Raise `TooLarge` if any of the counts is beyond its limit."""
    if parts > of.rows + TITLE_ROWS or rows > of.rows + OTHER_ROWS:
        limit = f"{of.rows:,} {of.counted}"
    elif columns > COLUMNS:
        limit = f"{COLUMNS} columns"
    elif cells > of.cells:
        limit = f"{of.cells:,} cells"
    elif size > BYTES:
        limit = f"{BYTES // 10**6} MB"
    elif unpacked > min(UNPACKED_BYTES, max(100 * size, 10**7)):
        limit = f"{UNPACKED_BYTES // 10**6} MB, or 100 times its own size, when unpacked"
    else:
        return
    raise TooLarge(
        f"the file is too large: the limit is {limit}; copy only the rows and columns needed to a new file"
    )
