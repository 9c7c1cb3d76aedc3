"""Kucher and Vlasenko's two rules for sharing a budget among parts.

Both even out the parts' probabilities P_i whatever their prices, so neither maximises the product of the P_i.
For that, use `best_kit`. Chapter 3 compares the three at equal money spent.
"""

import heapq
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from helpers import _checks
from helpers._checks import Ints

# Absorbs rounding only, so that a budget of 0.3 buys parts at 0.1 and 0.2.
_MARGIN = 1 + 1e-14


@dataclass(frozen=True)
class RuleKit:
    """The kit that one of the article's rules chooses.

    Attributes
    ----------
    stock
        The spares of each part (S_i).
    cost
        The price of the whole kit, in money.
    quantile
        The number of standard deviations that the rule added to each mean (u of eq. 5).
    """

    stock: Ints
    cost: float
    quantile: float


def common_quantile(means: ArrayLike, stds: ArrayLike, costs: ArrayLike, budget: float) -> RuleKit:
    """Return the kit of eq. 5, in which every part gets the same number of standard deviations.

    Each part gets its mean plus u standard deviations. The rule takes the largest u that the budget pays for,
    and then rounds each stock down. Rounding leaves money over, so do not judge the rule by this kit.

    Take a life with the mean T and the standard deviation σ, and a period t. The number of failures then has
    a mean of about t/T and a standard deviation of about √(σ²t/T³).

    Parameters
    ----------
    means
        The mean number of failures of each part between two deliveries (μ_i).
    stds
        The standard deviation of each part's number of failures, in parts.
    costs
        The price of one spare of each part, in money (c_i).
    budget
        The most that the kit may cost, in the same money (C). As in the article, it must pay for the mean
        demand.

    Returns
    -------
    A `RuleKit`, with the stocks, their cost and u.

    Examples
    --------
    >>> kit = common_quantile(means=[4, 1], stds=[2, 1], costs=[10, 30], budget=145)
    >>> kit.quantile, kit.stock.tolist(), kit.cost
    (1.5, [7, 2], 130.0)
    """
    mean, std = _checks.demand("means", means), _checks.non_negative("stds", stds)
    price = _checks.non_negative("costs", costs)
    _checks.same_length(means=mean, costs=price)
    _checks.same_length(means=mean, stds=std)
    money = _checks.one("budget", _checks.non_negative("budget", budget))
    cost_of_means, cost_of_spread = float(np.sum(price * mean)), float(np.sum(price * std))
    if money * _MARGIN < cost_of_means:
        raise ValueError(
            f"budget must cover the mean demand, which costs {cost_of_means:.15g}, got {money:.15g}; "
            "best_kit takes any budget"
        )
    if cost_of_spread == 0:
        raise ValueError(
            "costs must be above 0 for at least one part whose demand varies, or no budget limits "
            f"the quantile; got none among {len(price)} parts"
        )
    quantile = max(money - cost_of_means, 0) / cost_of_spread
    if not quantile * float(std.max()) <= 1e12:
        raise ValueError(f"budget must buy at most 1e12 spares of a part, got {money:.15g}")
    stock = np.floor((mean + quantile * std) * _MARGIN).astype(np.int64)
    return RuleKit(stock, float(np.sum(price * stock)), quantile)


def raise_lowest(means: ArrayLike, costs: ArrayLike, budget: float) -> RuleKit:
    """Return the article's kit for exponential lives, whose counts of failures are Poisson (eq. 1).

    The rule starts from the kit of `common_quantile`, with σ = T. It then gives one spare at a time to the
    part with the lowest probability P_i. A tie goes to the first part. The rule stops before the spare that
    would pass the budget, or when no risk is left.

    Parameters
    ----------
    means
        The mean number of failures of each part between two deliveries (μ_i).
    costs
        The price of one spare of each part, in money (c_i).
    budget
        The most that the kit may cost, in the same money (C). It must pay for the mean demand.

    Returns
    -------
    A `RuleKit`, with the stocks, their cost and the u from which the rule started.

    Examples
    --------
    >>> kit = raise_lowest(means=[4, 1], costs=[10, 30], budget=165)
    >>> kit.stock.tolist(), kit.cost
    ([7, 3], 160.0)
    """
    mean, price = _checks.demand("means", means), _checks.non_negative("costs", costs)
    start = common_quantile(mean, np.sqrt(mean), price, budget)
    stock, spent = start.stock, start.cost

    def entry(part: int) -> tuple[float, int]:
        """Rank by risk, 1 − P_i, which keeps its digits after P_i has rounded to 1."""
        return -special.pdtrc(stock[part], mean[part]), part

    riskiest_first = sorted(entry(part) for part in range(len(mean)))
    while True:
        minus_risk, part = riskiest_first[0]
        if minus_risk == 0 or spent + price[part] > float(budget) * _MARGIN:
            return RuleKit(stock, float(np.sum(price * stock)), start.quantile)
        stock[part] += 1
        spent += price[part]
        heapq.heapreplace(riskiest_first, entry(part))
