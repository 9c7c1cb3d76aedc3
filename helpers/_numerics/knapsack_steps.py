"""The steps of the knapsack's search, on a list of partial packings that have all decided the same items.

`prune` shortens the list, `best_completion` looks in it for a whole packing, `settle` decides the items
that are no longer in doubt, and `branch` lengthens the list by trying more items in and out.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from helpers._checks import Floats
from helpers._numerics.knapsack_bounds import Mask, Rates

Indices = NDArray[np.intp]

# An item or a packing is a column with these rows. The net value is the value less the tolls on crowds.
_WEIGHT, _VALUE, _NET = range(3)


class _Group(NamedTuple):
    """Items that were tried together. Column `n·before + j` is the old column `j` with the first `n`."""

    items: Indices
    before: int


class _Round(NamedTuple):
    """What `retrace` needs of one round: the `groups` that were tried, and the columns then `kept`."""

    groups: list[_Group]
    kept: NDArray[np.int32]  # half the memory of an index; the search's limit keeps columns below 2³¹


class _Rest:
    """The undecided items, best net value per weight first, and the running totals of the useful ones."""

    def __init__(self, columns: Floats) -> None:
        self.columns, self.useful = columns, np.count_nonzero(columns[_NET] > 0)
        self.totals = np.zeros((3, self.useful + 1))
        columns[:, : self.useful].cumsum(axis=1, out=self.totals[:, 1:])

    def most_gain(self, room: Floats) -> Floats:
        """The net value that fills each room if the last item may be divided; −∞ for an overfull packing."""
        return np.interp(room, self.totals[_WEIGHT], self.totals[_NET], left=-np.inf)

    def fitting(self, room: Floats) -> Indices:
        """How many whole items, taken in order, fit each room?"""
        return self.totals[_WEIGHT].searchsorted(room, "right") - 1

    def break_ratio(self, fitting: int) -> float:
        """The net value per weight of the first item that does not fit, or 0 if all the useful ones do."""
        return self.columns[_NET, fitting] / self.columns[_WEIGHT, fitting] if fitting < self.useful else 0


class Packings:
    """Partial packings that differ in the items tried so far. It starts as one, with `items` undecided.

    Every other item follows the break ratio of `rates`. `dropped` is the highest bound of any packing that
    was given up only to keep the list short.
    """

    def __init__(
        self, values: Floats, weights: Floats, capacity: float, rates: Rates, items: Indices
    ) -> None:
        net = values - rates.tolls
        self.table, self.capacity = np.array([weights, values, net]), capacity
        self.items = items[np.argsort(-net[items] / weights[items], kind="stable")]
        self.shared = net > rates.ratio * weights  # the items that every packing holds
        self.shared[items] = False
        self.columns = (self.table @ self.shared + [0, 0, rates.refund])[:, None]
        self.dropped = -np.inf
        self.trail: list[_Round] = []
        self.groups: list[_Group] = []

    def __len__(self) -> int:
        return self.columns.shape[1]

    def prune(self, to_beat: float, width: int) -> None:
        """Drop the packings that cannot win or are dominated, then all but the `width` highest bounds.

        Those left go up in weight. `rest`, `bounds` and `fitting` describe them until the next `settle`.
        """
        self.rest = _Rest(self.table.take(self.items, axis=1))
        room = self.capacity - self.columns[_WEIGHT]
        bounds = self.columns[_NET] + self.rest.most_gain(room)
        kept = undominated(self.columns[_WEIGHT], self.columns[_VALUE], (bounds > to_beat).nonzero()[0])
        if len(kept) > width:
            ranked = np.argpartition(-bounds[kept], width)
            self.dropped = max(self.dropped, bounds[kept[ranked[width]]])
            kept = kept[np.sort(ranked[:width])]
        self.trail.append(_Round(self.groups, kept.astype(np.int32)))
        self.columns, self.groups = self.columns.take(kept, axis=1), []
        self.bounds, self.fitting = bounds[kept], self.rest.fitting(room[kept])

    def best_completion(self) -> tuple[int, float]:
        """Top each packing up with the items that fit in order. Return the best column and its value."""
        reached = self.columns[_VALUE] + self.rest.totals[_VALUE][self.fitting]
        column = int(reached.argmax())
        return column, reached[column]

    def retrace(self, column: int) -> Mask:
        """Return the items of a topped-up packing, by following its column back through the rounds."""
        taken = self.shared.copy()
        taken[self.items[: self.fitting[column]]] = True
        for groups, kept in reversed(self.trail):
            column = int(kept[column])
            for items, before in reversed(groups):
                count, column = divmod(column, before)
                taken[items[:count]] = True
        return taken

    def settle(self, to_beat: float) -> None:
        """Take the items that every winner needs, and forget those that no winner can hold.

        Each packing has its own break ratio, from the lightest one's to the heaviest one's. An item is
        settled if going against the nearer of these two would lose more than the widest gap.
        """
        gap = self.bounds.max() - to_beat
        low, high = self.rest.break_ratio(self.fitting[0]), self.rest.break_ratio(self.fitting[-1])
        weights, _, net = self.rest.columns
        needed = net - high * weights > max(gap, 0)
        possible = low * weights - net < gap
        self.shared[self.items[needed]] = True
        self.columns += (self.rest.columns @ needed)[:, None]
        self.items = self.items[possible & ~needed]

    def branch(self, width: int, most: int) -> bool:
        """Try the heaviest items in and out, and the next heaviest while the list is under half its `width`.

        Of items of one weight, only the best 0, 1, 2, … need trying. Return False, before the memory is
        taken, if that would make more than `most` packings.
        """
        while len(self.items) and (not self.groups or len(self) < width // 2):
            weights, before = self.table[_WEIGHT][self.items], len(self)
            heaviest = weights == weights.max()
            heaviest[heaviest.nonzero()[0][1 + 10 * width // before :]] = False  # the others wait a round
            group, self.items = self.items[heaviest], self.items[~heaviest]
            if before * (1 + len(group)) > most:
                return False
            self.groups.append(_Group(group, before))
            more = self.table[:, group, None].cumsum(axis=1) + self.columns[:, None]
            self.columns = np.concatenate([self.columns, more.reshape(3, -1)], axis=1)
        return True


def undominated(weights: Floats, values: Floats, among: Indices) -> Indices:
    """Sort the indices `among` by weight, and keep those worth more than every other that is no heavier."""
    if len(among) < 2:
        return among
    among = among[np.argsort(weights[among], kind="stable")]
    value, keep = values[among], np.ones(len(among), dtype=bool)
    keep[1:] = value[1:] > np.maximum.accumulate(value)[:-1]
    among = among[keep]
    weight, keep = weights[among], np.ones(len(among), dtype=bool)
    keep[:-1] = weight[:-1] < weight[1:]
    return among[keep]
