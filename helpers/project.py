"""The closing project: make a fleet from a seed, and score a stock list under its hidden rates."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from helpers._checks import Floats, Ints
from helpers._files.parts import stock_list
from helpers._numerics import hidden_fleet, tails
from helpers.availability import fleet_availability
from helpers.history import demand_from_history
from helpers.plan import plan_stock

_BRIEF = """# Your fleet

Buy the spares that keep the most aircraft flying. The store is empty.

- Aircraft: {aircraft}
- Budget: {budget}

`parts.csv` gives each part's `quantity` on one aircraft, its `cost`, and its `lead_days`. A part
that is used is reordered at once, and arrives that many days later. An aircraft that lacks any
part cannot fly, and no part is moved from one aircraft to another.

`removals.csv` gives the removals from the whole fleet in each of the last {months} months. The fleet
will go on flying as it did. Some parts come off in lumps, when an inspection finds faults here
and there in the fleet.

Hand in a table with the columns `part` and `stock`. A part that you leave out gets no spares.
"""


@dataclass(frozen=True, eq=False)
class Score:
    """A list's `availability` under the true rates, its `cost`, and the `budget`.

    `plans` has the `cost` and `availability` of four plans, and `stocks` has a column for each:

    - `yours`.
    - `rule`: the trade's. It takes each recorded rate for a Poisson one, and gives the next spare to the part
      with the lowest protection, of those that the money left can buy.
    - `course`: `demand_from_history` on the same records, then `plan_stock` for the highest availability.
    - `best`: the same with the true demand. No list within the budget scores higher.
    """

    availability: float
    cost: float
    budget: float
    plans: pd.DataFrame = field(repr=False)
    stocks: pd.DataFrame = field(repr=False)


def write_fleet(folder: str | os.PathLike[str], seed: str) -> None:
    """Write `parts.csv`, `removals.csv` and `brief.md` for the fleet that a `seed` stands for.

    The seed is any text, and gives the same files everywhere. They hold neither the seed nor the true rates.
    No file is written over: a folder that holds another fleet is refused, and notes in a brief stay.
    """
    fleet = hidden_fleet.fleet(seed)
    known = fleet.parts.drop(columns=["yearly_demand", "variance_ratio"])
    texts = {
        "parts.csv": known.to_csv(index=False, lineterminator="\n"),
        "removals.csv": fleet.removals.to_csv(lineterminator="\n"),
        "brief.md": _BRIEF.format(aircraft=fleet.aircraft, budget=fleet.budget, months=hidden_fleet.MONTHS),
    }
    files = {Path(folder, name).expanduser(): text.encode() for name, text in texts.items()}
    changed = [path.name for path, data in files.items() if path.exists() and path.read_bytes() != data]
    missing = [path for path in files if not path.exists()]
    if changed and (missing or changed != ["brief.md"]):
        raise ValueError(f"folder must not hold another {changed[0]}, and {folder} does; move it away")
    for path in missing:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(files[path])


def _handed_in(path: Path, parts: pd.DataFrame, budget: int) -> tuple[Ints, float]:
    stock = stock_list.read(path, parts["part"].tolist())
    if (cost := float(parts["cost"].to_numpy(float) @ stock)) > budget:
        raise ValueError(
            f"{path.name}: the stock must cost at most the budget of {budget:,}, but it costs "
            f"{cost:,.0f}, which is {cost - budget:,.0f} too much"
        )
    return stock, cost


def check_stock(path: str | os.PathLike[str], folder: str | os.PathLike[str]) -> float:
    """Return the cost of a list for the fleet in a `folder`, or refuse it as `score_stock` would.

    It needs no seed, so a student can check a list before handing it in.
    """
    brief = Path(folder, "brief.md").expanduser()
    if not (budget := re.search(r"Budget: (\d+)", brief.read_text(encoding="utf-8"))):
        raise ValueError(f"{brief} must give the budget, as it did when it was written")
    return _handed_in(Path(path), pd.read_csv(brief.with_name("parts.csv")), int(budget[1]))[1]


def _by_rule(means: Floats, costs: Ints, money: int) -> Ints:
    stock = np.zeros(len(means), dtype=np.int64)
    while (risks := tails.sf(stock, means, 1.0) * (costs <= money - costs @ stock)).any():
        stock[risks.argmax()] += 1
    return stock


def _most_available(fleet: hidden_fleet.Fleet, yearly: Floats, ratios: Floats) -> Ints:
    plan = plan_stock(
        fleet.parts.assign(failure_rate=0.0),  # the yearly demand stands in for the rate and the hours
        aircraft=fleet.aircraft,
        hours_per_year=0,
        yearly_demand=yearly,
        variance_ratio=ratios,
        budget=fleet.budget,
        objective="availability",
    )
    return plan.table["stock"].to_numpy()


def score_stock(path: str | os.PathLike[str], seed: str) -> Score:
    """Score a file with the columns `part` and `stock`, for the fleet of this `seed`.

    It may be any kind of file that `read_parts` takes, and is only read. A part that it leaves out gets no
    spares. A list that overspends, repeats a part or names an unknown one raises `ValueError`.
    """
    fleet = hidden_fleet.fleet(seed)
    parts, costs = fleet.parts, fleet.parts["cost"].to_numpy()
    yours, cost = _handed_in(Path(path), parts, fleet.budget)

    years = parts["lead_days"].to_numpy() / 365
    yearly, ratios = parts["yearly_demand"].to_numpy(), parts["variance_ratio"].to_numpy()
    estimate = demand_from_history(fleet.removals, periods=12 * years)
    stocks = {
        "yours": yours,
        "rule": _by_rule(fleet.removals.mean(axis=1).to_numpy() * 12 * years, costs, fleet.budget),
        "course": _most_available(fleet, estimate.mean / years, np.asarray(estimate.variance_ratio)),
        "best": _most_available(fleet, yearly, ratios),
    }
    fitted = {"quantity": parts["quantity"], "aircraft": fleet.aircraft, "variance_ratio": ratios}
    scores = [fleet_availability(yearly * years, stock, **fitted) for stock in stocks.values()]
    table = pd.DataFrame(stocks, index=parts["part"])
    plans = pd.DataFrame({"cost": table.T @ costs, "availability": scores})
    return Score(scores[0], cost, float(fleet.budget), plans, table)
