"""A student can change any input, and a teacher can leave out the solutions, and the chapter still runs."""

import os
import random

import pytest
from edits import edits, halved_and_doubled, scaled
from experiments import false_claims, faults, lesson_only, run
from lessons import CLOSING, FOLDER, Cell, each_chapter, read


def sample(changes, count, path):
    """Return a seeded sample of the changes. SPARES_ALL_EXPERIMENTS=1 takes them all."""
    assert changes
    count = len(changes) if os.environ.get("SPARES_ALL_EXPERIMENTS") else min(count, len(changes))
    return random.Random(path.stem).sample(changes, count)


@each_chapter
def test_a_chapter_survives_changed_inputs_and_the_loss_of_its_solutions(path):
    cells = read(path)
    usual = run(cells)
    found = {
        repr(change): faults(cells, usual, change) for change in sample(halved_and_doubled(cells), 3, path)
    }
    lesson = lesson_only(cells)
    found |= {repr(edit): faults(lesson, usual, edit, refused=[]) for edit in sample(edits(cells), 6, path)}
    assert {change: wrong for change, wrong in found.items() if wrong} == {}

    handout = run([cell._replace(is_code=False) if "solution" in cell.tags else cell for cell in cells])
    assert handout == {index: text for index, text in usual.items() if "solution" not in cells[index].tags}


def test_a_depot_that_never_runs_out_and_ships_at_once_prints_no_nan():
    lesson = lesson_only(read(FOLDER / "11_depot_and_bases.ipynb"))
    change = {"depot_stock": 300, "shipping_weeks": 0}
    assert faults(lesson, run(lesson), change, refused=[]) == []


@pytest.mark.parametrize(
    ("source", "tags", "section", "sign"),
    [
        ("[1, 2, 3][size]", [], "", "IndexError"),
        ("print(size, 2, 'The two agree')", [], "", "claims agreement"),
        ("print(float('nan') if size > 2 else 1)", [], "", "shows nan"),
        ("import numpy; numpy.log(4.0 - size)", [], "", "RuntimeWarning"),
        ("size", [], CLOSING, "its own inputs"),
        ("size", ["solution"], "", "its own inputs"),
    ],
)
def test_each_kind_of_fault_is_found(source, tags, section, sign):
    cells = [Cell(True, "size = 2", ["parameters"], "", []), Cell(True, source, tags, section, [])]
    assert halved_and_doubled(cells) == [{"size": 1}, {"size": 4}]
    assert sign in faults(cells, run(cells), {"size": 4}, refused=[])[0]


@pytest.mark.parametrize(
    ("error", "clear"),
    [
        ("ValueError('size must be below 3')", True),
        ("ValueError('fleet_size must be below 3')", False),
        ("ValueError('bad size')", False),
        ("TypeError('size must be below 3')", False),
    ],
)
def test_a_refusal_must_name_the_input_and_the_rule(error, clear):
    cells = [Cell(True, "size = 2", ["parameters"], "", []), Cell(True, f"raise {error}", [], "", [])]
    assert (faults(cells, {}, {"size": 4}, refused=[]) == []) == clear
    assert faults(cells, {}, {"size": 4})


def test_every_kind_of_edit_is_made():
    source = "names = ['a', 'b']\nprices = [4, 6]\nrisk = 0.5\nlife_limit = 12"
    made = list(map(repr, edits([Cell(True, source, ["parameters"], "", [])])))
    for wanted in [
        {"names": ["renamed", "b"]},
        {"prices": [4]},
        {"names": ["a", "b", "another"], "prices": [4, 6, 6]},
        {"prices": [2.5, 6]},
        {"risk": 50.0},
        *({"life_limit": value} for value in (12.0, 0, 120, float("inf"))),
    ]:
        assert repr(wanted) in made


def test_a_claim_of_agreement_is_held_to_the_numbers_beside_it():
    true = [
        "Risk: eq 8 0.025, simulation 0.026 (0.023 to 0.029). They agree.",
        "S: a 1,070, b 1,070. They agree.",
    ]
    false = ["Risk: eq 8 0.035, simulation 0.026 (0.023 to 0.029). They agree.", "S: a 70, b 77. They agree."]
    assert false_claims("\n".join([*true, "S: a 70, b 77. They differ.", *false])) == false


def test_scaling_keeps_counts_whole_and_probabilities_below_one():
    assert scaled({"n": [1, 5, 0], "p": 0.9, "name": "pump"}, 0.5) == {
        "n": [1, 2, 0],
        "p": 0.45,
        "name": "pump",
    }
    assert scaled([3, 0.9, 0.2, 1.5], 2) == [6, 0.95, 0.4, 3.0]
