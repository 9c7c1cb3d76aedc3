"""Load the functions that a chapter defines, so that tests and benchmarks run the reader's own code."""

import ast
import json
from pathlib import Path
from types import SimpleNamespace

FOLDER = Path(__file__).resolve().parents[1] / "notebooks"


def functions(chapter):
    """Run a chapter's imports and definitions, and nothing else."""
    cells = json.loads((FOLDER / f"{chapter}.ipynb").read_text(encoding="utf-8"))["cells"]
    code = ast.parse("\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"))
    kept = ast.Import | ast.ImportFrom | ast.FunctionDef | ast.ClassDef
    code.body = [line for line in code.body if isinstance(line, kept)]
    names = {}
    exec(compile(code, chapter, "exec"), names)
    return SimpleNamespace(**names)
