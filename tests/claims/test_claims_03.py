"""Try to refute what chapter 3 says in general, on the chapter's own functions."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest
from chapter_code import functions
from scipy import stats

from helpers import best_kit, renewal_counts
from helpers.diagrams import add_spares, k_out_of_n, parallel, series, system_probability
from helpers.kit_rules import common_quantile, raise_lowest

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
    stock = own.buy_in_order(own.wear_order(), prices, 1.2 * prices @ (hours / lives + 1))
    every = np.indices(2 * stock + 4).reshape(2, -1).T
    best = own.wear_probability(every[every @ prices <= prices @ stock]).prod(axis=1).max()
    assert own.wear_probability(stock).prod() == pytest.approx(best)
    counts = renewal_counts(stats.gamma(9, scale=400 / 9), hours)
    assert own.wear_probability(stock)[0] == pytest.approx(counts.cdf(stock[0]), abs=1e-6)


def stand_in(hours):
    """Return the chapter's functions at work on its 200 parts, and those parts."""
    rng = np.random.default_rng(2011)
    lives = rng.lognormal(np.log(500), 0.8, 200).round()
    life_stds = (lives * rng.uniform(0.5, 1, 200)).round()
    costs = 10 * np.ceil(rng.lognormal(np.log(200), 1, 200) / 10)
    own = functions("03_spares_kit")
    parts = {"hours": hours, "mean_lives": lives, "life_stds": life_stds, "costs": costs}
    parts |= {"means": hours / lives, "stds": own.count_std(lives, life_stds, hours)}
    own.wear_probability.__globals__.update(parts)
    return own, SimpleNamespace(**parts)


@pytest.mark.parametrize("mean", [0.01, 1.2, 7, 60])
def test_the_gain_is_log_of_one_plus_one_over_w_and_falls_with_every_spare(mean):
    stocks = np.arange(int(mean + 4 * mean**0.5) + 4)
    w = np.array([np.cumprod(np.arange(held + 1, 0, -1) / mean).sum() for held in stocks])
    assert chapter.gain(mean, stocks) == pytest.approx(np.log1p(1 / w), rel=1e-6, abs=1e-15)
    assert np.all(np.diff(w) > 0)


def test_with_much_money_left_over_the_optimum_is_far_better_and_gives_a_spare_back():
    means, prices = [1.2, 0.6, 2, 4], [900, 500, 300, 50]
    marginal, best = chapter.marginal_kit(means, prices, 2300), best_kit(means, prices, 2300).stock
    assert (best - marginal).tolist() == [1, 0, 0, -1]
    assert lasts(best, means) > 2 * lasts(marginal, means)


def test_marginal_analysis_also_beats_the_first_rule_over_a_period_of_many_lives():
    own, parts = stand_in(10_000)
    assert np.median(parts.means) > 19
    order = own.wear_order()
    for budget in (2_100_000, 2_600_000, 2_400_000):
        kits = own.quantile_kits(parts.means, parts.stds, parts.costs, budget)
        marginal = [own.buy_in_order(order, parts.costs, parts.costs @ kit) for kit in kits.values()]
        by_rule = np.array([own.wear_probability(kit).prod() for kit in kits.values()])
        by_marginal = np.array([own.wear_probability(kit).prod() for kit in marginal])
        assert (by_marginal > by_rule).all()
    assert [by_rule.max().round(2), by_marginal.max().round(2)] == [0.96, 0.98]  # as the text says


@pytest.mark.parametrize(("life", "spread", "stock"), [(500, 0.5, 3), (120, 0.3, 9), (3000, 0.8, 0)])
def test_the_probability_for_ten_worn_positions_agrees_with_a_fleet_flown_for_a_long_time(
    life, spread, stock
):
    own = functions("03_spares_kit")
    own.worn_probability.__globals__.update(
        hours=1000, mean_lives=np.array([life]), life_stds=np.array([spread * life])
    )
    lives = np.random.default_rng(6).gamma(1 / spread**2, life * spread**2, (8000, 10, 45))
    times = lives.cumsum(axis=2) - 15 * life
    enough = ((times > 0) & (times <= 100)).sum(axis=(1, 2)) <= stock
    assert own.worn_probability([stock], 10)[0] == pytest.approx(enough.mean(), abs=4 * 0.5 / 8000**0.5)


@pytest.mark.parametrize("budget", [360_000, 400_000, 440_000])
def test_a_kit_sized_for_one_new_part_protects_ten_worn_positions_much_less(budget):
    own, parts = stand_in(1000)
    stock = own.quantile_kit(parts.means, parts.stds, parts.costs, budget, "to nearest")
    promised, worn = own.wear_probability(stock).prod(), own.worn_probability(stock, 10).prod()
    at_random = lasts(stock, parts.means)
    assert 1 - worn > 2 * (1 - promised)
    assert 0 < worn - at_random < promised - worn


def test_for_parts_in_low_demand_the_normal_law_errs_in_both_directions():
    own, parts = stand_in(1000)
    for stock in own.quantile_kits(parts.means, parts.stds, parts.costs, 400_000).values():
        too_high = stats.norm.cdf(stock, parts.means, parts.stds) > own.wear_probability(stock)
        assert 0.25 < too_high[parts.means < 1].mean() < 0.75


def test_for_random_failures_the_second_rule_starts_better_from_t_than_from_a_short_record():
    own, parts = stand_in(1000)

    def finished(sigmas):
        stds = own.count_std(parts.mean_lives, sigmas, 1000)
        start = common_quantile(parts.means, stds, parts.costs, 400_000).stock
        return own.raise_lowest_from(start, parts.means, parts.costs, 400_000)

    exact = finished(parts.mean_lives)
    assert np.array_equal(exact, raise_lowest(parts.means, parts.costs, 400_000).stock)
    for seed in range(10):
        measured = np.random.default_rng(seed).exponential(parts.mean_lives, (9, 200)).std(axis=0, ddof=1)
        assert lasts(finished(measured), parts.means) < lasts(exact, parts.means) / 2


def test_element_1_gets_four_spares_because_it_both_fails_most_often_and_has_no_backup():
    means = dict(enumerate(5000 * np.array([25e-5, 10e-5, 0, 8e-5, 10e-5, 10e-5, 5e-5, 1e-5])))
    assert add_spares(FUEL, means, 0.975).stock[0] == 4
    seldom_fails = add_spares(FUEL, {**means, 0: means[7]}, 0.975).stock
    assert seldom_fails[0] < seldom_fails[1]
    with_backup = series(parallel(0, 8), parallel(1, series(2, 3, 4)), k_out_of_n(2, 5, 6, 7))
    assert add_spares(with_backup, {**means, 8: means[7]}, 0.975).stock[0] < 4
