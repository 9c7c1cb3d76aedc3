"""Each part's factor in the availability: the chance that a given aircraft has all of that part.

Holes fall on the N·n positions at random. Let T be the number that fall elsewhere before one falls on this
aircraft. With demand X and stock S, the factor is f(S) = P(X − S ≤ T).

Each spare adds less to log f than the one before, which is what lets a knapsack choose them. P(T ≥ b) is
log-concave in b, since its successive ratios 1 − n/(N·n − b) fall. Then there are two cases.

- Demand is Poisson, or negative binomial with μ ≥ ratio − 1. Its probabilities are log-concave, and f is the
  convolution of two log-concave sequences, so it is log-concave.
- μ < ratio − 1. The probabilities are not log-concave, but they fall from X = 0 on. So do the steps
  f(S + 1) − f(S) = Σ P(T = b)·P(X = S + 1 + b). Then f is concave, and so is its logarithm.
"""

from dataclasses import dataclass

import numpy as np

from helpers._checks import Floats, Ints
from helpers._numerics import count_ranges, tails

_NEGLIGIBLE = 1e-22  # the chance of the largest demands, which are left out
_MOST_TERMS = 1e11  # products in the table of one part


def _pmf(count: Ints, mean: Floats, ratio: Floats) -> Floats:
    return np.exp(tails.log_pmf(count, mean, ratio))


def _most_holes(means: Floats, ratios: Floats, stock: Ints) -> Ints:
    return np.maximum(tails.ample_stock(means, _NEGLIGIBLE, ratios).astype(np.int64) - stock, 1)


def _most_elsewhere(quantity: Ints, aircraft: int) -> Ints:
    """The largest T: the positions on other aircraft, or so many holes that P(T ≥ b) underflows."""
    return np.minimum((aircraft - 1.0) * quantity, 750 * aircraft).astype(np.int64)


def _hit(holes: int, quantity: int, aircraft: int) -> Floats:
    """The chance that the next hole falls on this aircraft, after 0, 1, …, `holes` − 1 elsewhere."""
    return quantity / (float(aircraft) * quantity - np.arange(holes))


def factors(means: Floats, ratios: Floats, stock: Ints, quantity: Ints, aircraft: int) -> Floats:
    """Return f(S) = P(X ≤ S) + Σ P(X = S + b)·P(T ≥ b), over b ≥ 1, for each part."""
    holes = np.minimum(_most_holes(means, ratios, stock), _most_elsewhere(quantity, aircraft))
    parts = zip(count_ranges.each(_pmf, stock + 1, holes, means, ratios), quantity.tolist(), strict=True)
    missed = [pmf @ (1 - _hit(len(pmf), each, aircraft)).cumprod() for pmf, each in parts]
    return np.minimum(tails.cdf(stock, means, ratios) + missed, 1)


def availability(means: Floats, ratios: Floats, stock: Ints, quantity: Ints, aircraft: int) -> float:
    """Return the product of the factors, sorted so that the order of the parts does not move a last digit."""
    return float(np.sort(factors(means, ratios, stock, quantity, aircraft)).prod())


@dataclass(frozen=True)
class Steps:
    """For each spare, part by part: the factor f `before` it, and the `gain` that it brings in log f."""

    before: Floats
    gain: Floats


def steps(means: Floats, ratios: Floats, stock: Ints, spares: Ints, quantity: Ints, aircraft: int) -> Steps:
    """Follow each part from its `stock` through that many more `spares`. No sum here has a negative term."""
    start = factors(means, ratios, stock, quantity, aircraft)
    lengths = np.where(spares > 0, np.maximum(_most_holes(means, ratios, stock), spares), 0)
    waits = np.minimum(lengths, _most_elsewhere(quantity, aircraft) + 1)
    before, rise, end = np.empty(spares.sum()), np.zeros(spares.sum()), 0
    pmfs = count_ranges.each(_pmf, stock + 1, lengths, means, ratios)
    for pmf, count, wait, each, factor in zip(pmfs, spares.tolist(), waits, quantity, start, strict=True):
        if count:
            own, end = slice(end, end + count), end + count
            rise[own] = _rises(pmf, _hit(wait, each, aircraft))[:count]
            before[own] = np.concatenate([[factor], rise[own][:-1]]).cumsum()
    gain = np.log1p(rise / np.maximum(before, 1e-300))
    return Steps(before, np.maximum(gain, 1e-300))


def _rises(pmf: Floats, hit: Floats) -> Floats:
    """Return Σ P(T = b)·pmf[i + b] for each i."""
    hit[1:] *= (1 - hit[:-1]).cumprod()  # now P(T = b)
    zeros = int((pmf > 0).argmax())  # far below a large mean
    if (terms := (len(pmf) - zeros) * len(hit)) > _MOST_TERMS:
        raise ValueError(
            f"the demand and variance_ratio of a part must need at most {_MOST_TERMS:.0e} terms for its "
            f"availability, got {terms:.0e}; plan the parts in highest demand apart, with essential=False"
        )
    sums = np.convolve(pmf[zeros:], hit[::-1])
    return np.concatenate([np.zeros(zeros), sums])[len(hit) - 1 :]
