"""Parts lists in XLSX and XLS."""

import datetime
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlwt
from pandas.testing import assert_frame_equal

from helpers import read_parts

HEAD = ["P/N", "QPA", "MTBF", "Unit Price", "lead_days"]
PART = ["A", 2, 4000, 12.5, 30]
SHEET = "xl/worksheets/sheet1.xml"


def cells(rows):
    """Yield row, column, value and format. A cell is a value, or a value and its format."""
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            if cell is not None:
                yield r, c, *(cell if isinstance(cell, tuple) else (cell, "General"))


def xlsx(path, sheets, hidden=(), merged=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for r, c, value, style in cells(rows):
            sheet.cell(r + 1, c + 1, value).number_format = style
        for top, bottom, left, right in merged:
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(path)
    return path


def xls(path, sheets, hidden=(), merged=()):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name in hidden)
        for r, c, value, style in cells(rows):
            if value == "#DIV/0!":
                sheet.row(r).set_cell_error(c, value)
            else:
                sheet.write(r, c, value, xlwt.easyxf(num_format_str=style))
        for area in merged:
            sheet.merge(*area)
    book.save(str(path))
    return path


def edit(path, old, new, member=SHEET):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    members[member], changes = re.subn(old, new, members[member])
    assert changes
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return path


@pytest.fixture(params=[xlsx, xls])
def read(request, tmp_path):
    path = tmp_path / f"LIST.{request.param.__name__.upper()}"
    return lambda sheets, **options: read_parts(request.param(path, sheets, **options))


def test_a_workbook_gives_the_same_table_as_its_text(read, tmp_path):
    (tmp_path / "list.csv").write_text(
        "part,description,quantity,mtbf_hours,cost,lead_days,ata,mass,bin,priced,rotable,share\n"
        "00417,Насос,2,4000,1250.5,42,28,3.0,007,2024-03-01,TRUE,95%\n"
        "12E3,737,1,12500,1.1250,0,29,2.0,012,,FALSE,5%\n",
        encoding="utf-8",
    )
    others = ["ata", "mass", "bin", "priced", "rotable", "share"]
    day, money = (datetime.date(2024, 3, 1), "dd/mm/yyyy"), '"$"#,##0.00_);("$"#,##0.00)'
    rows = [
        ["Spares"],
        [],
        [None, "P/N", "Description", "QPA", "MTBF", "Unit Price", "Lead Time\n(weeks)", *others],
        [None, (417, "00000"), " Насос ", 2, (4000, "#,##0"), (1250.5, money), 6]
        + [28, (3, "0.0"), (7, "000"), day, True, (0.95, "0%")],
        [],
        [None, "12E3", 737, "1", "12 500", (1.125, money), 0, "29", (2, "0.0"), "012", None, False, 0.05],
    ]
    table = read({"Cover": [["Price list"]], "Parts": rows}, merged=[(0, 0, 0, 5)])
    assert_frame_equal(table, read_parts(tmp_path / "list.csv"), check_exact=True)


@pytest.mark.parametrize(
    ("cell", "part"),
    [
        (1.0, "1"),
        (1.5, "1.5"),
        (123456789012, "123456789012"),
        ((1.1, "0.00"), "1.10"),
        ((41705, "0000\\-00"), "0417-05"),
        ((1234567, "000"), "1234567"),
        ("NA", "NA"),
    ],
)
def test_numeric_part_numbers_read_as_shown(read, cell, part):
    assert read({"S": [HEAD, [cell, *PART[1:]]]})["part"].tolist() == [part]


@pytest.mark.parametrize(
    ("at", "cell", "message"),
    [
        (0, (12000, "0.00E+00"), "turned into a date or a number"),
        (0, 1.2345678901234567e18, "turned into a date or a number"),
        (0, (datetime.date(2024, 10, 12), "d-mmm"), "'2024-10-12' was turned into a date"),
        (2, (4000, '0 "cycles"'), "is in cycles"),
        (3, "#DIV/0!", "'#DIV/0!' is not a number"),
        (3, (datetime.date(2024, 5, 12), "d-mmm"), "is a date, not a number"),
        (3, True, "'TRUE' is not a number"),
        (3, "1,250", "could be thousands or a fraction"),
        (3, (5, "0.00 [$€-407]"), "is not in USD"),
    ],
)
def test_faults_name_the_sheet_row_and_column(read, at, cell, message):
    bad = ["B", *PART[1:]]
    bad[at] = cell
    with pytest.raises(ValueError, match=rf"sheet 'S': 1 fault\n  row 5, column {'ABCD'[at]} .*{message}"):
        read({"S": [[], HEAD, ["A", 2, 4000, (5, "$0.00"), 30], [], bad]})


def test_units_in_a_cell_format(read):
    row = ["A", 2, (4000, "dd/mm/yyyy"), (12000, '#,##0,"k"'), (6, '0 "weeks"')]
    with pytest.raises(ValueError, match="column C .*is a date"):
        read({"S": [HEAD, row]})
    for row[2] in ((4000, "0\\ \\h"), (4000 / 24, "[h]:mm")):
        assert read({"S": [HEAD, row]}).iloc[0].tolist() == ["A", 2, 0.00025, 12000, 42]


def test_a_merged_value_is_not_copied_down(read):
    with pytest.raises(ValueError, match="row 3, column E .*merged"):
        read({"S": [HEAD, PART, ["B", *PART[1:4]]]}, merged=[(1, 2, 4, 4)])


def test_several_lists_are_refused_unless_hidden_or_blank(read):
    sheets = {"Template": [HEAD], "New": [HEAD, PART], "Old": [HEAD, ["B", *PART[1:]]]}
    with pytest.raises(ValueError, match="the sheets 'New' and 'Old' each hold a parts list"):
        read(sheets)
    assert read(sheets, hidden=["Old"])["part"].tolist() == ["A"]


def test_the_closest_sheet_is_the_one_reported(read):
    with pytest.raises(ValueError, match=r"(?s)sheet 'Parts'.*no column for lead_days"):
        read({"Cover": [["Part"]], "Parts": [HEAD[:4], PART[:4]]})


@pytest.mark.parametrize("write", [xlsx, xls])
def test_the_content_decides_and_damage_is_named(tmp_path, write):
    path = write(tmp_path / "list.csv", {"S": [HEAD, PART]})
    assert read_parts(path)["cost"].tolist() == [12.5]
    path.write_bytes(path.read_bytes()[:1000])
    with pytest.raises(ValueError, match="the workbook is damaged"):
        read_parts(path)


def test_formulas_need_their_results(tmp_path):
    path = xlsx(tmp_path / "list.xlsx", {"S": [[*HEAD, "note"], ["A", 2, 4000, "=5*5", 30, '=""']]})
    edit(path, '<c r="F2">', '<c r="F2" t="str">')
    with pytest.raises(ValueError, match=r"1 fault\n  row 2, column D .*'=5\*5' is a formula without its"):
        read_parts(path)
    edit(path, r"(?<=5</f>)(<v ?/>|<v></v>)", "<v>0</v>")  # the placeholder of programs that cannot calculate
    with pytest.raises(ValueError, match="is a formula without its result"):
        read_parts(path)
    edit(path, "<v>0</v>", "<v>25</v>")
    assert read_parts(path).iloc[0].tolist() == ["A", 2, 0.00025, 25, 30, ""]


def test_a_row_of_uncalculated_formulas_is_not_taken_for_empty(tmp_path):
    with pytest.raises(ValueError, match="5 faults\n  row 3"):
        read_parts(xlsx(tmp_path / "list.xlsx", {"S": [HEAD, PART, ["=A2"] * 5]}))


@pytest.mark.parametrize("claim", ["A1:XFD1048576", "A1:A1"])
def test_the_size_that_a_sheet_claims_is_ignored(tmp_path, claim):
    path = edit(xlsx(tmp_path / "list.xlsx", {"S": [HEAD, PART]}), "A1:E2", claim)
    assert read_parts(path).shape == (1, 5)


@pytest.mark.parametrize(
    ("rows", "limit"),
    [
        (" " * 20_000_000, "100 times its own size"),
        ("<row><c><v>1</v></c></row>" * 121_000, "100,000 rows"),
        ('<row r="2000000000"><c><v>1</v></c></row>', "2,000,000 cells"),
        ('<row r="3"><c r="XFD3"><v>1</v></c></row>', "256 columns"),
    ],
    ids=["unpacked", "rows", "far row", "far column"],
)
def test_size_limits(tmp_path, rows, limit):
    path = edit(xlsx(tmp_path / "list.xlsx", {"S": [HEAD, PART]}), "</sheetData>", f"{rows}</sheetData>")
    with pytest.raises(ValueError, match=f"too large.*{limit}"):
        read_parts(path)


def test_xml_entities_are_not_expanded(tmp_path):
    path = xlsx(tmp_path / "list.xlsx", {"S": [HEAD, PART]})
    edit(path, "<worksheet", '<!DOCTYPE worksheet [<!ENTITY a "B">]><worksheet')
    with pytest.raises(ValueError, match="the workbook is damaged"):
        read_parts(edit(path, "<t>A</t>", "<t>&a;</t>"))


def test_a_sheet_is_chosen_as_the_refusal_says(tmp_path):
    engines = [["Part No", "QPEI", "MTBR", "Price", "lead_days"], ["B", *PART[1:]]]
    path = xlsx(tmp_path / "list.xlsx", {"Airframe": [HEAD, PART], "Engines": engines})
    with pytest.raises(ValueError, match="sheet='Airframe' or sheet='Engines'"):
        read_parts(path)
    for sheet, part in (("Airframe", "A"), ("Engines", "B"), (1, "B")):
        table = read_parts(path, sheet=sheet)
        assert table["part"].tolist() == [part]
    assert "Left out:\n  the sheet 'Airframe'" in table.attrs["account"]


@pytest.mark.parametrize("head", [[["P/N", "QPA", "Lebensdauer", "Price", "lead_days"]], []])
def test_a_sheet_that_may_hold_more_parts_is_a_warning(read, head):
    with pytest.warns(UserWarning, match="only the sheet 'One' is read, but 'Two' may hold parts too"):
        assert len(read({"One": [HEAD, PART], "Two": [*head, ["B", *PART[1:]]]})) == 1


def test_members_are_found_in_any_case(tmp_path):
    with zipfile.ZipFile(Path(__file__).parents[1] / "data" / "parts_v1.xlsx") as original:
        with zipfile.ZipFile(tmp_path / "list.xlsx", "w") as archive:
            for name in original.namelist():
                archive.writestr(name.replace("/s", "/S"), original.read(name))
            assert set(archive.namelist()) != set(original.namelist())
        assert_frame_equal(read_parts(tmp_path / "list.xlsx"), read_parts(original.filename))


def test_the_limit_is_on_parts_not_on_hidden_sheets_or_borders(tmp_path):
    path = xlsx(tmp_path / "list.xlsx", {"S": [HEAD, PART], "Lookup": [[1]]}, hidden=["Lookup"])
    edit(path, "</sheetData>", '<row><c s="0"/></row>' * 101_000 + "</sheetData>")
    edit(
        path, "</sheetData>", "<row><c><v>1</v></c></row>" * 101_000 + "</sheetData>", SHEET.replace("1", "2")
    )
    table = read_parts(path)
    assert len(table) == 1 and "the hidden sheet 'Lookup'" in table.attrs["account"]
