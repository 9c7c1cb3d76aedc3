"""From a table to rows of cells that read back as it was, and from those to CSV."""

import contextlib
import csv
import datetime
import io
import math
import re
from typing import Any

import numpy as np
import pandas as pd

from helpers._files.faults import Fault, Faults
from helpers._files.parts import table
from helpers._files.sheets import cells
from helpers._files.tables.account import Account
from helpers._files.tables.options import Options
from helpers._files.tables.source import Sheet

_NOT_TEXT = re.compile("[\x00\ud800-\udfff]")
_NOT_IN_WORKBOOKS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_CELL = 32_767  # Excel's limit


def to_cell(value: Any) -> str:
    """Return a value as a cell whose spelling tells its type and can be read in one way only."""
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if isinstance(value, datetime.date):
        return cells.from_date(value)
    if isinstance(value, int | np.integer):
        cell = cells.Number(value)
    elif isinstance(value, float | np.floating):
        if math.isinf(value):
            return str(value)
        # 1.125 could be taken for 1125, but 1.1250 cannot.
        cell = cells.Number(re.sub(r"^(-?[1-9]\d{0,2}\.\d{3})$", r"\g<1>0", repr(float(value))))
    else:
        text = cells.tidy(str(value))
        return cells.Text(text) if cells.needs_mark(text) else text
    cell.value, cell.unit = float(value), ""
    return cell


def to_rows(plan: pd.DataFrame) -> list[list[str]]:
    columns = []
    for name, values in plan.items():
        if name in ("part", "description"):
            values = values.astype(object).map(str, na_action="ignore")
        column = list(map(to_cell, values))
        if values.dtype.kind == "f" and not any(column) and name not in (*table.NUMBERS, "mtbf_hours"):
            column = ["nan"] * len(column)  # an empty column would come back as text
        columns.append([to_cell(str(name)), *column])
    return [list(row) for row in zip(*columns, strict=True)]


def _check_cells(rows: list[list[str]], forbidden: re.Pattern[str]) -> None:
    faults = Faults(rows[0])
    for number, row in enumerate(rows, 1):
        for at, cell in enumerate(row):
            if found := forbidden.search(cell):
                faults.add(number, at, cell, "has a character that the file cannot hold", f": {found[0]!r}")
            if len(cell) > _LONGEST_CELL:
                faults.add(number, at, cell, f"is longer than a cell's {_LONGEST_CELL:,} characters")
    faults.raise_if_any()


def _read_back(rows: list[list[str]], names: list[str]) -> pd.DataFrame:
    """Return what `read_parts` would give, and refuse rows that would lose a part or one of the `names`."""
    try:
        found = table.build(Sheet(dict(enumerate(rows, 1))), Options(table.PARTS_LIST), Account())
    except Fault as fault:
        raise ValueError(fault.cause) from None
    if changed := [name for name in names if name not in found or names.count(name) > 1]:
        raise ValueError(f"the column {changed[0]!r} would be read back under another name; rename it")
    if len(found) < len(rows) - 1:
        at, kept = names.index("part"), set(found["part"])
        lost = next((row[at] for row in rows[1:] if row[at] not in kept), "")
        raise ValueError(f"the part {lost!r} would be read back as a total or a note; rename it or drop it")
    return found


def _life(rate: float) -> float | None:
    """Return the life of fewest digits whose reciprocal is exactly the rate, if there is one."""
    if not 1e-15 <= rate <= 1e15:
        return None
    lives = (float(f"{1 / rate:.{digits}g}") for digits in (15, 16, 17))
    return next((life for life in lives if 1 / life == rate), None)


def _digits(value: float) -> int:
    return len(repr(value).split("e")[0].replace(".", "").strip("0"))


def _with_lives(plan: pd.DataFrame) -> pd.DataFrame | None:
    """Return the plan with lives in place of rates, unless the list gave rates.

    A number that was typed is short, and its reciprocal is mostly long: that tells which was given.
    """
    if list(plan.columns).count("failure_rate") > 1 or "mtbf_hours" in plan:
        return None
    if plan["failure_rate"].dtype.kind != "f":
        return None
    lives = {rate: _life(rate) for rate in plan["failure_rate"].dropna().unique().tolist()}
    if None in lives.values():
        return None
    if sum(_digits(life or 0.0) - _digits(rate) for rate, life in lives.items()) > 3 * len(lives):
        return None
    return plan.assign(failure_rate=plan["failure_rate"].map(lives).astype(float)).rename(
        columns={"failure_rate": "mtbf_hours"}
    )


def storable_rows(frame: pd.DataFrame, *, workbook: bool) -> list[list[str]]:
    """Return the headings and cells of any table. Refuse what the file cannot hold."""
    rows = to_rows(frame)
    _check_cells(rows, _NOT_IN_WORKBOOKS if workbook else _NOT_TEXT)
    return rows


def checked_rows(plan: pd.DataFrame, *, workbook: bool) -> list[list[str]]:
    """Return the headings and cells to save. Refuse what the file cannot hold, or would not give back."""
    names = [to_cell(str(name)) for name in plan.columns]
    if workbook and (with_lives := _with_lives(plan)) is not None:
        rows = storable_rows(with_lives, workbook=workbook)
        # Another column, such as "MTBF" or "per", may rival or qualify these. None can touch `failure_rate`.
        with contextlib.suppress(ValueError):
            if np.array_equal(
                _read_back(rows, names)["failure_rate"], plan["failure_rate"].astype(float), equal_nan=True
            ):
                return rows
    rows = storable_rows(plan, workbook=workbook)
    _read_back(rows, names)
    return rows


def to_csv(rows: list[list[str]]) -> bytes:
    always_text = [name in ("part", "description") for name in rows[0]]

    def spell(cell: str, is_text: bool) -> str:
        harmless = is_text and re.fullmatch(r"[1-9][0-9]{0,10}", cell)  # a spreadsheet shows it unchanged
        return f"'{cell}" if isinstance(cell, cells.Text) and not harmless else cell

    text = io.StringIO()
    csv.writer(text).writerows(map(spell, row, always_text) for row in rows)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes the local code page
