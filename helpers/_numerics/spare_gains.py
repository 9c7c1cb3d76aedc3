"""Choosing spares one by one: list each spare with its gain and its price, and hand them to the knapsack.

That finds the best stock because each further spare of a part gains no more than the one before. In
backorders it gains P(X > S), which falls. In log P(X ≤ S) the gain falls too: the probabilities of Poisson
or negative binomial demand are either log-concave or falling, and both make their running sum log-concave.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from helpers._checks import Floats, Ints
from helpers._numerics import count_ranges, knapsack, tails

_MOST_SPARES = 12_000_000  # stock levels to choose among, over all parts; this many take about 1 GB
LEAST_RISK = 1e-12  # free parts and curves stop here


@dataclass(frozen=True)
class Catalogue:
    """Each part's demand and price, the spares `owned`, and the `least` stock allowed, which is no less."""

    means: Floats
    ratios: Floats
    costs: Floats
    owned: Ints
    least: Ints

    @cached_property
    def scale(self) -> int:
        """The power of ten that makes the prices whole numbers, whose sums are exact, or 0 if none does."""
        scale = 1
        while scale <= 1e9 and self.costs.max(initial=0) * scale < 1e12:
            prices = np.rint(self.costs * scale)
            if np.all(np.abs(self.costs * scale - prices) <= 1e-15 * prices):
                return scale
            scale *= 10
        return 0

    @cached_property
    def prices(self) -> Floats:
        return np.rint(self.costs * self.scale) if self.scale else self.costs

    def cost(self, stock: Ints) -> float:
        """Return the new money that a stock takes."""
        return float(self.prices @ (stock - self.owned) / (self.scale or 1))

    def left_of(self, budget: float) -> float:
        """Return what the least stock leaves of a budget, in the units of `prices`."""
        # The margin absorbs rounding only, so that 0.3 buys 0.1 and 0.2.
        money = budget * (self.scale or 1) * (1 + (1e-15 if self.scale else 1e-14))
        return money - float(self.prices @ (self.least - self.owned))

    def count(self, part: Ints) -> Ints:
        """Return how often each part is named."""
        return np.bincount(part, minlength=len(self.means)).astype(np.int64)

    def with_free(self, risk: float = LEAST_RISK) -> Ints:
        """Return the least stock, with every free part stocked until its risk falls to `risk`."""
        stock, free = self.least.copy(), self.costs == 0
        plenty = tails.least_stock(self.means[free], risk=risk, ratio=self.ratios[free])
        stock[free] = np.maximum(stock[free], plenty)
        return stock

    def log_probability(self, stock: Ints) -> float:
        return float(tails.log_cdf(stock, self.means, self.ratios).sum())

    def backorders(self, stock: Ints) -> float:
        return float(tails.backorders(self.means, stock, self.ratios).sum())


def useful(
    parts: Catalogue, objective: str, risk: Floats | float = LEAST_RISK, most: Floats | float = np.inf
) -> tuple[Ints, Floats]:
    """List each part's spares above its least stock, up to `most` or until its risk falls to `risk`.

    Return the part and the gain of each, in the order of the parts.
    """
    if objective not in ("probability", "backorders"):
        raise ValueError(f'objective must be "probability" or "backorders", got {objective!r}')
    enough = tails.ample_stock(parts.means, risk, parts.ratios)
    levels = np.clip(enough - parts.least, 0, most).astype(np.int64) + 1
    if levels.sum() > _MOST_SPARES:
        raise ValueError(
            f"means must give at most {_MOST_SPARES:,} stock levels to choose among, got {levels.sum():,}; "
            "size the parts in highest demand one by one with poisson_stock, and optimise the rest"
            + (" (each unit of a variance_ratio adds about 30 levels)" if (parts.ratios > 1).any() else "")
        )
    part, stock = count_ranges.flat(parts.least, levels)
    demand = parts.means[part], parts.ratios[part] if (parts.ratios > 1).any() else 1.0
    if objective == "backorders":
        risks = tails.sf(stock, *demand)
        gains = risks[:-1]  # B(S) − B(S + 1) = P(X > S)
    else:
        risks = -tails.log_cdf(stock, *demand)
        gains = -np.diff(risks)
    wanted = (part[1:] == part[:-1]) & (risks[:-1] > np.broadcast_to(risk, len(levels))[part[:-1]])
    return part[:-1][wanted], gains[wanted]


def affordable(parts: Catalogue, objective: str, budget: float) -> tuple[Ints, Floats]:
    """List the spares that a budget could buy. Those left out as useless gain under 1e-10 in all."""
    with np.errstate(over="ignore"):
        most = np.divide(
            parts.left_of(budget), parts.prices, out=np.zeros(len(parts.prices)), where=parts.prices > 0
        )
    return useful(parts, objective, 1e-10 / max(len(most), 100) / parts.ratios, most)


def most_gain(parts: Catalogue, part: Ints, gains: Floats, money: float) -> Ints:
    """Return how many to buy of each part for the most gain, to 5e-10. `money` is in units of `prices`."""
    if parts.scale and len(part) and np.isfinite(money):
        money -= money % _step(parts, part)  # what no kit can spend
    return parts.count(part[_choose(gains, parts.prices[part], money, tolerance=5e-10)])


def least_cost(parts: Catalogue, part: Ints, gains: Floats, to_spare: float, least_money: float) -> Ints:
    """Return how many to buy of each part at the least cost, giving up at most `to_spare` of the gains.

    Start from every spare, and leave out the most expensive set whose gains we can do without. The cost is
    exact for decimal prices, and otherwise to 1e-11 of `least_money`, which it cannot be below.
    """
    tolerance = 0.99 * _step(parts, part) if parts.scale else 1e-11 * least_money
    return parts.count(part[~_choose(parts.prices[part], gains, to_spare, tolerance)])


def _step(parts: Catalogue, part: Ints) -> int:
    """Return the largest sum of money that divides the price of every spare listed."""
    return int(np.gcd.reduce(parts.prices[parts.count(part) > 0].astype(np.int64)))


def _choose(values: Floats, weights: Floats, capacity: float, tolerance: float) -> knapsack.Mask:
    try:
        return knapsack.solve(values, weights, capacity, tolerance)
    except knapsack.TooHard:
        raise ValueError(
            "means and costs give too many kits of almost equal worth to prove one the best within the limit "
            f"of {knapsack.MOST_STATES:,} partial kits; round the prices to fewer digits, or use "
            "helpers.kit.marginal_path (for a plan, the curve that budget=math.inf gives), whose kits are "
            "each the best for their own cost"
        ) from None


def by_gain_for_price(parts: Catalogue, part: Ints, gains: Floats) -> Ints:
    """Return the order in which marginal analysis buys the spares listed."""
    with np.errstate(over="ignore"):
        return np.argsort(parts.costs[part] / gains, kind="stable")


def spent(parts: Catalogue, bought: Ints) -> Floats:
    """Return the cost of the least stock, and after each of the parts `bought` gets one more."""
    return np.cumsum(np.r_[parts.prices @ (parts.least - parts.owned), parts.prices[bought]]) / (
        parts.scale or 1
    )


def still_to_gain(gains: Floats) -> Floats:
    """Return the sum of the gains to come after 0, 1, 2, … of them. Summing backwards keeps the digits."""
    return np.r_[np.cumsum(gains[::-1])[::-1], 0]
