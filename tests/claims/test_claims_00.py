"""Try to refute what chapter 0 says in general."""

import numpy as np
import pytest
from chapter_code import FOLDER, functions
from scipy import stats

from helpers import expected_backorders, poisson_stock
from helpers.intervals import mean_interval, share_interval

chapter = functions("00_counting_failures")
MEANS = np.geomspace(0.01, 500, 40)


def inside(value, estimate):
    return estimate.low <= value <= estimate.high


@pytest.mark.parametrize(("positions", "hours", "mtbf"), [(1, 50, 1000), (1, 3000, 100), (300, 500, 2500)])
def test_exponential_lives_give_a_poisson_count_with_variance_equal_to_its_mean(positions, hours, mtbf):
    rng, mean = np.random.default_rng(1), positions * hours / mtbf
    stock = poisson_stock(mean, 0.8)
    counts, short = np.transpose(
        [chapter.play_season(positions, hours, mtbf, stock, rng) for _ in range(2000)]
    )
    assert inside(mean, mean_interval(counts, 0.999))
    assert inside(mean, mean_interval((counts - mean) ** 2, 0.999))
    assert inside(stats.poisson.sf(stock, mean), share_interval(short, 0.999))


@pytest.mark.parametrize("risk", [0.4, 0.05, 0.001])
def test_a_stock_is_a_quantile_of_demand(risk):
    assert [chapter.least_stock(mean, risk) for mean in MEANS[::4]] == stats.poisson.isf(
        risk, MEANS[::4]
    ).tolist()


@pytest.mark.parametrize(
    ("mean", "stock", "aircraft"), [(0.3, 0, 1), (4.8, 5, 12), (48, 2, 12), (200, 190, 300)]
)
def test_backorders_give_the_fill_rate_and_an_availability_that_is_never_negative(mean, stock, aircraft):
    rng = np.random.default_rng(1)
    seasons = [np.sort(rng.random(count)) for count in rng.poisson(mean, 4000)]
    unmet = [len(times[stock:]) for times in seasons]
    lost = [np.sum(1 - times[stock:][:aircraft]) for times in seasons]
    grounded = chapter.mean_grounded(mean, stock, aircraft)
    assert inside(expected_backorders(mean, stock), mean_interval(unmet, 0.999))
    assert inside(grounded, mean_interval(lost, 0.999)) and 0 <= grounded <= aircraft


def test_one_more_spare_lowers_the_backorders_by_the_risk():
    stocks = np.arange(600)[:, None]
    saved = expected_backorders(MEANS, stocks) - expected_backorders(MEANS, stocks + 1)
    assert saved == pytest.approx(stats.poisson.sf(stocks, MEANS), abs=1e-9)


def test_seasons_without_a_shortage_do_not_refute_the_formulas(monkeypatch):
    monkeypatch.syspath_prepend(FOLDER.parent / "tests" / "notebooks")
    from experiments import lesson_only, read, run

    cells = lesson_only(read(FOLDER / "00_counting_failures.ipynb"))
    text = "".join(run(cells, {"mtbf": 2_500_000}).values())
    assert "Too few seasons" in text and "They differ" not in text


def test_each_step_from_the_pmf_to_the_mean_and_the_variance_holds():
    k = np.arange(1000)[:, None]
    pmf = stats.poisson.pmf(k, MEANS)
    assert (k * pmf)[1:] == pytest.approx(MEANS * pmf[:-1], rel=1e-9)
    assert (k * pmf).sum(axis=0) == pytest.approx(MEANS)
    assert (k**2 * pmf).sum(axis=0) == pytest.approx(MEANS * (MEANS + 1))


@pytest.mark.parametrize(("first", "second"), [(3, 2), (0.01, 40), (100, 100)])
def test_independent_poisson_counts_add_up_to_a_poisson_count(first, second):
    k = np.arange(400)
    total = np.convolve(stats.poisson.pmf(k, first), stats.poisson.pmf(k, second))[:400]
    assert total == pytest.approx(stats.poisson.pmf(k, first + second), abs=1e-12)


@pytest.mark.parametrize(
    ("true_mtbf", "seasons", "least", "most"),
    [(2500, 20_000, 0, 0.01), (2470, 20_000, 0.3, 0.5), (2470, 200_000, 0.99, 1), (2375, 20_000, 0.99, 1)],
)
def test_a_small_real_difference_often_passes_until_there_are_more_runs(true_mtbf, seasons, least, most):
    rng, formula = np.random.default_rng(1), stats.poisson.sf(5, 4.8)
    shortages = rng.binomial(seasons, stats.poisson.sf(5, 12_000 / true_mtbf), 400)
    found = [not inside(formula, share_interval(np.arange(seasons) < short, 0.999)) for short in shortages]
    assert least <= np.mean(found) <= most


@pytest.mark.parametrize(("true_mtbf", "best"), [(2500, 8), (2400, 8), (2000, 9)])
def test_the_ninth_spare_pays_only_if_the_mtbf_is_much_lower(true_mtbf, best):
    grounded = np.array([chapter.mean_grounded(12_000 / true_mtbf, stock, 12) for stock in range(20)])
    assert np.argmin(3000 * np.arange(20) + 2000 * 100 * grounded) == best


@pytest.mark.parametrize(("aircraft", "hours", "for_availability"), [(12, 500, 3), (24, 250, 2)])
def test_the_same_mean_gives_the_same_risk_but_not_the_same_availability(aircraft, hours, for_availability):
    rng = np.random.default_rng(1)
    short = [chapter.play_season(2 * aircraft, hours, 2500, 5, rng)[1] for _ in range(4000)]
    assert inside(stats.poisson.sf(5, 4.8), share_interval(short, 0.999))
    enough = [chapter.mean_grounded(4.8, stock, aircraft) <= 0.05 * aircraft for stock in range(10)]
    assert enough.index(True) == for_availability
