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
    """Return the usage history in a file, with one row for each part and its number as the index.

    The file has a column for each of at least 3 weeks, months or quarters, or it is a log with a date, a part
    and a quantity in each row. A negative quantity is a return, and cancels the part's latest earlier issues.

    The result has the columns `cost` and `lead_months`, each NaN if the file has none, and then the periods
    from the oldest. `attrs["period"]` is "week", "month" or "quarter"; the lead time is always in months.

    The kinds of file, `attrs["account"]`, warnings, errors and most arguments are those of `read_parts`.
    The keys of `columns` and `units` are `part`, `cost`, `lead_months`, and for a log `date` and `quantity`.

    - `period` is that by which a log is added up, which is otherwise the month. It is also that of columns
      whose headings do not say, and those are then taken in the order given.
    - `day_first` settles whether 03/04/2025 in a log is 3 April.
    - A blank period is refused, unless `blank_is_zero` makes it 0 or `keep_missing` makes it NaN, for "not
      recorded". With both, only the blanks before a part's first record are NaN.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     with open(f"{folder}/usage.csv", "w") as file:
    ...         print("part;cost;lead_months;2024-11;2024-12;2025-01", file=file)
    ...         print("00417;12,50;3;0;5;0", file=file)
    ...     read_usage(f"{folder}/usage.csv").loc["00417"].tolist()
    [12.5, 3.0, 0.0, 5.0, 0.0]
    """
    usage, account = table.read(**locals())  # the arguments, by name
    return account.deliver(usage)
