"""Tighter knapsack bounds where many items have nearly the same weight.

The usual bound takes a fraction of an item. In a crowd of like items no exchange makes up for that fraction,
so the gap stays wide and the search drowns. But the number taken from the crowd is whole: if the bound takes
7.4, then either at most 7 are taken or at least 8, and each case has a much lower bound. A limit on the
count enters the bound as a toll on each item of the crowd, refunded for the count that is allowed.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from helpers._checks import Floats

Mask = NDArray[np.bool_]
Limits = dict[tuple[float, float], tuple[int, int]]  # a band of weights: the least and most taken from it

_WIDEST = 1.2  # a crowd's weights lie within this factor of one item's
_BREAKS = 1.004, 1.0004, 1.00004  # each within the first of the next; the others part tighter crowds
_CROWD = 12  # fewer items than this are quicker to search than to split


class Rates(NamedTuple):
    """What a bound charges: `ratio` for each unit of weight, and each item's toll, less the `refund`."""

    ratio: float
    tolls: Floats
    refund: float


class Relaxed(NamedTuple):
    """The best packing if items may be divided: `light`, moved a `share` of the way to `heavy`."""

    bound: float
    rates: Rates
    light: Mask
    heavy: Mask
    share: float


def _members(weights: Floats, band: tuple[float, float]) -> Mask:
    return (band[0] <= weights) & (weights < band[1])


def relax(values: Floats, weights: Floats, capacity: float, limits: Limits) -> Relaxed | None:
    """Return the bound under the limits, or None if no packing meets them."""
    crowds = [(np.flatnonzero(_members(weights, band)), *counts) for band, counts in limits.items()]

    def choose(reduced: Floats) -> tuple[Mask, Floats]:
        taken, tolls = reduced > 0, np.zeros(len(values))
        for members, least, most in crowds:
            wanted = np.count_nonzero(taken[members])
            if not least <= wanted <= most:
                count, last = (most, most) if wanted > most else (least, least - 1)
                ranked = members[np.argpartition(-reduced[members], last)]
                taken[ranked], tolls[members] = np.arange(len(members)) < count, reduced[ranked[last]]
        return taken, tolls

    light, (heavy, tolls) = choose(-weights)[0], choose(values)
    if weights @ light > capacity:
        return None
    if weights @ heavy <= capacity:
        return Relaxed(float(values @ heavy), Rates(0, tolls, float(tolls @ heavy)), heavy, heavy, 0)
    seen = set()
    while True:  # close in on the break ratio from a packing that fits and one that does not
        change = heavy.astype(float) - light
        ratio = max(values @ change / (weights @ change), 0)
        taken, tolls = choose(values - ratio * weights)
        if ratio in seen:
            bound = values @ taken + ratio * (capacity - weights @ taken)
            share = (capacity - weights @ light) / (weights @ change)
            return Relaxed(float(bound), Rates(ratio, tolls, float(tolls @ taken)), light, heavy, share)
        seen.add(ratio)
        light, heavy = (taken, heavy) if weights @ taken <= capacity else (light, taken)


def split(case: Relaxed, weights: Floats, undecided: Mask, limits: Limits) -> list[Limits]:
    """Return two cases for a band of which the bound takes a fractional count, or none if that won't help."""
    # While a crowd is undecided, it hides the fractions of other items from the search, so split those too.
    crowded = any(undecided[_members(weights, band)].sum() >= 5 * _CROWD for band in limits)
    for weight in np.unique(weights[case.light != case.heavy])[::-1][:4]:
        band = _band(weight, weights[undecided], limits)
        members = _members(weights, band)
        count = (1 - case.share) * case.light[members].sum() + case.share * case.heavy[members].sum()
        if (crowded or undecided[members].sum() >= _CROWD) and abs(count - round(count)) > 1e-9:
            least, most = limits.get(band, (0, int(members.sum())))
            return [limits | {band: (least, int(count))}, limits | {band: (int(count) + 1, most)}]
    return []


def _band(weight: float, weights: Floats, limits: Limits) -> tuple[float, float]:
    """Return the band around a weight. It ends at a break in the weights, or at another band."""
    for low, high in limits:
        if low <= weight < high:
            return low, high
    near = np.unique(np.r_[weight, weights[(weights > weight / _WIDEST) & (weights < weight * _WIDEST)]])
    for step in _BREAKS:
        labels = np.r_[0, np.cumsum(near[1:] > near[:-1] * step)]
        run = near[labels == labels[near.searchsorted(weight)]]
        if step == _BREAKS[0] or (len(run) >= _CROWD and run[-1] < run[0] * step):
            near = run
    return (
        max([near[0]] + [high for _, high in limits if high <= weight]),
        min([np.nextafter(near[-1], np.inf)] + [low for low, _ in limits if low > weight]),
    )
