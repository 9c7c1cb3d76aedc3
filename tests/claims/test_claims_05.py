"""Try to refute what chapter 5 says in general."""

import itertools

import numpy as np
import pandas as pd
import pytest
from chapter_code import FOLDER, functions
from scipy import optimize, stats

from helpers import fit_weibull, poisson_stock, stock_from_record
from helpers.quotes import update_quotes

CHAPTER = functions("05_from_records_to_rates")


def record(rng, life, parts, watched):
    """Each part is watched up to a random age, at most `watched`."""
    lives, ends = life.rvs(parts, random_state=rng), rng.uniform(0, watched, parts)
    return np.minimum(lives, ends), lives <= ends


def risks(expected, ratio, probability):
    """The true risks of the point estimate and of the uncertain rate, as multiples of the promise."""
    seen = np.arange(stats.poisson.isf(1e-9, expected) + 1)
    stocks = [poisson_stock(seen * ratio, probability), stock_from_record(seen, 1, ratio, probability)]
    return stats.poisson.sf(stocks, expected * ratio) @ stats.poisson.pmf(seen, expected) / (1 - probability)


@pytest.mark.parametrize("expected", [0.05, 1, 3.7, 12, 300])
def test_the_interval_holds_the_rate_and_its_width_depends_only_on_the_failures(expected):
    seen = range(int(stats.poisson.isf(1e-9, expected)) + 1)
    short, long = (np.array([CHAPTER.rate_interval(k, hours) for k in seen]) for hours in (1, 1e6))
    assert stats.poisson.pmf(seen, expected) @ ((short[:, 0] <= expected) & (expected <= short[:, 1])) >= 0.95
    assert short == pytest.approx(1e6 * long)


@pytest.mark.parametrize(("shape", "watched"), list(itertools.product([0.5, 1, 4], [1, 3])))
def test_running_parts_are_evidence(shape, watched):
    life = stats.weibull_min(shape)
    ages, failed = record(np.random.default_rng(5), life, 5000, watched)
    failures, running, age = ages[failed].tolist(), ages[~failed].tolist(), 0.8
    assert fit_weibull(failures, running).sf(age) == pytest.approx(life.sf(age), abs=0.03)
    assert fit_weibull(failures).sf(age) < life.sf(age) - 0.04


@pytest.mark.parametrize("shape", [0.6, 1, 4])
def test_ignoring_a_late_start_makes_young_parts_look_too_safe(shape):
    rng, life = np.random.default_rng(5), stats.weibull_min(shape)
    lives, entered = life.rvs(20_000, random_state=rng), rng.uniform(0.3, 0.9, 20_000)
    lives, entered = lives[lives > entered], entered[lives > entered]
    assert fit_weibull(lives, entered=entered).cdf(0.7) == pytest.approx(life.cdf(0.7), rel=0.08)
    assert fit_weibull(lives).cdf(0.7) < 0.75 * life.cdf(0.7)


@pytest.mark.parametrize(
    "life", [stats.expon(), stats.lognorm(1.5), stats.uniform(0, 2), stats.beta(0.3, 0.3)]
)
def test_kaplan_meier_needs_no_shape(life):
    ages, failed = record(np.random.default_rng(5), life, 2000, 3)
    for age in life.ppf([0.2, 0.6]):
        estimate = CHAPTER.kaplan_meier(ages[failed].tolist(), ages[~failed].tolist(), age)
        assert estimate == pytest.approx(life.sf(age), abs=0.04)


@pytest.mark.parametrize("parts", [12, 70, 500])
def test_a_dozen_failures_seldom_tell_mild_wear_from_a_constant_rate(parts):
    rng, told, failed = np.random.default_rng(5), [], np.arange(parts) < 12
    for lives in np.sort(rng.weibull(1.2, (150, parts))):
        ages = np.minimum(lives, lives[11])
        shape = fit_weibull(ages[failed], ages[~failed]).kwds["c"]
        told.append(CHAPTER.profile(shape, ages, failed) - CHAPTER.profile(1, ages, failed) > 1.92)
    assert np.mean(told) < 0.3


@pytest.mark.parametrize(("weak_share", "factor"), [(0.1, 20), (0.5, 4), (0.9, 5)])
def test_a_mixture_of_constant_rates_fits_a_falling_hazard(weak_share, factor):
    rng = np.random.default_rng(5)
    lives = rng.exponential(np.where(rng.random(5000) < weak_share, 1, factor))
    assert fit_weibull(lives).kwds["c"] < 0.95


@pytest.mark.parametrize("probability", [0.8, 0.95, 0.99])
def test_with_ten_failures_the_uncertain_rate_keeps_near_its_promise(probability):
    for expected, ratio in itertools.product([10, 14, 50, 1000], [0.01, 0.1, 1, 10, 100]):
        point, uncertain = risks(expected, ratio, probability)
        assert uncertain < 1.15, (expected, ratio)
        assert point < 1.25 if ratio <= 0.1 else point > 1.25, (expected, ratio)
        assert ratio < 1 or uncertain > 0.75, (expected, ratio)


def test_both_rules_can_carry_a_multiple_of_the_promised_risk():
    assert risks(1000, 3, 0.95)[0] > 4
    assert risks(2.2, 100, 0.95)[1] > 2


def test_a_long_record_does_not_save_the_point_estimate_if_it_holds_few_failures():
    point, uncertain = risks(1, 0.1, 0.99)
    assert point > 3 and uncertain < 1


@pytest.mark.parametrize("expected", [1, 2.5, 5])
def test_many_failures_are_not_always_needed_for_the_point_estimate_to_keep_its_promise(expected):
    assert risks(expected, 0.1, 0.95)[0] < 1


def test_the_fans_lives_cross_near_8000_hours_and_part_again_within_the_record():
    fans = pd.read_csv(FOLDER / "data" / "genfan.csv")
    ages, failed = fans["hours"].to_numpy(), fans["status"].to_numpy() == 1
    early, wear = (fit_weibull(ages[failed], ages[~failed], shape=shape) for shape in (0.61, 1.66))
    assert wear.cdf(5500) < early.cdf(5500) and wear.cdf(8000) > early.cdf(8000)
    assert wear.cdf(ages.max()) > 1.5 * early.cdf(ages.max())


def test_the_late_record_says_almost_nothing_about_the_hours_before_it():
    failures, running, entered = (
        [3200, 3800, 4100, 4700],
        [3500, 4000, 4400, 5000],
        [3000, 3000, 3500, 4000] * 2,
    )
    best, low, high = (fit_weibull(failures, running, entered=entered, shape=shape) for shape in (None, 1, 8))
    heights = [
        life.logpdf(failures).sum() + life.logsf(running).sum() - life.logsf(entered).sum()
        for life in (best, low, high)
    ]
    assert np.ptp(heights) < 1.92
    assert high.cdf(3000) < 0.05 and low.cdf(3000) > 0.85


@pytest.mark.parametrize("shape", [0.4, 1, 3])
def test_the_profile_is_eq_4_at_the_scale_that_makes_it_largest(shape):
    ages, failed = record(np.random.default_rng(5), stats.weibull_min(1.5), 60, 2)
    scale = CHAPTER.best_scale(shape, ages, failed)
    lives = [stats.weibull_min(shape, scale=scale * factor) for factor in (0.999, 1, 1.001)]
    below, top, above = (life.logpdf(ages[failed]).sum() + life.logsf(ages[~failed]).sum() for life in lives)
    assert below < top > above
    assert CHAPTER.profile(shape, ages, failed) == pytest.approx(top)


@pytest.mark.parametrize(("count", "ratio"), [(0.5, 3), (12.5, 2000 / 1297), (400, 0.2)])
def test_doubt_about_the_rate_adds_a_second_term_to_the_variance(count, ratio):
    rng = np.random.default_rng(5)
    demand, mean = rng.poisson(rng.gamma(count, size=400_000) * ratio), count * ratio
    assert demand.mean() == pytest.approx(mean, rel=0.02)
    assert demand.var() == pytest.approx(mean + mean * ratio, rel=0.03)
    assert stats.nbinom.var(count, 1 / (1 + ratio)) / mean == pytest.approx(1 + mean / count)


@pytest.mark.parametrize(("expected", "ratio"), [(2.5, 10), (12, 2000 / 1297), (1000, 1)])
def test_it_is_the_forecasts_error_and_not_the_demand_that_has_the_larger_variance(expected, ratio):
    rng, mean = np.random.default_rng(5), expected * ratio
    forecast, demand = ratio * rng.poisson(expected, 100_000), rng.poisson(mean, 100_000)
    assert demand.var() == pytest.approx(mean, rel=0.03)
    assert (demand - forecast).var() == pytest.approx(mean * (1 + ratio), rel=0.03)


def updated_rates(quotes, seen, hours, mean_factor, a):
    """Eq. 9."""
    return (seen + a) / (hours + a / (mean_factor * quotes))


def fit_factors(quotes, seen, hours):
    """The mean and the shape of the factors, by plain maximum likelihood."""

    def misfit(guess):
        mean_factor, a = guess
        b = a / (mean_factor * quotes)
        return -stats.nbinom.logpmf(seen, a, b / (b + hours)).sum()

    return optimize.minimize(misfit, [1, 2], method="Nelder-Mead", bounds=[(0.01, 100)] * 2).x


def test_the_updated_rate_is_the_mean_true_rate_of_parts_with_that_quote_and_record():
    rng, quote, hours = np.random.default_rng(5), 1e-4, 20_000
    rates = quote * rng.gamma(3, 1.5 / 3, 400_000)
    seen = rng.poisson(rates * hours)
    for k in (0, 2, 9):
        alike = rates[seen == k]
        assert abs(updated_rates(quote, k, hours, 1.5, 3) - alike.mean()) < 4 * stats.sem(alike)
    assert updated_rates(quote, 6, hours, 1, 2) == pytest.approx(2e-4)  # the chapter's pump


@pytest.mark.parametrize(("mean", "shape"), [(0.4, 0.7), (1.2, 2), (3, 8)])
def test_a_list_shows_how_good_its_quotes_are_and_the_helper_agrees(mean, shape):
    rng = np.random.default_rng(5)
    quotes = rng.uniform(0.2, 2, 4000)
    seen = rng.poisson(3 * quotes * rng.gamma(shape, mean / shape, 4000))
    fitted = fit_factors(quotes, seen, 3)
    assert fitted == pytest.approx([mean, shape], rel=0.12)
    rates = updated_rates(quotes, seen, 3, *fitted)
    assert update_quotes(quotes, seen, 3).rate == pytest.approx(rates, rel=0.005)


@pytest.mark.parametrize("hours", [5000, 20_000, 80_000])
def test_choosing_by_a_record_flatters_the_plan_and_updated_rates_do_not(hours):
    table = CHAPTER.compare_plans(hours, 30, np.random.default_rng(7))
    claimed_over_true = table["claimed waits"] / table["true waits"]
    assert claimed_over_true["updated rates"] == pytest.approx(1, abs=0.06)
    assert claimed_over_true["record alone"] < 0.9
    assert table["true waits"].idxmin() == "updated rates"


def test_a_prior_that_does_not_suit_the_list_leaves_the_curse():
    quotes, rates, seen = CHAPTER.draw_list(20_000, np.random.default_rng(5))
    too_vague = updated_rates(quotes, seen, 20_000, 1.2, 0.2)
    claimed, true = CHAPTER.waits(too_vague, rates)
    assert claimed < 0.75 * true
