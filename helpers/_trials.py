"""Try a student's function on the cases of an exercise. `_answers/README.md` explains the fields."""

import contextlib
import copy
import dis
import inspect
import io
import math
import reprlib
import sys
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

Matches = Callable[[Any, Any, Any], bool]

_STANDARD_ERRORS = 5  # a right simulator misses a case less than once in a million tries
_MOST_LINES = 3_000_000  # of the student's own code, in one call; beyond that, a loop is taken to be endless


class NotYet(BaseException):
    """The function is not right, and the message says how. The function's own `except` cannot catch this."""


def _steps(function: Any) -> list[tuple[str, Any]]:
    return [(step.opname, step.argval) for step in dis.get_instructions(function) if step.opname != "NOP"]


def is_untouched(function: Any) -> bool:
    """Tell whether a function's body is still only a docstring and dots."""
    return inspect.isfunction(function) and _steps(function) in (_steps(lambda: None), _steps(lambda: ...))


@contextlib.contextmanager
def _bounded(function: Any, call: str) -> Iterator[None]:
    """Stop an endless loop by counting lines, since a browser has no signal or thread that could."""
    lines, before = 0, sys.gettrace()

    def count(frame: Any, event: str, _: Any) -> Any:
        nonlocal lines
        lines += 1
        if lines > _MOST_LINES:
            raise NotYet(f"{call} did not finish. Does every loop come to an end?")
        return count if frame.f_globals is getattr(function, "__globals__", None) else None

    sys.settrace(count)
    try:
        yield
    finally:
        sys.settrace(before)


def _result(function: Any, case: list[Any], extra: list[Any], call: str) -> Any:
    given, printed = copy.deepcopy(case), io.StringIO()
    try:
        with contextlib.redirect_stdout(printed), np.errstate(all="ignore"), _bounded(function, call):
            result = function(*given, *extra)
            result = list(result) if isinstance(result, Iterator) else result
    except (Exception, SystemExit) as error:
        raise NotYet(f"{call} stopped with {type(error).__name__}: {error}") from None
    if result is None:
        advice = "Return the result instead of printing it." if printed.tell() else "Is a return missing?"
        raise NotYet(f"{call} returned nothing. {advice}")
    if repr(given) != repr(case):
        raise NotYet(f"{call} changed a list that it was given. Work on a copy.")
    return result


def _average(results: list[Any], call: str) -> Any:
    try:
        return np.mean(np.array(results, dtype=float), axis=0)
    except (TypeError, ValueError):
        raise NotYet(f"{call} must give the same count of numbers in every run.") from None


def _shown(value: Any) -> str:
    with contextlib.suppress(TypeError, ValueError):
        text = np.array2string(np.asarray(value), separator=", ", formatter={"float": "{:.5g}".format})
        return " ".join(text.split())
    return reprlib.repr(value)


def _check_arguments(function: Any, names: list[str]) -> None:
    if not callable(function):
        raise NotYet("Pass the function itself: its name, with no brackets after it.")
    try:
        signature = inspect.signature(function)
        taken = list(signature.bind(*names).arguments)
    except (TypeError, ValueError):
        taken = []
    if not taken or (taken != names and sorted(taken) == sorted(names)):
        raise NotYet(f"Your function must take these arguments, in this order: {', '.join(names)}.")


def try_cases(function: Any, exercise: dict[str, Any], matches: Matches) -> None:
    """Raise `NotYet` with the first case, which is the smallest, that the function gets wrong."""
    runs, cases = exercise.get("runs", 0), exercise["cases"]
    _check_arguments(function, exercise["arguments"] + ["rng"] * bool(runs))
    rng = [np.random.default_rng(0)] if runs else []
    wrong: list[int] = []
    calls, results, margins, varied = [], [], [], False
    for at, case in enumerate(cases):
        given = ", ".join([*map(repr, case), *["rng"] * bool(runs)])
        calls.append(f"{getattr(function, '__name__', 'function')}({given})")
        try:
            outcomes = [_result(function, case, rng, calls[at]) for _ in range(runs or 1)]
            results.append(_average(outcomes, calls[at]) if runs else outcomes[0])
        except NotYet:
            if not wrong:
                raise
            break
        varied = varied or any(not np.array_equal(outcome, outcomes[0]) for outcome in outcomes[1:])
        noise = _STANDARD_ERRORS * np.ravel(exercise["spread"][at]) / math.sqrt(runs) if runs else 0
        margins.append(exercise.get("within", 0) + noise)
        if not matches(results[at], exercise["answer"][at], margins[at]):
            wrong.append(at)
    if runs and not varied and len(results) == len(cases):
        raise NotYet("Your function gives the same result in every run. Draw its chances from rng.")
    if not wrong:
        return
    first, count = wrong[0], np.size(exercise["answer"][wrong[0]])
    advice = "Work this case by hand, and open the hint."
    if "nan" in _shown(results[first]):
        advice = "That is not a number. Look for a step that is given a value outside its range."
    elif len(results) == len(cases) and len(set(map(_shown, results))) == 1:
        advice = "It gives that for every case. Does it use its arguments?"
    elif isinstance(results[first], str) or np.size(np.array(results[first], dtype=object)) != count:
        advice = "Return one number." if count == 1 else f"Return {count} numbers for this case."
    for slip in exercise.get("slips", []):
        if all(map(matches, results, slip["answer"], margins)):
            advice = slip["says"]
            break
    average = f" on average over {runs:,} runs" if runs else ""
    raise NotYet(f"{calls[first]} gave {_shown(results[first])}{average}. {advice}")
