"""A fleet as a table of parts × types of unit: its check, and the groups that can be solved apart."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks
from helpers._checks import Floats, Ints

Fleet = tuple[Ints, Ints, Ints, Floats]  # units, parts per unit, spares, mean failures


def checked(
    units: ArrayLike, parts_per_unit: ArrayLike, spares: ArrayLike, mean_failures: ArrayLike
) -> Fleet:
    """Check a fleet's description, and return it with a table of parts × types."""
    counts = np.atleast_1d(_checks.whole("units", units))
    table = _checks.whole("parts_per_unit", parts_per_unit)
    stock = np.atleast_1d(_checks.whole("spares", spares))
    means = np.atleast_1d(_checks.demand("mean_failures", mean_failures))
    _checks.same_length(units=counts)
    _checks.same_length(spares=stock, mean_failures=means)
    if not len(counts):
        raise ValueError("units must hold at least one type of unit, got none")
    _checks.require("units", counts, counts <= 100_000, "at most 100,000")
    _checks.require("parts_per_unit", table, table <= 1_000_000, "at most 1,000,000")
    shape = (len(stock), len(counts))
    flat = table.ndim < 2 and min(shape) <= 1 and table.size == math.prod(shape)
    if table.shape != shape and not flat:
        raise ValueError(
            f"parts_per_unit must have a row for each of the {shape[0]} part types and a column for each of "
            f"the {shape[1]} unit types, got shape {table.shape}"
        )
    return counts, table.reshape(shape), stock, means


def groups(counts: Ints, table: Ints, stock: Ints, means: Floats) -> Iterator[Fleet]:
    """Yield the groups of types that share no part, and so lose their units independently.

    Types with the same parts become one. Parts that never fail, and types with no other parts, are left out.
    """
    table, counts = table[:, counts > 0], counts[counts > 0]
    matters = (means > 0) & table.any(axis=1)
    if not matters.any():
        return
    table, kind = np.unique(table[matters], axis=1, return_inverse=True)
    counts, stock, means = np.bincount(kind.ravel(), counts).astype(np.int64), stock[matters], means[matters]

    group = np.arange(len(counts))
    for users in np.unique(table > 0, axis=0):
        group[np.isin(group, group[users])] = group[users][0]
    for label in np.unique(group[table.any(axis=0)]):
        types = group == label
        parts = table[:, types].any(axis=1)
        yield counts[types], table[parts][:, types], stock[parts], means[parts]
