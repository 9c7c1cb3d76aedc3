"""The project's conclusions, on fleets other than those that it shows."""

import numpy as np
import pytest
from project_methods import scores_over

from helpers._numerics import hidden_fleet
from helpers.marking import _band

pytestmark = pytest.mark.xdist_group("claims 12")


@pytest.fixture(scope="module")
def methods():
    return scores_over(40, "claim")


@pytest.fixture
def scores(methods):
    """The rule, then plans that add one idea at a time, and then the best."""
    return methods.loc[:, :"best"]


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


def test_a_plan_expects_more_than_it_gets_and_doubt_makes_the_gap_smaller(methods):
    course, poisson, doubted = (
        methods[f"{plan} expects"] - methods[plan] for plan in ("course", "Poisson", "uncertain rate")
    )
    assert (course > 0).mean() > 0.5 and course.mean() > 3 * course.sem()
    assert (poisson > doubted).mean() > 0.9 and (doubted > 0).all()


@pytest.mark.parametrize(
    ("method", "band"),
    [("plain method", "A"), ("lumps", "A"), ("uncertain rate", "B"), ("Poisson", "B"), ("rule", "C")],
)
def test_a_method_mostly_falls_in_its_band_and_never_two_bands_away(methods, method, band):
    bands = (methods[method] - methods["course"]).map(_band)
    assert (bands == band).mean() >= 0.75
    assert (bands.map(ord) - ord(band)).abs().max() <= 1
