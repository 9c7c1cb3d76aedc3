"""The searches for the cheapest (r, Q) and (s, S) policies.

Both work on G(y), the cost rate of holding and backorders that follows from a stock position y. G is convex.
Each search gets G on a run of positions, and returns None if the answer may lie beyond that run.
"""

from collections.abc import Callable

import numpy as np
from scipy import signal

from helpers._checks import Floats, Ints
from helpers._numerics import tails

Policy = tuple[int, int, float]  # the positions in use are those after the first, up to the second; the cost


def poisson_costs(positions: Ints, mean: float, holding: float, backorder: float) -> Floats:
    """Return G for a Poisson demand with this mean."""
    means = np.asarray(mean)
    on_hand = positions * tails.cdf(positions, means) - mean * tails.cdf(positions - 1, means)
    return holding * np.maximum(on_hand, 0) + backorder * tails.backorders(means, positions)


def _sum_of(pmf: Floats, periods: int) -> Floats:
    """Return the probabilities of the total of so many periods. Cutting the table short changes none."""
    if periods == 1:
        return pmf
    half = _sum_of(pmf, periods // 2)
    total = signal.convolve(half, half)[: len(pmf)]
    return signal.convolve(total, pmf)[: len(pmf)] if periods % 2 else total


def table_costs(
    positions: Ints, pmf: Floats, mean: float, periods: int, holding: float, backorder: float
) -> Floats:
    """Return G for the demand of so many periods, each with this `mean` and `pmf`.

    Backorders are the stock on hand, plus the mean demand, minus the position. So the `pmf` need only reach
    the last position, however long its tail is.
    """
    on_hand = np.r_[0, _sum_of(pmf, periods).cumsum().cumsum()][np.maximum(positions, 0)]
    return holding * on_hand + backorder * np.maximum(on_hand + (periods * mean - positions), 0)


def cheapest_run(costs: Floats, fixed: float) -> Policy | None:
    """Minimise (fixed + the sum of G over Q positions) / Q, after Federgruen and Zheng (1992).

    The best Q positions are the Q cheapest, and one more pays as long as it costs less than the average.
    """
    order = np.argsort(costs, kind="stable")
    averages = (fixed + costs[order].cumsum()) / np.arange(1, len(costs) + 1)
    enough = np.flatnonzero(costs[order[1:]] >= averages[:-1])
    if not len(enough):
        return None
    used = order[: enough[0] + 1]
    first, last = int(used.min()), int(used.max())
    return (first - 1, last, float(averages[enough[0]])) if first > 0 and last < len(costs) - 1 else None


def _cycle_costs(costs: Floats, pmf: Floats, fixed: float) -> Callable[[int, int], float]:
    """Return c(s, S): the cost of a cycle over its length, both counted in periods with a demand."""
    some = max(1 - pmf[0], pmf[1:].sum())
    sizes = np.zeros(len(costs) + 1)  # of a demand, given that there is one; the smallest last
    sizes[-len(pmf[1:]) :] = pmf[1 : len(sizes) + 1][::-1] / some
    visits, lengths = np.ones(len(costs)), [0.0, 1.0]  # the chance that the position ever is S − j; its sums
    downwards = costs[::-1].copy()

    def cost(low: int, high: int) -> float:
        span, start = high - low, len(costs) - 1 - high
        for j in range(len(lengths) - 1, span):
            visits[j] = visits[:j] @ sizes[-j:]
            lengths.append(lengths[-1] + visits[j])
        return (fixed * some + visits[:span] @ downwards[start : start + span]) / lengths[span]

    return cost


def cheapest_levels(costs: Floats, pmf: Floats, fixed: float) -> Policy | None:
    """Find the cheapest (s, S), after Zheng and Federgruen (1991).

    Start with S where G is least, and lower s while that pays. Then raise S until G(S) alone is above the
    best cost so far. Whenever an S is better, its best s is no lower than the last one.
    """
    cost, start = _cycle_costs(costs, pmf, fixed), int(costs.argmin())
    low = next((low for low in range(start - 1, -1, -1) if cost(low, start) <= costs[low]), None)
    if low is None:
        return None
    best = low, start, float(cost(low, start))
    for high in range(start + 1, len(costs)):
        if costs[high] > best[2]:
            return best
        if cost(low, high) < best[2]:
            while low + 1 < high and cost(low, high) <= costs[low + 1]:
                low += 1
            best = low, high, float(cost(low, high))
    return None
