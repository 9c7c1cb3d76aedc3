"""One sheet being read: its cells and headings, the caller's arguments, and what has been found so far."""

from collections.abc import Iterable
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from helpers._files import faults
from helpers._files.sheets import cells
from helpers._files.sheets.cells import Column, Rows
from helpers._files.tables.account import Account
from helpers._files.tables.headings import REQUIRED, Heading
from helpers._files.tables.layout import Layout, positions
from helpers._files.tables.options import KEYS, Options

NUMBERS = ("quantity", "failure_rate", "cost", "lead_days")
_SAMPLE = 300  # rows by which the kind of a column is judged


class Source(NamedTuple):
    """The position and the heading of the file's column that feeds a column of the table."""

    at: int
    heading: Heading


class Reading:
    """What every step from rows to table shares. `parts` holds the rows that describe a part."""

    def __init__(
        self, rows: Rows, delimiter: str, layout: Layout, options: Options, account: Account
    ) -> None:
        self.rows, self.delimiter, self.options, self.account = rows, delimiter, options, account
        self.names, self.heading_rows = layout.names, layout.rows
        self.faults = faults.Faults(self.names)
        self.parts: Rows = {}
        self.told = {KEYS[key][0] for key in options.columns}  # the columns whose source the caller has named
        # Under the table's own headings, as `write_plan` saves them, the values are final.
        self.is_plan = is_plan(self.names)
        self.is_final = self.is_plan or REQUIRED.keys() <= set(self.names)

    def name(self, at: int) -> str:
        return str(self.names[at]) if at < len(self.names) else ""

    def place(self, at: int) -> str:
        return faults.place(self.names, at)

    def handle(self, at: int) -> str:
        """Return what the caller would write in `columns` for a position."""
        name = " ".join(self.name(at).split())
        return name if name and positions(self.names, name) == [at] else f"column {faults.letter(at)}"

    def confirmation(self, column: str, source: Source) -> str:
        """Return the argument that names a source for a column of the table."""
        key = "mtbf_hours" if source.heading.field == "mtbf" else column
        return self.options.columns_with({key: self.handle(source.at)})

    def listed(self, places: Iterable[int] | None = None) -> str:
        """Return the headings at some positions, or at all, for a message."""
        names = self.names if places is None else map(self.name, places)
        return listed(names)

    def column(self, at: int) -> Column:
        return {number: row[at] if at < len(row) else "" for number, row in self.parts.items()}

    @cached_property
    def _first_rows(self) -> list[list[str]]:
        below = (row for number, row in self.rows.items() if number > self.heading_rows[-1])
        full = (row for row in below if sum(map(bool, row)) > 3 and row != self.names)
        return list(islice(full, _SAMPLE))

    def sample(self, at: int) -> list[str]:
        """Return the first filled cells of a column: those of parts only, once these are known."""
        rows = self.parts.values() if self.parts else self._first_rows
        return list(islice((row[at] for row in rows if at < len(row) and row[at]), _SAMPLE))

    def is_numeric(self, at: int) -> bool:
        return any(map(cells.is_number, self.sample(at)))

    def other_positions(self, chosen: dict[str, Source]) -> list[int]:
        """Return the positions that hold something, and feed none of the table's own columns."""
        taken, width = {at for at, _ in chosen.values()}, max(map(len, [self.names, *self.parts.values()]))
        return [at for at in range(width) if at not in taken and (self.name(at) or self.sample(at))]

    def fault(self, cause: str, at: int | None = None) -> None:
        """Report a fault of the headings."""
        self.faults.add(self.heading_rows[0], at, None, cause)

    def fault_in(self, row: int, at: int, cause: str, detail: str = "") -> None:
        """Report a fault of one cell."""
        self.faults.add(row, at, "".join(self.rows[row][at : at + 1]), cause, detail)

    def warn(self, doubt: str) -> None:
        if doubt not in self.account.warnings:
            self.account.warnings.append(doubt)


def is_plan(names: list[str]) -> bool:
    """Tell whether headings are those of a plan that `write_plan` saved."""
    life = "failure_rate" if "failure_rate" in names else "mtbf_hours"
    return {"part", "quantity", life, "cost", "lead_days", "mean_demand", "stock"} <= set(names)


def listed(names: Iterable[str]) -> str:
    shown = [faults.quoted(" ".join(name.split())) for name in names if name]
    return ", ".join(shown[:40]) + ", …" * (len(shown) > 40) or "(none is left)"
