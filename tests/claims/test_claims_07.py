"""Try to refute the general sentences of chapter 7."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from helpers import expected_backorders, fleet_availability, plan_stock, write_plan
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


def three_files(**inputs):
    files = {
        "stock": EXAMPLE.with_name("example_stock.csv"),
        "usage": EXAMPLE.with_name("example_issues.csv"),
    }
    usual = COLUMNS | {"owned": ["On Hand", "In Repair", "On Order"], "repair_days": "TAT (days)"}
    return read_own_list(EXAMPLE, **files | usual | {"aircraft": 20, "hours_per_year": 3000} | inputs)


def test_each_backorder_is_one_more_to_buy_under_the_rule():
    parts = pd.read_csv(EXAMPLE, skiprows=2).dropna(subset="QPA")
    bought = [
        read_own_list(parts.assign(Waiting=waiting), aircraft=20, hours_per_year=3000, due_out="Waiting")
        .plan()
        .table["to_buy"]
        for waiting in (0, 2)
    ]
    assert (bought[1] - bought[0]).eq(2).all()


def test_a_floor_moves_the_radars_fill_rate_only_once_it_is_above_its_protection():
    own = three_files()
    plans = [own.plan(target_availability=0.95, least_protection=floor) for floor in (0, 0.8, 0.85)]
    radar = [plan.table.set_index("part").loc["3419-02"] for plan in plans]
    assert [row["stock"] for row in radar] == [1, 1, 2] and plans[0].cost == plans[1].cost
    for table in (plan.table for plan in plans):
        assert (table["fill_rate"] < 1 - table["risk"]).all()


def test_joining_the_near_match_buys_one_probe_fewer():
    plans = [three_files(join_near_matches=join).plan(target_availability=0.95) for join in (False, True)]
    apart, joined = (plan.table.set_index("part")["to_buy"]["3411-05"] for plan in plans)
    assert joined == apart - 1


@pytest.mark.parametrize(("spread", "boxes_are_better"), [(0, True), (1, False)])
def test_boxes_keep_the_availability_if_the_lead_time_is_fixed_and_may_not_if_it_varies(
    spread, boxes_are_better
):
    fleet = {"quantity": 8, "aircraft": 20, "lead_spread": spread, "runs": 40, "seed": 1}
    singly, boxes = (
        mean_interval(simulate_availability([200], 60, 41, size, **fleet).availability, 0.999)
        for size in (1, 20)
    )
    assert boxes.low > singly.high if boxes_are_better else boxes.high < singly.low


def test_a_larger_fleet_outgrows_its_records_and_may_raise_no_check():
    usual, larger = (three_files(aircraft=size).plan(target_availability=0.95) for size in (20, 30))
    assert larger.table["mean_demand"].sum() < 1.05 * usual.table["mean_demand"].sum()
    assert larger.checks == usual.checks == three_files(variance_ratio=12).plan().checks
    assert example(aircraft=40).plan(target_availability=0.95).checks == []


LAWS = {
    "gamma": lambda rng, size: rng.gamma(2, 0.6, size),
    "lognormal": lambda rng, size: rng.lognormal(0, 0.9, size),
    "exact": lambda rng, size: np.ones(size),
}


def claimed_and_true(seed, law, size, ratio=1.0, told=1.0):
    """Plan one fleet three ways, with the money that 0.9 costs when its rates are known."""
    rng, fleet = np.random.default_rng([seed, size]), {"aircraft": 12, "hours_per_year": 2200}
    columns = {
        "part": [f"P{number}" for number in range(size)],
        "quantity": rng.integers(1, 4, size),
        "failure_rate": 1 / rng.lognormal(10.1, 1, size),
        "cost": rng.lognormal(7.5, 1.4, size).round() + 1,
        "lead_days": rng.integers(30, 120, size),
    }
    parts = pd.DataFrame(columns)
    demand = columns["quantity"] * columns["failure_rate"] * 12 * 2200 * LAWS[law](rng, size)
    monthly = np.repeat(demand[:, None] / 12, 36, axis=1)
    used = rng.poisson(monthly) if ratio == 1 else rng.negative_binomial(monthly / (ratio - 1), 1 / ratio)
    usage = pd.DataFrame(used, parts["part"])
    usage.attrs["period"] = "month"
    budget = plan_stock(parts, **fleet, yearly_demand=demand, variance_ratio=ratio, availability=0.9).cost
    alone = fleet | {"budget": budget, "objective": "availability", "variance_ratio": told}
    plans = {
        "quotes": plan_stock(parts, **alone),
        "record": plan_stock(parts, **alone, yearly_demand=used.sum(axis=1) / 3),
        "both": read_own_list(parts, usage=usage, **fleet, variance_ratio=told).plan(budget=budget),
    }
    truth = {"quantity": parts["quantity"], "aircraft": 12, "variance_ratio": ratio}
    means = demand * parts["lead_days"] / 365
    found = {
        name: [plan.availability, fleet_availability(means, plan.table["stock"], **truth)]
        for name, plan in plans.items()
    }
    return pd.DataFrame(found, ["claimed", "true"])


def on_average(fleets, *arguments, **keywords):
    return sum(claimed_and_true(seed, *arguments, **keywords) for seed in range(fleets)) / fleets


@pytest.mark.parametrize(("size", "fleets"), [(150, 6), (5, 15)])
@pytest.mark.parametrize("law", LAWS)
def test_a_plan_from_quotes_and_a_log_comes_true_and_is_no_worse_than_from_either(law, size, fleets):
    found = on_average(fleets, law, size)
    assert found["both"]["claimed"] == pytest.approx(found["both"]["true"], abs=0.03)
    assert found["both"]["true"] >= found.loc["true"].max() - 0.01
    if size > 100 and law != "exact":
        assert found["quotes"]["claimed"] > found["quotes"]["true"] + 0.15
        assert found["record"]["claimed"] > found["record"]["true"] + 0.05


@pytest.mark.parametrize(("told", "within"), [(1, 0.05), (3, 0.03)])
def test_with_lumps_the_log_still_gives_the_best_plan_and_nearly_its_claim(told, within):
    found = on_average(6, "gamma", 150, ratio=3, told=told)
    assert found["both"]["claimed"] == pytest.approx(found["both"]["true"], abs=within)
    assert found.loc["true"].idxmax() == "both"


def test_a_setting_for_the_log_goes_into_usage_reading_and_not_on_its_own_line():
    rng = np.random.default_rng(7)
    parts = pd.DataFrame([{"P/N": "P1", "QPA": 1, "MTBUR": 4000, "Price": 900, "lead_days": 30}])
    days = pd.date_range("2025-01-01", "2025-12-31", freq="7D").strftime("%Y-%m-%d")
    kinds = rng.choice(["ISSUE", "RECEIPT"], len(days))
    log = pd.DataFrame({"Date": days, "P/N": "P1", "Type": kinds, "Qty": 1})
    given, setting = {"usage": log, "aircraft": 20, "hours_per_year": 3000}, {"where": {"Type": "ISSUE"}}
    with pytest.raises(ValueError, match="each key of where"):
        read_own_list(parts, **given, **setting)
    listed = read_own_list(parts, **given, usage_reading=setting)
    assert f" {(kinds == 'ISSUE').sum()} removals of listed parts" in listed.account


def test_a_saved_plan_is_read_without_the_settings_of_the_first_list(tmp_path):
    parts = pd.DataFrame([{"P/N": "P1", "QPA": 1, "MTBUR": 4000, "Betrag": 900, "Lead Time": 8, "Usage": 2}])
    given = {"aircraft": 20, "hours_per_year": 3000, "yearly_demand": "Usage"}
    by_month, columns = {"yearly_demand": "month"}, {"cost": "Betrag"}
    first = read_own_list(parts, **given, columns=columns, units=by_month | {"lead_days": "weeks"}).plan()
    write_plan(first, path := tmp_path / "plan.xlsx")
    with pytest.raises(ValueError, match="not among the headings"):
        read_own_list(path, **given, columns=columns)
    again = read_own_list(path, **given, units=by_month).plan()
    assert again.table["mean_demand"][0] == pytest.approx(24 * 56 / 365) and again.cost == first.cost
