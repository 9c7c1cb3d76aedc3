"""What nbval does not notice in a stored notebook. `python course.py book` runs these with it.

They guard results only. A rule of house style belongs in another file, where it cannot stop a teacher's site.
"""

import json
from pathlib import Path

import pytest

import course
from helpers.ledger import entries

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("[0-9][0-9]_*.ipynb"))
PUBLISHED = [course.ROOT / path for path in course.chapters()]
each_notebook = pytest.mark.parametrize("path", PUBLISHED, ids=lambda path: path.stem)


def code_cells(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    return [cell for cell in cells if cell["cell_type"] == "code" and "".join(cell["source"]).strip()]


@each_notebook
def test_every_cell_was_run(path):
    never_run = ["".join(cell["source"]) for cell in code_cells(path) if cell["execution_count"] is None]
    assert not never_run, f"saved without being run; use `python course.py refresh {path.stem}`"


@each_notebook
def test_no_cell_is_excused_from_nbval_or_stores_a_fault(path):
    for cell in code_cells(path):
        marks = "".join(cell["source"] + cell["metadata"].get("tags", [])).lower()
        assert not any(mark in marks for mark in ("nbval", "raises-exception", "skip-execution", "pytest_"))
        assert not [out for out in cell["outputs"] if "ename" in out or out.get("name") == "stderr"]


def test_every_checkable_number_is_checked_by_a_notebook():
    outputs = [output for path in NOTEBOOKS for cell in code_cells(path) for output in cell["outputs"]]
    shown = {line for output in outputs for line in "".join(output.get("text", [])).splitlines()}
    checkable = {key: entry for key, entry in entries().items() if entry.verdict != "not checkable"}
    assert [key for key, entry in checkable.items() if entry.heading not in shown] == []
