"""A Sphinx extension for what a teacher sets: the chapters, the name, and whether solutions are shown.

Run it to check the settings, and to see what they leave out.
"""

import html
import sys
from pathlib import Path
from typing import NamedTuple

import yaml
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

from course import ROOT
from helpers import _answer_files, _handout

OUR_HEADING = "# Sizing aircraft spare parts\n"


class Settings(NamedTuple):
    title: str
    department: str
    logo: str


def settings() -> Settings:
    """Return the teacher's lines of `_config.yml`."""
    try:
        config = yaml.safe_load((ROOT / "book/_config.yml").read_text(encoding="utf-8"))
    except yaml.YAMLError as error:
        raise ValueError(f"book/_config.yml cannot be read. Is each text in quotes?\n{error}") from None
    given = {name: config.get(name) or "" for name in Settings._fields}
    for name, value in given.items():
        if not isinstance(value, str) or (name == "title" and not value.strip()):
            raise ValueError(f"book/_config.yml: {name} must be some text in quotes, got {value!r}.")
    if given["logo"] and not (ROOT / given["logo"]).is_file():
        raise ValueError(
            "book/_config.yml: logo must name a picture, from the course's folder, such as "
            f'"book/logo.png", got {given["logo"]!r}.'
        )
    return Settings(**given)


def left_out() -> dict[str, str]:
    """Return the file of each page that `_toc.yml` does not list, by the page's name."""
    paths = sorted([*ROOT.glob("notebooks/[0-9][0-9]_*.ipynb"), *ROOT.glob("book/*.md")])
    files = [path.relative_to(ROOT).as_posix() for path in paths]
    listed = _handout.pages(ROOT)
    return {file.rpartition(".")[0]: file for file in files if file.rpartition(".")[0] not in listed}


def configure(app: Sphinx, config: Config) -> None:
    title, department, logo = settings()
    config.exclude_patterns = [*config.exclude_patterns, *left_out().values()]
    options = config.html_theme_options
    if department:
        config.author = department
        options["extra_footer"] = f"{html.escape(department)}. {options.get('extra_footer', '')}"
    if logo:  # which would otherwise take the place of the title
        options["logo"] = {"text": html.escape(title), "alt_text": html.escape(department or title)}


def as_published(page: str, text: str) -> str:
    text = _handout.without_links(text, page, left_out().__contains__)
    if _handout.CHAPTER.fullmatch(page) and not _handout.has_solutions(ROOT):
        return _handout.without_solutions(text)
    return text


def edit_source(app: Sphinx, page: str, source: list[str]) -> None:
    source[0] = as_published(page, source[0])
    if page == app.config.root_doc:
        source[0] = source[0].replace(OUR_HEADING, f"# {settings().title}\n", 1)


def add_department(app: Sphinx, doctree: nodes.document) -> None:
    if app.env.docname == app.config.root_doc and (department := settings().department):
        next(doctree.findall(nodes.section)).insert(1, nodes.paragraph("", "", nodes.strong(text=department)))


def edit_downloads(app: Sphinx, error: Exception | None) -> None:
    """Sphinx copies each notebook for its download button from the file, and not from what it has read."""
    for path in [] if error else Path(app.outdir).glob("_sources/notebooks/*.ipynb"):
        text = as_published(f"notebooks/{path.stem}", path.read_text(encoding="utf-8"))
        path.write_text(text, encoding="utf-8")


def setup(app: Sphinx) -> None:
    app.connect("config-inited", configure, priority=600)
    app.connect("source-read", edit_source, priority=900)  # after the extensions that write into a page
    app.connect("doctree-read", add_department)
    app.connect("build-finished", edit_downloads, priority=950)


def describe() -> list[str]:
    """Say what will be published, or raise `ValueError` for a setting that is wrong."""
    lines = [f'"{settings().title}" has {len(_handout.chapters(ROOT))} chapters.']
    if pages := left_out():
        lines.append(f"Left out, since book/_toc.yml does not list them: {', '.join(pages.values())}.")
        lines.append("Each link to one of them becomes plain text.")
    lines.append(f"The solutions are {'published' if _handout.has_solutions(ROOT) else 'left out'}.")
    if added := _answer_files.teachers_exercises(ROOT / "notebooks"):
        lines.append(f"Your own exercises: {', '.join(added)}.")
    present = {path.name for path in ROOT.glob("notebooks/data/[!.]*") if path.is_file()}
    if private := sorted(present - set(_handout.data_files(ROOT))):
        lines.append(
            f"Not published, since notebooks/data/README.md does not link to them: {', '.join(private)}."
        )
    return lines


if __name__ == "__main__":
    try:
        print(*describe(), sep="\n")
    except ValueError as error:
        sys.exit(str(error))
