"""The demand of each part of a planner's list, from its quote and the store's log together."""

import numpy as np
import pandas as pd

from helpers import _checks
from helpers._files.own.columns import OwnColumns
from helpers._numerics import lumps
from helpers.quotes import update_quotes

_SURELY_SEEN = 10  # a log that lacks a part with this many expected removals does not cover that part
_PRICE_CLASS = 30  # parts; a list has up to three such classes


def from_log(
    columns: OwnColumns, each: pd.DataFrame, fleet_hours: float, log: tuple[pd.DataFrame, float, pd.Series]
) -> pd.DataFrame:
    """Return each part's quote, record, estimate and variance ratio. With no quote or record, it has none."""
    (used, in_a_year, near), table, findings = log, columns.table, columns.findings
    # The list's own usage may come from this very log, so the MTBUR is the better quote.
    by_life = table["failure_rate"] * table["quantity"] * fleet_hours
    quote = by_life.fillna(each["yearly_demand"])
    findings.about(
        "The list's yearly usage serves as the quote",
        table["part"][by_life.isna() & quote.notna()],
        advice="If that usage was taken from this log, it counts twice, and the availability is too high.",
    )

    absent = used.isna().all(axis="columns")
    unknown = absent & (near.ne("") | (quote * used.shape[1] / in_a_year >= _SURELY_SEEN))
    for finding, parts in [("no record", unknown), ("no removals", absent & ~unknown)]:
        finding = f"In the list, but not in the log, so taken to have {finding}"
        findings.about(finding, table["part"][parts], near[parts])
    counts = np.where((absent & ~unknown).to_numpy()[:, None], 0, used.to_numpy(float))
    removals, years = np.nansum(counts, axis=1), np.isfinite(counts).sum(axis=1) / in_a_year

    ratio = np.maximum(
        _checks.variance_ratio(each["variance_ratio"]),
        lumps.variance_ratios(counts, _alike(table["cost"], each)),
    )
    known = quote.notna() | (years > 0)
    updated = update_quotes(quote[known], removals[known], years[known], variance_ratio=ratio[known])
    rate, evidence = (pd.Series(values, table.index[known]) for values in (updated.rate, updated.evidence))

    columns.sources["yearly_demand"] = "estimated from the quotes and the log together"
    if (ratio > each["variance_ratio"] + 0.05).any():
        columns.sources["variance_ratio"] += f"; raised by lumps in the log, to at most {ratio.max():.1f}"
    if (quote[known] * years[known] > 0).any():
        factor = f"The true rates are estimated at {updated.factor_mean:.2f} times the quotes, on average"
        columns.accounts.append(f"{factor}.")
        if not 0.5 < updated.factor_mean < 2:
            findings.add(f"{factor}. Is the log complete, and is it that of this fleet alone?")
    with_repair = (1 - each["scrap"]) * each["repair_days"] + each["scrap"] * table["lead_days"].fillna(0)
    mean = rate * with_repair.fillna(table["lead_days"]) / 365
    estimates = {
        "quote_per_year": quote,
        "record_per_year": removals / np.where(years > 0, years, np.nan),
        "estimate_per_year": rate,
        "plan_variance_ratio": ratio + mean / evidence,  # the lumps, and the doubt about the rate
    }
    return pd.DataFrame(estimates, table.index)


def _alike(prices: pd.Series, each: pd.DataFrame) -> np.ndarray:
    """Return a group for each part. Cheap expendables often come in lumps where dear rotables do not."""
    classes = np.clip(len(prices) // _PRICE_CLASS, 1, 3)
    by_price = (prices.fillna(0).rank(method="min") - 1) * classes // len(prices)
    return np.asarray(2 * by_price + each["repair_days"].notna(), dtype=np.int64)
