"""Simulators of a repair pool and of cannibalization. They draw failures and count what is left."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from helpers import _checks
from helpers._checks import Ints, Seed
from helpers._numerics import fleet_tables, waits

_BATCH = 2_000_000  # numbers held at a time
_MOST_LINE_UPS = 500_000  # beyond this, an integer programme for each run is quicker than a list of them all


def _runs(runs: int) -> int:
    count = _checks.whole("runs", runs, least=1)
    _checks.require("runs", count, count <= 50_000_000, "at most 50,000,000")
    return _checks.one("runs", count)


def simulate_pool(removals_per_year: float, turnaround: Any, *, days: float, runs: int, seed: Seed) -> Ints:
    """Simulate a repair pool, and count the parts that are away for repair on the last day.

    Each run starts with no part away. Parts are removed at random, and each part stays away for its own
    turnaround.

    Parameters
    ----------
    removals_per_year
        The fleet's mean number of removals, in parts a year (d).
    turnaround
        The time for which a part is away, in days (L): a number, or a `scipy.stats` distribution with no
        negative values.
    days
        The length of each run, in days. To see the steady state, take several times the longest turnaround.
    runs
        The number of independent runs.
    seed
        A whole number or a NumPy `Generator`. The same seed gives the same runs.

    Returns
    -------
    An array with the number of parts away (X) at the end of each run.

    Examples
    --------
    >>> away = simulate_pool(20, 35, days=365, runs=10_000, seed=1)
    >>> round(float(away.mean()), 1)
    1.9
    """
    rate = (
        _checks.one("removals_per_year", _checks.non_negative("removals_per_year", removals_per_year)) / 365
    )
    days = _checks.one("days", _checks.non_negative("days", days))
    runs, rng = _runs(runs), _checks.generator(seed)
    turnaround = waits.checked("turnaround", turnaround)
    varies = hasattr(turnaround, "rvs")
    if rate * days * runs > 2e9:
        raise ValueError(f"runs × days must hold at most 2e9 removals, got {rate * days * runs:.3g}")

    away, clock = np.zeros(runs, dtype=np.int64), np.zeros(runs)
    removals = int(min(rate * days / 4 + 4, _BATCH))  # drawn for a history in one go
    for batch in np.array_split(np.arange(runs if rate else 0), math.ceil(runs / (_BATCH // removals))):
        while len(batch):
            gaps = rng.exponential(1 / rate, (len(batch), removals))
            removed = clock[batch, None] + gaps.cumsum(axis=1)
            back = removed + (turnaround.rvs(size=gaps.shape, random_state=rng) if varies else turnaround)
            away[batch] += np.sum((removed <= days) & (back > days), axis=1)
            clock[batch] = removed[:, -1]
            batch = batch[clock[batch] <= days]
    return away


def _try_every_line_up(line_ups: Ints, rows: Ints, working: Ints) -> Ints:
    """Return the size of the first line-up that each run has the parts for. A bit stands for a line-up."""
    possible = np.full((working.shape[1], math.ceil(len(line_ups) / 8)), 255, dtype=np.uint8)
    for row, have in zip(rows, working, strict=True):
        if np.ptp(have) < len(have):
            amounts, index = np.arange(have.min(), have.max() + 1), (have - have.min()).astype(np.intp)
        else:
            amounts, index = have, np.arange(len(have))
        possible &= np.packbits(line_ups @ row <= amounts[:, None], axis=1).take(index, axis=0)
    first = np.unpackbits(possible, axis=1).argmax(axis=1)
    return line_ups[first].sum(axis=1)


def _solve_each_run(units: Ints, rows: Ints, working: Ints) -> Ints:
    """Return the size of the largest line-up that each run has the parts for, by integer programming."""
    cases, case_of_run = np.unique(working.T, axis=0, return_inverse=True)
    sizes = []
    for have in cases:
        best = optimize.milp(
            -np.ones(len(units)),
            integrality=1,
            bounds=optimize.Bounds(0, units),
            constraints=optimize.LinearConstraint(rows, ub=have),
            options={"mip_rel_gap": 0},
        )
        if not best.success:
            raise RuntimeError(f"the integer programme for a run was not solved: {best.message}")
        sizes.append(round(-best.fun))
    return np.array(sizes)[case_of_run.ravel()]


def simulate_cannibalization(
    units: ArrayLike,
    parts_per_unit: ArrayLike,
    spares: ArrayLike,
    mean_failures: ArrayLike,
    *,
    runs: int,
    seed: Seed,
) -> Ints:
    """Simulate cannibalization, and count the units that are available.

    Each run draws the failures, and collects the parts that still work. It then builds as many complete units
    as it can. A choice of so many units of each type is a *line-up*.

    The fleet may have any number of unit types. If it has over 500,000 possible line-ups, each run solves an
    integer programme. That takes milliseconds, so then ask for thousands of runs, and not millions.

    Parameters
    ----------
    units
        The number of units of each type (N_j).
    parts_per_unit
        The number of parts of each type in one unit (n_ij), with a row for each part type and a column for
        each unit type.
    spares
        The spares of each part type at the start, in parts (S_i).
    mean_failures
        The Poisson mean of each part type's failures so far, in parts (μ_i).
    runs
        The number of independent runs.
    seed
        A whole number or a NumPy `Generator`. The same seed gives the same runs.

    Returns
    -------
    An array with the number of complete units (N_A) in each run.

    Examples
    --------
    >>> flying = simulate_cannibalization([2, 4], [[1, 1], [2, 0]], [1, 0], [1.0, 0.8], runs=10_000, seed=1)
    >>> round(float(flying.mean()), 1)
    5.2
    """
    counts, table, stock, means = fleet_tables.checked(units, parts_per_unit, spares, mean_failures)
    runs, rng = _runs(runs), _checks.generator(seed)
    available = np.full(runs, counts.sum())
    table, counts = table[:, counts > 0], counts[counts > 0]
    if not table.any():
        return available

    # Of the parts that every unit needs in the same numbers, only the scarcest counts.
    rows, row_of_part = np.unique(table, axis=0, return_inverse=True)
    installed = rows @ counts
    choices = math.prod((counts + 1).tolist())
    listed = choices <= _MOST_LINE_UPS
    batch = max(min(_BATCH // len(rows), 32 * _BATCH // choices if listed else runs, 20_000), 1)
    if listed:
        line_ups = np.indices(tuple(counts + 1)).reshape(len(counts), -1).T
        line_ups = line_ups[np.argsort(-line_ups.sum(axis=1))]

    for start in range(0, runs, batch):
        size = min(batch, runs - start)
        working = np.repeat(installed[:, None], size, axis=1)
        for row, spare, mean in zip(row_of_part.ravel(), stock, means, strict=True):
            np.minimum(working[row], installed[row] + spare - rng.poisson(mean, size), out=working[row])
        np.maximum(working, 0, out=working)
        available[start : start + size] = (
            _try_every_line_up(line_ups, rows, working) if listed else _solve_each_run(counts, rows, working)
        )
    return available
