"""Text files: each way of saving a list against the clean one, and every fault."""

import csv
import io
import subprocess
import sys

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from helpers import read_parts

HEAD = "part,quantity,mtbf_hours,cost,lead_days"
CLEAN = """\
part,description,quantity,mtbf_hours,cost,lead_days,ata,mass,bin
00417,"Pump, fuel",2,4000,12500.5,42,28,3.5,007
12E3,"Hose 5"" long",1,12500,0,0,29,0.25,012
NA,,12,800,3.75,7,32,1200,A1
"""
TABLE = pd.DataFrame(
    {
        "part": ["00417", "12E3", "NA"],
        "description": ["Pump, fuel", 'Hose 5" long', ""],
        "quantity": [2, 1, 12],
        "failure_rate": [0.00025, 0.00008, 0.00125],
        "cost": [12500.5, 0, 3.75],
        "lead_days": [42.0, 0, 7],
        "ata": [28, 29, 32],
        "mass": [3.5, 0.25, 1200],
        "bin": ["007", "012", "A1"],
    }
)
ROWS = list(csv.reader(io.StringIO(CLEAN)))


def saved(rows=ROWS, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def retyped(changes):
    return [[changes.get(cell, cell) for cell in row] for row in ROWS]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lists")

    def read(text, encoding="utf-8", name="list.csv"):
        (folder / name).write_bytes(text.encode(encoding))
        return read_parts(folder / name)

    return read


@pytest.fixture
def refusal(read):
    def refusal(*lines):
        with pytest.raises(ValueError) as error:
            read("\n".join(lines))
        return str(error.value)

    return refusal


EUROPEAN = {"12500.5": "12.500,50 €", "4000": "4.000", "3.75": "3,75 €", "3.5": "3,5", "1200": "1.200"}
RUSSIAN = {"12500.5": "12\xa0500,50 руб.", "12500": "12 500", "3.75": "3,75", "3.5": "3,5", "0.25": "0,25"}
WAYS = {
    "clean": CLEAN,
    "CRLF": saved(),
    "CR": saved(lineterminator="\r"),
    "CR CR LF": saved(lineterminator="\r\r\n"),
    "no last line break": CLEAN.rstrip(),
    "semicolon": saved(delimiter=";"),
    "tab": saved(delimiter="\t"),
    "all quoted": saved(quoting=csv.QUOTE_ALL),
    "sep line": "sep=;\r\n" + saved(delimiter=";"),
    "quoted sep line": '"sep=|"\n' + saved(delimiter="|"),
    "title full of commas": "Parts, prices, lead times, A, B, C, D, E, F, G, H\n\n" + saved(delimiter=";"),
    "title with a heading's word": "Price;2024\nPart;of the fleet\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,,,,,,\n  \n"),
    "empty columns": saved([["", *row[:3], "", *row[3:], "", ""] for row in ROWS]),
    "a delimiter after each part": saved([ROWS[0], *([*row, ""] for row in ROWS[1:])], delimiter=";"),
    "stray spaces": saved([[f" {cell}\xa0 " for cell in row] for row in ROWS]),
    "space before a quote": CLEAN.replace(',"', ', "').replace('",', '" ,'),
    "columns in another order": saved([row[3:6] + row[2::-1] + row[6:] for row in ROWS]),
    "headings on every page": saved([ROWS[0], ROWS[1], ROWS[0], *ROWS[2:]]),
    "marked as text": saved(retyped({"00417": "'00417", "12E3": '="12E3"'})),
    "dollars": saved(
        retyped({"12500.5": "$12,500.50", "4000": "4,000", "3.75": "3.75 USD", "1200": "1,200"})
    ),
    "euros": saved(retyped(EUROPEAN | {"0.25": "0,25"}), delimiter=";"),
    "roubles": saved(retyped(RUSSIAN), delimiter=";"),
    "units in cells": saved(retyped({"42": "6 weeks", "7": "7 d", "4000": "4000 FH", "2": "2 pcs"})),
}


@pytest.mark.parametrize("way", WAYS)
def test_each_way_of_saving_gives_the_same_table(read, way):
    assert_frame_equal(read(WAYS[way]), TABLE, check_exact=True)


@pytest.mark.parametrize("name", ["LIST.CSV", "list.Txt", "list.xls", "list"])
def test_the_extension_does_not_matter(read, name):
    assert_frame_equal(read(CLEAN, name=name), TABLE)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1251", "utf-16", "utf-16-be"])
@pytest.mark.parametrize(
    "headings",
    [
        "Обозначение;Наименование;Кол-во на ВС, шт.;Наработка на отказ, ч;Цена, руб.;Срок поставки, нед.",
        "Позначення;Назва;Кількість, шт;Напрацювання на відмову, год;Ціна, грн;Термін постачання, тижні",
    ],
)
def test_cyrillic_lists(read, headings, encoding):
    table = read(f"Перечень\n{headings}\n463Б;Насос;2;4 000;1\xa0250,5;6\n", encoding)
    assert table.to_numpy().tolist() == [["463Б", "Насос", 2, 0.00025, 1250.5, 42]]


@given(
    st.lists(
        st.tuples(
            st.text("019ENA-", min_size=1, max_size=8),
            st.sampled_from(["", "Pump", 'a "b"; c,\td', "two\nlines", "Клапан обратный"]),
            st.integers(1, 99),
            st.integers(1, 10**7),
            st.integers(0, 10**9),
            st.integers(0, 999),
        ),
        min_size=1,
        max_size=5,
        unique_by=lambda part: part[0],
    ),
    st.sampled_from(",;\t"),
    st.sampled_from([",.", ".,", "\xa0,", " ."]),
    st.sampled_from(["utf-8", "utf-8-sig", "cp1251", "utf-16", "utf-16-le"]),
)
def test_any_list_in_any_locale(read, parts, delimiter, style, encoding):
    marks = str.maketrans(",.", style)
    rows = [
        [p, d, n, f"{t:,}".translate(marks), f"{cents / 100:,.2f}".translate(marks), days]
        for p, d, n, t, cents, days in parts
    ]
    table = read(saved([ROWS[0][:6], *rows], delimiter=delimiter), encoding)
    assert table.to_numpy().tolist() == [[p, d, n, 1 / t, c / 100, days] for p, d, n, t, c, days in parts]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1", "", "3"], [1, float("nan"), 3]),
        (["$1,200.50", "$3"], [1200.5, 3]),
        (["95%", "7.5 %"], [0.95, 0.075]),
        (["TRUE", "ложь"], [True, False]),
        (["2024-03-01", "01.03.2024", "2024/03/01"], pd.to_datetime(["2024-03-01"] * 3)),
        *[
            (texts, texts)
            for texts in (["1,250", "2"], ["12E3", "5"], ["01/02/2024", ""], ["2024-13-45"], ["NA"], [""])
        ],
        (["12345678901234567890"], ["12345678901234567890"]),
        (["R12", "5 kg"], ["R12", "5 kg"]),
    ],
)
def test_other_columns_are_typed_only_when_that_loses_nothing(read, cells, values):
    rows = [[*HEAD.split(","), "x"], *([f"P{i}", 1, 100, 5, 7, cell] for i, cell in enumerate(cells))]
    pd.testing.assert_series_equal(read(saved(rows))["x"], pd.Series(values, name="x"))


def test_columns_without_a_heading_of_their_own_are_kept(read):
    table = read(f"{HEAD},note,note,\nA,1,100,5,7,a,b,c\nB,1,100,5,7\n")
    assert table.iloc[:, 5:].to_dict("list") == {
        "note": ["a", ""],
        "note (column G)": ["b", ""],
        "column H": ["c", ""],
    }


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("B,1,100,TBD,7", "row 3, column D (cost): 'TBD' is not a number"),
        ("B,1,0,5,7", "row 3, column C (mtbf_hours): '0' must be above zero"),
        ("B,1,100,-5,7", "'-5' must not be negative"),
        ("B,1,100,(5),7", "'(5)' has a unit or remark that is not understood"),
        ("B,1,100,1e999,7", "'1e999' is too large"),
        ("B,1,100,#N/A,7", "'#N/A' is not a number"),
        ("B,1.5,100,5,7", "column B (quantity): '1.5' must be a whole number, at least 1"),
        ("B,0,100,5,7", "'0' must be a whole number, at least 1"),
        ("B,1,100,,7", "column D (cost): '' is empty"),
        ("B,1,100,5", "column E (lead_days): '' is empty"),
        (",1,100,5,7", "column A (part): '' is empty"),
        ("a,1,100,5,7", "'a' is a repeated part number, first in row 2"),
        ("1.20E+04,1,100,5,7", "'1.20E+04' was turned into a date or a number"),
        ("#REF!,1,100,5,7", "'#REF!' is a spreadsheet's error"),
        ('B,1,100,"1,250",7', "row 3, column D (cost): '1,250' could be thousands or a fraction"),
        ("B,1,100,1.250,7", "'1.250' could be thousands or a fraction"),
        ('B,1,100.5,"1,250","7,5"', "'1,250' could be thousands or a fraction"),
        ("B,1,100,1,250,7", "row 3, column F: '7' ends a row with more cells than headings"),
        ("B,1,100 cycles,5,7", "'100 cycles' is in cycles, not in flight hours"),
        *[
            (f"B,1,{cell},5,7", f"{cell!r} has a unit or remark")
            for cell in (">100", "≥100", "≈100", "100*", "–100", "500 - 1000", "500–1000", "2 + 1", "2/1")
        ],
        ("B,1,100 km,5,7", "'100 km' has a unit or remark that is not understood; use flight hours"),
        ("B,1,100,5,7 working days", "is in working days, not in calendar days"),
        ("B,1,100,5,7 shifts", "use calendar days, weeks or months"),
        ("B,1,100,5,6-4", "'6-4' is not a number"),
        ("B,1,100,€5,7", "'€5' is not in USD"),
    ],
)
def test_each_fault_is_named(refusal, row, message):
    text = refusal(HEAD, "A,1,100,$5,7", row)
    assert text.startswith("list.csv: 1 fault\n")
    assert message in text


def test_all_faults_come_at_once_with_the_rows_that_a_spreadsheet_shows(refusal):
    lines = [
        "sep=;",
        "Title",
        "",
        "P/N;Description;MTBF;Price;lead_days",
        'A;"x\ny";0;TBD;7',
        "",
        "A;z;9;5;7",
    ]
    assert refusal(*lines).splitlines()[:6] == [
        "list.csv: 4 faults",
        "  row 3: no column for quantity; head one quantity, QPA or Qty per aircraft",
        "  row 4, column C (MTBF): '0' must be above zero",
        "  row 4, column D (Price): 'TBD' is not a number",
        "  row 6, column A (P/N): 'A' is a repeated part number, first in row 4",
        "To go on, give read_parts",
    ]


def test_thousands_of_like_faults_make_a_short_message_that_omits_no_row(refusal):
    lines = refusal(HEAD, *(f"P{i},1,100,{5 if i == 100 else 'TBD'},7" for i in range(3000))).splitlines()
    assert (len(lines), lines[0]) == (54, "list.csv: 2,999 faults")
    assert lines[51] == "  also rows 52-101, 103-3001, column D (cost): is not a number"


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([""], "the file is empty"),
        (["A,1,100,5,7"], "no row of headings was found"),
        ([HEAD], "no parts under the headings"),
        (["A,1,100,5,7", HEAD, "z,1,100,5,7"], "row 1: 'A' looks like a part, above the headings"),
        ([f"{HEAD},note", 'A,1,100,5,7,"open', "B,1,100,5,7,x"], "holds other rows"),
        ([f"{HEAD},note", 'A,1,100,5,7,"', 'B,1,100,5,7,"', "C,1,100,5,7,"], "holds other rows"),
        ([HEAD, 'A,1,100,5,"7', "x" * 200_000], "row 2: a cell is too long"),
        ([f"{HEAD},note", "A,1,100,5,7,", "B,1,100,1,250,7,"], "more cells than headings"),
        ([f"{HEAD},Currency", "A,1,100,5,7,USD", "B,1,100,5,7,EUR"], "(Currency): 'EUR' is not in USD"),
        (["part,quantity,MTBF,Price (EUR),lead_days", "A,1,100,$5,7"], "'$5' is not in EUR"),
        (["part,quantity,MTBF,cost,Lead Time", "A,1,100,5,2 weeks", "B,1,100,5,3"], "'3' has no unit"),
        (["<html><table><tr><td>part</td></tr></table></html>"], "web page"),
    ],
)
def test_faults_of_the_whole_file(refusal, lines, message):
    assert message in refusal(*lines)


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        (HEAD + "\nA,1,1,1,1" * 101_000, "100,000 rows"),
        (HEAD + ",x" * 300, "256 columns"),
        (HEAD + "\n" + "," * 2_000_001, "2,000,000 cells"),
    ],
    ids=["rows", "columns", "cells"],
)
def test_size_limits(refusal, text, limit):
    assert f"the limit is {limit}" in refusal(text)


def test_a_huge_file_is_refused_by_its_size(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(50_000_001)
    with pytest.raises(ValueError, match="the limit is 50 MB"):
        read_parts(tmp_path / "huge.csv")


def test_bad_paths(tmp_path):
    for path in (tmp_path / "none.csv", tmp_path):
        with pytest.raises(FileNotFoundError, match="there is no file"):
            read_parts(path)
    with pytest.raises(ValueError, match="path must be the name of a file or a DataFrame, got a dict"):
        read_parts(TABLE.to_dict())


def test_importing_loads_no_library_for_workbooks():
    code = "import sys, helpers.parts; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "helpers.parts" in loaded.split()
    assert not {"openpyxl", "xlrd", "odfdo", "lxml"} & set(loaded.split())
