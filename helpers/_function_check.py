"""Try a student's function on the cases of an exercise. `_answers/README.md` explains the fields."""

import contextlib
import copy
import dis
import functools
import inspect
import io
import json
import math
import re
import reprlib
import sys
from collections.abc import Callable, Iterator
from importlib import resources
from typing import Any

import numpy as np

Matches = Callable[[Any, Any, Any], bool]

_STANDARD_ERRORS = 5  # a right simulator misses a case less than once in a million tries
_MOST_LINES = 3_000_000  # of the student's own code, in one call; beyond that, a loop is taken to be endless
_OVERFLOW = (
    "That is an overflow: a number on the way, such as a power or a factorial, is too large for the "
    "computer. Use SciPy's pmf, or get each term from the term before it."
)


class NotYet(BaseException):
    """The function is not right, and the message says how. The function's own `except` cannot catch this."""


class _SameEveryRun(NotYet):
    """A simulator draws nothing from the generator that it is given."""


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
            raise NotYet(f"{call} did not finish. Does every loop end, and in a reasonable time?")
        return count if frame.f_globals is getattr(function, "__globals__", None) else None

    sys.settrace(count)
    try:
        yield
    finally:
        sys.settrace(before)


def _result(function: Any, case: list[Any], extra: list[Any], call: str) -> Any:
    given, printed = copy.deepcopy(case), io.StringIO()
    overflows: list[str] = []  # NumPy goes on after an overflow, and the result may still be right
    watch = np.errstate(all="ignore", over="call", call=lambda kind, _: overflows.append(kind))
    try:
        with contextlib.redirect_stdout(printed), watch, _bounded(function, call):
            result = function(*given, *extra)
            result = list(result) if isinstance(result, Iterator) else result
    except OverflowError:
        raise NotYet(f"{call} stopped with OverflowError. {_OVERFLOW}") from None
    except (Exception, SystemExit) as error:
        raise NotYet(f"{call} stopped with {type(error).__name__}: {error}") from None
    if overflows and not _is_finite(result):
        raise NotYet(f"{call} gave {_shown(result)}. {_OVERFLOW}")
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
        text = np.array2string(np.asarray(value), separator=", ", formatter={"float": "{:.6g}".format})
        return " ".join(text.split())
    return reprlib.repr(value)


def _is_finite(value: Any) -> bool:
    return not {"nan", "inf"} & set(re.findall("[a-z]+", _shown(value)))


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


def _call(function: Any, case: list[Any], exercise: dict[str, Any]) -> str:
    given = [*map(repr, case), *["rng"] * ("runs" in exercise)]
    return f"{getattr(function, '__name__', 'function')}({', '.join(given)})"


def _margin(exercise: dict[str, Any], at: int) -> Any:
    """Return how far the result of a case may be from its answer."""
    if "runs" not in exercise:
        return exercise.get("within", 0)
    noise = _STANDARD_ERRORS * np.ravel(exercise["spread"][at]) / math.sqrt(exercise["runs"])
    return exercise.get("within", 0) + noise


def _results(function: Any, exercise: dict[str, Any]) -> Iterator[Any]:
    """Yield the function's result for each case in turn. A simulator's result is its average."""
    rng, varied = np.random.default_rng(0), False
    for at, case in enumerate(exercise["cases"], start=1):
        call = _call(function, case, exercise)
        if "runs" not in exercise:
            yield _result(function, case, [], call)
            continue
        outcomes = [_result(function, case, [rng], call) for _ in range(exercise["runs"])]
        average = _average(outcomes, call)
        varied = varied or any(not np.array_equal(outcome, outcomes[0]) for outcome in outcomes)
        if at == len(exercise["cases"]) and not varied:
            raise _SameEveryRun(
                "Your function gives the same result in every run. Draw its chances from rng."
            )
        yield average


def _advice(results: list[Any], first: int, exercise: dict[str, Any], matches: Matches) -> str:
    """Name the slip that explains all the results. If none does, give the right result of the first case."""
    margins = [_margin(exercise, at) for at in range(len(results))]
    for slip in exercise.get("slips", []):
        if all(map(matches, results, slip["answer"], margins)):
            return str(slip["says"])
    result, right = results[first], exercise["answer"][first]
    beside = f"The right {'average' if 'runs' in exercise else 'result'} is {_shown(right)}."
    count = np.size(right)
    if not _is_finite(result):
        return f"{beside} Look for a step that overflows, or that is given a value outside its range."
    if len(results) == len(exercise["cases"]) > 1 and len(set(map(_shown, results))) == 1:
        return f"{beside} Your function gives the same for every case. Does it use its arguments?"
    if isinstance(result, str) or np.size(np.array(result, dtype=object)) != count:
        return f"{beside} Return {'one number' if count == 1 else f'{count} numbers for this case'}."
    return f"{beside} Print the steps of your function for this case, and open the hint."


def try_cases(function: Any, exercise: dict[str, Any], matches: Matches) -> None:
    """Raise `NotYet` with the first case, which is the smallest, that the function gets wrong."""
    _check_arguments(function, exercise["arguments"] + ["rng"] * ("runs" in exercise))
    results: list[Any] = []
    wrong: list[int] = []
    try:
        for at, result in enumerate(_results(function, exercise)):
            results.append(result)
            if not matches(result, exercise["answer"][at], _margin(exercise, at)):
                wrong.append(at)
    except NotYet as fault:
        if not wrong or isinstance(fault, _SameEveryRun):  # otherwise the smaller case helps more
            raise
    if wrong:
        first = wrong[0]
        call = _call(function, exercise["cases"][first], exercise)
        average = f" on average over {exercise['runs']:,} runs" if "runs" in exercise else ""
        advice = _advice(results, first, exercise, matches)
        raise NotYet(f"{call} gave {_shown(results[first])}{average}. {advice}")


@functools.cache
def _further_cases() -> dict[str, dict[str, Any]]:
    stored = resources.files("helpers") / "_answers" / "further_cases.json"
    return dict(json.loads(stored.read_text("utf-8")))


def check(function: Any, key: str, exercise: dict[str, Any], matches: Matches) -> None:
    """Try the exercise's own cases, and then its further cases, which catch the rarer faults."""
    try_cases(function, exercise, matches)
    if key in _further_cases():
        try_cases(function, exercise | {"slips": []} | _further_cases()[key], matches)
