"""House style for figures. `test` holds a chapter to it, and `book` does not."""

import nbformat
from lessons import each_chapter


@each_chapter
def test_every_figure_has_alt_text(path):
    for cell in nbformat.read(path, 4).cells:
        if any("image/png" in output.get("data", {}) for output in cell.get("outputs", [])):
            alt = cell.metadata.get("mystnb", {}).get("image", {}).get("alt")
            assert alt, f"set mystnb.image.alt in the metadata of:\n{cell.source}"
