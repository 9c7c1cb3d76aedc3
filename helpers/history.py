"""From a table of past usage to a stock, for demand that comes seldom and in lumps."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import special

from helpers import _checks
from helpers._checks import Floats, Ints
from helpers._numerics import empirical_bayes, tails


@dataclass(frozen=True)
class Demand:
    """The demand ahead, for one part or for each part of a list.

    Attributes
    ----------
    mean
        The expected demand, in parts (μ).
    variance_ratio
        The variance of the demand divided by its mean (V).
    """

    mean: float | Floats
    variance_ratio: float | Floats


def _usage(history: ArrayLike) -> tuple[Floats, Ints]:
    """Return each part's counts, with 0 where none was recorded, and its number of recorded periods."""
    missing = np.asarray(pd.isna(list(history) if isinstance(history, tuple) else history))
    try:
        usage = _checks.whole("history", np.where(missing, 0, history) if missing.any() else history)
    except ValueError as error:
        advice = "give only the parts used in each period: 0 for none, with no returns or part numbers"
        raise ValueError(f"{error}; {advice}") from None
    if usage.ndim not in (1, 2) or usage.shape[-1] < 2:
        raise ValueError(
            "history must be one part's list of at least 2 periods, or a table with one such row for each "
            f"part, got the shape {usage.shape}"
        )
    recorded = np.atleast_1d(usage.shape[-1] - np.broadcast_to(missing, usage.shape).sum(axis=-1))
    _checks.require("each part's number of recorded periods in history", recorded, recorded > 0, "at least 1")
    return usage.astype(float), recorded


def _sizes(usage: Floats, used: Floats, recorded: Ints, weight: Floats) -> tuple[Floats, Floats]:
    """Return the mean z and the variance of each part's demand in a period that has one.

    A few demands seldom show how large one can be, so each part gets an imaginary one of this `weight`. It
    lifts a small mean towards the list's typical size, and brings the variance z(z − 1) of geometric sizes.
    """
    total = usage.sum(axis=1)
    own = total / np.maximum(used, 1)
    typical = empirical_bayes.typical_size(own, used / recorded)
    size = np.maximum(own, (total + weight * typical) / (used + weight))
    squares = np.sum((usage - own[:, None]) ** 2, axis=1, where=usage > 0)
    return size, (squares + weight * size * (size - 1)) / (np.maximum(used - 1, 0) + weight)


def _steady(usage: Floats, used: Floats, recorded: Ints) -> NDArray[np.bool_]:
    """Return which parts are busy in most periods, and vary no more than Poisson demand does 99 times in 100.

    This is Fisher's test of dispersion. One short record can hide mild lumps, so the busy parts must also
    pass it all together.
    """
    busy, total = (2 * used > recorded) & (recorded > 1), np.maximum(usage.sum(axis=1), 1)
    scatter, freedom = recorded * np.sum(usage**2, axis=1) / total - total, recorded - 1
    together = scatter[busy].sum() <= special.chdtri(freedom[busy].sum(), 0.01)
    return busy & together & (scatter <= special.chdtri(freedom, 0.01))


def demand_from_history(history: ArrayLike, periods: ArrayLike) -> Demand:
    """Return the mean and the variance ratio of each part's demand in the periods ahead.

    The method makes two estimates: how often a part is needed, and how many are needed at a time. The
    variance includes the doubt about both estimates. Chapter 9 gives the steps. A part with steady demand is
    taken as Poisson, at an uncertain rate.

    Each part's result depends on the other rows. So pass comparable parts together, or pass one row to judge
    a part alone. The order of the periods does not matter, so the method does not follow a trend.

    Parameters
    ----------
    history
        The parts used in each past period: one part's list, or a table with a row for each part. NaN marks a
        period that was not recorded. Such a period is left out, and does not count as a period with no
        demand.
    periods
        The number of periods ahead (L), for all parts or for each part. It may be a fraction.

    Returns
    -------
    A `Demand`, with the mean and the variance ratio.

    Examples
    --------
    >>> demand = demand_from_history([0, 0, 5, 0, 0, 0, 1, 0, 0, 6, 0, 0], periods=3)
    >>> round(demand.mean, 2), round(demand.variance_ratio, 2)
    (3.23, 6.57)
    """
    given, recorded = _usage(history)
    ahead = _checks.non_negative("periods", periods)
    if ahead.ndim > 1 or (given.ndim == 2 and ahead.ndim and len(ahead) != len(given)):
        raise ValueError(
            f"periods must be one number, or one for each row of history, got the shape {ahead.shape} "
            f"for a history of the shape {given.shape}"
        )
    _checks.require("periods", ahead, ahead <= 1e9, "at most 1e9")

    usage = np.atleast_2d(given)
    used = (usage > 0).sum(axis=1).astype(float)
    chance, chance_squared = empirical_bayes.chance_of_use(used, recorded)
    size, size_variance = _sizes(usage, used, recorded, weight=1 - chance)
    size_doubt = size_variance / np.maximum(used, 1)

    # The number of periods with a demand, M, has the mean L·q. Each term below is divided by that.
    count_ratio = (chance - chance_squared + ahead * (chance_squared - chance**2)) / chance
    variance = size_variance + count_ratio * size**2 + (count_ratio + ahead * chance) * size_doubt
    steady, poisson_ratio = _steady(usage, used, recorded), 1 + ahead / recorded
    ratio = np.where(steady, poisson_ratio, np.maximum(variance / size, poisson_ratio))
    rate = np.where(steady, (usage.sum(axis=1) + 0.5) / recorded, chance * size)

    shape = np.broadcast_shapes(given.shape[:-1], ahead.shape)
    return Demand(*(_checks.plain(values.reshape(shape)) for values in (ahead * rate, ratio)))


def stock_from_history(history: ArrayLike, periods: ArrayLike, probability: ArrayLike) -> int | Ints:
    """Return the smallest stock that covers the demand in the periods ahead with a given probability.

    The demand is negative binomial, with the mean and the variance ratio of `demand_from_history`. The
    probability is roughly kept as an average over a list, but not for each part. For one part alone, with a
    short record, less is kept than is promised. The method also assumes that the future is like the past. On
    a real history, 0.99 was not kept. Chapter 9 shows how to test your own history.

    Parameters
    ----------
    history
        The parts used in each past period: one part's list, or a table with a row for each part. NaN marks a
        period that was not recorded.
    periods
        The number of periods that the stock must cover (L), for all parts or for each part.
    probability
        The chance that the stock is enough (1 − R), for all parts or for each part.

    Returns
    -------
    The stock S, in parts: one number, or an array with a stock for each part.

    Examples
    --------
    >>> stock_from_history([0, 0, 5, 0, 0, 0, 1, 0, 0, 6, 0, 0], periods=3, probability=0.95)
    12
    """
    demand = demand_from_history(history, periods)
    means, wanted = _checks.broadcast(
        history=_checks.demand("the mean of history × periods", demand.mean),
        probability=_checks.probability("probability", probability),
    )
    _checks.require(
        "probability", wanted, (wanted < 1) | (means == 0), "below 1, as no stock is always enough"
    )
    ratios = _checks.variance_ratio(demand.variance_ratio)
    return _checks.plain(tails.least_stock(means, probability=wanted, ratio=ratios))
