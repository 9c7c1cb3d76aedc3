import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from helpers import expected_backorders, reorder_performance
from helpers.intervals import mean_interval
from helpers.simulate_stock import simulate_stock

MEASURES = ["fill_rate", "backorders", "on_hand"]


def covers(runs, exact):
    estimate = mean_interval(runs, confidence=0.999)
    return estimate.low <= exact <= estimate.high


@pytest.mark.parametrize(
    ("rate", "lead", "point", "quantity"),
    [
        (1.5, 2, 3, 5),  # Snyder & Shen, Fundamentals of Supply Chain Theory, Example 5.8
        (0.01, 300, 6, 1),  # RePyability's documentation: 7 spares
        (4, 5, 21, 3),  # a lead time of nearly seven order cycles
        (1, 1, -2, 6),  # order only once two demands wait
    ],
)
def test_fixed_lead_time_agrees_with_the_exact_values(rate, lead, point, quantity):
    result = simulate_stock(rate, lead, point, quantity, duration=8000 / rate, warm_up=5 * lead, seed=1)
    exact = reorder_performance(rate * lead, point, quantity)
    for name in MEASURES:
        assert covers(getattr(result, name), getattr(exact, name)), name
    assert covers(result.risk, stats.poisson.sf(point, rate * lead))


def test_the_intervals_are_narrow_enough_to_reject_a_demand_3_percent_off():
    result = simulate_stock(1.5, 2, 3, 5, duration=8000, warm_up=10, seed=1)
    wrong = reorder_performance(3 * 1.03, 3, 5)
    assert not any(covers(getattr(result, name), getattr(wrong, name)) for name in MEASURES)


def test_cost_of_snyder_and_shen_example_5_8():
    result = simulate_stock(1.5, 2, 3, 5, duration=5000, warm_up=10, seed=2)
    assert covers(20 * result.on_hand + 150 * result.backorders + 100 * 1.5 / 5, 107.92358)


@pytest.mark.parametrize("lead", [stats.expon(scale=3), stats.uniform(0, 6), stats.gamma(0.5, scale=6)])
def test_palms_theorem_only_the_mean_lead_time_matters_one_for_one(lead):
    result = simulate_stock(1, lead, 4, 1, duration=8000, warm_up=100, seed=3)
    exact = reorder_performance(3, 4, 1)
    assert np.any(np.diff(result.path.delivered) < 0), "orders should cross"
    for name in MEASURES:
        assert covers(getattr(result, name), getattr(exact, name)), name


def test_random_lead_times_with_orders_too_far_apart_to_cross():
    # A cycle is short if more than r demands fall in its lead time: a mixture of Poisson tails.
    lead = stats.uniform(0, 4)
    result = simulate_stock(1, lead, 3, 30, duration=20_000, seed=4)
    assert covers(result.risk, lead.expect(lambda time: stats.poisson.sf(3, time)))
    assert not covers(result.risk, stats.poisson.sf(3, lead.mean()))


@settings(max_examples=60)
@given(
    point=st.integers(-4, 6),
    quantity=st.integers(1, 7),
    extra=st.integers(0, 9),
    lead=st.sampled_from([0.5, 9, stats.expon(scale=6)]),
    warm_up=st.sampled_from([0, 7.5]),
    seed=st.integers(0, 1000),
)
def test_a_storekeeper_who_replays_the_path_orders_and_measures_the_same(
    point, quantity, extra, lead, warm_up, seed
):
    initial = max(point + 1, 0) + extra
    result = simulate_stock(
        1, lead, point, quantity, duration=40, warm_up=warm_up, initial_stock=initial, runs=3, seed=seed
    )
    path, end = result.path, warm_up + 40
    demands = path.times[1:][np.diff(path.net_stock) < 0]
    events = [(time, "demand") for time in demands] + [(time, "delivery") for time in path.delivered]
    shelf, waiting, on_order, now = initial, 0, 0, warm_up
    orders, met, late, shelf_time, waiting_time = [], [], [], 0, 0
    for time, kind in sorted(event for event in [*events, (end, "end")] if event[0] <= end):
        if time > warm_up:
            shelf_time += shelf * (time - now)
            waiting_time += waiting * (time - now)
            now = time
            met += [shelf > 0] * (kind == "demand")
            late += [waiting > 0] * (kind == "delivery")
        if kind == "demand":
            waiting += 1
        elif kind == "delivery":
            shelf, on_order = shelf + quantity, on_order - quantity
        issued = min(shelf, waiting)
        shelf, waiting = shelf - issued, waiting - issued
        if shelf + on_order - waiting <= point:
            orders.append(time)
            on_order += quantity

    assert orders == path.ordered.tolist()
    assert (path.times[0], path.times[-1]) == (0, end)
    assert (path.net_stock[0], path.net_stock[-1]) == (initial, shelf - waiting)
    assert result.fill_rate[0] == pytest.approx(np.mean(met))
    assert result.risk[0] == pytest.approx(np.mean(late) if late else 0)
    assert result.on_hand[0] == pytest.approx(shelf_time / 40)
    assert result.backorders[0] == pytest.approx(waiting_time / 40)


def test_a_part_that_never_fails_stays_on_the_shelf():
    result = simulate_stock(0, stats.expon(), 2, 3, duration=10, runs=2, seed=0)
    assert result.fill_rate.tolist() == [1, 1]
    assert result.on_hand.tolist() == [5, 5]
    assert result.backorders.tolist() == result.risk.tolist() == [0, 0]
    assert result.path.net_stock.tolist() == [5, 5]


@pytest.mark.parametrize(("point", "fill_rate"), [(0, 1), (-1, 0)])
def test_at_a_lead_time_of_zero_a_demand_needs_a_part_already_on_the_shelf(point, fill_rate):
    result = simulate_stock(1, 0, point, 1, duration=100, runs=5, seed=0)
    assert np.all(result.fill_rate == fill_rate)
    assert reorder_performance(0, point, 1).fill_rate == fill_rate
    assert np.all(result.backorders == 0)


@pytest.mark.parametrize("quantity", [2**31 - 1, 2**40])
def test_a_stock_that_outgrows_32_bits_does_not_wrap(quantity):
    path = simulate_stock(1, 0, 9, quantity, duration=50, initial_stock=10, runs=1, seed=0).path
    assert path.net_stock.dtype == np.int64
    assert path.net_stock[:4].tolist() == [10, 9, 9 + quantity, 8 + quantity]


def test_a_seed_or_a_generator_repeats_the_runs():
    def on_hand(seed):
        return simulate_stock(1, stats.expon(), 1, 2, duration=50, runs=4, seed=seed).on_hand.tolist()

    assert on_hand(5) == on_hand(np.random.default_rng(5)) != on_hand(6)


@pytest.mark.parametrize(
    ("rate", "lead", "point", "quantity", "period"),
    [(0.8, 2.5, 2, 6, 6), (2, 9, 18, 4, 2), (1, 0, 0, 3, 3), (0.0175, 2.5, 0, 0, 6)],
)
def test_periodic_review_agrees_with_the_exact_values(rate, lead, point, quantity, period):
    top = point + quantity
    runs = simulate_stock(
        rate, lead, point, quantity, review_period=period, duration=600 * period, warm_up=10 * period, seed=1
    )
    waiting = expected_backorders(rate * (lead + period * np.linspace(0, 1, 1001)), top)
    assert covers(runs.risk, stats.poisson.sf(top, rate * (lead + period)))
    assert covers(runs.backorders, waiting.mean())
    assert covers(runs.on_hand, round(top - rate * (lead + period / 2) + waiting.mean(), 9))
    assert covers(runs.fill_rate, round(1 - (waiting[-1] - waiting[0]) / (rate * period), 9))


@pytest.mark.parametrize(("initial", "final"), [(2, 7), (7, 7), (20, 20)])
def test_periodic_review_tops_up_and_sends_nothing_back(initial, final):
    path = simulate_stock(0, 1, 3, 4, review_period=6, initial_stock=initial, duration=20, seed=0).path
    assert path.ordered.tolist() == [6, 12, 18] and path.delivered.tolist() == [7, 13, 19]
    assert path.net_stock.tolist() == [initial] + [final] * 4


def test_many_runs_are_all_different_and_take_little_memory():
    tracemalloc.start()
    result = simulate_stock(1, 2, 3, 1, duration=3000, runs=1001, seed=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(set(result.on_hand)) == 1001
    assert peak < 60e6


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"demand_rate": -1}, "demand_rate must be finite and at least 0, got -1"),
        ({"demand_rate": [1, 2]}, "demand_rate must be a single number"),
        ({"lead_time": np.nan}, "lead_time must be a number, got nan"),
        ({"lead_time": "2 months"}, "lead_time must be a number"),
        ({"lead_time": stats.norm(2, 1)}, "lead_time must never be negative.*norm"),
        ({"lead_time": stats.gamma}, "lead_time must be a frozen continuous"),
        ({"lead_time": stats.gamma(-1)}, "lead_time must be one distribution with valid parameters"),
        ({"reorder_point": 1.5}, "reorder_point must be a whole number.*1.5"),
        ({"order_quantity": 0}, "order_quantity must be a whole number, at least 1, got 0"),
        ({"duration": 0}, "duration must be finite and above 0, got 0"),
        ({"warm_up": -1}, "warm_up must be finite and at least 0, got -1"),
        ({"warm_up": 1e20, "demand_rate": 0}, "duration must not be lost in rounding"),
        ({"initial_stock": 3}, "initial_stock must be a whole number, at least 4, got 3"),
        ({"review_period": 0}, "review_period must be finite and above 0, got 0"),
        ({"review_period": 1e-9}, "review_period must be at least 0.0001 here"),
        ({"runs": 0}, "runs must be a whole number, at least 1, got 0"),
        ({"seed": -1}, "seed must be"),
        ({"duration": 1e9}, "at most 1,000,000 demands.*more runs"),
        ({"runs": 10**9}, "runs must be at most 1,000,000.*reorder_performance"),
    ],
)
def test_bad_input_names_the_argument_and_the_rule(change, message):
    good = dict(demand_rate=1, lead_time=2, reorder_point=3, order_quantity=5, duration=100, seed=0)
    with pytest.raises(ValueError, match=message):
        simulate_stock(**good | change)
