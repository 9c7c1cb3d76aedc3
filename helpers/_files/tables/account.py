"""The account of a reading: what fed each column, what was left out, and what is in doubt."""

import warnings
from collections import defaultdict

import pandas as pd

from helpers._files.faults import letter, quoted, ranges
from helpers._files.sheets.cells import Column

_IN_FULL = 10  # rows of one kind that are shown with their text
_BY_NUMBER = 20  # and the further ones that are shown by their number


def row_list(rows: list[int], most: int | None = None) -> str:
    """Return "row 3", or "rows 3-5, 9". Beyond the `most` rows, only say how many more there are."""
    shown = sorted(rows)[:most]
    more = f" and {len(rows) - len(shown):,} more" * (len(rows) > len(shown))
    return f"row{'s' * (len(rows) > 1)} {ranges(shown)}{more}"


def examples(found: Column) -> str:
    """Return the first few cells with their rows, and how many more there are."""
    shown = [f"{quoted(cell)} in row {row}" for row, cell in list(found.items())[:3]]
    return ", ".join(shown) + f" and {len(found) - 3:,} more" * (len(found) > 3)


class Account:
    """Gathers the account while a file is read. As a string, it is the account."""

    def __init__(self, file: str = "") -> None:
        self.file, self.sheet, self.summary = file, "", ""
        self.pieces = ""  # of a log: those in the file, those counted, and those left out
        self.others: list[str] = []
        self.optional: dict[str, str] = {}  # by optional column, the heading under which it was found
        self.percentages: dict[str, set[str]] = {}  # by optional column, the parts with a cell such as 20%
        self.also_left_out: list[str] = []  # columns and sheets
        self.notices: list[str] = []
        self.warnings: list[str] = []
        self._sources: list[tuple[str, str, str, str]] = []
        self._left_out: dict[str, Column] = defaultdict(dict)

    @property
    def place(self) -> str:
        return self.file + f", sheet {self.sheet!r}" * bool(self.sheet)

    def source(self, column: str, position: int, heading: str, unit: str = "") -> None:
        self._sources.append((column, letter(position), " ".join(heading.split()), unit))

    def leave_out(self, row: int, kind: str, cells: list[str]) -> None:
        self._left_out[kind][row] = " | ".join(filter(None, cells))

    def deliver(self, table: pd.DataFrame) -> pd.DataFrame:
        """Give the warnings to the caller of the reader, and return the table with its account."""
        for warning in self.warnings:
            warnings.warn(f"{warning} ({self.place})", stacklevel=3)
        table.attrs["account"] = str(self)  # as plain text it survives a copy, a pickle and Parquet
        return table

    def _rows_left_out(self) -> list[str]:
        shown, more = [], []
        for kind, rows in self._left_out.items():
            shown += [(row, f"row {row}, {kind}: {quoted(rows[row])}") for row in list(rows)[:_IN_FULL]]
            if rest := list(rows)[_IN_FULL:]:
                more.append(f"also {row_list(rest, _BY_NUMBER)}: {kind}")
        return [line for _, line in sorted(shown)] + more

    def __str__(self) -> str:
        width = max((len(heading) for _, _, heading, _ in self._sources), default=0)
        lines = [f"{self.place}: {self.summary}"]
        for column, position, heading, unit in self._sources:
            lines.append(f"  {column:<12}  from column {position:<2} {heading:<{width}}  {unit}".rstrip())
        if self.others:
            others = ", ".join(" ".join(name.split()) for name in self.others)
            lines.append(f"Other columns, kept as they are: {others}")
        left_out = self._rows_left_out() + self.also_left_out
        lines += (
            ["Left out:", *(f"  {line}" for line in left_out)]
            if left_out
            else ["Nothing was left out."] * (not self.pieces)
        )
        lines += [f"Pieces: {self.pieces}."] * bool(self.pieces)
        lines += [f"Notice: {notice}." for notice in self.notices]
        lines += [f"Warning: {warning}." for warning in self.warnings]
        return "\n".join(lines)
