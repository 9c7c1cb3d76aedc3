"""In a notebook, show a refused input as its message, and not as a long traceback.

A refusal is a `ValueError` or `FileNotFoundError` that a `raise` in `helpers` or in a notebook's cell made on
purpose. Any other error may be a bug, and keeps its whole traceback.
"""

import dis
import linecache
import sys
import traceback
from types import TracebackType
from typing import Any

_REFUSALS = (ValueError, FileNotFoundError)
_RED, _PLAIN = "\x1b[1;31m", "\x1b[0m"


def install() -> None:
    """Take over these errors, if this is a notebook and nobody else has a handler there."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is not None and not shell.custom_exceptions:
        shell.set_custom_exc(_REFUSALS, _show)


def _is_refusal(error: BaseException, last: TracebackType) -> bool:
    frame = last.tb_frame
    module = str(frame.f_globals.get("__name__")).partition(".")[0]
    is_raise = dis.opname[frame.f_code.co_code[last.tb_lasti]] == "RAISE_VARARGS"
    is_in_a_cell = module == "__main__" and frame.f_code.co_name == "<module>"
    return type(error) in _REFUSALS and is_raise and (module == "helpers" or is_in_a_cell)


def _short(error: BaseException, trace: TracebackType) -> list[str]:
    """Return the message, and then each line of the notebook that led to it: the fault may be in one."""
    lines = [f"{_RED}{type(error).__name__}:{_PLAIN} {error}", ""]
    for frame, number in traceback.walk_tb(trace):
        if frame.f_globals.get("__name__") == "__main__":
            name = frame.f_code.co_name
            place = "this cell" if name == "<module>" else f"the cell that defines {name}"
            code = linecache.getline(frame.f_code.co_filename, number).strip()
            lines.append(f"Line {number} of {place}" + ("" if code.startswith("raise ") else f": {code}"))
    return [*lines, "To see the whole traceback, run %tb in a new cell."]


def _show(shell: Any, kind: type, error: Any, trace: TracebackType, tb_offset: int | None = None) -> None:
    last = trace
    while last.tb_next:
        last = last.tb_next
    if _is_refusal(error, last):
        error._render_traceback_ = lambda: _short(error, trace)  # IPython asks an error for this method
    try:
        shell.showtraceback((kind, error, trace), running_compiled_code=True)
    finally:
        vars(error).pop("_render_traceback_", None)  # so that %tb shows all of it
