"""The failures at positions whose first part is not new.

`renewal_series` gives the answer for one age. The answer changes smoothly with the age almost
everywhere, so among many ages it is computed at a few and interpolated, with a check on the error.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from helpers._checks import Floats, Ints
from helpers._numerics import polynomial_pieces, renewal_series

_MOST_AGES = 100_000
_LARGEST_TABLE = 5_000_000  # different ages × possible counts
_MOST_SERIES = 3000
_FEW = 24  # so few ages are quicker to compute one by one


@dataclass
class _Position:
    """One position, for any age. Its first part must be followed by each of `counts` new ones."""

    life: Any
    share: float
    hours: float
    shortest: float
    counts: Ints
    allowed: float
    series_summed: int = 0

    def at(self, age: float) -> tuple[Floats, float]:
        """Return P(remaining life + n lives ≤ hours) for each n in `counts`, and the total error."""
        self.series_summed += 1
        chance, later = np.zeros(len(self.counts)), self.counts > 0
        start = max(age, self.shortest)  # the first part cannot fail before this age
        period, log_alive = self.hours - (start - age), self.life.logsf(age)
        if period <= 0:
            return chance, 0.0
        chance[~later] = -np.expm1(self.life.logsf(age + self.hours) - log_alive)
        chance[later], error = renewal_series.chances(
            lambda x: self.life.sf(x * period) / self.share,
            self.shortest / period,
            self.counts[later],
            self.allowed,
            first=lambda x: np.exp(self.life.logsf(start + x * period) - log_alive),
            age=start / period,
        )
        return chance, error

    def interpolated(self, ages: Floats) -> tuple[Floats, float] | None:
        """Return the rows of `at` for many ages and the error in each, or None if they are not smooth."""
        half = (ages[-1] - ages[0]) / 2
        nodes = np.minimum(ages[0] + half * (polynomial_pieces.POINTS + 1), ages[-1])
        spread = legendre.legvander((ages - ages[0]) / half - 1, 15) @ polynomial_pieces.COEFFICIENTS
        # The first failure is known at every age, so no narrow feature of it can hide between the nodes.
        misfit = spread @ _first_fails(self.life, nodes, self.hours) - _first_fails(
            self.life, ages, self.hours
        )
        if not np.abs(misfit).max() <= max(self.allowed / 4, 1e-13):
            return None
        rows, errors = map(np.array, zip(*map(self.at, nodes), strict=True))
        roughness = np.abs(rows.T @ polynomial_pieces.ROUGHNESS).sum()
        error = np.abs(misfit).max() + roughness + 3 * errors.max()  # 3 bounds Lebesgue's constant
        return (spread @ rows, error) if error <= self.allowed else None


def _first_fails(life: Any, ages: Floats, hours: float) -> Floats:
    return -np.expm1(life.logsf(ages + hours) - life.logsf(ages))


def _sure_count(life: Any, share: float, hours: float, ages: Floats) -> int:
    """Return a count that every position is sure to reach: new lives that fit after the first has ended."""
    wait, log_alive = hours, life.logsf(ages)
    while wait > hours / 1000 and np.all(life.logsf(ages + wait / 2) - log_alive < -41):
        wait /= 2
    return renewal_series.count_range(life, share, hours - wait, 1)[0] if wait < hours else 0


def positions(life: Any, share: float, hours: float, ages: Floats, parts: list[int]) -> tuple[Floats, int]:
    """Return P(X > least + k) for k = 0, 1, …, in a row for each of the sorted `ages`, and the least count.

    The rows are accurate enough for a fleet with `parts[i]` positions of age `ages[i]`.
    """
    _, greatest, allowed = renewal_series.count_range(life, share, hours, sum(parts))
    least = _sure_count(life, share, hours, ages)
    counts = np.arange(least, greatest + 1)
    most = min(_MOST_AGES, _LARGEST_TABLE // len(counts))
    if len(ages) > most:
        raise _too_many(most, len(ages))
    position = _Position(life, share, hours, renewal_series.shortest_life(life, share), counts, allowed)
    table, waiting = np.zeros((len(ages), len(counts))), [(0, len(ages))]
    while waiting:
        start, end = waiting.pop()
        found = position.at(ages[start]) if end - start == 1 else None
        if end - start > _FEW:
            found = position.interpolated(ages[start:end])
        if found is None:
            waiting += [(start, (start + end) // 2), ((start + end) // 2, end)]
        else:
            table[start:end], error = found
            if not error <= allowed:
                raise renewal_series.too_rough(life, hours, sum(parts), error * sum(parts))
        if position.series_summed > _MOST_SERIES:
            raise _too_many(_MOST_SERIES // 3, len(ages))
    return table, least


def _too_many(most: int, given: int) -> ValueError:
    return ValueError(
        f"ages must hold at most {most:,} different values for this life and these hours "
        f"(round them, or {renewal_series.ADVICE}), got {given:,}"
    )
