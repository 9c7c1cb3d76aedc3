"""A quote and a record together: the posterior by a second route, and plans that come true."""

import numpy as np
import pytest
from scipy import integrate, stats

from helpers import stock_from_record
from helpers.quotes import update_quotes


def test_a_long_list_gives_back_its_law():
    rng = np.random.default_rng(1)
    quoted = rng.lognormal(0, 1.2, 5000)
    updated = update_quotes(quoted, rng.poisson(3 * quoted * rng.gamma(4, 1.7 / 4, 5000)), 3)
    assert updated.factor_mean == pytest.approx(1.7, rel=0.03)
    assert updated.factor_shape == pytest.approx(4, rel=0.1)


def test_the_fit_is_the_best_on_a_grid_of_scipys_likelihood():
    quoted, removals = np.array([2, 2, 10, 0.1, 4]), np.array([0, 15, 33, 1, 30])
    log_mean, log_shape = np.meshgrid(np.linspace(-1, 2, 301), np.linspace(-2, 3, 501))
    mean, shape = np.exp(log_mean)[..., None], np.exp(log_shape)[..., None]
    fit = stats.nbinom.logpmf(removals, shape, shape / (shape + mean * quoted * 3)).sum(axis=-1)
    fit += stats.norm.logpdf(log_mean) + stats.norm.logpdf(log_shape, np.log(2), 1.5)
    updated = update_quotes(quoted, removals, 3)
    best = [mean.flat[fit.argmax()], shape.flat[fit.argmax()]]
    assert [updated.factor_mean, updated.factor_shape] == pytest.approx(best, rel=0.011)


def test_the_estimate_and_its_doubt_are_those_of_bayes_rule_by_integration():
    quoted, removals = [2, 2, 10, 0.1], [0, 15, 33, 1]
    updated = update_quotes(quoted, removals, 3)
    for quote, count, rate, evidence in zip(quoted, removals, updated.rate, updated.evidence, strict=True):
        rates = quote * np.geomspace(1e-12, 60, 20001)
        prior = stats.gamma(updated.factor_shape, scale=quote * updated.factor_mean / updated.factor_shape)
        weight = prior.pdf(rates) * stats.poisson.pmf(count, 3 * rates)
        total, first, second = (integrate.simpson(weight * rates**power, x=rates) for power in range(3))
        assert first / total == pytest.approx(rate, rel=1e-6)
        assert second / total - rate**2 == pytest.approx(rate**2 / evidence, rel=1e-5)


def test_a_part_with_no_quote_or_no_record():
    updated = update_quotes([np.nan, 0, 0, 5, 2], [4, 4, 0, 0, 12], [2, 2, 2, 0, 2])
    assert updated.rate[:4] == pytest.approx([2.25, 2.25, 0, 5 * updated.factor_mean])
    assert updated.evidence[3] == updated.factor_shape
    demand = stats.nbinom(updated.evidence[0], updated.evidence[0] / (updated.evidence[0] + updated.rate[0]))
    assert demand.ppf(0.95) == stock_from_record(4, 2, 1, 0.95)


def test_with_no_record_at_all_the_quotes_stand():
    updated = update_quotes([3, 7], 0, 0)
    assert updated.rate == pytest.approx([3, 7], rel=1e-3)


def test_a_record_in_lumps_moves_the_quote_less():
    updated = update_quotes([2] * 4, [18, 18, 6, 3], 3, variance_ratio=[1, 6, 1, 1])
    assert 2 < updated.rate[1] < updated.rate[0] < 6
    assert updated.evidence[1] < updated.evidence[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, -1], 0, 1), "quoted must be finite and at least 0, got -1"),
        ((["a"], 0, 1), "quoted must be a number"),
        (([1, 2], [1, 2, 3], 1), "same length"),
        (([1], [2], 0), "observed must be above 0"),
        (([np.nan], [0], 0), "observed must be above 0"),
        (([1], [np.nan], 1), "removals must be a number"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        update_quotes(*arguments)
