"""A notebook's input is named as its cell spells it."""

import math
import re

import numpy as np
import pytest

from helpers.inputs import check_inputs


def test_counts_become_whole_and_nothing_else_changes():
    inputs = {"aircraft": 12.0, "units": {"a": [2.0, 0]}, "mtbf": 500, "limit": math.inf, "p": [0, 1]}
    check_inputs(inputs, count="aircraft", whole="units", positive="mtbf", limit="limit", probability="p")
    assert repr(inputs) == "{'aircraft': 12, 'units': {'a': [2, 0]}, 'mtbf': 500, 'limit': inf, 'p': [0, 1]}"


@pytest.mark.parametrize(
    ("kind", "value", "message"),
    [
        ("count", 0, "x must be a whole number, at least 1, got 0"),
        ("count", 2.5, "got 2.5"),
        ("count", math.inf, "got inf"),
        ("whole", [1, -1], "x[1] must be a whole number, at least 0, got -1"),
        ("positive", {"pump": 0}, "x['pump'] must be finite and above 0"),
        ("positive", np.array([1, 0]), "got 0 at index 1"),
        ("non_negative", math.inf, "x must be finite"),
        ("share", 95, "95 % is 0.95"),
        ("share", 1, "below 1"),
        ("probability", -0.1, "between 0 and 1"),
        ("limit", 0, "above 0"),
        ("positive", "12", "x must be a number"),
        ("positive", math.nan, "x must be a number"),
        ("positive", [], "x must not be empty"),
        ("large", 1, "got large"),
    ],
)
def test_a_bad_input_is_named_with_its_rule(kind, value, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        check_inputs({"x": value}, **{kind: "x"})


@pytest.mark.parametrize(("prices", "found"), [([1], "2 and 1"), (5, "2 and no list")])
def test_lists_must_have_one_length(prices, found):
    with pytest.raises(ValueError, match=f"means and prices must be lists of the same length, got {found}"):
        check_inputs({"means": [1, 2], "prices": prices}, same_length="means prices")
