"""Demand and stock from a usage history, against simulated futures and made-up lists whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from helpers import demand_from_history, poisson_stock, stock_from_history
from helpers.intervals import mean_interval

HISTORY = [0, 0, 5, 0, 0, 0, 1, 0, 0, 6, 0, 0]
PROMISES = np.array([[0.8], [0.9], [0.95], [0.99]])


def made_up(kind, rng, parts=1500, periods=108):
    """Return usage in which lumps arrive at random, each part with its own rate and mean size."""
    lumps = rng.poisson(rng.lognormal(np.log(0.2), 0.7, (parts, 1)), (parts, periods))
    size = 1 + rng.lognormal(0.7, 1, (parts, 1))
    if kind == "geometric":
        return lumps + (lumps > 0) * rng.negative_binomial(np.maximum(lumps, 1), 1 / size)
    if kind == "fast":
        return rng.poisson(10 * size, lumps.shape)
    return lumps * np.round(size) if kind == "packs" else lumps


def protection(stock, later):
    return (later.reshape(len(later), -1, 6).sum(axis=2) <= stock[..., None]).mean(axis=(-2, -1))


def test_one_part_against_a_simulation_of_the_story_behind_the_formula():
    rng, runs, weight = np.random.default_rng(9), 400_000, 1 - 3.5 / 13
    spread = (1 + 9 + 4 + weight * 4 * 3) / (2 + weight)  # of the sizes 5, 1 and 6
    chance, size = rng.beta(3.5, 9.5, runs), rng.normal(4, np.sqrt(spread / 3), runs)
    future = ((rng.random((3, runs)) < chance) * rng.normal(size, np.sqrt(spread), (3, runs))).sum(axis=0)
    demand = demand_from_history(HISTORY, 3)
    mean, variance = mean_interval(future, 0.999), mean_interval((future - future.mean()) ** 2, 0.999)
    assert mean.low < demand.mean < mean.high
    assert variance.low < demand.mean * demand.variance_ratio < variance.high


@pytest.mark.parametrize(("used", "periods"), [(0, 2), (0, 48), (5, 48), (24, 48), (0, 20_000), (900, 3650)])
def test_a_part_alone_gets_jeffreys_half_a_demand(used, periods):
    demand = demand_from_history(np.arange(periods) < used, 6)
    assert demand.mean == pytest.approx(6 * (used + 0.5) / (periods + 1))


@pytest.mark.parametrize("kind", ["geometric", "packs", "single", "fast"])
def test_the_promise_is_kept_on_lists_whose_demand_does_not_change(kind):
    usage = made_up(kind, np.random.default_rng(9))
    kept = protection(stock_from_history(usage[:, :48], 6, PROMISES), usage[:, 48:])
    assert np.all(kept > PROMISES.ravel() - 0.015)
    assert np.all(1 - kept > (1 - PROMISES.ravel()) / 4)  # and not by buying everything


def test_poisson_stock_fails_the_same_trial():
    usage = made_up("geometric", np.random.default_rng(9))
    assert protection(poisson_stock(6 * usage[:, :48].mean(axis=1), 0.95), usage[:, 48:]) < 0.87


def test_a_long_record_finds_the_true_mean_and_ratio():
    usage = stats.nbinom(0.1, 0.2).rvs(400_000, random_state=9)
    demand = demand_from_history(usage, 6)
    assert (demand.mean, demand.variance_ratio) == pytest.approx((2.4, 5), rel=0.03)


def test_pooling_comes_closer_to_the_true_rates_than_each_part_alone():
    rng = np.random.default_rng(9)
    chance = rng.beta(8, 60, 1000)
    usage = rng.random((1000, 24)) < chance[:, None]
    pooled, alone = demand_from_history(usage, 1).mean, (usage.sum(axis=1) + 0.5) / 25
    oracle = (usage.sum(axis=1) + 8) / (24 + 68)  # knows the distribution that the chances came from
    errors = [np.mean((estimate - chance) ** 2) for estimate in (pooled, alone, oracle)]
    assert errors[0] < 0.4 * errors[1] and errors[0] < 1.1 * errors[2]


def test_one_fast_part_among_thousands_of_slow_ones_keeps_its_own_rate():
    rng = np.random.default_rng(9)
    usage = np.vstack([rng.poisson(20, 48), rng.poisson(0.1, (3000, 48))])
    assert demand_from_history(usage, 1).mean[0] == pytest.approx(usage[0].mean(), rel=0.02)


def test_a_few_parts_used_by_the_hundred_do_not_inflate_a_part_used_singly():
    usage = np.zeros((4, 24))
    usage[:, 3] = 1, 500, 800, 300
    assert stock_from_history(usage, 6, 0.95)[0] <= 2


@pytest.mark.parametrize("seed", range(8))
def test_properties(seed):
    rng = np.random.default_rng(seed)
    usage = made_up(
        rng.choice(["geometric", "single", "fast"]), rng, rng.integers(1, 40), rng.integers(2, 40)
    )
    ahead, order = rng.uniform(0.1, 20, len(usage)), rng.permutation(len(usage))
    demand, stock = demand_from_history(usage, ahead), stock_from_history(usage, ahead, PROMISES)
    model = stats.nbinom(demand.mean / (demand.variance_ratio - 1), 1 / demand.variance_ratio)
    assert np.array_equal(stock, model.ppf(PROMISES))
    further = demand_from_history(usage, 2 * ahead)
    assert further.mean == pytest.approx(2 * demand.mean)
    assert np.all(further.variance_ratio > demand.variance_ratio) and np.all(demand.variance_ratio > 1)
    shuffled = demand_from_history(rng.permuted(usage[order], axis=1), ahead[order])
    assert shuffled.variance_ratio == pytest.approx(demand.variance_ratio[order])


def test_a_shorter_record_of_the_same_pattern_gives_a_wider_demand():
    ratios = [demand_from_history(HISTORY * years, 12).variance_ratio for years in (1, 2, 5, 50)]
    assert ratios == sorted(ratios, reverse=True) and ratios[0] > 1.8 * ratios[-1]


def test_kinds_of_input_and_output():
    demand = demand_from_history(pd.Series(HISTORY), 3)
    assert (type(demand.mean), type(demand.variance_ratio)) == (float, float)
    assert type(stock_from_history(HISTORY, 3, 0.95)) is int
    assert stock_from_history(HISTORY, [0, 3], 0.95).tolist() == [0, 12]
    assert stock_from_history(pd.DataFrame([HISTORY]), pd.Series([3]), 0.95).tolist() == [12]
    assert stock_from_history(np.zeros((0, 12)), 3, 0.95).shape == (0,)
    assert stock_from_history(HISTORY, 3, 0) == stock_from_history(HISTORY, 0, 1) == 0


def test_a_part_never_used_and_a_part_that_never_varies_still_get_a_margin():
    assert stock_from_history([0] * 12, 12, 0.95) >= 2
    assert stock_from_history([5] * 24, 2, 0.95) > 10


def poisson_with_an_uncertain_rate(record, ahead):
    return stats.nbinom(np.sum(record) + 0.5, len(record) / (len(record) + ahead)).ppf(PROMISES)


@pytest.mark.parametrize("rate", [3, 10, 40, 20_000])
@pytest.mark.parametrize("periods", [2, 3, 12, 60])
def test_a_steady_fast_mover_gets_the_poisson_stock_for_an_uncertain_rate(rate, periods):
    ahead = np.array([0.25, 1, 3, 12])
    close = [
        stock_from_history(record, ahead, PROMISES)
        == pytest.approx(poisson_with_an_uncertain_rate(record, ahead), rel=0.05)
        for record in [[rate] * periods, *np.random.default_rng(9).poisson(rate, (20, periods))]
    ]
    assert close[0] and sum(close[1:]) >= 18  # now and then, Poisson noise looks like lumps


@pytest.mark.parametrize("periods", [6, 24])
def test_mild_lumps_that_one_record_could_hide_show_in_a_list(periods):
    usage = stats.nbinom(10, 0.5).rvs((100, periods), random_state=9)  # a mean of 10 and a ratio of 2
    together, alone = stock_from_history(usage, 3, 0.95), [stock_from_history(row, 3, 0.95) for row in usage]
    assert stats.nbinom(30, 0.5).cdf(together).mean() > stats.nbinom(30, 0.5).cdf(alone).mean() + 0.01


def test_one_lumpy_part_is_not_hidden_by_many_steady_ones():
    usage = np.vstack([[2, 20] * 6, np.full((100, 12), 11)])
    assert demand_from_history(usage, 3).variance_ratio[0] > 8


def test_a_thousand_a_month_is_not_lumpy_alone_or_in_a_lumpy_list():
    demand = demand_from_history([1000] * 12, 3)
    assert (demand.mean, demand.variance_ratio) == (pytest.approx(3000.125), 1.25)
    assert stock_from_history([[1000] * 12] + [HISTORY] * 50, 3, 0.95)[0] == 3101


def test_a_weekly_history():
    assert stock_from_history([0, 4, 0, 0] * 13, 16, 0.95) == 31


@pytest.mark.parametrize("record", [HISTORY, [0] * 5, [1000] * 12, [3, 0]])
def test_a_period_that_was_not_recorded_does_not_count(record):
    gappy = [np.nan] * 20 + record[:1] + [np.nan] + record[1:]
    expected = demand_from_history(record, 3)
    for given in (gappy, tuple(gappy), np.array(gappy), pd.Series(gappy, dtype="Int64")):
        assert vars(demand_from_history(given, 3)) == pytest.approx(vars(expected))


def test_parts_that_were_added_later_do_as_well_as_on_a_list_of_their_own_periods():
    usage = made_up("geometric", np.random.default_rng(9), parts=3000).astype(float)
    early, later = usage[:, :48].copy(), usage[::2, 48:]
    early[::2, :36] = np.nan
    kept = protection(stock_from_history(early, 6, 0.95)[::2], later)
    assert kept >= protection(stock_from_history(early[::2, 36:], 6, 0.95), later)
    assert kept > protection(stock_from_history(np.nan_to_num(early), 6, 0.95)[::2], later) + 0.1


def test_one_recorded_period_is_not_taken_as_steady():
    assert demand_from_history([np.nan, 40], 3).variance_ratio > 40


@pytest.mark.parametrize(
    ("history", "periods", "probability", "message"),
    [
        ([[0, 1], [np.nan] * 2], 1, 0.9, "recorded periods in history must be at least 1, got 0 at index 1"),
        ([np.nan, 1, np.inf], 1, 0.9, "history must be at most .* at index 2; .*0 for none"),
        ([0, -1], 1, 0.9, "history must be a whole number, at least 0, got -1 .*returns"),
        ([0, 0.5], 1, 0.9, "history must be a whole number"),
        ([[0, 1], [2]], 1, 0.9, "history must be a number or an array"),
        (pd.DataFrame({"part": ["A-1"], "Jan": [0], "Feb": [2]}), 1, 0.9, "part numbers"),
        (3, 1, 0.9, "at least 2 periods"),
        ([[1], [2]], 1, 0.9, r"at least 2 periods.*\(2, 1\)"),
        ([HISTORY] * 2, [1, 2, 3], 0.9, "periods must be one number, or one for each row"),
        (HISTORY, -1, 0.9, "periods must be finite and at least 0"),
        (HISTORY, 1e300, 0.9, "periods must be at most"),
        ([10**7] * 2, 1, 0.9, "at most 1,000,000"),
        (HISTORY, 1, 95, "probability must be between 0 and 1"),
        (HISTORY, 1, 1, "probability must be below 1"),
        ([HISTORY] * 2, 1, [0.8, 0.9, 0.95], "matching lengths"),
    ],
)
def test_refusals(history, periods, probability, message):
    with pytest.raises(ValueError, match=message):
        stock_from_history(history, periods, probability)
