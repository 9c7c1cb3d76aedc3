"""A notebook's input is named as its cell spells it."""

import math
import re

import numpy as np
import pandas as pd
import pytest

from helpers.inputs import check_inputs, note_changed_inputs, text_describes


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


STILL_ORIGINAL = "The outputs follow your inputs. The text around them still describes the original inputs."


@pytest.mark.parametrize(
    ("published", "value"), [(5, 5.0), (None, None), ([1, 2], np.array([1, 2])), ({"a": [1]}, {"a": [1]})]
)
def test_the_published_value_gets_no_note(published, value, capsys):
    notebook = {"x": value}
    text_describes(notebook, x=published)
    note_changed_inputs(notebook)
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    ("published", "value", "change"),
    [
        (5, 12, "x from 5 to 12"),
        (None, 0, "x from None to 0"),
        ("data/example_rspl.csv", "my list.xlsx", "x from 'data/example_rspl.csv' to 'my list.xlsx'"),
        ([1] * 8, [1] * 7 + [2], "x from [1, 1, 1, 1, 1, 1, 1, 1] to [1, 1, 1, 1, 1, 1, 1, 2]"),
        ([1] * 50, [1] * 49 + [2], "x"),
        ([1, 2], np.array([1, 2, 3]), "x from [1, 2] to array([1, 2, 3])"),
        ("list.csv", pd.DataFrame({"part": ["A", "B"]}), "x"),
    ],
)
def test_a_changed_input_is_named(published, value, change, capsys):
    text_describes({"x": value}, x=published)
    assert capsys.readouterr().out == f"Note: you changed {change}.\n{STILL_ORIGINAL}\n"


def test_the_answer_names_the_changes_of_every_cell_until_they_are_undone(capsys):
    notebook = {"aircraft": 12, "inputs": 0.2}  # any name will do, even that of the first argument
    text_describes(notebook, aircraft=5)
    text_describes(notebook, inputs=0.1)
    assert capsys.readouterr().out.count("aircraft") == 1  # the second cell names only its own input
    notebook["aircraft"] = 5  # later code reuses the name, and the outputs so far still come from 12
    note_changed_inputs(notebook)
    assert "you changed aircraft from 5 to 12, and inputs from 0.1 to 0.2.\n" in capsys.readouterr().out
    text_describes(notebook, aircraft=5)
    note_changed_inputs(notebook)
    assert capsys.readouterr().out.startswith("Note: you changed inputs from 0.1 to 0.2.\n")


def test_an_input_that_was_never_set_is_named():
    with pytest.raises(ValueError, match="risk must be set"):
        text_describes({}, risk=0.1)
