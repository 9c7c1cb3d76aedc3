"""Try to refute what chapter 2 says in general."""

import itertools
import random

import numpy as np
import pytest
from chapter_code import FOLDER, functions
from scipy import stats

from helpers import available_units, poisson_stock
from helpers.intervals import mean_interval, share_interval
from helpers.simulate_fleet import simulate_cannibalization, simulate_pool

chapter = functions("02_pool_and_cannibalization")
MEANS = np.geomspace(0.01, 1000, 2000)


def inside(value, estimate):
    return estimate.low <= value <= estimate.high


def two_types(seed):
    """A fleet of 2 to 120 units, with anything from a few failures to many more than it can bear."""
    rng = np.random.default_rng(seed)
    units = rng.integers(1, [3, 8, 61][seed % 3], 2)
    table = np.vstack([[1, 1], rng.integers(0, 4, (4, 2))])
    return units, table, rng.integers(0, 3, 5), (table @ units) * rng.uniform(0.05, 1.2) * rng.random(5)


@pytest.mark.parametrize("removals", [2, 300])
@pytest.mark.parametrize("turnaround", [35, stats.uniform(0, 70), stats.gamma(0.5, scale=70)])
def test_the_spread_of_independent_turnarounds_does_not_matter(removals, turnaround):
    mean = removals * 35 / 365
    pool = poisson_stock(mean, 0.8)
    away = simulate_pool(removals, turnaround, days=700, runs=3000, seed=1)
    assert inside(mean, mean_interval(away, 0.999))
    assert inside(stats.poisson.cdf(pool, mean), share_interval(away <= pool, 0.999))


def test_the_normal_formula_can_be_a_spare_too_high_or_too_low():
    high, low = (np.ceil(chapter.normal_pool(MEANS, p)) - poisson_stock(MEANS, p) for p in (0.95, 0.999))
    assert high.max() == 1 and low.min() <= -1


@pytest.mark.parametrize("probability", [0.8, 0.95, 0.999])
def test_twice_the_fleet_needs_less_than_twice_the_pool_before_rounding(probability):
    assert np.all(chapter.normal_pool(2 * MEANS, probability) < 2 * chapter.normal_pool(MEANS, probability))


@pytest.mark.parametrize("seed", range(12))
def test_at_most_k_units_are_lost_if_some_split_works(seed):
    units, table, spares, means = two_types(seed)
    cap, size = spares + table @ units, units.sum()
    tails = [
        chapter.at_least(lost, units, table, spares, means, cap) for lost in range(0, size, 1 + size // 6)
    ]
    fleet = available_units(units, table, spares, means)
    assert tails == pytest.approx(
        [fleet.sf(size - lost - 1) for lost in range(0, size, 1 + size // 6)], abs=1e-9
    )
    flying = simulate_cannibalization(units, table, spares, means, runs=4000, seed=1)
    assert abs(flying.mean() - fleet.mean()) <= 4 * fleet.std() / np.sqrt(4000)


@pytest.mark.parametrize("seed", range(30))
def test_cannibalization_never_leaves_fewer_units_for_the_same_failures(seed):
    units, table, spares, means = two_types(seed)
    shortages = np.maximum(np.random.default_rng(1).poisson(means, (4000, 5)) - spares, 0).sum(axis=1)
    without = mean_interval(np.maximum(units.sum() - shortages, 0), 0.9999)
    assert available_units(units, table, spares, means).mean() >= without.low


@pytest.mark.parametrize("loses_a_tie", [0, 1])
def test_eq_8_is_good_at_12_intervals_and_too_hopeful_at_48_whichever_type_is_kept(loses_a_tie):
    units, spares = [2, 4], [1, 2, 1, 0, 1, 1, 1, 1]
    table = np.column_stack([[1, 3, 1, 1, 2, 0, 0, 0], [1, 3, 3, 0, 0, 1, 1, 3]])
    rate = np.array([8.1, 3.0, 6.5, 8.1, 10.1, 5.0, 7.9, 2.5]) / 100  # in an interval of 100 hours
    line_ups = sorted(itertools.product(range(3), range(5)), key=lambda up: (-sum(up), up[loses_a_tie]))
    stages = [(sum(up), (table @ up).tolist(), list(table @ up * rate / sum(up))) for up in line_ups[:-1]]
    rng = random.Random(1)
    flown = np.array([chapter.fly(stages, (spares + table @ units).tolist(), 48, rng) for _ in range(3000)])
    early, late = (available_units(units, table, spares, t * table @ units * rate / 6) for t in (12, 48))
    assert flown[:, 11].mean() == pytest.approx(early.mean(), rel=0.02)
    assert mean_interval(flown[:, 47], 0.999).high < late.mean()


def test_many_more_histories_put_the_mean_at_48_inside_the_range_that_the_text_gives():
    """A second simulator, which moves all the histories on by one failure at a time."""
    table = np.column_stack([[1, 3, 1, 1, 2, 0, 0, 0], [1, 3, 3, 0, 0, 1, 1, 3]])
    rate = np.array([8.1, 3.0, 6.5, 8.1, 10.1, 5.0, 7.9, 2.5]) / 100
    line_ups = np.array(sorted(itertools.product(range(3), range(5)), key=sum, reverse=True))
    needed, sizes = line_ups @ table.T, line_ups.sum(axis=1)
    rng, runs = np.random.default_rng(1), 60_000
    working, clock, ended = np.tile(needed[0] + [1, 2, 1, 0, 1, 1, 1, 1], (runs, 1)), np.zeros(runs), []
    while len(clock):
        best = (working[:, None] >= needed).all(axis=2).argmax(axis=1)
        rates = needed[best] * rate / np.maximum(sizes[best], 1)[:, None]
        with np.errstate(divide="ignore"):
            waits = rng.exponential(size=rates.shape) / rates
        clock += waits.min(axis=1)
        working[np.arange(len(clock)), waits.argmin(axis=1)] -= 1
        ended.extend(sizes[best][clock > 48])
        working, clock = working[clock <= 48], clock[clock <= 48]
    estimate = mean_interval(ended, 0.999)
    assert 1.32 < estimate.low < 1.353 < estimate.high < 1.38


def test_a_changed_fleet_changes_the_printed_answer_and_is_named(monkeypatch):
    monkeypatch.syspath_prepend(FOLDER.parent / "tests" / "notebooks")
    from experiments import lesson_only, read, run

    cells = lesson_only(read(FOLDER / "02_pool_and_cannibalization.ipynb"))
    end = next(index for index, cell in enumerate(cells) if cell.section == "Cannibalization")
    (answer,) = (text for text in run(cells[:end], {"aircraft": 12}).values() if "Answer: a pool" in text)
    assert "a pool of 8 " in answer and "aircraft from 5 to 12" in answer


def test_the_courier_saves_two_or_three_spares_at_strict_and_loose_targets_alike():
    levels = np.arange(85, 100) / 100
    saved = poisson_stock(80 * 35 / 365, levels) - poisson_stock(80 * 25 / 365, levels)
    assert set(saved) == {2, 3} and saved[0] == saved[-1]


def test_a_third_number_of_units_reaches_the_section_on_three_types(monkeypatch):
    monkeypatch.syspath_prepend(FOLDER.parent / "tests" / "notebooks")
    from experiments import lesson_only, read, run

    cells = lesson_only(read(FOLDER / "02_pool_and_cannibalization.ipynb"))
    text = "".join(run(cells, {"units": [1, 2, 3]}).values())
    assert "results are for units = [1, 2]" in text and "of [1, 2, 3]" in text
