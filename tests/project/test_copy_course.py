"""`spares-course FOLDER` never costs a reader their work."""

import os
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from helpers import copy_course

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("[0-9][0-9]_*.ipynb"))


def copy_to(folder, monkeypatch, *flags):
    monkeypatch.setattr(sys, "argv", ["spares-course", str(folder), *flags])
    copy_course.main()


def test_a_second_copy_keeps_the_readers_work_and_restores_what_is_missing(tmp_path, monkeypatch, capsys):
    folder = tmp_path / "мой курс"
    copy_to(folder, monkeypatch)
    assert len(list(folder.glob("*.ipynb"))) == len(NOTEBOOKS) and "-m jupyterlab" in capsys.readouterr().out
    (folder / "01_stock_levels.ipynb").write_text("my answers")
    (folder / "data/genfan.csv").unlink()
    copy_to(folder, monkeypatch)
    assert (folder / "01_stock_levels.ipynb").read_text() == "my answers"
    assert (folder / "data/genfan.csv").is_file() and "Copied 1 of" in capsys.readouterr().out


def test_a_file_in_place_of_the_folder_is_named_and_kept(tmp_path, monkeypatch):
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(SystemExit, match="cannot copy to .*notes"):
        copy_to(tmp_path / "notes", monkeypatch)
    assert (tmp_path / "notes").read_text() == "mine"


def test_a_handout_has_everything_but_the_solutions(tmp_path, monkeypatch):
    copy_to(tmp_path, monkeypatch, "--no-solutions")
    assert (tmp_path / "glossary.md").is_file()
    for path in NOTEBOOKS:
        handout, whole = nbformat.read(tmp_path / path.name, 4), nbformat.read(path, 4)
        nbformat.validate(handout)
        left_out = [cell.source for cell in whole.cells if cell not in handout.cells]
        exercises = [cell for cell in handout.cells if "exercise" in cell.metadata.get("tags", [])]
        assert len(left_out) == 2 * len(exercises) and (exercises or path.stem == "12_project")
        assert all(text.startswith(("<details>\n<summary>Solution", "# Solution")) for text in left_out)


def test_a_teacher_is_told_when_a_notebook_with_solutions_stays(tmp_path, monkeypatch, capsys):
    copy_to(tmp_path, monkeypatch)
    copy_to(tmp_path, monkeypatch, "--no-solutions")
    assert capsys.readouterr().out.count("may still hold its solutions") == 1


def test_a_cyrillic_folder_survives_a_western_console(tmp_path):
    command = [sys.executable, "-m", "helpers.copy_course", tmp_path / "мой курс"]
    done = subprocess.run(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True)
    assert done.returncode == 0 and b"start at 00_" in done.stdout, done.stderr
    assert (tmp_path / "мой курс" / NOTEBOOKS[0].name).is_file()
