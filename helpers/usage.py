"""Read a store's record of the parts used in each month."""

import os
from pathlib import Path

import pandas as pd

from helpers._files.usage import usage_rows, usage_table


def read_usage(
    path: str | os.PathLike[str], *, sheet: str | None = None, blank_is_zero: bool = False
) -> pd.DataFrame:
    """Return the usage history in a file, with one row for each part and its number as the index.

    The file is CSV, XLSX, XLS or ODS. If a workbook has several visible sheets, name one as `sheet`.

    One row holds the headings `part`, `cost` and `lead_months`, and one for each of at least 3 months, such
    as `2024-01`, `Jan 24` or `1`, with none left out. The headings of a parts list serve too, such as
    `Part No`, `Unit Price` and `Lead Time (days)`, but a lead time must name its unit. Titles, totals and
    other columns are left out. The result has the columns `cost` and `lead_months`, and then the months from
    the oldest. Its `attrs["account"]` says what was read, and what was left out.

    A blank month may mean that nothing was used or that nothing was recorded, so it is refused unless
    `blank_is_zero`. Whatever is wrong raises a `ValueError` with the row, column, value and cause of each
    fault. A missing file raises `FileNotFoundError`.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "usage.csv")
    ...     with path.open("w") as file:
    ...         print("part;cost;lead_months;2024-11;2024-12;2025-01", file=file)
    ...         print("00417;12,50;3;0;5;0", file=file)
    ...     read_usage(path).loc["00417"].tolist()
    [12.5, 3.0, 0.0, 5.0, 0.0]
    """
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be the name of a file, got a {type(path).__name__}")
    if not isinstance(blank_is_zero, bool):
        raise ValueError(f"blank_is_zero must be True or False, got {blank_is_zero!r}")
    file = Path(path).expanduser()
    if not file.is_file():
        raise FileNotFoundError(f"there is no file {file.absolute()}")
    try:
        return usage_table.build(usage_rows.read(file, sheet), blank_is_zero)
    except ValueError as error:
        raise ValueError(f"{file.name}: {error}") from None
