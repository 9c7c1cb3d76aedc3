"""What book/teachers.md says agrees with the chapters. test_teacher.py does its slow jobs."""

import re

import nbformat
import pytest

from course import ROOT
from helpers.exercises import check_answer, check_solution

PAGE = (ROOT / "book/teachers.md").read_text(encoding="utf-8")
COUNTS = {"two sittings": 2, "second": 2, "three sittings": 3, "third": 3, "four sittings": 4, "fourth": 4}


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/[01][0-9]_*.ipynb")), ids=lambda path: path.stem)
def test_the_syllabus_agrees_with_the_chapters_opening(path):
    row = re.search(rf"^\| {int(path.name[:2])}\. .*", PAGE, re.M)[0]
    builds_on, sittings = (cell.strip() for cell in row.split("|")[2:4])
    needs, time = nbformat.read(path, 4).cells[0].source.split("**You need:**")[1].split("**Time:**")
    first_sentence, time = needs.split(". ")[0], time.split("\n\n")[0]
    assert builds_on == ", ".join(str(int(number)) for number in re.findall(r"\((\d\d)_", first_sentence))
    if counts := [count for words, count in COUNTS.items() if words in time]:
        assert sittings == str(max(counts))
    else:
        assert sittings in time


def test_the_cells_of_the_function_exercise_work(tmp_path, monkeypatch, capsys):
    section = PAGE.split("### An exercise that asks for a function")[1].split("\n## ")[0]
    answers, starter, solution = re.findall(r"^```\w+\n(.*?)\n```", section, re.S | re.M)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "teacher_answers.toml").write_text(answers)
    notebook = {"check_answer": check_answer, "check_solution": check_solution}
    exec(starter, notebook)
    assert "not attempted" in capsys.readouterr().out
    exec(solution, notebook)
    check_answer("0.T2", notebook["my_mean_demand"])
    assert "0.T2: right" in capsys.readouterr().out
