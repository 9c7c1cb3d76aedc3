"""One sheet being read: its cells and headings, the caller's arguments, and what has been found so far."""

from functools import cached_property
from itertools import islice
from typing import NamedTuple

from helpers._files import faults, units
from helpers._files.faults import Fault
from helpers._files.sheets import cells, limits
from helpers._files.sheets.cells import Column, Rows
from helpers._files.tables import layout
from helpers._files.tables.account import Account, row_list
from helpers._files.tables.headings import LABELS, Heading
from helpers._files.tables.options import Options
from helpers._files.tables.source import Sheet

BLANK = "<heading>"
_SAMPLE = 300  # rows by which the kind of a column is judged


class Source(NamedTuple):
    """The position and the heading of the file's column that feeds a column of the table."""

    at: int
    heading: Heading


def _no_headings(rows: Rows, options: Options) -> Fault:
    kind = options.kind
    cause = "no row of headings was found" if rows else "the file is empty"
    cause = "\n  ".join([f"{cause}; a {kind.name} needs a column for each of", *kind.required.values()])
    if not rows:
        return Fault(cause)
    first = islice(rows.values(), limits.TITLE_ROWS)
    wordiest = max(first, key=lambda row: sum(bool(cell) and not cells.is_number(cell) for cell in row))
    blanks = options.columns_with({kind.key_for(column): BLANK for column in kind.required})
    where = f"where {BLANK} may be one of {faults.listed(wordiest)}"
    return Fault(cause, blanks, where, "or, if the file has no headings, a letter, as in 'column A'")


class Reading:
    """What every step from rows to table shares. It begins by finding the headings."""

    def __init__(self, sheet: Sheet, options: Options, account: Account) -> None:
        self.rows, self.delimiter, self.options, self.account = *sheet, options, account
        if implied := layout.implied(self.rows, options):
            self.rows = {0: implied} | self.rows
        self.names, self.heading_rows, score = layout.find(self.rows, options)
        if not score:
            raise _no_headings(self.rows, options)
        self.lexicon, self.faults = options.lexicon(self.names), faults.Faults(self.names, options.skip_rows)
        # What the kind of table may say before the columns are chosen:
        self.run: list[int] = []  # the positions of a run of like columns, which it reads itself
        self.is_final = False  # the headings are the table's own, so no other column changes a value
        self.is_saved = False  # the course itself wrote the file, so nothing is in doubt
        # What the steps find:
        self.chosen: dict[str, Source] = {}
        self.parts: Rows = {}  # the rows that describe a part
        self.unwanted: Rows = {}  # those that would, but which `where` leaves out
        self.selectors: dict[int, set[int]] = {}  # by column that `where` names, the rows it leaves out
        self.notes: list[int] = []  # the rows of titles and notes
        self.others: list[int] = []  # the columns that neither feed nor change one of the table's
        self.free: list[int] = []  # those of them that qualify none either
        self.marks: set[str] = set()  # the decimal marks
        self.currency = ""
        self.rates: dict[int, float] = {}  # by row, what converts a price from another currency

    @property
    def amounts(self) -> dict[str, Source]:
        """Return the chosen columns that hold numbers."""
        return {
            column: source for column, source in self.chosen.items() if source.heading.field not in LABELS
        }

    @property
    def headed(self) -> str:
        """Say where the headings are. Row 0 holds those that the caller's letters imply."""
        rows = self.heading_rows
        return f"under the headings in {row_list(rows)}" if rows[0] else "with no headings"

    def is_told(self, column: str) -> bool:
        """Tell whether the caller has named the source of a column."""
        kind = self.options.kind
        is_optional = column in kind.optional and column in self.chosen
        return is_optional or any(kind.keys[key].column == column for key in self.options.columns)

    def positions(self, wanted: str) -> list[int]:
        """Return where the caller's heading stands. Either cell of a heading on two rows will do."""
        rows = [self.names, *(self.rows[number] for number in self.heading_rows)]
        return next(filter(None, (layout.positions(row, wanted) for row in rows)), [])

    def key(self, column: str) -> str:
        """Return the plain heading by which the caller would name a chosen column."""
        keys, wanted = self.options.kind.keys, (column, self.chosen[column].heading.field)
        used = (*self.options.units, *self.options.columns, *keys)
        return next(key for key in used if key in keys and keys[key][:2] == wanted)

    def has_unit(self, column: str) -> bool:
        """Tell whether the caller has given the unit of a chosen column."""
        return self.key(column) in self.options.units

    def name(self, at: int) -> str:
        return str(self.names[at]) if at < len(self.names) else ""

    def place(self, at: int) -> str:
        return faults.place(self.names, at)

    def handle(self, at: int) -> str:
        """Return what the caller would write in `columns` for a position."""
        name = " ".join(self.name(at).split())
        return name if name and layout.positions(self.names, name) == [at] else f"column {faults.letter(at)}"

    def confirmation(self, column: str) -> str:
        """Return the argument that confirms the source of a column."""
        return self.options.columns_with({self.key(column): self.handle(self.chosen[column].at)})

    def unit_advice(self, column: str) -> str:
        """Say in what unit a column is read, and how the caller can confirm or change that."""
        key, (field, _, unit, *_) = self.key(column), self.chosen[column].heading
        plain = units.read(field, self.options.kind.keys[key].unit) or units.Unit()
        factor = unit.size / plain.size
        same: str | float = factor.numerator if factor.denominator == 1 else float(factor)
        if unit.basis:
            same = f"{1 / factor if field == 'failure_rate' else factor} {unit.basis}".removeprefix("1 ")
        advice = f"Give {self.options.units_with(key, same)} if that is right, or else another unit or factor"
        return f"is read as: {units.describe(field, unit)}. {advice}"

    def column(self, at: int) -> Column:
        return {number: row[at] if at < len(row) else "" for number, row in self.parts.items()}

    def whole_column(self, at: int) -> Column:
        """Return a column with the rows that `where` leaves out, after the others."""
        return self.column(at) | {
            number: row[at] if at < len(row) else "" for number, row in self.unwanted.items()
        }

    @cached_property
    def _first_rows(self) -> list[list[str]]:
        fewest = min(4, sum(map(bool, self.names)) - 1)
        below = (row for number, row in self.rows.items() if number > self.heading_rows[-1])
        full = (row for row in below if sum(map(bool, row)) >= fewest and row != self.names)
        return list(islice(full, _SAMPLE))

    def sample(self, at: int) -> list[str]:
        """Return the first filled cells of a column: those of parts only, once these are known."""
        rows = self.parts.values() if self.parts else self._first_rows
        return list(islice((row[at] for row in rows if at < len(row) and row[at]), _SAMPLE))

    def is_numeric(self, at: int) -> bool:
        return any(map(cells.is_number, self.sample(at)))

    def other_positions(self) -> list[int]:
        """Return the positions that hold something, and feed none of the table's own columns."""
        taken = {at for at, _ in self.chosen.values()} | set(self.run)
        width = max(map(len, [self.names, *self.parts.values()]))
        return [at for at in range(width) if at not in taken and (self.name(at) or self.sample(at))]

    def fault(self, cause: str, at: int | None = None, *arguments: str) -> None:
        """Report a fault of the headings, and the arguments that would settle it."""
        self.faults.add(self.heading_rows[0], at, None, cause)
        self.faults.suggest(*arguments)

    def fault_in(self, row: int, at: int, cause: str, *arguments: str, detail: str = "") -> None:
        """Report a fault of one cell. If no argument would settle it, the row can be skipped."""
        self.faults.add(row, at, "".join(self.rows[row][at : at + 1]), cause, detail)
        self.faults.suggest(*arguments)
        if not arguments:
            self.faults.hopeless.add(row)

    def notice(self, done: str) -> None:
        self.account.notices.append(done)

    def warn(self, doubt: str) -> None:
        if doubt not in self.account.warnings:
            self.account.warnings.append(doubt)
