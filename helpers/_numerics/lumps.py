"""How lumpy each part's usage is, judged by its own record and by those of parts like it."""

import numpy as np

from helpers._checks import Floats, Ints
from helpers._numerics import tails

_RATIOS = np.array([1, 1.5, 2, 3, 4, 6, 8, 12, 16, 32, 64, 128, 256, 1024])


def variance_ratios(usage: Floats, groups: Ints) -> Floats:
    """Return the variance-to-mean ratio of each row of `usage`, in which NaN is a period with no record.

    A slow part may not have shown its lumps yet. So each ratio is a posterior mean, and the prior is the
    share of the part's group that has each of the `_RATIOS`. Those shares are fitted by
    expectation-maximisation. Each group gets one imaginary Poisson part, so that a small group needs clear
    evidence of lumps.
    """
    likelihood, ratios = _likelihoods(usage), np.ones(len(usage))
    for group in np.unique(groups):
        members, shares = likelihood[groups == group], np.ones(len(_RATIOS))
        for _ in range(100):
            posterior = members * shares
            posterior /= posterior.sum(axis=1, keepdims=True)
            shares = posterior.sum(axis=0) + (_RATIOS == 1)
        ratios[groups == group] = posterior @ _RATIOS
    return np.maximum(ratios.round(2), 1)


def _likelihoods(usage: Floats) -> Floats:
    """Return each row's likelihood at each ratio, over its largest, if the row's mean is the true one."""
    recorded = np.isfinite(usage).sum(axis=1)
    means = np.maximum(np.nansum(usage, axis=1) / np.maximum(recorded, 1), 1e-12)
    row, period = np.nonzero(usage > 0)  # most periods are empty, and are counted together
    empty, logs = (usage == 0).sum(axis=1), np.empty((len(usage), len(_RATIOS)))
    for at, ratio in enumerate(_RATIOS):
        busy = np.bincount(row, tails.log_pmf(usage[row, period], means[row], ratio), len(usage))
        logs[:, at] = busy + empty * tails.log_pmf(np.zeros(len(usage)), means, ratio)
    return np.exp(logs - logs.max(axis=1, keepdims=True))
