"""Chapter 9 backtests a reader's own history, and says where the test is weak."""

import re

import pytest
from experiments import lesson_only, run
from lessons import FOLDER, read

LESSON = lesson_only(read(FOLDER / "09_lumpy_demand.ipynb"))
CELLS = [  # drawing takes most of the time, and only one figure shows the history
    cell
    for cell in LESSON
    if not cell.section.startswith("Optional")
    and (cell.section == "The backtest" or not cell.source.startswith("# Draw"))
]
HEAD = "part,cost,lead_months,1,2,3,4,5,6,7,8,9,10\n"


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
    assert "usage.csv: 5 parts, 10 months" in shown and "6 early months, 4 later" in shown
    assert "0 needs no stock: 1 of 5 parts (at once)" in shown and advised(shown, "at once")[1] == 0
    assert "the real one is not tested: 1 of 5 parts (slow)" in shown
    assert "the test says little: 2 of 5 parts (late, slow)" in shown and "too few to say" in shown
    assert "demand ×   1: protection 0.875" in shown  # of 16 months, only the last two of "late" are short
    assert "CHECK" not in shown


def test_one_part_that_was_never_used(tmp_path):
    assert "protection 1.000, fill rate 1.00" in backtest(tmp_path, "A,5,2,0,0,0,0,0,0,0,0,0,0")


def test_a_history_with_no_part_to_test_still_gets_its_own_advice(tmp_path):
    shown = backtest(tmp_path, "A,5,0,0,5,0,0,3,0,0,0,4,0")
    assert "NOT of your history" in shown and "Backtest on the made-up stand-in" in shown
    assert advised(shown, "A")[1] == 0


@pytest.mark.parametrize("rows", ["A,5,120,0,4166,0", "A,5,5,100000,0,0", "A,5,5,100000,100000,100000"])
def test_the_shortest_history_with_the_largest_numbers_that_are_read(tmp_path, rows):
    assert "2 early months, 1 later" in backtest(tmp_path, rows, "part,cost,lead_months,1,2,3\n")


def test_a_fault_in_the_file_stops_the_chapter(tmp_path):
    with pytest.raises(ValueError, match="row 2, column G .*is blank"):
        backtest(tmp_path, "A,5,2,0,1,0,,0,0,0,0,0,0")


def test_growth_names_the_part_and_the_list(tmp_path):
    shown = backtest(tmp_path, "rising,5,2,1,0,2,3,5,4,8,9,12,11\nlevel,5,2,4,6,5,5,3,6,4,5,6,4\n")
    assert re.search(r"CHECK: demand is growing.* 1 of 2 parts \(rising\)", shown)
    assert "growing over the list" in shown
