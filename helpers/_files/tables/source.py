"""From a file to the rows of the sheet that holds the list, within the size limits."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from helpers._files.faults import Fault
from helpers._files.sheets import cells, encoding, kinds, limits, workbooks
from helpers._files.sheets.cells import Rows
from helpers._files.sheets.workbooks import Tab
from helpers._files.tables import layout
from helpers._files.tables.account import Account
from helpers._files.tables.layout import Layout
from helpers._files.tables.options import Options

_HEAD = limits.TITLE_ROWS + 3  # rows enough to find the headings, their units and a first part


class Sheet(NamedTuple):
    """The `rows` of a sheet, and their `delimiter` if they come from a text file."""

    rows: Rows
    delimiter: str = ""


class _Head(NamedTuple):
    """The first `rows` of a workbook's sheet, the `rest` still unread, and the `headings` among them."""

    name: str
    rows: Rows
    rest: Iterator[tuple[int, list[str]]]
    headings: Layout

    @property
    def has_rows(self) -> bool:
        return bool(self.headings.rows) and self.headings.rows[-1] < max(self.rows)


def _numbered(rows: Iterable[list[str]]) -> Iterator[tuple[int, list[str]]]:
    """Yield the rows that hold something, with their numbers."""
    count = kept = 0
    for number, row in enumerate(rows, 1):
        count += len(row) or 1
        if any(row):
            kept += 1
            if kept > limits.ROWS or len(row) > limits.COLUMNS:
                limits.check(rows=kept, columns=len(row) if any(row[limits.COLUMNS :]) else 0)
            yield number, row
        if count > limits.CELLS:
            limits.check(cells=count)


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


def _fit(text: str, delimiter: str, options: Options) -> tuple[int, int]:
    """Return how many columns are named if the text has this delimiter, and how many cells most rows have."""
    first_rows = list(islice(filter(any, _split(text[:50_000], delimiter)), limits.TITLE_ROWS))
    widths = sorted(map(len, first_rows)) or [0]
    return layout.find(dict(enumerate(first_rows)), options.columns).named, widths[len(widths) // 2]


def _text_sheet(data: bytes, options: Options) -> Sheet:
    text = encoding.decode(data).lstrip("\ufeff").rstrip("\x1a\x00")
    kinds.check_text(text)
    if options.sheet not in (None, 0):
        raise ValueError(f"sheet must be left out, since a text file has no sheets, got {options.sheet!r}")
    if declared := re.match(r'(?i)"?sep=([^"\r\n])"?[,;\t ]*(\r\n|\r|\n)', text):
        text, delimiter = text[declared.end() :], declared[1]  # Excel does not count this line either
    else:
        delimiter = max(",;\t|", key=lambda delimiter: _fit(text, delimiter, options))
    limits.check(cells=text.count(delimiter))
    return Sheet(dict(_numbered(_split(text, delimiter))), delimiter)


def _head(tab: Tab, options: Options) -> _Head:
    rest = _numbered(tab.rows)
    rows = dict(islice(rest, _HEAD))
    return _Head(tab.name, rows, rest, layout.find(rows, options.columns))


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
    if head.headings.named > 2:
        return head.has_rows
    meanings = layout.meanings(best.headings.names, options.columns)
    usable = {at: heading for at, heading in meanings.items() if heading.usable}
    numeric = [at for at, heading in usable.items() if heading.field not in ("part", "description")]
    alike = [
        row
        for row in head.rows.values()
        if all(at < len(row) and row[at] for at in usable) and all(cells.is_number(row[at]) for at in numeric)
    ]
    return bool(alike) and 2 * len(alike) >= len(head.rows) - 1


def _best_head(tabs: list[Tab], options: Options, account: Account) -> _Head:
    """Return the one visible sheet that holds a parts list, or else the one that comes closest."""
    heads, refusals = [], []
    for tab in (tab for tab in tabs if not tab.hidden):
        try:
            heads.append(_head(tab, options))
        except limits.TooLarge as error:
            refusals.append(error)
    lists = [head for head in heads if head.headings.is_complete and head.has_rows]
    if len(lists) > 1:
        names = [head.name for head in lists]
        raise Fault(f"the sheets {' and '.join(map(repr, names))} each hold a parts list", _choices(names))
    if lists:
        for head in heads:
            if head is not lists[0] and _may_hold_parts(head, lists[0], options):
                account.warnings.append(
                    f"only the sheet {lists[0].name!r} is read, but {head.name!r} may hold parts too; "
                    f"choose with {_choices([lists[0].name, head.name])}"
                )
        return lists[0]
    if refusals:
        raise refusals[0]
    if not heads:
        raise Fault("the workbook has no visible sheet", *[_choices([tab.name for tab in tabs])] * bool(tabs))
    return max(heads, key=lambda head: (head.headings.named, len(head.rows)))


def read(path: Path, options: Options, account: Account) -> Sheet:
    """Return the sheet that holds the parts list. The file's content decides how, not its extension."""
    limits.check(size=path.stat().st_size)
    data = path.read_bytes()
    kind = kinds.of(data)
    if kind == kinds.TEXT:
        return _text_sheet(data, options)
    tabs = workbooks.tabs(data, kind)
    if options.sheet is None:
        head = _best_head(tabs, options, account)
    else:
        head = _head(_named_tab(tabs, options.sheet), options)
    account.sheet = head.name
    account.sheets_left_out = [
        f"the {'hidden ' * tab.hidden}sheet {tab.name!r}" for tab in tabs if tab.name != head.name
    ]
    return Sheet(head.rows | dict(head.rest) if head.headings.named else head.rows)
