"""Try to refute what chapter 3 says in general, on the chapter's own functions."""

import itertools

import numpy as np
import pytest
from chapter_code import functions
from scipy import stats

from helpers import best_kit, renewal_counts
from helpers.diagrams import add_spares, k_out_of_n, parallel, series, system_probability
from helpers.kit_rules import raise_lowest

chapter = functions("03_spares_kit")
FUEL = series(0, parallel(1, series(2, 3, 4)), k_out_of_n(2, 5, 6, 7))


def catalogues(count, sizes, typical_means, price_spread=1.0):
    """Yield means, whole prices, and a budget from the cost of the mean demand to a generous one."""
    rng = np.random.default_rng(3)
    for size, typical, _ in itertools.product(sizes, typical_means, range(count)):
        means = rng.lognormal(np.log(typical), 0.8, size)
        prices = np.ceil(rng.lognormal(np.log(20), price_spread, size))
        yield means, prices, np.ceil(prices @ (means + rng.uniform(0, 4) * np.sqrt(means)))


def lasts(stock, means):
    return stats.poisson.cdf(stock, means).prod(axis=-1)


def rule_kits(means, prices, budget):
    quantiles = chapter.quantile_kits(means, np.sqrt(means), prices, budget)
    return [*quantiles.values(), raise_lowest(means, prices, budget).stock]


def test_no_kit_of_the_same_cost_beats_marginal_analysis():
    for means, prices, budget in catalogues(8, [1, 2, 3], [0.05, 1, 5]):
        stock = chapter.marginal_kit(means, prices, budget)
        every = np.indices(2 * stock + 6).reshape(len(means), -1).T
        rivals = every[every @ prices <= prices @ stock]
        assert prices @ stock <= budget
        assert lasts(rivals, means).max() <= lasts(stock, means) * (1 + 1e-9)


def test_of_two_parts_with_equal_demand_the_cheaper_gets_at_least_as_many():
    for means, prices, budget in catalogues(4, [1, 5, 50], [0.02, 1, 60]):
        twins, both_prices = np.tile(means, 2), np.concatenate([1.3 * prices, prices])
        for money in (budget / 5, 2.3 * budget):
            dear, cheap = chapter.marginal_kit(twins, both_prices, money).reshape(2, -1)
            assert np.all(cheap >= dear)


def test_the_common_quantile_spends_until_its_next_spare_does_not_fit():
    for means, prices, budget in catalogues(3, [1, 4, 200], [0.02, 1, 60]):
        stds = np.sqrt(means)
        kits = chapter.quantile_kits(means, stds, prices, budget).values()
        for stock, step_at in zip(kits, [1, 0.5, 0], strict=True):
            next_u = (stock + step_at - means) / stds
            assert 0 <= budget - prices @ stock < prices[next_u.argmin()]
            assert np.all((next_u - 1 / stds)[stock > 0] <= next_u.min() + 1e-9)  # one u gives every stock


def test_neither_rule_is_always_the_better_and_the_optimum_beats_both_on_their_own_money():
    lowest_wins = set()
    for means, prices, budget in catalogues(3, [4, 60], [0.1, 2, 40]):
        kits = rule_kits(means, prices, budget)
        for stock in kits:
            assert best_kit(means, prices, prices @ stock).probability >= lasts(stock, means) * (1 - 1e-8)
        lowest_wins.add(lasts(kits[-1], means) > lasts(kits[:-1], means).max())
    assert lowest_wins == {True, False}


def test_with_equal_prices_and_similar_demands_raising_the_lowest_comes_close_to_the_optimum():
    for means, prices, budget in catalogues(6, [4, 30, 200], [0.05, 2, 40], price_spread=0):
        kit = raise_lowest(means, prices, budget)
        assert best_kit(means, prices, kit.cost).probability - lasts(kit.stock, means) < 0.03


@pytest.mark.parametrize(("means", "spares"), [([100] + [0.5] * 10, 124), ([0.2, 30] * 100, 4665)])
def test_with_slow_and_fast_movers_raising_the_lowest_falls_far_behind_even_at_equal_prices(means, spares):
    prices = np.ones(len(means))
    kit = raise_lowest(means, prices, spares)
    assert best_kit(means, prices, kit.cost).probability - lasts(kit.stock, means) > 0.2


@pytest.mark.parametrize("lives", [10, 40, 150])
def test_over_many_lives_a_more_predictable_life_needs_less_safety_stock(lives):
    counts = [renewal_counts(stats.gamma(1 / spread**2, scale=spread**2), lives) for spread in (0.2, 0.5, 1)]
    for protection in (0.9, 0.99, 0.999):
        safety = [count.ppf(protection) - count.mean() for count in counts]
        assert safety == sorted(safety)


def test_eq_2_holds_over_many_lives_and_not_over_few():
    def error(lives, spread):
        stocks = np.arange(3 * lives + 5)
        exact = stats.gamma.sf(lives, (stocks + 1) / spread**2, scale=spread**2)
        return np.abs(stats.norm.cdf(stocks, lives, chapter.count_std(1, spread, lives)) - exact).max()

    for spread in (0.3, 0.6, 1):
        assert error(0.5, spread) > 0.3 and error(2000, spread) < 0.05


def test_backups_raise_the_probability_at_every_size_of_kit():
    rng = np.random.default_rng(4)
    for typical, target in itertools.product([0.05, 0.5, 3], [0.6, 0.975, 0.999]):
        means = rng.lognormal(np.log(typical), 1, 8)
        backed, plain = (add_spares(d, means, target).probabilities for d in (FUEL, series(*range(8))))
        assert len(backed) <= len(plain) and np.all(backed >= plain[: len(backed)])


def test_a_spare_raises_the_system_by_no_more_than_its_own_element():
    rng = np.random.default_rng(5)
    means, stock = rng.lognormal(-1, 1.5, (8, 500)), rng.integers(0, 4, (8, 500))
    before = system_probability(FUEL, means, stock)
    assert before == pytest.approx(chapter.fuel_formula(stats.poisson.cdf(stock, means)))
    for element in range(8):
        after = system_probability(FUEL, means, stock + (np.arange(8) == element)[:, None])
        assert np.all(after - before <= stats.poisson.pmf(stock[element] + 1, means[element]) + 1e-12)


@pytest.mark.parametrize("hours", [30, 1000, 40_000])
def test_the_rival_for_parts_that_wear_out_is_the_best_kit_for_its_cost(hours):
    own = functions("03_spares_kit")
    lives, prices = np.array([400.0, 900.0]), np.array([30.0, 70.0])
    parts = {"hours": hours, "mean_lives": lives, "life_stds": lives / [3, 1.2], "costs": prices}
    own.wear_probability.__globals__.update(parts, means=hours / lives)
    stock = own.marginal_for_wear(1.2 * prices @ (hours / lives + 1))
    every = np.indices(2 * stock + 4).reshape(2, -1).T
    best = own.wear_probability(every[every @ prices <= prices @ stock]).prod(axis=1).max()
    assert own.wear_probability(stock).prod() == pytest.approx(best)
    counts = renewal_counts(stats.gamma(9, scale=400 / 9), hours)
    assert own.wear_probability(stock)[0] == pytest.approx(counts.cdf(stock[0]), abs=1e-6)
