"""`plan_stock` with every keyword in use, and a plan from three files, as the list grows."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from timing import peak_memory, report, timed

from helpers import plan_stock, write_plan
from helpers.own_list import read_own_list

SEEDS = (0, 1, 2)


def problem(size, seed):
    """Lognormal lives and prices. A third of the parts are repaired, and a third have lumpy demand."""
    rng = np.random.default_rng(seed)
    parts = pd.DataFrame(
        {
            "part": np.arange(size).astype(str),
            "quantity": rng.integers(1, 9, size),
            "failure_rate": 1 / rng.lognormal(11, 1.3, size),
            "cost": rng.lognormal(5, 2, size).round(2) + 1,
            "lead_days": rng.integers(10, 270, size),
        }
    )

    def some(share, values, otherwise):
        return np.where(rng.random(size) < share, values, otherwise)

    return {
        "parts": parts,
        "aircraft": 40,
        "hours_per_year": 3000,
        "availability": 0.95,
        "owned": some(0.5, rng.integers(1, 6, size), 0),
        "repair_days": some(1 / 3, rng.integers(10, 60, size), np.nan),
        "scrap": rng.uniform(0, 0.2, size),
        "protection": rng.choice([0, 0.5, 0.9], size),
        "essential": rng.random(size) < 0.8,
        "yearly_demand": some(0.2, rng.lognormal(1.5, 1.3, size), np.nan),
        "variance_ratio": some(1 / 3, rng.uniform(1, 6, size), 1),
    }


def write_three_files(size, folder):
    """A list, a report with several bins and some lost zeros, and three years of issues."""
    rng, given = np.random.default_rng(0), problem(size, 0)
    parts = given["parts"].assign(part=[f"{number:06}" for number in range(size)])
    parts.assign(TAT=given["repair_days"], Scrap=given["scrap"] * ~np.isnan(given["repair_days"])).to_csv(
        folder / "list.csv", index=False
    )
    held = parts["part"].sample(size * 3 // 2, replace=True, random_state=0)
    held = held.mask(rng.random(len(held)) < 0.05, held.str.lstrip("0").replace("", "0"))
    counts = {"On Hand": rng.poisson(1, len(held)), "Backorders": rng.poisson(0.02, len(held))}
    pd.DataFrame({"P/N": held} | counts).to_csv(folder / "stock.csv", index=False)
    # The fleet has 4 aircraft. With 40, the log of 50,000 parts would be beyond its limit of a million rows.
    yearly = parts["failure_rate"] * parts["quantity"] * 4 * 3000 * rng.gamma(2, 0.6, size)
    issued = parts["part"].repeat(rng.poisson(3 * yearly))
    days = np.datetime64("2023-01-01") + rng.integers(0, 1095, len(issued))
    log = pd.DataFrame({"Voucher": [f"V{row}" for row in range(len(issued))], "Date": days, "P/N": issued})
    log.assign(Qty=1).to_csv(folder / "log.csv", index=False)
    return len(log)


def from_three_files(folder):
    files = {"stock": folder / "stock.csv", "usage": folder / "log.csv", "join_near_matches": True}
    columns = {"owned": "On Hand", "repair_days": "TAT", "scrap": "Scrap"}
    own = read_own_list(folder / "list.csv", aircraft=4, hours_per_year=3000, **files, **columns)
    plan = own.plan(target_availability=0.95)
    write_plan(plan, folder / "plan.csv")
    return plan


def three_files():
    times = []
    with tempfile.TemporaryDirectory() as folder:
        work = partial(from_three_files, Path(folder))
        for size in (5000, 50_000):
            rows = write_three_files(size, Path(folder))
            plan, seconds = timed(work)
            assert len(plan.table) == size and 0.95 <= plan.availability < 0.95001
            times.append(seconds)
        peak, ratio = peak_memory(work), times[1] / times[0]
    name = f"three files to a saved plan, 50,000 parts and {rows:,} issues beside 5,000 parts"
    report(name, f"{ratio:.1f}× the time, {times[1]:.1f} s", "at most 15×", ratio <= 15)
    report("the same three files", f"{peak / 1e6:.0f} MB", "under 1 GB", peak < 1e9)


def main():
    times = []
    for size in (5000, 50_000):
        problems = [problem(size, seed) for seed in SEEDS]
        plans, seconds = timed(lambda problems=problems: [plan_stock(**each) for each in problems])
        assert all(0.95 <= plan.availability < 0.95001 for plan in plans)
        times.append(seconds / len(SEEDS))
    work, ratio = "plan_stock for a target, every keyword, 50,000 parts beside 5,000", times[1] / times[0]
    report(work, f"{ratio:.1f}× the time, {times[1]:.1f} s", "at most 15×", ratio <= 15)
    peak = peak_memory(lambda: plan_stock(**problems[0]))
    report("the same 50,000 parts", f"{peak / 1e6:.0f} MB", "under 1 GB", peak < 1e9)
    three_files()
