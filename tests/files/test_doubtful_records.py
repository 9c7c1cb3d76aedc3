"""The account of a log, and records that would be misread in silence if no rule caught them."""

import re
import warnings
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from helpers import read_parts
from helpers.own_list import read_own_list
from helpers.usage import read_usage

pytestmark = pytest.mark.filterwarnings("error::UserWarning")  # unless a test expects one
LOG, LIST = "Date,P/N,Qty", "P/N,QPA,MTBUR,Price,Lead Time (days)"
FLEET = {"aircraft": 20, "hours_per_year": 3000}


def counts(usage):
    return usage.iloc[:, 2:].to_numpy().tolist()


@pytest.mark.parametrize("seed", range(5))
def test_every_piece_of_a_log_is_counted_or_left_out_for_a_reason(seed):
    rng = np.random.default_rng(seed)
    log = pd.DataFrame(
        {
            "Date": pd.Timestamp("2023-01-01") + pd.to_timedelta(rng.permutation(200), "D"),
            "P/N": rng.choice(["A-1", "B-2", "C-3"], 200),
            "Qty": rng.choice([-2, 1, 3, 8], 200),
            "Type": rng.choice([261, 101], 200),
        }
    )
    with warnings.catch_warnings(action="ignore"):  # a return may have nothing to cancel
        usage = read_usage(log, where={"Type": 261}, skip_rows=[2, 3])
    line = re.search("Pieces: (.*)", usage.attrs["account"])[1]
    in_file, counted, left_out, *reasons = map(int, re.findall(r"\d+", line))
    assert in_file == log["Qty"].abs().sum() == counted + left_out and left_out == sum(reasons)
    assert counted == np.sum(counts(usage))
    kept = log[2:].query("Type == 261")["Qty"]
    assert reasons[:3] == [
        log[2:].query("Type == 101")["Qty"].abs().sum(),
        log["Qty"][:2].abs().sum(),
        -kept[kept < 0].sum(),
    ]


def test_a_column_of_codes_is_doubted_with_its_pieces_until_where_names_it(save):
    path = save(f"{LOG},Store", "2023-05-02,A-1,6,N", "2023-05-09,A-1,-1,N", "2023-06-02,A-1,3,S").path
    with pytest.warns(UserWarning, match="D .Store.*'N' has 6 issued and 1 returned, 'S' has 3; give where="):
        read_usage(path)
    assert counts(read_usage(path, where={"Store": ["N", "S"]})) == [[5, 3]]
    with pytest.warns(UserWarning, match="'BOX OF 50' has 2"):
        read_usage(save(f"{LOG},UoM", "2023-05-02,A-1,2,BOX OF 50").path)


def test_columns_that_sort_nothing_are_not_doubted(save):
    rows = "2023-05-02,A-1,6,Seal,WO-7001,10:15,N,12.75", "2023-05-09,B-2,1,Lamp,WO-7002,11:40,N,3.5"
    assert counts(read_usage(save(f"{LOG},Description,Order,Time,Store,Mass", *rows).path)) == [[6], [1]]


def test_a_missing_quantity_in_a_log_does_not_lose_its_period_in_silence(save):
    path = save(LOG, "2023-05-02,A-1,6", "2023-05-09,A-1,").path
    with pytest.warns(UserWarning, match="missing in row 3.*other issues there are lost"):
        assert "6 in the file, 0 counted" in read_usage(path, keep_missing=True).attrs["account"]
    with pytest.warns(UserWarning, match="'TBD' in row 2"):
        read_usage(save(LOG, "2023-05-02,A-1,TBD").path, blank_is_zero=True)


def test_two_issues_that_are_alike_by_chance_are_only_noted(save):
    rows = "2023-05-02,A-1,1", "2023-05-02,A-1,1", "2023-05-03,A-1,1", "2023-05-04,A-1,2"
    assert "Notice: row 3: alike in every cell" in read_usage(save(LOG, *rows).path).attrs["account"]


@pytest.mark.parametrize(
    "time", ["+00", " +01:00", " UTC", " CEST", ".25-0330", " am", "\N{NARROW NO-BREAK SPACE}AM", " p.m."]
)
def test_a_time_and_its_zone_do_not_change_the_day(save, time):
    usage = read_usage(save(LOG, f"2024-01-31 10:30:00{time},A-1,2").path)
    assert usage.columns[2:].tolist() == ["2024-01"]


def test_a_serial_number_may_have_a_time(save):
    assert read_usage(save(LOG, "45322.99,A-1,2").path).columns[2:].tolist() == ["2024-01"]


def test_week_53_is_held_to_the_iso_calendar(save):
    with pytest.warns(UserWarning, match="no ISO week 53, so '2021-W53' in row 2"):
        read_usage(save(LOG, "2021-W53,A-1,2", "2022-W01,A-1,1").path)
    assert counts(read_usage(save(LOG, "2020-W53,A-1,2", "2021-W01,A-1,1").path)) == [[2, 1]]
    with pytest.raises(ValueError, match="2021-W01.: is not the week after '2020-W52'"):
        read_usage(save("P/N,2020-W51,2020-W52,2021-W01", "A-1,4,0,1").path)


def test_totals_that_start_afresh_each_year_are_doubted_and_ordinary_counts_are_not():
    used = np.random.default_rng(0).poisson(2, (3, 24))
    months, parts = (
        pd.period_range("2022-01", periods=24, freq="M"),
        pd.Index(["A-1", "B-2", "C-3"], name="part"),
    )
    assert counts(read_usage(pd.DataFrame(used, parts, months))) == used.tolist()
    assert counts(read_usage(pd.DataFrame(used, parts, months).T)) == used.tolist()
    with pytest.warns(UserWarning, match="no row ever falls, except once a year"):
        read_usage(pd.DataFrame(used.reshape(3, 2, 12).cumsum(axis=2).reshape(3, 24), parts, months))


def test_a_log_of_one_part_is_not_taken_for_parts_across_in_silence(save):
    path = save("Date,Nimike,Kpl", "2023-05-02,4711,6", "2023-06-02,4711,1", "2023-07-02,4711,2").path
    with pytest.warns(UserWarning, match="'Nimike', 'Kpl' are read as part numbers"):
        read_usage(path)
    assert counts(read_usage(path, columns={"part": "Nimike", "quantity": "Kpl"})) == [[6, 1, 2]]


def test_dates_do_not_become_parts_in_silence(save):
    path = save("P/N,A-1,A-2,A-3", "2023-05,6,0,1", "2023-06,0,1,1", "2023-07,2,0,0").path
    with pytest.warns(UserWarning, match="gives the part, but looks like dates"):
        read_usage(path, period="month")


def test_two_parts_that_look_alike_are_named(save):
    with pytest.warns(UserWarning, match=r"'A\\u20111' in row 3 and 'A-1' in row 2 look alike"):
        read_parts(save(LIST, "A-1,1,900,5,9", "A\N{NON-BREAKING HYPHEN}1,1,900,5,9").path)


def test_a_row_that_is_longer_than_the_rest_is_doubted(tmp_path):
    rows = [f"{LIST},Remarks", "A-1,1,900,5,9", "A-2,1,900,7,250,9", "A-3,1,900,5,9", "A-4,1,900,5,9,spare"]
    (path := tmp_path / "list.csv").write_text("\n".join(rows))
    with pytest.warns(UserWarning, match="more cells in row 3 than in the rest"):
        read_parts(path)


@pytest.mark.parametrize("heading", ["Installed per APU", "Anzahl per Triebwerk", "per engine"])
def test_a_count_per_something_else_is_doubted_under_columns(save, heading):
    with pytest.warns(UserWarning, match=f"{heading.split()[-1]}' is not understood"):
        read_parts(save(LIST.replace("QPA", heading), "A-1,1,900,5,9").path, columns={"quantity": heading})


def workbook(path, heading, price, number_format="General"):
    book = openpyxl.Workbook()
    book.active.append(LIST.replace("Price", heading).split(","))
    book.active.append(["A-1", 1, 900, price, 9])
    book.active["D2"].number_format = number_format
    book.save(path)
    return path


@pytest.mark.parametrize("mark", ["1", "2", "3)"])
def test_a_footnote_mark_is_no_digit_of_its_number(tmp_path, mark):
    price = CellRichText("640", TextBlock(InlineFont(vertAlign="superscript"), mark))
    with pytest.warns(UserWarning, match="taken for a footnote"):
        assert read_parts(workbook(tmp_path / "list.xlsx", "Price", price))["cost"][0] == 640


def test_a_format_that_shows_thousands_is_doubted_under_a_heading_in_thousands(tmp_path):
    path = workbook(tmp_path / "list.xlsx", "Price (k EUR)", 6400, "0.0,")
    with pytest.warns(UserWarning, match="already divides by 1,000"):
        read_parts(path)
    assert read_parts(path, units={"cost": 1})["cost"][0] == 6400
    assert read_parts(workbook(path, "Price (EUR)", 6400, "0.0,"))["cost"][0] == 6400


@pytest.fixture
def ods(tmp_path):
    """Save rows in a workbook of LibreOffice. A cell is a text, or its attributes and what it shows."""

    def cell(value):
        attributes, shown = ('office:value-type="string"', value) if isinstance(value, str) else value
        return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"

    styles = """<style:style style:name="Gone"><style:text-properties style:text-line-through-style="solid"/>
        </style:style><style:style style:name="Heir" style:parent-style-name="Gone"/>
        <style:style style:name="Up"><style:text-properties style:text-position="super 58%"/></style:style>"""

    def save(*rows):
        xml = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        sample, path = Path(__file__).parents[1] / "data/parts_v2.ods", tmp_path / "list.ods"
        with zipfile.ZipFile(sample) as source, zipfile.ZipFile(path, "w") as archive:
            for name in source.namelist():
                data = source.read(name)
                if name == "content.xml":
                    start, end = data.index(b"<table:table-row"), data.rindex(b"</table:table>")
                    data = data[:start] + xml.encode() + data[end:]
                archive.writestr(
                    name, data.replace(b"</office:styles>", f"{styles}</office:styles>".encode())
                )
        return path

    return save


def test_a_percentage_in_an_ods_is_not_divided_twice(ods):
    scrap = ('office:value-type="percentage" office:value="0.3"', "30%")
    path = ods([*LIST.split(","), "Scrap"], ["A-1", "1", "900", "5", "9", scrap])
    assert read_own_list(path, **FLEET, scrap="Scrap", scrap_out_of=100).keywords["scrap"].tolist() == [0.3]


@pytest.mark.parametrize(
    ("price", "doubt"),
    [
        (('table:style-name="Gone"', "5"), "struck out in row 2"),
        (('table:style-name="Heir"', "5"), "struck out in row 2"),
        ('5<text:span text:style-name="Up">1</text:span>', "footnote"),
        (('office:value-type="float" office:value="6400"', "6.4"), "already divides"),
    ],
)
def test_what_an_ods_shows_by_a_style_is_doubted(ods, price, doubt):
    with pytest.warns(UserWarning, match=doubt):
        read_parts(ods(LIST.replace("Price", "Price (k EUR)").split(","), ["A-1", "1", "900", price, "9"]))


def test_an_error_of_libreoffice_is_a_missing_number(save):
    saved = save(LIST, "A-1,1,900,Err:502,9")
    assert "'Err:502' is not a number" in saved.refusal()
    assert saved.read(keep_missing=True)["cost"].isna().all()


def test_a_repair_time_with_no_unit_gets_one_warning(save):
    saved = save(LIST.replace("days", "weeks") + ",Shop TAT", "A-1,1,900,5,9,30")
    saved.read(columns={"repair_days": "Shop TAT"})
    assert len(saved.warnings) == 1 and "names no unit" in saved.warnings[0]
