"""A stock plan for a whole parts list, from a budget, a target availability or a protection level."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers import _checks, _plan_inputs
from helpers._checks import Floats, Ints
from helpers._numerics import availability_factors, spare_gains, tails
from helpers._numerics.availability_curve import Frontier

_HOURS_IN_A_LEAP_YEAR = 8784
_HIGHEST_TARGET = 0.999999


@dataclass(frozen=True, eq=False)
class Plan:
    """What to stock, what that costs, and the availability that it gives.

    Attributes
    ----------
    table
        The parts list, with seven more columns. `mean_demand` is the mean demand over a resupply time (μ).
        `stock` is the stock with what is owned (S), and `stock_value` is its price. `risk` is the chance that
        the demand exceeds the stock, and `backorders` is the mean number of demands that wait. `to_buy` is
        the purchase. `fill_rate` is the share of the units asked for that the shelf gives at once.
    cost
        The new money that the purchase takes.
    backorders
        The mean number of demands for essential parts that wait for a spare.
    availability
        The mean share of the aircraft that lack no essential part.
    curve
        The `cost`, `backorders` and `availability` at each step of marginal analysis. The first row is the
        stock that is owned, raised to the floors.
    inputs
        What was asked for, under plain labels.
    checks
        Whatever calls for a second look, as sentences.
    checked_parts
        A row for each `part` that a `check` is about. A sentence of `checks` names only the first few.
    set_aside
        The rows of the list that could not be planned. The column `not_planned` gives the reason.
    """

    table: pd.DataFrame = field(repr=False)
    cost: float
    backorders: float
    availability: float
    curve: pd.DataFrame = field(repr=False)
    inputs: dict[str, str | int | float] = field(default_factory=dict, repr=False)
    checks: list[str] = field(default_factory=list, repr=False)
    _surplus: Callable[[], dict[str, int]] = field(default=dict, repr=False)
    checked_parts: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    set_aside: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    _last_spares: Callable[[], dict[str, tuple[str, float]]] = field(default=dict, repr=False)

    def purchases(self) -> pd.DataFrame:
        """Return the purchase list, with the reason for each line. The largest sums come first.

        Returns
        -------
        A row for each part to buy, with its `to_buy`, its `cost` and their product `to_spend`. `why` says
        what the last spare is bought for: a demand that is "due out", the part's "floor", or the
        "availability". `one_fewer` is the availability of the fleet if that spare alone is not bought. It is
        NaN if the last spare is due out.

        Examples
        --------
        >>> parts = pd.DataFrame({"part": ["pump", "lamp"], "quantity": [2, 1], "failure_rate": [1e-4, 5e-4],
        ...                       "cost": [9000, 50], "lead_days": [60, 20]})
        >>> plan = plan_stock(parts, aircraft=10, hours_per_year=3000, availability=0.98)
        >>> round(plan.availability, 3), plan.purchases()["one_fewer"].round(3).tolist()
        (0.984, [0.959, 0.964])
        """
        rows, known = self.table[self.table["to_buy"] > 0], self._last_spares()
        last = [known.get(part, ("", np.nan)) for part in rows["part"]]
        lines = rows.filter(["part", "description", "to_buy", "cost"]).assign(
            to_spend=rows["to_buy"] * rows["cost"],
            why=[why for why, _ in last],
            one_fewer=[self.availability * share for _, share in last],
        )
        return lines.sort_values("to_spend", ascending=False, kind="stable")

    def beyond_need(self) -> pd.Series:
        """Return the spares of each part that are owned beyond need.

        The need is what an empty store would hold. That store buys the floors first. Then it buys by marginal
        analysis until it reaches the target, or, for a budget, the plan's availability. The plan counts on
        every spare that is owned, so plan again without these spares before you sell them.

        Returns
        -------
        The number of spares, for each row of `table`.

        Examples
        --------
        >>> parts = pd.DataFrame({"part": ["lamp"], "quantity": 1, "failure_rate": 5e-4, "cost": 50,
        ...                       "lead_days": 20})
        >>> plan = plan_stock(parts, aircraft=10, hours_per_year=3000, availability=0.99, owned=9)
        >>> plan.beyond_need().tolist()
        [7]
        """
        return self.table["part"].map(self._surplus()).fillna(0).astype(np.int64).rename("beyond_need")


def plan_stock(
    parts: pd.DataFrame,
    *,
    aircraft: int,
    hours_per_year: float | None = None,
    budget: float | None = None,
    availability: float | None = None,
    owned: ArrayLike = 0,
    due_out: ArrayLike = 0,
    repair_days: ArrayLike | None = None,
    scrap: ArrayLike = 0,
    protection: ArrayLike = 0,
    essential: ArrayLike = True,
    yearly_demand: ArrayLike | None = None,
    variance_ratio: ArrayLike = 1,
    objective: str = "backorders",
) -> Plan:
    """Return the stock of every part for a `budget`, for a target `availability`, or for `protection` alone.

    A part that is used is reordered, or sent for repair, at once. So its stock faces the demand X of one
    resupply time of L days. The mean of X is μ = λ·n·N·H·L / 365. The availability is that of
    `fleet_availability`, without cannibalization.

    The plan is proven to be the best, to 1e-9. If no proof is found in several seconds, a `ValueError` says
    so. No goal stocks a part beyond a risk of about 1e-12. A free part is stocked that far. So is every part
    if the budget allows, and the rest of the budget is not spent.

    Each argument from `owned` to `variance_ratio` is one value for all parts, or one value for each part. A
    pandas column is matched to the rows by its index, which may also hold the part numbers. A missing value
    is refused if the plan needs it.

    Parameters
    ----------
    parts
        A table as `read_parts` returns it: `part`, `quantity` per aircraft (n), `failure_rate` per hour (λ),
        `cost` and `lead_days`. With a `yearly_demand`, it needs no `failure_rate`. A column that is named
        like one of the plan's is kept, with `_before` added to its name. If `parts` is an earlier plan, its
        `stock` column is kept as `stock_before`. Its other results are replaced.
    aircraft
        The number of aircraft (N).
    hours_per_year
        The hours that each aircraft flies in a year (H). Not needed if every part has a `yearly_demand`.
    budget
        The new money to spend, in the currency of the prices.
    availability
        The target. The plan is the cheapest stock that reaches it.
    owned
        The spares on the shelf, in repair or on order. None of them is sold.
    due_out
        The demands that wait for a spare today: the store's backorders. They are taken off `owned`. If they
        are more than `owned`, the plan buys the difference on top of the stock.
    repair_days
        The turnaround of a repair, in days. A part whose value is missing is not repaired.
    scrap
        The share of removed parts that are bought new instead of repaired (s).
        Then L = (1 − s)·repair_days + s·lead_days.
    protection
        A floor under the stock: P(X ≤ S) is at least this. With no budget and no target, the plan is just
        these floors, which is the trade's usual rule.
    essential
        True or False, or yes or no. A part that is not essential grounds no aircraft. It gets its floor, and
        counts in neither the availability nor the backorders of the plan.
    yearly_demand
        The parts that the whole fleet uses in a year (d). Where it is not missing, it replaces λ·n·N·H.
    variance_ratio
        The variance of X over its mean. Above 1, X is negative binomial, and the fill rate is that of demand
        in lumps of logarithmic size.
    objective
        What a budget buys: the fewest "backorders", or the highest "availability". The two differ a little,
        and most in a small fleet. The plan's curve follows the same choice.

    Returns
    -------
    The plan.

    Examples
    --------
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
    if yearly_demand is not None and isinstance(parts, pd.DataFrame) and "failure_rate" not in parts:
        parts = parts.assign(failure_rate=np.nan)
    _plan_inputs.require_list(parts)
    size = _checks.fleet_size(aircraft)
    with _plan_inputs.naming(parts):
        each = _plan_inputs.read(
            parts,
            owned=owned,
            due_out=due_out,
            repair_days=repair_days,
            scrap=scrap,
            protection=protection,
            essential=essential,
            yearly_demand=yearly_demand,
            variance_ratio=variance_ratio,
        )
        owned, hours = each.owned - each.due_out, _hours(hours_per_year, each)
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
    least = np.maximum(owned, floors)
    catalogue = spare_gains.Catalogue(means * each.essential, ratios, each.cost, owned, least)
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
        "to_buy": stock - owned,
        "fill_rate": tails.fill_rate(means, stock, ratios),
    }
    from_floors = replace(catalogue, least=floors)
    fleet: dict[str, float] = {"Aircraft": size}
    if hours_per_year is not None:
        fleet["Flying hours a year, each aircraft"] = hours
    names = parts["part"].tolist()
    return Plan(
        table=_plan_inputs.with_columns(parts, added),
        cost=catalogue.cost(stock),
        backorders=catalogue.backorders(stock),
        availability=frontier.availability(stock),
        curve=pd.DataFrame(frontier.curve(objective)),
        inputs={label: _plan_inputs.tidy(value) for label, value in (fleet | goal).items()} | each.in_use,
        _surplus=partial(_surplus, names, from_floors, each.quantity, size, aim, stock),
        _last_spares=partial(_last_spares, names, from_floors, each.quantity, size, stock),
    )


def _last_spares(
    names: list[str], parts: spare_gains.Catalogue, quantity: Ints, aircraft: int, stock: Ints
) -> dict[str, tuple[str, float]]:
    """Return, by part number, what the last spare is for, and the share of the availability left without it.

    The availability is a product with one factor for each part, so only that part's factor changes.
    """
    with_it, without = (
        availability_factors.factors(parts.means, parts.ratios, held, quantity, aircraft)
        for held in (stock, np.maximum(stock - 1, 0))
    )
    share = np.where(stock > 0, without / np.maximum(with_it, 1e-300), np.nan)
    why = np.select([stock == 0, stock == parts.least], ["due out", "floor"], "availability")
    return dict(zip(names, zip(why.tolist(), share.tolist(), strict=True), strict=True))


def _surplus(
    names: list[str], parts: spare_gains.Catalogue, quantity: Ints, aircraft: int, aim: float, stock: Ints
) -> dict[str, int]:
    """Return, by part number, what is owned beyond the stock that reaches the `aim` from the floors alone."""
    needed = Frontier(parts, quantity, aircraft).first_reaching(aim) if parts.owned.any() else stock
    surplus = np.where(stock > parts.owned, 0, np.maximum(parts.owned - needed, 0))
    return dict(zip(names, surplus.tolist(), strict=True))


def _mean_demand(each: _plan_inputs.PerPart, aircraft: int, hours: float) -> Floats:
    """Return μ: the demand of a year, times the share of a year that resupply takes."""
    from_rate = each.failure_rate * each.quantity * aircraft * hours
    yearly = np.where(np.isnan(each.yearly_demand), from_rate, each.yearly_demand)
    with_repair = (1 - each.scrap) * each.repair_days + each.scrap * each.lead_days
    days = np.where(np.isnan(each.repair_days), each.lead_days, with_repair)
    return _checks.demand("the demand over a lead time", yearly * days / 365)


def _floors(means: Floats, each: _plan_inputs.PerPart) -> Ints:
    """Return the least S with P(X ≤ S) ≥ protection."""
    possible = (each.protection < 1) | (means == 0)
    _checks.require("protection", each.protection, possible, "below 1, as no stock is always enough")
    return tails.least_stock(means, probability=each.protection, ratio=each.variance_ratio)


def _within_budget(frontier: Frontier, budget: float, objective: str) -> Ints:
    """Pay for the floors, and spend the rest. Where no aircraft could fly, backorders still tell."""
    parts = frontier.parts
    if (money := parts.left_of(budget)) < 0:
        needs = "the floors of protection" + " and the spares due out" * bool((parts.owned < 0).any())
        raise ValueError(
            f"budget must be at least {parts.cost(parts.least):,.15g}, which {needs} cost, "
            f"got {budget:,.15g}; raise the budget or lower the protection"
        )
    if objective == "availability" and (stock := frontier.most_available(money)) is not None:
        return stock
    return parts.with_free() + spare_gains.most_gain(
        parts, *spare_gains.affordable(parts, "backorders", budget), money
    )


def _hours(hours_per_year: float | None, each: _plan_inputs.PerPart) -> float:
    if hours_per_year is None:
        rule = "a number for every part, unless hours_per_year is given"
        _checks.require("yearly_demand", each.yearly_demand, ~np.isnan(each.yearly_demand), rule)
        return 0.0
    hours = _checks.non_negative("hours_per_year", hours_per_year)
    rule = f"the hours of one aircraft, at most {_HOURS_IN_A_LEAP_YEAR:,}"
    _checks.require("hours_per_year", hours, hours <= _HOURS_IN_A_LEAP_YEAR, rule)
    return _checks.one("hours_per_year", hours)


def _target(availability: float, means: Floats) -> float:
    target = _checks.probability("availability", availability)
    rule = f"at most {_HIGHEST_TARGET}, as no stock rules out every shortage"
    _checks.require("availability", target, (target <= _HIGHEST_TARGET) | ~means.any(), rule)
    return _checks.one("availability", target)
