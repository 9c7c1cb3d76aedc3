"""A Sphinx extension that fits the theme's pages to the course: its version, its downloads, its labels."""

from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

import helpers

# A label must not hide the words that are shown, or nobody can name the control by voice.
MENDS = {
    '<summary aria-label="Toggle hidden content">': "<summary>",
    'search-button__button pst-js-only" title="Search" aria-label="Search"': (
        'search-button__button pst-js-only" title="Search"'
    ),
}


def add_version(app: Sphinx, config: Config) -> None:
    options = config.html_theme_options
    options["extra_footer"] = f"Version {helpers.__version__}. {options.get('extra_footer', '')}"


def drop_index(app: Sphinx, config: Config) -> None:
    config.html_use_index = False  # it would be empty: the glossary and the reference do its job


def offer_only_notebooks(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Offer no Markdown source. Its links would lead nowhere, and some pages are only templates."""
    for group in context.get("header_buttons", []):
        if group.get("label") == "download-buttons":
            group["buttons"] = [button for button in group["buttons"] if button["text"] != ".md"]


def drop_markdown(app: Sphinx, error: Exception | None) -> None:
    for path in list(Path(app.outdir, "_sources").rglob("*.md")):
        path.unlink()


def mend(app: Sphinx, error: Exception | None) -> None:
    for path in [] if error else Path(app.outdir).rglob("*.html"):
        page = path.read_text(encoding="utf-8")
        for theirs, ours in MENDS.items():
            page = page.replace(theirs, ours)
        path.write_text(page, encoding="utf-8")


def setup(app: Sphinx) -> None:
    app.connect("config-inited", add_version)
    app.connect("config-inited", drop_index)
    app.connect("html-page-context", offer_only_notebooks, priority=900)  # after the theme adds its buttons
    app.connect("build-finished", drop_markdown)
    app.connect("build-finished", mend)
