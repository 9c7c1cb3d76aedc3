"""A usage history is read rightly, or refused with the place and the cause."""

import random
from datetime import date

import openpyxl
import pandas as pd
import pytest

from helpers.usage import read_usage

HEAD = "part,cost,lead_months,2023-12,2024-01,2024-02\n"
GOOD = HEAD + "00417,12.5,3,0,5,0\nB-2,900,1.5,1,0,2\n"


@pytest.fixture
def read(tmp_path):
    def from_text(content, **keywords):
        path = tmp_path / "usage.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_usage(path, **keywords)

    return from_text


@pytest.mark.parametrize(
    "content",
    [
        GOOD,
        GOOD.encode("utf-16"),
        GOOD.replace("\n", "\r\n").encode("utf-8-sig"),
        GOOD.replace(",", ";").replace(".", ","),
        "sep=\t\n" + GOOD.replace(",", "\t"),
        "sep=:\n" + GOOD.replace(",", ":"),
        "\n" + GOOD.replace("\n", ",,\n") + ",,,\n",
        GOOD.replace("00417", '="00417"'),
        GOOD.replace("00417,", '"00417" ,'),
        GOOD.replace("part,cost,lead_months", "Part No,Unit Price (EUR),Lead Time (months)"),
        GOOD.replace("12.5", "$12.50").replace("900", "$900.00"),
        GOOD.replace("lead_months", "Lead Time").replace(",3,", ",91.25 days,").replace("1.5", "1.5 mo"),
        "Issues, by part, by month, all stores\n\n" + GOOD.replace(",", ";") + "End of report\n",
        GOOD + "Итого,912.5,4.5,1,5,2",
        GOOD.replace("B-2", HEAD + "B-2"),
        "part,cost,lead_months,Feb 24,January 24,Dec 23\n00417,12.5,3,0,5,0\nB-2,900,1.5,2,0,1",
        "P/N,Cost,LT mo,On hand,12/23,Total 2023,01/24,02/24\n00417,12.5,3,7,0,0,5,0\nB-2,900,1.5,7,1,1,0,2",
        'Description,Lead months,PART,Cost,1,2,3\n"Seal, door",3,00417,12.5,0,5.0,0\n,1.5,B-2,900,1,0,2',
    ],
)
def test_the_same_history_however_it_was_saved(read, content):
    table = read(content)
    assert table.index.tolist() == ["00417", "B-2"] and list(table)[:2] == ["cost", "lead_months"]
    assert table.to_numpy().tolist() == [[12.5, 3, 0, 5, 0], [900, 1.5, 1, 0, 2]]
    assert set(table.dtypes[2:].astype(str)) == {"int64"}


@pytest.mark.parametrize(
    "spelling",
    ["%Y-%m", "%m/%Y", "%b-%y", "%b%y", "%B %Y", "%Y%m", "%d.%m.%Y", "%m/%d/%Y", "%m/%d/%y", "%Y-%m-%d %X"],
)
def test_months_as_spreadsheets_spell_them(read, spelling):
    months = pd.date_range("1998-11", periods=30, freq="MS").strftime(spelling).tolist()
    assert list(read(f"part,cost,lead_months,{','.join(months)}\nA,1,1{',0' * 30}"))[2:] == months


def test_a_blank_is_zero_only_when_asked_and_only_in_a_month(read):
    assert read(HEAD + "A,1,1,,4,", blank_is_zero=True).loc["A"].tolist() == [1, 1, 0, 4, 0]
    with pytest.raises(ValueError, match=r"column B \(cost\): '' is empty"):
        read(HEAD + "A,,1,,4,", blank_is_zero=True)


@pytest.mark.parametrize(("unit", "lead", "months"), [("days", 365, 12), ("weeks", 26, 5.98356)])
def test_a_lead_time_is_converted_to_months(read, unit, lead, months):
    table = read(HEAD.replace("lead_months", f"Lead Time ({unit})") + f"A,1,{lead},0,0,0")
    assert table.loc["A", "lead_months"] == pytest.approx(months, abs=1e-5)


def test_the_account_tells_what_was_read_and_what_was_left_out(read):
    text = "Stores\nP/N,Price,Lead days,Bin,01/01/2024,01/02/2024,01/03/2024\nA,1,30,x,-,4,\nTotal,,,,0,4,0"
    assert read(text, blank_is_zero=True).attrs["account"].splitlines() == [
        "usage.csv: 1 part and 3 months, 01/01/2024 to 01/03/2024, under the headings in row 2",
        "  part          from column A  P/N",
        "  cost          from column B  Price                    no stated currency",
        "  lead_months   from column C  Lead days                days",
        "  months        from column E  01/01/2024 … 01/03/2024  columns E to G",
        "Left out:",
        "  row 1, above the headings: 'Stores'",
        "  row 4, a summary: 'Total | 0 | 4 | 0'",
        "  the columns 'Bin'",
        "Notice: 2 blanks taken as 0.",
    ]


def test_the_prices_settle_what_a_comma_means(read):
    assert read(HEAD + 'A,12.5,1,"1,250",0,0').iloc[0, 2] == 1250


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        (HEAD, "there are no parts"),
        (b"PK\x03\x04 and so on", "the workbook is damaged"),
        ("<html><table>", "this is a web page"),
        ("Usage report\n" + GOOD.replace("part", "Ref"), "row 2: no column for part.*one of 'Ref'"),
        (GOOD.replace("lead_months", "Lead Time"), r"row 1, column C \(Lead Time\): has no unit.*units="),
        (GOOD.replace("lead_months", "Lead Time").replace("1.5", "6 wk"), "row 2.*'3' has no unit"),
        (GOOD.replace("lead_months", "Lead Time (working days)"), "is in working days.*per_week=5"),
        ("cost," + HEAD + "1,A,1,1,0,0,0", "column A .* and column C .* each give the cost"),
        (GOOD.replace("2024-02", "Total"), "at least 3 periods are needed, got 2"),
        (HEAD.replace("\n", ",Mar 24\n") + "A,1,1,0,0,0,0", r"column G \(Mar 24\): is not spelled as"),
        (GOOD.replace("2023-12", ""), "got 2"),
        (GOOD.replace("2023-12,2024-01,2024-02", "M-1,M-2,M-3"), "got 0.*period="),
        (GOOD.replace("2023-12,2024-01,2024-02", "W-1,W-2,W-3"), "got 0.*period="),
        (GOOD.replace("2023-12,2024-01,2024-02", "22,23,24"), "is not number 1.*period="),
        (GOOD.replace("2023-12,2024-01,2024-02", "3,2,1"), "is not number 1"),
        (GOOD.replace("12.5", "$12").replace("900", "900 €"), "row 3.*is not in USD"),
        ("Currency," + HEAD + "USD,A,1,1,0,0,0\nEUR,B,1,1,0,0,0", "'EUR' is not in USD"),
        (HEAD + "A,1,180,0,0,0", "more than 120 months"),
        (HEAD + "A,1,10,0,50001,0", "the limit for this part is 50,000"),
        (HEAD + "A,1,1,0,(2),0", "has a unit or remark that is not understood"),
        (GOOD.replace("2024-02", "2024-03"), "is not the month after '2024-01'"),
        (GOOD.replace("2024-02", "2024-01"), "is not the month after '2024-01'"),
        (GOOD.replace("2023-12,2024-01,2024-02", "2024-02,2024-01,2024-03"), "is not the month after"),
        (GOOD.replace("2023-12,2024-01,2024-02", "2022,2023,2024"), "got 0"),
        (HEAD + "A,1,1,0,,0", r"row 2, column E \(2024-01\): '' is blank.*keep_missing.*blank_is_zero"),
        (HEAD + "A,1,1,0,-2,-1", "most quantities are negative"),
        (HEAD + "A,1,1,0,0.5,0", "'0.5' is not a whole number"),
        (HEAD + "A,1,1,0,n/a,0", "'n/a' is not a number"),
        (HEAD + "A,1,1,0,1e999,0", "is too large"),
        (HEAD + 'A,"1,250",1,0,0,0', "thousands or a fraction.*decimal="),
        (HEAD + "A,1,250,1,0,0,0", "row 2, column G: .*more cells than headings"),
        (HEAD + "A,1,1,0,0", "row 2, column F .*is blank"),
        (HEAD + ",1,1,0,0,0", "every row needs a part number"),
        (GOOD + "B-2,1,1,0,0,0", "row 4.*'B-2' is a repeated part number, first in row 3"),
        (HEAD + '"A,1,1,0,0,0\nB,1,1,0,0,0', "row 2, .*quotation mark"),
        (HEAD + "A,-1,x,0,0,0\nB,1,1,,0,0", "3 faults"),
        pytest.param(HEAD + "," * 2_000_001, "too large", id="too many cells"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(ValueError, match=f"(?s)^usage.csv: .*{message}"):
        read(content)


def workbook(tmp_path, *rows, others=()):
    book = openpyxl.Workbook()
    for row in [["part", "cost", "lead_months", *(date(2024, month, 1) for month in (1, 2, 3))], *rows]:
        book.active.append(row)
    for name in others:
        book.create_sheet(name)
    book.save(tmp_path / "usage.xlsx")
    return tmp_path / "usage.xlsx"


def test_a_workbook_with_dates_for_headings_and_blanks_at_the_end_of_a_row(tmp_path):
    path = workbook(tmp_path, ["00417", 1.125, 3, 0, 5, 0], [], [52, 900, 1.5, 1])
    table = read_usage(path, blank_is_zero=True)
    assert table.index.tolist() == ["00417", "52"] and list(table)[2] == "2024-01-01"
    assert table.to_numpy().tolist() == [[1.125, 3, 0, 5, 0], [900, 1.5, 1, 0, 0]]
    with pytest.raises(ValueError, match=r"1 fault\n  row 4, column E .*is blank, like 1 more"):
        read_usage(path)


def test_a_unit_in_a_cell_format_is_not_lost(tmp_path):
    path = workbook(tmp_path, ["A", 1, 13, 0, 5, 0])
    book = openpyxl.load_workbook(path)
    book.active["C2"].number_format = '0 "weeks"'
    book.save(path)
    assert read_usage(path).loc["A", "lead_months"] == pytest.approx(13 * 7 * 12 / 365)


def test_blank_is_zero_is_true_or_false(read):
    with pytest.raises(ValueError, match="True or False, got 'no'"):
        read(GOOD, blank_is_zero="no")


def test_a_formula_without_its_result_is_not_a_blank(tmp_path):
    with pytest.raises(ValueError, match="formula without its result"):
        read_usage(workbook(tmp_path, ["A", 1, 3, 0, "=2+3", 0]), blank_is_zero=True)


def test_a_sheet_is_found_or_named_as_for_a_parts_list(tmp_path, read):
    path = workbook(tmp_path, ["A", 1, 3, 0, 5, 0], others=["Notes"])
    assert [len(read_usage(path, sheet=sheet)) for sheet in (None, "Sheet", "SHEET", 0)] == [1] * 4
    with pytest.raises(ValueError, match="sheet must be one of 'Sheet', 'Notes'"):
        read_usage(path, sheet="2024")
    with pytest.raises(ValueError, match="a text file has no sheets"):
        read(GOOD, sheet="Sheet")


def test_a_path_that_is_no_file(tmp_path):
    with pytest.raises(FileNotFoundError, match="there is no file"):
        read_usage(tmp_path / "missing.csv")
    with pytest.raises(ValueError, match="path must be the name of a file"):
        read_usage([])


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_damaged_file_gives_a_sound_table_or_a_clear_error(read):
    rng, outcomes = random.Random(9), set()
    for _ in range(400):
        data = bytearray(GOOD.encode())
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data))
            data[at : at + rng.randint(0, 2)] = rng.choices(b',;"\n\r\x00\xff-.e019 ', k=rng.randint(0, 2))
        try:
            table = read(bytes(data))
        except ValueError as error:
            assert str(error).startswith("usage.csv: ") and "pandas" not in str(error)
            outcomes.add("refused")
        else:
            assert (
                not (table < 0).any(axis=None)
                and table.iloc[:, 2:].notna().all(axis=None)
                and table.index.is_unique
            )
            outcomes.add("read")
    assert outcomes == {"read", "refused"}
