"""The chance that n lives add up to at most t, for every n that matters.

The Laplace transform of that sum is the n-th power of the transform of one life, and a Fourier series turns
it back into a probability. The series is lengthened until its upper half no longer matters.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from helpers._checks import Floats, Ints
from helpers._numerics import laplace, polynomial_pieces, replaced_parts

Survival = Callable[[Floats], Floats]

_MOST_FAILURES = 1_000_000  # at one position
_SERIES_LENGTHS = (2**9, 2**11, 2**13, 2**15, 2**17, 2**19)
_MOST_WORK = 2**30  # counts × terms of the series
_LOG_NEVER = 41.0  # a probability of exp(−41), about 1e-18, counts as 0
ADVICE = "use helpers.simulate_lives.simulate_renewals"


def shortest_life(life: Any, share: float) -> float:
    """Return a time that practically every life exceeds."""
    shortest = life.ppf(1e-18 * share)
    if not life.cdf(shortest) <= 1e-17 * share:  # not every law has an accurate ppf this far out
        shortest = life.support()[0]
    return max(float(shortest), 0.0)


def _possible_counts(survival: Survival, shortest: float) -> tuple[int, float, float]:
    """Return the least and the greatest count worth computing, and a count that the mean exceeds.

    Time is in periods. The first two come from Chernoff's bound and the last from Wald's identity.
    For any c > 0, P(n lives ≤ 1) ≤ exp(c)·E[exp(−c·life)]ⁿ and P(n lives > 1) ≤ exp(−c)·E[exp(c·life)]ⁿ.
    Lives are rounded down for the first and up for the second, which keeps both bounds true.
    """
    edges = shortest + (1 - shortest) * np.r_[0, 2 ** np.arange(-45, 1.01, 1 / 16)]
    alive = np.minimum.accumulate(np.r_[1, survival(edges[1:-1]), 0])
    mass = alive[:-1] - alive[1:]
    down, up, mass = edges[:-1][mass > 0], edges[1:][mass > 0], mass[mass > 0]
    c = 2.0 ** np.arange(2, 40)

    def log_mean_exp(x: Floats) -> Floats:
        peak = x.max()
        return c * peak + np.log(np.exp(np.maximum(np.outer(c, x - peak), -600)) @ mass)

    least = np.max((c - _LOG_NEVER) / np.maximum(log_mean_exp(up), 1e-9))
    greatest = np.min((c + _LOG_NEVER) / np.maximum(-log_mean_exp(-down), 1e-9))
    return int(least), greatest, 1 / (up @ mass) - 1


def _exp(z: np.ndarray) -> np.ndarray:
    """Return exp(z), or 0 where it is tiny: arithmetic on numbers near underflow is very slow."""
    return np.exp(z, out=np.zeros_like(z), where=~(z.real < -100))


def _series(log_first: np.ndarray, log_step: np.ndarray, weights: np.ndarray, count: int) -> np.ndarray:
    """Return Σ weights·exp(log_first + n·log_step) for each row of `weights` and each n below `count`.

    Writing n = coarse + fine turns the sums into a matrix product, with few exponentials to compute.
    """
    fine = np.arange(math.isqrt(count))
    coarse = np.arange(0, count, len(fine))
    sums = np.zeros((len(weights), len(coarse), len(fine)), complex)
    needed = np.flatnonzero(~(log_first.real < -60))  # no term grows with n
    for part in np.array_split(needed, len(needed) // 1024 + 1):
        powers = _exp(log_first[part] + np.outer(coarse, log_step[part]))
        sums += (weights[:, None, part] * powers) @ _exp(np.outer(log_step[part], fine))
    return sums.reshape(len(weights), -1)[:, :count]


def _all_fit(
    survival: Survival, shortest: float, counts: range, allowed: float, first: Survival | None, age: float
) -> tuple[Floats, float]:
    """Do the work of `chances` for counts that can share a unit of time.

    The shortest life is taken off every life, and what is left of the period becomes the unit of time. This
    magnifies a narrow or shifted law until the series can resolve it.
    """
    room = 1 - counts[0] * shortest
    blur = 2e-16 * counts[0] * shortest / room  # the rounding in that subtraction
    first_blur = 2e-16 * age / room
    chance, error, rounding = np.zeros(len(counts)), np.full(len(counts), np.inf), np.zeros(len(counts))
    start, end = 0, len(counts)
    for terms in _SERIES_LENGTHS:
        if terms * (end - start) > _MOST_WORK:
            break
        s, log_life = laplace.log_transform(lambda x: survival(shortest + room * x), terms, blur / counts[0])
        log_first = laplace.log_transform(lambda x: first(room * x), terms, first_blur)[1] if first else 0
        # Fading the series out smoothly makes it converge fast wherever the answer is smooth.
        place = np.arange(terms) / terms
        whole, half = special.erfc(12 * place - 6) / 2, special.erfc(24 * place - 6) / 2
        whole[0] = half[0] = 0.5
        weights = np.array([whole / s, (whole - half) / s, whole]) / 2
        value, change, density = _series(
            s + counts[start] * log_life - start * s * shortest / room + log_first,
            log_life - s * shortest / room,
            weights,
            end - start,
        )
        before = error.sum()
        chance[start:end], rounding[start:end] = value.real, (blur + first_blur) * np.abs(density.real)
        error[start:end] = np.abs(change)  # of the complex number: its real part could be 0 by coincidence
        only_noise_left = before / 2 < error.sum() < 1e-8
        if only_noise_left or not error.sum() > max(allowed, rounding.sum()) / 10:
            break
        unsettled = np.flatnonzero(error >= allowed / 10 / len(counts))
        start, end = int(unsettled[0]), int(unsettled[-1]) + 1
    return chance, error.sum() + rounding.sum()


def chances(
    survival: Survival,
    shortest: float,
    counts: Ints,
    allowed: float,
    first: Survival | None = None,
    age: float = 0,
) -> tuple[Floats, float]:
    """Return P(n lives ≤ 1) for each n in `counts`, which run upwards from at least 1, and the total error.

    With `first`, the remaining life of a part of that `age` is added to the n lives.
    """
    room = 1 - counts * shortest
    chance, waiting, error = np.zeros(len(counts)), room > 0, 0.0
    while waiting.any() and error <= allowed:
        group = waiting & (room >= room[waiting][0] / 4)
        shared = range(counts[group][0], counts[group][-1] + 1)
        try:
            chance[group], group_error = _all_fit(survival, shortest, shared, allowed, first, age)
        except polynomial_pieces.TooRough:
            group_error = np.inf
        waiting, error = waiting & ~group, error + group_error
    return chance, error


def count_range(life: Any, share: float, hours: float, positions: int) -> tuple[int, int, float]:
    """Return the least and the greatest count at a new position, and the error allowed at each."""
    shortest = shortest_life(life, share) / hours
    if shortest >= 1:
        return 0, 0, 1e-6 / positions
    least, greatest, below_mean = _possible_counts(lambda x: life.sf(x * hours) / share, shortest)
    if not greatest <= _MOST_FAILURES:
        raise ValueError(
            f"hours must keep the failures at one position within {_MOST_FAILURES:,} "
            f"(beyond that, {ADVICE}), got {hours:.15g}"
        )
    # Errors add up over the positions. A mean of over a million is held to 12 digits instead.
    return least, int(greatest), max(1e-6 / positions, 1e-12 * below_mean)


def too_rough(life: Any, hours: float, positions: int, error: float) -> ValueError:
    """Return the refusal for a fleet whose count has this estimated error."""
    return ValueError(
        f"life must be smooth and wide enough for an error within 1e-06 in at most "
        f"{_SERIES_LENGTHS[-1]:,} terms, or fewer if the count is spread very widely "
        f"(otherwise {ADVICE}), got an error of up to "
        f"{error:.2g} for {life.dist.name} with hours={hours:.15g} and positions={positions}"
    )


def new_position(life: Any, share: float, hours: float, positions: int) -> tuple[Floats, int]:
    """Return P(X > least + k) for k = 0, 1, … and the least count, accurately enough for the fleet."""
    least, greatest, allowed = count_range(life, share, hours, positions)
    counts, shortest = np.arange(least + 1, greatest + 1), shortest_life(life, share) / hours
    chance = np.full(
        len(counts), replaced_parts.failed_by(life, share, hours)
    )  # right as it is for a count of 1
    chance[counts > 1], error = chances(
        lambda x: life.sf(x * hours) / share, shortest, counts[counts > 1], allowed
    )
    if not error <= allowed:
        raise too_rough(life, hours, positions, error * positions)
    return chance, least
