"""Try to refute what chapter 9 says in general, and rebuild its method from its formulas."""

import numpy as np
import pytest
from chapter_code import functions
from scipy import signal, special, stats

from helpers import demand_from_history, poisson_stock, stock_from_history

chapter = functions("09_lumpy_demand")


def rebuilt(table, ahead):
    """Return μ and V by "The method in full", part by part, with integrals by Gauss's rule."""
    records = [row[~np.isnan(row)] for row in table]
    lumps = [record[record > 0] for record in records]
    n, u, k = (np.array(list(map(*how))) for how in [(len, records), (len, lumps), (sum, lumps)])

    nodes, jeffreys = special.roots_jacobi(200, -0.5, -0.5)
    q, jeffreys = (nodes + 1) / 2, jeffreys / jeffreys.sum()
    priors = jeffreys
    for _ in range(100):
        posteriors = priors * q ** u[:, None] * (1 - q) ** (n - u)[:, None]
        posteriors /= posteriors.sum(axis=1, keepdims=True)
        priors = [np.delete(posteriors, part, axis=0).sum(axis=0) + 5 * jeffreys for part in range(len(n))]

    own = k / np.maximum(u, 1)
    middle = np.median((u / n)[u > 0]) if u.any() else 0
    t = np.median([*own[(u > 0) & (u / n <= middle)], 1, 1, 1, 1, 1])
    busy = np.flatnonzero((u > n / 2) & (n > 1))
    scatter = {part: n[part] * records[part].var() / records[part].mean() for part in busy}
    together = sum(scatter.values()) <= stats.chi2.ppf(0.99, sum(n[busy] - 1))
    for part, posterior in enumerate(posteriors):
        if together and part in busy and scatter[part] <= stats.chi2.ppf(0.99, n[part] - 1):
            yield (k[part] + 0.5) * ahead / n[part], 1 + ahead / n[part]
            continue
        q_mean, q_square = (1, 1) if u[part] == n[part] > 1 else (posterior @ q, posterior @ q**2)
        m_mean = ahead * q_mean
        m_variance = ahead * (q_mean - q_square) + ahead**2 * (q_square - q_mean**2)
        e = 1 - q_mean
        z = max(own[part], (k[part] + e * t) / (u[part] + e))
        z_variance = (sum((lumps[part] - own[part]) ** 2) + e * z * (z - 1)) / (max(u[part] - 1, 0) + e)
        error = (m_variance + m_mean**2) * z_variance / max(u[part], 1)
        variance = m_variance * z**2 + m_mean * z_variance + error
        yield m_mean * z, max(variance / (m_mean * z), 1 + ahead / n[part])


@pytest.mark.parametrize(("parts", "periods", "ahead"), [(1, 12, 3), (2, 2, 0.5), (9, 60, 1), (25, 24, 10)])
def test_the_method_can_be_rebuilt_from_the_chapter(parts, periods, ahead):
    rng = np.random.default_rng(parts)
    busy = rng.random((parts, periods)) < np.resize([0.3, 1, 0, 0.05, 0.9], (parts, 1))
    table = busy * rng.geometric(rng.uniform(0.02, 1, (parts, 1)), busy.shape).astype(float)
    for part in range(1, parts, 3):
        table[part, : rng.integers(periods)] = np.nan
    demand = demand_from_history(table, ahead)
    assert np.c_[demand.mean, demand.variance_ratio] == pytest.approx(np.array([*rebuilt(table, ahead)]))


@pytest.mark.parametrize("pack", [1, 2, 9])
def test_the_step_for_steady_parts_can_be_rebuilt(pack):
    table = np.random.default_rng(9).poisson([[0.2], [0.8], [2], [9], [400], [5], [5]], (7, 24)).astype(float)
    table[-1] *= pack
    table[3, :15] = np.nan
    demand = demand_from_history(table, 3)
    assert np.c_[demand.mean, demand.variance_ratio] == pytest.approx(np.array([*rebuilt(table, 3)]))


def test_the_replay_flatters_the_fill_rate_of_a_fast_mover_but_not_its_protection():
    usage, stock = np.random.default_rng(9).poisson(40, (1, 20_000)), poisson_stock(80, 0.95)
    found = chapter.score(chapter.replay(usage, np.array([2]), np.array([stock]), 2))
    assert found["protection"] == pytest.approx(stats.poisson.cdf(stock, 80), abs=0.01)
    assert 1 - found["fill rate"] < stats.poisson.sf(stock - 1, 80) / 5


def compound(jobs, sizes, shape, rng):
    """Return demand from Poisson jobs, each of which takes one of the equally likely `sizes`."""
    return rng.poisson(jobs / len(sizes), (*shape, len(sizes))) @ sizes


@pytest.mark.parametrize("jobs", [0.2, 3, 300])
@pytest.mark.parametrize("sizes", [[4], [1, 5], [1, 1, 2, 30]])
def test_lumps_set_the_ratio_and_a_poisson_stock_falls_far_short(jobs, sizes):
    demand = compound(jobs, sizes, [200_000], np.random.default_rng(9))
    assert demand.var() / demand.mean() == pytest.approx(np.mean(np.square(sizes)) / np.mean(sizes), rel=0.03)
    assert np.mean(demand > poisson_stock(demand.mean(), 0.99)) > 3 * 0.01


@pytest.mark.parametrize("jobs", [0.1, 50])
@pytest.mark.parametrize(("months", "ahead"), [(2, 12), (12, 3), (24, 1)])
def test_a_short_record_multiplies_the_variance_to_be_covered(jobs, months, ahead):
    usage = compound(jobs, [1, 5], [40_000, months + ahead], np.random.default_rng(9))
    error = usage[:, months:].sum(axis=1) - ahead * usage[:, :months].mean(axis=1)
    assert error.var() == pytest.approx(ahead * jobs * 13 * (1 + ahead / months), rel=0.05)


@pytest.mark.parametrize("chance", [0.1, 0.4, 1])
@pytest.mark.parametrize("alpha", [0.05, 0.3])
def test_all_three_follow_a_drift_but_only_tsb_notices_a_stop(chance, alpha):
    busy = np.random.default_rng(9).random((40, 1000)) < chance
    drifted = [chapter.forecasts(row * np.linspace(10, 100, 1000), alpha, opening=100) for row in busy]
    for name in ("Croston", "SBA", "TSB"):
        assert np.mean([found[name] for found in drifted]) == pytest.approx(100 * chance, rel=0.25)
    before, after = (chapter.forecasts(np.r_[busy[0], [0] * wait], alpha, opening=100) for wait in (0, 60))
    assert (after["Croston"], after["SBA"]) == (before["Croston"], before["SBA"])
    assert after["TSB"] < 0.05 * before["TSB"]


@pytest.mark.parametrize("chance", [0.1, 0.3])
def test_croston_is_too_high_on_average_and_sba_is_closer(chance):
    busy = np.random.default_rng(9).random((500, 200)) < chance
    found = [chapter.forecasts(row, 0.2) for row in busy]
    croston, sba = (np.mean([row[name] for row in found]) / chance - 1 for name in ("Croston", "SBA"))
    assert croston > 0.03 and abs(sba) < croston


def kept(usage, lead, promise):
    stock = stock_from_history(usage[:, :36], lead, promise)
    return chapter.score(chapter.replay(usage, np.full(len(usage), lead), stock, 36))


@pytest.mark.parametrize("lead", [1, 6])
@pytest.mark.parametrize("promise", [0.9, 0.95])
def test_a_list_roughly_keeps_its_promise_but_fills_less(lead, promise):
    result = kept(chapter.stand_in(1500, 60, seed=1).iloc[:, 2:].to_numpy(), lead, promise)
    assert result["protection"] > promise - 0.01 and result["fill rate"] < promise - 0.05


@pytest.mark.parametrize("jobs", [0.3, 3, 100])
@pytest.mark.parametrize("promise", [0.8, 0.95])
def test_growth_breaks_a_promise_and_the_list_is_named(jobs, promise):
    usage = np.random.default_rng(9).poisson(jobs * np.linspace(1, 2.5, 60), (200, 60)) * 3.0
    assert kept(usage, 4, promise)["protection"] < promise - 0.03
    assert chapter.growing(usage)[1] and not chapter.growing(usage[:, ::-1])[1]


def test_demand_in_long_runs_can_break_a_promise():
    rng = np.random.default_rng(9)
    waves = signal.lfilter([0.3], [1, -0.9], rng.normal(size=(300, 100)))[:, 40:]
    usage = rng.poisson(3 * np.exp(waves))
    assert kept(usage, 6, 0.95)["protection"] < 0.9 < kept(rng.permuted(usage, axis=1), 6, 0.95)["protection"]


@pytest.mark.parametrize("record", [np.arange(1, 13), [100] * 8 + [150] * 4, [0, 2, 0] * 8 + [9, 0, 12] * 8])
@pytest.mark.parametrize("others", [0, 30])
def test_a_part_that_grows_is_named(record, others):
    table = np.vstack([record, compound(0.5, [1, 5], [others, len(record)], np.random.default_rng(9))])
    assert np.flatnonzero(chapter.growing(table.astype(float))[0]).tolist() == [0]


@pytest.mark.parametrize("parts", [1, 20])
@pytest.mark.parametrize("jobs", [0.1, 2, 100])
def test_a_history_that_does_not_grow_is_seldom_named(parts, jobs):
    tables = compound(jobs, [1, 5], [50, parts, 24], np.random.default_rng(9)).astype(float)
    assert np.mean([named.any() or whole for named, whole in map(chapter.growing, tables)]) <= 0.1


def test_the_replay_agrees_with_a_store_that_is_run_month_by_month():
    rng = np.random.default_rng(9)
    usage, lead, stock = compound(0.5, [1, 5], [40, 30], rng), rng.integers(1, 9, 40), rng.integers(0, 15, 40)
    for record, wait, net, found in zip(
        usage, lead, stock, chapter.replay(usage, lead, stock, 8).itertuples(), strict=True
    ):
        coming, months = [0] * wait, []
        for asked in record:
            net += coming.pop(0)
            months.append((net >= asked, min(asked, max(net, 0))))
            net -= asked
            coming.append(asked)
        covered, met = np.array(months[8:]).T
        assert (found.protection, found.met) == (covered.mean(), met.sum())


def test_the_negative_binomial_has_the_mean_and_ratio_that_it_is_given():
    for mean, ratio in [(0.01, 1.5), (3, 13 / 3), (5000, 200)]:
        assert chapter.negative_binomial(mean, ratio).stats() == pytest.approx((mean, mean * ratio))
    assert chapter.negative_binomial(3, 1).pmf(2) == pytest.approx(stats.poisson.pmf(2, 3), rel=1e-4)


@pytest.mark.parametrize(("months", "lead", "stock"), [(36, 2, 0), (36, 3, 0), (36, 9, 1), (12, 3, 1)])
def test_an_empty_record_has_a_mean_but_no_stock_if_it_is_long_and_the_lead_time_short(months, lead, stock):
    mean, ratio = chapter.plain_demand([0] * months, lead)
    assert mean > 0 and chapter.negative_binomial(mean, ratio).ppf(0.95) == stock


@pytest.mark.parametrize(("lump", "lead"), [(20, 3), (20, 6), (100, 3), (8, 9)])
def test_a_small_second_lump_lowers_the_stock_through_the_size_of_the_lumps(lump, lead):
    records = [[lump, second] + [0] * 10 for second in (0, 1, lump)]
    alone, with_small, with_equal = (stock_from_history(record, lead, 0.95) for record in records)
    assert with_small < alone < with_equal
    before, after = (demand_from_history(record, lead) for record in records[:2])
    assert before.mean == pytest.approx(lead * 1.5 / 13 * lump)  # L × the chance of a lump × its size
    assert after.mean == pytest.approx(lead * 2.5 / 13 * (lump + 1) / 2)
    assert 0.4 < after.variance_ratio / before.variance_ratio < 0.65


def test_one_part_with_one_year_falls_short_and_the_list_together_comes_close():
    kept_together = []
    for seed in (1, 2, 3):
        store = chapter.stand_in(600, 60, seed)
        usage, lead = store.iloc[:, 2:].to_numpy(), store["lead_months"].to_numpy()
        singly = np.array([stock_from_history(usage[i, :12], lead[i], 0.95) for i in range(600)])
        alone, together = (
            chapter.score(chapter.replay(usage, lead, stock, 12))["protection"]
            for stock in (singly, stock_from_history(usage[:, :12], lead, 0.95))
        )
        assert alone < 0.925 and together > alone + 0.025
        kept_together.append(together)
    assert np.mean(kept_together) == pytest.approx(0.95, abs=0.015)


def test_eq_5_is_the_variance_of_lumps_whose_number_sizes_and_mean_size_are_all_in_doubt():
    rng, draws = np.random.default_rng(9), 400_000
    ahead, seen, size, size_variance, chance = 6, 3, 4, 9, stats.beta(3.5, 9.5)
    lumps = rng.binomial(ahead, chance.rvs(draws, random_state=rng))
    true_size = rng.normal(size, np.sqrt(size_variance / seen), draws)
    demand = rng.normal(lumps * true_size, np.sqrt(lumps * size_variance))

    mean = ahead * chance.mean()
    variance = ahead * (chance.mean() - chance.moment(2)) + ahead**2 * chance.var()
    eq_5 = size**2 * variance + mean * size_variance + (variance + mean**2) * size_variance / seen
    assert demand.var() == pytest.approx(eq_5, rel=0.02)


def test_the_negative_binomial_follows_the_small_cases_tail_only_to_a_risk_of_about_1_percent():
    stocks, large = np.arange(30), np.arange(30)[:, None]
    exact = (stats.poisson.pmf(large, 0.5) * stats.poisson.sf(stocks - 5 * large, 0.5)).sum(axis=0)
    ratio = chapter.negative_binomial(3, 13 / 3).sf(stocks) / exact
    assert np.all(np.abs(np.log(ratio[exact > 0.01])) < np.log(2))
    assert np.all(ratio[exact < 0.01] > 1.5)
