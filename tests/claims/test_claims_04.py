"""Try to refute the general claims of chapter 4, far from its own inputs."""

import itertools

import numpy as np
import pytest
from chapter_code import functions
from scipy import stats

from helpers import replacement_counts
from helpers.intervals import share_interval
from helpers.life_limits import check_schedule

chapter = functions("04_life_limited_parts")
ARTICLE = {"positions": 60, "life_limit": 4200, "check_interval": 1000, "horizon": 10_000}
MEAN_TIMES = (1000, 2500, 3000, 3500, 4000)
LIVES = [
    stats.expon(scale=500),
    stats.expon(scale=60_000),
    chapter.weibull(0.7, 8000),
    chapter.weibull(3, 3000),
]


def kept(life, longest):
    return [*np.exp(np.diff(life.logsf(1000 * np.arange(longest)))), 0]


def drawn_histories(life, positions, longest, checks, runs, rng):
    """Return the parts used up to each check, from a drawn life for every part and with no chain."""
    stays = np.clip(np.ceil(life.rvs((runs, positions, checks), random_state=rng) / 1000), 1, longest)
    changes = stays.cumsum(axis=2)
    return np.transpose([(changes <= check).sum(axis=(1, 2)) for check in range(1, checks + 1)])


@pytest.mark.parametrize("life", LIVES)
def test_a_mean_over_realisations_centres_on_the_integral_and_errs_as_one_over_root_w(life):
    rng = np.random.default_rng(1)
    integral = life.expect(ub=4200) + 4200 * life.sf(4200)
    errors = [
        np.minimum(life.rvs((1000, r), random_state=rng), 4200).mean(axis=1) - integral for r in (5, 500)
    ]
    for error in errors:
        assert abs(error.mean()) < 4 * stats.sem(error)
    assert errors[0].std() / errors[1].std() == pytest.approx(10, rel=0.15)


@pytest.mark.parametrize(("life", "limit"), list(itertools.product(LIVES, [300, 4200])))
def test_the_mean_of_the_failures_before_a_limit_is_too_low(life, limit):
    assert life.expect(ub=limit, conditional=True) < life.mean()


@pytest.mark.parametrize(("life", "positions"), list(itertools.product(LIVES, [1, 60, 3000])))
def test_the_method_counts_a_failure_at_every_later_check_whose_flag_is_1(life, positions):
    between = positions * np.diff(life.cdf(1000 * np.arange(11)))
    for first in (1, 4, 11):
        table = check_schedule([life], **ARTICLE | {"positions": positions}, first_failure=1000 * first)
        times_counted = 11 - np.maximum(np.arange(1, 11), first)
        assert table.on_failure.sum() == pytest.approx(between @ times_counted)


@pytest.mark.parametrize("positions", [6, 60, 3000])
def test_the_method_can_order_too_many_or_too_few(positions):
    life, setup = stats.expon(scale=15_000), ARTICLE | {"positions": positions}
    use = replacement_counts(life, **setup)
    assert check_schedule([life], **setup, first_failure=15_000 / positions).needed.sum() > use.ppf(0.99)
    assert check_schedule([life], **setup, first_failure=15_000).needed.sum() < use.mean()


def test_140_takes_the_survival_of_two_realisations_and_the_flags_of_all_five():
    last_two = [stats.expon(scale=60 * hours) for hours in MEAN_TIMES[3:]]
    totals = [check_schedule(last_two, **ARTICLE, first_failure=hours).needed.sum() for hours in MEAN_TIMES]
    assert totals[0] == 140 and totals[3] == 137 and 140 not in totals[1:]


@pytest.mark.parametrize(("life", "longest"), list(itertools.product(LIVES, [1, 3, 9])))
def test_the_chain_convolved_over_the_fleet_is_the_exact_distribution(life, longest):
    single, fleet = chapter.one_position(kept(life, longest), 7), [1]
    for _ in range(20):
        fleet = np.convolve(fleet, single)
    exact = replacement_counts(
        life, positions=20, life_limit=1000 * longest, check_interval=1000, horizon=7000
    )
    assert exact.pmf(np.arange(len(fleet))) == pytest.approx(fleet, abs=1e-12)


@pytest.mark.parametrize(("life", "positions"), list(itertools.product(LIVES, [1, 12, 1200])))
def test_a_risk_divided_among_the_checks_holds_over_the_whole_plan(life, positions):
    for checks, longest in [(2, 1), (10, 4), (24, 7)]:
        setup = ARTICLE | {"positions": positions, "life_limit": 1000 * longest}
        so_far = [replacement_counts(life, **setup | {"horizon": 1000 * (j + 1)}) for j in range(checks)]
        used = chapter.fleet_histories(kept(life, longest), positions, checks, 2000, np.random.default_rng(2))
        for risk in (0.02, 0.3):
            stock = [use.ppf(1 - risk / checks) for use in so_far]
            assert share_interval((used > stock).any(axis=1), 0.9999).low <= risk


@pytest.mark.parametrize("stretch", [60, 1], ids=["fleet reading", "valve reading"])
def test_a_risk_held_at_each_check_is_exceeded_over_the_whole_plan_by_two_routes(stretch):
    rng, lives = np.random.default_rng(3), [stats.expon(scale=stretch * hours) for hours in MEAN_TIMES]
    stock = [chapter.mixture(lives, ARTICLE | {"horizon": 1000 * j}).ppf(0.95) for j in range(1, 11)]
    by_chain = np.vstack([chapter.fleet_histories(kept(life, 4), 60, 10, 10_000, rng) for life in lives])
    by_lives = np.vstack([drawn_histories(life, 60, 4, 10, 2000, rng) for life in lives])
    short = share_interval((by_lives > stock).any(axis=1), 0.9999)
    assert 0.05 < short.low < (by_chain > stock).any(axis=1).mean() < short.high


@pytest.mark.parametrize(("stretch", "stock"), [(60, 127), (1, 392)], ids=["fleet reading", "valve reading"])
def test_the_risk_of_5_percent_is_an_average_and_the_worst_guess_carries_nearly_all_of_it(stretch, stock):
    lives = [stats.expon(scale=stretch * hours) for hours in MEAN_TIMES]
    risks = [replacement_counts(life, **ARTICLE).sf(stock) for life in lives]
    assert np.mean(risks) == pytest.approx(chapter.mixture(lives, ARTICLE).sf(stock))
    assert np.mean(risks) < 0.05 and 0.23 < risks[0] < 0.24 and max(risks[1:]) < 0.003
    used = drawn_histories(lives[0], 60, 4, 10, 4000, np.random.default_rng(4))[:, -1]
    short = share_interval(used > stock, 0.9999)
    assert short.low < risks[0] < short.high


def test_the_printed_schedule_is_short_early_and_two_valves_moved_forward_mend_it():
    rng, lives = np.random.default_rng(5), [stats.expon(scale=60 * hours) for hours in MEAN_TIMES]
    by_chain = chapter.mixed_histories(lives, ARTICLE, rng)
    by_lives = np.vstack([drawn_histories(life, 60, 4, 10, 2000, rng) for life in lives])
    as_printed = np.array(chapter.printed("valve.per_check"))
    moved = as_printed + np.array([2, 0, 0, -2, 0, 0, 0, 0, 0, 0])
    for used in (by_chain, by_lives):
        for plan, claimed in [(as_printed, 0.14), (moved, 0.021)]:
            short = share_interval((used > plan.cumsum()).any(axis=1), 0.9999)
            assert short.low < claimed < short.high
        assert (used > as_printed.cumsum())[:, 3:].any(axis=1).mean() < 0.01


@pytest.mark.parametrize(("life", "limit"), list(itertools.product(LIVES, [1000, 4000, 4900, np.inf])))
def test_the_chapters_chances_round_the_limit_down(life, limit):
    setup = ARTICLE | {"positions": 1, "life_limit": limit}
    single = chapter.one_position(chapter.chances_kept(life, setup), 10)
    assert single == pytest.approx(replacement_counts(life, **setup).pmf(np.arange(11)), abs=1e-12)


def test_the_pumps_cost_is_what_drawn_lives_cost():
    life = chapter.weibull(3, 4000)
    lives = life.rvs((20_000, 10), random_state=np.random.default_rng(6))
    for limit in (2000, 4000):
        in_plan = np.minimum(np.ceil(lives / 1000), limit / 1000).cumsum(axis=1) <= 10
        thousands = 60 * (in_plan * (0.5 + 3 * (lives < limit))).sum(axis=1)
        assert abs(chapter.pump_cost(life, limit) - thousands.mean()) < 4 * stats.sem(thousands)


def test_it_matters_how_early_the_valves_fail_and_not_only_how_many_fail_before_the_limit():
    rng, means = np.random.default_rng(4), []
    for shape in (0.3, 1, 5):
        life = stats.weibull_min(shape, scale=4000 / (-np.log(0.85)) ** (1 / shape))
        assert life.cdf(4000) == pytest.approx(0.15)
        means.append(replacement_counts(life, **ARTICLE).mean())
        assert drawn_histories(life, 60, 4, 10, 500, rng)[:, -1].mean() == pytest.approx(means[-1], abs=1)
    assert means[0] > means[1] + 5 > means[2] + 10
