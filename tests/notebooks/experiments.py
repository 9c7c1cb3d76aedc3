"""Change each input of a chapter as a student might, run it all, and report what goes wrong.

    python tests/notebooks/experiments.py 03 [INPUT ...]           halves and doubles
    python tests/notebooks/experiments.py 03 [INPUT ...] --edits   makes the edits in `edits.py`
    python tests/notebooks/experiments.py 03 --set "budget = 10"   prints the chapter after one edit

The cells run in this process, which is many times quicker than a kernel. Figures are built, but only
`--draw` renders them.
"""

import argparse
import ast
import contextlib
import copy
import io
import math
import re
import shutil
import sys
import tempfile
import time
import traceback
import warnings
from unittest import mock

import matplotlib as mpl
import matplotlib.pyplot as plt
from edits import edits, halved_and_doubled, inputs
from lessons import CLOSING, FOLDER, NOTEBOOKS, read

NUMBER = r"-?\d[\d,]*(?:\.\d+)?"
CLAIM = re.compile(
    r"(?<!not )\b(agrees?|match(es)?|identical|are equal|are the same|(is|lies) inside)\b", re.I
)


def show(*things, raw=False, **_):
    for thing in things:
        if hasattr(thing, "to_string"):
            print(thing.to_string())
        elif thing is not None:
            print(thing["text/plain"] if raw else getattr(thing, "data", thing))


def has_own_inputs(cell):
    return cell.section == CLOSING or "solution" in cell.tags or "exercise" in cell.tags


def lesson_only(cells):
    """Leave out the audit and the exercises, which no input may reach, but keep each cell's index."""
    return [cell._replace(is_code=False) if has_own_inputs(cell) else cell for cell in cells]


def run(cells, change=None, draw=False):
    """Run the code cells in a scratch folder, and return the text that each gives, by index.

    A `change` gives inputs new values, by name.
    """

    def finish_figures():
        for number in plt.get_fignums():
            figure = plt.figure(number)
            print(
                *(text.get_text() for text in figure.findobj(mpl.text.Text) if " " in text.get_text()),
                sep="\n",
            )
            if draw:
                figure.canvas.draw()
        plt.close("all")

    mpl.use("agg")
    names, texts = {"__name__": "__main__", "display": show}, {}
    assert set(change or ()) <= {name for _, name, _ in inputs(cells)}, f"{change} names no input"
    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        shutil.copytree(FOLDER / "data", f"{folder}/data")
        for context in (contextlib.chdir(folder), mpl.rc_context(), warnings.catch_warnings()):
            stack.enter_context(context)
        stack.enter_context(mock.patch.object(plt, "show", finish_figures))
        for module in ("helpers.plots", "IPython.display"):
            stack.enter_context(mock.patch(f"{module}.display", show))
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", ResourceWarning)
        plt.close("all")
        for index, cell in enumerate(cells):
            if cell.is_code:
                texts[index] = run_cell(cell.source, names, f"<cell {index}>")
                names |= {n: copy.deepcopy(change[n]) for _, n, _ in inputs([cell]) if n in (change or ())}
    return texts


def run_cell(source, names, label):
    code = ast.parse(source)
    last = code.body.pop().value if code.body and isinstance(code.body[-1], ast.Expr) else ast.Constant(None)
    with contextlib.redirect_stdout(io.StringIO()) as text:
        exec(compile(code, label, "exec"), names)
        show(eval(compile(ast.fix_missing_locations(ast.Expression(last)), label, "eval"), names))
    return text.getvalue()


def is_borne_out(line):
    """Do the two results on a line of `compare` agree, going by the digits that it shows?"""
    result = rf"[^:]+ ({NUMBER})(?: \(({NUMBER}) to ({NUMBER})\))?"
    found = re.search(rf": {result}, {result}\. They agree\.$", line)
    if not found:
        return False
    ends = [found[2] or found[1], found[3] or found[1], found[5] or found[4], found[6] or found[4]]
    low, high, other_low, other_high = (float(end.replace(",", "")) for end in ends)
    last_digit = 10.0 ** -len(found[1].partition(".")[2])
    return max(low, other_low) - min(high, other_high) <= 1.01 * last_digit + 1e-9 * abs(low)


def false_claims(text):
    return [line for line in text.splitlines() if CLAIM.search(line) and not is_borne_out(line)]


def is_clear(error, change):
    """Is this a refusal that names a changed input, as its cell spells it, and states a rule?"""
    named = any(re.search(rf"(?<![\w'\"]){name}\b", str(error)) for name in change)
    return isinstance(error, ValueError) and named and "must" in str(error)


def faults(cells, usual, change, draw=False, refused=None):
    """Return what is wrong after one change, given the `usual` texts of the chapter.

    If `refused` is a list, a clear refusal is no fault, and its message is added there.
    """
    try:
        texts = run(cells, change, draw)
    except Exception as error:
        if refused is not None and is_clear(error, change):
            refused.append(str(error))
            return []
        places = [frame for frame in traceback.extract_tb(error.__traceback__) if "<cell" in frame.filename]
        where = ", ".join(f"{frame.filename} line {frame.lineno}" for frame in places)
        return [f"{where}: {type(error).__name__}: {error}"]
    found = []
    for index, text in texts.items():
        cell = cells[index]
        if has_own_inputs(cell):
            if text != usual[index]:
                found.append(f"<cell {index}> must have its own inputs, but its output changed")
            continue
        found += [f"<cell {index}> claims agreement without `compare`: {line}" for line in false_claims(text)]
        if re.search(r"\bnan\b", text, re.I) and not re.search(r"\bnan\b", usual[index], re.I):
            found.append(f"<cell {index}> shows nan")
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chapter")
    parser.add_argument("inputs", nargs="*")
    parser.add_argument("--draw", action="store_true")
    parser.add_argument("--edits", action="store_true")
    parser.add_argument("--set", metavar="CODE", help="assignments, with ; between them")
    wanted = parser.parse_intermixed_args()
    cells = read(next(path for path in NOTEBOOKS if path.name.startswith(wanted.chapter)))
    if wanted.edits or wanted.set:
        cells = lesson_only(cells)
    if wanted.set:
        change = {}
        exec(wanted.set, {"math": math}, change)
        for index, text in run(cells, change, wanted.draw).items():
            print(f"--- cell {index}\n{text}" if text.strip() else "", end="")
        return
    usual, failed = run(cells), False
    for change in edits(cells) if wanted.edits else halved_and_doubled(cells):
        if not wanted.inputs or set(change) & set(wanted.inputs):
            refused, start = [] if wanted.edits else None, time.process_time()
            found = faults(cells, usual, change, wanted.draw, refused)
            outcome = "\n    ".join(found) or (f"refused: {refused[0]}" if refused else "fine")
            print(
                f"{'FAULT ' * bool(found)}{change} ({time.process_time() - start:.0f} s): {outcome}",
                flush=True,
            )
            failed |= bool(found)
    sys.exit(failed)


if __name__ == "__main__":
    main()
