"""A Sphinx extension that adds the course's version to the theme's pages, and mends their markup."""

from pathlib import Path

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


def mend(app: Sphinx, error: Exception | None) -> None:
    for path in [] if error else Path(app.outdir).rglob("*.html"):
        page = path.read_text(encoding="utf-8")
        for theirs, ours in MENDS.items():
            page = page.replace(theirs, ours)
        path.write_text(page, encoding="utf-8")


def setup(app: Sphinx) -> None:
    app.connect("config-inited", add_version)
    app.connect("build-finished", mend)
