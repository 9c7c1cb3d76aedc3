"""The most available stock for a budget, and what is owned beyond need."""

import itertools
import pickle

import numpy as np
import pandas as pd
import pytest

from helpers import plan_stock
from helpers.availability import fleet_availability

FLEET = {"aircraft": 20, "hours_per_year": 3000}


def listed(cost, quantity=1):
    """A list whose resupply takes a year, so that `yearly_demand` is its mean."""
    names = [f"P{number}" for number in range(len(cost))]
    columns = {"quantity": quantity, "failure_rate": np.nan, "cost": cost, "lead_days": 365}
    return pd.DataFrame({"part": names} | columns)


@pytest.mark.parametrize("seed", range(12))
def test_no_stock_within_the_budget_is_more_available(seed):
    rng = np.random.default_rng(seed)
    parts, means = listed(rng.integers(3, 12, 3), rng.integers(1, 4, 3)), rng.uniform(0.2, 4, 3)
    model = {"aircraft": [1, 2, 30][seed % 3], "variance_ratio": rng.choice([1, 3], 3)}
    owned, budget = rng.integers(0, 3, 3), rng.integers(5, 30)
    best = max(
        fleet_availability(means, owned + bought, quantity=parts["quantity"], **model)
        for bought in itertools.product(range(10), repeat=3)
        if parts["cost"].to_numpy() @ bought <= budget
    )
    given = {"hours_per_year": 1, "yearly_demand": means, "owned": owned, "budget": budget}
    plan = plan_stock(parts, **model, **given, objective="availability")
    assert plan.cost <= budget and plan.availability == pytest.approx(best, rel=1e-9)


@pytest.mark.parametrize(("budget", "stock"), [(5, [5, 0]), (2060, [2057, 3])])
def test_a_demand_so_large_that_the_availability_underflows(budget, stock):
    given = {"aircraft": 1, "hours_per_year": 1, "yearly_demand": [2000, 0.5], "objective": "availability"}
    plan = plan_stock(listed([1, 1]), **given, budget=budget)
    assert plan.table["stock"].tolist() == stock and plan.curve["availability"].is_monotonic_increasing


def test_an_unknown_objective_is_refused():
    with pytest.raises(ValueError, match="objective must be .*got 'risk'"):
        plan_stock(listed([1]), **FLEET, yearly_demand=1, budget=1, objective="risk")


def test_beyond_need_is_what_an_empty_store_would_not_buy():
    parts, given = listed([100, 900, 40]), FLEET | {"yearly_demand": [2, 1, 6], "availability": 0.99}
    empty = plan_stock(parts, **given, objective="availability")
    enough = empty.curve["cost"][(empty.curve["availability"] >= 0.99).idxmax()]
    beyond = pickle.loads(pickle.dumps(plan_stock(parts, **given, owned=50))).beyond_need()
    assert (50 - beyond) @ parts["cost"] == enough
    assert fleet_availability([2, 1, 6], 50 - beyond, quantity=1, aircraft=20) >= 0.99
    assert empty.beyond_need().tolist() == [0, 0, 0]


def test_a_part_that_is_bought_or_held_for_its_floor_is_not_beyond_need():
    given = {"yearly_demand": 2, "essential": [True, False, False], "protection": [0, 0.95, 0.95]}
    plan = plan_stock(listed([10, 10, 10]), **FLEET, **given, owned=[3, 5, 8], budget=20)
    assert plan.table["to_buy"].tolist() == [2, 0, 0] and plan.beyond_need().tolist() == [0, 0, 3]
