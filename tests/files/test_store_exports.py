"""Logs and stock reports as an ERP writes them: no time or piece is lost, or counted twice, in silence."""

import pandas as pd
import pytest

from helpers import write_plan
from helpers._files.parts import stock_report
from helpers.own_list import read_own_list
from helpers.usage import read_usage

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def file(tmp_path):
    def write(*lines):
        (tmp_path / "export.csv").write_text("\n".join(lines))
        return tmp_path / "export.csv"

    return write


def used(path, **arguments):
    return read_usage(path, **arguments).iloc[:, 2:].sum().to_dict()


@pytest.mark.parametrize("issue, receipt", [("OUT", "IN"), (261, 101)])
def test_a_first_or_last_month_with_only_receipts_has_no_usage(file, issue, receipt):
    rows = [f"15/01/2025,B2,9,{receipt}", f"03/02/2025,A1,4,{issue}", f"04/03/2025,A1,9,{receipt}"]
    log = file("Date,P/N,Qty,Type", *rows, f"soon,A1,9,{receipt}")
    assert used(log, where={"Type": issue}) == {"2025-01": 0, "2025-02": 4, "2025-03": 0}


@pytest.mark.parametrize(
    "where",
    [{"Year": 2025}, {"FY": "FY2025"}, {"Booked": "Q1 2025"}, {"Date": ["2025-01-05", "2025-02-05"]}],
)
def test_a_choice_by_time_shortens_the_log_to_that_time(file, where):
    log = file(
        "Date,P/N,Qty,Type,Year,FY,Booked",
        "2024-12-05,A1,7,OUT,2024,FY2024,Q4 2024",
        "2025-01-05,A1,9,IN,2025,FY2025,Q1 2025",
        "2025-02-05,A1,4,OUT,2025,FY2025,Q1 2025",
    )
    told = {"where": where | {"Type": "OUT"}, "columns": {"date": "Date", "quantity": "Qty"}}
    assert used(log, **told) == {"2025-01": 0, "2025-02": 4}


def test_a_long_time_that_where_empties_is_warned_of(file):
    log = file("Date,P/N,Qty,Type", "2024-01-05,A1,9,IN", "2025-01-05,A1,4,OUT", "2025-02-05,A1,1,OUT")
    with pytest.warns(UserWarning, match="no row between 2024-01-05 and 2025-01-05"):
        assert len(used(log, where={"Type": "OUT"})) == 14
    log = file("Date,P/N,Qty", "2025-01-05,A1,9", "2025-02-05,A1,4", "2025-03-05,A1,1")
    with pytest.warns(UserWarning, match="leaves out 1 row by their time"):
        assert used(log, where={"Date": ["2025-01-05", "2025-03-05"]})["2025-02"] == 0


def test_a_return_with_the_sign_of_an_issue_is_not_advised_or_counted_in_silence(file):
    log = file("Date,P/N,Qty,Type", "2025-01-05,A1,4,ISSUE", "2025-01-06,A1,1,RETURN", "2025-01-07,A1,9,IN")
    with pytest.warns(UserWarning, match=r"whose rows are issues \("):
        used(log)
    with pytest.warns(UserWarning, match=r"'RETURN' in row 3.*skip_rows=\[3\]"):
        used(log, where={"Type": ["ISSUE", "RETURN"]})


def test_a_dated_total_in_a_log_is_no_part(file):
    log = file("Date,P/N,Qty", "2025-01-05,A1,4", "2025-01-09,B2,1", "2025-01-31,Total January,5")
    with pytest.warns(UserWarning, match="'Total January', may be a summary"):
        assert read_usage(log).index.tolist() == ["A1", "B2"]


def test_a_date_that_is_written_once_for_its_day_is_carried_down(file):
    log = file("Date,P/N,Qty", "2025-01-05,A1,4", ",B2,1", "2025-02-05,A1,2")
    with pytest.raises(ValueError, match="ffill") as refusal:
        used(log)
    assert "skip_rows" not in str(refusal.value)
    assert used(pd.read_csv(log, dtype=str).ffill()) == {"2025-01": 5, "2025-02": 2}


def stock(path, **arguments):
    table, account = stock_report.read(path, ["On Hand"], **arguments)
    return table["On Hand"].tolist(), account


def test_a_grouped_stock_report_is_carried_down(file):
    report = file("P/N,Store,On Hand", "A1,LHR,2", ",MAN,5", "B2,LHR,1")
    with pytest.raises(ValueError, match="ffill") as refusal:
        stock(report)
    assert "skip_rows" not in str(refusal.value)
    assert stock(pd.read_csv(report, dtype=str).ffill())[0] == [7, 1]


@pytest.mark.parametrize(
    "rows, twice",
    [
        ("A1,LHR,2 A1,MAN,5 A1,Total,7 B2,LHR,1 B2,Total,1", [4, 6]),
        ("A1,,7 A1,LHR,2 A1,MAN,5 B2,LHR,1", [2]),
        ("A1,LHR,7 B2,LHR,1 A1,LHR,7 B2,LHR,1", [4, 5]),
    ],
)
def test_stock_that_may_be_counted_twice_is_warned_of(file, rows, twice):
    report = file("P/N,Store,On Hand", *rows.split())
    [warning] = stock(report)[1].warnings
    assert f"skip_rows={twice}" in warning
    held, account = stock(report, skip_rows=twice)
    assert held == [7, 1] and not account.warnings


@pytest.mark.parametrize("rows", ["A1,LHR,1 A1,MAN,1 B2,LHR,1", "A1,LHR,1 A1,LHR,1 B2,LHR,1"])
def test_stock_that_is_equal_by_chance_is_not(file, rows):
    held, account = stock(file("P/N,Store,On Hand", *rows.split()))
    assert held == [2, 1] and not account.warnings


@pytest.mark.parametrize(
    "lines, doubt",
    [
        (["P/N,UoM,On Hand", "A1,EA,2", "B2,BOX OF 100,3"], "'BOX OF 100' in row 3"),
        (["P/N,Bin,On Hand,Backorders", "A1,X,2,4", "A1,Y,1,4", "B2,X,3,0"], "same in every row of A1"),
    ],
)
def test_packs_and_repeated_backorders_are_warned_of(file, lines, doubt):
    [warning] = stock(file(*lines))[1].warnings
    assert doubt in warning


def test_the_account_gives_the_stock_in_each_condition(file):
    report = file("P/N,Condition,On Hand", "A1,SV,2", "A1,SCRAP,5", "B2,SV,1")
    assert "'SV' has 3, 'SCRAP' has 5" in str(stock(report)[1])
    held, account = stock(report, where={"Condition": "SV"})
    assert held == [2, 1] and "has 3" not in str(account)


def test_skip_rows_takes_no_part_from_a_saved_plan_in_silence(file, tmp_path):
    parts = file("P/N,QPA,MTBUR,Price,lead_days", "A1,1,4000,9,30", "A1,1,4000,9,30", "B2,1,900,5,30")
    told = {"aircraft": 20, "hours_per_year": 3000, "skip_rows": [3]}
    write_plan(read_own_list(parts, **told).plan(), tmp_path / "plan.csv")
    checks = read_own_list(tmp_path / "plan.csv", **told).plan().checks
    assert any("saved plan, yet skip_rows=[3]" in check for check in checks)
