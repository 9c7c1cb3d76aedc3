"""Chapter 5's simulation confirms its exact shares, also where the right stock is a close call."""

import pytest
from experiments import lesson_only, run
from lessons import FOLDER, read


# In both cases a Poisson cdf is within 0.002 of the probability, so a simulated quantile can be one part out.
@pytest.mark.parametrize("change", [{"hours_ahead": 1000}, {"probability": 0.975}])
def test_no_exact_share_falls_outside_its_interval(change):
    cells = lesson_only(read(FOLDER / "05_from_records_to_rates.ipynb"))
    assert "\n0 of 20 exact shares fall outside" in "".join(run(cells, change).values())
