"""A check calls no wrong function right, and no right function wrong."""

import math

import numpy as np
import pytest
from answers import follow, solution
from further_cases import Solution
from legal_inputs import DRAWS, legal_inputs
from mutants import RULES, mutants
from scipy import stats

from helpers import _function_check, poisson_stock
from helpers.exercises import _exercises, _matches, check_answer

each_function = pytest.mark.parametrize("key", DRAWS)


def verdict(key, function, capsys):
    check_answer(key, function)
    return capsys.readouterr().out.strip().removeprefix(f"Exercise {key}: ")


def test_every_function_exercise_has_legal_inputs_and_further_cases():
    keys = {key for key, exercise in _exercises().items() if "cases" in exercise}
    assert keys == set(DRAWS) == set(_function_check._further_cases())


@each_function
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_the_check_refuses_every_mutant_that_is_wrong_on_a_legal_input(key, capsys):
    right, unseen = Solution(key), legal_inputs(key, "test", 15)
    passing = right.passing(right.exercise, _function_check._further_cases()[key])
    for source in passing:
        witness = next(right.witnesses(right.function(source), unseen), None)
        assert witness is None, f"Run further_cases.py {key}. This is wrong on {witness}:\n{source}"
    tried = len(mutants(right.source))
    assert len(passing) < tried / 2
    print(f"{key}: {tried} mutants, {tried - len(passing)} refused, {len(passing)} equal to the solution")


@each_function
def test_the_solution_and_the_second_route_agree_on_legal_inputs(key):
    exercise, further = _exercises()[key], _function_check._further_cases()[key]
    within = exercise.get("within", 0)
    for found, stored in zip(follow(exercise["route"], exercise | further), further["answer"], strict=True):
        assert _matches(found, stored, within)
    cases = [] if "runs" in exercise else legal_inputs(key, "route", 5)
    function = solution(key)
    for case, found in zip(cases, follow(exercise["route"], exercise | {"cases": cases}), strict=True):
        assert _matches(function(*case), found, within), case


def test_each_rule_makes_mutants_of_the_solutions():
    used = {rule for key in DRAWS for rule in mutants(Solution(key).source).values()}
    assert used == {rule.__name__ for rule in RULES}


def schedule_past_the_limit(mean_times, positions, life_limit, check_interval, checks):
    limit = round(life_limit / check_interval) * check_interval
    return solution("4.A")(mean_times, positions, limit, check_interval, checks)


def position_past_the_limit(mean_life, life_limit, check_interval, checks, rng):
    clock, spares, stay = 0, -1, round(life_limit / check_interval)
    while clock <= checks:
        clock += min(math.ceil(rng.exponential(mean_life) / check_interval), stay)
        spares += 1
    return spares


def survival_of_sorted_failures(failures, running, age):
    survival = 1
    for step in dict.fromkeys(failures):
        if step > age:
            break
        survival *= 1 - failures.count(step) / sum(hours >= step for hours in failures + running)
    return survival


def backorders_in_100_terms(mean, stock):
    return sum(holes * stats.poisson.pmf(stock + holes, mean) for holes in range(100))


def bound_from_a_dictionary(gains, prices, budget):
    spares = {gain / price: price for gain, price in zip(gains, prices, strict=True)}
    total = 0
    for ratio in sorted(spares, reverse=True):
        paid = min(spares[ratio], budget)
        total, budget = total + ratio * paid, budget - paid
    return total


@pytest.mark.parametrize(
    ("key", "function"),
    [
        ("4.A", schedule_past_the_limit),
        ("4.B", position_past_the_limit),
        ("5.A", survival_of_sorted_failures),
        ("6.A", backorders_in_100_terms),
        ("8.B", bound_from_a_dictionary),
    ],
)
def test_a_students_rare_fault_is_refused_with_the_right_result(key, function, capsys):
    said = verdict(key, function, capsys)
    assert said.startswith("not yet. ") and ". The right " in said


def textbook_pmf(count, mean):
    return math.exp(-mean) * mean**count / math.factorial(count)


def test_the_textbooks_factorials_are_told_of_their_overflow(capsys):
    def backorders(mean, stock):
        return mean - stock + sum((stock - x) * textbook_pmf(x, mean) for x in range(stock))

    assert "That is an overflow" in verdict("6.A", backorders, capsys)


def textbook_stock(mean, risk):
    stock = 0
    while 1 - sum(textbook_pmf(x, mean) for x in range(stock + 1)) > risk:
        stock += 1
    return stock


def textbook_loss(mean, stock):
    return textbook_pmf(stock, mean) / sum(textbook_pmf(k, mean) for k in range(stock + 1))


def kit_by_plain_logarithms(means, prices, budget):
    stock = np.zeros(len(means), int)
    while True:
        gains = np.log(stats.poisson.cdf(stock + 1, means) / stats.poisson.cdf(stock, means))
        best = np.argmax(gains / prices)
        if stock @ prices + prices[best] > budget:
            return stock
        stock[best] += 1


def levels_in_one_line(demand, scheduled, initial, lead, horizon, risk):
    lengths = np.array([initial + lead, lead, horizon])
    return poisson_stock(demand * lengths, 1 - risk) + np.ceil(scheduled * lengths)


@pytest.mark.parametrize(
    ("key", "function"),
    [
        ("0.B", textbook_stock),
        ("1.A", levels_in_one_line),
        ("3.A", kit_by_plain_logarithms),
        ("6.A", lambda mean, stock: np.arange(500) @ stats.poisson.pmf(stock + np.arange(500), mean)),
        ("11.B", textbook_loss),
    ],
)
def test_a_right_function_written_another_way_passes(key, function, capsys):
    assert verdict(key, function, capsys) == "right."
