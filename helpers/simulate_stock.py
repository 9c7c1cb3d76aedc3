"""Stock of one part over time, played out demand by demand. It uses no formula from `helpers.stock`."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from helpers import _checks
from helpers._checks import Floats, Ints, Seed
from helpers._numerics import waits

_MOST_DEMANDS_A_RUN = 1_000_000
_MOST_DEMANDS = 100_000_000
_DEMANDS_A_BATCH = 200_000  # runs are played in batches, which keeps memory small


@dataclass(frozen=True)
class StockPath:
    """The stock over time in one run.

    Draw it with `plt.step(path.times, path.net_stock, where="post")`.

    Attributes
    ----------
    times
        The times at which the stock changes.
    net_stock
        The parts on the shelf minus the backorders, from each of the times until the next.
    ordered
        The time at which each order is placed.
    delivered
        The time at which each order arrives. That may be after the run has ended.
    """

    times: Floats
    net_stock: Ints
    ordered: Floats
    delivered: Floats


@dataclass(frozen=True)
class StockRuns:
    """What the simulated runs measured. Each array has one entry for each run.

    Attributes
    ----------
    fill_rate
        The share of demands that were met at once. A run with no demand has 1.
    backorders
        The number of demands that wait, as a mean over time.
    on_hand
        The parts on the shelf, as a mean over time.
    risk
        The share of cycles with a shortage. A cycle ends with a delivery, and it had a shortage if that
        delivery finds a demand waiting. A run with no delivery has 0.
    path
        The `StockPath` of the first run.
    """

    fill_rate: Floats
    backorders: Floats
    on_hand: Floats
    risk: Floats
    path: StockPath


def _demand_times(rate: float, end: float, runs: int, rng: np.random.Generator) -> Floats:
    """One run a row, in order of time. Rows are filled up with infinity, a demand that never comes."""
    counts = rng.poisson(rate * end, (runs, 1))
    most = int(counts.max())
    times = rng.uniform(0, end, (runs, most))
    return np.sort(np.where(np.arange(most) < counts, times, np.inf))


def _top_ups(demanded: Floats, dates: Floats, missing: int) -> Ints:
    """Return each run's order on each date (eq. 9), if the position starts `missing` parts below r + Q."""
    used = np.array([np.searchsorted(times, dates) for times in demanded], dtype=np.int64)
    return np.diff(np.maximum(used + missing, 0), prepend=0)


def _play(
    demanded: Floats, ordered: Floats, delivered: Floats, initial: int, sizes: Ints, span: list[float]
) -> tuple[Floats, StockPath]:
    """Merge demands and deliveries into the stock over time, and measure it over the `span`."""
    start, end = span
    times = np.hstack([np.zeros((len(demanded), 1)), demanded, delivered])
    changes = np.hstack([np.full((len(demanded), 1), initial, np.int64), np.full(demanded.shape, -1), sizes])
    sequence = np.argsort(times, kind="stable")  # at a lead time of 0, a demand still precedes its delivery
    times, changes = np.take_along_axis(times, sequence, axis=1), np.take_along_axis(changes, sequence, 1)
    net_stock = changes.cumsum(axis=1)

    measured = (times > start) & (times <= end)
    demands, deliveries = measured & (changes < 0), measured & (changes >= 0)
    unmet = (demands & (net_stock < 0)).sum(axis=1)
    late = (deliveries & (net_stock - changes < 0)).sum(axis=1)
    share_of_time = np.diff(times.clip(start, end), append=end) / (end - start)
    measures = [
        1 - unmet / np.maximum(demands.sum(axis=1), 1),
        (np.maximum(-net_stock, 0) * share_of_time).sum(axis=1),
        (np.maximum(net_stock, 0) * share_of_time).sum(axis=1),
        late / np.maximum(deliveries.sum(axis=1), 1),
    ]

    happened, placed = times[0] <= end, ordered[0] <= end
    levels = net_stock[0, happened]
    path = StockPath(
        np.r_[times[0, happened], end], np.r_[levels, levels[-1]], ordered[0, placed], delivered[0, placed]
    )
    return np.array(measures), path


def simulate_stock(
    demand_rate: float,
    lead_time: Any,
    reorder_point: int,
    order_quantity: int,
    *,
    duration: float,
    warm_up: float = 0,
    initial_stock: int | None = None,
    review_period: float | None = None,
    runs: int = 100,
    seed: Seed,
) -> StockRuns:
    """Simulate a store under Poisson demand, with continuous or periodic review.

    The stock position is the parts on the shelf, plus the parts on order, minus the backorders. Under
    continuous review, the store orders Q parts whenever the position falls to r. A demand that finds the
    shelf empty waits. A run starts with nothing on order. Use one unit of time for all the arguments.

    A short run looks better than the long run is. For long-run values, warm up for several lead times, and
    measure hundreds of cycles. `helpers.intervals.mean_interval` gives the mean of a measure, with its
    interval.

    Parameters
    ----------
    demand_rate
        The mean demand, in parts per unit of time (d).
    lead_time
        The time from an order to its delivery (L): a number, or a frozen continuous `scipy.stats`
        distribution. With a distribution, each order draws its own time, so a later order may arrive first.
    reorder_point
        The stock position at which an order goes out, in parts (r).
    order_quantity
        The size of each order, in parts (Q).
    duration
        The time for which each run is measured.
    warm_up
        The time for which each run goes on before it is measured.
    initial_stock
        The parts on the shelf at the start. The default is r + Q.
    review_period
        The time between two reviews, for periodic review. Orders then go out only at a review, and each order
        lifts the position to r + Q. Q may then be 0. An order may be for 0 parts, and its delivery date still
        ends a cycle.
    runs
        The number of independent runs.
    seed
        A whole number or a NumPy `Generator`. The same seed gives the same runs.

    Returns
    -------
    A `StockRuns`, with the measures of each run and the path of the first run.

    Examples
    --------
    >>> result = simulate_stock(0.01, 300, 6, 1, duration=200_000, warm_up=300, seed=1)
    >>> f"{result.fill_rate.mean():.2f}"
    '0.97'
    """
    rate = _checks.one("demand_rate", _checks.non_negative("demand_rate", demand_rate))
    lead = waits.checked("lead_time", lead_time)
    point = _checks.one("reorder_point", _checks.whole("reorder_point", reorder_point, least=-1_000_000))
    continuous = review_period is None
    period = (
        np.inf
        if review_period is None
        else _checks.one("review_period", _checks.positive("review_period", review_period))
    )
    quantity = _checks.one("order_quantity", _checks.whole("order_quantity", order_quantity, int(continuous)))
    start = _checks.one("warm_up", _checks.non_negative("warm_up", warm_up))
    end = start + _checks.one("duration", _checks.positive("duration", duration))
    if not start < end < np.inf:
        raise ValueError(f"duration must not be lost in rounding beside warm_up {start:g}, got {duration:g}")
    given = max(point + quantity, 0) if initial_stock is None else initial_stock
    least = max(point + 1, 0) if continuous else 0
    initial = _checks.one("initial_stock", _checks.whole("initial_stock", given, least))
    runs = _checks.one("runs", _checks.whole("runs", runs, least=1))
    rng = _checks.generator(seed)

    demands = rate * end
    if demands > _MOST_DEMANDS_A_RUN:
        raise ValueError(
            f"demand_rate × (warm_up + duration) must be at most {_MOST_DEMANDS_A_RUN:,} demands, "
            f"got {demands:.15g}; make more runs, each shorter"
        )
    if end / period > _MOST_DEMANDS_A_RUN:
        raise ValueError(f"review_period must be at least {end / _MOST_DEMANDS_A_RUN:g} here, got {period:g}")
    size = max(demands, end / period, 10)  # a run takes room even if nothing happens in it
    if runs * size > _MOST_DEMANDS:
        raise ValueError(
            f"runs must be at most {int(_MOST_DEMANDS / size):,} at this duration, got {runs}; "
            "pool several calls, or use reorder_performance for a fixed lead time"
        )

    batches = []
    batch = max(int(_DEMANDS_A_BATCH / size), 1)
    for done in range(0, runs, batch):
        demanded = _demand_times(rate, end, min(batch, runs - done), rng)
        if continuous:
            # Each demand lowers the position by 1 and each order lifts it by Q; a delivery changes nothing.
            # So it reaches r at demand number initial − r, and again at every Q-th demand after that.
            ordered = demanded[:, initial - point - 1 :: quantity]
            sizes = np.full(ordered.shape, quantity, np.int64)  # a browser's default of 32 bits could wrap
        else:
            dates = period * np.arange(1.0, end // period + 1)
            sizes = _top_ups(demanded, dates, point + quantity - initial)
            ordered = np.broadcast_to(dates, sizes.shape)
        leads = lead.rvs(ordered.shape, random_state=rng) if hasattr(lead, "rvs") else lead
        measures, path = _play(demanded, ordered, ordered + leads, initial, sizes, [start, end])
        batches.append(measures)
        if done == 0:
            first_path = path
    fill_rate, backorders, on_hand, risk = np.hstack(batches)
    return StockRuns(fill_rate, backorders, on_hand, risk, first_path)
