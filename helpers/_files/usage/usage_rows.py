"""From a usage file to its rows of cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from helpers._files.sheets import cells, encoding, kinds, limits, workbooks
from helpers._files.usage import usage_columns

_DELIMITERS = ",;\t|"


def _delimiter(text: str) -> str:
    """Return the delimiter that shows the most headings, or else the commonest. A title cannot mislead it."""
    head = text[:50_000]

    def fit(delimiter: str) -> tuple[int, int]:
        lines = csv.reader(io.StringIO(head, newline=""), delimiter=delimiter, skipinitialspace=True)
        named = (usage_columns.named(list(map(cells.from_text, line[: limits.COLUMNS]))) for line in lines)
        return max(islice(named, limits.TITLE_ROWS), default=0), head.count(delimiter)

    return max(_DELIMITERS, key=fit)


def _text_lines(data: bytes) -> Iterator[list[str]]:
    text = encoding.decode(data).lstrip("\ufeff").rstrip("\x1a\x00")
    text = re.sub(r'(?i)^"?sep=."?[,;\t ]*(\r\n|\r|\n)', "", text)
    kinds.check_text(text)
    delimiter = _delimiter(text)
    limits.check(cells=text.count(delimiter))
    text = re.sub(f'" +(?=[{delimiter}\r\n]|$)', '"', text)  # the strict reader takes no space after a quote
    lines = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    done = 0
    try:
        for line in lines:
            done += 1
            yield list(map(cells.from_text, line))
    except csv.Error:
        raise ValueError(f"row {done + 1} cannot be read; is a quotation mark left open?") from None


def _sheet_lines(data: bytes, kind: str, sheet: str | None) -> Iterator[list[str]]:
    """Yield the rows of the named sheet, or of the only visible one, each as wide as the widest so far."""
    tabs = workbooks.tabs(data, kind)
    chosen = [tab for tab in tabs if (not tab.hidden if sheet is None else tab.name == sheet)]
    if len(chosen) != 1:
        choices = " or ".join(f"sheet={tab.name!r}" for tab in tabs)
        raise ValueError(f"say which sheet holds the history: give read_usage {choices}")
    width = 0
    for line in chosen[0].rows:
        width = max(width, len(line))
        yield line + [""] * (width - len(line)) if line else line


def read(path: Path, sheet: str | None) -> cells.Rows:
    """Return the rows that hold something, by the number that a spreadsheet shows."""
    limits.check(size=path.stat().st_size)
    data = path.read_bytes()
    kind = kinds.of(data)
    if kind == kinds.TEXT and sheet is not None:
        raise ValueError(f"sheet must be left out, since a text file has no sheets, got {sheet!r}")
    rows, count = {}, 0
    for number, row in enumerate(
        _text_lines(data) if kind == kinds.TEXT else _sheet_lines(data, kind, sheet), 1
    ):
        if any(row):
            rows[number] = row
        count += len(row) or 1
        limits.check(parts=len(rows), cells=count)
    return rows
