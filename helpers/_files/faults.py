"""Everything that is wrong with a table, gathered into one message."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import groupby

IN_FULL = 50  # faults of one kind beyond this many are listed by row alone


def letter(position: int) -> str:
    """Return a spreadsheet's name for a column: A, B, …, Z, AA, …"""
    return (letter(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def _runs(rows: list[int]) -> list[list[int]]:
    return [[row for _, row in run] for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0])]


def ranges(rows: list[int]) -> str:
    """Return ascending row numbers as in "2-4, 7"."""
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in _runs(rows))


def in_pandas(step: str) -> str:
    """Return the advice to take a step in pandas, for a layout that no argument settles."""
    return f"a DataFrame in which you have {step} (see the book's page 'Parts lists and plans')"


def row_argument(name: str, rows: Iterable[int]) -> str:
    """Return an argument that lists rows, ready to paste.

    >>> row_argument("skip_rows", [9, 2, *range(20, 40)])
    'skip_rows=[2, 9, *range(20, 40)]'
    """
    runs = _runs(sorted(set(rows)))
    entries = [f"*range({run[0]}, {run[-1] + 1})" if len(run) > 5 else str(run)[1:-1] for run in runs]
    return f"{name}=[{', '.join(entries) if len(entries) <= IN_FULL else '…'}]"


def quoted(cell: str) -> str:
    """Return a cell in quotation marks, cut short if it is long."""
    return repr(cell[:60] + "…" * (len(cell) > 60))


def listed(names: Iterable[str]) -> str:
    shown = [quoted(" ".join(name.split())) for name in names if name]
    return ", ".join(shown[:40]) + ", …" * (len(shown) > 40)


def some(names: list[str]) -> str:
    """Return the first few names, and how many more there are."""
    return ", ".join(names[:20]) + f" and {len(names) - 20:,} more" * (len(names) > 20)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def place(names: list[str], position: int) -> str:
    """Return a column as messages name it: "column C (MTBF)"."""
    name = " ".join("".join(names[position : position + 1]).split())
    return f"column {letter(position)}" + f" ({name})" * bool(name)


class Fault(ValueError):
    """A `cause` of refusal, and the `arguments` that would settle it."""

    def __init__(self, cause: str, *arguments: str) -> None:
        super().__init__(cause)
        self.cause, self.arguments = cause, arguments


class Faults:
    """Faults, each with its row, column, value and cause."""

    def __init__(self, headings: list[str], skipped: Iterable[int] = ()) -> None:
        self._headings, self._skipped = headings, skipped
        self._lines: list[tuple[int, str]] = []
        self._counts: Counter[tuple[str, str]] = Counter()
        self._more: dict[tuple[str, str], list[int]] = defaultdict(list)
        self._arguments: dict[str, None] = {}
        self.hopeless: set[int] = set()  # rows with a fault that no other argument settles
        self.parts: set[int] | None = None  # the rows of parts, once they are known

    def __bool__(self) -> bool:
        return bool(self._counts)

    def suggest(self, *arguments: str) -> None:
        """Show these arguments, each once, under the faults."""
        self._arguments |= dict.fromkeys(arguments)

    def add(self, row: int, position: int | None, value: str | None, cause: str, detail: str = "") -> None:
        where = "" if position is None else f", {place(self._headings, position)}"
        self._counts[where, cause] += 1
        if self._counts[where, cause] > IN_FULL:
            self._more[where, cause].append(row)
            return
        shown = "" if value is None else f"{quoted(value)} "
        self._lines.append((row, f"row {row}{where}: {shown}{cause}{detail}"))

    def _past_the_hopeless(self) -> str:
        """Advise to skip a few rows, but never most of them: what is left would pass for the whole table."""
        if self.parts is not None and 2 * len(self.hopeless) > len(self.parts | self.hopeless):
            return in_pandas("put these cells right")
        return (
            f"{row_argument('skip_rows', [*self.hopeless, *self._skipped])}, to leave out what cannot be read"
        )

    def raise_if_any(self) -> None:
        if total := self._counts.total():
            lines = [line for _, line in sorted(self._lines, key=lambda fault: fault[0])]
            for (where, cause), rows in self._more.items():
                lines.append(f"also rows {ranges(rows)}{where}: {cause}")
            if self.hopeless:
                self.suggest(self._past_the_hopeless())
            raise Fault("\n  ".join([counted(total, "fault"), *lines]), *self._arguments)
