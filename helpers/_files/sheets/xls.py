"""The sheets of an XLS workbook, through xlrd."""

import datetime
import io
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from helpers._files.sheets import cells
from helpers._files.sheets.tabs import Struck, Tab


def _rows(book: Any, sheet: Any) -> Iterator[list[str]]:
    import xlrd

    def convert(cell: Any, runs: list[tuple[int, int]] | None) -> str:
        if runs and cell.ctype == xlrd.XL_CELL_TEXT:  # where each font begins in the text
            text = cell.value
            for (start, font), (end, _) in pairwise([*runs, (len(text), 0)]):
                if book.font_list[font].escapement == 1:
                    text = text[:start] + cells.raised(text[start:end]) + text[end:]
            return cells.from_text(text)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        number_format = (style and style.format_str) or "General"
        if cell.ctype == xlrd.XL_CELL_DATE and "[h" in number_format.lower():  # hours that run past 24
            return cells.from_date(datetime.timedelta(seconds=round(cell.value * 86_400)))
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return cells.from_date(moment.time() if cell.value < 1 else moment)
        value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        return cells.from_value(value, number_format)

    struck_styles = {xf.xf_index for xf in book.xf_list if book.font_list[xf.font_index].struck_out}
    for number, row in enumerate(sheet.get_rows()):
        found = [convert(cell, sheet.rich_text_runlist_map.get((number, at))) for at, cell in enumerate(row)]
        struck = [at for at, cell in enumerate(row) if cell.xf_index in struck_styles and cell.value != ""]
        yield Struck(found, struck) if struck else found


def sheets(data: bytes) -> Iterator[Tab]:
    """Yield each sheet of the workbook."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    for sheet in book.sheets():
        yield Tab(sheet.name, bool(sheet.visibility), _rows(book, sheet))
