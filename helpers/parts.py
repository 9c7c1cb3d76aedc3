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
    """Return the parts list in a CSV, TXT, XLSX, XLS or ODS file as a table with one row for each part.

    The columns are `part` (text), `description` if the list has one, `quantity` (n, per aircraft),
    `failure_rate` (λ, per hour), `cost` (c) and `lead_days` (L), and then the list's other columns.
    Headings may be in English, Russian or Ukrainian, with units; an MTBF becomes its rate. The book's page
    "Parts lists and plans" gives the formats in full.

    The table's `attrs["account"]` is a text to print. It says which heading fed each column, in what unit,
    and which rows and sheets were left out. Anything passed over that could change a number is also a
    `UserWarning`. These arguments overrule the reading:

    - `columns` maps `part`, `description`, `quantity`, `mtbf_hours`, `failure_rate`, `cost` or `lead_days`
      to the file's own heading, or to a letter as in "column F". A unit in that heading still counts. The key
      `repair_days` adds a column of that name, in days, which is missing where a part is not repaired.
    - `units` maps those names to a unit, or to the factor that gives the plain one, as in
      `{"lead_days": "weeks", "cost": 1000}`. It maps a currency, such as "EUR", to its rate.
    - `assume` gives every part one value for a column that the list lacks, as in `{"lead_days": 30}`.
    - `sheet` is the name of a workbook's sheet, or its position from 0.
    - `decimal` is "." or ",", and settles whether 1,250 is in thousands or a fraction.
    - `encoding` names that of a text file, such as "cp1250".
    - `hours_per_cycle` converts lives and rates in cycles, and `working_days_per_week` times in working days.
    - `add_repeats` makes one part of the rows that share a part number, with their quantities added.
    - `keep_missing` keeps a row with a blank, "AR" or "TBD" in place of a number. The value is then NaN.
    - `keep_rows` lists rows that are parts whatever they look like, and `skip_rows` rows to leave out.

    Whatever would make the table wrong raises one `ValueError` that gives the row, column, value and cause of
    each fault, and the arguments that would settle them. So does a list of more than 100,000 parts. A missing
    file raises `FileNotFoundError`.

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
