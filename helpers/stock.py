"""Stock of one part: how much to hold, and what that buys."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from helpers import _checks
from helpers._checks import Floats, Ints
from helpers._numerics import tails


def poisson_stock(mean: ArrayLike, probability: ArrayLike) -> int | Ints:
    """Return the smallest stock that covers Poisson demand with the given probability.

    `mean` is the expected demand over the period (μ); `probability` is 1 − R. This solves eq. 7 of the
    article on stock levels. Arrays broadcast.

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
    """Return B(S) = E[max(X − S, 0)], the mean number of demands left waiting.

    X is Poisson with the given `mean` (μ), and `stock` is S. With a `variance_ratio` above 1, X is negative
    binomial, and its variance is that many times its mean. Arrays broadcast.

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
    """The `initial` stock (Ψmax), the `minimum` at which to reorder (Ψmin), and the `order` size (ΨQ)."""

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

    Each level covers an interval: `initial_months + lead_months`, `lead_months` and `horizon_months`. It is
    the stock A that failures, at `monthly_demand` a month, exceed with a chance of at most `risk`, plus the
    scheduled replacements W of that interval, rounded up. Arrays broadcast.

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
    """Long-run share of demands met at once (`fill_rate`), mean `backorders` and mean stock `on_hand`."""

    fill_rate: float | Floats
    backorders: float | Floats
    on_hand: float | Floats


def reorder_performance(
    lead_time_demand: ArrayLike, reorder_point: ArrayLike, order_quantity: ArrayLike
) -> ReorderPerformance:
    """Return the exact performance of an (r, Q) policy under Poisson demand and a fixed lead time.

    `order_quantity` (Q) parts are ordered whenever the stock position (on hand, plus on order, minus
    backorders) falls to `reorder_point` (r, which may be negative). `lead_time_demand` is the mean demand μ
    in one lead time. Holding S spares and reordering one for one is r = S − 1, Q = 1. Arrays broadcast.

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
