"""A Sphinx extension that turns each line `<!-- helpers.MODULE -->` into a section of its docstrings."""

import dataclasses
import importlib
import inspect
import re
import textwrap
from types import ModuleType
from typing import Any

from sphinx.application import Sphinx

import helpers

LISTS = ("Parameters", "Attributes")  # the sections of a docstring that have an entry for each name


def sections(item: Any) -> dict[str, str]:
    """Split a NumPy-style docstring at its underlined headings. The opening text has the heading ""."""
    opening, *rest = re.split(r"^(\w+)\n-{3,}\n", inspect.getdoc(item) or "", flags=re.M)
    return {"": opening.strip()} | {
        name: text.strip() for name, text in zip(rest[::2], rest[1::2], strict=True)
    }


def entries(section: str) -> dict[str, str]:
    """Return each name in a section, with the indented text below it."""
    found = re.findall(r"^(\S.*)\n((?:(?: {4}.*)?(?:\n|$))+)", section, flags=re.M)
    return {name: " ".join(text.split()) for name, text in found}


def prose(item: Any) -> str:
    """Return a docstring as Markdown: its names as a definition list, and its example as code."""
    blocks = []
    for heading, text in sections(item).items():
        blocks += [f"**{heading}**"] if heading else []
        if heading in LISTS:
            blocks += [f"`{name}`\n: {meaning}" for name, meaning in entries(text).items()]
        else:
            words, prompt, example = text.partition(">>> ")
            blocks += [words, f"```pycon\n{prompt}{example}\n```" if example else ""]
    return "\n\n".join(block for block in blocks if block)


def call(name: str, item: Any) -> str:
    """Return the call with its arguments and defaults, but not their types, in lines that fit the page."""
    parameters = inspect.signature(item).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    line = f"{name}{inspect.Signature(bare)}"
    return "\n".join(textwrap.wrap(line, 72, subsequent_indent="    ", break_on_hyphens=False))


def is_result(item: Any) -> bool:
    """Tell whether a class only holds what a function returns."""
    return dataclasses.is_dataclass(item) or hasattr(item, "_fields")


def members(item: Any) -> dict[str, Any]:
    """Return the public methods and properties of a class."""
    found = vars(item).items() if inspect.isclass(item) else ()
    return {
        name: value
        for name, value in found
        if not name.startswith("_") and (inspect.isfunction(value) or isinstance(value, property))
    }


def public(module: ModuleType) -> dict[str, Any]:
    """Return the public functions of a module, and then its public classes."""
    found = [
        (name, item)
        for name, item in vars(module).items()
        if not name.startswith("_") and callable(item) and item.__module__ == module.__name__
    ]
    return dict(sorted(found, key=lambda pair: inspect.isclass(pair[1])))


def describe(name: str, item: Any) -> list[str]:
    lines = [f"#### `{name}`"]
    if not is_result(item):
        module = "helpers" if name in vars(helpers)["__all__"] else item.__module__
        lines.append(f"```python\nfrom {module} import {name}\n{call(name, item)}\n```")
    lines.append(prose(item))
    for member, value in members(item).items():
        shown = member if isinstance(value, property) else call(member, value)
        lines += [f"##### `{name}.{' '.join(shown.split())}`", prose(value)]
    return lines


def section(placeholder: re.Match[str]) -> str:
    module = importlib.import_module(placeholder[1])
    lines = [f"### `{module.__name__}`", prose(module)]
    for name, item in public(module).items():
        lines += describe(name, item)
    return "\n\n".join(lines)


def fill_in(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "book/reference":
        source[0] = re.sub(r"<!-- (helpers\.\w+) -->", section, source[0])


def setup(app: Sphinx) -> None:
    app.connect("source-read", fill_in)
