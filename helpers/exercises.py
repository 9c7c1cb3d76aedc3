"""Check an answer to an exercise, without giving the right one away."""

import html
from collections.abc import Mapping, ValuesView
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from helpers import _answer_files, _function_check
from helpers._answer_files import course_exercises as _exercises

_RIGHT = "right."
_TRY_AGAIN = "Open the hint, and try again."


def _find(number: str) -> dict[str, Any]:
    """Return an exercise of the course, or one that a teacher has added beside the notebook."""
    if isinstance(number, str):
        added = _answer_files.teachers_exercises(Path(), only=number)
        if exercise := added.get(number) or _exercises().get(number):
            return exercise
    raise ValueError(
        f'number must be that of an exercise, in quotes, such as "0.1", got {number!r}. If a teacher added '
        f"this exercise, its answer must be in the file {_answer_files.TEACHERS}, beside this notebook."
    )


def _is_blank(answer: Any) -> bool:
    if isinstance(answer, list | tuple):
        return not answer or any(map(_is_blank, answer))
    return answer is ... or answer is None or _function_check.is_untouched(answer)


def _as_numbers(answer: Any) -> np.ndarray | None:
    try:
        values = np.asarray(answer)
        return values.astype(float).ravel() if values.dtype.kind in "biufO" else None
    except (TypeError, ValueError, OverflowError):
        return None


def _matches(answer: Any, wanted: Any, within: Any) -> bool:
    if isinstance(wanted, str):
        return isinstance(answer, str) and answer.strip().casefold() == wanted.casefold()
    values = _as_numbers(answer)
    if values is None or values.size != np.size(wanted):
        return False
    return bool(np.isclose(values, np.ravel(wanted), rtol=1e-9, atol=within).all())


def _advice_on_values(values: np.ndarray, wanted: np.ndarray, within: float) -> str:
    """Say what is wrong with an answer that has the right count of numbers."""
    wrong = ~np.isclose(values, wanted, rtol=1e-9, atol=within)
    if not np.isfinite(values).all():
        return "Your calculation gives nan or infinity. Print its steps, to see where that begins."
    if wanted.dtype.kind == "i" and np.any(values != np.round(values)):
        return "The answer is in whole numbers."
    if _matches(np.sort(values), np.sort(wanted), within):
        return "Check the order of your numbers."
    if wanted.dtype.kind == "f":
        if np.all(wanted[wrong] <= 1) and _matches(values[wrong] / 100, wanted[wrong], within):
            return "Give a share, not a percentage: 95 % is 0.95."
        if _matches(values, wanted, 10 * within):
            return "You are close. Did you round too early?"
    if wrong.all():
        return _TRY_AGAIN
    places = ", ".join(str(place + 1) for place in np.flatnonzero(wrong))
    return f"Part of your list is right. Look again at {'place' if wrong.sum() == 1 else 'places'} {places}."


def _advice(answer: Any, exercise: dict[str, Any], within: float) -> str:
    """Say what is likely to be wrong: a known slip, the kind of answer, or its scale."""
    for slip in exercise.get("slips", []):
        if _matches(answer, slip["answer"], slip.get("within", within)):
            return slip["says"]
    wanted, values = exercise["answer"], _as_numbers(answer)
    if isinstance(wanted, str):
        return _TRY_AGAIN if isinstance(answer, str) else "The answer is a name, in quotes."
    count = np.size(wanted)
    if values is not None and values.size == count:
        return _advice_on_values(values, np.ravel(wanted), within)
    kind = "The answer is one number." if count == 1 else f"The answer is a list of {count} numbers."
    items = answer if isinstance(answer, list | tuple) else [answer]
    if any(isinstance(item, str) and any(map(str.isdigit, item)) for item in items):
        return f"{kind} Leave out quotes and units."
    if count == 1 and isinstance(answer, tuple):
        return f"{kind} Python reads a comma as the start of another: write 1200.5, not 1,200.5 or 1200,5."
    return kind


def _verdict(number: str, answer: Any) -> str:
    exercise = _find(number)
    within = exercise.get("within", 0)
    if isinstance(answer, Mapping | ValuesView):  # numbers by name are taken in the order given
        answer = list(answer.values() if isinstance(answer, Mapping) else answer)
    if _is_blank(answer):
        return "not attempted. Put your answer in place of the dots."
    if "cases" in exercise:
        try:
            _function_check.check(answer, number, exercise, _matches)
        except _function_check.NotYet as fault:
            return f"not yet. {fault}"
        return _RIGHT
    if any(_matches(answer, right, within) for right in [exercise["answer"], *exercise.get("also", [])]):
        return _RIGHT
    return f"not yet. {_advice(answer, exercise, within)}"


def check_answer(number: str, answer: Any) -> None:
    """Print whether an exercise is not attempted, right, or not yet right, and name a likely slip.

    Parameters
    ----------
    number
        The exercise's key, in quotes, such as "0.1". A teacher's own exercises are looked up in the file
        `teacher_answers.toml`, beside the notebook.
    answer
        A number, a list of numbers or a name, in the units that the exercise asks for. An exercise such as
        "3.A" takes a function. The function is called on several cases, and the smallest case that fails is
        shown. A simulator is called many times, and is judged by its average.

    Examples
    --------
    >>> check_answer("0.1", ...)
    Exercise 0.1: not attempted. Put your answer in place of the dots.
    >>> check_answer("0.1", "many")
    Exercise 0.1: not yet. The answer is one number.
    """
    print(f"Exercise {number}: {_verdict(number, answer)}")


def check_solution(number: str, answer: Any, *working: str | pd.DataFrame) -> None:
    """Put a worked solution through the same check, and raise `AssertionError` unless it is right.

    Parameters
    ----------
    number
        The exercise's key, in quotes.
    answer
        What the solution computes, in the form that `check_answer` takes.
    *working
        Lines of text, or tables. They are shown folded, so that Run All gives nothing away.

    Examples
    --------
    >>> check_solution("0.1", "many")
    Traceback (most recent call last):
    AssertionError: the solution to exercise 0.1 gives 'many': not yet. The answer is one number.
    """
    from IPython.display import display  # only a notebook needs it

    if (verdict := _verdict(number, answer)) != _RIGHT:
        raise AssertionError(f"the solution to exercise {number} gives {answer!r}: {verdict}")
    heading = f"What the solution to exercise {number} computes"
    text = [step if isinstance(step, str) else step.to_string() for step in working]
    page = [
        f"<pre>{html.escape(step)}</pre>" if isinstance(step, str) else step.to_html() for step in working
    ]
    folded = f'<details class="working"><summary>{heading}</summary>{"".join(page)}</details>'
    display({"text/html": folded, "text/plain": "\n".join([heading, *text])}, raw=True)
