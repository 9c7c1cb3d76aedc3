"""Tables for a depot and its bases, and the search for the best split of the spares.

A table of *risks* holds P(X_j > k), where X_j is the number due in at base j. Its axes are the depot stock,
the base j and the count k. Entry k is also what a base's spare number k + 1 takes off its mean backorders.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from helpers._checks import Floats, Ints
from helpers._numerics import tails

_MOST_ENTRIES = 10_000_000  # held at once; with their copies they take under 1 GB
_MOST_STEPS = 300_000_000  # entries that the exact recursion passes through, in a few seconds


def reach(mean: float) -> int:
    """Return a count that a Poisson variable exceeds with a probability below 1e-20."""
    return math.ceil(mean + 10 * math.sqrt(mean) + 30)


def _fits(entries: int) -> None:
    if entries > _MOST_ENTRIES:
        raise ValueError(
            f"rates, times and spares describe a network too large to solve: it needs {entries:,} table "
            f"entries, and the limit is {_MOST_ENTRIES:,}. Ask for fewer spares or bases at a time, or "
            'compare single splits with depot_backorders and method="vari-metric"'
        )


def _from_here_on(values: Floats) -> Floats:
    """Sum along the last axis from each place to the end, smallest first. A 0 follows the last sum."""
    sums = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
    np.cumsum(values[..., ::-1], axis=-1, out=sums[..., -2::-1])
    return sums


def _pmf(mean: ArrayLike, extra: ArrayLike, width: int) -> Floats:
    """Tabulate the negative binomial whose variance is mean × (1 + extra), on a new last axis.

    Each term comes from the one before, which stays accurate as `extra` falls to 0, the Poisson case.
    """
    mean, extra, k = np.asarray(mean)[..., None], np.asarray(extra)[..., None], np.arange(width - 1)
    with np.errstate(divide="ignore"):
        steps = np.log((mean + k * extra) / ((1 + extra) * (k + 1)))
    logs = np.zeros((*steps.shape[:-1], width))
    np.cumsum(steps, axis=-1, out=logs[..., 1:])
    terms = np.exp(logs - logs.max(axis=-1, keepdims=True))
    return terms / terms.sum(axis=-1, keepdims=True)


def depot_moments(mean: float, stocks: range) -> tuple[Floats, Floats]:
    """Return the mean and the variance of the depot's backorders, as a column over its stocks."""
    risks = tails.sf(np.arange(stocks.start, reach(mean) + 1), np.asarray(mean))
    first = _from_here_on(risks)
    pairs = 2 * _from_here_on(first)[1:]  # E[W(W − 1)]
    return first[: len(stocks), None], (pairs + first - first**2)[: len(stocks), None]


def fitted_risks(mean: Floats, variance: Floats, width: int) -> Floats:
    """Return the risks of a negative binomial with these moments, or of a Poisson count if they are equal."""
    extra = np.divide(np.maximum(variance - mean, 0), mean, out=np.zeros_like(mean), where=mean > 0)
    width += math.ceil(50 * extra.max())  # its tail is longer than the true one
    _fits(mean.size * width)
    return _from_here_on(_pmf(mean, extra, width))[..., 1:]


def table_width(depot_mean: float, shares: Floats, own: Floats, stocks: range) -> int:
    """Return how many counts a table needs. Most is due in when the depot holds nothing."""
    width = reach(float(np.max(own + shares * depot_mean)))
    _fits(len(stocks) * len(own) * width)
    return width


def exact_risks(depot_mean: float, shares: Floats, own: Floats, stocks: range, width: int) -> Floats:
    """Return the risks of Binomial(depot backorders, share) + Poisson(own).

    Work down from a depot stock that is never short. With one spare fewer, each outcome in which the shelf
    was already empty gains a backorder, and that is base j's with the probability `shares[j]`.
    """
    top = reach(depot_mean)
    steps = (top - stocks.start) * len(own) * width
    if steps > _MOST_STEPS:
        raise ValueError(
            f"rates and depot_time describe a network too large to solve exactly: it needs {steps:,} steps, "
            f'and the limit is {_MOST_STEPS:,}. Use method="vari-metric"'
        )
    in_repair = _pmf(depot_mean, 0, top + 1)
    shelf_holds = np.r_[0, np.cumsum(in_repair)]
    unhindered = _from_here_on(_pmf(own, 0, width))  # P(own pipeline ≥ k)
    mine, others = shares[:, None], 1 - shares[:, None]

    risks = np.empty((len(stocks), len(own), width))
    empty = np.zeros_like(unhindered)  # P(X_j ≥ k, and the depot's shelf is empty)
    for stock in range(top, stocks.start - 1, -1):
        empty[:, 1:] = others * empty[:, 1:] + mine * empty[:, :-1]
        empty += in_repair[stock] * unhindered
        if stock in stocks:
            risks[stock - stocks.start] = empty[:, 1:] + shelf_holds[stock] * unhindered[:, 1:]
    return risks


def best_splits(risks: Floats, totals: Ints) -> tuple[Ints, Ints, Floats]:
    """Return the depot stock, base stocks and backorders of the best split of each total.

    `risks` starts at a depot stock of 0. For one depot stock the bases are independent problems, and each
    further spare at a base gains less, so the best n spares are the n largest entries.
    """
    levels, bases, _ = risks.shape
    _fits(len(totals) * max(levels, bases))
    gains = risks.transpose(0, 2, 1).reshape(levels, -1)  # so that bases that tie take turns
    left = _from_here_on(-np.sort(-gains, axis=1))
    at_bases = totals[:, None] - np.arange(levels)
    useful = np.clip(at_bases, 0, np.count_nonzero(gains, axis=1)).astype(np.intp)
    options = np.where(at_bases >= 0, left[np.arange(levels), useful], np.inf)
    # Rounding must not decide a tie, or the answer would depend on the machine.
    level = np.argmax(options <= options.min(axis=1, keepdims=True) * (1 + 1e-11), axis=1)
    each = np.arange(len(totals))

    stocks = np.zeros((len(totals), bases), dtype=np.int64)
    for row in np.unique(level):
        base_of = np.argsort(-gains[row], kind="stable") % bases
        for index in each[level == row]:
            stocks[index] = np.bincount(base_of[: useful[index, row]], minlength=bases)
    return totals - stocks.sum(axis=1), stocks, options[each, level]
