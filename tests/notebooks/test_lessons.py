"""Every chapter has the shape of a lesson, and every exercise can be checked."""

import ast
import math
import re

import numpy as np
import pytest
from answers import follow, function_in, solution, spreads
from lessons import CLOSING, NOTEBOOKS, each_chapter, each_lesson, read

from helpers.exercises import _exercises, _matches, check_answer

ARTICLES = ("01", "02", "03", "04")


def numbers(path):
    headings = [re.search(r"^### Exercise (\d+\.\w+): ", cell.source, re.M) for cell in read(path)]
    return {found[1]: index for index, found in enumerate(headings) if found}


def variables(cells):
    """Return the names that the cells assign, outside functions and comprehensions."""
    found = set()
    for cell in cells:
        nodes = list(ast.parse(cell.source).body)
        for node in nodes:
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                found.add(node.id)
            elif isinstance(node, ast.FunctionDef | ast.ClassDef):
                found.add(node.name)
            elif isinstance(node, ast.alias):
                found.add(node.asname or node.name)
            elif not isinstance(node, ast.Lambda | ast.comprehension):
                nodes += ast.iter_child_nodes(node)
    return found - {"_"}


@each_lesson
def test_the_chapter_opens_and_closes_as_a_lesson(path):
    cells = read(path)
    for mark in ("**You will be able to:**", "**You need:**", "**Time:**", "90 minutes"):
        assert mark in cells[0].source
    closing = [CLOSING] * path.name.startswith(ARTICLES) + ["Summary", "Further reading", "Exercises"]
    sections = [
        name for cell in cells if not cell.is_code for name in re.findall(r"^## (.*)", cell.source, re.M)
    ]
    assert sections[-len(closing) :] == closing
    assert any("](glossary.md#" in cell.source for cell in cells)
    early = [cell.source for cell in cells if cell.is_code and cell.section != CLOSING]
    assert not [source for source in early if re.search(r"(?<!\w)check\(", source)]


@each_chapter
def test_inputs_are_marked_and_are_plain_values(path):
    cells = [cell for cell in read(path) if "parameters" in cell.tags]
    assert cells
    for cell in cells:
        assert cell.source.startswith("# Inputs: change one, then Run All\n") and cell.section != CLOSING
        for line in ast.parse(cell.source).body:
            assert isinstance(line, ast.Assign) and isinstance(line.targets[0], ast.Name), ast.unparse(line)
            ast.literal_eval(line.value)


def calls(cell, name):
    nodes = ast.walk(ast.parse(cell.source)) if cell.is_code else ()
    return [node for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func) == name]


@each_chapter
def test_a_reader_who_changes_an_input_is_told_that_the_text_describes_the_original(path):
    cells = read(path)
    for at, cell in enumerate(cells):
        if "parameters" in cell.tags:
            published = {line.targets[0].id: line.value for line in ast.parse(cell.source).body}
            (call,) = calls(cells[at + 1], "text_describes")
            described = {word.arg: ast.literal_eval(word.value) for word in call.keywords}
            assert described == {name: ast.literal_eval(value) for name, value in published.items()}


@each_chapter
def test_code_prints_the_answer_to_the_opening_question(path):
    def prints_the_answer(cell):
        return any(line.startswith("Answer") for output in cell.outputs for line in output.get("text", []))

    answers = [cell for cell in read(path) if prints_the_answer(cell)]
    assert answers and all(calls(cell, "note_changed_inputs") for cell in answers)
    assert not answers[0].section.startswith("Optional")


@each_lesson
def test_exercise_numbers_do_not_skip_and_every_key_has_its_exercise(path):
    chapter = int(path.name[:2])
    shown = [number.partition(".")[2] for number in numbers(path)]
    counted, lettered = [n for n in shown if n.isdigit()], [n for n in shown if n.isalpha()]
    assert counted == [str(number + 1) for number in range(len(counted))]
    assert "".join(lettered) == "ABCDEFGH"[: len(lettered)]
    assert set(numbers(path)) == {key for key in _exercises() if key.startswith(f"{chapter}.")}


@each_lesson
def test_the_task_of_a_function_is_in_prose_where_a_phone_can_wrap_it(path):
    cells = read(path)
    for key, index in numbers(path).items():
        if key[-1].isalpha():
            assert len(function_in(cells[index + 1].source, cells).__doc__.strip().splitlines()) == 1, key


@each_lesson
def test_each_exercise_has_a_starter_a_hint_a_check_and_a_solution(path):
    cells, found, chapter = read(path), numbers(path), int(path.name[:2])
    assert set(found) <= {number for number in _exercises() if number.startswith(f"{chapter}.")}
    built = [cells[index].section for number, index in found.items() if number[-1].isalpha()]
    assert sum(not section.startswith(("Optional", "Exercises")) for section in built) >= 2
    assert len(found) - len(built) >= 3
    assert sum("exercise" in cell.tags for cell in cells) == len(found)
    for number, index in found.items():
        starter, hint, prose, code, *rest = cells[index + 1 :]
        tags = [cell.tags for cell in (starter, hint, prose, code)]
        assert tags == [["exercise"], ["hint"], ["solution"], ["solution", "hide-cell"]], number
        assert hint.source.startswith("<details>") and prose.source.startswith("<details>")
        assert (
            f'check_answer(\n    "{number}"' in starter.source or f'check_answer("{number}"' in starter.source
        )
        assert "".join(starter.outputs[-1]["text"]).startswith(f"Exercise {number}: not attempted"), number
        assert code.source.startswith(f"# Solution {number}\n")
        assert len(code.outputs) == 1, f"solution {number} must show its working through check_solution"
        assert f"exercise {number} computes" in code.outputs[0]["data"]["text/plain"][0]
        assert not rest or (not rest[0].is_code and rest[0].source.startswith("#")), (
            f"a heading after {number}"
        )


@each_chapter
def test_an_exercise_cannot_disturb_the_lesson(path):
    code = [cell for cell in read(path) if cell.is_code]
    practice = [cell for cell in code if {"exercise", "solution"} & set(cell.tags)]
    assert not variables(practice) & variables([cell for cell in code if cell not in practice])


def verdict(number, answer, capsys):
    check_answer(number, answer)
    return capsys.readouterr().out.strip().removeprefix(f"Exercise {number}: ")


def keys(path, functions):
    mine = {key: row for key, row in _exercises().items() if key.startswith(f"{int(path.name[:2])}.")}
    return [(key, row) for key, row in mine.items() if key[-1].isalpha() == functions]


def near_misses(exercise):
    right = exercise["answer"]
    if isinstance(right, str):
        return [right + "x", 1]
    values, wrong = np.atleast_1d(right), ["a word", [*np.atleast_1d(right), 1], math.nan]
    for place, value in enumerate(values):
        step = 1 if values.dtype.kind == "i" else 0.1 * abs(value) or 0.01
        wrong += [values + sign * step * (np.arange(len(values)) == place) for sign in (-1, 1)]
    return wrong


@each_lesson
def test_each_check_rejects_wrong_answers_and_names_the_slips(path, capsys):
    assert keys(path, functions=False)
    for number, exercise in keys(path, functions=False):
        assert set(exercise) <= {"answer", "also", "within", "slips"}
        for right in [exercise["answer"], *exercise.get("also", [])]:
            assert verdict(number, right, capsys) == "right."
        for wrong in near_misses(exercise):
            assert verdict(number, wrong, capsys).startswith("not yet. "), (number, wrong)
        for slip in exercise.get("slips", []):
            computed = follow(slip["route"], exercise)
            assert verdict(number, computed, capsys) == f"not yet. {slip['says']}", (number, computed)
            assert not re.search(rf"(?<![\w.]){re.escape(str(exercise['answer']))}(?!\.?\d)", slip["says"]), (
                number
            )


def giving(results, exercise):
    """Return a function with these results on the exercise's cases; as a simulator, with a trace of noise."""
    count = len(exercise["arguments"])

    def function(*given):
        result = np.array(results[exercise["cases"].index(list(given[:count]))])
        return result + 1e-13 * given[-1].random() if "runs" in exercise else result

    return function


@each_lesson
def test_each_function_is_checked_by_a_second_route_and_its_slips_are_named(path, capsys):
    cells = read(path)
    assert keys(path, functions=True)
    for key, exercise in keys(path, functions=True):
        assert len(exercise["cases"]) == len(exercise["answer"]) >= 4 and exercise["slips"], key
        for found, stored in zip(follow(exercise["route"], exercise), exercise["answer"], strict=True):
            assert _matches(found, stored, exercise.get("within", 0)), (key, found)
        assert verdict(key, solution(key), capsys) == "right."
        for slip in exercise["slips"]:
            said = verdict(key, giving(follow(slip["route"], exercise), exercise), capsys)
            assert said.startswith("not yet. ") and said.endswith(slip["says"]), (key, said)
        starter = function_in(cells[numbers(path)[key] + 1].source, cells)
        taken = list(starter.__code__.co_varnames[: starter.__code__.co_argcount])
        assert taken == exercise["arguments"] + ["rng"] * ("runs" in exercise), key
        assert starter.__doc__ and starter.__name__ != solution(key).__name__, key
        for measured, stored in (
            zip(spreads(key), exercise["spread"], strict=True) if "runs" in exercise else ()
        ):
            assert measured == pytest.approx(stored, rel=0.1, abs=1e-9), key


@pytest.mark.parametrize("number", _exercises())
def test_each_stored_answer_belongs_to_a_chapter(number):
    assert int(number.partition(".")[0]) in [int(path.name[:2]) for path in NOTEBOOKS]
