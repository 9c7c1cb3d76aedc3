"""Try to refute what chapter 11 says in general. Its curve is tried in `models/test_depot_curve.py`."""

import itertools

import numpy as np
import pytest
from chapter_code import functions
from scipy import stats

from helpers import best_depot_stock, depot_backorders, expected_backorders
from helpers.intervals import mean_interval

chapter = functions("11_depot_and_bases")


def networks():
    """Yield the rates, the times, and a depot stock and base stocks from tight to loose."""
    rng = np.random.default_rng(11)
    for bases, in_repair, shipping, safety in itertools.product(
        [1, 2, 7], [0.05, 2, 60], [0, 0.05, 2], [-1, 0, 2]
    ):
        rates = in_repair * rng.dirichlet([2] * bases)
        means = np.append(in_repair, rates * shipping)
        depot, *stocks = np.ceil(
            np.maximum(means + safety * np.sqrt(means), 0) + rng.integers(0, 2, bases + 1)
        )
        yield rates, {"depot_time": 1, "shipping_time": shipping}, int(depot), np.array(stocks, dtype=int)


def test_the_number_due_in_is_a_binomial_share_of_the_waiting_orders_plus_a_poisson_count():
    rng = np.random.default_rng(1)
    for rates, times, depot, stocks in networks():
        waiting = np.maximum(rng.poisson(rates.sum(), 20_000) - depot, 0)
        due_in = rng.multinomial(waiting, rates / rates.sum())
        due_in += rng.poisson(rates * times["shipping_time"], due_in.shape)
        short = np.maximum(due_in - stocks, 0).sum(axis=1)
        exact = depot_backorders(rates, depot, stocks, **times)
        assert short.mean() == pytest.approx(exact, abs=5 * stats.sem(short) + 5e-4)


def test_a_spare_at_the_depot_helps_and_helps_less_as_the_bases_are_stocked():
    for rates, times, depot, stocks in networks():
        gains = [
            depot_backorders(rates, depot, held, **times) - depot_backorders(rates, depot + 1, held, **times)
            for held in (0, stocks, stocks + 1)
        ]
        assert gains[0] == pytest.approx(stats.poisson.sf(depot, rates.sum()), abs=1e-9)
        assert np.all(np.diff([*gains, 0]) <= 1e-9)


def test_metric_is_never_too_high_and_vari_metric_is_usually_much_closer():
    shares, closer = [], []
    for rates, times, depot, stocks in networks():
        exact, metric, vari_metric = (
            depot_backorders(rates, depot, stocks, **times, method=method)
            for method in ("exact", "metric", "vari-metric")
        )
        assert metric <= exact + 1e-9
        if exact - metric > 1e-6:
            shares.append(metric / exact)
            closer.append(abs(vari_metric - exact) < (exact - metric) / 3)
    assert min(shares) < 0.5
    assert np.mean(closer) > 0.8


def test_metric_is_exact_if_the_depot_stocks_nothing():
    for rates, times, _, stocks in networks():
        metric = depot_backorders(rates, 0, stocks, **times, method="metric")
        assert metric == pytest.approx(depot_backorders(rates, 0, stocks, **times))


@pytest.mark.parametrize("demand", [0.3, 30])
def test_the_simulation_forgets_that_its_shelves_start_full(demand):
    shares, rng, fresh = np.array([2, 1]) / 3, np.random.default_rng(5), functions("11_depot_and_bases")
    inputs = {"depot_weeks": 5, "shipping_weeks": 1, "depot_stock": 2, "base_stock": [1, 1]}
    fresh.simulate.__globals__.update(inputs, rates=demand * shares, shares=shares)
    simulated = mean_interval([fresh.simulate(rng, removals=1000) for _ in range(20)], 0.999)
    exact = depot_backorders(demand * shares, 2, 1, depot_time=5, shipping_time=1)
    assert simulated.low <= exact <= simulated.high


def test_marginal_analysis_at_every_depot_stock_finds_the_best_split():
    rng = np.random.default_rng(2)
    for bases, in_repair, total in itertools.product([1, 3], [0.05, 2, 30], [1, 5]):
        rates = in_repair * rng.dirichlet([2] * bases)
        times = {"depot_time": 1, "shipping_time": rng.uniform(0, 1, bases)}
        splits = [one for one in itertools.product(range(total + 1), repeat=bases) if sum(one) <= total]
        least = min(depot_backorders(rates, total - sum(one), one, **times) for one in splits)
        assert best_depot_stock(rates, total, **times).backorders == pytest.approx(least)


def test_no_network_beats_one_airfield():
    for rates, times, depot, stocks in networks():
        together = expected_backorders(rates.sum(), depot + stocks.sum())
        assert together <= depot_backorders(rates, depot, stocks, **times) + 1e-9


@pytest.mark.parametrize(("mean", "stock"), [(0.1, 0), (0.1, 1), (2, 3), (20, 3), (20, 25), (200, 190)])
def test_erlangs_formula_gives_the_share_lost(mean, stock):
    rng = np.random.default_rng(3)
    simulated = mean_interval([chapter.share_lost(rng, mean, stock) for _ in range(20)], 0.9999)
    assert simulated.low <= chapter.erlang_loss(mean, stock) <= simulated.high


def test_the_cheapest_plan_is_found_and_may_lie_off_the_curve():
    rng, savings = np.random.default_rng(4), []
    for bases, typical in itertools.product([1, 4], [0.03, 1, 6]):
        rates, prices = typical * rng.lognormal(0, 0.5, (3, bases)) / bases, rng.uniform(1, 90, 3)
        splits = [chapter.best_splits(row, depot_time=1, shipping_time=0.2) for row in rates]
        curve = chapter.cost_curve(splits, prices)
        every = np.indices([len(one.backorders) for one in splits]).reshape(3, -1)
        left = sum(one.backorders[totals] for one, totals in zip(splits, every, strict=True))
        for allowed in left[0] * np.array([1.1, 0.6, 0.1, 0.001]):
            least = (prices @ every)[left <= allowed].min()
            assert chapter.least_cost(splits, prices, allowed) == pytest.approx(least)
            savings.append(curve["cost"][curve["backorders"] <= allowed].min() - least)
    assert min(savings) > -1e-9 and max(savings) > 1


def test_the_law_of_total_variance_gives_the_variance_of_the_number_due_in():
    counts = np.arange(200)
    for rates, times, depot, _ in networks():
        share, on_the_way = rates[0] / rates.sum(), rates[0] * times["shipping_time"]
        waiting = np.bincount(np.maximum(counts - depot, 0), stats.poisson.pmf(counts, rates.sum()), 200)
        own = stats.binom.pmf(counts[:, None], counts, share) @ waiting
        due_in = np.convolve(own, stats.poisson.pmf(counts, on_the_way))
        values, mean = np.arange(len(due_in)), counts @ waiting
        formula = on_the_way + share * (1 - share) * mean + share**2 * ((counts - mean) ** 2 @ waiting)
        assert (values - values @ due_in) ** 2 @ due_in == pytest.approx(formula, rel=1e-6, abs=1e-12)


def test_adding_spares_one_at_a_time_misses_the_best_split_of_six():
    network = {"depot_time": 0.02531, "shipping_time": 0.01, "base_share": 0.2, "base_time": 0.01}

    def left(split):
        return depot_backorders([23.2] * 5, split[0], split[1:], **network)

    split = np.zeros(6, dtype=int)
    for _ in range(6):
        split = min(split + np.eye(6, dtype=int), key=left)
    best = best_depot_stock([23.2] * 5, 6, **network)
    assert (split[0], best.depot) == (3, 1) and left(split) > best.backorders + 0.05


def test_metric_is_exact_if_the_bases_stock_nothing():
    for rates, times, depot, _ in networks():
        exact = depot_backorders(rates, depot, 0, **times)
        assert depot_backorders(rates, depot, 0, **times, method="metric") == pytest.approx(exact, abs=1e-9)


@pytest.mark.parametrize(("stock", "more_often"), [(0, False), (1, True), (3, True)])
def test_large_numbers_due_in_are_more_common_than_metric_says_but_a_small_stock_is_not_passed_more_often(
    stock, more_often
):
    def passed(method):
        times = {"depot_time": 5, "shipping_time": 1, "method": method}
        now, with_one_more = (depot_backorders([0.2, 0.1], 2, [s, 1], **times) for s in (stock, stock + 1))
        return now - with_one_more

    assert (passed("exact") > passed("metric")) == more_often
