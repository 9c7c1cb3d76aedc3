"""The check of an exercise whose answer is a function."""

import functools
import math

import numpy as np
import pandas as pd
import pytest

from helpers import _function_check, exercises

ANSWERS = {
    "cost": {
        "arguments": ["stock", "prices"],
        "cases": [[[1], [5]], [[0, 2], [3, 4]], [[1, 2, 3], [1, 1, 2]]],
        "answer": [5, 8, 9],
        "slips": [{"answer": [5, 7, 4], "says": "Did you multiply by the stock?"}],
    },
    "season": {
        "arguments": ["mean"],
        "cases": [[0], [0.5], [4]],
        "answer": [0, 0.5, 4],
        "runs": 1000,
        "spread": [0, math.sqrt(0.5), 2],
        "slips": [{"answer": [1, 1.5, 5], "says": "The last failure falls after the season."}],
    },
}


@pytest.fixture
def verdict(monkeypatch, capsys):
    def check(key, function):
        exercises.check_answer(key, function)
        return capsys.readouterr().out.strip().removeprefix(f"Exercise {key}: ")

    monkeypatch.setattr(exercises, "_exercises", lambda: ANSWERS)
    monkeypatch.setattr(_function_check, "_MOST_LINES", 10_000)
    return check


def untouched(stock, prices):
    """Return the cost."""
    ...


def forgets(stock, prices):
    np.dot(stock, prices)


def talks(stock, prices):
    print("working")
    return np.dot(stock, prices)


def changes(stock, prices):
    return sum(stock.pop() * price for price in reversed(prices))


def endless(stock, prices):
    while True:
        try:
            stock[0] += 1
        except Exception:
            continue


@pytest.mark.parametrize(
    ("function", "said"),
    [
        (untouched, "not attempted"),
        (..., "not attempted"),
        (talks, "right."),
        (lambda s, p, more=1: float(np.dot(s, p)), "right."),
        (functools.partial(lambda k, stock, prices: k * np.dot(stock, prices), 1), "right."),
        (lambda stock, prices: pd.Series([np.dot(stock, prices)]), "right."),
        (
            lambda stock, prices: sum(prices),
            "<lambda>([0, 2], [3, 4]) gave 7. Did you multiply by the stock?",
        ),
        (lambda stock, prices: max(prices), "<lambda>([0, 2], [3, 4]) gave 4. The right result is 8."),
        (
            lambda stock, prices: 5,
            "gave 5. The right result is 8. Your function gives the same for every case.",
        ),
        (lambda stock, prices: 0, "gave 0. The right result is 5. Your function gives the same"),
        (
            lambda stock, prices: np.multiply(stock, prices),
            "gave [0, 8]. The right result is 8. Return one number.",
        ),
        (
            lambda stock, prices: str(np.dot(stock, prices)),
            "gave '5'. The right result is 5. Return one number.",
        ),
        (lambda stock, prices: [stock, 1], "gave [[1], 1]."),
        (lambda stock, prices: [np.zeros((2, 2)), np.zeros((2, 3))], "not yet"),
        (
            lambda stock, prices: np.log(0.0) * 0,
            "gave nan. The right result is 5. Look for a step that overflows",
        ),
        (lambda stock, prices: prices[0] / stock[0], "([0, 2], [3, 4]) stopped with ZeroDivisionError"),
        (lambda stock, prices: 1 / stock[0], "<lambda>([1], [5]) gave 1."),
        (lambda stock, prices: print(np.dot(stock, prices)), "Return the result instead of printing it."),
        (lambda stock, prices: 200.0 ** (200 * stock[0]), "stopped with OverflowError. That is an overflow"),
        (lambda stock, prices: np.exp(1000.0) * stock[0], "gave inf. That is an overflow"),
        (lambda stock, prices: np.dot(stock, prices) + 1 / np.exp(1000.0), "right."),
        (forgets, "forgets([1], [5]) returned nothing. Is a return missing?"),
        (changes, "changed a list that it was given"),
        (endless, "endless([1], [5]) did not finish"),
        (lambda stock: 1, "must take these arguments, in this order: stock, prices."),
        (lambda prices, stock: np.dot(stock, prices), "in this order"),
        (5, "Pass the function itself"),
    ],
)
def test_any_function_gets_a_verdict(function, said, verdict):
    found = verdict("cost", function)
    assert said in found and found.startswith(said if said in ("right.", "not attempted") else "not yet. ")
    assert ANSWERS["cost"]["cases"][0] == [[1], [5]]


def by_gaps(mean, rng):
    count, time = 0, rng.exponential()
    while time < mean:
        count, time = count + 1, time + rng.exponential()
    return count


@pytest.mark.parametrize(
    ("function", "said"),
    [
        (by_gaps, "right."),
        (lambda mean, rng: rng.poisson(mean), "right."),
        (lambda mean, rng: by_gaps(mean, rng) + 1, "gave 1 on average over 1,000 runs. The last failure"),
        (lambda mean, rng: rng.poisson(1.15 * mean), "on average over 1,000 runs. The right average is"),
        (lambda mean, rng: mean, "the same result in every run"),
        (lambda mean, rng: np.random.default_rng(1).poisson(mean), "the same result in every run"),
        (lambda mean, rng: rng.random(rng.integers(3)), "the same count of numbers"),
        (lambda mean: 1, "in this order: mean, rng."),
    ],
)
def test_a_simulator_is_judged_by_its_average(function, said, verdict):
    assert said in verdict("season", function)


def test_a_right_simulator_passes_whatever_numbers_it_draws(verdict):
    for seed in range(10):
        own = np.random.default_rng(seed)
        assert verdict("season", lambda mean, rng, own=own: own.poisson(mean)) == "right."
