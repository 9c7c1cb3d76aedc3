"""How many units stay available when failed parts are replaced from spares, then from grounded units.

Grounding k units frees k·n_i parts of type i. So at most k units are lost if, for every part, the failures
X_i are no more than the spares and the freed parts:

    P(K ≤ k) = Π_i P(X_i ≤ S_i + k·n_i)

With several types of unit, the k can be split among the types in several ways, and one split that works is
enough. `_numerics/mixed_fleets.py` adds up these products so that no outcome is counted twice.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from helpers._checks import Floats, Ints
from helpers._numerics import fleet_tables, mixed_fleets
from helpers.distribution import CountDistribution


def _at_most_lost(units: int, parts_per_unit: Ints, spares: Ints, means: Floats) -> Floats:
    """Return P(K ≤ k) for k = 0, …, N, when all N units are of one type."""
    at_most = np.ones(units + 1)  # the last stays 1: no more parts can fail than exist (eq. 5)
    for quantity, stock, mean in zip(parts_per_unit.tolist(), spares.tolist(), means.tolist(), strict=True):
        certain = mean + 10 * math.sqrt(mean) + 30  # from here on, the factor is 1 to all its digits
        covered = np.arange(stock, min(stock + units * quantity, certain), quantity, dtype=float)  # S + k·n
        at_most[: len(covered)] *= special.pdtr(covered, mean)
    return np.maximum.accumulate(at_most)


def available_units(
    units: ArrayLike, parts_per_unit: ArrayLike, spares: ArrayLike, mean_failures: ArrayLike
) -> CountDistribution:
    """Return the exact distribution of the units available under cannibalization (eqs. 5 and 12–19).

    A unit is an aircraft or another machine. Nothing is repaired. Any part can be moved to another unit at
    once. No more parts can fail than exist. The probabilities are right to about 1e-12.

    The work grows quickly with the number of unit types. One or two types can have 2,000 units each, and the
    time then grows in step with the number of part types. More unit types must have fewer units. Take 50 part
    types, with up to four parts of each type in a unit. Three unit types can then have about 70 units each.
    Four types can have 8 units each, five types 2 units each, and six types 1 unit each.

    Unit types that have the same parts count as one type. Groups of types that share no part are solved
    separately. A fleet that is still too large raises `ValueError`. For such a fleet, use
    `helpers.simulate_fleet.simulate_cannibalization`.

    Parameters
    ----------
    units
        The number of units of each type (N_j).
    parts_per_unit
        The number of parts of each type in one unit (n_ij, which the article calls Q_ij). The table has a row
        for each part type and a column for each unit type. A single row or column may be a flat list.
    spares
        The spares of each part type at the start, in parts (S_i).
    mean_failures
        The Poisson mean of each part type's failures so far, in parts (μ_i).

    Returns
    -------
    A `CountDistribution` of the number of complete units (N_A).

    Examples
    --------
    >>> fleet = available_units([2, 4], [[1, 1], [2, 0]], spares=[1, 0], mean_failures=[1.0, 0.8])
    >>> round(fleet.mean(), 3), round(fleet.sf(4), 3)  # sf(4) is P(N_A ≥ 5)
    (5.183, 0.876)
    """
    fleet = fleet_tables.checked(units, parts_per_unit, spares, mean_failures)
    lost = np.ones(1)
    for counts, table, stock, means in fleet_tables.groups(*fleet):
        if len(counts) == 1:
            at_most = _at_most_lost(int(counts[0]), table[:, 0], stock, means)
        else:
            at_most = mixed_fleets.at_most_lost(counts, table, stock, means)
        lost = np.convolve(lost, np.diff(at_most, prepend=0))  # the groups' losses add up
    return CountDistribution(lost[::-1], first=fleet[0].sum() + 1 - len(lost))
