"""A slip in a file that a teacher edits is named, and never publishes what was meant to stay out."""

import shutil

import pytest

from book.tools import edition
from course import ROOT
from helpers import _answer_files, _handout
from helpers.exercises import check_answer


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("_toc.yml", "- file: notebooks/08", "# - file: notebooks/08", "title '8. Inside.* has no file"),
        ("_toc.yml", "- file: notebooks/09", "# - file: notebooks/09", "title '9. Lumpy demand' has no file"),
        (
            "_toc.yml",
            "- file: notebooks/12_project\n        title: 12. Project",
            "",
            "'On your own' is empty",
        ),
        ("_toc.yml", "notebooks/12_project", "notebooks/12_projekt", "exists.*got notebooks/12_projekt"),
        ("_toc.yml", "- file: notebooks/glossary", "", "must list notebooks/glossary"),
        ("_config.yml", "solutions: true", "solutions: flase", "solutions: false"),
        ("_config.yml", "solutions: true", "solution: false", "solutions: false"),
        ("_config.yml", "solutions: true", "solutions: false\nsolutions: true", "one line"),
        ("_config.yml", 'logo: ""', 'logo: "logo.png"', "logo must name a picture"),
        ("_config.yml", 'department: ""', "department: AE: 412", "in quotes"),
        ("_config.yml", 'department: ""', "department: 412", "department must be some text"),
    ],
)
def test_a_slip_in_the_settings_is_named(file, old, new, message, tmp_path, monkeypatch):
    (tmp_path / "notebooks").mkdir()
    for path in _handout.chapters(ROOT):
        (tmp_path / path).touch()
    (tmp_path / "book").mkdir()
    for name in ("_toc.yml", "_config.yml"):
        shutil.copy(ROOT / "book" / name, tmp_path / "book")
    text = (ROOT / "book" / file).read_text(encoding="utf-8")
    (tmp_path / "book" / file).write_text(text.replace(old, new), encoding="utf-8")
    monkeypatch.setattr(edition, "ROOT", tmp_path)
    with pytest.raises(ValueError, match=message):
        edition.describe()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[3.T1]\nanswer = 1", "key in quotes"),
        ("answer = 1", "key in quotes"),
        ('["3.T1"]\nanswer = 0,5', "must be TOML.*line 2"),
        ('["3.T1"]\nanswer = 1\n["3.T1"]\nanswer = 2', "each key once.*3.T1"),
        ('["3.T1"]\nwithin = 1', "answer must be"),
        ('["3.T1"]\nanswer = "0.5"', "without quotes"),
        ('["3.T1"]\nanswer = nan', "answer must be"),
        ('["3.T1"]\nanswer = 1\ntolerance = 1', "got 'tolerance'"),
        ('["3.T1"]\nanswer = 1\nwithin = -1', "within must be"),
        ('["3.T1"]\nanswer = 1\nslips = [{ answer = 2 }]', "what the check says"),
        ('["3.T1"]\nanswer = [1]\ncases = [[1]]', "arguments must be"),
        ('["3.T1"]\nanswer = [1]\narguments = ["x"]\ncases = [1]', "one value for each argument"),
        ('["3.T1"]\nanswer = [1]\narguments = ["x"]\ncases = [[1], [2]]', "one result for each of 2 cases"),
        ('["3.T2"]\nanswer = 1', "got '3.T1'. If a teacher added"),
    ],
)
def test_a_slip_in_a_teachers_answers_is_named(text, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "teacher_answers.toml").write_text(text)
    with pytest.raises(ValueError, match=message):
        check_answer("3.T1", 1)


def test_a_taken_key_is_refused_and_the_other_exercises_still_work(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    text = '["3.1"]\nanswer = 1\n["3.T1"]\nanswer = "насос"'
    (tmp_path / "teacher_answers.toml").write_text(text, encoding="utf-8-sig")  # as Notepad may save it
    with pytest.raises(ValueError, match='"3.1": this key is taken.*"3.T1"'):
        check_answer("3.1", 1)
    check_answer("3.3", 8)
    check_answer("3.T1", "Насос")
    assert capsys.readouterr().out.count("right.") == 2


def test_the_course_leaves_the_keys_with_a_t_to_teachers():
    assert [key for key in _answer_files.course_exercises() if ".T" in key] == []


def test_every_data_file_that_a_chapter_reads_is_handed_out():
    chapters = "".join((ROOT / path).read_text(encoding="utf-8") for path in _handout.chapters(ROOT))
    read = {path.name for path in ROOT.glob("notebooks/data/*") if f"data/{path.name}" in chapters}
    assert "genfan.csv" in read and read <= set(_handout.data_files(ROOT))
