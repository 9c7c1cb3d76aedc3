"""Try to refute what chapter 8 says in general, on the chapter's own functions."""

import itertools

import numpy as np
import pandas as pd
import pytest
from chapter_code import functions

from helpers import best_kit, plan_stock

chapter = functions("08_inside_the_optimiser")
chapter.solve.__globals__["TINY"] = 1e-9
Item, Choice = chapter.Item, chapter.Choice


def knapsacks():
    """Yield ranked items, a capacity, and every choice that fits, as rows of 0 and 1."""
    rng = np.random.default_rng(8)
    for size, spread, tightness, _ in itertools.product([1, 4, 10], [0, 0.05, 2], [0.05, 0.5, 1.2], range(5)):
        weights = rng.integers(1, 30, size)
        values = weights * rng.lognormal(0, spread, size)
        items = chapter.ranked([Item(*row) for row in zip(range(size), values, weights, strict=True)])
        every, room = np.indices([2] * size).reshape(size, -1).T, tightness * weights.sum()
        fitting = every[every @ weights <= room]
        yield items, room, fitting, fitting @ values


def test_no_kit_beats_the_bound_and_no_multiplier_gives_a_lower_one():
    for items, room, _, gains in knapsacks():
        bound, ratio = chapter.relax(items, room)
        _, values, weights = np.array(items).T
        assert gains.max() <= bound + 1e-9
        assert bound == pytest.approx(np.interp(room, np.cumsum([0, *weights]), np.cumsum([0, *values])))
        for other in [0, ratio / 2, 2 * ratio, *(values / weights)]:
            assert bound <= other * room + np.clip(values - other * weights, 0, None).sum() + 1e-9


def test_every_best_kit_follows_the_settled_spares():
    for items, room, fitting, gains in knapsacks():
        needed, core = chapter.settle(items, room)
        best = fitting[gains >= gains.max() - 1e-11]
        for item in set(items) - set(core):
            assert np.all(best[:, item.name] == (item in needed))


def test_branch_and_bound_finds_the_best_choice():
    for items, room, _, gains in knapsacks():
        chosen, _ = chapter.solve(items, room)
        assert sum(item.weight for item in chosen) <= room + 1e-9
        assert chapter.value_of(chosen) == pytest.approx(gains.max())


def test_leaving_out_what_costs_no_less_and_gains_no_more_loses_no_best_kit():
    def best_in(case):
        sizes = range(len(case.undecided) + 1)
        kits = [kit for size in sizes for kit in itertools.combinations(case.undecided, size)]
        fitting = [kit for kit in kits if sum(item.weight for item in kit) <= case.room]
        return chapter.value_of(case.taken) + max(map(chapter.value_of, fitting), default=-np.inf)

    rng, ruled_out = np.random.default_rng(12), 0
    for _ in range(200):
        items = chapter.ranked([Item(name, *rng.integers(1, 5, 2)) for name in "abcdef"])  # with many ties
        case = chapter.Case([], items, rng.integers(1, 14), [])
        without = chapter.without_next(case)
        assert max(best_in(chapter.with_next(case)), best_in(without)) == best_in(case)
        ruled_out += 5 - len(without.undecided)
    assert ruled_out > 200


@pytest.mark.parametrize(("mean", "budget"), [(20, 41), (80, 101), (700, 301)])
def test_many_spares_that_are_nearly_alike_do_not_stall_the_search(mean, budget):
    chosen, searched = chapter.solve(chapter.kit_items("abc", [mean] * 3, [2] * 3), budget)
    assert len(searched) < 1000
    best = best_kit([mean] * 3, [2] * 3, budget).log_probability
    assert chapter.value_of(chosen) - 3 * mean == pytest.approx(best)


def test_choosing_a_stock_is_a_knapsack_of_single_spares():
    rng = np.random.default_rng(9)
    for typical, size, generosity in itertools.product([0.03, 1, 25], [1, 3, 12], [0.2, 1, 1.6]):
        means, prices = rng.lognormal(np.log(typical), 0.6, size), rng.integers(1, 90, size)
        budget = generosity * prices @ (means + 1)
        chosen, _ = chapter.solve(chapter.kit_items(range(size), means, prices), budget)
        best = best_kit(means, prices, budget).log_probability
        assert chapter.value_of(chosen) - means.sum() == pytest.approx(best, abs=1e-7)


@pytest.mark.parametrize("aircraft", [1, 3, 100, 300])
def test_the_cheapest_stock_for_a_target_leaves_out_the_most_money(aircraft):
    parts = pd.DataFrame({"part": list("abc"), "quantity": [1, 4, 2], "cost": [730, 90, 410]})
    parts["failure_rate"], parts["lead_days"] = [1e-5, 4e-4, 1e-4], [90, 20, 45]
    store, log_full = [], 0
    for part in parts.itertuples():
        factors = chapter.factors(part, aircraft)
        assert np.all(np.diff(np.log(factors), 2) <= 1e-12)  # each spare gains less than the one before
        store += chapter.spares_of(part.part, factors, part.cost)
        log_full += np.log(factors[-1])
    swapped = chapter.ranked([Item(spare.name, spare.weight, spare.value) for spare in store])
    for target in (0.5, 0.7, 0.95, 0.9999):
        left_out, _ = chapter.solve(swapped, log_full - np.log(target))
        plan = plan_stock(parts, aircraft=aircraft, hours_per_year=3000, availability=target)
        assert chapter.value_of(swapped) - chapter.value_of(left_out) == plan.cost


def test_in_a_kit_of_many_parts_the_multiplier_is_what_more_money_gains():
    rng = np.random.default_rng(10)
    for typical, safety in [(0.1, 0), (0.1, 3), (2, 1), (20, 0), (20, 3)]:
        means, prices = rng.lognormal(np.log(typical), 0.6, 100), rng.integers(10, 500, 100)
        budget = prices @ (means + safety * np.sqrt(means))
        _, ratio = chapter.relax(chapter.kit_items(range(100), means, prices), budget)
        now, then = (best_kit(means, prices, money).log_probability for money in (budget, budget + 500))
        assert then - now == pytest.approx(500 * ratio, rel=0.2)


def test_dominance_loses_no_best_plan_and_any_multiplier_gives_a_lower_bound():
    rng = np.random.default_rng(11)
    for size, _ in itertools.product([1, 2, 5], range(10)):
        parts = [[Choice(rng.integers(1, 20), rng.random() / 20, "") for _ in range(4)] for _ in range(size)]
        every = np.array([np.sum([one[:2] for one in plan], axis=0) for plan in itertools.product(*parts)])
        for limit in np.quantile(every[:, 1], [0, 0.1, 0.8]) + 1e-12:
            least = every[every[:, 1] <= limit, 0].min()
            assert next(plan for plan in chapter.best_plans(parts) if plan.loss <= limit).cost == least
            for theta in (0, 35, 350, 35_000):
                trial = chapter.by_multiplier(parts, theta)
                assert chapter.penalised(trial, theta) - theta * limit <= least + 1e-9
