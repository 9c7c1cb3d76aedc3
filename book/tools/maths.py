"""A Sphinx extension that hands equations to MathJax as they are written, as JupyterLab does.

Sphinx would wrap each equation of several lines in `split`, where an equation number (`\\tag`) is an error.
"""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config


def as_written(app: Sphinx, doctree: nodes.document) -> None:
    for equation in doctree.findall(nodes.math_block):
        if not equation.get("nowrap"):
            equation["nowrap"] = True
            equation[:] = [nodes.Text(rf"\[{equation.astext()}\]")]


def out_of_tab_order(app: Sphinx, config: Config) -> None:
    """Let the Tab key pass over formulas. course.js makes a stop of any formula that has to be scrolled."""
    config.mathjax3_config = config.mathjax3_config or {}
    config.mathjax3_config.setdefault("options", {})["menuOptions"] = {"settings": {"inTabOrder": False}}


def setup(app: Sphinx) -> None:
    app.connect("config-inited", out_of_tab_order)
    app.connect("doctree-read", as_written)
