"""One part from the several rows that list it, as when it is fitted in two systems."""

import pandas as pd

from helpers._files import vocabulary
from helpers._files.faults import listed, some
from helpers._files.sheets import cells
from helpers._files.tables import headings
from helpers._files.tables.account import row_list
from helpers._files.tables.reading import Reading

_POSITION = vocabulary.pattern(r"\b(<position>|<number>)\b|[#№]")


def _check_stores(reading: Reading, merged: pd.DataFrame, numbers: pd.Series) -> None:
    """Warn that the rows of the `merged` parts may be one for each store, if the list has a stock."""
    owned = [name for column, name in reading.account.optional.items() if column.startswith("owned")]
    stock = [name for name in reading.account.others if name in owned or headings.is_stock(name)]
    if stock and len(merged) and not reading.is_told("quantity"):
        later = [row for rows in numbers[merged.index] for row in rows[1:]]
        reading.warn(
            f"the quantity per aircraft of {some(merged['part'].tolist())} is added over its rows, and "
            f"{listed(stock)} is only that of the first. If each row is a store, both are wrong: give "
            f"read_own_list {reading.options.skipping(later)}, and the same file as its stock, to add the "
            f"stores up. If each row is a place on the aircraft, give {reading.confirmation('quantity')}"
        )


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
    shown = [f"{part} ({row_list(found)})" for part, found in zip(merged["part"], numbers, strict=True)]
    reading.notice(f"the quantities are added for {some(shown)}")
    _check_stores(reading, merged[~differs["quantity"]], numbers)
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
