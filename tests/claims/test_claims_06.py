"""Try to refute what chapter 6 and the front page say in general."""

import contextlib
import itertools
import json
from types import SimpleNamespace

import numpy as np
import pytest
from chapter_code import FOLDER
from scipy import stats

from helpers import expected_backorders, plan_stock, poisson_stock, read_parts
from helpers.availability import approximate_availability, fleet_availability
from helpers.intervals import mean_interval
from helpers.kit import marginal_path
from helpers.simulate_availability import simulate_availability

PARTS = read_parts(FOLDER / "data" / "example_parts.csv")


def means_of(parts, aircraft):
    return (parts["failure_rate"] * parts["quantity"] * aircraft * 3000 * parts["lead_days"] / 365).to_numpy()


def fleets(count):
    """Slow and fast movers, 1 to 300 aircraft, thin and ample stocks."""
    rng = np.random.default_rng(6)
    for _ in range(count):
        parts = rng.integers(1, 8)
        means = 10 ** rng.uniform(-2, 2, parts)
        fleet = {"quantity": rng.integers(1, 9, parts), "aircraft": int(rng.choice([1, 2, 5, 20, 300]))}
        yield means, poisson_stock(means, rng.uniform(0.01, 0.999)), fleet


def saving(parts, aircraft, target):
    """What the system approach saves against the least common protection, at that plan's availability."""
    means, low, high = means_of(parts, aircraft), 0, 1 - 1e-7
    fleet = {"quantity": parts["quantity"], "aircraft": aircraft}
    for _ in range(18):
        middle = (low + high) / 2
        enough = fleet_availability(means, poisson_stock(means, middle), **fleet) >= target
        low, high = (low, middle) if enough else (middle, high)
    stock = poisson_stock(means, high)
    reached = fleet_availability(means, stock, **fleet) - 1e-9
    plan = plan_stock(parts, aircraft=aircraft, hours_per_year=3000, availability=reached)
    return 1 - plan.cost / (stock @ parts["cost"])


def test_the_example_list_needs_18_percent_less_money_at_equal_availability():
    assert round(saving(PARTS, 20, 0.95), 2) == 0.18


def test_one_risk_for_all_is_seldom_the_cheapest_but_the_saving_varies():
    rng, savings = np.random.default_rng(6), []
    for aircraft, target in itertools.product([1, 5, 20, 300], [0.8, 0.95, 0.99]):
        shuffled = PARTS.assign(cost=rng.permutation(PARTS["cost"]))
        savings += [saving(parts, aircraft, target) for parts in (PARTS, shuffled)]
    assert min(savings) > -1e-12 and np.mean(np.array(savings) > 0.01) > 0.85
    assert min(savings) < 0.1 and max(savings) > 0.3


@pytest.mark.parametrize("aircraft", [1, 20, 300])
def test_marginal_analysis_caps_each_risk_in_proportion_to_the_price(aircraft):
    means, prices = means_of(PARTS, aircraft), PARTS["cost"].to_numpy()
    order = marginal_path(means, prices, objective="backorders").part
    for bought in (len(order) // 20, len(order) // 5, len(order) // 2):
        stock, last = np.bincount(order[:bought], minlength=len(means)), order[bought - 1]
        level = stats.poisson.sf(stock[last] - 1, means[last]) / prices[last]
        assert np.all(stats.poisson.sf(stock, means) <= level * prices * (1 + 1e-9))


def test_the_shortcut_errs_on_the_low_side_and_cannibalization_on_the_high():
    for means, stock, fleet in fleets(200):
        holes = expected_backorders(means, stock)
        rising = [
            1 - holes.sum() / fleet["aircraft"],
            approximate_availability(holes, **fleet),
            fleet_availability(means, stock, **fleet),
            fleet_availability(means, stock, **fleet, cannibalize=True),
        ]
        assert np.all(np.diff(rising) > -1e-12), (means, stock, fleet)


@pytest.mark.parametrize("aircraft", [1, 20, 300])
def test_a_higher_mean_or_scattered_lumps_can_take_a_plan_far_below_its_target(aircraft):
    table = plan_stock(PARTS, aircraft=aircraft, hours_per_year=3000, availability=0.95).table
    means, stock, fleet = table["mean_demand"], table["stock"], {"quantity": table["quantity"]}
    assert fleet_availability(2 * means, stock, **fleet, aircraft=aircraft) < 0.9
    assert fleet_availability(means, stock, **fleet, aircraft=aircraft, variance_ratio=5) < 0.92


@pytest.mark.parametrize(("aircraft", "sets_away", "spare_sets"), [(1, 0.3, 0), (10, 1, 1), (200, 30, 25)])
def test_a_set_that_is_changed_together_is_one_part(aircraft, sets_away, spare_sets):
    """Each change takes four igniters from the shelf, or stops one aircraft until its four have come."""
    rng = np.random.default_rng(6)
    changed = np.cumsum(rng.exponential(1 / sets_away, (40, 4000)), axis=1)  # in lead times
    on_shelf = np.c_[np.zeros((40, 4 * spare_sets)), np.repeat(changed + 1, 4, axis=1)]
    complete = np.maximum(on_shelf[:, 3::4][:, :4000], changed)
    looks = np.linspace(2, 3000 / sets_away, 2000)
    waiting = [
        np.searchsorted(a, looks) - np.searchsorted(b, looks) for a, b in zip(changed, complete, strict=True)
    ]
    simulated = mean_interval(1 - np.minimum(waiting, aircraft).mean(axis=1) / aircraft, 0.999)
    as_one_part = fleet_availability(sets_away, spare_sets, quantity=1, aircraft=aircraft)
    assert simulated.low < as_one_part < simulated.high
    lumps = {"quantity": 4, "aircraft": aircraft, "variance_ratio": 4}
    assert fleet_availability(4 * sets_away, 4 * spare_sets, **lumps) < simulated.low


def test_the_risk_must_be_chosen_with_the_order_size():
    """At one reorder point, a batch raises the availability."""
    for mean, aircraft in [(0.5, 1), (3, 5), (20, 50)]:
        store = (mean * 10, 36.5, poisson_stock(mean, 0.3) - 1)
        single, batch = (
            simulate_availability(*store, size, quantity=1, aircraft=aircraft, runs=40, seed=6).availability
            for size in (1, 6)
        )
        assert mean_interval(single, 0.999).high < mean_interval(batch, 0.999).low


@pytest.fixture(scope="module")
def chapter():
    """The chapter's variables, from the cells that neither draw nor compare, nor belong to an exercise."""
    cells = json.loads((FOLDER / "06_availability_at_least_cost.ipynb").read_text(encoding="utf-8"))["cells"]
    names = {"rng": np.random.default_rng(6)}
    with contextlib.chdir(FOLDER):
        for cell in cells:
            source, tags = "".join(cell["source"]), set(cell["metadata"].get("tags", []))
            if cell["cell_type"] == "code" and tags <= {"parameters"} and "compare(" not in source:
                exec(source, names)
    return SimpleNamespace(**names)


def test_the_loops_plan_stops_every_part_at_one_level_and_the_cheapest_plan_does_not(chapter):
    def last_bought_and_best_left(stock):
        bought = stats.poisson.sf(stock - 1, chapter.mean) / chapter.cost
        return bought[stock > 0].min(), np.max(stats.poisson.sf(stock, chapter.mean) / chapter.cost)

    last, level = last_bought_and_best_left(chapter.greedy)
    assert last >= level
    last, other_level = last_bought_and_best_left(chapter.stock)
    assert last < other_level and other_level > level


def test_the_formula_is_close_near_the_target_and_far_too_low_when_many_aircraft_wait(chapter):
    too_low = []
    for factor in (1, 1.75):
        runs = [chapter.fly_only_complete_aircraft(factor * chapter.yearly_demand) for _ in range(40)]
        formula = fleet_availability(factor * chapter.mean, chapter.stock, **chapter.fleet)
        too_low.append(np.mean(runs) - formula)
    assert 0 < too_low[0] < 0.01 and too_low[1] > 0.05


def test_random_lead_times_harm_the_plan_with_batches_but_not_the_base_stock(chapter):
    def simulated(points, sizes, spread):
        store = (chapter.yearly_demand, chapter.lead_days, points, sizes)
        runs = simulate_availability(*store, **chapter.fleet, lead_spread=spread, runs=60, years=10, seed=6)
        return mean_interval(runs.availability, 0.999)

    single = simulated(chapter.stock - 1, 1, spread=0.5)
    assert single.low < chapter.plan.availability < single.high
    fixed, varied = (simulated(chapter.best_point, chapter.best_size, spread) for spread in (0, 0.5))
    assert fixed.low < chapter.best["availability"] < fixed.high
    assert 0.925 < varied.low < varied.high < 0.945


def test_own_policies_save_9_percent_against_the_best_plan_with_one_risk(chapter):
    rival = chapter.by_rule["running"].idxmin()
    assert rival == "economic sizes, rounded up"
    assert round(chapter.saving_against(chapter.results[rival]), 2) == 0.09


def test_the_shortcut_needs_its_zero_when_the_holes_outnumber_the_positions():
    holes = expected_backorders(4, 0)
    exact = fleet_availability(4, 0, quantity=2, aircraft=1)
    assert (1 - holes / 2) ** 2 > exact > approximate_availability(holes, quantity=2, aircraft=1) == 0


def test_the_curve_of_one_risk_flattens_near_the_top_but_not_at_every_step():
    means = means_of(PARTS, 20)
    stocks = np.unique(poisson_stock(means, np.linspace(0.5, 0.999, 200)[:, None]), axis=0)
    cost = stocks @ PARTS["cost"].to_numpy()
    reached = [fleet_availability(means, row, quantity=PARTS["quantity"], aircraft=20) for row in stocks]
    assert np.any(np.diff(np.diff(cost) / np.diff(reached)) < 0)
    low, top = np.diff(np.interp([[0.6, 0.7], [0.89, 0.99]], reached, cost)).ravel()
    assert top > 3 * low
