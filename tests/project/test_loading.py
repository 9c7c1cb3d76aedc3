"""A topic loads when it is first named, and every tool still sees every name."""

import ast
import json
import subprocess
import sys
from pathlib import Path

import pytest

import helpers

ROOT = Path(__file__).parents[2]
TOOLS = {"distribution", "exercises", "inputs", "intervals", "ledger", "plots", "routes"}
MODELS = {
    "01": {"stock", "simulate_stock"},
    "02": {"stock", "cannibalization", "simulate_fleet"},
    "03": {"stock", "kit", "kit_rules", "diagrams", "renewal", "simulate_lives"},
    "04": {"life_limits", "replacements", "simulate_lives"},
}


def loaded_by(code):
    code += "\nimport sys; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split())


def test_the_package_alone_loads_nothing():
    assert not {name for name in loaded_by("import helpers") if name.startswith(("helpers.", "numpy"))}


@pytest.mark.parametrize("chapter", MODELS)
def test_an_article_loads_only_its_own_models_and_no_reader_of_files(chapter):
    cells = json.loads(next(ROOT.glob(f"notebooks/{chapter}_*.ipynb")).read_text(encoding="utf-8"))["cells"]
    code = ast.parse("\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"))
    imports = [ast.unparse(node) for node in ast.walk(code) if isinstance(node, ast.Import | ast.ImportFrom)]
    loaded = loaded_by("\n".join(line for line in imports if "helpers" in line))
    ours = {name.split(".")[1] for name in loaded if name.startswith("helpers.")}
    assert {name for name in ours if not name.startswith("_")} - TOOLS == MODELS[chapter]
    assert "_files" not in ours and not loaded & {"openpyxl", "xlrd"}


def test_the_reference_opens_with_the_models_of_the_articles():
    first = (ROOT / "book/reference.md").read_text(encoding="utf-8").split("\n## ")[1]
    listed = {line.split(".")[1].split()[0] for line in first.splitlines() if line.startswith("<!--")}
    assert listed == set().union(*MODELS.values())


def test_editors_and_dir_see_the_names_that_load():
    code = ast.parse(Path(helpers.__file__).read_text(encoding="utf-8"))
    typed = next(node for node in code.body if isinstance(node, ast.If)).body
    seen = {alias.asname: line.module for line in typed for alias in line.names}
    assert seen == {name: getattr(helpers, name).__module__ for name in helpers.__all__}
    assert {*seen, "stock", "usage", "__version__"} <= set(dir(helpers))


def test_a_topic_is_an_attribute_and_an_unknown_name_is_none():
    assert "helpers.distribution" in loaded_by("import helpers; helpers.distribution.CountDistribution")
    with pytest.raises(AttributeError, match="no attribute 'poison_stock'"):
        helpers.poison_stock  # noqa: B018
