"""The check of an answer, and the comparison of two routes."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from helpers import exercises
from helpers.intervals import Estimate
from helpers.routes import compare

ANSWERS = {
    "share": {"answer": 0.9512, "within": 0.0005, "slips": [{"answer": 0.0488, "says": "That is the risk."}]},
    "count": {"answer": 7},
    "kit": {"answer": [2, 0, 3]},
    "mixed": {"answer": [12.0, 0.0694], "within": 0.0006},
    "name": {"answer": "pump"},
}


@pytest.fixture(autouse=True)
def answers(monkeypatch):
    monkeypatch.setattr(exercises, "_exercises", lambda: ANSWERS)


@pytest.mark.parametrize(
    ("number", "answer", "verdict"),
    [
        *[("kit", blank, "not attempted") for blank in (..., None, [2, ..., 3], (None, 0, 3), [])],
        *[
            ("count", same, "right")
            for same in (7, 7.0, np.int32(7), [7], np.array(7), Fraction(7), Decimal(7))
        ],
        *[("kit", same, "right") for same in ((2, 0, 3), np.array([2.0, 0, 3]), pd.Series([2, 0, 3]))],
        *[("kit", same, "right") for same in ({"a": 2, "b": 0, "c": 3}, {"a": 2, "b": 0, "c": 3}.values())],
        ("share", 0.951, "right"),
        ("name", " Pump", "right"),
        ("share", 0.049, "not yet. That is the risk."),
        ("share", 95.1, "not yet. Give a share"),
        ("share", 0.95, "not yet. You are close"),
        ("count", 6.4, "not yet. The answer is in whole numbers"),
        ("count", 8, "not yet. Open the hint"),
        ("kit", [1, 1, 1], "not yet. Open the hint"),
        ("kit", [2, 3, 0], "not yet. Check the order"),
        ("kit", [2, 0, 4], "not yet. Part of your list is right. Look again at place 3."),
        ("kit", [1, 0, 4], "not yet. Part of your list is right. Look again at places 1, 3."),
        ("mixed", [12, 6.9], "not yet. Give a share"),
        ("mixed", [0.069, 12], "not yet. Check the order"),
        ("share", "95.1 %", "not yet. The answer is one number. Leave out quotes"),
        ("kit", ["2", "0", "3"], "not yet. The answer is a list of 3 numbers. Leave out quotes"),
        ("share", (0, 951), "not yet. The answer is one number. Python reads a comma"),
        ("share", math.nan, "not yet. Your calculation gives nan"),
        ("name", "valve", "not yet. Open the hint"),
        ("name", 3, "not yet. The answer is a name"),
        *[
            ("count", odd, "not yet. The answer is one number")
            for odd in ("7", len, {7}, [7, 7], 1j, 10**400)
        ],
        *[("kit", odd, "not yet. The answer is a list of 3") for odd in (2, [[2], [0, 3]], pd.DataFrame())],
        *[("count", odd, "not yet") for odd in (math.nan, math.inf, pd.NA, True)],
    ],
)
def test_any_answer_gets_a_verdict(number, answer, verdict, capsys):
    exercises.check_answer(number, answer)
    assert capsys.readouterr().out.startswith(f"Exercise {number}: {verdict}")


def test_a_mistyped_exercise_is_named():
    with pytest.raises(ValueError, match="in quotes.*got 0.1"):
        exercises.check_answer(0.1, 7)


def test_a_solution_must_be_right_and_shows_its_working_folded(monkeypatch):
    shown = []
    monkeypatch.setattr("IPython.display.display", lambda data, raw: shown.append(data["text/html"]))
    for wrong in (8, ...):
        with pytest.raises(AssertionError, match="the solution to exercise count"):
            exercises.check_solution("count", wrong)
    exercises.check_solution("count", 7, "6 < 7", pd.DataFrame({"stock": [7]}))
    assert shown[0].startswith("<details") and "6 &lt; 7" in shown[0] and "<table" in shown[0]


@pytest.mark.parametrize(
    ("first", "second", "word"),
    [
        (0.1 + 0.2, 0.3, "agree"),
        (0.30004, 0.3, "differ"),
        (0.3, Estimate(0.31, 0.29, 0.33), "agree"),
        (Estimate(0.32, 0.301, 0.34), 0.3, "differ"),
        (0.00004, Estimate(0, 0, 0), "agree"),
        (0.00006, Estimate(0, 0, 0), "differ"),
        (0.3, math.nan, "differ"),
        (0.3, math.inf, "differ"),
    ],
)
def test_two_routes_agree_only_if_their_numbers_do(first, second, word, capsys):
    compare("Risk", first=first, second=second)
    assert capsys.readouterr().out.endswith(f"They {word}.\n")


def test_a_comparison_needs_two_routes():
    with pytest.raises(ValueError, match="two results"):
        compare("Risk", formula=0.3)
