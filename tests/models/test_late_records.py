"""`fit_weibull` with records that begin late, and with a known shape."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from helpers import fit_weibull

LATE = {"failures": [32, 38, 41, 47], "running": [35, 40, 44, 50], "entered": [30, 30, 35, 40] * 2}


def fitted(**record):
    life = fit_weibull(**record)
    return life.kwds["c"], life.kwds["scale"]


def log_likelihood(shape, scale, failures=(), running=(), between=(), entered=0):
    """From SciPy's density and survival function: each part's chance, given that it lived to enter."""
    life, (working, found) = stats.weibull_min(shape, scale=scale), np.reshape(between, (-1, 2)).T
    inspected = life.logsf(working) + np.log(-np.expm1(life.logsf(found) - life.logsf(working)))
    return (np.r_[life.logpdf(failures), life.logsf(running), inspected] - life.logsf(entered)).sum()


def searched(record, start):
    """Climb both parameters at once."""
    options = {"xatol": 1e-8, "fatol": 1e-11}
    top = optimize.minimize(
        lambda logs: -log_likelihood(*np.exp(logs), **record),
        np.log(start),
        method="Nelder-Mead",
        options=options,
    )
    return tuple(np.exp(top.x))


def late_record(rng, shape, parts, inspected):
    """Parts of scale 100 that are watched for 60 hours, if they live to enter. Some are inspected twice."""
    lives, entered = 100 * rng.weibull(shape, parts), rng.uniform(0, 120, parts) * (rng.random(parts) < 0.9)
    lives, entered = lives[lives > entered], entered[lives > entered]
    running = lives > entered + 60
    between = ~running & (rng.random(len(lives)) < inspected)
    failed, working = ~running & ~between, entered + 30 * (lives > entered + 30)
    return {
        "failures": lives[failed],
        "running": entered[running] + 60,
        "between": np.c_[working, working + 30][between],
        "entered": np.r_[entered[failed], entered[running], entered[between]],
    }


def test_records_that_begin_late():
    shape, scale = fitted(**LATE)
    assert (round(shape, 5), round(scale, 4)) == (2.65602, 38.2846)
    assert (shape, scale) == pytest.approx(searched(LATE, [2, 40]), rel=1e-6)
    assert round(fitted(**LATE | {"entered": None})[0], 2) == 6.91


@pytest.mark.parametrize(("failed", "scale"), [(5, 4320.50), (1, 7387.95)])
def test_a_known_shape(failed, scale):
    ages = [3600, 4000, 2500, 4800, 5500]
    record = {"failures": ages[:failed], "running": ages[failed:]}
    assert fitted(**record, shape=3) == pytest.approx((3, scale), abs=0.005)
    censored = stats.CensoredData(ages[:failed], right=ages[failed:])
    assert stats.weibull_min.fit(censored, fc=3, floc=0)[2] == pytest.approx(scale, abs=0.01)


@pytest.mark.parametrize("inspected", [0, 0.5, 1])
@pytest.mark.parametrize("shape", [0.6, 3])
def test_a_late_record_agrees_with_a_search_over_both_parameters(shape, inspected):
    record = late_record(np.random.default_rng(1), shape, 80, inspected)
    best = fitted(**record)
    assert best == pytest.approx(searched(record, [shape, 100]), rel=1e-5)
    assert fitted(**record, shape=best[0]) == pytest.approx(best, rel=1e-12)

    scale = fitted(**record, shape=2)[1]
    below, at, above = (log_likelihood(2, scale * step, **record) for step in (0.99999, 1, 1.00001))
    assert below < at > above


@pytest.mark.parametrize("inspected", [0, 1])
def test_the_true_life_is_found_only_with_the_entry_ages(inspected):
    record = late_record(np.random.default_rng(2), 1.5, 10_000, inspected)
    assert fitted(**record) == pytest.approx((1.5, 100), rel=0.05)
    assert fitted(**record | {"entered": None})[0] > 1.5 * 1.3


def test_of_two_tops_the_higher_is_found():
    record = {"failures": [21], "running": [23] * 34, "between": [(3, 168), (9, 33), (19, 189)]}
    record["entered"] = [20] + [21] * 34 + [3, 9, 19]
    lower, higher = searched(record, [1, 30]), searched(record, [10, 30])
    assert lower[0] < 2 and log_likelihood(*lower, **record) < log_likelihood(*higher, **record)
    assert fitted(**record) == pytest.approx(higher, rel=1e-5)


def test_to_split_a_record_at_some_age_changes_nothing():
    whole = fitted(failures=[32, 38, 47], running=[50])
    split = fitted(failures=[32, 38, 47], running=[50, 30, 20, 40], entered=[30, 0, 20, 40, 0, 0, 0])
    assert split == pytest.approx(whole, rel=1e-12)


def test_shape_1_gives_the_hours_on_record_over_the_failures():
    assert fitted(**LATE, shape=1)[1] == pytest.approx((2 + 8 + 6 + 7 + 5 + 10 + 9 + 10) / 4)


def test_a_known_shape_fits_records_that_cannot_tell_the_shape():
    assert fitted(failures=[500], shape=2) == pytest.approx((2, 500))
    life = fit_weibull([], running=[100] * 3, between=[(0, 100)], shape=2)
    assert life.cdf(100) == pytest.approx(0.25)
    life = fit_weibull([], between=[(1, 1000)], shape=3)  # the chance of that interval is greatest here
    assert life.kwds["scale"] ** 3 == pytest.approx((1e9 - 1) / np.log(1e9))


def test_other_ways_to_write_the_same_record():
    best = fitted(**LATE)
    assert fitted(**LATE | {"entered": pd.Series(LATE["entered"], index=range(8, 0, -1))}) == best
    assert fitted(**LATE | {"entered": 30}) == fitted(**LATE | {"entered": [30] * 8})
    just_entered = {"running": [*LATE["running"], 900], "entered": [*LATE["entered"], 900]}
    assert fitted(**LATE | just_entered) == best
    one_more = LATE | {"entered": [*LATE["entered"], 40]}
    assert fitted(**one_more, between=[(0, 45)]) == fitted(**one_more, between=[(40, 45)])
    huge = fitted(**{name: np.multiply(ages, 1e200) for name, ages in LATE.items()})
    assert huge == pytest.approx((best[0], best[1] * 1e200), rel=1e-9)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"entered": [30] * 4}, "entered must hold one age for each of the 8 parts"),
        ({"entered": -1}, "entered must be finite and at least 0"),
        ({"entered": [30] * 7 + [np.nan]}, "entered must be a number"),
        ({"entered": 32}, "entered must be below the age at failure .* got 32 at index 0"),
        ({"entered": [30] * 7 + [51]}, "at most the age last seen working .* got 51 at index 7"),
        ({"entered": 30, "between": [(20, 40)]}, "got 30 at index 8"),
        ({"entered": 30, "between": [(0, 25)]}, "got 30 at index 8"),
        ({"failures": [31, 32], "entered": 30}, "a smaller shape always fits better: give shape="),
        ({"shape": 0}, "shape must be finite and above 0"),
        ({"shape": 4000}, "is it the scale"),
        ({"shape": [2, 3]}, "shape must be a single number"),
        ({"failures": [], "entered": 30, "shape": 2}, "failures must hold at least 1 age"),
        ({"failures": [], "running": [], "between": [(0, 40)], "entered": 30, "shape": 2}, "seen to last"),
    ],
)
def test_a_record_with_no_fit_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        fit_weibull(**LATE | change)
