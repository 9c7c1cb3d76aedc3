"""The number of failures when each failed part is replaced at once, for any law of life."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks
from helpers._numerics import aged_renewals, renewal_series, replaced_parts
from helpers.distribution import CountDistribution


def renewal_counts(
    life: Any, hours: float, positions: int = 1, *, ages: ArrayLike | None = None
) -> CountDistribution:
    """Return the distribution of the number of failures, when each failed part is replaced at once.

    One position has at least n failures if its first n lives add up to at most t. The positions are
    independent, so the fleet's count is the convolution of their counts.

    Every probability, and the mean, is right to 1e-6 if `life.sf` is exact. A mean of over a million is right
    to 12 digits. Each call estimates its own error, and raises `ValueError` if the error is larger. It also
    refuses a position that could see over a million failures, and a list of over 100,000 different ages. For
    those, use `helpers.simulate_lives.simulate_renewals`.

    Parameters
    ----------
    life
        The distribution of one part's life, in hours, with the cdf F. Any continuous `scipy.stats`
        distribution works. A life that can be negative, such as the normal, is cut off at zero: only its
        positive values count.
    hours
        The time for which each position runs, in hours (t).
    positions
        The number of installed parts. Leave it out if `ages` is a list.
    ages
        The age of each part that is installed now, in hours (a): a list, or one age for all. Without it,
        every part is new. A part of age a lasts another y hours with the probability (1 − F(a + y)) / (1 −
        F(a)). The spares are always new.

    Returns
    -------
    A `CountDistribution` of the number of failures in the whole fleet (X).

    Examples
    --------
    >>> from scipy.stats import weibull_min
    >>> life = weibull_min(2, scale=1000)
    >>> round(renewal_counts(life, 3000).mean(), 6)
    3.021745
    >>> renewal_counts(life, 100, positions=100).ppf(0.95)
    3
    >>> renewal_counts(life, 100, ages=[500] * 100).ppf(0.95)
    16
    """
    life, share = replaced_parts.above_zero(life)
    hours = _checks.one("hours", _checks.non_negative("hours", hours))
    parts = [replaced_parts.fleet_size(positions, "simulate_renewals")]
    if ages is not None:
        different_ages, parts = replaced_parts.installed(life, ages, parts[0])
    if hours == 0 or replaced_parts.fleet_size(sum(parts), "simulate_renewals") == 0:
        return CountDistribution([1])
    with np.errstate(all="ignore"):  # SciPy's laws overflow harmlessly far out in their tails
        if ages is None:
            at_least, least = renewal_series.new_position(life, share, hours, parts[0])
        else:
            at_least, least = aged_renewals.positions(life, share, hours, different_ages, parts)
    return CountDistribution(
        *replaced_parts.fleet_total(np.atleast_2d(at_least), least, parts, "simulate_renewals")
    )
