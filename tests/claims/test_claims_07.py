"""Try to refute the general sentences of chapter 7."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from helpers import expected_backorders, plan_stock
from helpers.intervals import mean_interval
from helpers.own_list import read_own_list
from helpers.simulate_availability import simulate_availability

EXAMPLE = Path(__file__).parents[2] / "notebooks/data/example_rspl.csv"
COLUMNS = {"owned": "On Hand", "scrap": "Scrap Rate", "yearly_demand": "Annual Usage", "essentiality": "ESS"}
each_fleet = pytest.mark.parametrize("aircraft", [1, 2, 20, 300])


def example(aircraft=20, repair_days="TAT (days)"):
    return read_own_list(EXAMPLE, aircraft=aircraft, hours_per_year=3000, repair_days=repair_days, **COLUMNS)


def drawn(seed, aircraft, size=12):
    """Slow and fast movers, cheap and dear, some of them lumpy and some owned."""
    rng = np.random.default_rng([seed, aircraft])
    columns = {
        "part": np.arange(size).astype(str),
        "quantity": rng.integers(1, 7, size),
        "failure_rate": 1 / rng.lognormal(9.5, 1.5, size),
        "cost": rng.lognormal(6, 2, size).round() + 1,
        "lead_days": rng.integers(5, 200, size),
    }
    keywords = {"owned": rng.integers(0, 3, size), "variance_ratio": rng.choice([1, 1, 3], size)}
    return {"parts": pd.DataFrame(columns), "aircraft": aircraft, "hours_per_year": 3000} | keywords


@each_fleet
@pytest.mark.parametrize("level", [0.3, 0.8, 0.99])
def test_an_optimised_plan_is_never_worse_than_the_rule_and_no_rule_lies_above_its_curve(aircraft, level):
    for seed in range(3):
        problem = drawn(seed, aircraft)
        rule = plan_stock(**problem, protection=level)
        same_money = plan_stock(**problem, budget=rule.cost, objective="availability")
        assert same_money.availability >= rule.availability * (1 - 1e-9)
        assert plan_stock(**problem, availability=min(rule.availability, 0.999999)).cost <= rule.cost
        on_curve = np.interp(rule.cost, same_money.curve["cost"], same_money.curve["availability"])
        assert on_curve >= rule.availability * (1 - 1e-9)


def test_with_one_aircraft_fewest_backorders_lose_to_the_rule_and_the_chapters_plan_does_not():
    own = example(aircraft=1)
    rule, floors = own.plan(), np.where(own.keywords["essential"], 0, 0.95)
    fewest = plan_stock(own.parts, **own.keywords | {"protection": floors}, budget=rule.cost)
    assert fewest.availability < rule.availability <= own.plan(budget=rule.cost).availability


@each_fleet
def test_at_one_level_each_further_essential_part_lowers_the_availability(aircraft):
    problem = drawn(0, aircraft, size=8)
    plans = [plan_stock(**problem, protection=0.95, essential=np.arange(8) < k) for k in range(9)]
    assert np.all(np.diff([plan.availability for plan in plans]) < 0)


def test_on_thousands_of_parts_the_rule_can_give_an_availability_near_0():
    assert plan_stock(**drawn(0, 5, size=2000), protection=0.95).availability < 0.01


@each_fleet
def test_without_a_floor_nothing_is_bought_of_a_part_that_grounds_nothing(aircraft):
    essential = np.arange(12) % 2 == 0
    for goal in ({"budget": 1e9}, {"availability": 0.99}):
        plan = plan_stock(**drawn(1, aircraft), **goal, essential=essential, objective="availability")
        assert not plan.table["to_buy"][~essential].any() and plan.table["to_buy"].any()


@pytest.mark.parametrize(("demand", "scrap", "stock"), [(2, 0.5, 1), (24, 0.05, 5), (200, 0.9, 130)])
def test_only_the_mean_resupply_time_matters(demand, scrap, stock):
    repair = {"repair_days": 30, "scrap": scrap}
    runs = simulate_availability(
        [demand], 270, reorder_point=stock - 1, quantity=8, aircraft=20, **repair, runs=150, seed=7
    )
    found = mean_interval(runs.backorders[:, 0], 0.999)
    mean = demand * ((1 - scrap) * 30 + scrap * 270) / 365
    assert found.low <= expected_backorders(mean, stock) <= found.high


def test_a_wrong_column_can_cost_more_than_the_optimiser_saves():
    rule = (own := example()).plan()
    goal = {"target_availability": rule.availability}
    best = own.plan(**goal).cost
    assert example(repair_days=None).plan(**goal).cost - best > rule.cost - best > 0
