"""What calls for a second look in a planner's list. Each function adds to the columns' `findings`."""

import re
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammainc, gammaincc

from helpers._files import units
from helpers._files.own.columns import CONVERT, OwnColumns, always_equal
from helpers._files.own.findings import some
from helpers._files.sheets import cells
from helpers._files.tables import headings

_BACKORDERS = re.compile(r"back.?order|dues?.?out", re.IGNORECASE)


def _has_amounts(column: pd.Series) -> bool:
    found = (cells.amount(str(cell)) for cell in column.dropna().unique() if cells.is_number(str(cell)))
    return any(one and one.value({"."}) > 0 for one in found)


def _may_be_repair_time(name: str) -> bool:
    is_known = headings.says(name, "stock", "attribute", "position", "over_periods", "another_figure")
    return headings.is_repair_time(name) or not is_known


def _far_apart(usage: Any, expected: Any, factor: float) -> Any:
    """Tell where a year's usage is off by a `factor`, and by more than chance allows in 1 list of 500."""
    rare = 1e-3 / max(np.size(usage), 1)  # on each side
    at_most, at_least = (
        gammaincc(np.ceil(usage) + 1, expected),
        gammainc(np.floor(usage), expected),
    )  # Poisson
    few = (usage * factor < expected) & (at_most < rare)
    return few | ((usage > expected * factor) & (at_least < rare))


def about_usage(columns: OwnColumns, usage: pd.Series, fleet_hours: float) -> pd.Series | None:
    """Compare the usage with what the MTBUR implies. If they are far apart, return the latter."""
    expected = columns.table["failure_rate"] * columns.table["quantity"] * fleet_hours
    both = (usage >= 0) & expected.notna()
    given, implied = usage[both].to_numpy(), expected[both].to_numpy()
    apart = _far_apart(given, implied, 3)
    if _far_apart(given.sum(), implied.sum(), 2):  # slow movers, and smaller gaps, show only in the sum
        apart |= (given * 2 < implied) | (given > implied * 2)
    if not apart.any():
        return None
    columns.findings.about(
        f"The plan takes a usage from {columns.given['yearly_demand']!r} that is far from the MTBUR's",
        columns.table["part"][both][apart],
        map("{:,.1f} a year against {:,.1f}".format, given[apart], implied[apart]),
        f"Is it a year's usage, and of this fleet? {CONVERT}",
    )
    return expected.fillna(usage)


def about_resupply(columns: OwnColumns, each: pd.DataFrame) -> None:
    """Name the parts whose times and scrap rate do not fit together, as when 0 or 999 means "none"."""
    repair, lead, scrap = each["repair_days"], columns.table["lead_days"], each["scrap"]
    has_own_rate = ("scrap" in columns.found) & (scrap > 0) & (scrap < 1)
    for doubt, parts in {
        "A scrap rate but no repair time, so the rate is not used": has_own_rate & repair.isna(),
        "A repair takes longer than a purchase": (repair > lead) & (lead > 0) & (scrap < 1),
        "A repair is taken to need no time (leave it blank for none)": (repair == 0) & (scrap < 1),
        "A scrapped part is taken to be replaced at once": (repair > 0) & (lead == 0) & (scrap > 0),
    }.items():
        columns.findings.about(doubt, columns.table["part"][parts])


def _may_serve(columns: OwnColumns, name: str) -> bool:
    """Tell whether a column that is not used could be one of those that were not found."""
    column = columns.table[name]
    if all(headings.says(word, "position", "firm", "currency", "unit") for word in units.words(name)):
        return False
    has_codes = "essentiality" in columns.not_found and column.nunique() <= 5
    return _has_amounts(column) or (has_codes and column.replace("", None).notna().mean() > 0.5)


def _filled(columns: OwnColumns) -> list[str]:
    return [name for name in columns.unused if _has_amounts(columns.table[name])]


def about_stock(columns: OwnColumns, owned: pd.Series) -> None:
    """Name the list's columns of stock or of backorders that were not taken."""
    filled = _filled(columns)
    stock = list(filter(headings.is_stock, filled))
    uncounted = columns.table[stock].apply(pd.to_numeric, errors="coerce").sum(axis="columns")
    is_total = len(stock) + ("owned 2" in columns.found) > 1 and always_equal(uncounted, owned)
    if stock and not is_total:
        columns.findings.add(
            f"Not counted as stock: {some(map(repr, stock))}. Add to owned any that you do own."
        )
    for name in filter(_BACKORDERS.search, filled):
        columns.findings.add(f"{name!r} is not taken off the stock. If it should be, give due_out={name!r}.")
    for argument, name in columns.found.items():
        if argument.startswith("owned") and _BACKORDERS.search(name):
            columns.findings.add(f"{name!r} is added to the stock. To take it off, move it to due_out.")


def about_the_rest(columns: OwnColumns, each: pd.DataFrame) -> None:
    """Name the other columns that could change the plan, and were not taken."""
    filled, repaired = _filled(columns), each["repair_days"].notna().any()
    if columns.not_found and (rivals := [name for name in columns.unused if _may_serve(columns, name)]):
        columns.findings.add(
            f"The list has no {some(columns.not_found.values())}. Give your heading for each, or None. "
            f"These columns are not used: {some(rivals)}."
        )
    if not repaired and any(map(_may_be_repair_time, filled)):
        columns.findings.add("No repair times are in use: every part takes its lead_days.")
    if repaired and each["scrap"].eq(0).all():
        columns.findings.add("No scrap rate is in use: every repair is taken to succeed.")
    if columns.table["quantity"].isna().all():
        columns.findings.add(
            "The list has no quantities per aircraft, and an availability needs them. So this plan is "
            "the trade's rule. If a column holds them, give columns={'quantity': 'its heading'}."
        )
