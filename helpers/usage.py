"""Read a store's record of the parts used: a column for each period, or a row for each issue."""

import os
from collections.abc import Collection, Mapping

import pandas as pd

from helpers._files.usage import table


def read_usage(
    path: str | os.PathLike[str] | pd.DataFrame,
    *,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str | float] | None = None,
    where: Mapping[str, object] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    period: str | None = None,
    day_first: bool | None = None,
    working_days_per_week: float | None = None,
    blank_is_zero: bool = False,
    keep_missing: bool = False,
    add_repeats: bool = False,
    keep_rows: Collection[int] = (),
    skip_rows: Collection[int] = (),
) -> pd.DataFrame:
    """Return a usage history, with one row for each part and one column for each period.

    The file may have a column for each of at least 3 weeks, months or quarters, or a column for each part.
    Or it may be a log, with a date, a part and a quantity in each row. A negative quantity is a return, and
    cancels the part's latest earlier issues. The book's page "Parts lists and plans" has the formats in full.

    Parameters
    ----------
    path
        The name of a CSV, TXT, XLSX, XLS or ODS file, or a DataFrame whose columns are the headings.
        Neither is changed.
    columns
        The file's own heading for a column, as in `{"part": "Item Ref"}`, or its letter, as in "column F".
        The keys are `part`, `cost` and `lead_months`, and for a log also `date` and `quantity`.
    units
        The unit of a column, or the factor that gives the plain unit. `{"quantity": -1}` reads a log whose
        issues are negative, and `{"quantity": 1}` reads one in which each row is one piece.
    where
        The rows to keep, by their value under a heading, as in `{"Type": ["ISSUE", 261]}`. One value needs
        no list. A value that matches no row is refused.
    sheet
        The name of a workbook's sheet, or its position from 0.
    decimal
        The decimal mark, "." or ",". It settles whether 1,250 is in thousands or a fraction.
    encoding
        The encoding of a text file, such as "cp1250".
    period
        "week", "month" or "quarter". A log is added up by this period, or else by the month. Columns whose
        headings do not name a period are taken as such periods, in the order given.
    day_first
        True if 03/04/2025 in a log is 3 April, and False if it is 4 March.
    working_days_per_week
        The working days in one week. It converts lead times that are given in working days.
    blank_is_zero
        Whether a blank count means that none was used. A blank is refused unless this or `keep_missing`
        says what it means.
    keep_missing
        Whether a blank means "not recorded", which gives NaN. With `blank_is_zero` as well, only the blanks
        before a part's first record are NaN.
    add_repeats
        Whether to add up the rows that share a part number. A log's rows are always added; there it confirms
        that rows which are alike in every cell are separate issues.
    keep_rows
        The rows to count, whatever they look like. Rows are numbered as in a spreadsheet.
    skip_rows
        The rows to leave out, numbered in the same way.

    Returns
    -------
    A table with the part number as its index. Its columns are `cost` and `lead_months`, each NaN if the file
    has none, and then the pieces used in each period, from the oldest. `attrs["period"]` is "week", "month"
    or "quarter". The lead time is always in months.

    `attrs["account"]`, the warnings and the errors are those of `read_parts`. The account of a log also gives
    the pieces in the file, the pieces counted, and the pieces left out for each reason.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     with open(f"{folder}/usage.csv", "w") as file:
    ...         print("part;cost;lead_months;2024-11;2024-12;2025-01", file=file)
    ...         print("00417;12,50;3;0;5;0", file=file)
    ...     read_usage(f"{folder}/usage.csv").loc["00417"].tolist()
    [12.5, 3.0, 0.0, 5.0, 0.0]
    >>> log = pd.DataFrame({"date": ["2025-01-10", "2025-01-20", "2025-02-03"], "part": "00417",
    ...                     "quantity": [4, 20, 1], "Type": ["OUT", "IN", "OUT"]})
    >>> read_usage(log, where={"Type": "OUT"})[["2025-01", "2025-02"]].loc["00417"].tolist()
    [4, 1]
    """
    usage, account = table.read(**locals())  # the arguments, by name
    return account.deliver(usage)
