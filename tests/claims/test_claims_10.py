"""Try to refute the general claims of chapter 10, far from its own inputs."""

import itertools
import math

import numpy as np
import pytest
from chapter_code import functions
from scipy import stats

from helpers import best_life_limit, fit_weibull, renewal_counts
from helpers.intervals import mean_interval

chapter = functions("10_a_fleet_in_service")


def weibull(shape):
    return stats.weibull_min(shape, scale=8000)


@pytest.mark.parametrize(("shape", "age"), list(itertools.product([0.5, 1, 3], [100, 12_000])))
def test_a_part_of_known_age_survives_with_the_ratio_of_two_survivals(shape, age):
    lives = weibull(shape).rvs(200_000, random_state=np.random.default_rng(1))
    survived = mean_interval(1.0 * (lives[lives > age] > age + 2000), 0.9999)
    assert survived.low < renewal_counts(weibull(shape), 2000, ages=[age]).pmf(0) < survived.high


@pytest.mark.parametrize(("shape", "hours"), list(itertools.product([0.6, 0.9, 1.1, 4], [100, 30_000])))
def test_treating_old_parts_as_new_expects_too_few_under_wear_and_too_many_under_early_failures(shape, hours):
    for ages in ([50], [20_000], [0, 3000, 9000] * 100):
        as_new = renewal_counts(weibull(shape), hours, len(ages)).mean()
        assert np.sign(renewal_counts(weibull(shape), hours, ages=ages).mean() - as_new) == np.sign(shape - 1)


@pytest.mark.parametrize(("shape", "gap"), list(itertools.product([0.7, 2, 4], [1000, 4000])))
def test_both_ends_of_an_inspection_recover_the_life_and_the_age_found_hides_early_failures(shape, gap):
    lives = weibull(shape).rvs(4000, random_state=np.random.default_rng(2))
    found, sound = gap * np.ceil(lives[lives < 12_000] / gap), np.full(np.sum(lives >= 12_000), 12_000)
    fitted = fit_weibull([], sound, between=np.c_[found - gap, found])
    assert fitted.args + tuple(fitted.kwds.values()) == pytest.approx((shape, 8000), rel=0.1)
    assert fit_weibull(found, sound).cdf(gap) < fitted.cdf(gap)


@pytest.mark.parametrize(("shape", "ratio"), list(itertools.product([1.3, 2.5, 6], [1.5, 5, 100])))
def test_no_limit_and_no_block_is_cheaper_than_the_best_age_limit(shape, ratio):
    life = weibull(shape)
    best = best_life_limit(life, planned_cost=1, failure_cost=ratio)
    lives = life.ppf((np.arange(100_000) + 0.5) / 100_000)

    def spent_over_flown(limit):
        return np.where(lives < limit, ratio, 1).sum() / np.minimum(lives, limit).sum()

    assert spent_over_flown(best.limit) == pytest.approx(best.cost_rate, rel=1e-3)
    for limit in np.geomspace(200, 30_000, 12):
        assert spent_over_flown(limit) > best.cost_rate * (1 - 1e-3)
        assert (1 + ratio * renewal_counts(life, limit).mean()) / limit > best.cost_rate


@pytest.mark.parametrize(("shape", "ratio"), [(0.5, 1000), (0.9, 5), (1, 1000), (1.5, 1), (8, 1), (8, 0.2)])
def test_no_limit_pays_without_wear_or_without_a_dearer_failure(shape, ratio):
    assert best_life_limit(weibull(shape), planned_cost=1, failure_cost=ratio).limit == math.inf


def test_a_limit_saves_more_with_stronger_wear_and_dearer_failures():
    shapes, ratios = (1.5, 2, 4, 8), (2, 5, 20, 500)
    rates = [
        [best_life_limit(weibull(s), planned_cost=1, failure_cost=r).cost_rate for r in ratios]
        for s in shapes
    ]
    saved = 1 - np.array(rates) * np.outer([weibull(s).mean() for s in shapes], 1 / np.array(ratios))
    assert (np.diff(saved, axis=0) > 0).all() and (np.diff(saved, axis=1) > 0).all()


@pytest.mark.parametrize(("shape", "interval"), list(itertools.product([0.7, 1, 2.5], [100, 3000])))
def test_the_cost_at_checks_is_the_money_spent_over_the_hours_on_the_aircraft(shape, interval):
    lives = weibull(shape).ppf((np.arange(100_000) + 0.5) / 100_000)
    costs = chapter.costs_at_checks(weibull(shape), 60, interval, 500, 2500, hidden=3)
    for limit, cost in costs.iloc[[0, 3, 59]].items():
        on_aircraft = np.minimum(interval * np.ceil(lives / interval), limit)
        spent = np.where(lives < limit, 2500 + 3 * (on_aircraft - lives), 500)
        assert spent.sum() / on_aircraft.sum() == pytest.approx(cost, rel=1e-3)


def test_the_best_limit_at_frequent_checks_lies_many_checks_away():
    costs = chapter.costs_at_checks(weibull(2.5), 300, 100, 500, 2500, hidden=1)
    assert (costs.idxmin(), round(costs.min(), 4)) == (3900, 0.2180)


def test_hidden_hours_can_move_the_best_limit_far_from_the_best_without_checks():
    unchecked = best_life_limit(weibull(2.5), planned_cost=500, failure_cost=2500).limit
    assert (
        chapter.costs_at_checks(weibull(2.5), 50, 500, 500, 2500, hidden=100).idxmin() < unchecked - 3 * 500
    )
    assert chapter.costs_at_checks(weibull(2.5), 50, 500, 500, 500, hidden=100).idxmin() < 2500


def test_the_solutions_hold_for_a_very_old_part_and_for_a_limit_beyond_every_life():
    survives = math.exp(50**2 - 50.001**2)
    assert chapter.first_failures([50_000], 1, 2, 1000) == pytest.approx([survives, 1 - survives])
    for shape in (0.4, 1, 6):
        run_to_failure = 2500 / weibull(shape).mean()
        assert chapter.age_cost(1e12, shape, 8000, 500, 2500) == pytest.approx(run_to_failure, rel=1e-4)


def test_the_old_half_of_fleet_b_has_more_failures_than_the_whole_of_fleet_a():
    life = stats.weibull_min(3, scale=5000)
    old_half, whole = (renewal_counts(life, 1000, ages=ages).mean() for ages in ([4000] * 20, [2000] * 40))
    assert old_half > whole


@pytest.mark.parametrize(("shape", "ratio"), [(1.5, 20), (4, 2)])
def test_the_share_saved_depends_only_on_the_shape_and_the_ratio_of_the_costs(shape, ratio):
    shares = []
    for scale, planned in [(1, 1), (8000, 500)]:
        life = stats.weibull_min(shape, scale=scale)
        best = best_life_limit(life, planned_cost=planned, failure_cost=ratio * planned)
        shares.append(best.cost_rate * life.mean() / (ratio * planned))
    assert shares[0] == pytest.approx(shares[1])


def test_the_stock_for_the_wheels_is_too_small_if_one_cause_cracks_many_of_them_together():
    life = stats.weibull_min(2.18, scale=4678)
    ages = np.repeat([400, *range(1000, 4601, 400)], [39, 49, 31, 66, 25, 30, 33, 7, 12, 19, 15])
    chances = 1 - life.sf(ages + 1000) / life.sf(ages)
    rng = np.random.default_rng(4)
    own, shared = rng.normal(size=(4000, len(ages))), rng.normal(size=(4000, 1))

    def protection(correlation):  # each wheel keeps its own chance of a first crack
        stress = math.sqrt(1 - correlation) * own + math.sqrt(correlation) * shared
        return np.mean((stress < stats.norm.ppf(chances)).sum(axis=1) <= 83)

    assert protection(0) > 0.95
    assert protection(0.1) < 0.8
