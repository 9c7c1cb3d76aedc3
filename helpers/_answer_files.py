"""Read the answers to the exercises: the course's own, and those that a teacher keeps beside the notebooks.

The build of a wheel imports this module, so it may use only the standard library.
"""

import functools
import re
import tomllib
from importlib import resources
from pathlib import Path
from typing import Any

TEACHERS = "teacher_answers.toml"
_FIELDS = {"answer", "also", "within", "slips", "arguments", "cases"}


@functools.cache
def course_exercises() -> dict[str, dict[str, Any]]:
    """Return every exercise of the course by its key. `_answers/README.md` explains the fields."""
    files = [file for file in (resources.files("helpers") / "_answers").iterdir() if ".toml" in file.name]
    return {key: row for file in files for key, row in tomllib.loads(file.read_text("utf-8")).items()}


def teachers_exercises(folder: Path, only: str | None = None) -> dict[str, dict[str, Any]]:
    """Return the exercises that a teacher has added in a folder, or `only` the one with that key.

    The file is read each time, so that an edit counts without a restart of the kernel.
    """
    if not (file := folder / TEACHERS).is_file():
        return {}
    try:
        tables = tomllib.loads(file.read_text(encoding="utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise ValueError(f"{TEACHERS} must be TOML, saved as UTF-8, with each key once: {error}") from None
    for key, table in tables.items():
        if not isinstance(table, dict) or any(isinstance(field, dict) for field in table.values()):
            raise ValueError(
                f'{TEACHERS}: each exercise must start with its key in quotes, such as ["3.T1"], '
                f"got {key!r} without them"
            )
    chosen = {key: table for key, table in tables.items() if only in (None, key)}
    for key, table in chosen.items():
        if fault := _fault_in_key(key) or _fault_in_table(table):
            raise ValueError(f'{TEACHERS}, exercise "{key}": {fault}')
    return chosen


def _fault_in_key(key: str) -> str | None:
    if key not in course_exercises():
        return None
    example = re.sub(r"\..*", ".T1", key)
    return f'this key is taken by an exercise of the course. Use a key with a T, such as "{example}"'


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < float("inf")


def _is_answer(value: Any) -> bool:
    if isinstance(value, list):
        return bool(value) and all(map(_is_number, value))
    return _is_number(value) or (isinstance(value, str) and any(map(str.isalpha, value)))


def _fault_in_table(table: dict[str, Any]) -> str | None:
    """Return the first rule that an exercise's fields break, if they break one."""
    if unknown := sorted(table.keys() - _FIELDS):
        return f"a field must be one of {', '.join(sorted(_FIELDS))}, got {unknown[0]!r}"
    slips, also = table.get("slips", []), table.get("also", [])
    if not isinstance(slips, list) or not all(isinstance(slip, dict) and "says" in slip for slip in slips):
        return f"each of the slips must have an answer and what the check says, got {slips!r}"
    if not isinstance(also, list):
        return f"also must be a list of answers, got {also!r}"
    for within in [row.get("within", 0) for row in (table, *slips)]:
        if not _is_number(within) or within < 0:
            return f"within must be a number, at least 0, got {within!r}"
    answers: list[Any] = [table.get("answer"), *also, *(slip.get("answer") for slip in slips)]
    if "cases" in table or "arguments" in table:
        if fault := _fault_in_cases(table.get("arguments"), table.get("cases"), answers):
            return fault
        answers = [result for results in answers for result in results]
    for answer in answers:
        if not _is_answer(answer):
            return f"answer must be a number without quotes, a list of numbers, or a name, got {answer!r}"
    return None


def _fault_in_cases(arguments: Any, cases: Any, answers: list[Any]) -> str | None:
    if not isinstance(arguments, list) or not all(isinstance(name, str) for name in arguments):
        return f"arguments must be a list of names, got {arguments!r}"
    if not isinstance(cases, list) or not cases:
        return f"cases must be a list with at least one case, got {cases!r}"
    for case in cases:
        if not isinstance(case, list) or len(case) != len(arguments):
            return f"each of the cases must be a list with one value for each argument, got {case!r}"
    for results in answers:
        if not isinstance(results, list) or len(results) != len(cases):
            return f"answer must be a list with one result for each of {len(cases)} cases, got {results!r}"
    return None
