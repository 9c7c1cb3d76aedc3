"""From a file or a DataFrame to the rows of the sheet that holds the table, within the size limits."""

import csv
import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple, TypeAlias

import pandas as pd

from helpers._files.faults import Fault
from helpers._files.sheets import cells, encoding, frames, kinds, limits, workbooks
from helpers._files.sheets.cells import Rows
from helpers._files.sheets.tabs import Tab
from helpers._files.tables import layout
from helpers._files.tables.account import Account
from helpers._files.tables.headings import LABELS
from helpers._files.tables.kind import COMPLETE
from helpers._files.tables.layout import Layout
from helpers._files.tables.options import Options

Origin: TypeAlias = str | os.PathLike[str] | pd.DataFrame
_HEAD = limits.TITLE_ROWS + 3  # rows enough to find the headings, their units and a first part


class Sheet(NamedTuple):
    """The `rows` of a sheet, and their `delimiter` if they come from a text file."""

    rows: Rows
    delimiter: str = ""


class _Head(NamedTuple):
    """The first `rows` of a workbook's sheet, the `rest` still unread, and the `headings` among them."""

    tab: Tab
    rows: Rows
    rest: Iterator[tuple[int, list[str]]]
    headings: Layout

    @property
    def has_rows(self) -> bool:
        return bool(self.headings.rows) and self.headings.rows[-1] < max(self.rows)


def _filled(rows: Iterator[tuple[int, list[str]]], size: limits.Size) -> Iterator[tuple[int, list[str]]]:
    """Yield those of some numbered rows that hold something."""
    count = kept = 0
    for number, row in rows:
        count += len(row) or 1
        if any(row):
            kept += 1
            if kept > size.rows or len(row) > limits.COLUMNS:
                limits.check(rows=kept, columns=len(row) if any(row[limits.COLUMNS :]) else 0, of=size)
            yield number, row
        if count > size.cells:
            limits.check(cells=count, of=size)


def size_under(names: list[str], options: Options) -> limits.Size:
    return options.kind.size(names, layout.named(names, options))


@lru_cache(maxsize=2**16)  # most cells of a long file are repeats, such as the parts and dates of a log
def _cell(text: str) -> str:
    cell = cells.from_text(text)
    return cells.Unclosed(cell) if cells.holds_rows(text) and not isinstance(cell, cells.Text) else cell


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    number = 0
    try:
        for row in csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True):
            number += 1
            yield list(map(_cell, row))
    except csv.Error:
        raise ValueError(f"row {number + 1}: a cell is too long; is a quotation mark left open?") from None


def _fit(text: str, delimiter: str, options: Options) -> tuple[int, int, list[str]]:
    """Return the score that a delimiter gives, how many cells most rows then have, and the headings."""
    first_rows = list(islice(filter(any, _split(text[:50_000], delimiter)), limits.TITLE_ROWS))
    widths = sorted(map(len, first_rows)) or [0]
    found = layout.find(dict(enumerate(first_rows)), options)
    return found.score, widths[len(widths) // 2], found.names


def _text_sheet(data: bytes, options: Options, account: Account) -> Sheet:
    text = encoding.decode(data, options.encoding).lstrip("\ufeff").rstrip("\x1a\x00")
    kinds.check_text(text)
    account.warnings += [] if options.encoding else encoding.doubts(data, text)
    if options.sheet not in (None, 0):
        raise ValueError(f"sheet must be left out, since a text file has no sheets, got {options.sheet!r}")
    delimiters = ",;\t|"
    if declared := re.match(r'(?i)"?sep=([^"\r\n])"?[,;\t ]*(\r\n|\r|\n)', text):
        text, delimiters = text[declared.end() :], declared[1]  # Excel does not count this line either
    fits = {delimiter: _fit(text, delimiter, options) for delimiter in delimiters}
    delimiter = max(fits, key=lambda delimiter: fits[delimiter][:2])
    size = size_under(fits[delimiter][2], options)
    limits.check(cells=text.count(delimiter), of=size)
    return Sheet(dict(_filled(enumerate(_split(text, delimiter), 1), size)), delimiter)


def _head(tab: Tab, options: Options) -> _Head:
    rest = enumerate(tab.rows, 1)
    rows = dict(islice(_filled(rest, limits.PARTS), _HEAD))
    return _Head(tab, rows, rest, layout.find(rows, options))


def _named_tab(tabs: list[Tab], sheet: str | int) -> Tab:
    if isinstance(sheet, str):
        found = [tab for tab in tabs if tab.name == sheet]
        found = found or [tab for tab in tabs if cells.plain(tab.name) == cells.plain(sheet)]
    else:
        found = [tabs[sheet]] if 0 <= sheet < len(tabs) else []
    if not found:
        raise ValueError(f"sheet must be one of {', '.join(repr(tab.name) for tab in tabs)}, got {sheet!r}")
    return found[0]


def _choices(names: list[str]) -> str:
    return " or ".join(f"sheet={name!r}" for name in names)


def _may_hold_parts(head: _Head, best: _Head, options: Options) -> bool:
    """Tell whether another sheet has most of the headings, or numbers in the same columns as the list."""
    if head.headings.score >= COMPLETE - 2:
        return head.has_rows
    meanings = layout.meanings(best.headings.names, options)
    usable = {at: heading for at, heading in meanings.items() if heading.usable}
    numeric = [at for at, heading in usable.items() if heading.field not in LABELS]
    alike = [
        row
        for row in head.rows.values()
        if all(at < len(row) and row[at] for at in usable) and all(cells.is_number(row[at]) for at in numeric)
    ]
    return bool(alike and numeric) and 2 * len(alike) >= len(head.rows) - 1


def _best_head(tabs: list[Tab], options: Options, account: Account) -> _Head:
    """Return the one visible sheet that holds such a table, or else the one that comes closest."""
    heads, refusals = [], []
    for tab in (tab for tab in tabs if not tab.hidden):
        try:
            heads.append(_head(tab, options))
        except limits.TooLarge as error:
            refusals.append(error)
    lists = [head for head in heads if head.headings.is_complete and head.has_rows]
    if len(lists) > 1:
        names = [head.tab.name for head in lists]
        raise Fault(
            f"the sheets {' and '.join(map(repr, names))} each hold a {options.kind.name}", _choices(names)
        )
    if lists:
        for head in heads:
            if head is not lists[0] and _may_hold_parts(head, lists[0], options):
                names = [lists[0].tab.name, head.tab.name]
                account.warnings.append(
                    f"only the sheet {names[0]!r} is read, but {names[1]!r} may hold parts too; "
                    f"choose with {_choices(names)}"
                )
        return lists[0]
    if refusals:
        raise refusals[0]
    if not heads:
        raise Fault("the workbook has no visible sheet", *[_choices([tab.name for tab in tabs])] * bool(tabs))
    return max(heads, key=lambda head: (head.headings.score, len(head.rows)))


def _sheet(path: Path, options: Options, account: Account) -> Sheet:
    """Return the sheet that holds the table. The file's content decides how, not its extension."""
    limits.check(size=path.stat().st_size)
    data = path.read_bytes()
    kind = kinds.of(data)
    if kind == kinds.TEXT:
        return _text_sheet(data, options, account)
    tabs = workbooks.tabs(data, kind)
    if options.sheet is None:
        head = _best_head(tabs, options, account)
    else:
        head = _head(_named_tab(tabs, options.sheet), options)
    account.sheet, size = head.tab.name, size_under(head.headings.names, options)
    account.also_left_out = [
        f"the {'hidden ' * tab.hidden}sheet {tab.name!r}" for tab in tabs if tab.name != account.sheet
    ]
    if not head.headings.score:
        return Sheet(head.rows)
    limits.check(rows=head.tab.filled(), of=size)
    return Sheet(head.rows | dict(_filled(head.rest, size)))


def _frame_sheet(frame: pd.DataFrame, options: Options) -> Sheet:
    if options.sheet not in (None, 0):
        raise ValueError(f"sheet must be left out, since a DataFrame has no sheets, got {options.sheet!r}")
    size = size_under(layout.find(dict(enumerate(frames.rows(frame.head(_HEAD)), 1)), options).names, options)
    limits.check(rows=len(frame), cells=frame.size, of=size)
    return Sheet(dict(_filled(enumerate(frames.rows(frame), 1), size)))


def _file(path: object, argument: str) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"{argument} must be the name of a file or a DataFrame, got a {type(path).__name__}")
    file = Path(path).expanduser()
    if not file.is_file():
        folder = "the notebook's folder" if sys.platform == "emscripten" else f"the folder {Path.cwd()}"
        whose = f". Check the argument {argument}" * (argument != "path")
        looked = f"; it was looked for from {folder}" * (not file.is_absolute())
        raise FileNotFoundError(f"there is no file {os.fspath(path)!r}{looked}{whose}")
    return file


def read(
    path: Origin,
    options: Options,
    build: Callable[[Sheet, Options, Account], pd.DataFrame],
    argument: str = "path",
) -> tuple[pd.DataFrame, Account]:
    """Return the table that `build` makes of a file or a DataFrame, and its account.

    A refusal names the file. `argument` is the name under which the caller was given it.
    """
    origin = path if isinstance(path, pd.DataFrame) else _file(path, argument)
    account = Account(origin.name if isinstance(origin, Path) else "a DataFrame")
    try:
        sheet = (
            _sheet(origin, options, account) if isinstance(origin, Path) else _frame_sheet(origin, options)
        )
        return build(sheet, options, account), account
    except ValueError as error:
        arguments = error.arguments if isinstance(error, Fault) and options.kind.reader else ()
        way_past = "\n  ".join([f"\nTo go on, give {options.kind.reader}", *arguments]) * bool(arguments)
        raise ValueError(f"{account.place}: {error}{way_past}") from error.__cause__
