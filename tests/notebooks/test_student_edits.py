"""Edits that students have really made. Each must run and print true things, or be refused by name."""

import math

import pytest
from experiments import false_claims, is_clear, lesson_only, run
from lessons import NOTEBOOKS, read


def lesson(chapter):
    return lesson_only(read(NOTEBOOKS[chapter]))


@pytest.mark.parametrize(
    ("chapter", "edit", "shown"),
    [
        (0, {"aircraft": 12.0, "mtbf": 250}, ""),
        (1, {"lead_months": 0}, ""),
        (2, {"units": [2, 4, 2]}, ""),
        (3, {"demand": [1.2, 0.6, 2.0, 4.0, 1.0], "prices": [900, 500, 300, 50, 200], "life_std": 750}, ""),
        (3, {"budget": 4_000_000, "small_budget": 1000, "period": 1000}, ""),
        (4, {"life_limit": 4200.0}, ""),
        (4, {"life_limit": math.inf}, ""),
        (6, {"order_cost": 0, "aircraft": 200}, ""),
        (8, {"demand": [0.5, 1.5, 1.0, 0.7], "prices": [2.5, 3, 2, 5], "theta": 35}, ""),
        (10, {"shape": 1}, ""),
        (10, {"check_interval": 100}, "3,900"),
        (11, {"rates": [0.2], "base_stock": [1]}, ""),
        (11, {"rates": [0.2, 0.1, 0.3], "base_stock": [1, 1, 2]}, ""),
    ],
    ids=str,
)
def test_a_fair_edit_runs(chapter, edit, shown):
    text = "\n".join(run(lesson(chapter), edit).values())
    assert shown in text and not false_claims(text) and "nan" not in text.split()


@pytest.mark.parametrize(
    ("chapter", "edit"),
    [
        (0, {"accepted_risk": 5}),
        (3, {"demand": [1.2, 0.6, 2.0, 4.0, 1.0]}),
        (4, {"life_limit": 800}),
        (6, {"target": 95}),
        (6, {"holding_rate": 0}),
    ],
    ids=str,
)
def test_a_slip_is_refused_by_name(chapter, edit):
    with pytest.raises(ValueError) as refusal:
        run(lesson(chapter), edit)
    assert is_clear(refusal.value, edit), refusal.value
