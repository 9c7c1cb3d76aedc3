"""What the models of replaced parts share: their input checks, and the sum over positions."""

import reprlib
from collections import deque
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from helpers import _checks
from helpers._checks import Floats

Table = tuple[Floats, int]  # the probabilities of a count, and the count that the first of them is for

_MOST_POSITIONS = 1_000_000
_WIDEST_FLEET = 50_000  # the standard deviation of the count; its table has about twenty times as many rows


def above_zero(life: Any, name: str = "life") -> tuple[Any, float]:
    """Return the checked `life`, and P(life > 0), by which a life that is cut off at zero is divided."""
    with np.errstate(all="ignore"):
        life = _checks.life(name, life)
        share = float(life.sf(0))
    if not share >= 1e-6:
        raise ValueError(f"{name} must be above 0 with a probability of at least 1e-06, got {share:.3g}")
    return life, share


def failed_by(life: Any, share: float, hours: Floats | float) -> Floats | float:
    """Return the cdf of a life that is cut off at zero. With nothing cut, small values keep their digits."""
    return life.cdf(hours) if share == 1 else 1 - life.sf(hours) / share


def fleet_size(positions: int, simulator: str) -> int:
    """Check the number of positions."""
    count = _checks.whole("positions", positions)
    rule = f"at most {_MOST_POSITIONS:,} (beyond that, use helpers.simulate_lives.{simulator})"
    _checks.require("positions", count, count <= _MOST_POSITIONS, rule)
    return _checks.one("positions", count)


def installed(life: Any, ages: ArrayLike, positions: int) -> tuple[Floats, list[int]]:
    """Check the ages of the installed parts. Return the different ones in order, and how many have each."""
    given = _checks.non_negative("ages", ages)
    if np.asarray(ages).dtype.kind == "b":
        raise ValueError(f"ages must be ages, not True and False, got {reprlib.repr(ages)}")
    if given.ndim:
        _checks.same_length(ages=given)
        if positions not in (1, len(given)):
            raise ValueError(
                f"ages must hold one age for each of the {positions} positions, got {len(given)}"
            )
    with np.errstate(all="ignore"):
        reached = life.logsf(given) > -np.inf
    _checks.require("ages", given, reached, "within reach of life (are both in the same unit?)")
    different, parts = np.unique(given, return_counts=True)
    return different, parts.tolist() if given.ndim else [positions]


def schedule(life_limit: float, check_interval: float, horizon: float) -> tuple[float, float, float]:
    """Check a life limit, which may be infinite, a check interval and a horizon."""
    limit = _checks.numbers("life_limit", life_limit)
    _checks.require("life_limit", limit, limit > 0, "above 0 (math.inf for no limit)")
    return (
        _checks.one("life_limit", limit),
        _checks.one("check_interval", _checks.positive("check_interval", check_interval)),
        _checks.one("horizon", _checks.non_negative("horizon", horizon)),
    )


def intervals_in(hours: float, interval: float) -> float:
    """Return how many whole intervals fit. The margin absorbs rounding only: 0.3 / 0.1 is 3, not 2."""
    return float(np.floor(hours / interval * (1 + 1e-12)))


def convolve(left: Floats, right: Floats) -> Floats:
    """Return the probabilities of the sum of two independent counts."""
    if len(left) * len(right) <= 4e6:
        return np.convolve(left, right)
    total = signal.fftconvolve(left, right)
    return np.where(total > 1e-15 * total.max(), total, 0)  # anything smaller is the FFT's rounding


def _trimmed(total: Floats, lowest: int) -> Table:
    start, end = np.flatnonzero(total > 1e-40)[[0, -1]]
    return total[start : end + 1] / total.sum(), lowest + int(start)


def _copies(single: Floats, first: int, positions: int) -> Table:
    """Add up like positions. Each binary digit doubles the fleet so far, and a 1 then adds one more."""
    total, lowest = _trimmed(single, first) if positions else (np.ones(1), 0)
    for digit in f"{positions:b}"[1:]:
        total, lowest = convolve(total, total), 2 * lowest
        if digit == "1":
            total, lowest = convolve(total, single), lowest + first
        total, lowest = _trimmed(total, lowest)
    return total, lowest


def fleet_total(at_least: ArrayLike, first: int, positions: Sequence[int], simulator: str) -> Table:
    """Add up independent positions: `positions[i]` have X ≥ first and P(X > first + k) = at_least[i][k]."""
    steps = np.pad(np.maximum(at_least, 0), [(0, 0), (1, 1)], constant_values=[(0, 0), (1, 0)])
    steps = np.minimum.accumulate(steps, axis=1)
    singles, counts = steps[:, :-1] - steps[:, 1:], np.arange(steps.shape[1] - 1.0)
    spread = np.sqrt(max((singles @ counts**2 - (singles @ counts) ** 2) @ positions, 0))
    if spread > _WIDEST_FLEET:
        raise ValueError(
            f"positions must keep the standard deviation of the count within {_WIDEST_FLEET:,} (beyond that, "
            f"use helpers.simulate_lives.{simulator}), got {sum(positions)}, which gives {spread:,.0f}"
        )
    groups = deque(_copies(single, first, size) for single, size in zip(singles, positions, strict=True))
    while len(groups) > 1:  # in pairs, then pairs of pairs, so that few of the tables are long
        (left, left_lowest), (right, right_lowest) = groups.popleft(), groups.popleft()
        groups.append(_trimmed(convolve(left, right), left_lowest + right_lowest))
    return groups[0]
