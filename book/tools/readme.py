"""Bring the README's headline table and its picture up to date: `python -m book.tools.readme`.

The table comes from the ledger. The picture, which the front page shows too, is a figure of chapter 6.
"""

import base64
import re

import nbformat

from book.tools import report
from course import ROOT

README = ROOT / "README.md"
PICTURE = ROOT / "book/_static/availability.png"
CHAPTER = ROOT / "notebooks/06_availability_at_least_cost.ipynb"
FIGURE_CELL = "cell-038"  # the id of the cell that draws the picture


def table() -> str:
    """Return the headline table with links to the notebooks, where a cell has no anchor."""
    return report.headlines(report.ARTICLES, lambda article, _, words: f"[{words}]({article.page}.ipynb)")


def figure() -> bytes:
    """Return the picture as the chapter stores it."""
    cell = next(cell for cell in nbformat.read(CHAPTER, 4).cells if cell.id == FIGURE_CELL)
    drawn = next(output.data for output in cell.outputs if "image/png" in output.get("data", {}))
    return base64.b64decode(drawn["image/png"])


if __name__ == "__main__":
    text = README.read_text(encoding="utf-8")
    text = re.sub(r"^\| Article and result \|.*(?:\n\|.*)*", lambda _: table(), text, flags=re.M)
    README.write_text(text, encoding="utf-8", newline="\n")
    PICTURE.write_bytes(figure())
