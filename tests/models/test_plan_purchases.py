"""The purchase list's reasons, demands that are due out, and a plan from yearly demands alone."""

import numpy as np
import pandas as pd
import pytest

from helpers import fleet_availability, plan_stock

PARTS = pd.DataFrame(
    {
        "part": ["pump", "lamp", "oven", "strut"],
        "quantity": [2, 1, 3, 2],
        "failure_rate": [1e-4, 5e-4, 2e-4, 1e-7],
        "cost": [9000, 50, 700, 80_000],
        "lead_days": [60, 20, 45, 30],
    }
)
FLEET = {"aircraft": 10, "hours_per_year": 3000}


@pytest.mark.parametrize("ratio", [1, 3])
def test_one_fewer_is_the_availability_of_that_stock_worked_out_anew(ratio):
    essential = PARTS["part"] != "oven"
    floors = {"essential": essential, "protection": [0, 0, 0.9, 0]}
    plan = plan_stock(PARTS, **FLEET, **floors, availability=0.98, variance_ratio=ratio, due_out=[0, 0, 0, 1])
    lines = plan.purchases()
    why = {"strut": "due out", "pump": "availability", "oven": "floor", "lamp": "availability"}
    assert dict(zip(lines["part"], lines["why"], strict=True)) == why
    assert lines["to_spend"].is_monotonic_decreasing and lines["to_spend"].sum() == plan.cost
    for row in range(3):
        stock = plan.table["stock"] - (np.arange(4) == row)
        means = plan.table["mean_demand"] * essential
        anew = fleet_availability(means, stock, quantity=PARTS["quantity"], aircraft=10, variance_ratio=ratio)
        assert lines["one_fewer"][row] == pytest.approx(anew, rel=1e-12)
    assert np.isnan(lines["one_fewer"][3])


def test_what_is_due_out_is_bought_on_top_of_the_stock_and_out_of_the_budget():
    empty = plan_stock(PARTS, **FLEET, budget=20_000)
    behind = plan_stock(PARTS, **FLEET, budget=38_000, owned=[1, 0, 0, 0], due_out=[3, 0, 0, 0])
    assert behind.table["stock"].equals(empty.table["stock"]) and behind.cost == empty.cost + 18_000
    assert (behind.table["to_buy"] - empty.table["to_buy"]).tolist() == [2, 0, 0, 0]
    assert behind.curve["cost"][0] == 18_000 and not behind.beyond_need().any()
    with pytest.raises(ValueError, match="budget must be at least 18,000, .* due out"):
        plan_stock(PARTS, **FLEET, budget=100, due_out=[2, 0, 0, 0])
    with pytest.raises(ValueError, match="due_out must be a whole number, at least 0, got -1 .*'lamp'"):
        plan_stock(PARTS, **FLEET, budget=100, due_out=[0, -1, 0, 0])


def test_yearly_demands_need_no_rate_and_no_hours():
    demand = PARTS["failure_rate"] * PARTS["quantity"] * 30_000
    bare = PARTS.drop(columns="failure_rate")
    plan = plan_stock(bare, aircraft=10, yearly_demand=demand, budget=30_000)
    assert plan.table["stock"].equals(plan_stock(PARTS, **FLEET, budget=30_000).table["stock"])
    assert "failure_rate" not in bare
    with pytest.raises(ValueError, match="unless hours_per_year is given, got nan .*'lamp'"):
        plan_stock(PARTS, aircraft=10, yearly_demand=[1, None, 1, 1], budget=1)
    with pytest.raises(ValueError, match="failure_rate must be a number, got nan .*'lamp'"):
        plan_stock(bare, **FLEET, yearly_demand=[1, None, 1, 1], budget=1)
