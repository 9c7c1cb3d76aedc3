"""A release can be named and cited."""

import subprocess
import sys
from pathlib import Path

import yaml

import helpers

CITATION = Path(__file__).parents[2] / "CITATION.cff"


def test_the_citation_is_valid_and_names_this_version_and_the_four_articles():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.citation-file-format"]
    subprocess.run([*check, CITATION], check=True)
    citation = yaml.safe_load(CITATION.read_text(encoding="utf-8"))
    assert citation["version"] == helpers.__version__
    assert [source["type"] for source in citation["references"]] == ["article"] * 4
