"""For `course.py refresh`: find the sentences that still quote a number which has left a notebook's outputs.

`course.py` imports this module, so it may use only the standard library.
"""

import ast
import contextlib
import json
import re
import subprocess
from pathlib import Path
from typing import Any

Cell = dict[str, Any]

_NUMBER = r"(?<![\w.])(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?(?:e[-+]?\d+)?"
# "One" is left out, since it is seldom a result.
_WORDS = ["two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"]
_QUOTED = re.compile(rf"({_NUMBER})(\s*\\?%)?|\b({'|'.join(_WORDS)})\b", re.IGNORECASE)
_LABEL = re.compile(
    r"\b(chapters?|eqs?\.|equations?|exercises?|figure|fig\.|table|section|step)\s*[\[(]?\d[\w.]*"
    r"|\\tag\{.*?\}|[_^]\{?\d+|^\s*\d+\. ",
    re.IGNORECASE,
)
_CHANGED_INPUT = "Note: you changed "  # this line repeats the old input, and so would hide that it has gone


def versions(path: Path) -> list[list[Cell]]:
    """Return the notebook's cells as saved and as last committed, since it may have been run already."""
    texts, found = [path.read_bytes()], []
    with contextlib.suppress(OSError):  # git may not be installed
        command = ["git", "show", f"HEAD:./{path.name}"]
        texts.append(subprocess.run(command, cwd=path.parent, capture_output=True).stdout)
    for text in texts:
        with contextlib.suppress(ValueError, KeyError):
            found.append(json.loads(text)["cells"])
    return found


def _output(cell: Cell) -> list[str]:
    """Return the lines of a cell's outputs, without those of its figures."""
    lines = []
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        if "image/png" not in data:
            text = output.get("text") or data.get("text/markdown") or data.get("text/plain", "")
            lines += "".join(text).splitlines()
    return lines


def _shown(cell: Cell) -> set[float]:
    text = "\n".join(line for line in _output(cell) if not line.startswith(_CHANGED_INPUT))
    found = re.findall(rf"({_NUMBER})(\s*%)?", text)
    return {float(number.replace(",", "")) / (100 if percent else 1) for number, percent in found}


def _numbers(value: ast.expr) -> set[float]:
    """Return the numbers in an input, but for 0 and 1, which stand in almost every formula."""
    constants = [node.value for node in ast.walk(value) if isinstance(node, ast.Constant)]
    return {number for number in constants if isinstance(number, int | float)} - {0, 1}


def _inputs(cells: list[Cell]) -> tuple[dict[str, set[float]], dict[str, set[float]]]:
    """Return the numbers of each input: as the text describes it, and as it is set."""
    described: dict[str, set[float]] = {}
    given = {}
    for cell in cells:
        if cell["cell_type"] != "code":
            continue
        try:
            tree = ast.parse("".join(cell["source"]))
        except SyntaxError:  # such as a line that starts with %
            continue
        for node in ast.walk(tree):
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "text_describes":
                described |= {word.arg: _numbers(word.value) for word in node.keywords if word.arg}
            elif isinstance(node, ast.Assign) and "parameters" in cell["metadata"].get("tags", []):
                given[ast.unparse(node.targets[0])] = _numbers(node.value)
    return described, given


def _sentences(cell: Cell) -> list[str]:
    alt = cell["metadata"].get("mystnb", {}).get("image", {}).get("alt", "")
    text = "".join(cell["source"]) if cell["cell_type"] == "markdown" else alt
    text = re.sub(r"\[([^\]]*)\]\([^)]*\)", r"\1", text)
    return [part.strip() for part in re.split(r"\n|(?<=[.?!])\**\s+(?=[A-Z*$])", text) if part.strip()]


def _quotes(quote: re.Match[str], numbers: set[float]) -> bool:
    """Is the quoted number one of the numbers, or one of them rounded to at least two digits?"""
    digits, percent, word = quote.groups()
    if word:
        return _WORDS.index(word.lower()) + 2 in numbers
    value = float(digits.replace(",", ""))
    is_rounded = "e" not in digits and (percent or "." in digits or value >= 10)
    margin = 0.5 * 10 ** -len(digits.partition(".")[2]) if is_rounded else 0
    scales = [100, 1] if percent else [1]
    return any(abs(number * scale - value) <= margin + 1e-12 for number in numbers for scale in scales)


def stale(old: list[Cell], new: list[Cell]) -> dict[str, list[str]]:
    """Return each sentence of the new cells that quotes a number which has left, with those numbers.

    A number has left if no output shows it any more. A small number is always shown somewhere, so it has
    also left if it has gone from the output just before or just after the sentence. The old value
    of a changed input has left too, although no output may ever have shown it.
    """
    described, given = _inputs(old)[0], _inputs(new)[1]
    inputs = [(described[name], given[name]) for name in described if name in given]
    before = {cell.get("id", at): _shown(cell) for at, cell in enumerate(old)}
    anywhere_before = set().union(*before.values())
    now = {at: _shown(cell) for at, cell in enumerate(new)}
    anywhere_now = set().union(*now.values())
    printing = [at for at in now if now[at]]
    found = {}
    for at, cell in enumerate(new):
        nearest = [near for near in printing if near <= at][-1:] + [near for near in printing if near > at][
            :1
        ]
        pairs = [(before.get(new[near].get("id", near), set()), now[near]) for near in nearest]
        pairs += [(anywhere_before, anywhere_now), *inputs]
        for sentence in _sentences(cell):
            quotes = _QUOTED.finditer(_LABEL.sub("", sentence.replace("{,}", ",")))
            gone = [
                quote[0]
                for quote in quotes
                if any(_quotes(quote, was) and not _quotes(quote, is_now) for was, is_now in pairs)
            ]
            if gone:
                found[sentence] = list(dict.fromkeys(gone))
    return found


def report(path: Path, earlier: list[list[Cell]]) -> None:
    """Print what the author must read again, in a notebook that has just been run."""
    cells = json.loads(path.read_bytes())["cells"]
    found = {sentence: gone for old in earlier for sentence, gone in stale(old, cells).items()}
    if found:
        print(f"\nIn {path.name}, each of these sentences quotes an old input, or an old output:")
        for sentence, gone in found.items():
            print(f"- [{', '.join(gone)}] {sentence}")
    if any(line.startswith(_CHANGED_INPUT) for cell in cells for line in _output(cell)):
        print(
            f"\n{path.name} tells its readers that an input was changed. When the text fits your inputs, "
            "give the same values to `text_describes`, in the cell after the inputs, and refresh again."
        )
