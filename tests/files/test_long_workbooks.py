"""What is known of a sheet besides its values: how full it is, and what is struck through."""

import zipfile

import odfdo
import openpyxl
import pytest
import xlwt
from test_kinds import DATA, END, edited, row
from test_workbooks import HEAD, PART, edit, xlsx

from helpers._files.sheets import kinds, workbooks


def tabs(path):
    return workbooks.tabs(path.read_bytes(), kinds.of(path.read_bytes()))


def test_only_the_rows_of_an_xlsx_that_hold_something_are_counted(tmp_path):
    path = xlsx(tmp_path / "list.xlsx", {"S": [HEAD, PART, [" "], ["B"]], "Other": [[1]]})
    blank = '<row><c s="0"/></row><row><c t="str"><f>IF(A1,"","")</f><v></v></c></row>'
    edit(path, "</sheetData>", (blank + "<row><c><v>1</v></c></row>") * 3000 + "</sheetData>")
    assert (
        [tab.filled() for tab in tabs(path)] == [sum(map(bool, tab.rows)) for tab in tabs(path)] == [3003, 1]
    )


def test_shared_texts_that_are_blank_are_not_counted(tmp_path):
    path = tmp_path / "list.xlsx"
    path.write_bytes((DATA / "parts_v1.xlsx").read_bytes())
    before = tabs(path)[0].filled()
    with zipfile.ZipFile(path) as archive:
        index = archive.read("xl/sharedStrings.xml").count(b"</si>")
    edit(
        path,
        "</sst>",
        '<si><t xml:space="preserve"> </t></si><si><t>x</t></si></sst>',
        "xl/sharedStrings.xml",
    )
    rows = "".join(f'<row><c t="s"><v>{index + more}</v></c></row>' for more in (0, 0, 1))
    edit(path, "</sheetData>", rows + "</sheetData>")
    assert tabs(path)[0].filled() == sum(map(bool, tabs(path)[0].rows)) == before + 1


def test_each_sheet_of_an_ods_is_found_and_counted_apart(tmp_path):
    inner = b'<table:table table:name="Inner">' + row(1, 1) + END
    nested = b"<table:table-row><table:table-cell>" + inner + b"</table:table-cell></table:table-row>"
    second = (
        b'<table:table table:name="Two">'
        + (row(1, 1, "x") + row(1, 3)) * 3000
        + nested
        + row(1, 1, "y")
        + END
    )
    third = (
        b'<table:table table:name="Three">'
        + row(1, 2, 'a<text:s text:c="2"/><text:span>b</text:span>c')
        + END
    )
    first, *others = tabs(edited(tmp_path, END, END + second + b'<table:table table:name="None"/>' + third))[
        :4
    ]
    assert first.filled() == sum(map(bool, first.rows))
    assert [(tab.name, tab.filled()) for tab in others] == [("Two", 3001), ("None", 0), ("Three", 1)]
    assert [list(tab.rows)[-1:] for tab in others] == [[["y"]], [], [["a  bc"] * 2]]


def struck_xlsx(folder):
    book = openpyxl.Workbook()
    book.active.append(["kept", "old"])
    book.active["B1"].font = book.active["C1"].font = openpyxl.styles.Font(strike=True)
    book.save(folder / "list")
    return folder / "list"


def struck_xls(folder):
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    sheet.write(0, 0, "kept")
    sheet.write(0, 1, "old", xlwt.easyxf("font: struck_out on"))
    book.save(str(folder / "list"))
    return folder / "list"


def struck_ods(folder):
    document = odfdo.Document("spreadsheet")
    style = odfdo.Style("table-cell", name="gone")
    style.set_properties({"style:text-line-through-style": "solid"}, area="text")
    document.insert_style(style, automatic=True)
    document.body.tables[0].set_row_cells(0, [odfdo.Cell("kept"), odfdo.Cell("old", style="gone")])
    document.save(folder / "list")
    return folder / "list"


@pytest.mark.parametrize("save", [struck_xlsx, struck_xls, struck_ods])
def test_cells_that_are_struck_through_are_marked(tmp_path, save):
    first = next(tabs(save(tmp_path))[0].rows)
    assert (first, first.at) == (["kept", "old"], [1])


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        ('"time" office:time-value="PT96012H30M00S"', "4000 days, 12:30:00"),
        ('"time" office:time-value="-PT12H00M00.5S"', "-1 day, 11:59:59.500000"),
        ('"date" office:date-value="2024-03-01T05:06:00"', "2024-03-01 05:06:00"),
        ('"date" office:date-value="2024-03-01"', "2024-03-01"),
        ('"boolean" office:boolean-value="true"', "TRUE"),
    ],
)
def test_the_dates_and_times_of_an_ods(tmp_path, value, shown):
    cell = f"<table:table-row><table:table-cell office:value-type={value}/></table:table-row>"
    assert list(tabs(edited(tmp_path, END, cell.encode() + END))[0].rows)[-1] == [shown]
