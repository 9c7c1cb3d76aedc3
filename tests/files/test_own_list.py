"""`read_own_list` takes a list's optional columns as they are kept, and doubts what it should."""

from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats

from helpers import read_parts, write_plan
from helpers.availability import fleet_availability
from helpers.own_list import read_own_list

pytestmark = pytest.mark.filterwarnings("error")

DATA = Path(__file__).parents[2] / "notebooks/data"
FLEET = {"aircraft": 20, "hours_per_year": 3000}
USUAL = {  # chapter 7's inputs
    "owned": "On Hand",
    "repair_days": "TAT (days)",
    "scrap": "Scrap Rate",
    "yearly_demand": "Annual Usage",
    "essentiality": "ESS",
}
HEADINGS = "Part No,QPA,MTBUR (FH),Price,Lead Time (days)"
VALVE = "V-7,1,2000,800,30"  # 30 removals a year: a protection of 0.95 takes 5


@pytest.fixture
def own(tmp_path):
    def read(*lines, **inputs):
        (tmp_path / "list.csv").write_text("\n".join(lines), encoding="utf-8")
        return read_own_list(tmp_path / "list.csv", **FLEET | inputs)

    return read


def outcome(listed, **goal):
    plan = listed.plan(**goal)
    return plan.table["to_buy"].tolist(), " ".join(plan.checks)


@pytest.mark.parametrize("name", ["example_rspl.csv", "example_parts.csv"])
@pytest.mark.parametrize("goal", [{}, {"target_availability": 0.95}])
def test_the_examples_and_their_saved_plans_raise_no_check(tmp_path, name, goal):
    plan = read_own_list(DATA / name, **FLEET, **USUAL).plan(**goal)
    write_plan(plan, tmp_path / "plan.xlsx")
    again = read_own_list(tmp_path / "plan.xlsx", **FLEET, **USUAL).plan(**goal)
    assert "'TAT (days)'" in plan.inputs["Repair days"]
    assert plan.checks == again.checks == [] and again.table["stock"].equals(plan.table["stock"])


def test_a_months_usage_is_doubted_and_can_be_converted(own):
    lines = f"{HEADINGS},Issued", f"{VALVE},2.5"
    bought, checks = outcome(own(*lines, yearly_demand="Issued"))
    assert bought == [1] and "V-7 (2.5 a year against 30.0)." in checks
    for unit in ("month", "months", 12):
        assert outcome(own(*lines, yearly_demand="Issued", units={"yearly_demand": unit})) == ([5], "")


@pytest.mark.parametrize(
    ("heading", "in_a_year", "read_as"),
    [
        ("Usage per month", 12, "a month, and multiplied by 12."),
        ("Weekly usage", 365 / 7, "a week, and multiplied by 52.14."),
        ("Usage per quarter", 4, "a quarter, and multiplied by 4."),
        ("Расход в месяц", 12, "a month"),
        ("Usage 24M", 1, "a year."),
        ("Usage last 12 months", 1, None),
        ("Annual Usage", 1, None),
    ],
)
def test_a_heading_that_names_another_period_is_converted_or_doubted(own, heading, in_a_year, read_as):
    lines = f"Part No,QPA,Price,Lead Time (days),{heading}", "V-7,1,800,73,2.5"
    plan = own(*lines, yearly_demand=heading).plan()
    assert plan.table["mean_demand"][0] == pytest.approx(2.5 * in_a_year / 5)
    assert f"{heading!r} is read as the usage of {read_as}" in plan.checks[0] if read_as else not plan.checks
    told = own(*lines, yearly_demand=heading, units={"yearly_demand": "year"}).plan()
    assert told.table["mean_demand"][0] == pytest.approx(0.5) and not told.checks


def test_slow_movers_by_the_month_are_doubted_as_a_column(own):
    rows = [f"S-{k},1,30000,800,30,0.17" for k in range(20)]
    assert (
        "S-0 (0.2 a year against 2.0), S-1 ("
        in outcome(own(f"{HEADINGS},Issued", *rows, yearly_demand="Issued"))[1]
    )


@pytest.mark.parametrize("seed", range(5))
def test_usage_that_differs_from_the_mtbur_by_chance_is_not_doubted(own, seed):
    rng = np.random.default_rng(seed)
    lives = rng.lognormal(10, 1.5, [1, 10, 60, 400, 2000][seed]).round()
    rows = [f"P-{k},1,{life},9,30,{rng.poisson(60_000 / life)}" for k, life in enumerate(lives)]
    assert "MTBUR" not in outcome(own(f"{HEADINGS},Issued", *rows, yearly_demand="Issued"))[1]


def test_one_slip_among_many_parts_is_named_alone(own):
    rows = [f"P-{k},1,2000,800,30,{300 if k == 7 else 30}" for k in range(200)]
    checks = outcome(own(f"{HEADINGS},Issued", *rows, yearly_demand="Issued"))[1]
    assert ": P-7 (300.0 a year against 30.0)." in checks


def test_a_saved_plan_is_not_converted_again_in_silence(own, tmp_path):
    units = {"lead_days": "weeks"}
    write_plan(own("P/N,QPA,MTBUR,Price,Lead Time", VALVE, units=units).plan(), tmp_path / "plan.csv")
    again = read_own_list(tmp_path / "plan.csv", **FLEET, units=units)
    assert again.parts["lead_days"][0] == 30 * 7 * 7 and "once more" in outcome(again)[1]


def test_a_fleet_ten_times_the_size_is_told_that_its_usage_stayed():
    listed = read_own_list(DATA / "example_rspl.csv", **FLEET | {"aircraft": 200}, **USUAL)
    plan = listed.plan(target_availability=0.95)
    table = plan.table
    means = table["mean_demand"] * np.where(table["Annual Usage"].notna(), 10, 1) * (table["ESS"] < 3)
    with_tenfold_usage = fleet_availability(means, table["stock"], quantity=table["quantity"], aircraft=200)
    assert (
        "2171-11 (96.0 a year against 800.0), 3644-51 (54.0 a year against 480.0), 2914-60" in plan.checks[0]
    )
    assert float(plan.checks[1].split()[-1][:-1]) == pytest.approx(with_tenfold_usage, abs=0.03)
    assert with_tenfold_usage == pytest.approx(0.6, abs=0.05)

    told = read_own_list(
        DATA / "example_rspl.csv", **FLEET | {"aircraft": 200}, **USUAL, units={"yearly_demand": 10}
    ).plan(target_availability=0.95)
    reached = fleet_availability(means, told.table["stock"], quantity=table["quantity"], aircraft=200)
    assert told.checks == [] and reached >= 0.95


SCRAPPED = f"{HEADINGS},TAT (days),Scrap Rate"
REPAIRED = {"repair_days": "TAT (days)", "scrap": "Scrap Rate"}


@pytest.mark.parametrize("other", ["20", "20 %", "-"])
@pytest.mark.parametrize("saved", ["plan.csv", "plan.xlsx"])
def test_a_percentage_is_not_divided_twice_nor_when_its_plan_is_read_again(own, tmp_path, other, saved):
    lines = SCRAPPED, "V-7,1,2000,800,270,10,20%", f"V-8,1,2000,800,270,10,{other}"
    listed, expected = own(*lines, **REPAIRED, scrap_out_of=100), ([9, 3 if other == "-" else 9], "")
    write_plan(listed.plan(), tmp_path / saved)
    again = read_own_list(tmp_path / saved, **FLEET, **REPAIRED, scrap_out_of=100)
    assert outcome(listed) == outcome(again) == expected


@pytest.mark.parametrize("out_of", [1, 100])
def test_a_workbooks_percentage_is_not_divided_twice(tmp_path, out_of):
    book = openpyxl.Workbook()
    book.active.append(SCRAPPED.split(","))
    book.active.append(["V-7", 1, 2000, 800, 270, 10, 0.2])
    book.active["G2"].number_format = "0%"
    book.save(tmp_path / "list.xlsx")
    assert outcome(read_own_list(tmp_path / "list.xlsx", **FLEET, **REPAIRED, scrap_out_of=out_of)) == (
        [9],
        "",
    )


@pytest.mark.parametrize(("heading", "out_of", "read_as"), [("Scrap", 100, "0.2 %"), ("Scrap %", 1, "20 %")])
def test_a_bare_scrap_rate_that_could_be_either_is_doubted(own, heading, out_of, read_as):
    lines = f"{HEADINGS},TAT (days),{heading}", f"{VALVE},10,0.2"
    listed = own(*lines, repair_days="TAT (days)", scrap=heading, scrap_out_of=out_of)
    assert f"0.2 in {heading!r}, is read as {read_as}" in outcome(listed)[1]


def test_stock_that_is_not_counted_is_named(own):
    lines = f"{HEADINGS},On Hand,In Repair,On Order,Min stock,Stock value", f"{VALVE},1,3,2,4,800"
    bought, checks = outcome(own(*lines, owned="On Hand"))
    assert bought == [4] and "Not counted as stock: 'In Repair', 'On Order'." in checks
    assert outcome(own(*lines, owned=["on hand", "In Repair", "On Order"])) == ([0], "")
    assert outcome(own(*lines, owned=("On Hand", "on hand")))[0] == [4]


@pytest.mark.parametrize(
    ("cell", "decimal", "usage"),
    [
        ("2,5", None, 2.5),
        ("1 200", None, 1200),
        ("1.200", ",", 1200),
        ("1,200", ".", 1200),
        ("0.125", None, 0.125),
    ],
)
def test_a_dash_in_a_column_does_not_change_how_its_numbers_are_read(own, cell, decimal, usage):
    lines = "P/N;QPA;MTBUR;Price;Lead Time (days);Used", f"V-7;1;2000;800;73;{cell}", "V-8;1;2000;800;73;-"
    plan = own(*lines, yearly_demand="Used", decimal=decimal).plan()
    assert plan.table["mean_demand"].tolist() == pytest.approx([usage / 5, 6])
    if decimal:
        with pytest.raises(ValueError, match=rf"(?s)row 2, column F .Used.: '{cell}' could be.*decimal="):
            own(*lines, yearly_demand="Used")


def test_the_cell_that_is_no_number_is_the_one_named(own):
    lines = SCRAPPED.replace(",", ";"), "V-7;1;2000;800;270;10;2,5%", "V-8;1;2000;800;270;10;ask"
    with pytest.raises(ValueError, match=r"1 fault\n  row 3, column G .Scrap Rate.: 'ask' is not a number"):
        own(*lines, **REPAIRED)


def test_a_list_with_usage_and_no_mtbur_is_optimised(own):
    listed = own("Part No,QPA,Price,Lead Time (days),Used", "V-7,1,800,30,30", yearly_demand="Used")
    with_life = own(HEADINGS, VALVE)
    assert outcome(listed, target_availability=0.99) == outcome(with_life, target_availability=0.99)


@pytest.mark.parametrize("goal", [{}, {"target_availability": 0.9}, {"budget": 100}])
def test_a_list_with_no_quantities_gets_the_rule_and_is_told_why(own, tmp_path, goal):
    lines = "Part No,Price,Lead Time (days),Used", "V-7,800,30,30", "V-8,55,60,6"
    plan = own(*lines, yearly_demand="Used").plan(**goal)
    assert plan.table["stock"].tolist() == stats.poisson.ppf(0.95, [30 * 30 / 365, 6 * 60 / 365]).tolist()
    assert np.isnan(plan.availability) and plan.backorders == pytest.approx(plan.table["backorders"].sum())
    assert len(plan.checks) == 1 and "no quantities" in plan.checks[0] and "trade's rule" in plan.checks[0]
    write_plan(plan, tmp_path / "plan.xlsx")
    pd.testing.assert_frame_equal(read_parts(tmp_path / "plan.xlsx"), plan.table)


def test_a_list_with_no_lead_times_is_planned_on_an_assumed_one(own):
    listed = own("Part No,Price,Used", "V-7,800,30", yearly_demand="Used", assume={"lead_days": 30})
    assert outcome(listed)[0] == [5] and "lead_days is assumed to be 30" in listed.account


def test_turnarounds_beside_an_assumed_lead_time_are_repairs(own):
    lines = "Part No,QPA,MTBUR,Price,TAT (days)", VALVE
    listed = own(*lines, repair_days="TAT (days)", scrap=0.05, assume={"lead_days": 270})
    assert outcome(listed) == ([stats.poisson.ppf(0.95, 30 * 42 / 365)], "")


def test_a_list_with_neither_usage_nor_mtbur_is_refused(own):
    with pytest.raises(ValueError, match="(?s)no column for failure_rate.*heading as yearly_demand"):
        own("Part No,QPA,Price,Lead Time (days)", "V-7,1,800,30", yearly_demand="Used")


@pytest.mark.parametrize("cells", [("0.5", "0.99", ""), ("50%", "99%", "-")])
def test_protection_may_name_a_column(own, cells):
    rows = [f"V-{k},1,2000,800,30,{cell}" for k, cell in enumerate(cells)]
    levels = stats.poisson.ppf([0.5, 0.99, 0.95], 30 * 30 / 365).tolist()
    assert outcome(own(f"{HEADINGS},Level", *rows, protection="level"))[0] == levels


@pytest.mark.parametrize(
    ("inputs", "goal", "message"),
    [
        ({"scrap": "Other"}, {}, "scrap must be at most scrap_out_of.*100"),
        ({"scrap_out_of": 0}, {}, "scrap_out_of must be"),
        ({"owned": "Remark"}, {}, r"row 2, column G .Remark.: 'few' is not a number"),
        ({"variance_ratio": [1, 2]}, {}, "variance_ratio must be a heading"),
        ({"units": {"yearly_demand": "decade"}}, {}, "yearly_demand.* must be a factor"),
        ({"units": {"yearly_demand": [12]}}, {}, "yearly_demand.* must be a factor"),
        ({"units": "weeks"}, {}, "units must be a dict"),
        ({"protection": "Level"}, {}, "protection must be .*'Level'"),
        ({"protection": "Other"}, {}, "protection must be between 0 and 1.*V-7"),
        ({}, {"least_protection": 80, "budget": 1}, "least_protection must be"),
        ({}, {"target_availability": 95}, "target_availability must be"),
        ({}, {"target_availability": 1}, "target_availability must be"),
        ({}, {"target_availability": 0.9, "budget": 5}, "target_availability or budget must be None"),
    ],
)
def test_bad_input_is_refused_by_its_name(own, inputs, goal, message):
    with pytest.raises(ValueError, match=message):
        own(f"{HEADINGS},Other,Remark", f"{VALVE},5,few", **inputs).plan(**goal)


def test_a_clean_list_gets_no_check_for_columns_that_could_not_change_its_plan(own):
    rows = f"{VALVE},Acme,21,see the letter", "V-8,1,2000,800,30,Bolt,32,"
    assert outcome(own(f"{HEADINGS},Vendor,ATA,Remarks", *rows, **USUAL)) == ([5, 5], "")


@pytest.mark.parametrize("cell", ["GO", "3", "3 EA"])
def test_a_column_that_could_be_one_not_found_is_named(own, cell):
    checks = outcome(own(f"{HEADINGS},Vendor,Other", f"{VALVE},Acme,{cell}", **USUAL))[1]
    assert "not used: Other." in checks


@pytest.mark.parametrize(
    ("cells", "doubt"),
    [
        ("120,,5%", "A scrap rate but no repair time"),
        ("120,999,", "A repair takes longer than a purchase"),
        ("120,0,5%", "A repair is taken to need no time"),
        ("0,30,20%", "A scrapped part is taken to be replaced at once"),
        ("120,0,100%", None),
        ("120,,100%", None),
        ("120,,0%", None),
    ],
)
def test_times_and_a_scrap_rate_that_do_not_fit_together_name_their_part(own, cells, doubt):
    checks = own(SCRAPPED, f"{VALVE},10,5%", f"V-8,1,2000,800,{cells}", **REPAIRED).plan().checks
    assert [text.startswith(doubt) and text.endswith(": V-8.") for text in checks] == [True] * bool(doubt)


def test_a_bare_1_under_a_percent_sign_is_doubted(own):
    listed = own(f"{HEADINGS},TAT,Scrap %", f"{VALVE},10,1", repair_days="TAT", scrap="Scrap %")
    assert "is read as 100 %" in outcome(listed)[1]


def test_a_total_of_the_stock_is_counted_once(own):
    rows = [f"V-{k},1,2000,800,30,{k},1,{k + 1}" for k in range(3)]
    lines, kinds = (f"{HEADINGS},On Hand,In Repair,Total Owned", *rows), ["On Hand", "In Repair"]
    assert outcome(own(*lines, owned="Total Owned")) == outcome(own(*lines, owned=kinds)) == ([4, 3, 2], "")
    assert "'Total Owned' is the sum" in outcome(own(*lines, owned=[*kinds, "Total Owned"]))[1]
    by_chance = own(f"{HEADINGS},On Hand,In Repair,On Order", f"{VALVE},3,1,2", owned="On Hand")
    assert "Not counted as stock" in outcome(by_chance)[1]


def test_stock_written_with_its_unit_is_counted_or_named(own):
    lines = f"{HEADINGS},On Hand", f"{VALVE},3 EA", "V-8,1,2000,800,30,-"
    assert outcome(own(*lines, owned="On Hand")) == ([2, 5], "")
    assert "Not counted as stock: 'On Hand'" in outcome(own(*lines))[1]
    with pytest.raises(ValueError, match="row 2, column F .On Hand.: '3 box' has a unit"):
        own(lines[0], f"{VALVE},3 box", owned="On Hand")


@pytest.mark.parametrize(("given", "days"), [("New TAT", 10), (20, 20), ("TAT (days)", 25), (None, 25)])
def test_the_repair_time_asked_for_wins_over_that_of_a_saved_plan(own, given, days):
    plan = own(f"{HEADINGS},repair_days,New TAT", f"{VALVE},25,10", repair_days=given).plan()
    assert plan.table["mean_demand"][0] == pytest.approx(30 * days / 365)


def test_the_account_lists_the_codes_taken_as_essential(own):
    rows = [f"V-{k},1,2000,800,30,{code}" for k, code in enumerate(["1", "03", "3 - GO", ""])]
    account = own(f"{HEADINGS},ESS", *rows, essentiality="ESS").account
    assert "3 of 4 are essential, with the codes 1, 3 - go, blank" in account


@pytest.mark.parametrize(("codes", "doubt"), [([3], "all are essential"), ([1], "No part is essential")])
def test_codes_that_part_nothing_are_doubted(own, codes, doubt):
    lines = f"{HEADINGS},ESS", f"{VALVE},1"
    assert doubt in outcome(own(*lines, essentiality="ESS", not_essential=codes))[1]
    assert outcome(own(*lines, essentiality="ESS", not_essential=[]))[1] == ""
