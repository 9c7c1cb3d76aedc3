"""Cannibalization across several types of unit, by inclusion–exclusion.

A *split* z grounds z_j units of type j. It *works* if the spares and the parts that it frees cover every
failure, and at most K units are lost if some split of K works. To count each outcome once, rank the splits
and add up P(z works and no better split of K does). A better split is z plus a *swap*: a change in which
units are grounded that keeps their number. The same few swaps serve every z, so inclusion–exclusion over them
is done once. One type has no swap, and two types have one, which gives Σ P(E_z) − Σ P(E_z and E_z+1).
"""

import math
from collections import Counter
from itertools import zip_longest

import numpy as np
from scipy import special

from helpers._checks import Floats, Ints

# Together these keep a call within several seconds and 1 GB. One or two types can meet only the first.
_LIMITS = {
    "splits": 5_000_000,
    "table entries for swaps": 20_000_000,
    "comparisons of swaps": 20_000_000,
    "terms": 12_000_000,
    "factors": 1_000_000_000,
}


def _within_reach(what: str, needed: float) -> None:
    if needed > _LIMITS[what]:
        raise ValueError(
            f"units and parts_per_unit describe a fleet too large to solve exactly: it would exceed the "
            f"limit of {_LIMITS[what]:,} {what}. Use helpers.simulate_fleet.simulate_cannibalization"
        )


def _swaps(units: Ints, rows: Ints) -> Ints:
    """Tabulate what each swap needs: spare parts in each row, room to lower each z_j, room to raise it.

    The first line is no swap at all. A swap that needs at least as much as another is left out.
    """
    *smaller, largest = np.argsort(units)
    reach = units[smaller] if len(units) > 2 else np.ones(len(smaller), dtype=np.int64)
    count = math.prod((2 * reach + 1).tolist())
    _within_reach("table entries for swaps", count * (len(rows) + 2 * len(units)))
    swaps = np.zeros((count, len(units)), dtype=np.int64)
    swaps[:, smaller] = np.indices(tuple(2 * reach + 1)).reshape(len(smaller), count).T - reach
    swaps[:, largest] = -swaps.sum(axis=1)

    # The better split frees more parts. In a tie it is the later in this list, whose middle is no swap.
    gain = swaps @ rows.sum(axis=0)
    better = (gain > 0) | ((gain == 0) & (np.arange(count) > count // 2))
    swaps = swaps[better & np.all(np.abs(swaps) <= units, axis=1)]
    swaps = swaps[np.argsort(np.abs(swaps).sum(axis=1), kind="stable")]
    parts, room = np.maximum(-swaps @ rows.T, 0), np.maximum(np.c_[-swaps, swaps], 0)

    useful, left, compared = [], np.arange(len(swaps)), 0
    while len(left):
        useful.append(left[0])
        compared += len(left)
        _within_reach("comparisons of swaps", compared)
        needless = np.all(room[left] >= room[left[0]], axis=1)
        needless[needless] = np.all(parts[left[needless]] >= parts[left[0]], axis=1)
        left = left[~needless]
    return np.pad(np.c_[parts[useful], room[useful]], ((1, 0), (0, 0)))


def _inclusion_exclusion(needs: Ints, units: Ints) -> tuple[Ints, Ints]:
    """Write "no swap works" as a weighted sum of "these swaps all work". Return their lines and weights."""
    # Needs are held as bits, one for each step up each column, so that two needs together are `a | b`.
    steps = [np.unique(values)[1:] for values in needs.T]
    column, height = np.repeat(np.arange(len(steps)), list(map(len, steps))), np.concatenate(steps)
    _within_reach("table entries for swaps", len(needs) * len(height))
    # Two swaps clash if no z_j leaves room for one to lower it and the other to raise it.
    parts, lower, higher = np.hsplit(needs, [-2 * len(units), -len(units)])
    allowed = np.c_[np.full(parts.shape, np.inf), units - higher, units - lower]
    bits, clashes = (
        [int.from_bytes(line.tobytes()) for line in np.packbits(table, axis=1)]
        for table in (needs[:, column] >= height, allowed[:, column] < height)
    )
    weights: Counter[int] = Counter()
    lines: dict[int, list[int]] = {}
    compared, done = 0.0, 0.0

    def expand(chosen: list[int], met: int, sign: int, others: list[int]) -> None:
        """Add sign × P(the chosen swaps, whose needs are `met`, all work, and none of the others does)."""
        nonlocal compared, done
        joint = {bits[other] | met: other for other in others if not clashes[other] & met}
        if met in joint:
            return
        weights[met] += sign
        lines[met] = chosen
        earlier: dict[int, int] = {}
        for need in sorted(joint, key=int.bit_count):
            compared += (len(earlier) + 25) * (1 + len(height) / 2000)
            if not any(smaller | need == need for smaller in earlier):
                # Judge the whole job by the share done so far, so that a hopeless one stops early.
                done = done if met else len(earlier) / len(joint)
                _within_reach("comparisons of swaps", compared / min(done + 0.05, 1))
                expand([*chosen, joint[need]], need, -sign, list(earlier.values()))
                earlier[need] = joint[need]

    expand([0], 0, 1, list(range(1, len(needs))))
    kept = [met for met, weight in weights.items() if weight]
    table = np.array(list(zip_longest(*(lines[met] for met in kept), fillvalue=0)))
    return table, np.array([weights[met] for met in kept])


def _log_covered(freed: Ints, spares: Ints, means: Floats) -> Floats:
    """Tabulate log P(X_i ≤ S_i + f for all these parts), at each f in `freed`. It is 0 from the last on."""
    # No more parts can fail than exist (eq. 5). Ten σ and 30 above the mean, the cdf is 1 to all its digits.
    top = int(np.clip(np.max(means + 10 * np.sqrt(means) + 30 - spares), 0, freed.max()))
    levels, table = np.unique(freed[freed < top]), np.zeros(top + 1)
    with np.errstate(divide="ignore"):
        for stock, mean in zip(spares, means, strict=True):
            table[levels] += np.log(special.pdtr(stock + levels, mean))
    return table


def at_most_lost(units: Ints, table: Ints, spares: Ints, means: Floats) -> Floats:
    """Return P(at most K units are lost) for K = 0, …, N."""
    _within_reach("splits", math.prod((units + 1).tolist()))
    rows, row_of_part = np.unique(table, axis=0, return_inverse=True)
    needs = _swaps(units, rows)
    lines, weights = _inclusion_exclusion(needs, units)

    # There is a term for each set of swaps at each split that leaves room for them all: a box of splits.
    lower, higher = np.vsplit(np.array([room[lines].max(axis=0) for room in needs.T[len(rows) :]]), 2)
    sides = (units + 1)[:, None] - lower - higher
    sizes = sides.prod(axis=0)
    _within_reach("terms", sizes.sum())
    if len(units) > 2:
        _within_reach("factors", sizes.sum() * len(rows))
    sides, lower, sizes = (small.astype(np.intp) for small in (sides, lower, sizes))
    place = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    split = np.zeros_like(place)
    for count, side, start in zip(units.tolist(), sides, lower, strict=True):
        place, step = np.divmod(place, np.repeat(side, sizes))
        split = split * (count + 1) + np.repeat(start, sizes) + step

    grid = np.ix_(*(np.arange(count + 1) for count in units.tolist()))
    log_terms = np.zeros(len(split))
    members = np.split(np.argsort(row_of_part.ravel()), np.cumsum(np.bincount(row_of_part.ravel())))
    for row, need, parts in zip(rows, needs.T, members, strict=False):
        freed = np.ravel(sum(quantity * z.astype(np.int64) for quantity, z in zip(row, grid, strict=True)))
        level = freed[split] - np.repeat(need[lines].max(axis=0), sizes)
        covered = _log_covered(freed, spares[parts], means[parts])
        log_terms += covered.take(np.clip(level, 0, len(covered) - 1, out=level).astype(np.intp, copy=False))

    best_that_works = np.bincount(split, np.repeat(weights, sizes) * np.exp(log_terms))
    at_most = np.bincount(np.ravel(sum(grid)), best_that_works)
    return np.maximum.accumulate(np.clip(at_most, 0, 1))
