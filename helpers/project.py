"""The closing project: make a fleet from a seed, and score a stock list under its hidden rates."""

import os
import re
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers import _checks
from helpers._checks import Floats, Ints
from helpers._files.parts import stock_list
from helpers._numerics import hidden_fleet, tails
from helpers.availability import fleet_availability
from helpers.export import write_table
from helpers.history import demand_from_history
from helpers.plan import plan_stock

_BRIEF = """# Your fleet

Buy the spares that keep the most aircraft flying. The store is empty.

{fleet_line}- Aircraft: {aircraft}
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
    """The score of a stock list, beside three other plans for the same budget.

    Attributes
    ----------
    availability
        The fleet's availability with the list, under the true rates.
    cost
        What the list costs, in the money of `parts.csv`.
    budget
        The most that a list may cost.
    plans
        The `cost` and the true `availability` of four plans, with one row for each:

        - `yours` is the list.
        - `rule` is the trade's rule. It takes each recorded rate as a known Poisson rate. It gives the next
          spare to the part with the lowest protection, among the parts that the money left can buy.
        - `course` applies `demand_from_history` to the same records. Then it asks `plan_stock` for the
          highest availability.
        - `best` does the same with the true demand. No list within the budget scores higher.
    stocks
        The number of spares, with one row for each part and one column for each plan.
    """

    availability: float
    cost: float
    budget: float
    plans: pd.DataFrame = field(repr=False)
    stocks: pd.DataFrame = field(repr=False)


def write_fleet(folder: str | os.PathLike[str], seed: str, *, name: str = "") -> None:
    """Write `parts.csv`, `removals.csv` and `brief.md` for the fleet that a seed stands for.

    The files hold neither the seed nor the true rates. No file is written over: a folder that holds another
    fleet is refused, and your notes in a brief stay.

    Parameters
    ----------
    folder
        Where to write the three files. The folder is created if need be.
    seed
        Any text. The same text gives the same fleet on every computer, and in every release.
    name
        The fleet's name, such as a student number. The brief states it, and `save_stock` names its file
        after it. Without a name, the fleet goes by the start of its part numbers, such as P2823.

    Examples
    --------
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_fleet(folder, "example")
    ...     sorted(os.listdir(folder))
    ['brief.md', 'parts.csv', 'removals.csv']
    """
    hidden_fleet.check_name(name)
    fleet = hidden_fleet.fleet(seed)
    brief = _BRIEF.format(
        fleet_line=f"- Fleet: {name}\n" if name else "",
        aircraft=fleet.aircraft,
        budget=fleet.budget,
        months=hidden_fleet.MONTHS,
    )
    known = fleet.parts.drop(columns=["yearly_demand", "variance_ratio"])
    texts = {
        "parts.csv": known.to_csv(index=False, lineterminator="\n"),
        "removals.csv": fleet.removals.to_csv(lineterminator="\n"),
        "brief.md": brief + (f"Name the file `stock_{name}.csv`, as chapter 12 does.\n" if name else ""),
    }
    files = {Path(folder, file).expanduser(): text.encode() for file, text in texts.items()}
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


def _given(folder: str | os.PathLike[str]) -> tuple[pd.DataFrame, int, str]:
    """Return the parts, the budget and the name of the fleet in a folder."""
    brief = Path(folder, "brief.md").expanduser()
    text = brief.read_text(encoding="utf-8")
    if not (budget := re.search(r"Budget: (\d+)", text)):
        raise ValueError(f"{brief} must give the budget, as it did when it was written")
    parts = pd.read_csv(brief.with_name("parts.csv"))
    name = re.search(rf"^- Fleet: ({hidden_fleet.NAME}) *$", text, re.MULTILINE)
    return parts, int(budget[1]), name[1] if name else parts["part"][0].partition("-")[0]


def check_stock(path: str | os.PathLike[str], folder: str | os.PathLike[str]) -> float:
    """Return the cost of a stock list, or refuse the list as `score_stock` would.

    It needs no seed, so a student can check a list before handing it in.

    Parameters
    ----------
    path
        A file with the columns `part` and `stock`.
    folder
        The folder that holds the fleet's three files.

    Returns
    -------
    The cost of the list, in the money of `parts.csv`.

    Examples
    --------
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_fleet(folder, "example")
    ...     check_stock(save_stock({"P2823-01": 2}, folder), folder)
    1260.0
    """
    parts, budget, _ = _given(folder)
    return _handed_in(Path(path), parts, budget)[1]


def _as_table(stock: Any, parts: list[str]) -> pd.DataFrame:
    """Return a list that was made in Python as a table with the columns `part` and `stock`."""
    if isinstance(stock, pd.Series | Mapping):
        rows = list(stock.items())
    elif (shape := np.array(stock, dtype=object).shape) == (len(parts),):
        rows = list(zip(parts, stock, strict=True))
    else:
        raise ValueError(f"stock must have one number for each of {len(parts)} parts, got the shape {shape}")
    counts = {}
    for part, count in rows:
        if part not in parts:
            raise ValueError(f"stock must have part numbers such as {parts[0]} as its index, got {part!r}")
        if part in counts:
            raise ValueError(f"stock must name each part once, got {part} twice")
        counts[part] = int(_checks.one(f"the stock of {part}", _checks.whole(f"the stock of {part}", count)))
    return pd.DataFrame({"part": parts, "stock": [counts.get(part, 0) for part in parts]})


def save_stock(
    stock: ArrayLike | Mapping[str, int] | str | os.PathLike[str], folder: str | os.PathLike[str]
) -> Path:
    """Check a stock list, and save it as the file to hand in: `stock_NAME.csv`, after the fleet's name.

    A list that `score_stock` would refuse raises `ValueError`, and the file saved before stays as it was.

    Parameters
    ----------
    stock
        The number of spares of each part. It is a Series or a dictionary by part number, or a list in the
        order of `parts.csv`, or the name of a file with the columns `part` and `stock`.
    folder
        The folder that holds the fleet's three files. The list is saved there.

    Returns
    -------
    The path of the saved file.

    Examples
    --------
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_fleet(folder, "example", name="0417")
    ...     save_stock({"P2823-01": 2}, folder).name
    'stock_0417.csv'
    """
    parts, budget, name = _given(folder)
    saved = Path(folder, f"stock_{name}.csv").expanduser()
    with tempfile.TemporaryDirectory() as scratch:
        if isinstance(stock, str | os.PathLike):
            draft = Path(stock).expanduser()
        else:
            draft = Path(scratch, "your list")  # a refusal starts with this name
            _as_table(stock, parts["part"].tolist()).to_csv(draft, index=False)
        counts, _ = _handed_in(draft, parts, budget)
        if draft.resolve() != saved.resolve():  # if the student wrote that very file, its other columns stay
            write_table(pd.DataFrame({"part": parts["part"], "stock": counts}), saved)
    return saved


def _by_rule(means: Floats, costs: Ints, money: int) -> Ints:
    stock = np.zeros(len(means), dtype=np.int64)
    while (risks := tails.sf(stock, means, 1.0) * (costs <= money - costs @ stock)).any():
        stock[risks.argmax()] += 1
    return stock


def _most_available(fleet: hidden_fleet.Fleet, yearly: Floats, ratios: Floats) -> Ints:
    plan = plan_stock(
        fleet.parts,
        aircraft=fleet.aircraft,
        yearly_demand=yearly,
        variance_ratio=ratios,
        budget=fleet.budget,
        objective="availability",
    )
    return plan.table["stock"].to_numpy()


def score_stock(path: str | os.PathLike[str], seed: str) -> Score:
    """Score a stock list under the fleet's true rates.

    A list that overspends, repeats a part or names an unknown part raises `ValueError`.

    Parameters
    ----------
    path
        A file with the columns `part` and `stock`, of any kind that `read_parts` takes. It is only read. A
        part that the file leaves out gets no spares.
    seed
        The text that the fleet was made from.

    Returns
    -------
    A `Score`: the list's availability, and three other plans to compare it with.

    Examples
    --------
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_fleet(folder, "example")
    ...     score = score_stock(save_stock([1] * 40, folder), "example")
    >>> score.plans["availability"].round(3).to_dict()
    {'yours': 0.004, 'rule': 0.526, 'course': 0.804, 'best': 0.844}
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
