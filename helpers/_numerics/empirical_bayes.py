"""What the other parts of a list say about one part's demand: empirical Bayes, with no assumed shape."""

import numpy as np
from scipy import stats

from helpers._checks import Floats

_BLANK_PARTS = 5  # imaginary parts that know nothing: they keep a short list from saying too much
_ROUNDS = 100


def chance_of_use(used: Floats, periods: int) -> tuple[Floats, Floats]:
    """Return the posterior means of q and q², for parts that had a demand in `used` of the `periods`.

    q is a part's chance of a demand in a period. Its prior is the average of the other parts' posteriors and
    of the blank parts' Jeffreys' prior, and each round updates every part once. So a part that is unlike all
    others keeps to its own record, and a part alone gets the beta posterior of Jeffreys' prior.
    """
    points = 128 + 4 * int(np.sqrt(periods))
    grid = np.sin(np.pi / 2 * (np.arange(points) + 0.5) / points) ** 2  # equally likely under that prior
    records, kind, parts = np.unique(used, return_inverse=True, return_counts=True)
    likelihood = stats.binom.pmf(records[:, None], periods, grid)
    posterior = np.zeros_like(likelihood)
    for _ in range(_ROUNDS):
        others = np.maximum(parts @ posterior - posterior, 0)
        posterior = likelihood * (others + _BLANK_PARTS / points)
        posterior /= posterior.sum(axis=1, keepdims=True)
    return (posterior @ grid)[kind], (posterior @ grid**2)[kind]


def typical_size(sizes: Floats, used: Floats) -> float:
    """Return the median size of a demand among the less used half of the parts, and the blank parts' 1."""
    seen = used > 0
    slow = sizes[seen & (used <= np.median(used[seen]))] if seen.any() else sizes[seen]
    return float(np.median(np.r_[slow, np.ones(_BLANK_PARTS)]))
