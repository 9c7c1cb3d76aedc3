"""Setting and marking a class: no file is picked, or passed over, in silence."""

import re
from pathlib import Path

import odfdo
import pandas as pd
import pytest
import xlwt

from helpers.marking import _BANDS, _band, mark_class, write_class
from helpers.project import save_stock, score_stock

SECRET = "a long phrase"


def marks_of(folder, students, *files):
    for name in files:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("nothing of use")
    return mark_class(folder, students, SECRET)


@pytest.mark.parametrize(
    ("file", "owner"),
    [
        ("stock_0417.csv", "0417"),
        ("0417 (1).csv", "0417"),
        ("0417/list.txt", "0417"),
        ("10417.csv", ""),
        ("417.csv", ""),
        ("0417/stock_1.csv", ""),
        ("ANN_LEE-final.xlsx", "Ann Lee"),
        ("Ann.csv", "Ann"),
        ("Ann and Ann Lee.csv", ""),
        ("И\u0306осип.ods", "Йосип"),
        ("stock_from_notebook.csv", ""),
    ],
)
def test_a_file_is_one_students_or_is_listed_as_unclaimed(tmp_path, file, owner):
    marks = marks_of(tmp_path, ["0417", "1", "Ann", "Ann Lee", "Йосип"], file)
    (row,) = marks[marks["files"] != ""].itertuples()
    assert (row.student, row.status, row.files) == (owner, "refused" if owner else "unclaimed", file)


def test_a_report_is_named_but_is_no_list_and_hidden_files_are_passed_over(tmp_path):
    marks = marks_of(tmp_path, ["1", "2"], "1.PDF", "2.docx", "2.csv", "~$2.xlsx", ".DS_Store")
    assert marks[["status", "files"]].to_numpy().tolist() == [
        ["missing", "1.PDF"],
        ["refused", "2.csv; 2.docx"],
    ]


def test_a_half_page_in_a_txt_file_is_no_second_list_but_a_list_in_one_is(tmp_path):
    write_class(tmp_path, ["1"], SECRET)
    (box := tmp_path / "in").mkdir()
    stock = save_stock([0] * 40, tmp_path / "1").rename(box / "1.csv")
    part = pd.read_csv(stock)["part"][0]
    (box / "1 report.txt").write_text(f"I saw lumps in {part}, so I bought 4.\n\nI expect 0.8.\n")
    (row,) = mark_class(box, ["1"], SECRET).itertuples()
    assert (row.status, row.note) == ("scored", "1 report.txt was taken for a report.")

    (box / "1 late.txt").write_text(f"part,stock\n{part},9999\n")  # over the budget, but still a list
    (row,) = mark_class(box, ["1"], SECRET).itertuples()
    assert row.status == "several files" and row.note.endswith(": 1 late.txt; 1.csv")


def test_each_kind_of_file_gets_the_score_of_its_own_seed(tmp_path):
    students, box = ["csv", "ods", "xls"], tmp_path / "in"
    write_class(tmp_path, students, SECRET)
    box.mkdir()
    scores = {
        name: score_stock(save_stock([0] * 40, tmp_path / name), f"{SECRET} {name}") for name in students
    }
    for name, plan in zip(students, ["course", "best", "rule"], strict=True):
        rows = [("part", "stock"), *scores[name].stocks[plan].items()]
        if name == "xls":
            sheet = (book := xlwt.Workbook()).add_sheet("list")
            for at, row in enumerate(rows):
                sheet.write(at, 0, row[0]), sheet.write(at, 1, row[1])
            book.save(box / "xls.xls")
        elif name == "ods":
            (book := odfdo.Document("spreadsheet")).body.clear()
            (table := odfdo.Table("list")).set_values([list(row) for row in rows])
            book.body.append(table)
            book.save(box / "ods.ods")
        else:
            pd.DataFrame(rows).to_csv(box / "csv.csv", sep=";", header=False, index=False, encoding="utf-16")
    marks = mark_class(box, students, SECRET).set_index("student")
    for name, plan in zip(students, ["course", "best", "rule"], strict=True):
        true = scores[name].plans["availability"]
        assert marks.loc[name, "yours"] == round(true[plan], 3)
        assert marks.loc[name, "difference"] == pytest.approx(true[plan] - true["course"], abs=0.0011)
    assert marks["band"].tolist()[:2] == ["A", "A"] and marks.loc["xls", "band"] != "A"


def test_an_odd_character_in_a_list_does_not_stop_the_table(tmp_path):
    (box := tmp_path / "in").mkdir()
    (box / "1.csv").write_text("part,stock\n=cmd\x1b,1")
    (box / "un\u200bseen.csv").touch()
    mark_class(box, ["1"], SECRET, save_as=tmp_path / "marks.xlsx")
    saved = pd.read_excel(tmp_path / "marks.xlsx")
    assert saved["status"].tolist() == ["refused", "unclaimed"] and saved["files"][1] == r"un\u200bseen.csv"


def test_a_late_student_is_added_and_another_secret_overwrites_nothing(tmp_path):
    write_class(tmp_path, ["1"], SECRET)
    before = (tmp_path / "1/parts.csv").read_bytes()
    write_class(tmp_path, ["1", "2"], SECRET)
    with pytest.raises(ValueError, match="secret must be the phrase that made"):
        write_class(tmp_path, ["0", "1"], "another phrase")
    assert not (tmp_path / "0").exists()
    assert (tmp_path / "1/parts.csv").read_bytes() == before != (tmp_path / "2/parts.csv").read_bytes()
    assert not any(SECRET in path.read_text(encoding="utf-8") for path in tmp_path.glob("*/*"))


@pytest.mark.parametrize(
    ("students", "secret", "message"),
    [
        ("0417", SECRET, "students must be a list"),
        ([], SECRET, "students must be a list"),
        ([417], SECRET, "must be text in quotes"),
        (["Ann Lee", "ann-lee"], SECRET, "different names"),
        (["../0417"], SECRET, "part of a file's name"),
        (["0417", "=1+1"], SECRET, "part of a file's name"),
        (["0417 "], SECRET, "part of a file's name"),
        (["0417"], "", "secret must be"),
    ],
)
def test_a_bad_class_is_refused(tmp_path, students, secret, message):
    with pytest.raises(ValueError, match=message):
        write_class(tmp_path / "class", students, secret)
    assert not list(tmp_path.iterdir())


def test_a_folder_that_is_not_there_is_not_a_class_with_everybody_missing(tmp_path):
    with pytest.raises(ValueError, match="folder must be a folder of hand-ins"):
        mark_class(tmp_path / "handed in", ["1"], SECRET)


def test_the_bands_are_those_of_the_manual():
    page = (Path(__file__).parents[2] / "book/teachers.md").read_text(encoding="utf-8")
    floors = {band: -float(least) for band, least in re.findall(r"^\| ([ABC]) \| \D*−([\d.]+)", page, re.M)}
    assert floors | {"D": -1} == _BANDS
    assert [_band(value) for value in (0.1, -0.05, -0.051, -0.2, -0.4, -0.401)] == list("AABBCD")
