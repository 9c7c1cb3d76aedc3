"""A saved plan reads back unchanged, its text stays text, and a failure harms no file."""

import csv
import os
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from helpers import plan_stock, read_parts, write_plan

TRICKY = [
    "=1+1", "+7", "-5 V", "@SUM(A1)", "'", "'quoted'", "'=1+1", "''5", '="x"', "00417", "417", "12E3",
    "NA", "nan", "#N/A", "TRUE", "10-12", "2024-03-01", "1,250", "$5", "5%", "Total oil", "sep=;", "_x0041_",
    'a "b", c;\td', "two\nlines", "1,2,3\n4,5,6", "Насос №5", "part", "<html>", "1.20E+04",
]  # fmt: skip


def plan_of(parts=("A", "B"), **columns):
    needed = {"quantity": 2, "failure_rate": 1 / 3000, "cost": 1.125, "lead_days": 30.0}
    described = {"description": columns.pop("description")} if "description" in columns else {}
    return pd.DataFrame({"part": list(parts)} | described | needed | columns)


@pytest.fixture(scope="module", params=["plan.csv", "PLAN.XLSX"])
def round_trip(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("plans") / request.param

    def round_trip(plan, expected=None):
        write_plan(plan, path)
        assert_frame_equal(read_parts(path), plan if expected is None else expected, check_exact=True)

    return round_trip


def test_tricky_text_reads_back_in_cells_and_headings(round_trip):
    round_trip(plan_of(TRICKY, description=TRICKY, note=TRICKY))
    round_trip(plan_of(**{text: text for text in TRICKY if text != "part"}))


def test_other_columns_keep_their_types(round_trip):
    columns = {
        "stock": [0, -3],
        "whole floats": [2.0, 1000.0],
        "doubtful floats": [1.125, -125.375],
        "extreme": [5e-324, 1.7976931348623157e308],
        "gaps": [np.nan, 1.0],
        "nothing": [np.nan, np.nan],
        "infinite": [np.inf, -np.inf],
        "flag": [True, False],
        "digits": ["1", "2"],
        "blank": ["", ""],
        "day": pd.to_datetime(["2024-03-01", None]),
        "moment": pd.to_datetime(["2024-03-01 12:30:15", "1899-01-01 00:00:00"]),
        "MTBF": [1.0, 2.0],
        "Unit Price": [3, 4],
    }
    round_trip(plan_of(**columns))


texts = st.text("'=+-@\" ,;\t\n.01eE_x$%#/aЯé€", max_size=8).map(str.strip) | st.sampled_from(TRICKY)
amounts = st.floats(0, 1e15) | st.integers(0, 10**6).map(lambda n: n / 1000)
rows = st.fixed_dictionaries(
    {
        "part": texts.filter(bool),
        "description": texts,
        "quantity": st.integers(1, 10**6),
        "failure_rate": amounts,
        "cost": amounts,
        "lead_days": amounts,
        "stock": st.integers(-(10**14), 10**14),
        "backorders": st.floats() | amounts,
        "note": texts,
    }
)


@settings(max_examples=60)
@given(st.lists(rows, min_size=1, max_size=4, unique_by=lambda row: "".join(row["part"].casefold().split())))
def test_any_plan_reads_back_to_the_last_bit(round_trip, rows):
    round_trip(pd.DataFrame(rows, columns=[*plan_of(description=""), "stock", "backorders", "note"]))


def test_what_is_normalised(round_trip):
    round_trip(plan_of().set_index("part"), plan_of())
    round_trip(plan_of().set_axis([7, 3]), plan_of())
    round_trip(plan_of([417, 418], note=[" a\r\nb ", None]), plan_of(["417", "418"], note=["a\nb", ""]))


def test_a_workbook_holds_text_as_text_and_numbers_as_numbers(tmp_path):
    write_plan(plan_of(TRICKY, **{"=A1": TRICKY}), tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx").active
    assert {cell.data_type for cell in (*sheet["A"], *sheet["F"])} == {"s"}
    assert [cell.value for cell in sheet[2]] == ["=1+1", 2, 1 / 3000, 1.125, 30, "=1+1"]


def test_a_csv_has_the_mark_that_excel_needs_and_no_formula(tmp_path):
    texts = [*TRICKY, "\t=1", "\r=1", " =1"]
    write_plan(plan_of(map(str, range(len(texts))), **{"=A1": texts}), tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_bytes().startswith(b"\xef\xbb\xbfpart,quantity,")
    with open(tmp_path / "plan.csv", encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert {"'=A1", "'=1+1", "'00417", "Насос №5", "17", "1.1250"} <= set(cells)
    assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))]


@pytest.mark.parametrize(
    ("plan", "name", "message"),
    [
        (plan_of(note=["a", "b\x07"]), "plan.xlsx", r"row 3, column F \(note\).*cannot hold: '\\x07'"),
        (plan_of(note=["a", "\ud800"]), "plan.csv", "cannot hold"),
        (plan_of(note="x" * 40_000), "plan.xlsx", "32,767 characters"),
        (plan_of(["A", "A"]), "plan.csv", "repeated part number"),
        (plan_of(cost=[1, np.nan]), "plan.csv", r"row 3, column D \(cost\)"),
        (plan_of(Name="x"), "plan.csv", "'Name' would be read back under another name"),
        (plan_of(a=1, b=2).rename(columns={"b": "a"}), "plan.csv", "'a' would be read back"),
        (plan_of().drop(columns="cost"), "plan.csv", "lacks cost"),
        (plan_of([]), "plan.csv", "no parts"),
        (plan_of(range(101_000)), "plan.csv", "100,000 rows"),
        ([1, 2], "plan.csv", "plan must be a Plan or a DataFrame, got a list"),
        (plan_of(), "plan.xls", r"ends in \.csv or \.xlsx"),
    ],
)
def test_a_refused_plan_leaves_the_old_file(tmp_path, plan, name, message):
    (tmp_path / name).write_text("old")
    with pytest.raises(ValueError, match=message):
        write_plan(plan, tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("step", "error", "message"),
    [
        ("fsync", OSError(28, "No space left on device"), "plan.csv was not written: No space left"),
        ("replace", PermissionError(13, "Access is denied"), "open in another program"),
        ("fsync", KeyboardInterrupt(), None),
    ],
)
def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch, step, error, message):
    def fail(*_):
        raise error

    (tmp_path / "plan.csv").write_text("old")
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(type(error), match=message):
        write_plan(plan_of(), tmp_path / "plan.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_read_only_file_is_not_replaced(tmp_path, monkeypatch):
    (tmp_path / "plan.csv").write_text("old")
    monkeypatch.setattr(os, "access", lambda *_: False)  # chmod would not stop an administrator
    with pytest.raises(PermissionError, match="read-only"):
        write_plan(plan_of(), tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text() == "old"


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match="there is no folder .*output"):
        write_plan(plan_of(), tmp_path / "output" / "plan.csv")


@pytest.mark.skipif(os.name == "nt", reason="POSIX permissions and links")
def test_replacing_a_file_keeps_its_permissions_and_links(tmp_path):
    (tmp_path / "plan.csv").touch(0o600)
    (tmp_path / "link.csv").symlink_to("plan.csv")
    write_plan(plan_of(), tmp_path / "link.csv")
    assert len(read_parts(tmp_path / "plan.csv")) == 2
    assert (tmp_path / "plan.csv").stat().st_mode & 0o777 == 0o600


def planned(rates):
    parts = plan_of(failure_rate=rates, cost=[12500.5, 3], repair_days=[21, np.nan])
    return plan_stock(
        parts, aircraft=10, hours_per_year=3000, budget=40_000, owned=[1, 0], repair_days=parts["repair_days"]
    )


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
@pytest.mark.filterwarnings("error")
def test_a_plan_reads_back_as_its_table(tmp_path, name):
    plan = planned([1 / 3000, 1 / 49])
    write_plan(plan, tmp_path / name)
    assert_frame_equal(read_parts(tmp_path / name), plan.table, check_exact=True)


@given(st.lists(st.integers(1, 10**8).map(lambda n: n / 10), min_size=2, max_size=2))
@settings(max_examples=25)
def test_a_workbook_shows_the_lives_that_were_typed(tmp_path_factory, lives):
    path = tmp_path_factory.getbasetemp() / "lives.xlsx"
    write_plan(plan_of(failure_rate=[1 / life for life in lives]), path)
    assert [cell.value for cell in openpyxl.load_workbook(path).active["C"]] == ["mtbf_hours", *lives]


@pytest.mark.parametrize("rates", [[0.0003, 0.00007], [0.0, 0.001]])
def test_a_workbook_shows_rates_if_the_list_gave_rates(tmp_path, rates):
    write_plan(plan_of(failure_rate=rates), tmp_path / "plan.xlsx")
    column = openpyxl.load_workbook(tmp_path / "plan.xlsx").active["C"]
    assert [cell.value for cell in column] == ["failure_rate", *rates]


def test_a_workbook_is_laid_out_for_a_meeting(tmp_path):
    plan = planned([1 / 3000, 1 / 700])
    write_plan(plan, tmp_path / "plan.xlsx")
    sheet, summary, *_ = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("B2", sheet.dimensions)
    shown = {name.value: cell.number_format for name, cell in zip(sheet[1], sheet[2], strict=True)}
    assert [shown[name] for name in ("cost", "repair_days", "risk")] == ["#,##0.00", "#,##0", "0.00%"]
    assert all(sheet.column_dimensions[cell.column_letter].width > len(cell.value) for cell in sheet[1])
    lines = {label: value for label, value, _ in summary.values}
    assert plan.inputs.items() <= lines.items()
    assert (lines["Money to spend"], lines["Fleet availability"]) == (plan.cost, plan.availability)
    assert lines["Spares to buy"] == plan.table["stock"].sum() - 1


def stocked(**columns):
    """Three parts, each with 2 on their way. A protection of 0.95 takes 5 of each."""
    parts = plan_of(["=A", "00417", "C"], **columns).assign(lead_days=73.0, cost=[10, 300.5, 7])
    return plan_stock(parts, aircraft=5, hours_per_year=3000, protection=0.95, owned=[1, 4, 9])


def test_a_workbook_lists_what_to_buy_and_what_is_owned_beyond_need(tmp_path):
    plan = stocked()
    one_fewer = plan.purchases()["one_fewer"][0]
    for table in (plan.table, plan.table[::-1]):
        write_plan(replace(plan, table=table), tmp_path / "plan.xlsx")
        book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
        assert book.sheetnames == ["Plan", "Summary", "To buy", "Beyond need"]
        assert list(book["To buy"].values) == [
            ("part", "to_buy", "cost", "to_spend", "why", "one_fewer"),
            ("00417", 1, 300.5, 300.5, "floor", one_fewer),
            ("=A", 4, 10, 40, "floor", one_fewer),
        ]
        assert book["To buy"]["A3"].data_type == "s"
        assert list(book["Beyond need"].values) == [
            ("part", "beyond_need", "owned", "worth"),
            ("C", 4, 9, 28),
        ]


@pytest.mark.parametrize("columns", [{}, {"description": "Pump"}])
@pytest.mark.parametrize("rows", [[0, 1, 2], [0], [2]], ids=["both", "no surplus", "no purchase"])
@pytest.mark.filterwarnings("error")
def test_the_further_sheets_are_not_taken_for_a_parts_list(tmp_path, columns, rows):
    plan = stocked(**columns)
    table = plan.table.loc[rows].reset_index(drop=True)
    write_plan(replace(plan, table=table), tmp_path / "plan.xlsx")
    assert_frame_equal(read_parts(tmp_path / "plan.xlsx"), table, check_exact=True)
