"""Compute an exercise's answers and slips from their routes.

python tests/notebooks/answers.py 3.A
"""

import ast
import math
import sys

import numpy as np
from experiments import run_cell
from lessons import FOLDER, NOTEBOOKS, read
from scipy import stats

import helpers
from helpers.exercises import _exercises


def example_list():
    path = FOLDER / "data/example_rspl.csv"
    return helpers.read_parts(path, columns={"repair_days": "TAT (days)"}, keep_missing=True)


def example_plan(**changes):
    """The plan from which the closing exercises of chapter 7 start."""
    parts = example_list()
    usual = {
        "aircraft": 20,
        "hours_per_year": 3000,
        "availability": 0.95,
        "owned": parts["On Hand"].fillna(0),
        "repair_days": parts["repair_days"],
        "scrap": parts["Scrap Rate"],
        "yearly_demand": parts["Annual Usage"],
        "essential": parts["ESS"] != 3,
        "protection": np.where(parts["ESS"] == 3, 0.95, 0),
    }
    return helpers.plan_stock(parts, **usual | changes)


def follow(route, exercise):
    """Return what a route gives: one answer, or one for each case."""
    names = {"np": np, "stats": stats, "math": math, "helpers": helpers}
    names |= {"example_list": example_list, "example_plan": example_plan}
    names |= {name: getattr(helpers, name) for name in helpers.__all__ if name in route}
    if "cases" not in exercise:
        return eval(route, names)
    cases = [dict(zip(exercise["arguments"], case, strict=True)) for case in exercise["cases"]]
    return [np.asarray(eval(route, names | case)).tolist() for case in cases]


def imports_of(cells):
    code = ast.parse("\n".join(cell.source for cell in cells if cell.is_code))
    return "\n".join(ast.unparse(line) for line in code.body if isinstance(line, ast.Import | ast.ImportFrom))


def function_in(source, cells):
    """Return the function that a starter or a solution hands to its check, given the chapter's imports."""
    *body, check = ast.parse(source).body
    names = {}
    run_cell("\n".join([imports_of(cells), *map(ast.unparse, body)]), names, "<exercise>")
    return names[check.value.args[1].id]


def solution_cell(key):
    """Return the source of a solution's cell, and all the cells of its chapter."""
    cells = read(NOTEBOOKS[int(key.partition(".")[0])])
    return next(cell.source for cell in cells if cell.source.startswith(f"# Solution {key}\n")), cells


def solution(key):
    return function_in(*solution_cell(key))


def solution_source(key):
    """Return the chapter's imports, the source of a solution's functions, and the name of the checked one."""
    source, cells = solution_cell(key)
    *body, check = ast.parse(source).body
    functions = [ast.unparse(node) for node in body if isinstance(node, ast.FunctionDef)]
    return imports_of(cells), "\n".join(functions), check.value.args[1].id


def spreads(key):
    """Return, for each case, the standard deviation of one run of the notebook's simulator."""
    simulate, exercise, rng = solution(key), _exercises()[key], np.random.default_rng(1)
    runs = range(max(exercise["runs"], 3000))
    return [np.std([simulate(*case, rng) for _ in runs], axis=0) for case in exercise["cases"]]


def rounded(value, digits=10):
    if isinstance(value, list):
        return [rounded(item, digits) for item in value]
    return float(f"{value:.{digits}g}") if isinstance(value, float) else value


if __name__ == "__main__":
    for key in sys.argv[1:]:
        exercise = _exercises()[key]
        for row in [exercise, *exercise.get("slips", [])]:
            if "route" in row:
                print(f"# {row.get('says', key)}\nanswer = {rounded(follow(row['route'], exercise))}")
        if "runs" in exercise:
            print(f"spread = {rounded([spread.tolist() for spread in spreads(key)], 3)}")
