"""The 0/1 knapsack: the most valuable items whose weights fit a capacity, with proof.

1. Take items by value per weight. The first that does not fit sets the break ratio and an upper bound.
2. Fill what room is left greedily. The gap is the bound minus the best packing so far.
3. Going against the break ratio on one item costs its reduced value, |value − ratio × weight|. Where that
   exceeds the gap, the item is settled. The rest is the core.
4. Search the core, heaviest item first, dropping every partial packing that is dominated or cannot win.
   `knapsack_steps` has the steps of that search.
5. If a crowd of items of nearly one weight defeats the search, split on how many of them are taken.
   `knapsack_bounds` has the bounds and the split.

The notebook 08_inside_the_optimiser works steps 1 to 4 by hand.
"""

import contextlib
import heapq
import itertools

import numpy as np

from helpers._checks import Floats
from helpers._numerics import knapsack_bounds
from helpers._numerics.knapsack_bounds import Mask, Rates
from helpers._numerics.knapsack_steps import Indices, Packings

MOST_STATES = 60_000_000  # partial packings in all, which bounds the time, and every array to under 2³¹ bytes
_OVERHEAD = 500  # one step of the search takes about as long as this many partial packings
_FIRST_TRY = 100  # partial packings for each item, before we look for crowds
_NARROW = 200  # partial packings that a first sweep keeps


class TooHard(Exception):
    """No proof was found within `MOST_STATES`."""


def solve(values: Floats, weights: Floats, capacity: float, tolerance: float) -> Mask:
    """Return which items to take. No packing beats them by more than `tolerance`. Weights are above 0."""
    taken = np.zeros(len(values), dtype=bool)
    order = np.flatnonzero(weights <= capacity)
    order = order[np.argsort(np.log(weights[order]) - np.log(values[order]))]
    values, weights = values[order], weights[order]
    fitting = int(np.searchsorted(np.cumsum(weights), capacity, side="right"))
    if fitting == len(order):
        taken[order] = True
        return taken

    ratio, room = values[fitting] / weights[fitting], capacity - weights[:fitting].sum()
    greedy = _fill(np.arange(len(order)) < fitting, weights, capacity)
    gap = ratio * room - values[fitting:] @ greedy[fitting:]
    taken[order] = greedy
    if gap > tolerance:
        core = (np.abs(values - ratio * weights) < gap) | (greedy != (np.arange(len(order)) < fitting))
        capacity -= weights[greedy & ~core].sum()
        search = _Search(values[core], weights[core], capacity, tolerance, greedy[core])
        search.prove(ratio)
        taken[order[core]] = search.best
    return taken


def _fill(taken: Mask, weights: Floats, capacity: float) -> Mask:
    """Go down the items, adding each that still fits."""
    taken, room, left = taken.copy(), capacity - weights[taken].sum(), np.flatnonzero(~taken)
    while len(left := left[weights[left] <= room]):
        total = np.cumsum(weights[left])
        count = np.searchsorted(total, room, side="right")
        taken[left[:count]], room, left = True, room - total[count - 1], left[count:]
    return taken


class _Search:
    """The core, in order of value per weight, and the `best` packing of it found so far."""

    def __init__(
        self, values: Floats, weights: Floats, capacity: float, tolerance: float, best: Mask
    ) -> None:
        self.values, self.weights, self.capacity, self.tolerance = values, weights, capacity, tolerance
        self.best, self.to_beat = best, float(values @ best) + tolerance
        self.states_left = _FIRST_TRY * (15_000 + len(values))

    def offer(self, taken: Mask) -> None:
        if self.values @ taken + self.tolerance > self.to_beat:
            self.best, self.to_beat = taken, float(self.values @ taken) + self.tolerance

    def spend(self, states: int) -> None:
        self.states_left -= states + _OVERHEAD
        if self.states_left < 0:
            raise TooHard

    def prove(self, ratio: float) -> None:
        """Improve `best` until nothing can beat it. Narrow sweeps find packings for wider ones to use."""
        with contextlib.suppress(TooHard):  # an ordinary catalogue ends here
            no_tolls = Rates(ratio, np.zeros(len(self.values)), 0)
            if self.sweep(no_tolls, _NARROW) or self.sweep(no_tolls, 30 * _NARROW):
                return
        self.states_left = MOST_STATES
        self.prove_by_cases()

    def prove_by_cases(self) -> None:
        """Branch and bound on the counts taken from crowds. A case that cannot be split is swept."""
        tie_break = itertools.count()
        cases: list[tuple[float, int, int, knapsack_bounds.Limits]] = [
            (-np.inf, next(tie_break), _NARROW, {})
        ]
        while cases and -cases[0][0] > self.to_beat:  # the case with the highest bound first
            _, _, width, limits = heapq.heappop(cases)
            self.spend(len(self.values) * (4 + len(limits)) // 4 + 20 * _OVERHEAD)
            case = knapsack_bounds.relax(self.values, self.weights, self.capacity, limits)
            if case is None or case.bound <= self.to_beat:
                continue
            self.offer(_fill(case.light, self.weights, self.capacity))
            if halves := knapsack_bounds.split(case, self.weights, self.undecided(case.rates), limits):
                for half in halves:
                    heapq.heappush(cases, (-case.bound, next(tie_break), width, half))
            elif not self.sweep(case.rates, width):
                heapq.heappush(cases, (-case.bound, next(tie_break), 8 * width, limits))

    def undecided(self, rates: Rates) -> Mask:
        """Which items could still go either way? Those whose reduced value is within the gap."""
        reduced = self.values - rates.tolls - rates.ratio * self.weights
        bound = rates.refund + rates.ratio * self.capacity + reduced[reduced > 0].sum()
        return np.abs(reduced) < bound - self.to_beat

    def sweep(self, rates: Rates, width: int) -> bool:
        """Search with at most `width` partial packings at a time, and return whether that was a proof."""
        distance = np.abs((self.values - rates.tolls) / self.weights - rates.ratio)
        for count in (60, 400):  # the items nearest the break ratio give a strong packing cheaply
            items = np.flatnonzero(self.undecided(rates))
            if len(items) > 3 * count:
                self.decide(np.sort(items[np.argsort(distance[items])[:count]]), rates, width)
        return self.decide(np.flatnonzero(self.undecided(rates)), rates, width)

    def decide(self, items: Indices, rates: Rates, width: int) -> bool:
        """Try `items` in and out, and return whether no packing dropped for `width` could have won."""
        packings = Packings(self.values, self.weights, self.capacity, rates, items)
        while True:
            self.spend(len(packings) + len(packings.items) // 2)
            packings.prune(self.to_beat, width)
            if len(packings):
                column, value = packings.best_completion()
                if value + self.tolerance > self.to_beat:
                    self.offer(packings.retrace(column))
            if not len(packings) or not len(packings.items):
                return bool(packings.dropped <= self.to_beat)
            packings.settle(self.to_beat)
            if not packings.branch(width, most=self.states_left):
                raise TooHard
