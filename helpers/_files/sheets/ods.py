"""The sheets of an OpenDocument spreadsheet, through odfdo."""

import io
import math
import re
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from helpers._files.sheets import amounts, cells, limits, xlsx

_ROWS = "descendant::table:table-row[not(ancestor::table:table-cell)]"
_CELLS = "table:table-cell|table:covered-table-cell"


def _number(value: float, shown: str, currency: str | None) -> str:
    """Return a number with the zeros and the unit that it is shown with, as XLSX has them in a format."""
    style, unit = "General", currency or ""
    if re.fullmatch(r"0\d+|\d+(-\d+)+", shown):
        style = re.sub(r"\d", "0", shown)
    elif re.fullmatch(r"-?\d([.,]\d+)?E[+-]\d+", shown):
        style = "0E+00"
    elif amount := amounts.parse(shown):
        # A label on a number that is shown in thousands describes the display, not the value.
        for mark, reading in amount.readings.items():
            if math.isclose(reading, value, abs_tol=0.5) and amount.unit != "%":
                places = re.search(rf"[{mark}](\d+)", shown)
                style, unit = f"0.{'0' * len(places[1])}" if places else style, unit or amount.unit
    cell = cells.from_number(value, style)
    cell.unit = unit
    return cell


def _cell(cell: Any) -> str:
    value = cell.value
    if isinstance(value, str) and value:
        return cells.from_text(value)
    shown = cells.tidy("\n".join(paragraph.inner_text for paragraph in cell.get_elements("text:p")))
    if value is None or value == "":  # an error, such as #DIV/0!, is only shown
        is_uncalculated = cell.formula and value is None and not cell.children
        return (
            cells.Uncalculated(cell.formula.removeprefix("of:"))
            if is_uncalculated
            else cells.from_text(shown)
        )
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal):
        return cells.from_value(value)
    is_word = shown.upper() in cells.TRUTH or cells.ERROR.fullmatch(shown)
    return shown if is_word else _number(float(value), shown, cell.currency)


def _rows(table: Any) -> Iterator[list[str]]:
    """Yield the rows, with repeats written out. Empty ones run to the edge of the sheet, and are not."""
    empty_rows = 0
    for row in table.get_elements(_ROWS):
        found: list[str] = []
        empty = 0
        for cell in row.get_elements(_CELLS):
            text, times = "" if cell.tag == "table:covered-table-cell" else _cell(cell), cell.repeated or 1
            if text:
                found += [""] * min(empty, limits.COLUMNS) + [text] * min(times, limits.COLUMNS + 1)
                limits.check(columns=len(found))
            empty = 0 if text else empty + times
        if found:
            yield from ([] for _ in range(empty_rows))
            yield from (found.copy() for _ in range(row.repeated or 1))
        empty_rows = 0 if found else empty_rows + (row.repeated or 1)


def sheets(data: bytes) -> Iterator[tuple[str, bool, Iterator[list[str]]]]:
    """Yield the name of each sheet, whether it is hidden, and its rows."""
    try:
        from odfdo import Document
    except ImportError as error:
        raise ImportError(
            f"an ODS file is read with the package odfdo, which could not be imported ({error}); "
            "run %pip install odfdo in a notebook, or save the list as XLSX or CSV"
        ) from error

    xlsx.check_size(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if any(b"<!ENTITY" in archive.read(name) for name in archive.namelist() if name.endswith(".xml")):
            raise ValueError("no spreadsheet declares entities")
    document = Document(io.BytesIO(data))
    styles = document.content.get_elements("//style:style[style:table-properties/@table:display='false']")
    hidden = {style.get_attribute_string("style:name") for style in styles}
    for table in document.body.get_elements("table:table"):
        name, style = (table.get_attribute_string(f"table:{key}") for key in ("name", "style-name"))
        yield name or "", style in hidden, _rows(table)
