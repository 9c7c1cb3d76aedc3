"""The best kit of many parts: for a budget, or for a required probability.

A kit with stocks S_i has no shortage with the probability P = Π P(X_i ≤ S_i), and costs Σ c_i·S_i. One more
spare of a part gains log P(X ≤ S + 1) − log P(X ≤ S) in log P, and removes P(X > S) backorders. Each further
spare gains less than the one before. So every spare can be treated as an item of its own, with a gain and a
price, and choosing the kit is a knapsack problem.

Demand X_i is Poisson. With a `variance_ratio` above 1, for all parts or one per part, it is negative binomial
with that ratio of variance to mean.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks
from helpers._checks import Floats, Ints
from helpers._numerics import spare_gains, tails


@dataclass(frozen=True)
class Kit:
    """A kit of spares, with its cost and its results.

    Attributes
    ----------
    stock
        The spares of each part (S_i).
    cost
        The price of the whole kit, in money.
    probability
        The chance that no part runs short (P).
    log_probability
        The natural logarithm of P. For a very long list P is rounded to 0, but its logarithm keeps its
        digits.
    backorders
        The mean backorders, added over all parts.
    """

    stock: Ints
    cost: float
    probability: float
    log_probability: float
    backorders: float


@dataclass(frozen=True)
class MarginalPath:
    """The kits that marginal analysis passes through, one spare at a time.

    Attributes
    ----------
    part
        For each spare in turn, the index of the part that gets the spare.
    cost
        The money spent after 0, 1, 2, … spares.
    loss
        The loss after 0, 1, 2, … spares. The loss is −log P, or the mean backorders if that is the objective.
    """

    part: Ints
    cost: Floats
    loss: Floats


def best_kit(
    means: ArrayLike,
    costs: ArrayLike,
    budget: float,
    objective: str = "probability",
    *,
    variance_ratio: ArrayLike = 1,
) -> Kit:
    """Return the kit with the highest probability of no shortage that the budget buys.

    This solves eq. 4 of Kucher and Vlasenko. The search proves that no kit is better by more than 1e-9, in
    log P or in the backorders. Money that would gain less than that may be left unspent. A part that costs
    nothing is stocked until its own risk is below 1e-12.

    If the search finds no proof within several seconds, it raises `ValueError`. That can happen when hundreds
    of means and prices rise together in even steps. Use `marginal_path` for such a list.

    Parameters
    ----------
    means
        The mean demand of each part over the period, in parts (μ_i).
    costs
        The price of one spare of each part, in money (c_i).
    budget
        The most that the kit may cost, in the same money (C).
    objective
        `"probability"` finds the highest chance of no shortage. `"backorders"` finds the least mean
        backorders.
    variance_ratio
        The variance of the demand divided by its mean (V), for all parts or for each part. Poisson demand has
        1.

    Returns
    -------
    The best `Kit`.

    Examples
    --------
    >>> kit = best_kit([1, 3, 1.8, 2], [200, 100, 300, 250], 1000, objective="backorders")
    >>> kit.stock.tolist(), kit.cost, round(kit.backorders, 4)
    ([1, 3, 0, 2], 1000.0, 3.3813)
    """
    parts, budget = _catalogue(means, costs, variance_ratio), _checks.budget(budget)
    part, gains = spare_gains.affordable(parts, objective, budget)
    return _kit(parts, parts.with_free() + spare_gains.most_gain(parts, part, gains, parts.left_of(budget)))


def cheapest_kit(
    means: ArrayLike, costs: ArrayLike, probability: float, *, variance_ratio: ArrayLike = 1
) -> Kit:
    """Return the cheapest kit that reaches a given probability of no shortage.

    No other such kit is cheaper by a whole step of the prices, such as a cent. If the prices are not decimal
    numbers, no other such kit is cheaper by 1e-11 of the cost.

    Parameters
    ----------
    means
        The mean demand of each part over the period, in parts (μ_i).
    costs
        The price of one spare of each part, in money (c_i).
    probability
        The required chance that no part runs short (P), below 1.
    variance_ratio
        The variance of the demand divided by its mean (V), for all parts or for each part. Poisson demand has
        1.

    Returns
    -------
    The cheapest `Kit`.

    Examples
    --------
    >>> kit = cheapest_kit([1, 3, 1.8, 2], [200, 100, 300, 250], 0.9)
    >>> kit.stock.tolist(), kit.cost, round(kit.probability, 4)
    ([3, 7, 4, 5], 3750.0, 0.9186)
    """
    parts = _catalogue(means, costs, variance_ratio)
    wanted, idle = _checks.probability("probability", probability), not parts.means.any()
    _checks.one("probability", wanted)
    _checks.require("probability", wanted, wanted < 1 or idle, "below 1, as no kit is always enough")
    if wanted == 0 or idle:
        return _kit(parts, parts.with_free())

    # log P may fall this far below 0. Every useful spare together leaves nearly all of that to spare.
    allowed = -float(np.log(wanted)) * (1 + 1e-14) + 2e-16
    share = min(allowed, 1) / len(parts.means)
    free = parts.with_free(min(spare_gains.LEAST_RISK, share / 1000))
    part, gains = spare_gains.useful(
        parts, "probability", share * 1e-16, np.where(parts.costs > 0, np.inf, 0)
    )
    to_spare = allowed + parts.log_probability(free + parts.count(part))
    each_alone = tails.least_stock(parts.means, probability=float(wanted), ratio=parts.ratios)
    return _kit(parts, free + spare_gains.least_cost(parts, part, gains, to_spare, parts.cost(each_alone)))


def marginal_path(
    means: ArrayLike, costs: ArrayLike, objective: str = "probability", *, variance_ratio: ArrayLike = 1
) -> MarginalPath:
    """Return the path of marginal analysis, which always buys the spare that gains most for its price.

    Every kit on the path is the best kit for its own cost. For a budget between the costs of two such kits,
    `best_kit` may do better. The path ends when the risk of each part is below 1e-12.

    Parameters
    ----------
    means
        The mean demand of each part over the period, in parts (μ_i).
    costs
        The price of one spare of each part, in money (c_i).
    objective
        With `"probability"`, a spare's gain is the rise in log P. With `"backorders"`, its gain is the fall
        in the mean backorders.
    variance_ratio
        The variance of the demand divided by its mean (V), for all parts or for each part. Poisson demand has
        1.

    Returns
    -------
    A `MarginalPath`, with the spares in the order in which they are bought.

    Examples
    --------
    >>> path = marginal_path([1, 3, 1.8, 2], [200, 100, 300, 250], objective="backorders")
    >>> path.part[:5].tolist(), path.cost[:6].tolist()
    ([1, 1, 1, 1, 3], [0.0, 100.0, 200.0, 300.0, 400.0, 650.0])
    """
    parts = _catalogue(means, costs, variance_ratio)
    part, gains = spare_gains.useful(parts, objective)
    order = spare_gains.by_gain_for_price(parts, part, gains)
    last = _kit(parts, parts.count(part))
    left = last.backorders if objective == "backorders" else -last.log_probability
    return MarginalPath(
        part[order], spare_gains.spent(parts, part[order]), left + spare_gains.still_to_gain(gains[order])
    )


def _catalogue(means: ArrayLike, costs: ArrayLike, variance_ratio: ArrayLike) -> spare_gains.Catalogue:
    means, costs = _checks.demand("means", means), _checks.price("costs", costs)
    _checks.same_length(means=means, costs=costs)
    _, ratios = _checks.lists(means=means, variance_ratio=_checks.variance_ratio(variance_ratio))
    none = np.zeros(len(means), dtype=np.int64)
    return spare_gains.Catalogue(means, ratios, costs, owned=none, least=none)


def _kit(parts: spare_gains.Catalogue, stock: Ints) -> Kit:
    log_probability = parts.log_probability(stock)
    return Kit(
        stock=stock,
        cost=parts.cost(stock),
        probability=float(np.exp(log_probability)),
        log_probability=log_probability,
        backorders=parts.backorders(stock),
    )
