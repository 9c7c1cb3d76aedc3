"""One part from the several rows that list it, as when it is fitted in two systems."""

import pandas as pd

from helpers._files import vocabulary
from helpers._files.faults import some
from helpers._files.sheets import cells
from helpers._files.tables.account import row_list
from helpers._files.tables.reading import Reading

_POSITION = vocabulary.pattern(r"\b(<position>|<number>)\b|[#№]")


def add_up(reading: Reading, table: pd.DataFrame) -> pd.DataFrame:
    """Return one row for each part. Quantities and demand add; the rest is its first row's."""
    keys = table["part"].map(cells.plain)
    repeated = keys.duplicated(keep=False)
    if not repeated.any():
        return table
    rows, key = table[repeated], keys[repeated]
    groups = rows.groupby(key, sort=False)
    merged = groups.first()  # the first value that is not missing
    merged["quantity"] = groups["quantity"].sum(min_count=1)
    weights = rows["quantity"].where(rows["failure_rate"].notna())
    mean = (weights * rows["failure_rate"]).groupby(key).sum(min_count=1) / weights.groupby(key).sum()
    differs = groups.nunique() > 1
    merged["failure_rate"] = mean.where(differs["failure_rate"] & mean.notna(), merged["failure_rate"])

    numbers = pd.Series(list(reading.parts))[repeated].groupby(key, sort=False).agg(list)
    listed = [f"{part} ({row_list(found)})" for part, found in zip(merged["part"], numbers, strict=True)]
    reading.notice(f"the quantities are added for {some(listed)}")
    for column in differs.columns.drop(["part", "quantity"]):
        if parts := merged["part"][differs[column]].tolist():
            kept = "its mean, weighted by quantity," if column == "failure_rate" else "the first"
            text = f"{column!r} differs between the rows of {some(parts)}, and {kept} is used"
            if table[column].dtype.kind in "if" and column != "failure_rate" and not _POSITION.search(column):
                reading.warn(text)
            else:
                reading.notice(text)
    merged.index = key.drop_duplicates().index
    return pd.concat([table[~repeated], merged]).sort_index().reset_index(drop=True)
