import tracemalloc

import numpy as np
import pytest
from scipy import stats

from helpers import simulate_fleet
from helpers.cannibalization import available_units
from helpers.intervals import mean_interval, share_interval
from helpers.simulate_fleet import simulate_cannibalization, simulate_pool


def assert_follows(samples, exact):
    """The exact mean and quartiles lie inside the samples' 99.9 % intervals."""
    mean = mean_interval(samples, 0.999)
    assert mean.low <= exact.mean() <= mean.high
    for count in np.unique(exact.ppf([0.25, 0.75])):
        share = share_interval(samples <= count, 0.999)
        assert share.low <= exact.cdf(count) <= share.high


def random_fleet(units, parts, quantity=4):
    rng = np.random.default_rng(0)
    table = rng.integers(0, quantity + 1, (parts, len(units)))
    return units, table, rng.integers(0, 3, parts), rng.uniform(0.05, 0.45, parts) * (table @ units)


@pytest.mark.parametrize(
    "turnaround",
    [35, stats.expon(scale=35), stats.uniform(0, 70), stats.gamma(0.5, scale=70), stats.poisson(35)],
)
def test_parts_away_are_poisson_for_any_turnaround(turnaround):
    away = simulate_pool(20, turnaround, days=1000, runs=30_000, seed=1)
    assert_follows(away, stats.poisson(20 * 35 / 365))


def test_a_young_pool_is_still_filling():
    away = simulate_pool(365, stats.expon(scale=35), days=20, runs=30_000, seed=1)
    assert_follows(away, stats.poisson(35 * (1 - np.exp(-20 / 35))))


@pytest.mark.parametrize(("removals", "turnaround", "days"), [(0, 35, 365), (20, 0, 365), (20, 35, 0)])
def test_an_empty_pool(removals, turnaround, days):
    assert simulate_pool(removals, turnaround, days=days, runs=3, seed=1).tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    ("units", "parts", "quantity", "runs"),
    [
        ([7], 10, 4, 50_000),
        ([2, 0, 4], 8, 4, 50_000),
        ([100, 100], 200, 4, 5000),
        ([5, 5, 5], 50, 4, 50_000),
        ([20, 20, 20], 30, 4, 5000),
        ([4, 4, 4, 4], 20, 4, 20_000),
        ([2, 2, 2, 2, 2], 20, 2, 20_000),
        ([6, 9], 5, 10_000, 100),
    ],
)
def test_simulated_fleets_follow_the_exact_distribution(units, parts, quantity, runs):
    fleet = random_fleet(units, parts, quantity)
    assert_follows(simulate_cannibalization(*fleet, runs=runs, seed=1), available_units(*fleet))


def test_the_integer_programme_finds_the_same_line_ups(monkeypatch):
    fleet = random_fleet([3, 4, 2, 5], 12)
    listed = simulate_cannibalization(*fleet, runs=100, seed=1)
    monkeypatch.setattr(simulate_fleet, "_MOST_LINE_UPS", 0)
    assert len(set(listed)) > 3
    assert simulate_cannibalization(*fleet, runs=100, seed=1).tolist() == listed.tolist()


def test_a_fleet_with_too_many_line_ups_to_list():
    fleet = [3] * 70, np.eye(70), np.zeros(70), np.full(70, 0.8)
    assert_follows(simulate_cannibalization(*fleet, runs=200, seed=1), available_units(*fleet))


@pytest.mark.parametrize(
    ("fleet", "available"),
    [(([2, 4], [[1, 0]], [0], [1135]), 4), (([2, 4], [], [], []), 6), ((0, 1, 0, 1), 0), ((3, 1, 0, 0), 3)],
)
def test_certain_outcomes(fleet, available):
    assert simulate_cannibalization(*fleet, runs=2, seed=1).tolist() == [available] * 2


SIMULATORS = [
    lambda **options: simulate_pool(20, stats.expon(scale=35), days=365, **options),
    lambda **options: simulate_cannibalization(*random_fleet([5, 5, 5], 20), **options),
]


@pytest.mark.parametrize("simulate", SIMULATORS)
def test_the_seed_decides_the_result(simulate):
    first = simulate(runs=50, seed=1).tolist()
    assert simulate(runs=50, seed=np.random.default_rng(1)).tolist() == first
    assert simulate(runs=50, seed=2).tolist() != first


@pytest.mark.parametrize(
    "simulate",
    [
        lambda: simulate_pool(5000, 35, days=365, runs=8000, seed=1),
        lambda: simulate_cannibalization(*random_fleet([40, 40, 40], 5), runs=10_000, seed=1),
    ],
)
def test_memory_is_bounded(simulate):
    tracemalloc.start()
    try:
        simulate()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 150e6


@pytest.mark.parametrize("simulate", SIMULATORS)
@pytest.mark.parametrize("change", [{"runs": 0}, {"runs": 2.5}, {"runs": 1e12}, {"seed": -1}])
def test_bad_runs_or_seed(simulate, change):
    with pytest.raises(ValueError, match=f"{next(iter(change))} must be"):
        simulate(**{"runs": 10, "seed": 1} | change)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"removals_per_year": -1}, "removals_per_year must be finite and at least 0, got -1"),
        ({"removals_per_year": 1e12}, "at most 2e9 removals"),
        ({"days": np.inf}, "days must be finite"),
        ({"turnaround": -35}, "turnaround must be finite and at least 0"),
        ({"turnaround": [20, 15]}, "turnaround must be a single number"),
        ({"turnaround": stats.expon}, "turnaround must be a frozen"),
        ({"turnaround": stats.norm(35, 5)}, "turnaround must never be negative.*norm"),
        ({"turnaround": stats.expon(scale=-1)}, "turnaround must be one distribution with valid"),
        ({"turnaround": stats.expon(scale=[1, 2])}, "turnaround must be one distribution with valid"),
    ],
)
def test_bad_pool(change, message):
    with pytest.raises(ValueError, match=message):
        simulate_pool(**{"removals_per_year": 20, "turnaround": 35, "days": 365} | change, runs=10, seed=1)


def test_bad_fleet():
    with pytest.raises(ValueError, match="parts_per_unit must have a row"):
        simulate_cannibalization([2, 4], [[1, 1, 1]], [0], [1], runs=10, seed=1)
