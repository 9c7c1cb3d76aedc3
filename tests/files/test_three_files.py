"""A list, a stock report and a log become one plan, and whatever does not match is named."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

from helpers import read_parts, write_plan
from helpers._files.sheets import limits
from helpers.own_list import read_own_list
from helpers.quotes import update_quotes
from helpers.usage import read_usage

pytestmark = pytest.mark.filterwarnings("error")

FLEET = {"aircraft": 20, "hours_per_year": 3000}
KINDS = ["On Hand", "In Repair"]
PARTS = pd.DataFrame(
    {
        "P/N": ["00417", "KV-100", "AB-07", "Slow"],
        "QPA": 1,
        "MTBUR": [5000, 5000, 5000, 60_000],  # 12, 12, 12 and 1 a year
        "Price": [900, 500, 70, 4000],
        "Lead Time (days)": 73,
    }
)


def report(*rows, headings=("P/N", *KINDS, "Backorders")):
    return pd.DataFrame(rows, columns=list(headings))


def history(**monthly):
    months = [f"2025-{month:02}" for month in range(1, 13)]
    rows = [[part.replace("_", "-"), *np.resize(used, 12)] for part, used in monthly.items()]
    return pd.DataFrame(rows, columns=["P/N", *months])


def own(parts=PARTS, **inputs):
    return read_own_list(parts, **FLEET | inputs)


def said(listed):
    return " ".join(listed.plan().checks)


def test_a_parts_rows_add_up_and_its_backorders_come_off():
    rows = (
        ["00417", 1, 1, 0],
        ["kv-100", 0, 1, 3],
        ["00417", 2, None, 1],
        ["AB-07", 9, 0, 0],
        ["Slow", 0, 0, 0],
    )
    plan = own(stock=report(*rows), owned=KINDS).plan()
    assert plan.table[["owned", "due_out"]].to_numpy().tolist() == [[4, 1], [1, 3], [9, 0], [0, 0]]
    assert plan.table["to_buy"].tolist() == [5 - 3, 5 + 2, 0, 1] and plan.checks == []


def test_backorders_in_the_list_itself_come_off_or_are_named(tmp_path):
    parts = PARTS[:1].assign(**{"On Hand": 3, "Backorders": 1})
    plan = own(parts, owned="On Hand", due_out="Backorders").plan()
    write_plan(plan, tmp_path / "plan.csv")
    again = own(tmp_path / "plan.csv", owned="On Hand", due_out="Backorders").plan()
    assert plan.table["to_buy"].tolist() == again.table["to_buy"].tolist() == [3] and not again.checks
    assert "give due_out='Backorders'" in said(own(parts, owned="On Hand"))
    assert "'Backorders' is added to the stock" in said(own(parts, owned=["On Hand", "Backorders"]))


@pytest.mark.parametrize(
    ("written", "part"),
    [
        ("417", "00417"),
        ("417.0", "00417"),
        ("KV100", "KV-100"),
        ("AB-7", "AB-07"),
        ("\u0410\u0412-07", "AB-07"),
    ],
)
def test_a_near_match_is_named_both_ways_and_joined_only_on_request(written, part):
    files = {"stock": report([written, 2, 0, 0], ["Slow", 0, 0, 0], ["X-9", 5, 0, 0]), "owned": KINDS}
    apart = own(**files)
    assert f"not counted: {written} (near {part}), X-9. To count each near number" in said(apart)
    assert f"{part} (near {written})" in said(apart) and apart.parts["owned"].sum() == 0
    joined = own(**files, join_near_matches=True)
    assert joined.parts.set_index("part")["owned"][part] == 2 == joined.parts["owned"].sum()
    assert f"{written} (as {part})" in said(joined) and "not counted: X-9." in said(joined)


def test_a_number_that_is_near_two_parts_is_never_joined():
    parts = PARTS.assign(**{"P/N": ["00417", "0417", "A", "B"]})
    listed = own(parts, stock=report(["417", 2, 0, 0], ["A", 0, 0, 0]), owned=KINDS, join_near_matches=True)
    assert "417 (near 00417 or 0417)" in said(listed) and listed.parts["owned"].sum() == 0


def test_odd_balances_are_named_and_never_count_as_stock():
    listed = own(stock=report(["00417", -2, 0, 0], ["KV-100", 2.5, 0, 0], ["AB-07", 3, 0, 1]), owned=KINDS)
    assert (listed.parts["owned"] - listed.parts["due_out"]).tolist() == [-2, 2, 2, 0]
    assert all(text in said(listed) for text in ("00417 (-2)", "KV-100 (2.5)"))


def test_a_column_of_the_report_that_is_not_counted_is_named():
    stock = report(["00417", 1, 2, 3], headings=("P/N", "On Hand", "On Order", "Fehlmenge"))
    assert "stock report: 'On Order'." in said(own(stock=stock, owned="On Hand"))
    assert "'On Order', 'Fehlmenge'" in said(own(stock=stock, owned=KINDS))
    assert own(stock=stock, owned="On Hand", due_out="Fehlmenge").parts["due_out"][0] == 3


def test_the_workbook_lists_every_part_that_a_check_is_about(tmp_path):
    stock = report(["Slow", 0, 0, 0], *([f"X-{k}", 1, 0, 0] for k in range(30)))
    plan = own(stock=stock, owned=KINDS).plan()
    write_plan(plan, tmp_path / "plan.xlsx")
    listed = [row[0] for row in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Checks"].values]
    assert "and 18 more" in plan.checks[0] and listed[1:] == [*stock["P/N"][1:], *PARTS["P/N"][:3]]
    pd.testing.assert_frame_equal(read_parts(tmp_path / "plan.xlsx"), plan.table)


def test_the_plan_has_each_quote_record_and_estimate_and_the_doubt():
    usage = history(**{"00417": [2], "KV_100": [1, 0], "AB_07": [1]})
    plan = own(usage=usage).plan()
    table, updated = plan.table, update_quotes([12, 12, 12, 1], [24, 6, 12, 0], 1)
    assert table["quote_per_year"].tolist() == pytest.approx([12, 12, 12, 1])
    assert table["record_per_year"].tolist() == [24, 6, 12, 0]
    assert table["estimate_per_year"].tolist() == pytest.approx(updated.rate, rel=1e-3)
    assert table["mean_demand"].tolist() == pytest.approx(updated.rate / 5, rel=1e-3)
    assert table["plan_variance_ratio"].tolist() == pytest.approx(
        1 + updated.rate / 5 / updated.evidence, 1e-3
    )
    assert plan.checks == ["In the list, but not in the log, so taken to have no removals: Slow."]
    pd.testing.assert_frame_equal(own(usage=read_usage(usage)).plan().table, table)


def test_a_log_by_weeks_and_a_history_with_gaps_count_their_own_time():
    days = pd.date_range("2024-01-01", periods=52, freq="7D").astype(str)
    log = pd.DataFrame({"Date": days, "P/N": "00417", "Qty": 1})
    assert own(usage=log, usage_reading={"period": "week"}).parts["record_per_year"][0] == pytest.approx(
        365 / 7
    )
    gaps = history(**{"00417": [np.nan] * 6 + [2] * 6, "AB_07": [1]})
    assert own(usage=gaps, usage_reading={"keep_missing": True}).parts["record_per_year"][0] == 24


def test_a_part_that_the_log_surely_does_not_cover_keeps_its_quote():
    listed = own(usage=history(**{"00417": [1], "0Slow": [1]}))
    assert listed.parts["record_per_year"].isna().tolist() == [False, True, True, True]
    assert listed.parts["estimate_per_year"].tolist() == pytest.approx([12, 12, 12, 1], rel=0.05)
    assert "to have no record: KV-100, AB-07, Slow (near 0Slow)." in said(listed)


def test_a_list_with_no_quotes_is_planned_from_the_log():
    listed = own(PARTS.drop(columns="MTBUR"), usage=history(**{"00417": [1], "KV_100": [2], "0Slow": [1]}))
    assert listed.parts["estimate_per_year"].tolist() == pytest.approx([12.5, 24.5, 0.5], rel=0.01)
    assert "NOT PLANNED, as a number is missing: Slow (no MTBUR or usage)." in said(listed)


def test_lumps_in_the_log_raise_that_parts_ratio():
    usage = history(**{"00417": [1], "KV_100": [1], "AB_07": [0, 0, 0, 0, 0, 6]})
    ratios = own(usage=usage).parts["plan_variance_ratio"]
    assert ratios[2] > 4 and ratios[:2].max() < 1.3
    assert own(usage=usage, variance_ratio=3).parts["plan_variance_ratio"].min() > 3


def test_a_log_far_from_the_quotes_and_a_usage_counted_twice_are_doubted():
    usage = history(**{"00417": [5], "KV_100": [5], "AB_07": [5], "Slow": [1, 0]})
    assert "Is the log complete" in said(own(usage=usage))
    parts = PARTS.drop(columns="MTBUR").assign(Used=[60, 60, 60, 6])
    assert "it counts twice" in said(own(parts, usage=usage, yearly_demand="Used"))


def test_a_plan_from_quotes_alone_says_what_it_is_worth():
    warning = "only as good as they are"
    assert warning in own().account and warning in own().plan().inputs["Rates"]
    assert warning not in own(usage=history(Slow=[0, 1])).plan().inputs["Rates"]


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_a_saved_plan_keeps_what_was_set_aside_and_plans_the_same_again(tmp_path, name):
    parts = PARTS.assign(Price=[900, "TBD", 70, 4000], Stock=[1, 2, 3, 4])
    files = {"stock": report(["00417", 1, 1, 1]), "owned": KINDS, "usage": history(AB_07=[2], Slow=[0, 0, 1])}
    plan = own(parts, **files).plan(target_availability=0.99)
    for _ in range(2):
        write_plan(plan, tmp_path / name)
        saved = read_parts(tmp_path / name).set_index("part")
        assert saved["not_planned"].to_dict() == {"00417": "", "AB-07": "", "Slow": "", "KV-100": "no price"}
        assert saved["Stock_before"]["KV-100"] == 2 and saved.loc["KV-100", ["stock", "to_buy"]].isna().all()
        again = own(tmp_path / name, **files).plan(target_availability=0.99)
        assert again.table["to_buy"].tolist() == plan.table["to_buy"].tolist()
        assert not again.table.filter(regex="(year|owned|planned)_before").size
        plan = again
    forgot = own(tmp_path / name)
    assert "made with a stock report, but" in said(forgot) and "made with a log, but" in said(forgot)
    assert "estimate_per_year" not in forgot.parts


def test_a_saved_plan_is_no_stock_report(tmp_path):
    write_plan(own().plan(), tmp_path / "plan.csv")
    with pytest.raises(ValueError, match="stock must be a report of what you have, got plan.csv"):
        own(stock=tmp_path / "plan.csv", owned="Stock")


def test_a_list_too_wide_to_save_loses_only_unused_columns_and_one_too_long_is_refused(tmp_path, monkeypatch):
    parts = PARTS.assign(**{f"Note {letter}": "text" for letter in "abcdef"})
    monkeypatch.setattr(limits, "CELLS", 5 * 15)
    plan = own(parts).plan()
    write_plan(plan, tmp_path / "plan.csv")
    assert "small enough to save, it lacks the columns Note a, Note b" in plan.checks[0]
    assert read_parts(tmp_path / "plan.csv")["stock"].equals(own().plan().table["stock"])
    monkeypatch.setattr(limits, "CELLS", 5 * 13)
    with pytest.raises(ValueError, match="path must hold at most 3 parts, .* could not be saved, got 4"):
        own(parts)


def test_budgets_side_by_side_are_those_of_single_plans():
    parts = PARTS.assign(ESS=[1, 3, 1, 1])
    listed = own(parts, essentiality="ESS")
    found = listed.compare_budgets([100, 4000, 9000], least_protection=0.2)
    assert found["floors_cost"].tolist() == [5 * 500] * 3 and found.loc[0].isna().sum() == 2
    for row in found[1:].itertuples():
        goal = {"budget": row.budget, "least_protection": 0.2}
        assert row.availability == listed.plan(**goal).availability
        assert row.without_floors == pytest.approx(own(parts.drop(1)).plan(**goal).availability)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"stock": report(["Slow", 1, 0, 0])}, "owned must be the heading or headings"),
        ({"stock": report(["Slow", 1, 0, 0]), "owned": "Bestand"}, "owned must name one of the headings"),
        ({"stock": report(["Slow", 1, 0, 0]), "owned": KINDS, "due_out": 1}, "due_out must be a heading"),
        ({"stock": report(["X", 1, 0, 0]), "owned": KINDS}, "stock must have a part number of the list"),
        ({"stock": report(["417", 1, 0, 0]), "owned": KINDS}, "give join_near_matches=True"),
        ({"stock": report(["Slow", "few", 0, 0]), "owned": KINDS}, "(?s)'few'.*in stock_reading"),
        ({"usage": history(X=[1])}, "usage must have a part number of the list"),
        ({"usage": history(Slow=[1]), "usage_reading": {"colour": 1}}, "usage_reading must hold settings"),
        ({"usage": history(Slow=[1]), "usage_reading": "week"}, "usage_reading must be a dict"),
        ({"usage": history(Slow=[1]), "variance_ratio": 0.5}, "variance_ratio must be at least 1"),
        ({"usage": 5}, "usage must be"),
        ({"join_near_matches": "no"}, "join_near_matches must be True or False"),
    ],
)
def test_bad_input_is_refused_by_its_name(inputs, message):
    with pytest.raises(ValueError, match=message):
        own(**inputs).plan()


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_a_part_that_is_set_aside_when_planned_again_keeps_no_old_sum(tmp_path, name):
    first = own().plan()
    first.table.loc[0, "cost"] = np.nan  # the planner rubs out a price in the saved plan
    first.table.to_csv(tmp_path / "edited.csv", index=False)
    again = own(tmp_path / "edited.csv").plan()
    write_plan(again, tmp_path / name)
    saved = read_parts(tmp_path / name)
    assert saved["to_spend"].sum() == again.cost < first.cost
    assert list(again.table.columns[-3:]) == list(first.table.columns[-3:])


def test_a_lists_own_column_to_spend_is_kept(tmp_path):
    plan = own(PARTS.assign(Price=[900, 500, 70, "TBD"], to_spend=[1, 2, 3, 4])).plan()
    write_plan(plan, tmp_path / "plan.csv")
    saved = read_parts(tmp_path / "plan.csv")
    assert saved["to_spend_before"].tolist() == [1, 2, 3, 4] and saved["to_spend"].sum() == plan.cost
