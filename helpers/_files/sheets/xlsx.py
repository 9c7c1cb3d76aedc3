"""The sheets of an XLSX workbook, through openpyxl."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from helpers._files.sheets import cells, limits

_FORMULA_END = rb"(?:/f>|:f>|<f [^>]*/>|:f [^>]*/>)"
_EMPTY_CELLS = 10  # times the limit on cells: borders may run far beyond the list


class _Archive(zipfile.ZipFile):
    """Finds a member whatever its case or its slashes, as Excel does. 1C writes `xl/SharedStrings.xml`."""

    def __init__(self, data: bytes) -> None:
        super().__init__(io.BytesIO(data))
        self._members = {self._key(member.filename): member for member in self.infolist()}

    @staticmethod
    def _key(name: str) -> str:
        return name.lower().replace("\\", "/")

    def getinfo(self, name: str) -> zipfile.ZipInfo:
        return self._members[self._key(name)]

    def __contains__(self, name: str) -> bool:
        return self._key(name) in self._members


def check_size(data: bytes) -> None:
    """Refuse an archive that would unpack beyond the limits."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check(size=len(data), unpacked=sum(member.file_size for member in archive.infolist()))


def _survey(data: bytes) -> tuple[bool, bool]:
    """Tell, without parsing, whether some formula may lack its result, and whether results are stale."""
    blank = zero = stale = False
    with _Archive(data) as archive:
        for member in archive.infolist():
            with archive.open(member) as file:
                xml = file.read(member.file_size)
            stale |= b'fullCalcOnLoad="1"' in xml
            if b"</f>" in xml or b":f>" in xml:
                blank |= bool(re.search(_FORMULA_END + rb"(?!<(?:\w+:)?v>[^<])", xml))
                zero |= bool(re.search(_FORMULA_END + rb"<(?:\w+:)?v>0(\.0*)?<", xml))
    return blank or (stale and zero), stale


def _open(data: bytes, *, results: bool) -> Any:
    from openpyxl.reader.excel import ExcelReader

    reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=results, keep_links=False)
    reader.archive = reader.valid_files = _Archive(data)
    reader.read()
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

    sheet.reset_dimensions()  # the size that a sheet claims is often wrong
    formula_sheet.reset_dimensions()
    sources, visited = formula_sheet.iter_rows(), 0
    for row in sheet.iter_rows():
        visited += len(row)
        if visited > _EMPTY_CELLS * limits.CELLS:
            limits.check(cells=visited)
        yield list(map(convert, row) if formula_sheet is sheet else map(checked, row, next(sources)))


def sheets(data: bytes) -> Iterator[tuple[str, bool, Iterator[list[str]]]]:
    """Yield the name of each sheet, whether it is hidden, and its rows."""
    check_size(data)
    uncalculated, stale = _survey(data)
    book = _open(data, results=True)
    formulas = _open(data, results=False) if uncalculated else book
    for sheet in book.worksheets:
        yield sheet.title, sheet.sheet_state != "visible", _rows(sheet, formulas[sheet.title], stale)
