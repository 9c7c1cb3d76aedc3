"""A program written against a release keeps working: nothing that it could name or pass has gone."""

import json
from pathlib import Path

import pytest
from surface import arguments, surface

FOLDER = Path(__file__).with_name("releases")
RELEASES = sorted(FOLDER.glob("*.json"))


def keeps(old, new):
    """Does every call that the old arguments took still mean the same?"""
    now = {name: (place, kind, default) for place, (name, kind, *default) in enumerate(new)}
    for place, (name, kind, *default) in enumerate(old):
        if name not in now:
            return False
        new_place, new_kind, new_default = now.pop(name)
        moved = kind != "KEYWORD_ONLY" and (
            new_kind != kind or (new_place != place and kind != "VAR_KEYWORD")
        )
        if moved or (default and new_default != default):
            return False
    return all(default or kind.startswith("VAR_") for _, kind, default in now.values())


def broken(released, today):
    return [name for name, old in released.items() if name not in today or not keeps(old, today[name])]


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_everything_released_is_still_there(release):
    assert broken(json.loads(release.read_text(encoding="utf-8")), surface()) == []


@pytest.mark.parametrize(
    "name",
    [
        "module:helpers.kit",
        "helpers.kit.Kit.cost",
        "ledger:pool.stock",
        "page:book/report",
        "input:03_spares_kit:budget",
        "exercise:3.1 = [6, 1]",
    ],
)
def test_a_lost_name_is_noticed(name):
    today = surface()
    del today[name]
    assert name in broken(json.loads(FOLDER.joinpath("9327a5e.json").read_text(encoding="utf-8")), today)


@pytest.mark.parametrize(
    ("changed", "kept"),
    [
        (lambda a, b=1, *, c=2, d=3: 0, True),
        (lambda a, b=1, c=2: 0, True),
        (lambda a, b=1: 0, False),
        (lambda x, b=1, *, c=2: 0, False),
        (lambda a, d=0, b=1, *, c=2: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, b=5, *, c=2: 0, False),
        (lambda a, b=1, *, c=2, d: 0, False),
    ],
)
def test_a_changed_argument_is_noticed(changed, kept):
    assert keeps(arguments(lambda a, b=1, *, c=2: 0), arguments(changed)) == kept


def test_new_keywords_may_stand_before_a_catch_all_but_not_replace_it():
    old = arguments(lambda a, **more: 0)
    assert keeps(old, arguments(lambda a, *, b=1, **more: 0))
    assert not keeps(old, arguments(lambda a, more=None: 0))
