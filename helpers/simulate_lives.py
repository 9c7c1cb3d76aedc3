"""Simulations that draw the life of every part, to check `renewal_counts` and `replacement_counts`."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks
from helpers._checks import Floats, Ints, Seed
from helpers._numerics import replaced_parts

_BATCH = 2**18  # lives in memory at once
_MOST_RUNS = 10_000_000
_MOST_DRAWS = 2e9


def _new_lives(life: Any, share: float, rng: np.random.Generator) -> Callable[[tuple[int, ...]], Floats]:
    """Return a function that draws an array of lives, none of them negative."""

    def draw(shape: tuple[int, ...]) -> Floats:
        with np.errstate(over="ignore"):  # a life too long for a float is simply infinite
            drawn = life.rvs(size=shape, random_state=rng)
        negative = drawn < 0
        if negative.any():
            drawn[negative] = life.isf(share * (1 - rng.random(negative.sum())))
        return drawn

    return draw


def _remaining_lives(
    life: Any, ages: Floats, parts: list[int], rng: np.random.Generator
) -> Callable[[Ints], Floats]:
    """Return a function that draws, for each of the given positions, the time until its first part fails."""
    with np.errstate(all="ignore"):
        alive = life.sf(ages)
    _checks.require("ages", ages, alive > 1e-280, "reached with a probability above 1e-280 to be simulated")

    def draw(position: Ints) -> Floats:
        row = np.searchsorted(np.cumsum(parts, dtype=np.int64), position, side="right")
        with np.errstate(over="ignore"):
            return np.maximum(life.isf(alive[row] * (1 - rng.random(len(row)))) - ages[row], 0)

    return draw


def _count_changes(
    draw: Callable[[tuple[int, ...]], Floats],
    end: float,
    positions: int,
    runs: int,
    first: Callable[[Ints], Floats] | None = None,
) -> Ints:
    """Fit part after part at each position, each for a drawn time, and count the changes up to `end`.

    `first` draws the time of the first change, if that part is not new.
    """
    positions = _checks.one("positions", _checks.whole("positions", positions))
    runs = _checks.one("runs", _checks.whole("runs", runs, least=1))
    if runs > _MOST_RUNS:
        raise ValueError(f"runs must be at most {_MOST_RUNS:,}, got {runs}")
    totals = np.zeros(runs, dtype=np.int64)
    if end == 0 or positions == 0:
        return totals
    draws = runs * positions / max(float(np.minimum(draw((4096,)), end).mean()) / end, 1e-100)
    if draws > _MOST_DRAWS:
        raise ValueError(
            f"runs × positions × lives at each must be at most {_MOST_DRAWS:.0e} (use fewer runs), "
            f"got about {draws:.1e}"
        )
    for start in range(0, runs * positions, _BATCH):
        run, position = np.divmod(np.arange(start, min(start + _BATCH, runs * positions)), positions)
        clock, parts = np.zeros(len(run)), 1
        if first:
            clock = first(position)
            run, clock = run[clock <= end], clock[clock <= end]
            np.add.at(totals, run, 1)
        while len(run):
            changes = clock[:, None] + draw((len(run), parts)).cumsum(axis=1)
            np.add.at(totals, run, (changes <= end).sum(axis=1))
            going = changes[:, -1] <= end
            run, clock = run[going], changes[going, -1]
            parts = min(2 * parts, _BATCH // max(len(run), 1))  # few positions left: draw further ahead
    return totals


def simulate_renewals(
    life: Any, hours: float, positions: int = 1, *, runs: int, seed: Seed, ages: ArrayLike | None = None
) -> Ints:
    """Simulate the number of failures, when each failed part is replaced at once.

    This is the model of `renewal_counts`.

    Parameters
    ----------
    life
        The distribution of one part's life, in hours. A life that can be negative is cut off at zero.
    hours
        The time for which each position runs, in hours (t).
    positions
        The number of installed parts. Leave it out if `ages` is a list.
    runs
        The number of independent runs.
    seed
        A whole number or a NumPy `Generator`. The same seed gives the same runs.
    ages
        The age of each part that is installed now, in hours (a): a list, or one age for all. Without it,
        every part is new.

    Returns
    -------
    An array with the fleet's number of failures (X) in each run.

    Examples
    --------
    >>> from scipy.stats import uniform
    >>> simulate_renewals(uniform(900, 200), 2500, positions=3, runs=4, seed=1).tolist()
    [6, 6, 6, 6]
    """
    hours = _checks.one("hours", _checks.non_negative("hours", hours))
    (life, share), rng, first = replaced_parts.above_zero(life), _checks.generator(seed), None
    if ages is not None:
        ages, parts = replaced_parts.installed(
            life, ages, _checks.one("positions", _checks.whole("positions", positions))
        )
        positions, first = sum(parts), _remaining_lives(life, ages, parts, rng)
    return _count_changes(_new_lives(life, share, rng), hours, positions, runs, first)


def simulate_replacements(
    life: Any,
    *,
    positions: int,
    life_limit: float,
    check_interval: float,
    horizon: float,
    runs: int,
    seed: Seed,
) -> Ints:
    """Simulate the number of life-limited parts that are changed at checks.

    This is the model of `replacement_counts`, with the same rules.

    Parameters
    ----------
    life
        The distribution of one part's life, in hours. A life that can be negative is cut off at zero.
    positions
        The number of installed parts in the fleet.
    life_limit
        The greatest age that a part may reach, in hours (q), or `math.inf` for no limit.
    check_interval
        The time between two checks, in hours (τ).
    horizon
        The length of the plan, in hours. The last check is at or before this time.
    runs
        The number of independent runs.
    seed
        A whole number or a NumPy `Generator`. The same seed gives the same runs.

    Returns
    -------
    An array with the number of parts that are changed in each run.

    Examples
    --------
    >>> from scipy.stats import uniform
    >>> plan = {"life_limit": 4200, "check_interval": 1000, "horizon": 10_000}
    >>> simulate_replacements(uniform(5000, 1000), positions=60, **plan, runs=3, seed=1).tolist()
    [120, 120, 120]
    """
    limit, interval, horizon = replaced_parts.schedule(life_limit, check_interval, horizon)
    draw = _new_lives(*replaced_parts.above_zero(life), _checks.generator(seed))
    margin = 1 + 1e-12  # so that three checks 0.1 apart fit into 0.3

    def checks_on_wing(shape: tuple[int, ...]) -> Floats:
        with np.errstate(over="ignore"):
            found_failed = np.ceil(draw(shape) / interval)
        return np.maximum(np.minimum(found_failed, np.floor(limit / interval * margin)), 1)

    return _count_changes(checks_on_wing, horizon / interval * margin, positions, runs)
