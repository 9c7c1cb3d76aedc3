"""List what a program can use of the course. Run it in a checkout of a release to record that release."""

import ast
import dataclasses
import importlib
import inspect
import json
import pkgutil
import tomllib
from pathlib import Path

import helpers
from helpers.ledger import entries

ROOT = Path(helpers.__file__).parents[1]


def arguments(item):
    """Return each argument as its name, its kind, and its default if it has one."""
    return [
        [p.name, p.kind.name, *([] if p.default is p.empty else [repr(p.default)])]
        for p in inspect.signature(item).parameters.values()
    ]


def members(name, kind):
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    for member in [*fields, *vars(kind)]:
        if not member.startswith("_"):
            value = getattr(kind, member, None)
            yield f"{name}.{member}", arguments(value) if inspect.isfunction(value) else []


def lessons():
    """Yield each page's address, each input of a chapter, and each exercise's key with its answer."""
    for line in (ROOT / "book/_toc.yml").read_text(encoding="utf-8").splitlines():
        if line.strip().startswith(("root:", "- file:")):
            yield f"page:{line.split()[-1]}"
    for path in ROOT.glob("notebooks/[0-9][0-9]_*.ipynb"):
        for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
            if "parameters" in cell["metadata"].get("tags", []):
                for line in ast.parse("".join(cell["source"])).body:
                    yield f"input:{path.stem}:{line.targets[0].id}"
    for path in ROOT.glob("helpers/_answers/*.toml"):
        for key, exercise in tomllib.loads(path.read_text(encoding="utf-8")).items():
            yield f"exercise:{key} = {exercise['answer']}"


def surface():
    """Return every public module, function, class and member with its arguments, and every other name."""
    found = {name: [] for name in [*lessons(), *(f"ledger:{key}" for key in entries())]}
    found |= {f"helpers.{name}": arguments(getattr(helpers, name)) for name in helpers.__all__}
    for listed in pkgutil.iter_modules(helpers.__path__, "helpers."):
        if "._" in listed.name:
            continue
        found[f"module:{listed.name}"] = []
        for name, item in vars(importlib.import_module(listed.name)).items():
            if not name.startswith("_") and callable(item) and item.__module__ == listed.name:
                found[f"{listed.name}.{name}"] = arguments(item)
                found.update(members(f"{listed.name}.{name}", item) if inspect.isclass(item) else ())
    return found


if __name__ == "__main__":
    lines = [f"{json.dumps(name)}: {json.dumps(given)}" for name, given in sorted(surface().items())]
    print("{\n" + ",\n".join(lines) + "\n}")
