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
    """The `stock` of each part, its total `cost`, the `probability` of no shortage, and mean `backorders`.

    `log_probability` keeps its digits where the probability of a large catalogue underflows to 0.
    """

    stock: Ints
    cost: float
    probability: float
    log_probability: float
    backorders: float


@dataclass(frozen=True)
class MarginalPath:
    """The `part` that gets each successive spare, and the `cost` and `loss` after 0, 1, 2, … spares.

    The loss is −log of the probability of no shortage, or the mean backorders.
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
    """Return the kit with the highest probability of no shortage that the budget C buys.

    `means` are the mean demands μ_i and `costs` the prices c_i. This solves eq. 4 of Kucher and Vlasenko.
    `objective="backorders"` minimises the total mean backorders instead. The kit is proven optimal to 1e-9
    in the backorders or in the logarithm of the probability, so money that would gain less than that may be
    left unspent. A free part is stocked until its own risk is below 1e-12.

    Where no proof is found within several seconds, a `ValueError` says so. That can happen when hundreds of
    means and prices rise together in even steps; `marginal_path` is then the alternative.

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
    """Return the cheapest kit whose probability of no shortage reaches `probability`.

    `means` are the mean demands μ_i and `costs` the prices c_i. No kit is cheaper by a whole step of the
    prices (a cent, say), or, if the prices are not decimals, by 1e-11 of the cost.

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
    """Return the path of marginal analysis: always buy the spare that gains most for its price.

    Every kit on the path is the best for its own cost; between two of them, `best_kit` may do better. The
    path ends when each part's risk is below 1e-12.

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
