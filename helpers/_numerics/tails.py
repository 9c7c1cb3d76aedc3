"""The tails of a demand distribution, and the stock and backorders that follow from them.

Demand X has a `mean` and a variance-to-mean `ratio`. It is Poisson where that is 1, and negative binomial
where it is more. Arrays broadcast.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from helpers._checks import Floats, Ints
from helpers._numerics import count_ranges, negative_binomial

Ratio = Floats | float


def _either(
    poisson: Callable[[Floats, Floats], Floats],
    lumpy: Callable[[Floats, Floats, Floats], Floats],
    count: Floats | Ints,
    mean: Floats,
    ratio: Ratio,
) -> Floats:
    """Apply to each entry the formula of its own distribution."""
    counts, means, ratios = np.broadcast_arrays(np.asarray(count, dtype=float), mean, ratio)
    wide = (ratios > 1) & (means > 1e-250)  # below that, r underflows and either gives no demand at all
    if not wide.any():
        return np.asarray(poisson(counts, means))
    result = np.empty(wide.shape)
    result[~wide] = poisson(counts[~wide], means[~wide])
    result[wide] = lumpy(counts[wide], means[wide], ratios[wide])
    return result


def cdf(count: Floats | Ints, mean: Floats, ratio: Ratio = 1.0) -> Floats:
    """P(X ≤ count), for negative counts too."""
    chance = _either(special.pdtr, negative_binomial.cdf, np.maximum(count, 0), mean, ratio)
    return np.where(count < 0, 0.0, chance)


def sf(count: Floats | Ints, mean: Floats, ratio: Ratio = 1.0) -> Floats:
    """P(X > count), for negative counts too."""
    chance = _either(special.pdtrc, negative_binomial.sf, np.maximum(count, 0), mean, ratio)
    return np.where(count < 0, 1.0, chance)


def _poisson_log_pmf(count: Floats, mean: Floats) -> Floats:
    return special.xlogy(count, mean) - mean - special.gammaln(count + 1)


def log_pmf(count: Floats | Ints, mean: Floats, ratio: Ratio = 1.0) -> Floats:
    """log P(X = count), for counts of 0 or more."""
    return _either(_poisson_log_pmf, negative_binomial.log_pmf, count, mean, ratio)


def _poisson_log_low_tail(count: Floats, mean: Floats) -> Floats:
    """Legendre's continued fraction for the incomplete gamma function."""
    tail = np.zeros(len(count))
    for k in range(12, 0, -1):
        tail = k * (count + 1 - k) / (mean - count + 2 * k + tail)
    return (count + 1) * np.log(mean) - mean - special.gammaln(count + 1) - np.log(mean - count + tail)


def log_cdf(count: Floats | Ints, mean: Floats, ratio: Ratio = 1.0) -> Floats:
    """log P(X ≤ count), accurate both where the probability is nearly 1 and where it underflows."""
    counts, means, ratios = np.broadcast_arrays(count, mean, ratio)
    low = counts < means - ratios  # below the mode
    result = np.empty(low.shape)
    result[~low] = np.log1p(-sf(counts[~low], means[~low], ratios[~low]))
    result[low] = np.log(np.maximum(cdf(counts[low], means[low], ratios[low]), 1e-300))
    if (tiny := result < -600).any():
        formulas = _poisson_log_low_tail, negative_binomial.log_low_tail
        result[tiny] = _either(*formulas, counts[tiny], means[tiny], ratios[tiny])
    return result


def bisect(covers: Callable[[Ints], ArrayLike], enough: Ints) -> Ints:
    """Return the least stock that `covers` accepts, entry by entry, given one that is `enough`."""
    too_few = np.full(enough.shape, -1)
    while np.any(enough - too_few > 1):
        middle = (too_few + enough + 1) // 2
        covered = covers(middle)
        too_few, enough = np.where(covered, too_few, middle), np.where(covered, middle, enough)
    return enough


def least_stock(
    mean: Floats, probability: Floats | float = 0.0, risk: Floats | float = 1.0, ratio: Ratio = 1.0
) -> Ints:
    """Return the least S with P(X ≤ S) ≥ probability and P(X > S) ≤ risk."""
    enough = mean + 40 * np.sqrt(mean * ratio) + 200 + 800 * (ratio - 1)  # its risk underflows to 0

    def covers(stock: Ints) -> ArrayLike:
        likely = not np.any(probability) or cdf(stock, mean, ratio) >= probability
        return likely & (np.all(risk >= 1) or sf(stock, mean, ratio) <= risk)

    shape = np.broadcast(enough, probability, risk).shape
    return bisect(covers, np.broadcast_to(enough, shape).astype(np.int64))


def ample_stock(mean: Floats, risk: Floats | float, ratio: Floats) -> Floats:
    """Return quickly, for each part of a list, a stock a little above the least with P(X > S) ≤ risk."""
    # For Poisson demand, Chernoff's bound on the tail: two Newton steps from Bernstein's.
    exponent, floor = -np.log(risk), np.maximum(mean, risk)
    enough = floor + np.sqrt(2 * floor * exponent) + exponent
    for _ in range(2):
        enough = (exponent + enough - floor) / np.log(enough / floor)
    if (wide := ratio > 1).any():
        risks = np.broadcast_to(risk, wide.shape)
        enough[wide] = least_stock(mean[wide], risk=risks[wide], ratio=ratio[wide]) + 1
    return enough


def backorders(mean: Floats, stock: Floats | Ints, ratio: Ratio = 1.0) -> Floats:
    """E[max(X − S, 0)] = μ·P(Y ≥ S) − S·P(X > S). Both terms are tails, so neither is 1 − (nearly 1).

    Y has the same ratio as X, and a mean larger by ratio − 1. For Poisson demand it is X.
    """
    return np.maximum(mean * sf(stock - 1, mean + (ratio - 1), ratio) - stock * sf(stock, mean, ratio), 0)


def fill_rate(means: Floats, stock: Ints, ratios: Floats) -> Floats:
    """The share of the units asked for that the shelf gives at once, for each part of a list.

    For Poisson demand it is P(X ≤ S − 1). Negative binomial demand comes in lumps of size J, with P(J = j)
    proportional to q^j/j. The j-th unit of a lump is met if X ≤ S − j, and P(J ≥ j)/E[J] of all units are the
    j-th of their lump.
    """
    met, wide = cdf(stock - 1, means, ratios), np.flatnonzero(ratios > 1)
    largest = np.minimum(stock[wide], 40 * ratios[wide]).astype(np.int64)  # q^j is below 1e-17 beyond this
    chances = count_ranges.each(cdf, stock[wide] - largest, largest, means[wide], ratios[wide])
    for part, ratio, covered in zip(wide, ratios[wide].tolist(), chances, strict=True):
        j = np.arange(1, len(covered) + 1)
        sizes = ((ratio - 1) / ratio) ** j / j  # P(J = j)·log(ratio), and E[J]·log(ratio) is ratio − 1
        met[part] = (np.log(ratio) - sizes.cumsum() + sizes) @ covered[::-1] / (ratio - 1)
    return np.where(means == 0, 1.0, np.clip(met, 0, 1))  # a part with no demand lets nobody wait
