"""What a reader gets: the chapters in `book/_toc.yml`, and the data that the data's page lists.

The hand-out, the wheel and the Run buttons all take their files from here. `course.py` and the build of a
wheel import this module, so it may use only the standard library.
"""

import json
import posixpath
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from helpers import _answer_files

CHAPTER = re.compile(r"notebooks/\d\d_\w+")
_PAGE = re.compile(rf"book/\w+|{CHAPTER.pattern}")
# The Run button and the chapters link to these pages in ways that cannot become plain text.
_NEEDED = ["book/browser", "book/reference", "notebooks/glossary", "notebooks/data/README"]
_LINK = re.compile(r"(?<!!)\[((?:[^\[\]]|\[[^\[\]]*\])*)\]\(([^()\s#]+)(?:#[^()\s]*)?\)")
_SOLUTION = re.compile(r"^check_solution\(|<summary>\s*Solution", re.MULTILINE)


def pages(root: Path) -> list[str]:
    """Return the pages that `_toc.yml` lists, in its order, such as `notebooks/03_spares_kit`."""
    text = (root / "book/_toc.yml").read_text(encoding="utf-8-sig")
    entries = re.findall(r"""^[ -]*(root|file|title|caption|chapters): *["']?([^#"'\n]*)""", text, re.M)
    fields = [field for field, _ in entries]
    for at, (field, value) in enumerate(entries):
        if field == "title" and fields[at - 1] in ("title", "chapters"):  # or the page above gets it
            raise ValueError(f"book/_toc.yml: the title {value.strip()!r} has no file. Delete that line too.")
        if field == "chapters" and fields[at + 1 : at + 2] not in (["file"], ["title"]):
            part = entries[at - 1][1].strip()
            raise ValueError(
                f"book/_toc.yml: the part {part!r} is empty. Delete its lines `caption` and `chapters` too."
            )
    names = [value.strip() for field, value in entries if field in ("root", "file")]
    listed = [re.sub(r"\.(md|ipynb)$", "", name) for name in names]
    for page in _NEEDED:
        if page not in listed:
            raise ValueError(f"book/_toc.yml must list {page}, since the chapters need it.")
    return listed


def chapters(root: Path) -> list[Path]:
    """Return the notebooks that `_toc.yml` lists, relative to the root."""
    names = [page for page in pages(root) if page.startswith("notebooks/") and page not in _NEEDED]
    for name in names:
        if not CHAPTER.fullmatch(name) or not (root / f"{name}.ipynb").is_file():
            raise ValueError(
                "book/_toc.yml: a chapter must be a notebook that exists, with a name such as "
                f"notebooks/13_my_topic, got {name}."
            )
    if not names:
        raise ValueError("book/_toc.yml must list at least one chapter.")
    return [Path(f"{name}.ipynb") for name in names]


def has_solutions(root: Path) -> bool:
    """Return the setting `solutions` of `_config.yml`."""
    text = (root / "book/_config.yml").read_text(encoding="utf-8-sig")
    values = [value.strip().lower() for value in re.findall(r"^solutions *:([^#\n]*)", text, re.M)]
    if values not in (["true"], ["false"]):  # a slip must not publish them
        raise ValueError(
            f"book/_config.yml must have one line `solutions: true` or `solutions: false`, got {values}."
        )
    return values == ["true"]


def data_files(root: Path) -> list[str]:
    """Return the files in `notebooks/data` that its page links to. Any other may be private."""
    folder = root / "notebooks/data"
    page = re.sub(r"<!--.*?-->", "", (folder / "README.md").read_text(encoding="utf-8"), flags=re.S)
    linked = {posixpath.normpath(unquote(link[2])) for link in _LINK.finditer(page)}
    present = [path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()]
    return sorted(name for name in present if name in linked or name == "README.md")


def _with_cells(notebook: str, change: Callable[[list[Any]], list[Any]]) -> str:
    content = json.loads(notebook)
    content["cells"] = change(content["cells"])
    return json.dumps(content, indent=1, ensure_ascii=False) + "\n"


def without_solutions(notebook: str) -> str:
    """Leave out the solutions, even one whose tag was forgotten. The hints and the checks stay."""

    def is_solution(cell: dict[str, Any]) -> bool:
        is_tagged = "solution" in cell["metadata"].get("tags", [])
        return is_tagged or bool(_SOLUTION.search("".join(cell["source"])))

    return _with_cells(notebook, lambda cells: [cell for cell in cells if not is_solution(cell)])


def without_links(text: str, page: str, is_left_out: Callable[[str], bool]) -> str:
    """Make plain text of each link to a page that is left out. The text is Markdown, or a chapter's JSON."""

    def plain(link: re.Match[str]) -> str:
        target, kind = posixpath.splitext(posixpath.normpath(posixpath.join(page, "..", link[2])))
        is_page = kind in (".md", ".ipynb") and _PAGE.fullmatch(target)
        return link[1] if is_page and is_left_out(target) else link[0]

    def unlink(cells: list[Any]) -> list[Any]:
        for cell in cells:
            if cell["cell_type"] == "markdown":
                cell["source"] = _LINK.sub(plain, "".join(cell["source"])).splitlines(keepends=True)
        return cells

    return _with_cells(text, unlink) if CHAPTER.fullmatch(page) else _LINK.sub(plain, text)


def files(root: Path, solutions: bool = True) -> dict[str, bytes]:
    """Return the content of each file that a reader gets, by its path within `notebooks`."""
    folder, listed = root / "notebooks", pages(root)
    solutions = has_solutions(root) and solutions
    found = {f"data/{name}": (folder / "data" / name).read_bytes() for name in data_files(root)}
    if _answer_files.teachers_exercises(folder):
        found[_answer_files.TEACHERS] = (folder / _answer_files.TEACHERS).read_bytes()
    for name in [*(path.name for path in chapters(root)), "glossary.md", "data/README.md"]:
        page, kind = posixpath.splitext(f"notebooks/{name}")
        text = without_links((folder / name).read_text("utf-8"), page, lambda target: target not in listed)
        found[name] = (without_solutions(text) if kind == ".ipynb" and not solutions else text).encode()
    return found
