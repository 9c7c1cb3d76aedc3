"""A simulated fleet and its store, part by part and aircraft by aircraft, to check availability against."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks
from helpers._checks import Floats, Ints, Seed

_LARGEST_TABLE = 10_000_000
_LOOKS_A_YEAR = 26


@dataclass(frozen=True)
class FleetRuns:
    """What the simulated runs measured. Each array has a row for each run.

    Attributes
    ----------
    availability
        The share of aircraft with no hole, if the holes stay where they fall (A).
    cannibalized
        The same share, if the holes are gathered on as few aircraft as possible.
    backorders
        The mean backorders, with a column for each part (B).
    on_hand
        The mean stock on the shelf, with a column for each part.
    orders
        The number of orders a year, with a column for each part.
    """

    availability: Floats
    cannibalized: Floats
    backorders: Floats
    on_hand: Floats
    orders: Floats


def _spans_at(looks: Floats, start: Floats, end: Floats, row: Ints, rows: int) -> Ints:
    """Count, for each row and each look, the spans from `start` to `end` that are under way."""
    changes = np.zeros((rows, len(looks) + 1), dtype=np.int64)
    np.add.at(changes, (row, np.searchsorted(looks, start)), 1)
    np.add.at(changes, (row, np.searchsorted(looks, end)), -1)
    return changes.cumsum(axis=1)[:, :-1]


def _demand_times(
    rate: float, lump: float, ratio: float, shape: tuple[int, int], rng: np.random.Generator
) -> Floats:
    """Return the time of each unit of demand, a row a run. The units of one lump come together."""
    if ratio == 1:
        starts_lump = rng.random(shape) * lump < 1
    else:
        ends = np.minimum(rng.logseries(1 - 1 / ratio, shape).cumsum(axis=1), shape[1]) % shape[1]
        starts_lump, lump = np.zeros(shape, dtype=bool), (ratio - 1) / np.log(ratio)
        np.put_along_axis(starts_lump, ends, True, axis=1)
    starts_lump[:, 0] = True
    return np.cumsum(starts_lump * rng.exponential(lump / rate, shape), axis=1)


def _place_holes(
    asked: Floats, served: Floats, positions: int, rng: np.random.Generator
) -> tuple[Ints, Ints, Floats, Floats]:
    """Put each demand that waits on a position that has its part. Return run, position, start and end."""
    waits = served > asked
    turns = np.argsort(~waits, axis=1, kind="stable")[:, : waits.sum(axis=1).max()]
    refitted = np.zeros((len(asked), positions))
    position, start = np.zeros(asked.shape, dtype=np.int64), asked.copy()
    for turn in turns.T:  # the first demand to wait in every run, then the second, …
        run = np.flatnonzero(waits[np.arange(len(asked)), turn])
        demand = turn[run]
        # With every position empty, a demand takes over the first one to be refitted.
        free_at = np.maximum(refitted[run], asked[run, demand, None])
        start[run, demand] = free_at.min(axis=1)
        chosen = np.argmax((free_at == start[run, demand, None]) + rng.random(free_at.shape), axis=1)
        position[run, demand], refitted[run, chosen] = chosen, served[run, demand]
    return np.nonzero(waits)[0], position[waits], start[waits], served[waits]


def simulate_availability(
    yearly_demand: ArrayLike,
    lead_days: ArrayLike,
    reorder_point: ArrayLike,
    order_quantity: ArrayLike = 1,
    *,
    quantity: ArrayLike,
    aircraft: int,
    lump: float = 1,
    lead_spread: float = 0,
    repair_days: ArrayLike = 0,
    scrap: ArrayLike = 1,
    variance_ratio: ArrayLike = 1,
    years: float = 10,
    runs: int = 200,
    seed: Seed,
) -> FleetRuns:
    """Simulate a fleet and its store, and measure the availability.

    The store orders Q parts whenever a part's stock position falls to r. A store that holds S spares and
    reorders one for one has r = S − 1. Demands are served in turn. A demand that must wait leaves a hole at a
    random position in the fleet. Demand goes on at the same rate while aircraft wait. After a warm-up, the
    aircraft are counted every two weeks.

    Parameters
    ----------
    yearly_demand
        The whole fleet's mean demand for each part, in parts a year (d).
    lead_days
        The mean time in which a new part is delivered, in days (L).
    reorder_point
        The stock position at which an order goes out, in parts (r).
    order_quantity
        The size of each order, in parts (Q).
    quantity
        The number of each part on one aircraft (n).
    aircraft
        The number of aircraft in the fleet (N).
    lump
        The mean size of a lump, in parts. Above 1, demands come in lumps of geometric size. The yearly demand
        stays the same.
    lead_spread
        The standard deviation of the lead time, divided by its mean. Above 0, each order draws its time from
        a gamma distribution, so a later order may arrive first.
    repair_days
        The time that a repair takes, in days.
    scrap
        The share of orders that buy a new part, and so take `lead_days`. The other orders are repairs. By
        default nothing is repaired.
    variance_ratio
        The variance of each part's demand divided by its mean (V). Above 1, demands come in lumps of
        logarithmic size. The demand in any fixed time is then negative binomial.
    years
        The time for which each run is measured, in years.
    runs
        The number of independent runs.
    seed
        A whole number or a NumPy `Generator`. The same seed gives the same runs.

    Returns
    -------
    A `FleetRuns`, with the measures of each run.

    Examples
    --------
    >>> fleet = simulate_availability([20, 10], 36.5, [1, 0], quantity=[2, 1], aircraft=5, seed=1)
    >>> f"{fleet.availability.mean():.2f} {fleet.cannibalized.mean():.2f}"
    '0.83 0.87'
    """
    rates, leads, points, sizes, fitted, repairs, scraps, ratios = _checks.lists(
        yearly_demand=_checks.non_negative("yearly_demand", yearly_demand),
        lead_days=_checks.non_negative("lead_days", lead_days),
        reorder_point=_checks.whole("reorder_point", reorder_point, least=-1),
        order_quantity=_checks.whole("order_quantity", order_quantity, least=1),
        quantity=_checks.whole("quantity", quantity, least=1),
        repair_days=_checks.non_negative("repair_days", repair_days),
        scrap=_checks.probability("scrap", scrap),
        variance_ratio=_checks.variance_ratio(variance_ratio),
    )
    fleet, rng = _checks.fleet_size(aircraft), _checks.generator(seed)
    lumps = _checks.positive("lump", lump)
    _checks.require("lump", lumps, lumps >= 1, "at least 1")
    lump = _checks.one("lump", lumps)
    _checks.require("variance_ratio", ratios, (ratios == 1) | (lump == 1), "1 where lump is above 1")
    spread = _checks.one("lead_spread", _checks.non_negative("lead_spread", lead_spread))
    years = _checks.one("years", _checks.positive("years", years))
    runs = _checks.one("runs", _checks.whole("runs", runs, least=1))

    # Time is in years. The warm-up outlasts any order that would have been under way at the start.
    warm_up = np.maximum(leads, repairs).max(initial=0) / 365 * (1 + 10 * spread * max(spread, 1))
    end = warm_up + years
    # Enough demands to pass the end, by ten standard deviations, and then to use up the shelf.
    lengths = (
        rates * end + 10 * np.sqrt(2 * lump * ratios * rates * end) + 30 * lump * ratios + points + sizes
    )
    widths = [*lengths, *(float(fleet) * fitted), fleet * (years * _LOOKS_A_YEAR + 2), len(rates)]
    if runs * max(widths) > _LARGEST_TABLE:
        raise ValueError(
            f"runs and years must need tables of at most {_LARGEST_TABLE:,} numbers, got "
            f"{runs * max(widths):,.0f}; simulate fewer at a time, with a different seed for each batch"
        )
    looks = np.linspace(warm_up, end, int(years * _LOOKS_A_YEAR) + 1, endpoint=False)

    def time_average(start: Floats, stop: Floats) -> Floats:
        return np.maximum(np.clip(stop, warm_up, end) - np.clip(start, warm_up, end), 0).sum(axis=1) / years

    waiting = np.zeros((runs * fleet, len(looks)), dtype=bool)
    buildable = np.full((runs, len(looks)), fleet)
    backorders, on_hand, orders = np.zeros((3, runs, len(rates)))
    for part, (rate, point, size, each) in enumerate(zip(rates, points, sizes, fitted, strict=True)):
        shelf = rng.integers(point + 1, point + size + 1, (runs, 1))  # start anywhere in the order cycle
        if rate == 0:
            on_hand[:, part] = shelf[:, 0]
            continue
        shape = (runs, int(lengths[part]))
        asked = _demand_times(rate, lump, ratios[part], shape, rng)

        # Line the parts up: first those on the shelf, then order 0, order 1, … The k-th to come serves the
        # k-th demand.
        order = np.maximum(np.arange(shape[1]) - shelf, -1) // size
        placed = np.take_along_axis(asked, np.maximum(shelf - point - 1 + order * size, 0), axis=1)
        delay = rng.gamma(spread**-2, spread**2, shape) if spread else np.ones(shape)
        scrapped = rng.random(shape) < scraps[part] if scraps[part] < 1 else True
        delay *= np.where(scrapped, leads[part], repairs[part]) / 365
        arrival = placed + np.take_along_axis(delay, order, axis=1)
        arrived = np.sort(np.where(order < 0, 0, arrival), axis=1)

        backorders[:, part], on_hand[:, part] = time_average(asked, arrived), time_average(arrived, asked)
        orders[:, part] = ((order >= 0) & (placed >= warm_up) & (placed < end)).sum(axis=1) / size / years

        run, position, start, stop = _place_holes(asked, np.minimum(arrived, end), fleet * each, rng)
        waiting |= _spans_at(looks, start, stop, run * fleet + position // each, runs * fleet) > 0
        installed = fleet * each - _spans_at(looks, start, stop, run, runs)
        buildable = np.minimum(buildable, installed // each)
    availability = 1 - waiting.reshape(runs, -1).mean(axis=1)
    return FleetRuns(availability, buildable.mean(axis=1) / fleet, backorders, on_hand, orders)
