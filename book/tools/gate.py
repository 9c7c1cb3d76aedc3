"""A pytest plugin for the run of nbval in `python course.py book`. It changes no verdict.

In the folder that `SPARES_FRESH` names it leaves each notebook that passed, with the outputs of this run, so
that the site need not run it again; and `faults.json`, which sorts any failures by their cause.
"""

import copy
import json
import os
from collections.abc import Generator
from pathlib import Path
from typing import Any

import nbformat
import pytest
from nbval.plugin import IPyNbCell

FRESH = Path(os.environ["SPARES_FRESH"])
STDERR = "stderr of the cell"
passed: dict[Path, list[list[Any]]] = {}
faults: dict[str, set[str]] = {}


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Generator[None]:
    if not isinstance(item, IPyNbCell):
        return (yield)
    try:
        yield  # raises if the cell fails, and its notebook then never has outputs for every cell
    finally:  # nbval says that there was text on stderr, but does not show it
        written = "".join(out["text"] for out in item.test_outputs or [] if out.get("name") == "stderr")
        item.add_report_section("call", STDERR, written)
    outputs = passed.setdefault(item.path, [])
    outputs.append(item.test_outputs)
    if len(outputs) == sum(cell.cell_type == "code" for cell in item.parent.nb.cells):
        keep(copy.deepcopy(item.parent.nb), outputs, item.path.name)


def keep(notebook: nbformat.NotebookNode, outputs: list[list[Any]], name: str) -> None:
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for cell, fresh in zip(cells, outputs, strict=True):
        cell.outputs = nbformat.from_dict(fresh)
        for output in cell.outputs:
            if "execution_count" in output:  # nbval does not number its cells
                output.execution_count = cell.execution_count
    FRESH.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, FRESH / name)


def pytest_runtest_logreport(report: pytest.TestReport) -> None:
    if not report.failed:
        return
    file, _, test = report.nodeid.partition("::")
    if not file.endswith(".ipynb"):
        kind, where = "stored", test
    elif "Notebook cell execution failed" not in report.longreprtext:
        kind, where = "kernel", Path(file).name
    elif "Cell outputs differ" not in report.longreprtext:
        kind, where = "error", Path(file).name
    else:
        kind, where = (
            "stderr" if any(report.get_sections(f"Captured {STDERR}")) else "differs",
            Path(file).name,
        )
    faults.setdefault(kind, set()).add(where)


def pytest_collectreport(report: pytest.CollectReport) -> None:
    if report.failed:
        kind = "unreadable" if report.nodeid.endswith(".ipynb") else "checker"
        faults.setdefault(kind, set()).add(Path(report.nodeid).name)


def pytest_sessionfinish(session: pytest.Session) -> None:
    if not hasattr(session.config, "workerinput"):  # the workers' reports all come here
        FRESH.mkdir(parents=True, exist_ok=True)
        found = {kind: sorted(places) for kind, places in faults.items()}
        (FRESH / "faults.json").write_text(json.dumps(found), encoding="utf-8")
