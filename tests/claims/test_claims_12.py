"""The project's conclusions, on fleets other than those that it shows."""

import numpy as np
import pandas as pd
import pytest

from helpers import best_kit, demand_from_history, fleet_availability
from helpers._numerics import hidden_fleet
from helpers.project import _by_rule, _most_available

pytestmark = pytest.mark.xdist_group("claims 12")


def scores_of(fleet):
    """Score the rule, and then plans that add one chapter's idea at a time."""
    parts, recorded = fleet.parts, fleet.removals.sum(axis=1).to_numpy()
    years, costs = parts["lead_days"].to_numpy() / 365, parts["cost"].to_numpy()
    span = hidden_fleet.MONTHS / 12
    full = demand_from_history(fleet.removals, 12 * years)
    doubted, doubt = (recorded + 0.5) / span * years, 1 + years / span
    stocks = {
        "rule": _by_rule(recorded / span * years, costs, fleet.budget),
        "prices": best_kit(recorded / span * years, costs, fleet.budget).stock,
        "doubt": best_kit(doubted, costs, fleet.budget, variance_ratio=doubt).stock,
        "lumps": best_kit(full.mean, costs, fleet.budget, variance_ratio=full.variance_ratio).stock,
        "course": _most_available(fleet, full.mean / years, full.variance_ratio),
        "best": _most_available(fleet, parts["yearly_demand"], parts["variance_ratio"]),
    }
    truth = {
        "quantity": parts["quantity"],
        "aircraft": fleet.aircraft,
        "variance_ratio": parts["variance_ratio"],
    }
    return {
        plan: fleet_availability(parts["yearly_demand"] * years, stock, **truth)
        for plan, stock in stocks.items()
    }


@pytest.fixture(scope="module")
def scores():
    return pd.DataFrame([scores_of(hidden_fleet.fleet(f"claim {number}")) for number in range(40)])


def test_the_course_beats_the_rule_by_much_and_nothing_beats_the_best(scores):
    assert (scores["course"] > scores["rule"] + 0.05).all()
    assert (scores.idxmax(axis=1) == "best").all()


def test_each_idea_raises_the_average_and_prices_and_lumps_do_so_most(scores):
    gains = scores.drop(columns="best").diff(axis=1).iloc[:, 1:]
    assert (gains.mean() > 3 * gains.sem()).all()
    assert set(gains.mean().nlargest(2).index) == {"prices", "lumps"}


def test_the_distance_from_the_best_varies_severalfold(scores):
    gap = scores["best"] - scores["course"]
    assert gap.max() > 3 * gap.min()


def test_fleets_have_parts_that_never_failed_and_parts_that_come_in_lumps():
    for number in range(100):
        removals = hidden_fleet.fleet(str(number)).removals.to_numpy()
        assert not removals.any(axis=1).all()
        assert np.any(removals.var(axis=1) > 3 * removals.mean(axis=1))
