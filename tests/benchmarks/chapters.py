"""Each notebook beside its imports alone, and the command `book` beside one serial pass of nbval."""

import ast
import subprocess
import sys
import time

import nbclient
import nbformat
from timing import report

import course

NOTEBOOKS = course.ROOT / "notebooks"


def run_notebook(cells):
    """Return the seconds on the clock to start a kernel and run the cells, the better of two runs."""
    times = []
    for _ in range(2):
        notebook = nbformat.v4.new_notebook(cells=cells)
        start = time.perf_counter()
        nbclient.execute(notebook, cwd=NOTEBOOKS, timeout=600, extra_arguments=["--log-level=ERROR"])
        times.append(time.perf_counter() - start)
    return min(times)


def run_python(*arguments):
    start = time.perf_counter()
    done = subprocess.run([sys.executable, *arguments], cwd=course.ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return time.perf_counter() - start


def book():
    serial = run_python("-m", "pytest", "--nbval", "--nbval-current-env", "--noconftest", *course.chapters())
    whole = run_python("course.py", "book")
    report(
        "`book`, beside one serial pass of nbval",
        f"{whole / serial:.2f}× the time ({whole:.0f} s)",
        "at most 1.7× on two cores",
        whole <= 1.7 * serial,
    )


def notebooks():
    ratios = []
    for path in sorted(NOTEBOOKS.glob("[0-9][0-9]_*.ipynb")):
        cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
        statements = [statement for cell in cells for statement in ast.parse(cell.source).body]
        imports = [ast.unparse(line) for line in statements if isinstance(line, ast.Import | ast.ImportFrom)]
        ratios.append(run_notebook(cells) / run_notebook([nbformat.v4.new_code_cell("\n".join(imports))]))
    listed = ", ".join(f"{ratio:.1f}×" for ratio in ratios)
    report(
        "the notebooks in order, each beside its imports alone",
        f"{listed} the time",
        "at most 10×",
        max(ratios) <= 10,
    )


def main():
    notebooks()
    book()
