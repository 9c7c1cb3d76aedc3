"""The sheets of an XLSX workbook, through openpyxl."""

import io
import re
from collections.abc import Iterator
from functools import partial
from types import SimpleNamespace
from typing import Any

from helpers._files.sheets import archives, cells, limits
from helpers._files.sheets.tabs import Struck, Tab

_ROW_END, _VALUE = b"row>", re.compile(rb"<(?:\w+:)?[vt](?: [^>]*)?>\s*[^<\s]")
_FORMULA_END = rb"(?:/f>|:f>|<f [^>]*/>|:f [^>]*/>)"
_RAISED = re.compile(
    rb'(vertAlign val="superscript"(?:(?!</(?:\w+:)?r>).){0,500}?<(?:\w+:)?t(?: [^>]*)?>)([^<&]+)', re.S
)
_EMPTY_CELLS = 10  # times the limit on cells: borders may run far beyond the list


class _Strings:
    """The texts that the cells share, parsed only as far as they are asked for."""

    def __init__(self, archive: archives.Archive, name: str) -> None:
        self.archive, self.name = archive, name
        self.known: list[str] = []
        self.rest = self._parse()

    def _parse(self) -> Iterator[str]:
        from openpyxl.cell.text import Text
        from openpyxl.xml.functions import iterparse

        for _, node in iterparse(self.archive.open(self.name)):
            if node.tag.endswith("}si"):
                yield Text.from_tree(node).content.replace("x005F_", "")  # as openpyxl does
                node.clear()

    def __getitem__(self, index: int) -> str:
        while len(self.known) <= index:
            self.known.append(next(self.rest))
        return self.known[index]

    def blank(self) -> list[bytes]:
        """Return the indices of those that hold only spaces."""
        items = (
            re.split(rb"</(?:\w+:)?si>|<(?:\w+:)?si ?/>", self.archive.read(self.name))[:-1]
            if self.name
            else []
        )
        return [b"%d" % index for index, item in enumerate(items) if not _VALUE.search(item)]


class _WithSuperscripts(archives.Archive):
    """An archive whose raised figures are spelled as such, since openpyxl would join them to the number."""

    def open(self, name: Any, *arguments: Any, **keywords: Any) -> Any:
        with super().open(name, *arguments, **keywords) as file:
            xml = _RAISED.sub(lambda run: run[1] + cells.raised(run[2].decode()).encode(), file.read())
        return io.BytesIO(xml)


def _survey(archive: archives.Archive) -> tuple[bool, bool, bool]:
    """Tell, without parsing, whether a formula may lack its result, results are stale, and text is raised."""
    blank = zero = stale = raised = False
    for name in archive.namelist():
        for xml in archive.pieces(name, _ROW_END):
            stale |= b'fullCalcOnLoad="1"' in xml
            raised |= b'"superscript"' in xml
            if b"f>" in xml:
                blank |= bool(re.search(_FORMULA_END + rb"(?!<(?:\w+:)?v>[^<])", xml))
                zero |= bool(re.search(_FORMULA_END + rb"<(?:\w+:)?v>0(\.0*)?<", xml))
    return blank or (stale and zero), stale, raised


def _filled(archive: archives.Archive, sheet: Any) -> int:
    pieces = archive.pieces(sheet._worksheet_path, _ROW_END)
    if blank := b"|".join(sheet._shared_strings.blank()):
        pieces = (re.sub(rb't="s"[^>]*><(?:\w+:)?v>(?:%b)<' % blank, b"", xml) for xml in pieces)
    return sum(archives.filled_rows(xml, _ROW_END, _VALUE) for xml in pieces)


def _open(archive: archives.Archive, data: bytes, *, results: bool) -> Any:
    """Open a workbook without parsing its texts or its sheets, so that one too large is refused at once."""
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.styles.stylesheet import apply_stylesheet
    from openpyxl.xml.constants import SHARED_STRINGS

    reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=results, keep_links=False)
    reader.archive = reader.valid_files = archive
    reader.read_manifest()
    texts = reader.package.find(SHARED_STRINGS)
    reader.shared_strings = _Strings(archive, texts.PartName[1:] if texts else "")
    reader.read_workbook()
    apply_stylesheet(archive, reader.wb)
    # openpyxl searches each sheet for the size that it claims, which is often missing or wrong. Show it none.
    reader.wb._archive = SimpleNamespace(open=lambda name: io.BytesIO(b"<worksheet/>"))
    reader.read_worksheets()
    reader.wb._archive = archive
    return reader.wb


def _rows(sheet: Any, formula_sheet: Any, stale: bool) -> Iterator[list[str]]:
    from openpyxl.utils.escape import unescape

    styles: dict[int, tuple[str, bool]] = {}

    def convert(cell: Any) -> str:
        value = cell.value
        if value is None:
            return ""
        if cell._style_id not in styles:  # openpyxl would look the style up afresh for every cell
            styles[cell._style_id] = cell.number_format or "General", cell.style_array.quotePrefix
        number_format, is_marked = styles[cell._style_id]
        if cell.data_type != "s":
            return cells.from_value(value, number_format)
        text = unescape(value) if "_x" in value else value
        return cells.Text(cells.tidy(text)) if is_marked else cells.from_text(text)

    def checked(cell: Any, source: Any) -> str:
        # Programs that cannot calculate store no result, or a zero and a request to recalculate.
        missing = (cell.value is None and cell.data_type != "str") or (stale and cell.value == 0)
        if source.data_type == "f" and missing:
            return cells.Uncalculated(getattr(source.value, "text", source.value))
        return convert(cell)

    struck_fonts = {index for index, font in enumerate(sheet.parent._fonts) if font.strike}
    sources, visited = formula_sheet.iter_rows(), 0
    for row in sheet.iter_rows():
        visited += len(row)
        if visited > _EMPTY_CELLS * limits.CELLS:
            limits.check(cells=visited)
        found = list(map(convert, row) if formula_sheet is sheet else map(checked, row, next(sources)))
        filled = (at for at, text in enumerate(found) if text)
        struck = [at for at in filled if row[at].style_array.fontId in struck_fonts] if struck_fonts else []
        yield Struck(found, struck) if struck else found


def sheets(data: bytes) -> Iterator[Tab]:
    """Yield each sheet of the workbook."""
    archive = archives.Archive(data)
    uncalculated, stale, raised = _survey(archive)
    archive = _WithSuperscripts(data) if raised else archive
    book = _open(archive, data, results=True)
    formulas = _open(archive, data, results=False) if uncalculated else book
    for sheet in book.worksheets:
        rows = _rows(sheet, formulas[sheet.title], stale)
        yield Tab(sheet.title, sheet.sheet_state != "visible", rows, partial(_filled, archive, sheet))
