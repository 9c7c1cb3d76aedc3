"""The curve for many parts, and Erlang's formula, as chapter 11 defines them."""

import itertools

import numpy as np
import pytest
from chapter_code import FOLDER, functions
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from helpers import depot_backorders, read_parts

chapter = functions("11_depot_and_bases")


def least_for_each_budget(tables, prices, most):
    """Dynamic programming over every total of every part, with no hull."""
    least = np.zeros(most + 1)
    for table, price in zip(tables, prices, strict=True):
        options = [
            np.r_[np.full(n * price, np.inf), least][: most + 1] + left for n, left in enumerate(table)
        ]
        least = np.min(options, axis=0)
    return least


@pytest.mark.parametrize("method", ["exact", "metric", "vari-metric"])
@pytest.mark.parametrize("seed", range(4))
def test_each_point_is_a_real_plan_and_the_best_for_its_cost(method, seed):
    rng = np.random.default_rng(seed)
    rates = rng.uniform(0.02, 1.5, (5, 1)) * rng.uniform(0.7, 1.3, (5, 4))
    prices = rng.integers(1, 9, 5)
    network = {"depot_time": 2, "shipping_time": rng.uniform(0.2, 0.6, 4), "method": method}
    network |= {"base_share": rng.uniform(0, 0.4, 4), "base_time": 0.5}
    splits = [chapter.best_splits(row, **network) for row in rates]
    curve = chapter.cost_curve(splits, prices)
    assert (curve.groupby("part")["spares"].diff() > 1).any(), "no part needed its hull"

    costs = curve["cost"].to_numpy()
    least = least_for_each_budget([one.backorders for one in splits], prices, costs[-1])
    assert curve["backorders"].to_numpy() == pytest.approx(least[costs], rel=0, abs=5e-6)
    assert curve["backorders"].iloc[-1] < 5e-6

    held, left = np.zeros(5, dtype=int), [depot_backorders(row, 0, 0, **network) for row in rates]
    for step in curve.itertuples():
        one, held[step.part] = splits[step.part], step.spares
        left[step.part] = depot_backorders(
            rates[step.part], one.depot[step.spares], one.bases[step.spares], **network
        )
        assert (held @ prices, sum(left)) == pytest.approx((step.cost, step.backorders), abs=1e-9)


def every_stock(rates, depot_time, shipping_time, most):
    """The total and the backorders of every stock of up to `most` in each place, from the definition."""
    counts = np.arange(60)
    in_repair = stats.poisson.pmf(counts, sum(rates) * depot_time)
    for depot in range(most + 1):
        left = []
        for rate, days in zip(rates, shipping_time, strict=True):
            waiting = in_repair @ stats.binom.pmf(
                counts, np.maximum(counts - depot, 0)[:, None], rate / sum(rates)
            )
            due_in = np.convolve(waiting, stats.poisson.pmf(counts, rate * days))[: len(counts)]
            left.append([np.maximum(counts - stock, 0) @ due_in for stock in range(most + 1)])
        for stocks in itertools.product(range(most + 1), repeat=len(rates)):
            if depot + sum(stocks) <= most:
                yield depot + sum(stocks), sum(base[stock] for base, stock in zip(left, stocks, strict=True))


@pytest.mark.parametrize("seed", range(3))
def test_no_plan_at_all_beats_a_point_of_the_curve(seed):
    """Try every stock of two parts at a depot and three bases, with none of the helpers' code."""
    rng, most = np.random.default_rng(seed), 14
    rates, prices = [[0.25], [0.45]] * rng.uniform(0.95, 1.05, (2, 3)), rng.integers(4, 7, 2)
    network = {"depot_time": 1.5, "shipping_time": rng.uniform(0.3, 0.5, 3)}
    first, second = (np.array(list(every_stock(row, **network, most=most))) for row in rates)
    costs = np.add.outer(prices[0] * first[:, 0], prices[1] * second[:, 0])
    left = np.add.outer(first[:, 1], second[:, 1])

    curve = chapter.cost_curve([chapter.best_splits(row, **network) for row in rates], prices)
    curve = curve[curve["cost"] <= most * prices.min()]  # no plan at such a cost was left out above
    assert (curve.groupby("part")["spares"].diff() > 1).any(), "no part needed its hull"
    least = [left[costs <= cost].min() for cost in curve["cost"]]
    assert curve["backorders"].tolist() == pytest.approx(least, rel=1e-9)


def test_each_point_for_the_example_list_is_the_best_for_its_cost():
    parts = read_parts(FOLDER / "data" / "example_parts.csv")
    daily = np.outer(parts["quantity"] * parts["failure_rate"] * 3000 / 365, [10, 5, 3, 2])
    splits = [
        chapter.best_splits(row, depot_time=days, shipping_time=[1, 2, 3, 5])
        for row, days in zip(daily, parts["lead_days"], strict=True)
    ]
    tens = (parts["cost"] // 10).astype(int)
    assert (10 * tens == parts["cost"]).all()
    curve = chapter.cost_curve(splits, tens).query("backorders >= 0.9")
    least = least_for_each_budget([one.backorders for one in splits], tens, curve["cost"].iloc[-1])
    assert curve["backorders"].to_numpy() == pytest.approx(least[curve["cost"]], rel=1e-9)
    assert 10 * curve["cost"].iloc[np.argmax(curve["backorders"] <= 1)] == 2_053_090
    assert 10 * np.argmax(least <= 1) == chapter.least_cost(splits, parts["cost"], 1) == 2_023_680


def test_a_free_part_comes_first_and_one_that_never_fails_is_not_bought():
    splits = [chapter.best_splits([rate] * 2, depot_time=1, shipping_time=1) for rate in (1, 0, 1)]
    curve = chapter.cost_curve(splits, [10, 10, 0])
    assert 1 not in curve["part"].tolist()
    assert curve.query("cost == 0")["backorders"].min() == pytest.approx(4, abs=1e-6)


@given(st.lists(st.integers(0, 50), min_size=1, max_size=15))
def test_the_hull_is_convex_and_no_point_lies_below_it(values):
    corners = chapter.hull(values)
    heights = np.take(values, corners)
    assert (corners[0], corners[-1]) == (0, len(values) - 1)
    assert np.all(np.diff(np.diff(heights) / np.diff(corners)) > 0)
    assert np.all(np.interp(range(len(values)), corners, heights) <= np.add(values, 1e-9))


@pytest.mark.parametrize("mean", [0.1, 2, 30])
def test_erlangs_formula_follows_its_recursion(mean):
    lost = 1.0
    for stock in range(50):
        assert chapter.erlang_loss(mean, stock) == pytest.approx(lost, rel=1e-9)
        lost = mean * lost / (stock + 1 + mean * lost)
