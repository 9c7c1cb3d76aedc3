"""A Sphinx extension that keeps hints, solutions, folded code and LaTeX out of the search's index.

`_static/search.js` keeps the same things out of the excerpts, which a browser takes from the pages.
"""

from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

FOLDED = {"solution", "hide-cell", "hide-input"}


def is_hidden(node: nodes.Node) -> bool:
    if isinstance(node, nodes.math | nodes.math_block):
        return True
    tags = node.get("cell_metadata", {}).get("tags", []) if isinstance(node, nodes.container) else []
    return bool(FOLDED.intersection(tags))


def prune(parent: nodes.Element) -> None:
    """Remove what must not be found. Folded prose is a run of nodes, from `<details>` to `</details>`."""
    open_folds = 0
    for node in list(parent.children):
        markup = node.astext() if isinstance(node, nodes.raw) else ""
        open_folds += markup.count("<details")
        if open_folds or is_hidden(node):
            parent.remove(node)
        elif isinstance(node, nodes.Element):
            prune(node)
        open_folds = max(0, open_folds - markup.count("</details>"))


def index_less(app: Sphinx) -> None:
    """Sphinx has no event between writing a page and indexing it, so stand in for the method that indexes."""
    if not (index_page := getattr(app.builder, "index_page", None)):
        return

    def index_pruned(page: str, doctree: nodes.document, title: str) -> None:
        copy = doctree.deepcopy()
        prune(copy)
        index_page(page, copy, title)

    app.builder.index_page = index_pruned  # type: ignore[attr-defined]


def add_script(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    if page == "search":
        app.add_js_file("search.js")


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", index_less)
    app.connect("html-page-context", add_script)
