"""A Sphinx extension that turns each line `<!-- helpers.MODULE -->` into a section of its docstrings."""

import dataclasses
import importlib
import inspect
import re
from typing import Any

from sphinx.application import Sphinx

import helpers


def prose(item: Any) -> str:
    """Return a docstring as Markdown. Its doctest, which comes last, becomes a code block."""
    text, prompt, example = (inspect.getdoc(item) or "").partition(">>> ")
    return f"{text}\n```pycon\n{prompt}{example}\n```" if example else text


def call(name: str, item: Any) -> str:
    """Return the call with its arguments and defaults, but not their types."""
    parameters = inspect.signature(item).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def describe(name: str, item: Any) -> list[str]:
    lines = [f"#### `{name}`"]
    is_result = dataclasses.is_dataclass(item) or hasattr(item, "_fields")
    if not is_result:
        module = "helpers" if name in vars(helpers)["__all__"] else item.__module__
        lines.append(f"```python\nfrom {module} import {name}\n{call(name, item)}\n```")
    lines.append(prose(item))
    for member, value in vars(item).items() if inspect.isclass(item) else ():
        if not member.startswith("_") and inspect.isfunction(value):
            lines.append(f"`.{call(member, value)}`: {prose(value)}")
        elif not member.startswith("_") and isinstance(value, property):
            lines.append(f"`.{member}`: {prose(value)}")
    return lines


def section(placeholder: re.Match[str]) -> str:
    module = importlib.import_module(placeholder[1])
    public = [
        (name, item)
        for name, item in vars(module).items()
        if not name.startswith("_") and callable(item) and item.__module__ == module.__name__
    ]
    lines = [f"### `{module.__name__}`", prose(module)]
    for name, item in sorted(public, key=lambda pair: inspect.isclass(pair[1])):
        lines += describe(name, item)
    return "\n\n".join(lines)


def fill_in(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "book/reference":
        source[0] = re.sub(r"<!-- (helpers\.\w+) -->", section, source[0])


def setup(app: Sphinx) -> None:
    app.connect("source-read", fill_in)
