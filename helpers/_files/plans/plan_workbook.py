"""A plan as a workbook to put before a meeting. Formats round what is shown, never what is stored."""

import datetime
import io
import math
import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from helpers._files.plans import saving
from helpers._files.sheets import archives, cells

FORMAT_VERSION = 4
_WHOLE, _MONEY, _SHARE = "#,##0", "#,##0.00", "0.00%"
# Three decimals are never shown: 2.000 would come back as a whole number.
_FORMATS = {
    "cost": _MONEY,
    "stock_value": _MONEY,
    "to_spend": _MONEY,
    "worth": _MONEY,
    "mean_demand": "#,##0.00",
    "backorders": "0.0000",
    "risk": _SHARE,
    "fill_rate": _SHARE,
    "one_fewer": _SHARE,
    "quote_per_year": "#,##0.00",
    "record_per_year": "#,##0.00",
    "estimate_per_year": "#,##0.00",
    "plan_variance_ratio": "#,##0.00",
}
_LEGEND = "Columns of the plan"
MEANINGS = {
    "quantity": "Fitted on one aircraft",
    "mtbf_hours": "Mean life, in flight hours",
    "failure_rate": "Removals per flight hour of one fitted part",
    "cost": "Price of one",
    "lead_days": "Days from order to delivery",
    "repair_days": "Days that a repair takes; empty if the part is not repaired",
    "owned": "Spares on the shelf, in repair and on order",
    "due_out": "Demands that wait for a spare today",
    "quote_per_year": "Removals a year, as the list quotes them",
    "record_per_year": "Removals a year in the log; empty if the part has no record",
    "estimate_per_year": "Removals a year, from the quote and the record together",
    "plan_variance_ratio": "Variance of demand over its mean: lumps, and doubt about the rate",
    "mean_demand": "Mean demand over one resupply time",
    "stock": "Spares to hold, with those already owned",
    "to_buy": "Spares to buy",
    "stock_value": "Stock times price",
    "to_spend": "Spares to buy, times price",
    "risk": "Chance that the demand over a resupply time exceeds the stock",
    "fill_rate": "Share of demands met from the shelf at once",
    "backorders": "Mean number of demands waiting for a spare",
    "not_planned": "Why the part was set aside",
    "why": "What the last spare is bought for",
    "one_fewer": "Fleet availability if one fewer of this part is bought",
    "beyond_need": "More than an empty store would buy; plan again before you sell",
    "worth": "Spares beyond need, times price",
}


def _number_format(name: str, column: list[str]) -> str:
    """Return one format for a column's numbers: the fewest decimals that show them well."""
    numbers = [cell for cell in column if isinstance(cell, cells.Number)]
    sizes = {abs(cell.value) for cell in numbers} - {0}
    if all(cell.lstrip("-").isdigit() for cell in numbers):
        return _MONEY if name == "cost" else "General"
    if max(sizes, default=0) >= 1e15:
        return "0.00E+00"
    exact = next(
        (places for places in (0, 1, 2, 4, 6) if all(round(size, places) == size for size in sizes)), None
    )
    if name in ("quantity", "mtbf_hours", "lead_days"):  # their type does not depend on how they are shown
        return _WHOLE if exact == 0 else _MONEY if exact == 2 else "#,##0.0"
    if name in _FORMATS:
        return (
            "#,##0.0000" if name == "cost" and exact not in (0, 1, 2) and min(sizes) < 10 else _FORMATS[name]
        )
    if exact == 0 and "" in column:  # its gaps make it floats again, so it needs no ".0"
        return _WHOLE
    if exact is None and min(sizes) < 1e-3:
        return "0.00E+00"
    return "#,##0." + "0" * (4 if exact is None else max(exact, 1))


def _width(cell: str, number_format: str) -> int:
    """Return about how many characters a cell shows."""
    if not isinstance(cell, cells.Number) or number_format == "General":
        return max(map(len, cell.split("\n")))
    if "E" in number_format:
        return 10
    return (
        len(f"{cell.value * (100 if '%' in number_format else 1):,.0f}")
        + len(number_format.partition(".")[2])
        + 1
    )


def _put(sheet: Any, row: int, column: int, cell: str, number_format: str = "General") -> Any:
    out = sheet.cell(
        row, column, re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", cell) if "_x" in cell else str(cell)
    )
    if isinstance(cell, cells.Text):
        out.data_type, out.quotePrefix = "s", True
    elif isinstance(cell, cells.Number):
        out.data_type = "n"  # as spelled here: openpyxl would round a float to 16 digits
        if number_format != "General":
            out.number_format = number_format
    elif cell in ("TRUE", "FALSE"):
        out.value = cell == "TRUE"
    elif isinstance(cell, cells.Date) and re.fullmatch(r"[2-9][\d-]{9}( [\d:]{8})?", cell):
        out.value = (datetime.datetime if " " in cell else datetime.date).fromisoformat(cell)
    return out


def _as_heading(cell: Any, *, right: bool = False, indent: bool = False) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill

    cell.font = Font(name="Calibri", size=11, bold=True)
    cell.fill = PatternFill("solid", fgColor="DDE6F0")
    cell.alignment = Alignment(horizontal="right" if right else "left", vertical="top", indent=int(indent))


def _fit_to_page(sheet: Any, orientation: str) -> None:
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = orientation, 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_margins.left = sheet.page_margins.right = 0.4
    sheet.oddFooter.center.text = "&A, page &P of &N"


def _fill_table(sheet: Any, title: str, rows: list[list[str]]) -> None:
    from openpyxl.styles import Alignment, Font

    bold, indented, was_right = Font(name="Calibri", size=11, bold=True), Alignment("left", indent=1), False
    for at, (name, *column) in enumerate(zip(*rows, strict=True), 1):
        number_format = _number_format(name, column)
        right = any(isinstance(cell, cells.Number | cells.Date) for cell in column)
        indent, was_right = was_right and not right, right  # or the text would touch the numbers before it
        heading = _put(sheet, 1, at, name)
        _as_heading(heading, right=right, indent=indent)
        for number, cell in enumerate(column, 2):
            if cell:
                out = _put(sheet, number, at, cell, number_format)
                if indent:
                    out.alignment = indented
                if name == "to_buy" and cell != "0":
                    out.font = bold
        widest = max([len(name) + 1, *(_width(cell, number_format) for cell in column)])
        sheet.column_dimensions[heading.column_letter].width = min(widest + 2 + indent, 50)
    sheet.row_dimensions[1].height = 32  # the filter's buttons go under the headings
    sheet.print_options.gridLines = True
    sheet.title, sheet.freeze_panes, sheet.print_title_rows = title, "B2", "1:1"
    sheet.auto_filter.ref = sheet.dimensions
    _fit_to_page(sheet, "landscape")


def _summary_format(label: str, value: Any) -> str:
    if not isinstance(value, int | float) or not math.isfinite(value):
        return "General"
    if re.search("(?i)availability|protection|scrap", label) and 0 <= value <= 1:
        return _SHARE if round(value, 4) == value or value < 0.9999 else "0.0000%"
    if re.search("(?i)money|value|budget", label):
        return _MONEY
    return _WHOLE if value == int(value) else "#,##0.0000" if "backorders" in label else "General"


def _fill_summary(sheet: Any, sections: Mapping[str, Mapping[str, Any]]) -> None:
    from openpyxl.styles import Alignment

    number = 1
    for title, lines in sections.items():
        for at in (1, 2, 3):
            _as_heading(sheet.cell(number, at, title if at == 1 else None))
        for label, value in lines.items():
            number += 1
            _put(sheet, number, 1, saving.to_cell(label))
            out = _put(sheet, number, 2, saving.to_cell(value), _summary_format(label, value))
            out.alignment = Alignment(horizontal="left" if title == _LEGEND else "right")
        number += 2
    longest = max(len(str(label)) for lines in sections.values() for label in lines)
    for column, width in zip("ABC", (min(longest + 3, 60), 20, 40), strict=True):
        sheet.column_dimensions[column].width = width
    for label, cell in sheet.iter_rows(max_col=2):  # a long text would be cut off by its label
        if isinstance(cell.value, str) and len(cell.value) > 18 and cell.alignment.horizontal == "right":
            sheet.merge_cells(f"B{cell.row}:C{cell.row}")
            label.alignment = cell.alignment = Alignment("left", "top", wrap_text=True)
            sheet.row_dimensions[cell.row].height = 15 * math.ceil(len(cell.value) / 55)
    sheet.sheet_view.showGridLines = False
    _fit_to_page(sheet, "portrait")


def to_xlsx(
    rows: list[list[str]],
    summary: Mapping[str, Mapping[str, Any]],
    extracts: Mapping[str, pd.DataFrame],
    title: str = "Plan",
) -> bytes:
    """Return the workbook: the sheet `title` with the `rows`, one for any `summary`, and the `extracts`."""
    import openpyxl

    book = openpyxl.Workbook()
    book.properties.creator, book.properties.version = "spares-course", str(FORMAT_VERSION)
    _fill_table(book.active, title, rows)
    if summary:
        names = [*rows[0], *(str(name) for extract in extracts.values() for name in extract)]
        legend = {name: MEANINGS[name] for name in names if name in MEANINGS}
        _fill_summary(book.create_sheet("Summary"), {**summary, _LEGEND: legend})
    for name, extract in extracts.items():
        _fill_table(book.create_sheet(), name, saving.to_rows(extract))
    data = io.BytesIO()
    book.save(data)
    archives.Archive(data.getvalue())  # refuses one that could not be read back
    return data.getvalue()
