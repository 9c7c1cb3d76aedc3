"""Stock of one part: how much to hold, and what that buys."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from helpers import _checks
from helpers._checks import Floats, Ints
from helpers._numerics import tails


def poisson_stock(mean: ArrayLike, probability: ArrayLike) -> int | Ints:
    """Return the smallest stock that covers Poisson demand with the given probability.

    This solves eq. 7 of the article on stock levels. Each argument may be an array, with a value for each
    part.

    Parameters
    ----------
    mean
        The expected demand over the period, in parts (μ).
    probability
        The chance that the stock is enough (1 − R), from 0 to just below 1.

    Returns
    -------
    The stock S, in parts: one number, or an array if an argument is an array.

    Examples
    --------
    >>> poisson_stock(2, 0.9)
    4
    >>> poisson_stock(2, [0.8, 0.9]).tolist()
    [3, 4]
    """
    means, wanted = _checks.broadcast(
        mean=_checks.demand("mean", mean), probability=_checks.probability("probability", probability)
    )
    _checks.require(
        "probability", wanted, (wanted < 1) | (means == 0), "below 1, as no stock is always enough"
    )
    return _checks.plain(tails.least_stock(means, probability=wanted))


def expected_backorders(
    mean: ArrayLike, stock: ArrayLike, *, variance_ratio: ArrayLike = 1
) -> float | Floats:
    """Return the mean number of demands that are left waiting, B(S) = E[max(X − S, 0)].

    X is the demand in one lead time. Each argument may be an array, with a value for each part.

    Parameters
    ----------
    mean
        The expected demand in one lead time, in parts (μ).
    stock
        The spares that are held, in parts (S).
    variance_ratio
        The variance of the demand divided by its mean (V). With 1, the demand is Poisson. With more than 1,
        the demand is negative binomial.

    Returns
    -------
    The mean backorders B, in parts: one number, or an array if an argument is an array.

    Examples
    --------
    >>> round(expected_backorders(7, 5), 4)
    2.2926
    >>> round(expected_backorders(7, 5, variance_ratio=3), 4)
    2.8131
    """
    means, stocks, ratios = _checks.broadcast(
        mean=_checks.demand("mean", mean),
        stock=_checks.whole("stock", stock),
        variance_ratio=_checks.variance_ratio(variance_ratio),
    )
    return _checks.plain(tails.backorders(means, stocks, ratios))


@dataclass(frozen=True)
class StockLevels:
    """The three levels of one part's stock.

    Attributes
    ----------
    initial
        The stock to buy at the start, in parts (Ψmax).
    minimum
        The level at which to order again, in parts (Ψmin).
    order
        The size of each order, in parts (ΨQ).
    """

    initial: int | Ints
    minimum: int | Ints
    order: int | Ints

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        return np.array([self.initial, self.minimum, self.order], dtype=dtype)


def stock_levels(
    monthly_demand: ArrayLike,
    *,
    initial_months: ArrayLike,
    lead_months: ArrayLike,
    horizon_months: ArrayLike,
    risk: ArrayLike,
    scheduled_monthly: ArrayLike = 0,
) -> StockLevels:
    """Return the three levels of the article on stock levels (eqs. 1, 2 and 8).

    Each level covers one interval. The initial stock covers `initial_months + lead_months`. The minimum stock
    covers `lead_months`, and the order covers `horizon_months`.

    A level is the sum of two terms. The first term is the Poisson stock for the failures in the interval. The
    second term is the scheduled replacements in the interval (W), rounded up. Each argument may be an array,
    with a value for each part.

    Parameters
    ----------
    monthly_demand
        The fleet's mean number of failures, in parts a month (d).
    initial_months
        The time for which the first stock must last before the first order, in months (t_0).
    lead_months
        The time from an order to its delivery, in months (L).
    horizon_months
        The time for which one order must last, in months (t_Q).
    risk
        The largest chance that the failures in an interval exceed their stock (R).
    scheduled_monthly
        The planned replacements, in parts a month.

    Returns
    -------
    A `StockLevels`, with the initial stock, the minimum stock and the order size.

    Examples
    --------
    >>> stock_levels(1, initial_months=12, lead_months=2, horizon_months=6, risk=0.1)
    StockLevels(initial=19, minimum=4, order=9)
    """
    demand, initial, lead, horizon, risks, scheduled = _checks.broadcast(
        monthly_demand=_checks.non_negative("monthly_demand", monthly_demand),
        initial_months=_checks.non_negative("initial_months", initial_months),
        lead_months=_checks.non_negative("lead_months", lead_months),
        horizon_months=_checks.non_negative("horizon_months", horizon_months),
        risk=_checks.probability("risk", risk),
        scheduled_monthly=_checks.non_negative("scheduled_monthly", scheduled_monthly),
    )
    _checks.require("risk", risks, (risks > 0) | (demand == 0), "above 0, as no stock is always enough")

    def level(months: Floats) -> int | Ints:
        # The margins absorb rounding only: risk = 1 − cdf(k) gives k, and 2.2 × 25 is 55, not 56.
        mean = _checks.demand("monthly_demand × months", demand * months)
        unscheduled = tails.least_stock(mean, risk=risks * (1 + 1e-12))
        planned = _checks.whole("scheduled_monthly × months", np.ceil(scheduled * months * (1 - 1e-14)))
        return _checks.plain(unscheduled + planned)

    return StockLevels(initial=level(initial + lead), minimum=level(lead), order=level(horizon))


@dataclass(frozen=True)
class ReorderPerformance:
    """How well an ordering policy does in the long run.

    Attributes
    ----------
    fill_rate
        The share of demands that are met at once.
    backorders
        The mean number of demands that wait, in parts (B).
    on_hand
        The mean stock on the shelf, in parts.
    """

    fill_rate: float | Floats
    backorders: float | Floats
    on_hand: float | Floats


def reorder_performance(
    lead_time_demand: ArrayLike, reorder_point: ArrayLike, order_quantity: ArrayLike
) -> ReorderPerformance:
    """Return the exact performance of an (r, Q) policy under Poisson demand and a fixed lead time.

    The stock position is the parts on the shelf, plus the parts on order, minus the backorders. Whenever the
    position falls to r, the store orders Q parts. A store that holds S spares and reorders one for one has r
    = S − 1 and Q = 1. Each argument may be an array, with a value for each part.

    Parameters
    ----------
    lead_time_demand
        The mean demand in one lead time, in parts (μ).
    reorder_point
        The stock position at which an order goes out, in parts (r). It may be negative.
    order_quantity
        The size of each order, in parts (Q).

    Returns
    -------
    A `ReorderPerformance`, with the fill rate, the mean backorders and the mean stock on the shelf.

    Examples
    --------
    >>> round(reorder_performance(3, 6, 1).fill_rate, 4)
    0.9665
    """
    means, points, quantities = _checks.broadcast(
        lead_time_demand=_checks.demand("lead_time_demand", lead_time_demand),
        reorder_point=_checks.whole("reorder_point", reorder_point, least=-1_000_000),
        order_quantity=_checks.whole("order_quantity", order_quantity, least=1),
    )
    _checks.require("order_quantity", quantities, quantities <= 1e6, "at most 1,000,000")
    results = np.empty((3, *means.shape))
    for index in np.ndindex(means.shape):
        # The position is equally likely to be r + 1, …, r + Q; the shelf is the position a lead time ago − X.
        mean, position = means[index], points[index] + np.arange(1, quantities[index] + 1)
        fill_rate = tails.cdf(position - 1, mean)
        on_hand = np.maximum(position * tails.cdf(position, mean) - mean * fill_rate, 0)
        results[:, *index] = fill_rate.mean(), tails.backorders(mean, position).mean(), on_hand.mean()
    return ReorderPerformance(*map(_checks.plain, results))
