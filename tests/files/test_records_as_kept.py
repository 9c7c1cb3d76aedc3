"""Records as they are kept: each gives its right value, or a warning and an argument that settles it."""

import warnings
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.styles import Font

from helpers import read_parts
from helpers._files.sheets import limits
from helpers._files.tables import headings
from helpers.history import stock_from_history
from helpers.own_list import read_own_list
from helpers.usage import read_usage

pytestmark = pytest.mark.filterwarnings("error::UserWarning")  # unless a test expects one
LIST = "P/N,QPA,MTBUR (FH),Unit Price,Lead Time (days)"
PART = "HV-310,3,5000,740,28"
MONTHS = "2023-11,2023-12,2024-01"
LOG = "Date,Part No,Qty"


def counts(usage):
    return usage.iloc[:, 2:].to_numpy().tolist()


def doubts(reader, path, **arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        reader(path, **arguments)
    return " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize(
    ("heading", "cell", "columns", "word", "units", "column", "value"),
    [
        ("Installed Qty (fleet)", 36, {}, "fleet", {"quantity": 1 / 12}, "quantity", 3),
        (
            "Leveranstid veckor",
            5,
            {"lead_days": "Leveranstid veckor"},
            "veckor",
            {"lead_days": "weeks"},
            "lead_days",
            35,
        ),
        ("Value in Crores", 0.5, {"cost": "Value in Crores"}, "Crores", {"cost": 1e7}, "cost", 5e6),
        ("Unit Price (guineas)", 20, {}, "guineas", {"cost": 1.05}, "cost", 21),
    ],
)
def test_an_unknown_word_in_a_lists_heading_is_quoted_and_units_settles_it(
    save, heading, cell, columns, word, units, column, value
):
    names, cells = LIST.split(","), PART.split(",")
    at = {"quantity": 1, "cost": 3, "lead_days": 4}[column]
    names[at], cells[at] = heading, str(cell)
    path = save(",".join(names), ",".join(cells)).path
    assert f"{word}' is not understood" in doubts(read_parts, path, columns=columns)
    assert read_parts(path, columns=columns, units=units)[column].tolist() == [value]


@pytest.mark.parametrize(
    ("lines", "columns", "word", "units", "right"),
    [
        (["Prices in thousands of USD", f"P/N,Price,{MONTHS}"], {}, "thousands", {"cost": 1000}, [2000, 4]),
        (["Prices in crores", f"P/N,Price,{MONTHS}"], {}, "'crores'", {"cost": 1e7}, [2e7, 4]),
        (["Usage in dozens", f"P/N,Price,{MONTHS}"], {}, "'dozens'", {"quantity": 12}, [2, 48]),
        (["Usage (hundreds)", f"P/N,Price,{MONTHS}"], {}, "'hundreds'", {"quantity": 100}, [2, 400]),
        ([f"P/N,Price,{MONTHS}", ",EUR,pairs,pairs,pairs"], {}, "'pairs'", {"quantity": 2}, [2, 8]),
        ([f"P/N,Price,{MONTHS}", ",,pairs,pairs,pairs"], {}, "'pairs'", {"quantity": 2}, [2, 8]),
        ([f"P/N,Pris tusen,{MONTHS}"], {"cost": "Pris tusen"}, "tusen'", {"cost": 1000}, [2000, 4]),
    ],
)
def test_an_unknown_word_over_a_history_is_quoted_and_units_settles_it(
    save, lines, columns, word, units, right
):
    path = save(*lines, "HV-310,2,4,0,1").path
    assert word in doubts(read_usage, path, columns=columns)
    assert read_usage(path, columns=columns, units=units).iloc[0, [0, 2]].tolist() == right


@pytest.mark.parametrize(
    ("reader", "lines", "columns"),
    [
        (
            read_parts,
            [LIST.replace("QPA", "Qty") + ",Antal", PART + ",2"],
            {"quantity": "Antal"},
        ),
        (read_parts, [LIST.replace("Unit Price", "Cost") + ",MLP", PART + ",370"], {"cost": "MLP"}),
        (read_usage, [f"P/N,MLP,Cost,{MONTHS}", "HV-310,370,740,4,0,1"], {"cost": "MLP"}),
        (read_usage, [LOG + ",Out", "2024-01-09,HV-310,40,2"], {"quantity": "Out"}),
    ],
)
def test_the_rivals_of_a_vague_heading_are_named(save, reader, lines, columns):
    path, [rival] = save(*lines).path, columns.values()
    assert f"its rivals may be {rival!r}" in doubts(reader, path)
    assert rival in reader(path, columns=columns).attrs["account"]


def test_a_bare_quantity_in_a_list_of_usage_may_be_the_stock(save):
    path = save("P/N,Qty,Price,Lead Time (days),Annual Usage", "HV-310,7,740,28,12").path
    read = partial(read_own_list, path, aircraft=20, hours_per_year=3000, yearly_demand="Annual Usage")
    assert "may be the stock" in read().account
    assert "Warning" not in read(columns={"quantity": "Qty"}).account


def test_a_bare_repair_time_beside_a_lead_time_in_weeks_is_doubted(save):
    path, columns = save(LIST.replace("days", "weeks") + ",TAT", PART + ",3").path, {"repair_days": "TAT"}
    assert "column F (TAT) names no unit" in doubts(read_parts, path, columns=columns)
    assert read_parts(path, columns=columns, units={"repair_days": "weeks"})["repair_days"].tolist() == [21]
    assert not doubts(read_parts, path, columns=columns, units={"repair_days": 1})


def test_headings_of_stock_and_of_usage_that_is_not_the_fleets_year():
    spans = [
        "YTD",
        "2023-2025",
        "3Y",
        "90 days",
        "Q1",
        "per aircraft",
        "per A/C",
        "value",
        "(USD)",
        "last month",
    ]
    years = ["", "2025", "last 12 months", "365 days", "last year", "1 yr"]
    assert [text for text in spans + years if headings.is_not_yearly(f"Usage {text}")] == spans
    owned = ["WIP", "PO Qty", "QOO", "Ordered", "Qty at vendor", "Unrestricted", "Quarantine", "U/S"]
    assert list(filter(headings.is_stock, [*owned, "Vendor", "Date ordered", "Price US$"])) == owned


def test_clean_files_and_the_courses_examples_raise_no_warning(save):
    data = Path(__file__).parents[2] / "notebooks/data"
    assert len(read_parts(data / "example_parts.csv")) > 5
    assert (
        len(read_parts(data / "example_rspl.csv", keep_missing=True, columns={"repair_days": "TAT (days)"}))
        > 5
    )
    assert (
        len(read_parts(save("Recommended spares list, A320", LIST + ",ATA,On Hand", PART + ",29,4").path))
        == 1
    )
    assert len(read_usage(save("Issues of spare parts, 2024", f"P/N,{MONTHS}", "HV-310,4,0,1").path)) == 1
    assert len(read_usage(save(LOG + ",Work Order,Doc No", "2024-01-09,HV-310,2,5512,90077").path)) == 1


@pytest.mark.parametrize(
    ("cells", "right"),
    [
        ("5000:00,740,28", [5000, 740, 28]),
        ("1250:45,740,28", [1250.75, 740, 28]),
        ('5000,"R$ 7.400,25",28', [5000, 7400.25, 28]),
        ("5000,７４０．５,28", [5000, 740.5, 28]),
        ("5000,740,5 weeks ARO", [5000, 740, 35]),
        ("5000,740,3 to 5 weeks", [5000, 740, 35]),
    ],
)
def test_cells_as_suppliers_write_them(save, cells, right):
    saved = save(LIST, f"HV-310,3,{cells}")
    assert saved.numbers() == [[3, *right]] and not saved.warnings
    assert ("read as its upper end" in saved.account) == (" to " in cells)


def test_a_row_that_is_struck_out_is_named(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "list.xlsx"
    for row in (LIST, PART, PART.replace("310", "310B")):
        book.active.append(row.split(","))
    book.active["A2"].font = Font(strike=True)
    book.save(path)
    assert "struck out in row 2 (HV-310)" in doubts(read_parts, path)
    assert read_parts(path, skip_rows=[2])["part"].tolist() == ["HV-310B"]
    assert len(read_parts(path, keep_rows=[2])) == 2


def test_a_guessed_code_page_is_doubted_and_encoding_settles_it(tmp_path):
    path = tmp_path / "list.csv"
    path.write_text(f"{LIST},Description\n{PART},Łożysko koła", encoding="cp1250")
    assert "encoding='cp1250'" in doubts(read_parts, path)
    assert read_parts(path, encoding="cp1250")["description"].tolist() == ["Łożysko koła"]


@pytest.mark.parametrize(
    ("labels", "period"),
    [
        ("Nov,Dec,Jan", "month"),
        ("ноя.23,дек.23,янв.24", "month"),
        ("Листопад 2023,Грудень 2023,Січень 2024", "month"),
        ("Nov Qty,Dec Qty,Jan Qty", "month"),
        ("2023-W51,2023-W52,2024-W01", "week"),
        ("Wk 7,Wk 8,Wk 9", "week"),
        ("08/01/2024,15/01/2024,22/01/2024", "week"),
        ("Q3 2023,Q4 2023,Q1 2024", "quarter"),
    ],
)
def test_the_headings_give_the_period(save, labels, period):
    usage = read_usage(save(f"P/N,6M Usage,{labels}", "HV-310,9,4,0,1").path)
    assert counts(usage) == [[4, 0, 1]] and usage.attrs["period"] == period
    assert usage[["cost", "lead_months"]].isna().all(axis=None)


def test_a_weekly_history_is_not_taken_for_months(save):
    lines = ["P/N,Lead Time (weeks)," + ",".join(map(str, range(1, 53))), "HV-310,16" + ",0,4,0,0" * 13]
    assert "months are assumed" in doubts(read_usage, save(*lines).path)
    for usage in (
        read_usage(save(*lines).path, period="week"),
        read_usage(save("Weekly usage", *lines).path),
    ):
        weeks = usage["lead_months"].iloc[0] * 365 / 12 / 7
        assert usage.attrs["period"] == "week" and weeks == pytest.approx(16)
        assert stock_from_history(usage.iloc[0, 2:], 16, 0.95) == 31


def test_period_takes_any_other_run_and_quotes_what_it_did_not_understand(save):
    assert counts(read_usage(save("P/N,P1,P2,P3,Total", "HV-310,4,0,1,5").path, period="quarter")) == [
        [4, 0, 1]
    ]
    path = save("P/N,Hinta,tammikuu,helmikuu,maaliskuu", "HV-310,70,4,0,1").path
    with pytest.raises(ValueError, match="period="):
        read_usage(path)
    assert "'Hinta', 'tammikuu'" in doubts(read_usage, path, period="month")
    with pytest.warns(UserWarning, match="^'tammikuu'"):
        assert counts(read_usage(path, period="month", columns={"cost": "Hinta"})) == [[4, 0, 1]]


def test_units_under_the_headings_of_a_history(save):
    usage = read_usage(
        save(f"P/N,Price,Lead Time,{MONTHS}", ",k USD,months,ea,ea,ea", "HV-310,2,5,4,0,1").path
    )
    assert usage.iloc[0].tolist() == [2000, 5, 4, 0, 1]


@pytest.mark.parametrize(("heading", "name"), [("Item Ref no", "Item Ref no"), ("", "column A")])
def test_a_published_catalogue_reads_with_columns_alone(save, heading, name):
    months = pd.period_range("1998-01", "2001-12", freq="M").strftime("%b%y").str.upper()
    used = np.random.default_rng(0).poisson(0.4, (3, len(months)))
    figures = ["1,SHIM,9,3.25", "2,TOTAL HEAD PROBE,0,840.5", "3,PIN,14,0"]
    rows = [",".join([start, *map(str, row)]) for start, row in zip(figures, used, strict=True)]
    path = save(f"{heading},DESCRIPTION,Lead Time (months),PRICE (£)," + ",".join(months), *rows).path
    with pytest.raises(ValueError, match=name):
        read_usage(path)
    usage = read_usage(path, columns={"part": name})
    assert usage.index.tolist() == ["1", "2", "3"] and counts(usage) == used.tolist()
    assert usage.iloc[:, :2].to_numpy().tolist() == [[3.25, 9], [840.5, 0], [0, 14]]


def test_a_part_that_was_added_later_has_no_earlier_months(save):
    path = save(f"P/N,{MONTHS},2024-02", "HV-310,4,0,1,0", "HV-420,,3,,2").path
    np.testing.assert_equal(counts(read_usage(path, keep_missing=True))[1], [np.nan, 3, np.nan, 2])
    np.testing.assert_equal(
        counts(read_usage(path, keep_missing=True, blank_is_zero=True))[1], [np.nan, 3, 0, 2]
    )


def test_a_log_in_any_order_with_returns(save):
    rows = ["2024-03-05,HV-310,-3", "2024-04-30,HV-420,6", "2024-01-09,HV-310,4", "2024-02-20,HV-310,2"]
    for order in (rows, rows[::-1]):
        usage = read_usage(save(LOG, *order).path)
        assert counts(usage) == [[3, 0, 0, 0], [0, 0, 0, 6]] and "-3 in row" in usage.attrs["account"]
    assert counts(read_usage(save(LOG, *rows).path, period="quarter")) == [[3, 0], [0, 6]]
    with pytest.warns(UserWarning, match="no earlier issue to cancel is left out: -1 in row 6"):
        assert counts(read_usage(save(LOG, *rows, "2024-01-02,HV-420,-1").path))[1] == [0, 0, 0, 6]


@pytest.mark.parametrize("period", ["week", "month", "quarter"])
def test_a_log_adds_up_as_pandas_would(tmp_path, period):
    rng = np.random.default_rng(1)
    days = pd.Timestamp("2019-12-20") + pd.to_timedelta(rng.integers(0, 420, 900), "D")
    log = pd.DataFrame(
        {"date": days, "part": rng.choice(["A-1", "B-2"], 900), "quantity": rng.integers(1, 9, 900)}
    )
    log.to_csv(tmp_path / "log.csv", index=False)
    pivot = log.pivot_table("quantity", "part", days.to_period(period[0].upper()), "sum", fill_value=0)
    assert counts(read_usage(tmp_path / "log.csv", period=period)) == pivot.to_numpy().tolist()


@pytest.mark.parametrize(
    ("lines", "refusal", "arguments", "right"),
    [
        (
            [LOG, "02/03/2024,A-1,1", "04/05/2024,A-1,2"],
            "row 2, column A .*day_first=",
            {"day_first": True},
            [1, 0, 2],
        ),
        ([LOG, "02/03/2024,A-1,1", "03/01/2024,A-1,2"], "day_first=False", {"day_first": False}, [1, 2]),
        (["Date,P/N", "2024-01-09,A-1", "2024-01-19,A-1"], "units=", {"units": {"quantity": 1}}, [2]),
        (
            [LOG, "2024-01-09,A-1,", "2024-02-09,A-1,2"],
            "row 2, column C .*blank_is_zero=",
            {"blank_is_zero": True},
            [0, 2],
        ),
        ([LOG, "2024-01-09,A-1,-1", "2024-02-09,A-1,-2"], "units=", {"units": {"quantity": -1}}, [1, 2]),
        (
            [LOG, "soon,A-1,1", "2024-02-09,A-1,2"],
            r"row 2, column A .*skip_rows=\[2\]",
            {"skip_rows": [2]},
            [2],
        ),
        (
            ["Pvm,P/N,Kpl", "2024-01-09,A-1,3"],
            "columns=",
            {"columns": {"date": "Pvm", "quantity": "Kpl"}},
            [3],
        ),
    ],
)
def test_each_refusal_of_a_log_has_its_way_past(save, lines, refusal, arguments, right):
    path = save(*lines).path
    with pytest.raises(ValueError, match=f"(?s){refusal}"):
        read_usage(path)
    assert counts(read_usage(path, **arguments)) == [right]


@pytest.mark.parametrize(
    ("period", "first", "last"), [("month", 1, 3), ("month", "Jan", "Mar"), ("week", 1, 3)]
)
def test_a_log_with_the_year_in_a_column_of_its_own(save, period, first, last):
    usage = read_usage(save(f"Year,{period},P/N,Qty", f"2024,{first},A-1,2", f"2024,{last},A-1,5").path)
    assert counts(usage) == [[2, 0, 5]] and usage.attrs["period"] == period


def test_returns_that_a_log_keeps_apart_are_named(save):
    path = save("Date,P/N,Issued,Returned", "2024-01-09,A-1,3,1").path
    assert "column D (Returned) is not counted" in doubts(read_usage, path)
    assert "'Return' in row 2" in doubts(read_usage, save(LOG + ",Type", "2024-01-09,A-1,3,Return").path)


@pytest.mark.parametrize(
    ("reader", "lines"), [(read_parts, [LIST, PART]), (read_usage, [f"P/N,{MONTHS}", "A-1,4,0,1"])]
)
def test_both_readers_find_a_sheet_and_a_delimiter_alike(save, tmp_path, reader, lines):
    path = save(*lines).path
    (tmp_path / "colons.csv").write_text("\n".join(["sep=:", *lines]).replace(",", ":"))
    assert reader(tmp_path / "colons.csv").equals(reader(path, sheet=0))
    assert path.suffix == ".csv" or reader(path, sheet="sHEET").equals(reader(path))


def test_a_log_has_a_limit_of_its_own(save, monkeypatch):
    monkeypatch.setattr(limits, "LOG", limits.LOG._replace(rows=50))
    assert counts(read_usage(save(LOG, *["2024-01-09,A-1,1"] * 50).path)) == [[50]]
    with pytest.raises(ValueError, match="the limit is 50 rows of a log"):
        read_usage(save(LOG, *["2024-01-09,A-1,1"] * 200).path)


def by_letter(keys):
    return {key: f"column {letter}" for key, letter in zip(keys.split(), "ABCDE", strict=False)}


@pytest.mark.parametrize(
    "above", [[], ["Parts of hangar 2"], [LIST + ",Colour"]], ids=["nothing", "title", "headings"]
)
def test_columns_named_by_letter_lose_no_part_whether_or_not_they_are_headed(save, above):
    file = save(*above, PART + ",red", "HV-311,1,2000,90,14,blue")
    columns = by_letter("part quantity mtbf_hours cost lead_days")
    assert file.numbers(columns=columns) == [[3, 5000, 740, 28], [1, 2000, 90, 14]]
    assert not file.warnings and ("with no headings" in file.account) == (LIST not in "".join(above))
    assert file.numbers(columns=columns, units={"lead_days": "weeks"})[0][3] == 196


def test_a_file_with_no_headings_is_told_of_letters_and_a_log_reads_by_them(save):
    assert "'column A'" in save(PART).refusal()
    log = save("HV-310,2025-01-15,3", "HV-310,2025-03-15,1")
    assert counts(read_usage(log.path, columns=by_letter("part date quantity"))) == [[3, 0, 1]]
