"""Run chapter 7 as a reader would: change its one cell, and nothing else."""

import re
import shutil

import nbformat
import numpy as np
import openpyxl
import pandas as pd
import pytest
from experiments import inputs, run
from lessons import FOLDER, Cell, read
from nbclient import NotebookClient
from scipy import stats

from helpers import plan_stock, read_parts
from helpers.availability import fleet_availability

CHAPTER = FOLDER / "07_your_own_fleet.ipynb"
HEADINGS = "P/N,QPA,MTBUR (FH),Unit Price,Lead Time (days)"
PUMP = "ZX-1,2,5000,1000,270"  # 24 removals a year: for 0.99, 5 spares if it is repaired, and 24 if not


def assignments(changes):
    assert set(changes) <= {name for _, name, _ in inputs(read(CHAPTER))}
    return "".join(f"\n{name} = {value!r}" for name, value in changes.items())


@pytest.fixture
def chapter(tmp_path):
    """Run the lesson in this process. Return its text on one line, the saved plan and the summary sheet."""

    def run_with(*lines, **changes):
        if lines:
            (tmp_path / "list.csv").write_text("\n".join(lines), encoding="utf-8")
            changes["parts_file"] = str(tmp_path / "list.csv")
        cells = [
            cell._replace(source=cell.source + assignments(changes)) if "parameters" in cell.tags else cell
            for cell in read(CHAPTER)
            if cell.section != "Exercises" and "trial(size, ratio, rng) for" not in cell.source
        ]
        keep = f"import shutil; shutil.copytree('output', {str(tmp_path)!r}, dirs_exist_ok=True)"
        text = " ".join(" ".join(run([*cells, Cell(True, keep, [], "", [])]).values()).split())
        assert not re.search(r"\bnan\b", text, re.I)
        plan = read_parts(tmp_path / "plan.xlsx")
        pd.testing.assert_frame_equal(read_parts(tmp_path / "plan.csv"), plan)
        summary = {row[0]: row[1] for row in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"].values}
        assert plan["to_spend"].sum() == pytest.approx(summary["Money to spend"])
        return text, plan, summary

    return run_with


def checks(summary):
    return " ".join(text for label, text in summary.items() if str(label).startswith("CHECK"))


def test_all_inputs_are_in_one_cell():
    assert sum("parameters" in cell.tags for cell in read(CHAPTER)) == 1


def test_the_example_is_planned_on_every_one_of_its_columns(chapter):
    text, plan, summary = chapter(stock_file=None, usage_file=None, owned="On Hand")
    rows = pd.read_csv(FOLDER / "data/example_rspl.csv", skiprows=2).dropna(subset="QPA").reset_index()
    scrap = rows["Scrap Rate"].str.rstrip("%").astype(float).fillna(100) / 100
    days = scrap * rows["Lead Time (days)"] + (1 - scrap) * rows["TAT (days)"].fillna(0)
    means = rows["Annual Usage"].fillna(rows["QPA"] * 20 * 3000 / rows["MTBUR (FH)"]) * days / 365
    assert plan["mean_demand"].tolist() == pytest.approx(means.tolist())
    assert (plan["stock"] - plan["to_buy"]).tolist() == rows["On Hand"].fillna(0).tolist()

    by_rule, essential = (
        np.maximum(stats.poisson.ppf(0.95, means), rows["On Hand"].fillna(0)),
        rows["ESS"] < 3,
    )
    assert plan["stock"][~essential].tolist() == by_rule[~essential].tolist()
    reached = fleet_availability(means * essential, plan["stock"], quantity=rows["QPA"], aircraft=20)
    assert 0.95 <= reached == pytest.approx(summary["Fleet availability"])
    assert (
        f"the rule, at 0.95 {(by_rule - rows['On Hand'].fillna(0)) @ rows['Unit Price (USD)']:,.0f}" in text
    )
    assert "from column J TAT (days)" in text and checks(summary) == ""


def test_three_files_of_ones_own_give_one_plan(chapter, tmp_path):
    stock = pd.DataFrame({"P/N": ["ZX-1", "ZX-1", "417"], "On Hand": [2, 3, 1], "Due Out": [0, 1, 0]})
    stock.to_excel(tmp_path / "stock.xlsx", index=False)
    issues = [f"03/{month:02}/2025;{part};4" for month in range(1, 13) for part in ("ZX-1", "417")]
    (tmp_path / "log.csv").write_text("\n".join(["Date;P/N;Qty", *issues]))
    files = {"stock_file": str(tmp_path / "stock.xlsx"), "usage_file": str(tmp_path / "log.csv")}
    lines = HEADINGS, PUMP, "00417,1,2000,50,30"
    with pytest.raises(ValueError, match="(?s)day_first=True.*in usage_reading"):
        chapter(*lines, **files)
    settings = {"usage_reading": {"day_first": True}, "join_near_matches": True, "other_budgets": [0, 9000]}
    text, plan, summary = chapter(*lines, **files, **settings)
    assert (plan["stock"] - plan["to_buy"]).tolist() == [4, 1] and plan["record_per_year"].tolist() == [
        48,
        48,
    ]
    assert plan["estimate_per_year"].between(44, 50).all() and "417 (as 00417)" in checks(summary)
    assert f"Answer: buy {plan['to_buy'].sum()} spares" in text and "you changed parts_file" in text


def test_a_list_of_ones_own_never_gets_the_examples_stock_or_log(chapter):
    text, plan, summary = chapter(HEADINGS, PUMP.replace("ZX-1", "3241-10"))
    assert plan["to_buy"].equals(plan["stock"]) and "estimate_per_year" not in plan
    assert "only as good as they are" in text and "only as good as they are" in summary["Rates"]


def test_the_rule_for_the_plans_availability_has_the_lowest_level_that_reaches_it(chapter):
    text, _, summary = chapter(parts_file="data/example_parts.csv", target_availability=0.99)
    level, cost = re.search(r"the rule for your goal, at ([\d.]+) ([\d,]+)", text).groups()
    parts = read_parts(FOLDER / "data/example_parts.csv")
    at, below = (
        plan_stock(parts, aircraft=20, hours_per_year=3000, protection=float(level) + step)
        for step in (0.00005, -0.00006)
    )
    assert below.availability < summary["Fleet availability"] <= at.availability
    assert cost == f"{at.cost:,.0f}"


def test_the_simple_list_needs_only_its_name(chapter):
    text, plan, summary = chapter(parts_file="data/example_parts.csv")
    parts = read_parts(FOLDER / "data/example_parts.csv")
    direct = plan_stock(parts, aircraft=20, hours_per_year=3000, availability=0.95)
    assert plan["to_buy"].tolist() == direct.table["stock"].tolist()
    assert "no column 'On Hand', so none owned" in text and checks(summary) == ""


def test_a_list_with_other_headings_units_and_codes(chapter):
    text, plan, summary = chapter(
        "Teil;Anzahl;MTBUR (FC);Preis;Lead Time (weeks);Werkstatt (weeks);Ausschuss;Bestand;MEL;VMR",
        "A;2;2500;1000,50;39;4;5;2;NO GO;1",
        "B;1;1000;20;2;-;-;-;go;3",
        columns={"part": "Teil", "quantity": "Anzahl", "cost": "Preis"},
        hours_per_cycle=2,
        owned="bestand",
        repair_days="Werkstatt (weeks)",
        scrap="Ausschuss",
        scrap_out_of=100,
        yearly_demand=None,
        essentiality="MEL",
        not_essential="GO",
        variance_ratio="VMR",
        target_availability=0.99,
    )
    means = [24 * (0.95 * 28 + 0.05 * 273) / 365, 30 * 14 / 365]
    assert plan["mean_demand"].tolist() == pytest.approx(means)
    assert plan["to_buy"].tolist() == [5 - 2, stats.nbinom.ppf(0.95, means[1] / 2, 1 / 3)]
    assert "1 of 2 are essential" in text and checks(summary) == ""


@pytest.mark.parametrize(
    ("heading", "changes"),
    [
        ("TAT (days)", {}),
        ("Repair time (days)", {"repair_days": "Repair time (days)"}),
        ("Repair time (days)", {"columns": {"repair_days": "Repair time (days)"}}),
        ("repair_days", {}),
    ],
)
def test_a_repair_time_is_used(chapter, heading, changes):
    lines = f"{HEADINGS},{heading},Scrap Rate", f"{PUMP},30,5%"
    assert chapter(*lines, target_availability=0.99, **changes)[1]["stock"].tolist() == [5]


@pytest.mark.parametrize(
    ("heading", "changes"),
    [("Repair time (days)", {}), ("TAT (days)", {"repair_days": None}), ("Werkstatt", {})],
)
def test_a_repair_time_that_is_not_used_is_named_beside_the_plan_and_in_the_workbook(
    chapter, heading, changes
):
    text, plan, summary = chapter(f"{HEADINGS},{heading}", f"{PUMP},30", target_availability=0.99, **changes)
    assert plan["stock"].tolist() == [24]
    for said in (text[text.index("Aircraft waiting") :], checks(summary)):
        assert heading in said and "No repair times are in use" in said
    assert "plan_stock" not in checks(summary)  # advice that has no place in the one cell


def test_spares_in_several_columns_are_added_up(chapter):
    headings = ["Shelf", "In Repair", "On Order"]
    lines = ",".join([HEADINGS, *headings]), f"{PUMP},2,3,1", "ZX-2,2,5000,1000,270,4,-,"
    _, plan, _ = chapter(*lines, owned=headings)
    assert (plan["stock"] - plan["to_buy"]).tolist() == [6, 4]


def test_a_list_whose_only_time_is_a_turnaround_is_planned_on_it(chapter):
    _, plan, _ = chapter("P/N,QPA,MTBUR (FH),Unit Price,TAT (days)", "ZX-1,2,5000,1000,42")
    assert plan["mean_demand"].tolist() == pytest.approx([24 * 42 / 365])


def test_parts_that_lack_a_number_are_named_and_the_rest_are_planned(chapter):
    lines = f"{HEADINGS},Annual Usage", f"{PUMP},", "ZX-2,1,,5,30,", "ZX-3,1,900,TBD,30,", "ZX-4,AR,,5,30,9"
    _, plan, summary = chapter(*lines, "ZX-5,1,,5,73,10")
    assert plan["part"][plan["not_planned"] == ""].tolist() == ["ZX-1", "ZX-5"] and plan["mean_demand"][
        1
    ] == pytest.approx(2)
    assert "missing: ZX-2 (no MTBUR or usage), ZX-3 (no price), ZX-4 (no quantity)." in checks(summary)
    with pytest.raises(ValueError, match="no part has every number"):
        chapter(HEADINGS, "ZX-2,1,,5,30")


def test_codes_that_match_no_part_are_reported_where_the_workbook_shows_it_whole(chapter, tmp_path):
    assert "so all are essential" in checks(chapter(not_essential=["GO"])[2])
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"]
    [cell] = [row[1] for row in sheet.rows if row[0].value == "CHECK 1"]
    assert cell.alignment.wrap_text and sheet.row_dimensions[cell.row].height >= 30


def test_a_list_with_usage_alone_runs_to_the_end_with_the_trades_rule(chapter):
    text, plan, summary = chapter("P/N,Unit Price,Lead Time (days),Annual Usage", "A,900,30,30", "B,40,60,6")
    assert plan["to_buy"].tolist() == [5, 3] and "no quantities" in checks(summary)
    assert summary["Fleet availability"] is None and "Aircraft waiting" not in text


def test_a_column_of_levels_a_monthly_usage_and_an_encoding_are_inputs(chapter):
    _, plan, summary = chapter(
        f"{HEADINGS},Level,Used",
        f"{PUMP},90%,2",
        protection="Level",
        target_availability=None,
        yearly_demand="Used",
        units={"yearly_demand": "month", "lead_days": 0.5},
        encoding="utf-8",
    )
    assert plan["stock"].tolist() == [stats.poisson.ppf(0.9, 24 * 135 / 365)] and checks(summary) == ""


def test_the_purchase_table_leads_with_what_to_buy():
    [cell] = [cell for cell in read(CHAPTER) if cell.is_code and "purchases.head(15)" in cell.source]
    assert cell.outputs[0]["data"]["text/plain"][0].split()[:2] == ["buy", "spend"]


def test_with_no_goal_the_plan_is_the_trades_rule(chapter):
    _, plan, _ = chapter(HEADINGS, PUMP, target_availability=None, protection=0.9)
    assert plan["stock"].tolist() == [stats.poisson.ppf(0.9, 24 * 270 / 365)]


@pytest.mark.parametrize(("budget", "stock"), [(2500, 2), (0, 0)])
def test_one_part_with_no_description_spends_its_budget(chapter, budget, stock):
    lines = "part,quantity,mtbf_hours,cost,lead_days,stock", "NA,2,4800,1000,73,7"
    _, plan, _ = chapter(*lines, aircraft=4, budget=budget, target_availability=None)
    assert plan.loc[0, ["mean_demand", "stock", "stock_before"]].tolist() == pytest.approx([1, stock, 7])


def test_a_saved_plan_gives_the_same_plan_again(chapter, tmp_path):
    _, first, _ = chapter()
    files = {"stock_file": "./data/example_stock.csv", "usage_file": "./data/example_issues.csv"}
    _, second, _ = chapter(parts_file=str(tmp_path / "plan.xlsx"), **files)
    assert second["stock"].tolist() == second["stock_before"].tolist() == first["stock"].tolist()


def test_five_thousand_parts_with_awkward_names_reach_a_target_in_a_real_kernel(tmp_path, monkeypatch):
    rng = np.random.default_rng(7)
    names = ["Клапан обратный топливной системы левого крыла, в сборе", r"Kit $\frac or $5", "", "Seal\nring"]
    parts = pd.DataFrame(
        {
            "part": [f"{number:05}" for number in range(5000)],
            "description": rng.choice(names, 5000),
            "quantity": rng.integers(1, 9, 5000),
            "mtbf_hours": rng.lognormal(11, 1.3, 5000).round(),
            "cost": rng.lognormal(5, 2, 5000).round(2),
            "lead_days": rng.integers(0, 120, 5000),
        }
    )
    parts.to_csv(tmp_path / "мой список.csv", index=False)
    shutil.copytree(FOLDER / "data", tmp_path / "data")
    monkeypatch.setenv("PYTHONPATH", str(FOLDER.parent))
    notebook = nbformat.read(CHAPTER, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    next(cell for cell in code if "parameters" in cell.metadata.get("tags", [])).source += assignments(
        {"parts_file": "мой список.csv", "aircraft": 40, "target_availability": 0.9}
    )
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": str(tmp_path)}}).execute()

    outputs = [output for cell in code for output in cell.outputs]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    text = "".join(output.get("text") or output.data["text/plain"] + "\n" for output in outputs)
    lines = [line for line in text.splitlines() if not line.startswith("Note: you changed")]
    assert max(map(len, lines)) < 95 and len(lines) < 200
    plan = read_parts(tmp_path / "output" / "plan.xlsx")
    assert plan["part"].tolist() == parts["part"].tolist()
    reached = fleet_availability(plan["mean_demand"], plan["stock"], quantity=plan["quantity"], aircraft=40)
    assert 0.9 <= reached < 0.9001
    assert "Parts to plan: 5,000" in text and f"{plan['to_spend'].sum():,.0f}" in text
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 3
