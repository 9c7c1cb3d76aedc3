"""The sheets of an XLS workbook, through xlrd."""

import io
from collections.abc import Iterator
from typing import Any

from helpers._files.sheets import cells


def _rows(book: Any, sheet: Any) -> Iterator[list[str]]:
    import xlrd

    def convert(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return cells.from_date(moment.time() if cell.value < 1 else moment)
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return cells.from_number(cell.value, (style and style.format_str) or "General")
        return cells.from_value(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    for number in range(sheet.nrows):
        yield list(map(convert, sheet.row(number)))


def sheets(data: bytes) -> Iterator[tuple[str, bool, Iterator[list[str]]]]:
    """Yield the name of each sheet, whether it is hidden, and its rows."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    for sheet in book.sheets():
        yield sheet.name, bool(sheet.visibility), _rows(book, sheet)
