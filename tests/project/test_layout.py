"""Imports run one way: topics, then `_numerics` or `_files`, then libraries."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[2] / "helpers"
TOPICS = {path.stem for path in PACKAGE.glob("[a-z]*.py")}


def imports(path):
    """Return what a module takes from `helpers`, each as a path such as ["kit", "best_kit"]."""
    names = []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "write imports in full"
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names += [(start + alias.name).split(".") for alias in node.names]
    return [name[1:] for name in names if name[0] == "helpers" and name[1:]]


@pytest.mark.parametrize(
    "path", sorted(PACKAGE.rglob("*.py")), ids=lambda path: f"{path.parent.name}/{path.stem}"
)
def test_imports_run_one_way(path):
    taken = imports(path)
    assert [name for name in taken if name[0] in TOPICS and name[-1].startswith("_")] == []
    if path.parent != PACKAGE:
        assert {name[0] for name in taken} <= {"_checks", path.relative_to(PACKAGE).parts[0]}
