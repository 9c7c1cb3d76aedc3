"""Numbers as people type them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers._files.sheets import amounts


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("12", 12, ""),
        ("+12", 12, ""),
        ("−12", -12, ""),
        (".5", 0.5, ""),
        ("0,125", 0.125, ""),
        ("1234,567", 1234.567, ""),
        ("1,250,000", 1250000, ""),
        ("1.250.000", 1250000, ""),
        ("1 250,000", 1250, ""),
        ("1\u202f250.5", 1250.5, ""),
        ("1'250.50", 1250.5, ""),
        ("2,5E-04", 0.00025, ""),
        ("1.250E-04", 0.000125, ""),
        ("1e3", 1000, ""),
        ("$1,250.00", 1250, "$"),
        ("-$5", -5, "$"),
        ("EUR 1.250,00", 1250, "EUR"),
        ("руб. 12,5", 12.5, "руб."),
        ("12,5\xa0руб.", 12.5, "руб."),
        ("6 weeks", 6, "weeks"),
    ],
)
def test_spellings(text, value, unit):
    amount = amounts.parse(text)
    assert (amount.value(set()), amount.unit) == (value, unit)


@pytest.mark.parametrize(
    "text", ["", "TBD", "-", "nan", "inf", "1,2,3", "12 34", "1.2.2024", "4-6", "1,25.5", "--5"]
)
def test_what_is_not_a_number(text):
    assert amounts.parse(text) is None


@pytest.mark.parametrize(("text", "by_point", "by_comma"), [("1,250", 1250, 1.25), ("1.250", 1.25, 1250)])
def test_only_one_decimal_mark_elsewhere_settles_a_doubt(text, by_point, by_comma):
    amount = amounts.parse(text)
    assert (amount.value({"."}), amount.value({","})) == (by_point, by_comma)
    for marks in (set(), {".", ","}):
        with pytest.raises(ValueError, match="thousands or a fraction"):
            amount.value(marks)


@given(st.integers(0, 10**13), st.sampled_from([",.", ".,", " ,", "\xa0,", " .", "'."]), st.integers(0, 4))
def test_any_grouping_reads_back(digits, style, places):
    value = digits / 10**places
    text = f"{value:,.{places}f}".translate(str.maketrans(",.", style))
    assert amounts.parse(text).value({style[1]}) == value
