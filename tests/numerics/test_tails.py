"""The negative binomial, against its recurrence in 150-digit arithmetic."""

import decimal
import itertools
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from helpers._numerics import availability_factors, tails


def exact(mean, ratio, counts):
    """Return log P(X = k), log P(X ≤ k), P(X > k) and the backorders, each for the given counts k."""
    with decimal.localcontext(prec=150):
        mean, ratio = Decimal(mean), Decimal(ratio)
        size, q = mean / (ratio - 1), 1 - 1 / ratio
        pmf = [ratio**-size]
        for k in range(max(counts)):
            pmf.append(pmf[-1] * (size + k) * q / (k + 1))
        cdf = list(itertools.accumulate(pmf))
        rows = [(pmf[k].ln(), cdf[k].ln(), 1 - cdf[k], mean - k + sum(cdf[:k])) for k in counts]
    return np.array(rows, dtype=float).T


@pytest.mark.parametrize("ratio", [1 + 2**-52, 1 + 1e-12, 1 + 1e-8, 1 + 1e-4, 1.04, 2, 7.3, 150])
@pytest.mark.parametrize("mean", [1e-9, 0.02, 1, 37.5, 3000])
def test_both_tails_keep_their_digits(mean, ratio):
    top = int(mean + 9 * (mean * ratio) ** 0.5 + 30 * (ratio - 1) + 8)
    counts = np.unique(np.r_[0, 1, 2, np.linspace(0, top, 12)].astype(int))
    log_pmf, log_cdf, sf, backorders = exact(mean, ratio, counts.tolist())
    assert tails.log_pmf(counts, mean, ratio) == pytest.approx(log_pmf, rel=1e-13, abs=3e-11)
    assert tails.log_cdf(counts, mean, ratio) == pytest.approx(log_cdf, rel=1e-10, abs=0)
    assert tails.cdf(counts, mean, ratio) == pytest.approx(np.exp(log_cdf), rel=1e-10, abs=1e-290)
    assert tails.sf(counts, mean, ratio) == pytest.approx(sf, rel=1e-10, abs=0)
    assert tails.backorders(mean, counts, ratio) == pytest.approx(backorders, rel=1e-8, abs=0)


@pytest.mark.parametrize("ratio", [1 + 2**-52, 1 + 1e-13])
def test_a_ratio_barely_above_1_is_poisson_at_the_largest_mean(ratio):
    counts = 10**6 + 1000 * np.array([-60, -30, -5, 0, 3])
    assert tails.log_cdf(counts, 1e6, ratio) == pytest.approx(tails.log_cdf(counts, 1e6), rel=1e-7)


def test_each_entry_takes_its_own_distribution():
    expected = [stats.poisson.sf(3, 2), stats.nbinom.sf(3, 1, 1 / 3), 0, 0, 1]
    means, ratios = np.array([2, 2, 0, 5e-324, 2]), np.array([1, 3, 3, 3, 3])
    assert tails.sf(np.array([3, 3, 3, 3, -1]), means, ratios) == pytest.approx(expected)


@given(st.floats(0, 1e4), st.floats(1, 1e4), st.floats(0, 1 - 1e-12), st.floats(1e-200, 1))
def test_the_least_stock_is_enough_and_one_fewer_is_not(mean, ratio, probability, risk):
    stocks = tails.least_stock(np.array([mean]), probability, risk, ratio) - [0, 1]
    enough = (tails.cdf(stocks, mean, ratio) >= probability) & (tails.sf(stocks, mean, ratio) <= risk)
    assert enough[0] and (stocks[0] == 0 or not enough[1])


@given(st.floats(0.001, 60), st.floats(1, 80), st.integers(1, 8), st.integers(1, 30))
def test_each_spare_gains_no_more_than_the_one_before(mean, ratio, quantity, aircraft):
    """Also where mean < ratio − 1, and the probabilities themselves are not log-concave."""
    means, ratios = np.array([mean]), np.array([ratio])
    top = tails.least_stock(means, risk=1e-12, ratio=ratios)
    in_probability = np.diff(tails.log_cdf(np.arange(top[0] + 1), mean, ratio))
    in_availability = availability_factors.steps(
        means, ratios, 0 * top, top, np.array([quantity]), aircraft
    ).gain
    for gains in (in_probability, in_availability):
        assert np.all(gains[1:] <= gains[:-1] * (1 + 1e-9))
