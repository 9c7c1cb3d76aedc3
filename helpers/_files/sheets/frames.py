"""The rows of a pandas DataFrame, as if it were a sheet with its headings on top."""

import datetime
from collections.abc import Iterator
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from helpers._files.sheets import cells


def cell(value: Any) -> str:
    """Return the cell for any value that pandas may hold."""
    if isinstance(value, str):
        return cells.from_text(value)
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return cells.from_value(bool(value))
    if isinstance(value, Integral) and abs(int(value)) >= 1e15:  # a code, of which a float would lose digits
        return str(value)
    if isinstance(value, Real | Decimal):
        return cells.from_number(float(value))
    if isinstance(value, datetime.timedelta):
        return cells.from_number(value / datetime.timedelta(days=1), '0 "days"')
    if isinstance(value, pd.Period) and value.freqstr.startswith("W"):
        return "{}-W{:02}".format(*(value.start_time + datetime.timedelta(days=3)).isocalendar())
    return cells.from_date(value) if isinstance(value, datetime.date) else cells.from_text(str(value))


def rows(frame: pd.DataFrame) -> Iterator[list[str]]:
    """Yield the headings, and then the rows. The index comes first, unless it only numbers the rows."""
    levels = map(frame.index.get_level_values, range(frame.index.nlevels))
    index = [
        level
        for level in levels
        if (level.dtype.kind not in "iu" if level.name is None else level.name not in frame.columns)
    ]
    for depth in range(frame.columns.nlevels):
        is_last = depth == frame.columns.nlevels - 1
        corner = [level.name if is_last else None for level in index]
        yield list(map(cell, [*corner, *frame.columns.get_level_values(depth)]))
    for row in zip(*index, *(column for _, column in frame.items()), strict=True):
        yield list(map(cell, row))
