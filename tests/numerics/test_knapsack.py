"""The knapsack against enumeration: as a whole, and each step of its search."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers._numerics import knapsack, knapsack_bounds
from helpers._numerics.knapsack_bounds import Rates
from helpers._numerics.knapsack_steps import Packings, undominated


def every_packing(count):
    return np.array(list(itertools.product([False, True], repeat=count)))


def best_value(values, weights, capacity):
    packings = every_packing(len(values))
    return (packings @ values)[packings @ weights <= capacity].max()


def close_problem(seed, count=12):
    """Values nearly in proportion to weights, some of them equal, so that little is settled at the start."""
    rng = np.random.default_rng(seed)
    weights = rng.integers(20, 40, count).astype(float)
    return weights * rng.uniform(0.9, 1.1, count), weights, weights.sum() // 2


def all_undecided(values, weights, capacity):
    return Packings(values, weights, capacity, Rates(1, np.zeros(len(values)), 0), np.arange(len(values)))


@given(st.lists(st.tuples(st.floats(0.01, 10), st.integers(1, 30)), min_size=1, max_size=9), st.floats(0, 1))
def test_solve_equals_enumeration(items, share):
    values, weights = np.array(items).T
    capacity = np.floor(share * weights.sum())
    taken = knapsack.solve(values, weights, capacity, tolerance=1e-10)
    assert weights @ taken <= capacity
    assert values @ taken == pytest.approx(best_value(values, weights, capacity), abs=1e-9)


@pytest.mark.parametrize("seed", range(10))
def test_sweeps_of_one_packing_widen_until_they_prove_the_best(seed, monkeypatch):
    monkeypatch.setattr(knapsack, "_FIRST_TRY", 0)
    monkeypatch.setattr(knapsack, "_NARROW", 1)
    values, weights, capacity = close_problem(seed)
    taken = knapsack.solve(values, weights, capacity, tolerance=1e-10)
    assert weights @ taken <= capacity
    assert values @ taken == pytest.approx(best_value(values, weights, capacity), abs=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_no_step_loses_the_best_packing_and_every_column_can_be_retraced(seed):
    values, weights, capacity = close_problem(seed)
    best, packings = best_value(values, weights, capacity), all_undecided(values, weights, capacity)
    to_beat = best - 0.5
    while True:
        packings.prune(to_beat, width=5000)
        assert packings.bounds.max() >= best - 1e-9
        retraced = np.array([packings.retrace(column) for column in range(len(packings))])
        column, value = packings.best_completion()
        assert (retraced @ weights).max() <= capacity
        assert value == pytest.approx(retraced[column] @ values) == (retraced @ values).max()
        if not len(packings.items):
            break
        packings.settle(to_beat)
        assert packings.branch(width=2, most=5000)
    assert value == pytest.approx(best) and packings.dropped == -np.inf


def test_settle_takes_what_is_needed_and_forgets_what_is_hopeless():
    packings = all_undecided(np.array([50.0, 11, 10, 1]), np.array([10.0, 10, 10, 10]), capacity=25)
    packings.prune(to_beat=60, width=10)
    assert packings.bounds.tolist() == [50 + 11 + 10 / 2]
    packings.settle(to_beat=60)
    assert packings.shared.tolist() == [True, False, False, False] and packings.items.tolist() == [1, 2]


def test_a_narrow_list_remembers_the_best_bound_that_it_gave_up():
    wide, narrow = (all_undecided(*close_problem(0)) for _ in range(2))
    for packings, width in [(wide, 1000), (narrow, 3)]:
        packings.branch(width=100, most=1000)
        packings.prune(to_beat=0, width=width)
    *_, fourth, third, second, first = sorted(wide.bounds)
    assert sorted(narrow.bounds) == [third, second, first] and narrow.dropped == fourth


def test_a_list_that_would_pass_the_limit_is_never_built():
    packings = all_undecided(np.arange(1.0, 41), np.arange(1.0, 41), capacity=400)
    assert not packings.branch(width=2**40, most=1000)
    assert len(packings) == 512


def test_the_search_gives_up_at_its_limit(monkeypatch):
    monkeypatch.setattr(knapsack, "_FIRST_TRY", 0)
    monkeypatch.setattr(knapsack, "MOST_STATES", 100_000)
    weights = np.random.default_rng(0).lognormal(0, 1, 30)  # value equals weight, so no bound prunes
    with pytest.raises(knapsack.TooHard):
        knapsack.solve(weights, weights, weights.sum() / 2, tolerance=1e-14)


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=1))
def test_undominated_keeps_one_of_each_pair_that_no_other_beats(pairs):
    weights, values = np.array(pairs, dtype=float).T
    front = {a for a in pairs if not any(b != a and b[0] <= a[0] and b[1] >= a[1] for b in pairs)}
    assert [pairs[i] for i in undominated(weights, values, np.arange(len(pairs)))] == sorted(front)


@pytest.mark.parametrize(("least", "most"), [(0, 2), (3, 3), (5, 12)])
@pytest.mark.parametrize("seed", range(3))
def test_no_packing_within_a_crowds_limits_beats_its_bound(seed, least, most):
    values, weights, capacity = close_problem(seed)
    crowd, packings = weights < 35, every_packing(len(values))
    counts = packings[:, crowd].sum(axis=1)
    allowed = packings[(packings @ weights <= capacity) & (least <= counts) & (counts <= most)]
    case = knapsack_bounds.relax(values, weights, capacity, {(0, 35): (least, most)})
    divided = (1 - case.share) * case.light + case.share * case.heavy
    assert (allowed @ values).max() <= case.bound + 1e-9
    assert divided @ values == pytest.approx(case.bound) and divided @ weights <= capacity + 1e-9
