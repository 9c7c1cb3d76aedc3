"""The check must fail whenever a verdict no longer holds."""

import dataclasses

import numpy as np
import pytest

from helpers import ledger
from helpers.ledger import check, entries

CHECKABLE = [key for key, entry in entries().items() if entry.verdict != "not checkable"]


def recorded(key):
    routes = {"computed": entries()[key].computed, "literal": entries()[key].literal}
    return {route: np.array(digits.split(), dtype=float) for route, digits in routes.items() if digits}


@pytest.mark.parametrize("key", CHECKABLE)
def test_the_recorded_values_pass_and_any_of_them_one_digit_off_fails(key):
    check(key, **recorded(key))
    for route, values in recorded(key).items():
        for index, digits in enumerate(getattr(entries()[key], route).split()):
            wrong = values.copy()
            wrong[index] += 10.0 ** -len(digits.partition(".")[2])
            with pytest.raises(AssertionError, match=key):
                check(key, **recorded(key) | {route: wrong})


@pytest.mark.parametrize(
    ("key", "change"),
    [
        ("fleet.mean", {"verdict": "reproduced"}),
        ("fleet.std", {"verdict": "misprint"}),
        ("valve.failure_total", {"literal": "20"}),
        ("valve.failure_total", {"printed": "21"}),
    ],
)
def test_a_wrong_verdict_fails(key, change, monkeypatch):
    monkeypatch.setitem(entries(), key, dataclasses.replace(entries()[key], **change))
    with pytest.raises(AssertionError, match="is not: "):
        check(key, **recorded(key))


def test_misuse_is_named():
    with pytest.raises(ValueError, match="nearest are fleet.mean"):
        ledger.printed("fleet.meen")
    with pytest.raises(ValueError, match="literal must be given"):
        check("valve.total", 140)
    with pytest.raises(ValueError, match="not published"):
        check("kit.lowest_normal", 0.9625)
