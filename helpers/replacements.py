"""The exact number of life-limited parts that are changed at checks."""

import math
from typing import Any

import numpy as np

from helpers._checks import Floats
from helpers._numerics import replaced_parts
from helpers.distribution import CountDistribution

_MOST_CHECKS = 50_000


def _stays(life: Any, share: float, interval: float, longest: int) -> Floats:
    """Return P(a part is changed k checks after it was fitted), for k = 0, 1, …, `longest`."""
    with np.errstate(all="ignore"):  # SciPy's laws overflow harmlessly far out in their tails
        ages = interval * np.arange(longest)
        working, failed = life.sf(ages), life.cdf(ages)
    # Take differences of whichever is smaller, so that a rare early failure keeps its digits.
    fails = np.where(failed[1:] < 0.5, np.diff(failed), -np.diff(working))
    stays = np.r_[0, np.maximum(fails, 0), working[-1]] / share
    if not abs(stays.sum() - 1) < 1e-6:
        raise ValueError(f"life must have a valid cdf, got probabilities that add up to {stays.sum():.6g}")
    return np.trim_zeros(np.where(stays > 1e-40, stays / stays.sum(), 0), "b")


def _all_fit(stays: Floats, checks: int) -> Floats:
    """Return P(n stays add up to at most `checks`) for n = 0, 1, …, until it vanishes.

    Convolving stay after stay would take up to `checks` steps. Instead n is split into a multiple of a block
    and a remainder, whose two sums are independent, so about 2·√checks convolutions are enough.
    """

    def add(left: Floats, right: Floats) -> Floats:
        return replaced_parts.convolve(left, right)[: checks + 1]

    size, block = math.isqrt(checks), np.ones(1)
    fits = np.zeros((size, checks + 1))  # fits[j, k] is P(j stays fit into what is left after k checks)
    for row in fits:
        row[: len(block)] = block
        row[:] = row.cumsum()[::-1]
        block = add(block, stays)
    chances, blocks = [], np.ones(1)
    while blocks.sum() > 1e-30:
        chances.append(fits[:, : len(blocks)] @ blocks)
        blocks = add(blocks, block)
    return np.concatenate(chances)[: checks + 1]


def replacement_counts(
    life: Any, *, positions: int, life_limit: float, check_interval: float, horizon: float
) -> CountDistribution:
    """Return the exact distribution of the number of parts that are changed at checks.

    Each position starts with a new part, and the positions are independent. A check changes every part that
    has failed. It also changes every part that would pass its limit before the next check. The new part
    starts a new life at that check.

    More than 50,000 checks are refused. For those, use `helpers.simulate_lives.simulate_replacements`.

    Parameters
    ----------
    life
        The distribution of one part's life, in hours. Any continuous `scipy.stats` distribution works. A life
        that can be negative, such as the normal, is cut off at zero: only its positive values count.
    positions
        The number of installed parts in the fleet.
    life_limit
        The greatest age that a part may reach, in hours (q), or `math.inf` for no limit. No plan can keep a
        limit that is shorter than τ. With such a limit, every part is changed at every check.
    check_interval
        The time between two checks, in hours (τ).
    horizon
        The length of the plan, in hours. The last check is at or before this time.

    Returns
    -------
    A `CountDistribution` of the number of parts that are changed in the whole fleet.

    Examples
    --------
    >>> from scipy.stats import expon
    >>> plan = {"life_limit": 4200, "check_interval": 1000, "horizon": 10_000}
    >>> valves = replacement_counts(expon(scale=240_000), positions=60, **plan)
    >>> round(valves.mean(), 2), valves.ppf(0.99)
    (121.49, 125)
    """
    life, share = replaced_parts.above_zero(life)
    positions = replaced_parts.fleet_size(positions, "simulate_replacements")
    limit, interval, horizon = replaced_parts.schedule(life_limit, check_interval, horizon)
    checks = replaced_parts.intervals_in(horizon, interval)
    if checks > _MOST_CHECKS:
        raise ValueError(
            f"horizon / check_interval must be at most {_MOST_CHECKS:,} checks (beyond that, use "
            f"helpers.simulate_lives.simulate_replacements), got {checks:.15g}"
        )
    if checks == 0:
        return CountDistribution([1])
    # Every stay that outlasts the horizon has the same effect, so checks + 1 stands for them all.
    longest = int(np.clip(replaced_parts.intervals_in(limit, interval), 1, checks + 1))
    stays = _stays(life, share, interval, longest)
    least = int(checks) // (len(stays) - 1)
    at_least = _all_fit(stays, int(checks))[least + 1 :]
    return CountDistribution(
        *replaced_parts.fleet_total([at_least], least, [positions], "simulate_replacements")
    )
