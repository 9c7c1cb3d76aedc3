"""Read a chapter's cells, for the tests that look inside the notebooks."""

import json
from pathlib import Path
from typing import NamedTuple

import pytest

FOLDER = Path(__file__).resolve().parents[2] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("[0-9][0-9]_*.ipynb"))
CLOSING = "Checking the article"
each_chapter = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
each_lesson = pytest.mark.parametrize("path", NOTEBOOKS[:12], ids=lambda path: path.stem)  # not the project


class Cell(NamedTuple):
    is_code: bool
    source: str
    tags: list
    section: str
    outputs: list


def read(path):
    cells, section = [], ""
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        source, is_code = "".join(cell["source"]), cell["cell_type"] == "code"
        for line in [] if is_code else source.splitlines():
            section = line[3:] if line.startswith("## ") else section
        cells.append(
            Cell(is_code, source, cell["metadata"].get("tags", []), section, cell.get("outputs", []))
        )
    return cells
