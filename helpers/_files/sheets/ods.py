"""The sheets of an OpenDocument spreadsheet, row by row.

The libraries for this format hold the whole document in memory, and a long list then takes a gigabyte. All
sheets lie in one XML file, so a search of its bytes first finds where each begins, and only the rows
asked for are parsed.
"""

import copy
import datetime
import math
import re
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, XMLPullParser

from helpers._files.sheets import amounts, archives, cells, limits
from helpers._files.sheets.tabs import Struck, Tab

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_SHEET, _ROW, _CELL = _TABLE + "table", _TABLE + "table-row", _TABLE + "table-cell"
_SHEET_TAG = re.compile(rb"<(/?)(?:\w+:)?table(?:\s[^<>]*?)?(/?)>")
_ROW_END, _VALUE = b"table-row>", re.compile(rb":p>\s*[^<\s]|:value=")
_SPACES = {_TEXT + "s": " ", _TEXT + "tab": "\t", _TEXT + "line-break": "\n"}


class _Styles(NamedTuple):
    """The names of the styles that hide a sheet, strike a cell out, and raise a text."""

    hidden: set[str]
    struck: set[str]
    raised: set[str]


def _number(value: float, shown: str, currency: str) -> str:
    """Return a number with the zeros and the unit that it is shown with, as XLSX has them in a format."""
    style, unit = "General", currency
    if re.fullmatch(r"0\d+|\d+(-\d+)+", shown):
        style = re.sub(r"\d", "0", shown)
    elif re.fullmatch(r"-?\d([.,]\d+)?E[+-]\d+", shown):
        style = "0E+00"
    elif amount := amounts.parse(shown):
        in_full = (reading * size for reading in amount.readings.values() for size in (1e3, 1e6))
        if any(math.isclose(reading, value, rel_tol=0.1) for reading in in_full):
            style = "0,"  # shown in thousands or millions, unless the other decimal mark gives the value
        for mark, reading in amount.readings.items():
            if math.isclose(reading, value, abs_tol=0.5) and amount.unit != "%":
                places = re.search(rf"[{mark}](\d+)", shown)
                style, unit = f"0.{'0' * len(places[1])}" if places else "General", unit or amount.unit
    cell = cells.from_number(value, style)
    cell.unit = unit
    return cell


def _duration(text: str) -> datetime.timedelta:
    """Read a time such as PT96012H30M00S."""
    seconds = {"D": 86_400, "H": 3600, "M": 60, "S": 1}
    total = sum(float(count) * seconds[unit] for count, unit in re.findall(r"([\d.]+)([DHMS])", text))
    return datetime.timedelta(seconds=-total if text.startswith("-") else total)


def _text(element: Element, raised: set[str]) -> str:
    text = _SPACES.get(element.tag, "") * min(int(element.get(_TEXT + "c", 1)), 1000) + (element.text or "")
    if len(element):
        text += "".join(_text(child, raised) + (child.tail or "") for child in element)
    return cells.raised(text) if raised and element.get(_TEXT + "style-name") in raised else text


def _cell(cell: Element, raised: set[str]) -> str:
    kind, number = cell.get(_OFFICE + "value-type"), cell.get(_OFFICE + "value")
    shown = "\n".join([_text(line, raised) for line in cell.findall(_TEXT + "p")])
    if kind == "string":  # an error, such as #DIV/0!, is only shown
        return cells.from_text(cell.get(_OFFICE + "string-value") or shown)
    if kind == "boolean":
        return cells.from_value(cell.get(_OFFICE + "boolean-value") == "true")
    if kind == "date":
        return cells.from_date(datetime.datetime.fromisoformat(cell.attrib[_OFFICE + "date-value"]))
    if kind == "time":
        return cells.from_date(_duration(cell.attrib[_OFFICE + "time-value"]))
    if not number:
        formula = cell.get(_TABLE + "formula", "").removeprefix("of:")
        return cells.Uncalculated(formula) if formula and not len(cell) else cells.from_text(shown)
    if kind == "float" and shown == repr(float(number)).removesuffix(".0"):  # most numbers, and quick
        return cells.from_number(float(number))
    if kind == "percentage":
        return cells.from_number(float(number), "0%")
    shown = cells.tidy(shown)
    is_word = shown.upper() in cells.TRUTH or cells.ERROR.fullmatch(shown)
    return shown if is_word else _number(float(number), shown, cell.get(_OFFICE + "currency", ""))


def _row(row: Element, styles: _Styles) -> list[str]:
    """Return a row with its repeats written out. Empty cells run to the edge of the sheet, and are not."""
    found, struck = list[str](), list[int]()
    empty, usual = 0, row.get(_TABLE + "default-cell-style-name")
    for cell in row:
        text = _cell(cell, styles.raised) if cell.tag == _CELL else ""
        times = min(int(cell.get(_TABLE + "number-columns-repeated", 1)), limits.COLUMNS + 1)
        if text:
            found += [""] * empty + [text] * times
            if len(found) > limits.COLUMNS:
                limits.check(columns=len(found))
            if cell.get(_TABLE + "style-name", usual) in styles.struck:
                struck += range(len(found) - times, len(found))
        empty = 0 if text else min(empty + times, limits.COLUMNS)
    return Struck(found, struck) if struck else found


def _elements(archive: archives.Archive, opening: bytes, start: int) -> Iterator[Element]:
    """Yield the sheet that begins at a place in the file, and then each of its rows."""
    parser: Any = XMLPullParser(["start", "end"])
    parser.feed(opening)  # it declares the prefixes
    list(parser.read_events())
    depth = 0  # a cell may hold a table of its own
    with archive.open("content.xml") as file:
        file.seek(start)
        while chunk := file.read(archives.CHUNK):
            parser.feed(chunk)
            for event, element in parser.read_events():
                if element.tag == _SHEET:
                    depth += 1 if event == "start" else -1
                    if not depth:
                        return
                    if depth == 1 and event == "start":
                        yield element
                elif element.tag == _ROW and event == "end" and depth == 1:
                    yield element
                    element.clear()
    raise ValueError("the sheet has no end")


def _rows(elements: Iterator[Element], styles: _Styles) -> Iterator[list[str]]:
    empty_rows = 0
    for element in elements:
        row, times = _row(element, styles), int(element.get(_TABLE + "number-rows-repeated", 1))
        if row:
            yield from ([] for _ in range(empty_rows))
            yield from (copy.copy(row) if again else row for again in range(times))
        empty_rows = 0 if row else empty_rows + times


def _survey(archive: archives.Archive) -> dict[int, int]:
    """Return the place where each sheet begins, with the number of its rows that surely hold something."""
    filled: dict[int, int] = {}
    place = depth = start = 0
    for piece in archive.pieces("content.xml", _ROW_END):
        counted = 0
        for tag in _SHEET_TAG.finditer(piece) if not depth or re.search(rb"table[\s>]", piece) else ():
            if not depth:
                start, counted = place + tag.start(), tag.start()
                filled[start] = 0
            depth += -1 if tag[1] else not tag[2]
            if not depth:
                filled[start] += archives.filled_rows(piece[counted : tag.start()], _ROW_END, _VALUE)
        if depth:
            filled[start] += archives.filled_rows(piece[counted:], _ROW_END, _VALUE)
        place += len(piece)
    return filled


def _styles(*documents: bytes) -> _Styles:
    """Return the styles that matter. Each has its parent's settings, unless it has its own."""
    settings: dict[str, dict[str, str]] = {}
    parents: dict[str, str] = {}
    for document in documents:
        if b"<!ENTITY" in document:
            raise ValueError("no spreadsheet declares entities")
        parser: Any = XMLPullParser()
        parser.feed(document)
        for style in (element for _, element in parser.read_events() if element.tag == _STYLE + "style"):
            name = style.attrib[_STYLE + "name"]
            settings[name] = {key: value for part in style for key, value in part.items()}
            parents[name] = style.get(_STYLE + "parent-style-name", "")

    def setting(name: str, key: str, depth: int = 10) -> str:
        if name not in settings or not depth:
            return ""
        return settings[name].get(key) or setting(parents[name], key, depth - 1)

    def having(key: str, pattern: str) -> set[str]:
        return {name for name in settings if re.match(pattern, setting(name, key))}

    return _Styles(
        hidden=having(_TABLE + "display", "false"),
        struck=having(_STYLE + "text-line-through-style", "(?!none)."),
        raised=having(_STYLE + "text-position", "super|[1-9]"),
    )


def sheets(data: bytes) -> Iterator[Tab]:
    """Yield each sheet of the workbook."""
    archive = archives.Archive(data)
    filled = _survey(archive)
    with archive.open("content.xml") as file:
        opening = file.read(min(filled))
    styles = _styles(archive.read("styles.xml") if "styles.xml" in archive.namelist() else b"", opening)
    for start, count in filled.items():
        elements = _elements(archive, opening, start)
        sheet = next(elements)
        name, style = sheet.get(_TABLE + "name", ""), sheet.get(_TABLE + "style-name")
        yield Tab(name, style in styles.hidden, _rows(elements, styles), partial(int, count))
