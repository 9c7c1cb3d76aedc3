"""Read a parts list as people save it."""

import os
from collections.abc import Collection, Mapping

import pandas as pd

from helpers._files.parts import table


def read_parts(
    path: str | os.PathLike[str] | pd.DataFrame,
    *,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str | float] | None = None,
    assume: Mapping[str, float] | None = None,
    where: Mapping[str, object] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    hours_per_cycle: float | None = None,
    working_days_per_week: float | None = None,
    add_repeats: bool = False,
    keep_missing: bool = False,
    keep_rows: Collection[int] = (),
    skip_rows: Collection[int] = (),
) -> pd.DataFrame:
    """Return a parts list as a table with one row for each part.

    Headings may be in English, Russian or Ukrainian, and may name units. The book's page "Parts lists and
    plans" gives the formats in full. Most lists need no argument but `path`.

    Parameters
    ----------
    path
        The name of a CSV, TXT, XLSX, XLS or ODS file, or a DataFrame whose columns are the headings.
        Neither is changed.
    columns
        The file's own heading for a column, as in `{"cost": "Preis"}`, or its letter, as in "column F". The
        keys are `part`, `description`, `quantity`, `mtbf_hours`, `failure_rate`, `cost`, `lead_days` and
        `repair_days`. A unit in the heading still counts. The key `repair_days` adds a column of that name,
        in days, which is missing where a part is not repaired.
    units
        The unit of a column, or the factor that gives the plain unit, as in
        `{"lead_days": "weeks", "cost": 1000}`. A currency takes its rate, as in `{"EUR": 1.1}`.
    assume
        One value for every part, for a column that the list lacks, as in `{"lead_days": 30}`.
    where
        The rows to keep, by their value under a heading, as in `{"Fleet": ["A320", "A321"]}`. One value
        needs no list. A value that matches no row is refused.
    sheet
        The name of a workbook's sheet, or its position from 0.
    decimal
        The decimal mark, "." or ",". It settles whether 1,250 is in thousands or a fraction.
    encoding
        The encoding of a text file, such as "cp1250".
    hours_per_cycle
        The flight hours in one cycle. It converts lives and rates that are given in cycles.
    working_days_per_week
        The working days in one week. It converts times that are given in working days.
    add_repeats
        Whether to make one part of the rows that share a part number, with their quantities added.
    keep_missing
        Whether to keep a row that has a blank, "AR" or "TBD" in place of a number. The value is then NaN.
    keep_rows
        The rows that are parts, whatever they look like. Rows are numbered as in a spreadsheet.
    skip_rows
        The rows to leave out, numbered in the same way.

    Returns
    -------
    A table with the columns `part` (text), `description` if the list has one, `quantity` (n, per aircraft),
    `failure_rate` (λ, per hour), `cost` (c) and `lead_days` (L), and then the list's other columns. An MTBF
    becomes its rate.

    The table's `attrs["account"]` is a text to print. It says which heading fed each column, in what unit,
    and which rows and sheets were left out. Anything that was passed over and could change a number is also
    a `UserWarning`.

    Raises
    ------
    ValueError
        If the table would be wrong, or the list has more than 100,000 parts. The message gives the row,
        column, value and cause of each fault, and the arguments that would settle them.
    FileNotFoundError
        If there is no such file.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = f"{folder}/parts.csv"
    ...     with open(path, "w") as file:
    ...         print("P/N;QPA;MTBF (FH);Preis (EUR);Lead Time (weeks)", file=file)
    ...         print("00417;2;4 000;1 250,50;6", file=file)
    ...         print("Total;;;1 250,50;", file=file)
    ...     parts = read_parts(path, columns={"cost": "Preis (EUR)"})
    >>> parts
        part  quantity  failure_rate    cost  lead_days
    0  00417         2       0.00025  1250.5       42.0
    >>> print(parts.attrs["account"])
    parts.csv: 1 part, under the headings in row 1
      part          from column A  P/N
      quantity      from column B  QPA                per aircraft
      failure_rate  from column C  MTBF (FH)          life in flight hours
      cost          from column D  Preis (EUR)        EUR
      lead_days     from column E  Lead Time (weeks)  weeks
    Left out:
      row 3, a summary: 'Total | 1 250,50'
    """
    parts, account = table.read(**locals())  # the arguments, by name
    return account.deliver(parts)
