"""When to order and how much, when each order has a cost of its own."""

import math
import reprlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks
from helpers._checks import Floats, Ints
from helpers._numerics import order_policies

_LARGEST_ORDER = 1_000_000
_REACHES = (128, 512, 2048, 8192, 30_000)  # how far from the mean demand s and S are looked for, in turn
_COST_RATIO = 1e7  # beyond it, rounding in the far tail of a demand table could decide the answer


@dataclass(frozen=True)
class ReorderPolicy:
    """An (r, Q) policy, with its cost.

    Attributes
    ----------
    reorder_point
        The stock position at which an order goes out, in parts (r).
    order_quantity
        The size of each order, in parts (Q).
    cost
        The mean cost of ordering, holding and waiting, in money per unit of time.
    """

    reorder_point: int | Ints
    order_quantity: int | Ints
    cost: float | Floats


@dataclass(frozen=True)
class OrderUpToPolicy:
    """An (s, S) policy, with its cost.

    Attributes
    ----------
    reorder_point
        An order goes out if the stock position is this or less, in parts (s).
    up_to
        The position to which each order lifts the stock, in parts (S).
    cost
        The mean cost of ordering, holding and waiting, in money per period.
    """

    reorder_point: int
    up_to: int
    cost: float


def _costs(order_cost: ArrayLike, holding_cost: ArrayLike, backorder_cost: ArrayLike) -> dict[str, Floats]:
    return {
        "order_cost": _checks.price("order_cost", order_cost),
        "holding_cost": _checks.price("holding_cost", _checks.positive("holding_cost", holding_cost)),
        "backorder_cost": _checks.price("backorder_cost", _checks.positive("backorder_cost", backorder_cost)),
    }


def _one_reorder(
    rate: float, mean: float, order: float, holding: float, backorder: float
) -> order_policies.Policy:
    """Return the cheapest r, r + Q and cost of one part."""
    steady = math.sqrt(2 * order * rate * (1 / holding + 1 / backorder))  # the best Q if demand were steady
    reach = 16 + 8 * math.sqrt(mean) + steady
    while steady <= _LARGEST_ORDER:
        positions = int(mean) + np.arange(-int(reach), int(reach) + 1)
        costs = order_policies.poisson_costs(positions, mean, holding, backorder)
        if found := order_policies.cheapest_run(costs, order * rate):
            return int(positions[found[0]]), int(positions[found[1]]), found[2]
        reach *= 2
    raise ValueError(
        f"order_cost and rate must give an order of at most {_LARGEST_ORDER:,} parts, "
        f"got about {steady:.3g}: count in packs, or use the economic order quantity"
    )


def best_reorder(
    rate: ArrayLike,
    lead_time: ArrayLike,
    *,
    order_cost: ArrayLike,
    holding_cost: ArrayLike,
    backorder_cost: ArrayLike,
) -> ReorderPolicy:
    """Return the cheapest (r, Q) policy under Poisson demand and a fixed lead time.

    The stock position is the parts on the shelf, plus the parts on order, minus the backorders. Whenever the
    position falls to r, the store orders Q parts. The best r may be negative. Use one unit of time for all
    the arguments. Each argument may be an array, with a value for each part.

    Parameters
    ----------
    rate
        The mean demand, in parts per unit of time (d).
    lead_time
        The time from an order to its delivery (L).
    order_cost
        The cost of placing one order, in money (c_o).
    holding_cost
        The cost of one part on the shelf, in money per unit of time (h).
    backorder_cost
        The cost of one demand that waits, in money per unit of time (b).

    Returns
    -------
    A `ReorderPolicy`, with r, Q and the cost.

    Examples
    --------
    >>> best = best_reorder(1.5, 2, order_cost=100, holding_cost=20, backorder_cost=150)
    >>> best.reorder_point, best.order_quantity, round(best.cost, 2)
    (3, 5, 107.92)
    """
    rates, lead_times, *costs = _checks.broadcast(
        rate=_checks.non_negative("rate", rate),
        lead_time=_checks.non_negative("lead_time", lead_time),
        **_costs(order_cost, holding_cost, backorder_cost),
    )
    with np.errstate(over="ignore"):
        means = _checks.demand("rate × lead_time", rates * lead_times)
    results = np.empty((3, *rates.shape))
    for index in np.ndindex(rates.shape):
        results[:, *index] = _one_reorder(*(float(values[index]) for values in (rates, means, *costs)))
    points, tops = results[:2].astype(np.int64)
    return ReorderPolicy(*map(_checks.plain, (points, tops - points, results[2])))


def _distribution(demand: Any) -> tuple[Callable[[Ints], Floats], float]:
    """Return the pmf and the mean of a discrete distribution, or of a list of probabilities."""
    if not hasattr(demand, "support"):
        table = _checks.probability("demand", demand) if hasattr(demand, "__len__") else np.zeros(0)
        if table.ndim != 1 or abs(table.sum() - 1) > 1e-9:
            raise ValueError(
                "demand must be a discrete distribution, such as scipy.stats.poisson(6), or the "
                f"probabilities of 0, 1, 2, … parts, which add up to 1, got {reprlib.repr(demand)}"
            )
        labels = np.asarray(demand.index if hasattr(demand, "iloc") else range(len(table)))
        if not np.array_equal(labels, np.arange(len(table))):
            raise ValueError(
                f"demand must have the index 0, 1, 2, … with no gap, got {reprlib.repr(labels.tolist())}: "
                "use .reindex(range(largest + 1), fill_value=0)"
            )
        padded = np.r_[table / table.sum(), 0]
        return lambda counts: padded[np.minimum(counts, len(table))], float(np.arange(len(padded)) @ padded)

    rule = "demand must be one discrete distribution on 0, 1, 2, … with its parameters set and a finite mean"
    try:
        with np.errstate(all="ignore"):
            least, mean = float(demand.support()[0]), float(demand.mean())
            values = np.asarray(getattr(getattr(demand, "dist", demand), "xk", 0))
            steps = hasattr(demand, "pmf") and (hasattr(demand, "rvs") or demand.pmf(np.floor(mean)) > 0)
    except TypeError:
        raise ValueError(f"{rule}, got {reprlib.repr(demand)}") from None
    if not (steps and least >= 0 and least.is_integer() and math.isfinite(mean)) or np.any(values % 1):
        kind = "discrete" if steps else "continuous"
        raise ValueError(f"{rule}, got a {kind} one that starts at {least:g} and has the mean {mean:g}")
    return demand.pmf, mean


def best_order_up_to(
    demand: Any, *, order_cost: float, holding_cost: float, backorder_cost: float, lead_periods: int = 0
) -> OrderUpToPolicy:
    """Return the cheapest (s, S) policy for a stock that is reviewed once a period.

    The store looks at its stock position at the start of each period. If the position is s or less, an order
    lifts the position to S. The demands of different periods are independent. If several policies cost the
    same, one of them is returned.

    Parameters
    ----------
    demand
        The demand of one period, in parts: a discrete `scipy.stats` distribution, or a list of the
        probabilities of 0, 1, 2, … parts.
    order_cost
        The cost of placing one order, in money (c_o).
    holding_cost
        The cost of one part that is on the shelf at the end of a period, in money (h).
    backorder_cost
        The cost of one demand that waits at the end of a period, in money (b).
    lead_periods
        The number of periods until an order arrives (L). An order arrives before that period's demand.

    Returns
    -------
    An `OrderUpToPolicy`, with s, S and the cost.

    Examples
    --------
    >>> best = best_order_up_to([0.7, 0.1, 0, 0, 0.2], order_cost=64, holding_cost=1, backorder_cost=9)
    >>> best.reorder_point, best.up_to, round(best.cost, 3)
    (-1, 10, 11.039)
    """
    given = _costs(order_cost, holding_cost, backorder_cost)
    order, holding, backorder = (_checks.one(name, values) for name, values in given.items())
    rule = f"at most {_COST_RATIO:,.0f} times holding_cost (both are per part and period)"
    _checks.require("backorder_cost", given["backorder_cost"], backorder <= _COST_RATIO * holding, rule)
    periods = 1 + _checks.one("lead_periods", _checks.whole("lead_periods", lead_periods))
    pmf, mean = _distribution(demand)
    centre = int(_checks.demand("the mean of demand × (lead_periods + 1)", mean * periods))
    if mean == 0:
        return OrderUpToPolicy(reorder_point=-1, up_to=0, cost=0.0)

    for reach in _REACHES:
        positions, table = centre + np.arange(-reach, reach + 1), pmf(np.arange(centre + reach + 1))
        costs = order_policies.table_costs(positions, table, mean, periods, holding, backorder)
        if found := order_policies.cheapest_levels(costs, table, order):
            return OrderUpToPolicy(int(positions[found[0]]), int(positions[found[1]]), found[2])
    raise ValueError(
        f"demand and the costs must keep the search for s and S within {reach:,} parts of the mean demand, "
        f"got order_cost {order:g}, holding_cost {holding:g} and backorder_cost {backorder:g} for a mean of "
        f"{mean:g}: count in packs, or use the economic order quantity"
    )
