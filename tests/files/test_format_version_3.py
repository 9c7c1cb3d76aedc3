"""Files saved in format version 3 must open in every later release. Never change them or these values."""

import pytest
from pandas.testing import assert_frame_equal
from test_format_version_2 import DATA, PLAN

from helpers import read_parts

PLANNED = {
    "mean_demand": [0.07671232876712329, 1.1623080116230804, 7.890410958904109],
    "stock": [3, 10, 12],
    "stock_value": [37501.5, 11.25, 456.0],
    "risk": [1.3571600248847485e-06, 4.533838102728315e-08, 0.05866683302117818],
    "backorders": [1.3781965860614504e-06, 5.011610271856375e-08, 0.11798754592050242],
    "to_buy": [0, 0, 12],
    "fill_rate": [0.9999289595721014, 0.9999995668102535, 0.8958242420507834],
}


@pytest.mark.parametrize("name", ["plan_v3.csv", "plan_v3.xlsx"])
@pytest.mark.filterwarnings("error")
def test_a_stored_plan_reads_to_the_same_table(name):
    assert_frame_equal(read_parts(DATA / name), PLAN.assign(**PLANNED), check_exact=True)


@pytest.mark.filterwarnings("error")
def test_the_further_sheets_are_listed_as_left_out():
    account = read_parts(DATA / "plan_v3.xlsx").attrs["account"]
    assert "the sheet 'To buy'" in account and "the sheet 'Beyond need'" in account
