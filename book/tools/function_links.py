"""A Sphinx extension that links the name of a function or module of `helpers` to the reference."""

import re

from docutils import nodes
from sphinx.application import Sphinx

REFERENCE = "book/reference"


def anchors(reference: nodes.document) -> dict[str, str]:
    """Return the reference's anchors by each name that can mean only one thing, such as `kit.best_kit`."""
    found: dict[str, list[str]] = {}
    module = ""
    for section in reference.findall(nodes.section):
        title = section[0].astext()
        if re.fullmatch(r"helpers\.\w+", title):
            module, names = title.removeprefix("helpers."), [title]
        elif module and title.isidentifier() and any(section[0].findall(nodes.literal)):
            names = [title, f"{module}.{title}", f"helpers.{title}", f"helpers.{module}.{title}"]
        else:
            continue
        for name in names:
            found.setdefault(name, []).append(section["ids"][0])
    return {name: places[0] for name, places in found.items() if len(places) == 1}


def means_ours(name: str, code: str) -> bool:
    """Does the name mean our function, on a page with this code? A page may have a variable of that name."""
    if "." in name:
        return True
    if re.search(rf"^(def {name}\(|{name} = )", code, re.M):
        return False
    imported = re.findall(r"^from helpers\S* import (\([^)]*\)|.*)", code, re.M)
    return "_" in name or name in re.findall(r"\w+", " ".join(imported))  # one word may be any word


def add_links(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if REFERENCE not in app.env.found_docs:
        return
    places = anchors(doctree if page == REFERENCE else app.env.get_doctree(REFERENCE))
    address = app.builder.get_relative_uri(page, REFERENCE)
    code = "\n".join(block.astext() for block in doctree.findall(nodes.literal_block))
    for literal in list(doctree.findall(nodes.literal)):
        name = literal.astext().partition("(")[0]
        if name not in places or not can_be_a_link(literal):
            continue
        if means_ours(name, "" if page == REFERENCE else code):
            link = nodes.reference(
                "", "", literal.deepcopy(), internal=True, refuri=f"{address}#{places[name]}"
            )
            literal.replace_self(link)


def can_be_a_link(node: nodes.Element) -> bool:
    """A heading is no place for a link, and neither is another link, nor the name of an argument."""
    while node := node.parent:
        if isinstance(node, nodes.title | nodes.reference | nodes.term):
            return False
    return True


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", add_links)
