"""Try to refute what chapter 1 says in general."""

import numpy as np
import pytest
from chapter_code import functions
from scipy import stats

from helpers import poisson_stock, reorder_performance, stock_levels
from helpers.exercises import check_answer
from helpers.intervals import mean_interval
from helpers.simulate_stock import simulate_stock

chapter = functions("01_stock_levels")


@pytest.fixture(scope="module")
def stores():
    """Stores run as the article runs them, from a demand in a century to a hundred a month."""
    rng, size = np.random.default_rng(1), 5000
    demand, lead, horizon = (10 ** rng.uniform(*ends, size) for ends in [(-3, 2), (-1, 1.3), (-0.5, 1.3)])
    accepted = rng.choice([0.15, 0.1, 0.05, 0.01, 0.001], size)
    levels = stock_levels(demand, initial_months=0, lead_months=lead, horizon_months=horizon, risk=accepted)
    top = levels.minimum + levels.order
    found = chapter.periodic_review(demand, lead, horizon, top)
    means = {"smaller mean": demand * np.minimum(lead, horizon), "cycle mean": demand * (lead + horizon)}
    return found | means | {"R": accepted, "top": top}


def test_both_measures_keep_within_the_risk_if_each_interval_has_a_demand(stores):
    fast = stores["smaller mean"] >= 1
    assert fast.sum() > 1000
    assert np.all(np.maximum(stores["risk"], stores["1 − fill rate"])[fast] <= stores["R"][fast])


@pytest.mark.parametrize(("risk", "kept"), [(0.2, False), (0.15, True), (0.1, True), (0.001, True)])
def test_the_limit_on_the_risk_holds_at_the_highest_mean_of_each_level(risk, kept):
    levels = np.arange(60)
    means = stats.gamma.ppf(risk, levels + 1)  # any more demand, and the level would go up
    levels, means = levels[means >= 1], means[means >= 1]
    found = chapter.periodic_review(1, means[:, None], means, levels[:, None] + levels)
    assert found["risk"].max() <= risk
    assert (found["1 − fill rate"].max() <= risk) == kept


def test_a_slow_mover_can_run_nearly_twice_the_risk_or_get_no_stock(stores):
    assert 1.8 < np.max(stores["risk"] / stores["R"]) < 2
    empty = stores["top"] == 0
    assert empty.any() and stores["1 − fill rate"][empty] == pytest.approx(1)


def test_one_quantile_saves_stock_on_fast_movers(stores):
    saved = stores["top"] - poisson_stock(stores["cycle mean"], 1 - stores["R"])
    assert saved[stores["smaller mean"] >= 1].min() >= 0
    assert saved[stores["smaller mean"] >= 10].min() >= 1


@pytest.mark.parametrize(("demand", "lead", "horizon"), [(0.05, 2, 6), (1, 9, 3), (30, 0, 1)])
def test_the_top_up_must_last_for_the_lead_time_and_the_horizon(demand, lead, horizon):
    top = poisson_stock(demand * (lead + horizon), 0.8)
    runs = simulate_stock(
        demand, lead, 0, top, review_period=horizon, duration=300 * horizon, warm_up=30, runs=50, seed=1
    )
    formulas = chapter.periodic_review(demand, lead, horizon, top).values()
    for value, samples in zip(
        formulas, [runs.risk, 1 - runs.fill_rate, runs.backorders, runs.on_hand], strict=True
    ):
        estimate = mean_interval(samples, 0.999)
        assert estimate.low <= value <= estimate.high


@pytest.mark.parametrize("risk", [0.2, 0.1, 0.01])
@pytest.mark.parametrize(("lead", "horizon"), [(1, 1), (2.5, 6), (6, 3)])
def test_uneven_lead_times_use_up_the_margin_once_their_variance_is_the_larger(lead, horizon, risk):
    def real_risk(lead_demand, variation):
        demand = lead_demand / lead
        top = poisson_stock([lead_demand, demand * horizon], 1 - risk).sum()
        return chapter.uneven_risk(demand, lead, variation, horizon, top)

    for variation in (0.25, 0.5):
        assert all(real_risk(mean, variation) <= risk for mean in (2, 0.5 / variation**2))
    assert real_risk(400, 0.5) > max(risk, real_risk(4, 0.5))


def test_a_lead_time_of_many_horizons_leaves_no_margin_even_for_a_small_variance():
    top = poisson_stock([50 * 24, 50], 0.9).sum()
    lead = chapter.gamma_lead(24, np.sqrt(0.9 / (50 * 24)))  # v²μ = 0.9
    runs = simulate_stock(50, lead, 0, top, review_period=1, duration=2000, warm_up=50, runs=60, seed=1)
    assert mean_interval(runs.risk, 0.999).low > 0.1


@pytest.mark.parametrize(("demand", "top", "too_high"), [(0.8, 12, True), (8, 83, False), (8, 200, True)])
def test_with_overtaking_the_formula_can_be_too_low_or_too_high(demand, top, too_high):
    lead = chapter.gamma_lead(2.5, 1.5)
    runs = simulate_stock(demand, lead, 0, top, review_period=6, duration=3000, warm_up=100, runs=80, seed=1)
    estimate, formula = mean_interval(runs.risk, 0.999), chapter.uneven_risk(demand, 2.5, 1.5, 6, top)
    assert formula > estimate.high if too_high else formula < estimate.low


@pytest.mark.parametrize("demand", [0.8, 8, 80])
def test_continuous_review_has_fewer_backorders_for_no_more_stock(demand):
    point, order = poisson_stock([demand * 2.5, demand * 6], 0.9)
    periodic = chapter.periodic_review(demand, 2.5, 6, point + order)
    tried = [reorder_performance(demand * 2.5, point + extra, order) for extra in range(order)]
    best = min(found.backorders for found in tried if found.on_hand <= periodic["on the shelf"])
    assert best < periodic["backorders"]


@pytest.mark.parametrize("demand", [0.1, 8])
@pytest.mark.parametrize("lead", [stats.uniform(0, 5), chapter.gamma_lead(2.5, 1.5)])
def test_one_for_one_orders_feel_only_the_mean_lead_time(demand, lead):
    point = poisson_stock(demand * 2.5, 0.7)
    runs = simulate_stock(demand, lead, point, 1, duration=3000 / demand, warm_up=100, runs=40, seed=1)
    estimate = mean_interval(runs.fill_rate, 0.999)
    assert estimate.low <= reorder_performance(demand * 2.5, point, 1).fill_rate <= estimate.high


def test_the_three_levels_are_a_right_answer_as_stock_levels_returns_them(capsys):
    levels = stock_levels(1.6, initial_months=12, lead_months=2.5, horizon_months=6, risk=0.1)
    check_answer("1.1", levels)
    assert capsys.readouterr().out == "Exercise 1.1: right.\n"


@pytest.mark.parametrize(
    "lead", [stats.uniform(0, 5), stats.lognorm(0.6, scale=2), stats.gamma(4, scale=0.6)]
)
@pytest.mark.parametrize("demand", [0.8, 8])
def test_the_variances_of_the_failures_and_of_any_lead_time_add(demand, lead):
    rng = np.random.default_rng(1)
    counts = rng.poisson(demand * lead.rvs(100_000, random_state=rng))
    mean, variation = demand * lead.mean(), lead.std() / lead.mean()
    estimate = mean_interval((counts - mean) ** 2, 0.999)
    assert estimate.low <= mean + (variation * mean) ** 2 <= estimate.high
    assert chapter.demand_in_lead(mean, variation).var() == pytest.approx(mean + (variation * mean) ** 2)


def test_quick_and_slow_orders_on_their_way_are_independent_poisson_counts():
    rng, days = np.random.default_rng(1), 20_000
    day = np.repeat(np.arange(days), rng.poisson(8 * 4, days))  # each day's orders of the last four months
    age, is_quick = rng.uniform(0, 4, len(day)), rng.random(len(day)) < 0.5
    quick, slow = (np.bincount(day[kind], minlength=days) for kind in (is_quick & (age < 1), ~is_quick))
    for samples, value in [((quick - 4) * (slow - 16), 0), (quick + slow <= 24, stats.poisson.cdf(24, 20))]:
        estimate = mean_interval(samples.astype(float), 0.999)
        assert estimate.low <= value <= estimate.high


def test_the_solution_rounds_scheduled_work_up_without_a_floating_point_error():
    assert 0.28 * 25 > 7
    assert chapter.three_levels(0, 0.28, 0, 25, 26, 0.1) == [7, 7, 8]
    assert (
        stock_levels(
            0, initial_months=0, lead_months=25, horizon_months=26, risk=0.1, scheduled_monthly=0.28
        ).minimum
        == 7
    )


def test_the_list_of_parts_keeps_the_scheduled_stock_that_a_store_through_time_leaves_out():
    times = {"initial_months": 12, "lead_months": 2.5, "horizon_months": 6, "risk": 0.1}
    listed, followed = stock_levels(0.8, **times, scheduled_monthly=0.5), stock_levels(0.8, **times)
    assert (listed.minimum, listed.order, followed.minimum, followed.order) == (6, 11, 4, 8)


def test_two_intervals_at_the_full_risk_and_with_no_stock_give_a_risk_of_019():
    demand = -np.log(0.9)  # a month passes with no failure with the probability 0.9
    runs = simulate_stock(demand, 1, 0, 0, review_period=1, duration=500, warm_up=10, runs=50, seed=1)
    estimate = mean_interval(runs.risk, 0.999)
    assert estimate.low <= 0.19 <= estimate.high
    assert chapter.periodic_review(demand, 1, 1, 0)["risk"] == pytest.approx(0.19)
