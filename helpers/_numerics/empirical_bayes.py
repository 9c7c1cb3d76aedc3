"""What the other parts of a list say about one part's demand: empirical Bayes, with no assumed shape."""

import numpy as np
from scipy import stats

from helpers._checks import Floats, Ints

_BLANK_PARTS = 5  # imaginary parts that know nothing: they keep a short list from saying too much
_ROUNDS = 100


def chance_of_use(used: Floats, periods: Ints) -> tuple[Floats, Floats]:
    """Return the posterior means of q and q², for parts that had a demand in `used` of their `periods`.

    q is a part's chance of a demand in a period. Its prior is the average of the other parts' posteriors and
    of the blank parts' Jeffreys' prior, and each round updates every part once. So a part that is unlike all
    others keeps to its own record, and a part alone gets the beta posterior of Jeffreys' prior.

    A part with a demand in each of several periods gets q = 1. Any doubt there would stand for whole periods
    with no demand, which for a fast mover outweigh all the variation on its record.
    """
    points = 128 + 4 * int(np.sqrt(periods.max(initial=0)))
    grid = np.sin(np.pi / 2 * (np.arange(points) + 0.5) / points) ** 2  # equally likely under that prior
    records, kind, parts = np.unique(np.c_[used, periods], axis=0, return_inverse=True, return_counts=True)
    likelihood = stats.binom.pmf(records[:, :1], records[:, 1:], grid)
    posterior = np.zeros_like(likelihood)
    for _ in range(_ROUNDS):
        others = np.maximum(parts @ posterior - posterior, 0)
        posterior = likelihood * (others + _BLANK_PARTS / points)
        posterior /= posterior.sum(axis=1, keepdims=True)
    steady = (used == periods) & (periods > 1)
    return np.where(steady, 1, (posterior @ grid)[kind]), np.where(steady, 1, (posterior @ grid**2)[kind])


def typical_size(sizes: Floats, busy_share: Floats) -> float:
    """Return the median size of a demand among the less used half of the parts, and the blank parts' 1."""
    seen = busy_share > 0
    slow = sizes[seen & (busy_share <= np.median(busy_share[seen]))] if seen.any() else sizes[seen]
    return float(np.median(np.r_[slow, np.ones(_BLANK_PARTS)]))
