"""The project's fleets and their scores."""

import hashlib
import random
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from helpers import fleet_availability
from helpers._numerics import hidden_fleet
from helpers.project import check_stock, save_stock, score_stock, write_fleet
from helpers.usage import read_usage

FLEET = hidden_fleet.fleet("0417")
FIRST, SECOND = FLEET.parts["part"][:2]


def files(folder, seed):
    write_fleet(folder, seed)
    return b"".join((folder / name).read_bytes() for name in ("parts.csv", "removals.csv"))


def score(folder, text):
    (folder / "list.csv").write_text(text, encoding="utf-8")
    return score_stock(folder / "list.csv", "0417")


def true_availability(stock):
    parts = FLEET.parts
    means, ratios = parts["yearly_demand"] * parts["lead_days"] / 365, parts["variance_ratio"]
    return fleet_availability(
        means, stock, quantity=parts["quantity"], aircraft=FLEET.aircraft, variance_ratio=ratios
    )


def test_a_seed_gives_the_same_fleet_in_every_release(tmp_path):
    assert hashlib.sha256(files(tmp_path, "0417")).hexdigest()[:16] == "8bee55240fff75c2"
    assert (FLEET.aircraft, FLEET.budget) == (12, 1173000)


def test_any_text_is_a_seed_however_its_accents_are_typed(tmp_path):
    seeds = ["Йосип", "И\u0306осип", "йосип", "../?\n\udc80", "0417", "417"]
    made = [files(tmp_path / str(place), seed) for place, seed in enumerate(seeds)]
    assert made[0] == made[1] and len(set(made)) == len(seeds) - 1


@pytest.mark.parametrize("seed", [417, None, ""])
def test_a_seed_that_is_no_text_is_refused(tmp_path, seed):
    with pytest.raises(ValueError, match="seed must be some text"):
        write_fleet(tmp_path, seed)


def test_the_files_hide_the_seed_and_the_rates(tmp_path):
    write_fleet(tmp_path, "private words")
    assert not any("private" in path.read_text() for path in tmp_path.iterdir())
    assert list(pd.read_csv(tmp_path / "parts.csv")) == [
        "part",
        "description",
        "quantity",
        "cost",
        "lead_days",
    ]
    usage = read_usage(tmp_path / "removals.csv")
    assert np.array_equal(usage.iloc[:, 2:], hidden_fleet.fleet("private words").removals)


def test_another_fleet_is_never_written_over(tmp_path):
    before = files(tmp_path, "a")
    with pytest.raises(ValueError, match="must not hold another parts.csv"):
        write_fleet(tmp_path, "b")
    assert files(tmp_path, "a") == before


def test_notes_in_a_brief_stay_but_a_strange_brief_is_not_adopted(tmp_path):
    write_fleet(tmp_path, "a")
    (tmp_path / "brief.md").write_text("my notes")
    write_fleet(tmp_path, "a")
    (tmp_path / "parts.csv").unlink()
    with pytest.raises(ValueError, match="must not hold another brief.md"):
        write_fleet(tmp_path, "a")
    assert (tmp_path / "brief.md").read_text() == "my notes"


@pytest.mark.parametrize(("mean", "ratio"), [(0.05, 1), (2.5, 1), (0.2, 12), (2.5, 4)])
def test_the_records_follow_the_law_that_is_scored(mean, ratio):
    law = stats.poisson(mean) if ratio == 1 else stats.nbinom(mean / (ratio - 1), 1 / ratio)
    ours, same = random.Random(1), random.Random(1)
    drawn = [hidden_fleet._removals(ours, mean, ratio) for _ in range(2000)]
    assert drawn == law.ppf([same.random() for _ in drawn]).tolist()


def test_a_score_is_the_share_of_simulated_aircraft_with_no_hole(tmp_path):
    best = score(tmp_path, f"part,stock\n{FIRST},0").stocks["best"]
    scored = score(tmp_path, best[::-1].rename("stock").to_csv())
    assert scored.cost == best.to_numpy() @ FLEET.parts["cost"] <= scored.budget == FLEET.budget
    rng, runs = np.random.default_rng(0), 40_000
    flying = np.ones(runs, dtype=bool)
    for part, stock in zip(FLEET.parts.itertuples(), best, strict=True):
        mean, ratio, places = (
            part.yearly_demand * part.lead_days / 365,
            part.variance_ratio,
            FLEET.aircraft * part.quantity,
        )
        demand = rng.poisson(mean if ratio == 1 else rng.gamma(mean / (ratio - 1), ratio - 1, runs), runs)
        flying &= (
            rng.hypergeometric(part.quantity, places - part.quantity, np.clip(demand - stock, 0, places)) == 0
        )
    assert scored.availability == pytest.approx(flying.mean(), abs=4 * 0.5 / runs**0.5)


def test_the_best_plan_is_that_of_a_dynamic_programme_and_the_others_spend_the_budget(tmp_path):
    scored = score(tmp_path, f"Part;Stock;note\n{FIRST.lower()};2,0;x")
    assert scored.stocks["yours"].tolist() == [2] + [0] * 39
    assert scored.availability == pytest.approx(true_availability(scored.stocks["yours"]))
    assert (scored.budget - scored.plans["cost"][1:]).between(0, 0.002 * scored.budget).all()
    best = np.ones(FLEET.budget // 10 + 1)  # by the money, in tens
    for part in FLEET.parts.itertuples():
        fitted = {
            "quantity": part.quantity,
            "aircraft": FLEET.aircraft,
            "variance_ratio": part.variance_ratio,
        }
        before, best = best, np.zeros_like(best)
        for stock, money in enumerate(range(0, len(best), part.cost // 10)):
            factor = fleet_availability(part.yearly_demand * part.lead_days / 365, stock, **fitted)
            best[money:] = np.maximum(best[money:], factor * before[: len(best) - money])
            if factor > 1 - 1e-8:
                break
    assert scored.plans.loc["best", "availability"] == pytest.approx(best[-1], abs=1e-6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"part,stock\n{FIRST},100000", "at most the budget of .* too much"),
        (f"part,stock\n{FIRST},1e30", "budget|row 2"),
        (f"part,stock\n{FIRST},1\n{SECOND},1\n{FIRST},2", f"row 4.*{FIRST}.*row 2"),
        (f"part,stock\n{FIRST},1\nP1-99,1", "row 3.*P1-99.*not a part of this fleet"),
        *[
            (f"part,stock\n{SECOND},1\n{FIRST},{bad}", "row 3, column B")
            for bad in ("", -1, 1.5, "two", "nan")
        ],
        (f"part,spares_wanted\n{FIRST},1", "stock"),
        ("", "empty"),
    ],
)
def test_a_bad_list_gets_a_clear_message(tmp_path, text, message):
    with pytest.raises(ValueError, match=message):
        score(tmp_path, text)


@pytest.mark.parametrize(
    ("seed", "released"),
    [
        ("0417", [0.0017244926, 0.474146491976, 0.791608355727, 0.819687781218]),
        ("Иван 17", [0.007181548561, 0.477916113228, 0.745867898522, 0.837610619158]),
    ],
)
def test_a_seed_keeps_its_scores_in_every_release(tmp_path, seed, released):
    write_fleet(tmp_path, seed)
    scored = score_stock(save_stock([1] * 40, tmp_path), seed)
    assert scored.plans["availability"].tolist() == pytest.approx(released, abs=1e-10)


@pytest.mark.parametrize(
    "rows", [f"{FIRST},9999", f"{FIRST},1.5", f"{FIRST},", f"{FIRST},1\n{FIRST},1", "X,1"]
)
def test_a_student_without_the_seed_gets_the_teachers_refusal(tmp_path, rows):
    write_fleet(tmp_path, "0417")
    assert score(tmp_path, f"part,stock\n{FIRST},2").cost == check_stock(tmp_path / "list.csv", tmp_path) > 0
    with pytest.raises(ValueError) as teachers:
        score(tmp_path, f"part,stock\n{rows}")
    with pytest.raises(ValueError, match=re.escape(str(teachers.value))):
        check_stock(tmp_path / "list.csv", tmp_path)


def test_a_list_is_saved_from_every_form_under_the_fleets_name(tmp_path):
    write_fleet(tmp_path, "0417", name="Иван Петров")
    counts = [0, 2] + [0] * 38
    pd.DataFrame({"Part": [SECOND], "Stock": [2]}).to_excel(tmp_path / "mine.xlsx", index=False)
    by_part = [{SECOND: 2}, pd.Series({SECOND: 2.0}), pd.Series(counts, FLEET.parts["part"])[::-1]]
    for form in (counts, np.array(counts), *by_part, tmp_path / "mine.xlsx"):
        saved = save_stock(form, tmp_path)
        assert saved == tmp_path / "stock_Иван Петров.csv"
        assert score_stock(saved, "0417").stocks["yours"].tolist() == counts
        saved.unlink()


@pytest.mark.parametrize(
    ("stock", "message"),
    [
        ([1000] * 40, "^your list: .*at most the budget"),
        ([0.5] * 40, f"the stock of {FIRST} must be.*whole.*0.5"),
        ([1] * 39, "one number for each of 40 parts"),
        (..., "one number for each of 40 parts"),
        (pd.Series([1] * 40), "must have part numbers such as"),
        ({FIRST: 1, "P1-99": 1}, "P1-99"),
        ({FIRST: None}, f"the stock of {FIRST} must"),
        (pd.Series([1, 2], [FIRST, FIRST]), "each part once"),
    ],
    ids=range(8),
)
def test_a_refused_list_leaves_the_good_one(tmp_path, stock, message):
    write_fleet(tmp_path, "0417")
    saved = save_stock({FIRST: 3}, tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(ValueError, match=message):
        save_stock(stock, tmp_path)
    assert saved.name == f"stock_{FIRST[:5]}.csv"
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_students_own_file_under_the_fleets_name_is_not_rewritten(tmp_path):
    write_fleet(tmp_path, "0417", name="0417")
    (own := tmp_path / "stock_0417.csv").write_text(text := f"part,stock,why\n{FIRST},2,lumps")
    assert save_stock(own, tmp_path).read_text() == text
