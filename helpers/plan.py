"""A stock plan for a whole parts list, from a budget, a target availability or a protection level."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers import _checks, _per_part
from helpers._checks import Floats, Ints
from helpers._numerics import spare_gains, tails
from helpers._numerics.availability_curve import Frontier

_HOURS_IN_A_LEAP_YEAR = 8784
_HIGHEST_TARGET = 0.999999


@dataclass(frozen=True, eq=False)
class Plan:
    """What to stock, its `cost` in new money, and the `backorders` and `availability` of the essential parts.

    `table` is the parts list with seven more columns: `mean_demand` over a resupply time (μ), `stock` (S,
    with what is owned), `stock_value`, `risk` (the chance that this demand exceeds the stock), `backorders`,
    `to_buy` and `fill_rate` (the share of the units asked for that the shelf gives at once).

    `curve` has the `cost`, `backorders` and `availability` of the stock owned and the floors, and then after
    each spare that marginal analysis buys. `inputs` records what was asked for, under plain labels, and
    `checks` whatever calls for a second look.
    """

    table: pd.DataFrame = field(repr=False)
    cost: float
    backorders: float
    availability: float
    curve: pd.DataFrame = field(repr=False)
    inputs: dict[str, str | int | float] = field(default_factory=dict, repr=False)
    checks: list[str] = field(default_factory=list, repr=False)
    _surplus: Callable[[], dict[str, int]] = field(default=dict, repr=False)

    def beyond_need(self) -> pd.Series:
        """Return the spares of each part that are owned beyond need.

        The need is what an empty store would hold: the floors, and then what marginal analysis buys until it
        reaches the target, or for a budget the plan's availability. The plan counts on every spare that is
        owned, so plan again without these before you sell them.
        """
        return self.table["part"].map(self._surplus()).fillna(0).astype(np.int64).rename("beyond_need")


def plan_stock(
    parts: pd.DataFrame,
    *,
    aircraft: int,
    hours_per_year: float,
    budget: float | None = None,
    availability: float | None = None,
    owned: ArrayLike = 0,
    repair_days: ArrayLike | None = None,
    scrap: ArrayLike = 0,
    protection: ArrayLike = 0,
    essential: ArrayLike = True,
    yearly_demand: ArrayLike | None = None,
    variance_ratio: ArrayLike = 1,
    objective: str = "backorders",
) -> Plan:
    """Return the stock of every part for a `budget`, for a target `availability`, or for `protection` alone.

    `parts` is a table as `read_parts` returns it. Each of `aircraft` (N) flies `hours_per_year` (H). A part
    that is used is reordered or sent for repair at once, so its stock faces the demand X of one resupply time
    of L days, with mean μ = λ·n·N·H·L / 365. Availability is that of `fleet_availability`, without
    cannibalization.

    For a budget, it is proven that no stock within it has fewer backorders (to 1e-9). That is not quite the
    highest availability, least of all in a small fleet; `objective="availability"` finds that instead, and
    the curve follows it. For a target, it is proven that no cheaper stock reaches it. Where no proof is found
    in several seconds, a `ValueError` says so. Neither goal stocks a part beyond a risk of about 1e-12. A
    free part is stocked that far, and so is every part if the budget allows; the rest is not spent.

    Each of these is one value for all parts, or one per part. A pandas column is matched to the rows by its
    index, which may also hold the part numbers.

    - `owned`: spares on the shelf, in repair or on order. None is sold; `budget` and the cost are new money.
    - `repair_days` and `scrap`: the turnaround of a repair, and the share of removed parts that are replaced
      by purchase instead. Then L = (1 − scrap)·repair_days + scrap·lead_days. A part whose `repair_days` is
      missing is not repaired.
    - `protection`: a floor under the stock, so that P(X ≤ S) is at least this. With no budget or target, the
      plan is just these floors, which is the trade's usual rule.
    - `essential`: True or False, or yes or no. A part that is not essential grounds nothing. It gets its
      floor, and counts in neither the availability nor the backorders of the plan.
    - `yearly_demand`: the fleet's usage, in place of λ·n·N·H wherever it is not missing.
    - `variance_ratio`: the variance of X over its mean. Above 1, X is negative binomial, and the fill rate is
      that of demand in lumps of logarithmic size.

    Any other missing value is refused if the plan needs it. A column of `parts` that is named like one of the
    plan's is kept with `_before` added to its name. If `parts` is itself a plan, only its `stock` is.

    >>> parts = pd.DataFrame({"part": ["pump", "lamp"], "quantity": [2, 1], "failure_rate": [1e-4, 5e-4],
    ...                       "cost": [9000, 50], "lead_days": [60, 20]})
    >>> plan = plan_stock(parts, aircraft=10, hours_per_year=3000, availability=0.98)
    >>> plan.table["stock"].tolist(), plan.cost, round(plan.availability, 3)
    ([2, 2], 18100.0, 0.984)
    >>> plan = plan_stock(parts, aircraft=10, hours_per_year=3000, protection=0.95, owned=[1, 5],
    ...                   repair_days=[20, None], scrap=0.1)
    >>> plan.table["to_buy"].tolist(), plan.cost
    ([1, 0], 9000.0)
    """
    _per_part.require_list(parts)
    size, hours = _checks.fleet_size(aircraft), _hours(hours_per_year)
    with _per_part.naming(parts):
        each = _per_part.read(
            parts,
            owned=owned,
            repair_days=repair_days,
            scrap=scrap,
            protection=protection,
            essential=essential,
            yearly_demand=yearly_demand,
            variance_ratio=variance_ratio,
        )
        means, ratios = _mean_demand(each, size, hours), each.variance_ratio
        floors = _floors(means, each)
    if objective not in ("backorders", "availability"):
        raise ValueError(f'objective must be "backorders" or "availability", got {objective!r}')
    goals = (budget is not None) + (availability is not None)
    if goals == 2 or not (goals or np.ndim(protection) or each.protection.any()):
        raise ValueError(
            "exactly one of budget and availability must be given, or else a protection above 0 alone, "
            f"got {budget!r} and {availability!r}"
        )

    # To the fleet, a part that is not essential is a part with no demand.
    least = np.maximum(each.owned, floors)
    catalogue = spare_gains.Catalogue(means * each.essential, ratios, each.cost, each.owned, least)
    frontier = Frontier(catalogue, each.quantity, size)
    goal: dict[str, float] = {}
    aim = 0.0  # the availability by which a spare is needed or not
    if budget is not None:
        goal["Budget"] = _checks.budget(budget)
        stock = _within_budget(frontier, goal["Budget"], objective)
        aim = min(frontier.availability(stock), _HIGHEST_TARGET)
    elif availability is not None:
        aim = goal["Target availability"] = _target(availability, catalogue.means)
        stock = frontier.cheapest(aim)
    else:
        stock = least

    added: dict[str, Floats | Ints] = {
        "mean_demand": means,
        "stock": stock,
        "stock_value": stock * each.cost,
        "risk": tails.sf(stock, means, ratios),
        "backorders": tails.backorders(means, stock, ratios),
        "to_buy": stock - each.owned,
        "fill_rate": tails.fill_rate(means, stock, ratios),
    }
    from_floors = replace(catalogue, least=floors)
    fleet = {"Aircraft": size, "Flying hours a year, each aircraft": hours}
    return Plan(
        table=_with_columns(parts, added),
        cost=catalogue.cost(stock),
        backorders=catalogue.backorders(stock),
        availability=frontier.availability(stock),
        curve=pd.DataFrame(frontier.curve(objective)),
        inputs={label: _per_part.tidy(value) for label, value in (fleet | goal).items()} | each.in_use,
        _surplus=partial(_surplus, parts["part"].tolist(), from_floors, each.quantity, size, aim, stock),
    )


def _surplus(
    names: list[str], parts: spare_gains.Catalogue, quantity: Ints, aircraft: int, aim: float, stock: Ints
) -> dict[str, int]:
    """Return, by part number, what is owned beyond the stock that reaches the `aim` from the floors alone."""
    needed = Frontier(parts, quantity, aircraft).first_reaching(aim) if parts.owned.any() else stock
    surplus = np.where(stock > parts.owned, 0, np.maximum(parts.owned - needed, 0))
    return dict(zip(names, surplus.tolist(), strict=True))


def _mean_demand(each: _per_part.PerPart, aircraft: int, hours: float) -> Floats:
    """Return μ: the demand of a year, times the share of a year that resupply takes."""
    from_rate = each.failure_rate * each.quantity * aircraft * hours
    yearly = np.where(np.isnan(each.yearly_demand), from_rate, each.yearly_demand)
    with_repair = (1 - each.scrap) * each.repair_days + each.scrap * each.lead_days
    days = np.where(np.isnan(each.repair_days), each.lead_days, with_repair)
    return _checks.demand("the demand over a lead time", yearly * days / 365)


def _floors(means: Floats, each: _per_part.PerPart) -> Ints:
    """Return the least S with P(X ≤ S) ≥ protection."""
    possible = (each.protection < 1) | (means == 0)
    _checks.require("protection", each.protection, possible, "below 1, as no stock is always enough")
    return tails.least_stock(means, probability=each.protection, ratio=each.variance_ratio)


def _within_budget(frontier: Frontier, budget: float, objective: str) -> Ints:
    """Pay for the floors, and spend the rest. Where no aircraft could fly, backorders still tell."""
    parts = frontier.parts
    if (money := parts.left_of(budget)) < 0:
        raise ValueError(
            f"budget must be at least {parts.cost(parts.least):,.15g}, which the floors of protection cost, "
            f"got {budget:,.15g}; raise the budget or lower the protection"
        )
    if objective == "availability" and (stock := frontier.most_available(money)) is not None:
        return stock
    return parts.with_free() + spare_gains.most_gain(
        parts, *spare_gains.affordable(parts, "backorders", budget), money
    )


def _hours(hours_per_year: float) -> float:
    hours = _checks.non_negative("hours_per_year", hours_per_year)
    rule = f"the hours of one aircraft, at most {_HOURS_IN_A_LEAP_YEAR:,}"
    _checks.require("hours_per_year", hours, hours <= _HOURS_IN_A_LEAP_YEAR, rule)
    return _checks.one("hours_per_year", hours)


def _target(availability: float, means: Floats) -> float:
    target = _checks.probability("availability", availability)
    rule = f"at most {_HIGHEST_TARGET}, as no stock rules out every shortage"
    _checks.require("availability", target, (target <= _HIGHEST_TARGET) | ~means.any(), rule)
    return _checks.one("availability", target)


def _with_columns(parts: pd.DataFrame, added: dict[str, Floats | Ints]) -> pd.DataFrame:
    """Add the plan's columns. One of the reader's that has the same name stays, as `name_before`."""
    for earlier in (list(added), list(added)[:5]):  # a plan in format 1 has only the first five
        if set(earlier) <= set(parts.columns):  # keep its stock, and work the rest out anew
            parts = parts.drop(columns=[name for name in earlier if name != "stock"])
    taken, headings = {str(name).casefold() for name in parts.columns}, list(parts.columns)
    for place, name in enumerate(headings):
        if str(name).casefold() in added:
            names = [f"{name}_before", *(f"{name}_before_{k}" for k in range(2, len(headings) + 2))]
            headings[place] = next(new for new in names if new.casefold() not in taken)
            taken.add(headings[place].casefold())
    return parts.set_axis(headings, axis="columns").assign(**added)
