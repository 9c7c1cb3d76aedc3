"""A planner's own list, from its file to a plan, with whatever calls for a second look."""

import os
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from helpers import _checks
from helpers._files.own import doubts
from helpers._files.own.columns import Column, OwnColumns, some
from helpers.plan import Plan, plan_stock


@dataclass(frozen=True, eq=False)
class OwnList:
    """The `parts` that can be planned, the `keywords` that they give to `plan_stock`, and the `account`."""

    parts: pd.DataFrame = field(repr=False)
    keywords: dict[str, Any] = field(repr=False)
    account: str
    _inputs: dict[str, str] = field(repr=False)
    _doubts: list[str] = field(repr=False)
    _other_demand: pd.Series | None = field(repr=False)  # by the MTBUR, if the usage contradicts it

    def plan(
        self,
        *,
        target_availability: float | None = None,
        budget: float | None = None,
        least_protection: float = 0,
    ) -> Plan:
        """Return the cheapest plan for a target, the most available for a budget, or else the trade's rule.

        For a target or a budget, parts that are not essential keep the rule's level, and the others have at
        least `least_protection`. A list with no quantities gets the rule whatever the goal, and its
        availability is NaN. Read the plan's `checks`.
        """
        levels = {"target_availability": target_availability or 0, "least_protection": least_protection}
        for name, level in levels.items():
            _checks.require(name, _checks.probability(name, level), level <= 0.999999, "at most 0.999999")
        if target_availability is not None and budget is not None:
            raise ValueError("target_availability or budget must be None: a plan has one goal")
        essential = self.keywords["essential"]
        if self.parts["quantity"].isna().all():
            plan = plan_stock(self.parts, **self.keywords | {"essential": essential & False})
            waiting = float(plan.table["backorders"] @ essential)
            plan = replace(plan, availability=np.nan, backorders=waiting, curve=plan.curve[:0])
        elif target_availability is None and budget is None:
            plan = plan_stock(self.parts, **self.keywords, objective="availability")
        else:
            floors = self.keywords["protection"].mask(essential, least_protection)
            goal = {"availability": target_availability, "budget": budget, "protection": floors}
            plan = plan_stock(self.parts, **self.keywords | goal, objective="availability")
            plan.inputs["Protection of essential parts, at least"] = least_protection
        inputs = {label: value for label, value in plan.inputs.items() if value != "per part"}
        table = plan.table.assign(to_spend=plan.table["to_buy"] * plan.table["cost"])
        return replace(plan, table=table, inputs=inputs | self._inputs, checks=self._checks(plan))

    def _checks(self, plan: Plan) -> list[str]:
        table, checks = plan.table, list(self._doubts)
        if self._other_demand is not None and plan.availability >= 0:
            as_planned = {"owned": table["stock"], "protection": np.zeros(len(table))}
            keywords = self.keywords | as_planned | {"yearly_demand": self._other_demand}
            reached = plan_stock(self.parts, **keywords).availability
            checks.append(f"If the MTBURs are right, this plan's availability is {reached:.2f}.")
        if plan.availability < 0.5:
            checks.append("The availability is under 0.5. The plan's curve shows what more would cost.")
        if not self.keywords["essential"].any():
            checks.append("No part is essential, so the availability is 1 whatever the stock.")
        elif plan.availability > 0.9999 and plan.cost > 0:
            checks.append("The availability is over 0.9999. Would less money do?")
        if (idle := table["mean_demand"] == 0).any():
            checks.append(f"No demand over a resupply time: {some(table['part'][idle])}.")
        if (free := (table["cost"] == 0) & ~idle).any():
            checks.append(f"Taken as free, since the price is 0: {some(table['part'][free])}.")
        return checks


def read_own_list(
    path: str | os.PathLike[str] | pd.DataFrame,
    *,
    aircraft: int,
    hours_per_year: float,
    protection: str | float = 0.95,
    owned: Column | list[str] = None,
    repair_days: Column = None,
    scrap: Column = None,
    scrap_out_of: float = 1,
    yearly_demand: Column = None,
    essentiality: Column = None,
    not_essential: object = (3,),
    variance_ratio: Column = None,
    **reading: Any,
) -> OwnList:
    """Read a parts list with its optional columns, ready to plan.

    `protection` is the level of the trade's rule, or the heading of a column of levels in which a blank is
    0.95. `owned`, `repair_days`, `scrap`, `yearly_demand` and `variance_ratio` mean what they do to
    `plan_stock`, but each is a heading, one number for all parts, or None. If the list lacks such a heading,
    that is reported, and stops nothing. `owned` may be several headings, which are added up. A bare number
    for `scrap` is divided by `scrap_out_of`; a percentage is not. `essentiality` heads a column of codes, of
    which `not_essential` lists those that ground nothing.

    Other keywords, such as `where`, are those of `read_parts`. In `units`, `yearly_demand` may be "week",
    "month", "quarter" or a factor; without it, a heading such as "Usage per month" gives the period. A list
    with a usage needs no MTBUR and no quantities. A part that lacks a number is set aside, and named in the
    plan's `checks`. A word in an optional column is refused, unless `keep_missing=True` makes it a blank.

    >>> import tempfile
    >>> from pathlib import Path
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "list.csv")
    ...     _ = path.write_text("P/N,QPA,MTBUR,Price,Lead Time (days),On Hand\\nPump,2,4000,900,30,1")
    ...     own = read_own_list(path, aircraft=20, hours_per_year=3000, owned="On Hand")
    >>> plan = own.plan(target_availability=0.99)
    >>> plan.table["to_buy"].tolist(), plan.cost, plan.checks
    ([3], 2700.0, [])
    """
    fleet_hours = _checks.fleet_size(aircraft) * _checks.non_negative("hours_per_year", hours_per_year)
    given = {
        "owned": owned,
        "repair_days": repair_days,
        "scrap": scrap,
        "yearly_demand": yearly_demand,
        "variance_ratio": variance_ratio,
        "essentiality": essentiality,
        "protection": protection,
    }
    columns = OwnColumns(path, given, reading)
    each = pd.DataFrame(
        {
            "owned": columns.owned(),
            "repair_days": columns.numbers("repair_days", np.nan, "not repaired"),
            "scrap": columns.scrap(scrap_out_of),
            "yearly_demand": columns.usage(),
            "variance_ratio": columns.numbers("variance_ratio", 1, "Poisson demand"),
            "essential": columns.essential(not_essential),
            "protection": columns.protection(),
        }
    )
    other_demand = doubts.about_usage(columns, each["yearly_demand"], float(fleet_hours))
    doubts.about_resupply(columns, each)
    doubts.about_the_rest(columns, each)
    complete = columns.complete(each)
    return OwnList(
        columns.table[complete],
        {"aircraft": aircraft, "hours_per_year": hours_per_year} | dict(each[complete].items()),
        columns.account(complete),
        {"Parts list": columns.file} | columns.inputs(),
        columns.doubts,
        other_demand,
    )
