"""Every reader takes a DataFrame and `where`, and reads its file once."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from helpers import read_parts, write_plan
from helpers._files.parts import stock_report
from helpers.own_list import read_own_list
from helpers.usage import read_usage

pytestmark = pytest.mark.filterwarnings("error")

DATA = Path(__file__).parents[2] / "notebooks/data"
FLEET = {"aircraft": 20, "hours_per_year": 3000}
LIST = """P/N,QPA,MTBUR,Price,Lead Time (days),Fleet,ATA,On Hand
007,2,4000,900,30,A320,21,1
H-2,1,9000,50,10,B737,29,
H-3,4,500,20,5,a320,029,6
H-4,1,700,10,9,,32,2
"""


def frame(text):
    return pd.read_csv(io.StringIO(text), dtype={"P/N": str})


@pytest.fixture(params=["file", "frame"])
def given(request, tmp_path):
    def make(text):
        (tmp_path / "list.csv").write_text(text, encoding="utf-8")
        return tmp_path / "list.csv" if request.param == "file" else frame(text)

    return make


@pytest.mark.parametrize(
    "dtypes", [lambda table: table, pd.DataFrame.convert_dtypes, lambda t: t.astype(object)]
)
def test_a_dataframe_gives_what_its_file_does_and_is_not_changed(tmp_path, dtypes):
    (tmp_path / "list.csv").write_text(text := LIST.replace("029", "29"))
    table = dtypes(frame(text))
    before = table.copy()
    pd.testing.assert_frame_equal(read_parts(table), read_parts(tmp_path / "list.csv"))
    pd.testing.assert_frame_equal(table, before)
    assert table.attrs == {}


def test_a_table_that_was_read_can_be_read_again():
    parts = read_parts(DATA / "example_parts.csv")
    for table in (parts, parts.set_index("part"), parts.set_index("part", drop=False)):
        pd.testing.assert_frame_equal(read_parts(table), parts)
    assert read_parts(parts[::-2])["part"].tolist() == parts["part"][::-2].tolist()


@pytest.mark.parametrize(("code", "period"), [("M", "month"), ("Q", "quarter"), ("W", "week")])
def test_pandas_periods_may_head_a_history(code, period):
    periods = pd.period_range("2026-12-14", periods=5, freq=code)
    usage = read_usage(pd.DataFrame([[1, 0, 2, 5, 3]], pd.Index(["H-2"], name="part"), periods))
    assert usage.attrs["period"] == period and usage.iloc[0, 2:].tolist() == [1, 0, 2, 5, 3]
    pd.testing.assert_frame_equal(read_usage(usage, keep_missing=True), usage)


def test_long_integers_and_lengths_of_time_keep_their_meaning():
    table = frame(LIST)[:1].assign(**{"P/N": [12345678901234567], "Lead Time (days)": pd.Timedelta(weeks=6)})
    assert read_parts(table).loc[0, ["part", "lead_days"]].tolist() == ["12345678901234567", 42]


@pytest.mark.parametrize(
    ("where", "parts"),
    [
        ({"Fleet": "A320"}, ["007", "H-3"]),
        ({"fleet": ["b737", None]}, ["H-2", "H-4"]),
        ({"ATA": 29}, ["H-2", "H-3"]),
        ({"column G": np.array([21, 29]), "Fleet": {"A320"}}, ["007", "H-3"]),
        ({"P/N": "007"}, ["007"]),
    ],
)
def test_where_keeps_the_rows_with_one_of_its_values(given, where, parts):
    table = read_parts(given(LIST), where=where)
    assert table["part"].tolist() == parts and table.attrs["account"].count("as where says") == 4 - len(parts)
    assert read_own_list(given(LIST), **FLEET, where=where).parts["part"].tolist() == parts


@pytest.mark.parametrize(
    ("where", "message"),
    [
        (
            {"Fleet": ["A320", "A321"]},
            r"\(Fleet\): has no 'A321', which where asks for; it has 'A320', 'B737'",
        ),
        ({"Type": "A320"}, "each key of where must head one column, as do 'P/N', .* got 'Type'"),
        ({"Fleet": "B737", "ATA": 21}, "where must keep at least one row"),
        ({"Fleet": []}, r"where\['Fleet'\] must be a value"),
        ({"Fleet": len}, r"where\['Fleet'\] must be a value"),
        ("Fleet", "where must be a dict"),
    ],
)
def test_a_where_that_cannot_be_met_is_refused(given, where, message):
    with pytest.raises(ValueError, match=message):
        read_parts(given(LIST), where=where)


def test_a_value_that_where_nearly_keeps_is_named(given):
    with pytest.warns(UserWarning, match="leaves out 'A-320' in column F"):
        parts = read_parts(given(LIST.replace("a320", "A-320")), where={"Fleet": "A320"})
    assert "the rows with 'B737', 'A-320' in column F" in parts.attrs["account"]


def test_a_fault_in_a_row_that_where_leaves_out_stops_nothing(given):
    assert len(read_parts(given(LIST + "007,0,ask,-1,5,ATR,21,1"), where={"Fleet": "A320"})) == 2


def test_an_own_list_is_read_once(monkeypatch):
    opened, read_bytes = [], Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: opened.append(path.name) or read_bytes(path))
    read_own_list(DATA / "example_rspl.csv", **FLEET, owned="On Hand", repair_days="TAT (days)")
    assert opened == ["example_rspl.csv"]


@pytest.mark.parametrize("word", ["none", "TBD", "#REF!"])
def test_a_word_in_an_optional_column_is_refused_with_a_way_past(given, word):
    listed = given(LIST.replace("29,\n", f"29,{word}\n"))
    message = f"(?s)row 3, column H .On Hand.: '{word}' is not a number.*read_own_list.*keep_missing=True"
    with pytest.raises(ValueError, match=message):
        read_own_list(listed, **FLEET, owned="On Hand")
    own = read_own_list(listed, **FLEET, owned="On Hand", keep_missing=True)
    assert own.keywords["owned"].tolist() == [1, 0, 6, 2] and f"'{word}' in row 3" in own.plan().checks[0]


@pytest.mark.parametrize("heading", ["Stock", "STOCK", "stock"])
@pytest.mark.parametrize("saved", ["plan.csv", "plan.xlsx"])
def test_a_plan_planned_again_does_not_take_its_own_advice_for_stock(given, tmp_path, heading, saved):
    first = read_own_list(given(LIST.replace("On Hand", heading)), **FLEET, owned=heading).plan()
    plan = first
    for _ in range(3):
        write_plan(plan, tmp_path / saved)
        plan = read_own_list(tmp_path / saved, **FLEET, owned=heading).plan()
        assert plan.cost == first.cost > 0
        assert any("read from 'stock_before'" in check for check in plan.checks) == (heading == "stock")


REPORT = """P/N,Store,On Hand,In Repair,Due Out,Value
007,East,3 EA,1,,2700
H-2,East,,2,1,100
h\N{NON-BREAKING HYPHEN}2,West,-1,-,2,0
007,West,2,,,1800
Total,,4,3,3,4600
"""


def test_a_stock_reports_rows_add_up(given):
    table, account = stock_report.read(given(REPORT), ["on hand", "On Hand", "In Repair", "On Order"])
    assert table.columns.tolist() == ["on hand", "In Repair", "backorders"]
    assert table.T.to_dict("list") == {"007": [5, 1, 0], "H-2": [-1, 2, 3]}
    assert account.others == ["Value"] and not account.warnings


def test_a_stock_report_needs_one_of_the_headings(given):
    with pytest.raises(ValueError, match="owned must name one of the headings 'P/N', .* got 'Stock'"):
        stock_report.read(given(REPORT), ["Stock"])


def test_advice_on_a_second_file_says_where_to_write_it_and_only_if_it_would_help():
    with pytest.raises(ValueError, match="owned must name") as refusal:
        read_own_list(frame(LIST), **FLEET, stock=frame(REPORT), owned="Stock")
    assert "stock_reading" not in str(refusal.value)
    log = frame("Date,P/N,Qty,Way\n2023-01-05,H-2,3,out\n2023-06-05,H-2,9,in\n2023-12-05,H-3,1,out")
    assert "usage_reading={'where': " in read_own_list(frame(LIST), **FLEET, usage=log).account
    told = read_own_list(frame(LIST), **FLEET, usage=log, usage_reading={"where": {"Way": "out"}})
    assert "usage_reading" not in told.account and "4 counted" in told.account
