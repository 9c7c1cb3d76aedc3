"""Choose the further cases of the exercises that ask for a function, and store them.

python tests/notebooks/further_cases.py [3.A ...]

An exercise gets a few small inputs at random. Then, for each mutant of its solution that would still pass, it
gets the first legal input on which that mutant is wrong. The answers come from the exercise's route.
"""

import ast
import json
import sys
from pathlib import Path
from unittest import mock

import numpy as np
from answers import follow, rounded, solution_source
from legal_inputs import DRAWS, legal_inputs
from mutants import mutants

from helpers import _function_check
from helpers.exercises import _exercises, _matches

STORED = Path(_function_check.__file__).parent / "_answers" / "further_cases.json"
RUNS = 300  # of a simulator, on each further case
AT_RANDOM = 2  # inputs of each small size
# Many mutants never stop. No solution needs this many lines, which `Solution.passing` confirms.
IMPATIENT = mock.patch.object(_function_check, "_MOST_LINES", 600_000)


def with_answers(key, cases):
    """Return these cases in the form in which they are stored."""
    exercise = _exercises()[key] | {"cases": cases}
    found = {"cases": cases, "answer": rounded(follow(exercise["route"], exercise))}
    if "runs" in exercise:
        simulate, rng = Solution(key).right, np.random.default_rng(1)
        spread = [np.std([simulate(*case, rng) for _ in range(1000)], axis=0).tolist() for case in cases]
        found |= {"runs": RUNS, "spread": rounded(spread, 3)}
    return found


class Solution:
    """An exercise's solution, and its mutants."""

    def __init__(self, key):
        self.key, self.exercise = key, _exercises()[key]
        imports, self.source, self.name = solution_source(key)
        self.names = {"np": np}
        exec(imports, self.names)
        self.right = self.function(self.source)
        self.known = {}  # the solution's outcome for each case that has been tried

    def function(self, source):
        names = dict(self.names)
        exec(source, names)
        return names[self.name]

    def passes(self, function, cases):
        """Does the function pass on these cases? It is tried on one at a time, to stop at its first fault."""
        for at in range(len(cases["cases"])):
            one = {name: cases[name][at : at + 1] for name in ("cases", "answer", "spread") if name in cases}
            try:
                with IMPATIENT:
                    _function_check.try_cases(function, self.exercise | cases | one | {"slips": []}, _matches)
            except _function_check._SameEveryRun:  # this one case may leave nothing to chance
                if not _matches(function(*one["cases"][0], np.random.default_rng(0)), one["answer"][0], 1e-9):
                    return False
            except _function_check.NotYet:
                return False
        return True

    def outcome(self, function, case):
        """Return a result. A simulator gives those of a few runs, with the same draws for every function."""
        if "runs" not in self.exercise:
            return function(*ast.literal_eval(repr(case)))
        return [function(*case, np.random.default_rng(seed)) for seed in range(20)]

    def witnesses(self, function, cases):
        """Yield each case on which the function differs from the solution, by more than is allowed."""
        for case in cases:
            if repr(case) not in self.known:
                self.known[repr(case)] = self.outcome(self.right, case)
            try:
                with IMPATIENT, np.errstate(all="ignore"), _function_check._bounded(function, ""):
                    result = self.outcome(function, case)
            except (Exception, _function_check.NotYet):
                result = None
            if not _matches(result, self.known[repr(case)], 2 * self.exercise.get("within", 0)):
                yield case

    def passing(self, *rounds):
        """Return the sources of the mutants that pass every round of cases."""
        assert all(self.passes(self.right, cases) for cases in rounds), f"solution {self.key} must pass"
        return [
            source
            for source in mutants(self.source)
            if all(self.passes(self.function(source), cases) for cases in rounds)
        ]


def choose(key):
    solution = Solution(key)
    at_random = [] if "runs" in solution.exercise else legal_inputs(key, "stored", AT_RANDOM)[:-1]
    chosen = {repr(case): with_answers(key, [case]) for case in at_random}
    pool = legal_inputs(key, "search", 100)
    for source in solution.passing(solution.exercise, *chosen.values()):
        mutant = solution.function(source)
        if all(solution.passes(mutant, cases) for cases in chosen.values()):
            for case in solution.witnesses(mutant, pool):
                if not solution.passes(mutant, found := with_answers(key, [case])):
                    chosen[repr(case)] = found
                    break
    return with_answers(key, sorted((found["cases"][0] for found in chosen.values()), key=size_of))


def size_of(case):
    return len(repr(case)), repr(case)


if __name__ == "__main__":
    for key in sys.argv[1:] or DRAWS:
        found = choose(key)
        stored = json.loads(STORED.read_text("utf-8")) | {key: found}
        lines = [f'"{key}": {json.dumps(stored[key])}' for key in DRAWS if key in stored]
        STORED.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
        print(key, len(found["cases"]), "further cases", flush=True)
