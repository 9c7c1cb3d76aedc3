"""Files saved in format version 4 must open in every later release. Never change them or these values."""

from math import nan

import pandas as pd
import pytest
from test_format_version_2 import DATA

from helpers import read_parts

PLAN = pd.DataFrame(
    {
        "part": ["00417", "Насос-7", "=KV-100"],
        "quantity": [2, 4, 1],
        "failure_rate": [0.0002, 5e-05, 0.000125],
        "cost": [900.5, 70.0, nan],
        "lead_days": [73.0, 45.0, 30.0],
        "owned": [3, 0, 0],
        "due_out": [1, 0, 0],
        "quote_per_year": [24.0, 12.0, 7.5],
        "record_per_year": [28.0, 8.0, 4.0],
        "estimate_per_year": [24.696014539363027, 9.760058332211063, 6.0177341617209645],
        "plan_variance_ratio": [1.404369324971634, 1.1667864615219257, 1.0795883236108745],
        "mean_demand": [4.939202907872605, 1.2032948628753364, nan],
        "stock": [9.0, 3.0, nan],
        "stock_value": [8104.5, 210.0, nan],
        "risk": [0.05626975373495645, 0.04615943766514986, nan],
        "backorders": [0.12172088550252091, 0.0658970145796603, nan],
        "to_buy": [7.0, 3.0, nan],
        "fill_rate": [0.8886091852184979, 0.848776926150901, nan],
        "to_spend": [6303.5, 210.0, nan],
        "not_planned": ["", "", "no price"],
    }
)


@pytest.mark.parametrize("name", ["plan_v4.csv", "plan_v4.xlsx"])
@pytest.mark.filterwarnings("error")
def test_a_stored_plan_reads_to_the_same_table(name):
    pd.testing.assert_frame_equal(read_parts(DATA / name), PLAN, check_exact=True)


@pytest.mark.filterwarnings("error")
def test_the_sheet_of_checks_is_listed_as_left_out():
    assert "the sheet 'Checks'" in read_parts(DATA / "plan_v4.xlsx").attrs["account"]
