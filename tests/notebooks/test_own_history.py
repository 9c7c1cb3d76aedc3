"""Chapter 9 backtests a reader's own history, and says where the test is weak."""

import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from experiments import lesson_only, run
from lessons import FOLDER, read

from helpers import demand_from_history, downloads, stock_from_history

LESSON = lesson_only(read(FOLDER / "09_lumpy_demand.ipynb"))
CELLS = [  # drawing takes most of the time, and only one figure shows the history
    cell
    for cell in LESSON
    if not cell.section.startswith(("Optional", "Lumps in a kit"))
    and "one_by_one" not in cell.source  # always on the stand-in
    and (cell.section == "The backtest" or not cell.source.startswith("# Draw"))
]
MONTHS = [f"2025-{month:02}" for month in range(1, 11)]
HEAD = f"part,cost,lead_months,{','.join(MONTHS)}\n"


def backtest(tmp_path, rows, head=HEAD, **inputs):
    """Return what the chapter shows for this history, as far as the history is used."""
    path = tmp_path / "usage.csv"
    path.write_text(head + rows, encoding="utf-8")
    shown = "".join(run(CELLS, {"history_file": str(path)} | inputs).values())
    assert not re.search(r"\bnan\b", shown, re.I)
    return shown


def advised(shown, part):
    """Return a part's yearly demand and stock in the last table."""
    *_, yearly, _, stock = re.findall(rf"^{part} .*", shown, re.M)[-1].split()
    return float(yearly), int(stock)


def test_awkward_parts_are_named(tmp_path):
    shown = backtest(
        tmp_path,
        "never used,5,2,0,0,0,0,0,0,0,0,0,0\nsteady,0,0.5,900,900,900,900,900,900,900,900,900,900\n"
        "late,70,6,0,0,0,0,0,0,0,0,40,0\nat once,9,0,1,0,0,0,1,0,0,0,0,0\nslow,9,7,1,0,0,0,1,0,0,0,0,0\n",
    )
    assert "usage.csv: 5 parts and 10 months" in shown and "6 early months, 4 later" in shown
    assert "0 needs no stock: 1 of 5 parts (at once)" in shown and advised(shown, "at once")[1] == 0
    assert "the real one is not tested: 1 of 5 parts (slow)" in shown
    assert "the test says little: 2 of 5 parts (late, slow)" in shown and "too few to say" in shown
    assert "demand ×   1: protection 0.875" in shown  # of 16 months, only the last two of "late" are short
    assert "more stock is tested than is advised: 1 of 5 parts (steady)" in shown
    assert "CHECK" not in shown


def test_one_part_that_was_never_used(tmp_path):
    assert "protection 1.000, fill rate 1.00" in backtest(tmp_path, "A,5,2,0,0,0,0,0,0,0,0,0,0")


def test_a_history_with_no_part_to_test_still_gets_its_own_advice(tmp_path):
    shown = backtest(tmp_path, "A,5,0,0,5,0,0,3,0,0,0,4,0")
    assert "NOT of your history" in shown and "Backtest on the made-up stand-in" in shown
    assert advised(shown, "A")[1] == 0


@pytest.mark.parametrize("rows", ["A,5,120,0,4166,0", "A,5,5,100000,0,0", "A,5,5,100000,100000,100000"])
def test_the_shortest_history_with_the_largest_numbers_that_are_read(tmp_path, rows):
    assert "2 early months, 1 later" in backtest(tmp_path, rows, "part,cost,lead_months,Jan,Feb,Mar\n")


def test_a_method_that_no_risk_can_tune_is_not_shown_as_tuned(tmp_path):
    shown = backtest(tmp_path, "A,5,1,0,0,0,0,0,0,1,0,1,0")
    assert re.search(r"^Poisson +1e-9 still fails +0.5", shown, re.M)


def test_a_fault_in_the_file_stops_the_chapter(tmp_path):
    with pytest.raises(ValueError, match="row 2, column G .*is blank"):
        backtest(tmp_path, "A,5,2,0,1,0,,0,0,0,0,0,0")


def test_growth_names_the_part_and_the_list(tmp_path):
    shown = backtest(tmp_path, "rising,5,2,1,0,2,3,5,4,8,9,12,11\nlevel,5,2,4,6,5,5,3,6,4,5,6,4\n")
    assert re.search(r"CHECK: demand is growing.* 1 of 2 parts \(rising\)", shown)
    assert "growing over the list" in shown


@pytest.mark.parametrize(("unit", "lead"), [("weeks", 16), ("days", 112)])
def test_a_weekly_history_is_tested_and_stocked_in_weeks(tmp_path, unit, lead):
    head = f"part,cost,Lead Time ({unit}),{','.join(map(str, range(1, 53)))}\n"
    shown = backtest(tmp_path, f"A,1,{lead}" + ",0,4,0,0" * 13, head, history_options={"period": "week"})
    assert "31 early weeks, 21 later" in shown and "rounded up" not in shown
    tested = stock_from_history(([0, 4, 0, 0] * 13)[:31], 16, 0.95)
    assert re.search(r"^stock_from_history .* (\d+)$", shown, re.M)[1] == str(tested)
    assert advised(shown, "A") == (pytest.approx(52, rel=0.03), 31)


def test_a_quarterly_history_is_stocked_in_quarters(tmp_path):
    head = "part,cost,lead_months," + ",".join(f"{year} Q{q}" for year in (2024, 2025) for q in (1, 2, 3, 4))
    shown = backtest(tmp_path, "\nA,1,6,9,7,12,8,10,6,11,9", head)
    assert "5 early quarters, 3 later" in shown
    assert advised(shown, "A") == (36.25, stock_from_history([9, 7, 12, 8, 10, 6, 11, 9], 2, 0.95))


def test_a_log_with_no_prices_or_lead_times(tmp_path):
    log = "2025-04-28,B,5\n2025-01-14,A,4\n2025-01-20,A,-1\n2025-01-29,B,2\n2025-03-03,A,3\n"
    options = {"columns": {"part": "Thing"}}
    shown = backtest(tmp_path, log, "Date,Thing,Qty\n", history_options=options, usual_lead_months=2)
    assert "usual_lead_months = 2 is used: 2 of 2 parts" in shown and "counted in units" in shown
    stocks = stock_from_history([[3, 0, 3, 0], [2, 0, 0, 5]], 2, 0.95)
    assert [advised(shown, part)[1] for part in "AB"] == stocks.tolist()


def test_a_part_with_no_price_is_left_out_of_the_value(tmp_path):
    rows = "A,10,2,3,3,3,3,3,3,3,3,3,3\nB,,,9,9,9,9,9,9,9,9,9,9\n"
    shown = backtest(tmp_path, rows, history_options={"keep_missing": True})
    assert "left out of the value: 1 of 2 parts (B)" in shown and "is used: 1 of 2 parts (B)" in shown
    value = 10 * stock_from_history([3] * 6, 2, 0.95)
    assert re.search(r"^stock_from_history .* (\d+)$", shown, re.M)[1] == str(value)


def test_a_part_added_later_is_judged_on_its_own_months(tmp_path):
    rows = "older,5,2,,,,8,9,8,7,9,8,7\nnew,5,2,,,,,,,,2,3,2\nnext,5,2,,,,,,,,,,\n"
    shown = backtest(tmp_path, rows, history_options={"keep_missing": True})
    assert "no period is recorded: 1 of 3 parts (next)" in shown
    assert "too little is recorded: 1 of 2 parts (new)" in shown and "CHECK" not in shown
    assert advised(shown, "new") == (30, stock_from_history([2, 3, 2], 2, 0.95))
    assert advised(shown, "older") == (96.86, stock_from_history([8, 9, 8, 7, 9, 8, 7], 2, 0.95))


@pytest.mark.parametrize(
    ("options", "message"),
    [("week", "history_options must be a dict"), ({"keep_missing": True}, "history_file must have a record")],
)
def test_inputs_that_cannot_be_used_are_named(tmp_path, options, message):
    with pytest.raises(ValueError, match=message):
        backtest(tmp_path, "A,5,2,,,,,,,,,,", history_options=options)


@pytest.fixture
def offered(tmp_path, monkeypatch):
    """A folder with a copy of each file that the chapter offers: its own folder is removed."""
    folder, offer = tmp_path / "offered", downloads.offer_download
    folder.mkdir()

    def copy_and_offer(path):
        shutil.copy(path, folder / Path(path).name)
        offer(path)

    monkeypatch.setattr(downloads, "offer_download", copy_and_offer)
    return folder


def test_every_stock_is_saved_and_offered_with_its_part_number_as_text(tmp_path, offered):
    parts = ["00417", "=1+1", "Кран 5", *(f"P-{number}" for number in range(27))]
    rng = np.random.default_rng(9)
    usage, lead = rng.poisson(0.5, (30, 10)) * rng.integers(1, 6, (30, 1)), rng.integers(0, 5, 30)
    rows = [f"{parts[i]},10,{lead[i]},{','.join(map(str, usage[i]))}\n" for i in range(30)]
    shown = backtest(tmp_path, "".join(rows))
    assert "Parts with a stock in the files: 30" in shown
    assert "Saved as output/usage_stocks.xlsx" in shown and "Saved as output/usage_stocks.csv" in shown

    workbook = pd.read_excel(offered / "usage_stocks.xlsx", dtype={"part": str})
    text = pd.read_csv(offered / "usage_stocks.csv", dtype={"part": str})
    assert workbook["part"].tolist() == text["part"].str.removeprefix("'").tolist() == parts
    assert text["part"][1] == "'=1+1"  # a spreadsheet would run it without the mark
    for table in (workbook, text):
        assert table["stock"].tolist() == stock_from_history(usage, lead, 0.95).tolist()
        assert table["yearly_demand"].tolist() == pytest.approx(demand_from_history(usage, 12).mean)
        assert table["variance_ratio"].tolist() == pytest.approx(
            demand_from_history(usage, lead).variance_ratio
        )


def test_the_files_hold_the_readers_parts_even_if_the_backtest_used_the_stand_in(tmp_path, offered):
    assert "NOT of your history" in backtest(tmp_path, "A,5,0,0,5,0,0,3,0,0,0,4,0")
    assert pd.read_csv(offered / "usage_stocks.csv")[["part", "stock"]].to_numpy().tolist() == [["A", 0]]


def test_the_stand_in_does_not_replace_a_readers_stocks(offered):
    run(CELLS)
    assert sorted(file.name for file in offered.iterdir()) == ["stand_in_stocks.csv", "stand_in_stocks.xlsx"]
