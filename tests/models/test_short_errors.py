"""In a real kernel, a refused input shows its message first, and a bug keeps its traceback."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

CELLS = {
    "start": "import numpy as np\nfrom helpers import poisson_stock, read_parts\n"
    "from helpers.inputs import check_inputs\ncheck_inputs({})",
    "input": "risk = 5\ncheck_inputs(globals(), share='risk')",
    "on request": "%tb",
    "cell": "raise ValueError('mtbf must be at least 10')",
    "file": "read_parts('no such list.csv')",
    "function": "def mine(x):\n    return poisson_stock(-x, 0.9)\nmine(2)",
    "unpacking": "def mine():\n    a, b = [1]\nmine()",
    "library": "np.linspace(0, 1, -1)",
    "own raise": "def mine():\n    raise ValueError('mine')\nmine()",
    "other kind": "1 / 0",
}


@pytest.fixture(scope="module")
def outputs():
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code) for code in CELLS.values()])
    NotebookClient(notebook, allow_errors=True, startup_timeout=300).execute()
    return {name: cell.outputs for name, cell in zip(CELLS, notebook.cells, strict=True)}


def shown(outputs):
    (error,) = outputs
    return re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error.traceback))


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("input", "ValueError: risk must be above 0"),
        ("cell", "ValueError: mtbf must be at least 10"),
        ("file", "FileNotFoundError: "),
    ],
)
def test_a_refusal_is_still_an_error_and_starts_with_its_message(name, start, outputs):
    assert shown(outputs[name]).startswith(start) and len(shown(outputs[name]).splitlines()) <= 5
    assert outputs[name][0].ename == start.partition(":")[0]


def test_a_refusal_inside_a_students_function_shows_each_of_their_lines(outputs):
    assert shown(outputs["function"]).splitlines()[2:4] == [
        "Line 3 of this cell: mine(2)",
        "Line 2 of the cell that defines mine: return poisson_stock(-x, 0.9)",
    ]


@pytest.mark.parametrize("name", ["on request", "unpacking", "library", "own raise", "other kind"])
def test_anything_else_keeps_its_traceback(name, outputs):
    assert "Traceback (most recent call last)" in shown(outputs[name])
