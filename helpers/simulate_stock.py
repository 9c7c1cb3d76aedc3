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
    """One run, to draw with `plt.step(path.times, path.net_stock, where="post")`.

    `net_stock` is the stock on hand minus backorders, from each of the `times` until the next. Order k is
    placed at `ordered[k]` and arrives at `delivered[k]`, which may be after the run has ended.
    """

    times: Floats
    net_stock: Ints
    ordered: Floats
    delivered: Floats


@dataclass(frozen=True)
class StockRuns:
    """What each run measured, one entry a run, and the `path` of the first.

    `fill_rate` is the share of demands met at once (1 if there were none). `backorders` and `on_hand` are
    means over time. A cycle ends with a delivery, and `risk` is the share of cycles with a shortage: of
    deliveries that found a demand waiting (0 if there were none).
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
    """Simulate continuous or periodic review under Poisson demand, with fixed or random lead times.

    `order_quantity` (Q) parts are ordered whenever the stock position (on hand, plus on order, minus
    backorders) falls to `reorder_point` (r). A demand that finds the shelf empty waits. `lead_time` (L) is a
    number, or a frozen continuous `scipy.stats` distribution from which each order draws its own, so a later
    order may arrive first. Use one unit of time for it, `demand_rate`, `duration` and `warm_up`.

    With a `review_period`, orders go out only at its multiples, and each tops the position up to r + Q. Q
    may then be 0, and so may an order, whose delivery date still ends a cycle.

    A run starts with `initial_stock` on the shelf (by default r + Q) and nothing on order, goes unmeasured
    for `warm_up`, and is then measured for `duration`. For long-run values, warm up for several lead times
    and measure hundreds of cycles: shares taken over a short run look better than they are. Pass a measure
    to `helpers.intervals.mean_interval` for its mean and interval.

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
