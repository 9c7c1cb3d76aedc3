"""How far to trust a simulated mean or share."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from helpers import _checks


class Estimate(NamedTuple):
    """A simulated value, with its confidence interval. It takes a number format, such as `.2f`.

    Attributes
    ----------
    value
        The mean or the share that the runs gave.
    low
        The lower end of the interval.
    high
        The upper end of the interval.
    """

    value: float
    low: float
    high: float

    def __format__(self, digits: str) -> str:
        return f"{self.value:{digits}} ({self.low:{digits}} to {self.high:{digits}})"


def _tail(confidence: float) -> float:
    level = _checks.probability("confidence", confidence)
    _checks.require("confidence", level, level < 1, "below 1")
    return (1 - _checks.one("confidence", level)) / 2


def mean_interval(samples: ArrayLike, confidence: float = 0.95) -> Estimate:
    """Return the mean of independent runs, with Student's interval.

    Parameters
    ----------
    samples
        One result for each run, in any unit. There must be at least two runs.
    confidence
        The share of such intervals that should hold the true mean.

    Returns
    -------
    An `Estimate`, in the unit of the samples.

    Examples
    --------
    >>> f"{mean_interval([4, 5, 6, 5]):.1f}"
    '5.0 (3.7 to 6.3)'
    """
    values = _checks.numbers("samples", samples)
    _checks.same_length(samples=values)
    _checks.require("samples", values, np.isfinite(values), "finite")
    if len(values) < 2:
        raise ValueError(f"samples must hold at least 2 runs, got {len(values)}")
    mean, margin = values.mean(), stats.t.isf(_tail(confidence), len(values) - 1) * stats.sem(values)
    return Estimate(float(mean), float(mean - margin), float(mean + margin))


def share_interval(happened: ArrayLike, confidence: float = 0.95) -> Estimate:
    """Return the share of independent runs in which something happened, with Wilson's interval.

    Parameters
    ----------
    happened
        True or False for each run.
    confidence
        The share of such intervals that should hold the true probability.

    Returns
    -------
    An `Estimate` of the probability, from 0 to 1.

    Examples
    --------
    >>> f"{share_interval([True] * 90 + [False] * 10):.2f}"
    '0.90 (0.83 to 0.94)'
    """
    values = _checks.numbers("happened", happened)
    _checks.same_length(happened=values)
    _checks.require("happened", values, (values == 0) | (values == 1), "True or False")
    if not len(values):
        raise ValueError("happened must hold at least 1 run, got 0")
    test = stats.binomtest(int(values.sum()), len(values))
    low, high = test.proportion_ci(1 - 2 * _tail(confidence), method="wilson")
    return Estimate(float(values.mean()), float(low), float(high))
