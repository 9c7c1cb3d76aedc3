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
    """Return the distribution of the number of failures X when each failed part is replaced at once.

    `life` is any continuous `scipy.stats` distribution, frozen or of the newer kind, with cdf F(t). One that
    can be negative, such as the normal, is cut off at zero: it is conditioned on being positive. Each of the
    independent `positions` runs for `hours` (t). At one position, P(X ≥ n) is the chance that its first n
    lives add up to at most t. The fleet's count is the convolution of the positions' counts.

    Each position starts with a new part, unless `ages` gives the age of the part now installed: a list with
    one age per position (`positions` may then be left out), or one age for all. A part of age a lasts another
    y hours with probability (1 − F(a + y)) / (1 − F(a)). The parts that replace it are new.

    Every probability and the mean are within 1e-6 (a mean of over a million, to 12 digits), taking `life.sf`
    as exact. The error is estimated in each call. If it is larger, or a position could see over a million
    failures, or there are over 100,000 different ages, a `ValueError` says so;
    `helpers.simulate_lives.simulate_renewals` is then the alternative.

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
