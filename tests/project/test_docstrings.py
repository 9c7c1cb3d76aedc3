"""Every public function tells of each argument and of its result, and the reference page shows that."""

import importlib
import inspect
import pkgutil

import pytest

import helpers
from book.tools import reference

FOUND = [found.name for found in pkgutil.iter_modules(helpers.__path__)]
MODULES = [name for name in FOUND if name[0] != "_" and name != "copy_course"]  # a command, with its own help
ITEMS = {
    f"{module}.{name}": item
    for module in MODULES
    for name, item in reference.public(importlib.import_module(f"helpers.{module}")).items()
}
ITEMS |= {
    f"{name}.{member}": method
    for name, item in ITEMS.items()
    for member, method in reference.members(item).items()
    if inspect.isfunction(method) and len(inspect.signature(method).parameters) > 1
}


def documented(item):
    sections = reference.sections(item)
    found = {}
    for heading in reference.LISTS:
        found |= reference.entries(sections.get(heading, ""))
    return {name.strip(" *"): text for names, text in found.items() for name in names.split(",")}


@pytest.mark.parametrize("name", ITEMS)
def test_no_argument_is_missing_and_none_is_invented(name):
    item = ITEMS[name]
    arguments = {name for name in inspect.signature(item).parameters if name != "self" and name[0] != "_"}
    assert set(documented(item)) - set(reference.members(item)) == arguments
    assert all(documented(item).values())


@pytest.mark.parametrize("name", [name for name, item in ITEMS.items() if not inspect.isclass(item)])
def test_a_function_says_what_it_returns_and_has_an_example(name):
    sections = reference.sections(ITEMS[name])
    assert ">>> " in sections.get("Examples", "")
    assert "Returns" in sections or inspect.signature(ITEMS[name]).return_annotation in (None, "None")


def test_the_reference_shows_the_arguments_as_a_list_and_the_example_as_code():
    page = reference.prose(helpers.poisson_stock)
    assert "**Parameters**\n\n`mean`\n: The expected demand over the period, in parts (μ).\n\n" in page
    assert "**Returns**\n\nThe stock S" in page and "```pycon\n>>> poisson_stock(2, 0.9)\n4\n" in page
    assert "---" not in page
