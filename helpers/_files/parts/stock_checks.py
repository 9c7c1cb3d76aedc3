"""Rows of a stock report that would be added up, but may not be pieces that one owns."""

import pandas as pd

from helpers._files.faults import in_pandas, quoted, some
from helpers._files.tables import qualifiers
from helpers._files.tables.account import examples, row_list
from helpers._files.tables.reading import Reading

_FEW = 20  # a column with more values than this holds no codes
_SHOWN = 10  # rows that a warning names


def _ask_about(reading: Reading, rows: list[int], doubt: str) -> None:
    options = reading.options
    if not set(rows) <= set(options.keep_rows):
        reading.warn(
            f"{row_list(rows, _SHOWN)}: {doubt}, and added to it; give {options.skipping(rows)} if that "
            f"counts the same pieces twice, or {options.keeping(rows)} if not"
        )


def _copies(reading: Reading) -> list[int]:
    """Return the rows that repeat an earlier one, if some column should have told them apart."""
    first: dict[tuple[str, ...], int] = {}
    rows = [number for number, row in reading.parts.items() if first.setdefault(tuple(row), number) != number]
    # With a row for each piece, rows may well be alike. But then they follow one another.
    return rows if any(reading.parts.get(number - 1) != reading.parts[number] for number in rows) else []


def _subtotals(held: pd.Series, keys: pd.Series) -> list[int]:
    """Return each part's last row, or its first, if that holds the sum of its others wherever it has any."""
    groups = held.groupby(keys)
    sizes, sums = groups.transform("size"), groups.transform("sum")
    for ends in (~keys.duplicated(keep="last"), ~keys.duplicated()):
        judged = ends & (sizes > 1) & (sums > 0)
        beyond_chance = judged.sum() > 2 or (sizes[judged] > 2).any()
        if beyond_chance and (2 * held == sums)[judged].all():
            return held.index[judged].tolist()
    return []


def _check_backorders(reading: Reading, waiting: pd.Series, keys: pd.Series) -> None:
    """Warn if each of a part's rows has the same backorders, as a report that joins two tables gives."""
    groups = waiting.groupby(keys)
    judged = (groups.transform("size") > 1) & (groups.transform("max") > 0)
    if judged.any() and (groups.transform("nunique")[judged] == 1).all():
        names = [
            reading.parts[row][reading.chosen["part"].at] for row in keys[judged].drop_duplicates().index
        ]
        reading.warn(
            f"the backorders are the same in every row of {some(names)}, and are added up; if each row "
            f"repeats the part's total, give {in_pandas('kept it in one row only')}"
        )


def _check_column(reading: Reading, at: int, held: pd.Series, keys: pd.Series) -> None:
    """Warn of packs, and give the pieces for each value of a column that tells a part's rows apart."""
    written = reading.column(at)
    values = set(written.values())
    if packs := set(filter(qualifiers.is_counted_pack, values)):
        found = {row: cell for row, cell in written.items() if cell in packs}
        reading.warn(
            f"{reading.place(at)} has {examples(found)}, but the stock is counted as pieces; if it counts "
            f"packs, give {in_pandas('turned them into pieces')}"
        )
    elif len(values) <= _FEW and len(set(zip(keys, written.values(), strict=True))) > keys.nunique():
        pieces = held.groupby(pd.Series(written), sort=False).sum()
        shown = ", ".join(f"{quoted(str(cell))} has {count:,.15g}" for cell, count in pieces.items())
        reading.notice(
            f"a part's rows are added whatever {reading.place(at)} says: {shown}; if some of that is no "
            "stock that you can use, keep the other values with where"
        )


def review(reading: Reading, table: pd.DataFrame, keys: pd.Series) -> None:
    """Warn of what may be counted twice, or in another unit. `table` and `keys` go row by row."""
    rows = pd.Index(list(reading.parts))
    table, keys = table.set_axis(rows).fillna(0), keys.set_axis(rows)
    held = table.drop(columns="backorders").sum(axis="columns")
    if copies := _copies(reading):
        _ask_about(reading, copies, "alike in every cell to an earlier row")
    elif subtotals := _subtotals(held, keys):
        _ask_about(reading, subtotals, "equal to the sum of the part's other rows")
    _check_backorders(reading, table["backorders"], keys)
    for at in reading.others:
        if at not in reading.selectors:
            _check_column(reading, at, held, keys)
