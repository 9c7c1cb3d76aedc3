"""A planner's own list, from its file to a plan, with whatever calls for a second look."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from helpers import _checks, _estimates, _plan_inputs
from helpers._files.own import doubts, records
from helpers._files.own.columns import Column, OwnColumns
from helpers._files.own.findings import Findings
from helpers.plan import Plan, plan_stock

_UNTESTED = "The rates are the list's own, untested by a log. The availability is only as good as they are."
_UPDATED = "The rates are the list's quotes, updated from the log."


@dataclass(frozen=True, eq=False)
class OwnList:
    """A planner's list, ready to plan.

    Attributes
    ----------
    parts
        The parts that can be planned. A stock report adds the columns `owned` and `due_out`. A log adds
        `quote_per_year`, `record_per_year`, `estimate_per_year` and `plan_variance_ratio`.
    keywords
        The arguments that the list gives to `plan_stock`.
    account
        How each file was read, as text.
    """

    parts: pd.DataFrame = field(repr=False)
    keywords: dict[str, Any] = field(repr=False)
    account: str
    _inputs: dict[str, str] = field(repr=False)
    _doubts: Findings = field(repr=False)
    _other_demand: pd.Series | None = field(repr=False)  # by the MTBUR, if the usage contradicts it
    _set_aside: pd.DataFrame = field(repr=False, default_factory=pd.DataFrame)

    def plan(
        self,
        *,
        target_availability: float | None = None,
        budget: float | None = None,
        least_protection: float = 0,
    ) -> Plan:
        """Return the cheapest plan for a target, the most available for a budget, or else the trade's rule.

        For a target or a budget, the parts that are not essential keep the rule's level. A list with no
        quantities gets the rule whatever the goal, and its availability is NaN.

        Parameters
        ----------
        target_availability
            The availability to reach, or None.
        budget
            The new money to spend, in the currency of the prices, or None.
        least_protection
            For a target or a budget, the floor under the protection level of each essential part.

        Returns
        -------
        The plan. Read its `checks`.

        Examples
        --------
        >>> pump = pd.DataFrame([{"P/N": "P1", "QPA": 2, "MTBUR": 4000, "Price": 900, "lead_days": 30}])
        >>> read_own_list(pump, aircraft=20, hours_per_year=3000).plan(budget=2000).table["to_buy"].tolist()
        [2]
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
        table = _plan_inputs.beside(plan.table, {"to_spend": plan.table["to_buy"] * plan.table["cost"]})
        findings = self._checks(plan)
        results = dict.fromkeys(plan.table.columns[plan.table.columns.get_loc("mean_demand") :], np.nan)
        set_aside = _plan_inputs.with_columns(self._set_aside, results)
        return replace(
            plan,
            table=table,
            inputs=inputs | self._inputs,
            checks=findings.sentences,
            checked_parts=findings.table(),
            set_aside=_plan_inputs.beside(set_aside, {"to_spend": np.nan}),
        )

    def compare_budgets(self, budgets: Sequence[float], *, least_protection: float = 0) -> pd.DataFrame:
        """Return what each of several budgets buys, with and without the floors of parts that ground nothing.

        Parameters
        ----------
        budgets
            Sums of new money, in the currency of the prices.
        least_protection
            The floor under the protection level of each essential part.

        Returns
        -------
        A row for each `budget`, with the highest `availability` that it buys. `floors_cost` is the money that
        goes first to the floors of the parts that are not essential. `without_floors` is the availability if
        those parts had no floor. An availability is NaN if the budget cannot pay for its floors.

        Examples
        --------
        >>> parts = pd.DataFrame({"P/N": ["Pump", "Oven"], "QPA": 2, "MTBUR": 4000, "Price": 900,
        ...                       "lead_days": 30, "ESS": [1, 3]})
        >>> own = read_own_list(parts, aircraft=20, hours_per_year=3000, essentiality="ESS")
        >>> own.compare_budgets([3000, 6000]).round(3)
           budget  availability  floors_cost  without_floors
        0  3000.0           NaN       4500.0           0.980
        1  6000.0         0.924       4500.0           0.999
        """
        (sums,) = _checks.lists(budgets=_checks.non_negative("budgets", budgets))
        _checks.probability("least_protection", least_protection)
        if self.parts["quantity"].isna().all():
            raise ValueError("the list must have quantities per aircraft, as an availability needs them")
        essential, found = self.keywords["essential"], []
        for others in (self.keywords["protection"], 0):
            floors = np.where(essential, least_protection, others)
            keywords: dict[str, Any] = self.keywords | {"protection": floors}
            floors_alone: dict[str, Any] = keywords | {"essential": False}
            least = plan_stock(self.parts, **floors_alone).cost
            reached = [
                plan_stock(self.parts, **keywords, budget=money, objective="availability").availability
                if money >= least
                else np.nan
                for money in sums
            ]
            found.append((least, reached))
        (all_floors, with_floors), (fewer_floors, without) = found
        columns = {"availability": with_floors, "floors_cost": all_floors - fewer_floors}
        return pd.DataFrame({"budget": sums, **columns, "without_floors": without})

    def _checks(self, plan: Plan) -> Findings:
        table, findings = plan.table, self._doubts.copy()
        if self._other_demand is not None and plan.availability >= 0:
            as_planned = {"owned": table["stock"], "due_out": 0, "protection": np.zeros(len(table))}
            keywords = self.keywords | as_planned | {"yearly_demand": self._other_demand}
            reached = plan_stock(self.parts, **keywords).availability
            findings.add(f"If the MTBURs are right, this plan's availability is {reached:.2f}.")
        if plan.availability < 0.5:
            findings.add("The availability is under 0.5. The plan's curve shows what more would cost.")
        if not self.keywords["essential"].any():
            findings.add("No part is essential, so the availability is 1 whatever the stock.")
        elif plan.availability > 0.9999 and plan.cost > 0:
            findings.add("The availability is over 0.9999. Would less money do?")
        idle = table["mean_demand"] == 0
        findings.about("No demand over a resupply time", table["part"][idle])
        findings.about("Taken as free, since the price is 0", table["part"][(table["cost"] == 0) & ~idle])
        return findings


def read_own_list(
    path: str | os.PathLike[str] | pd.DataFrame,
    *,
    aircraft: int,
    hours_per_year: float,
    stock: str | os.PathLike[str] | pd.DataFrame | None = None,
    usage: str | os.PathLike[str] | pd.DataFrame | None = None,
    protection: str | float = 0.95,
    owned: Column | list[str] = None,
    due_out: Column = None,
    repair_days: Column = None,
    scrap: Column = None,
    scrap_out_of: float = 1,
    yearly_demand: Column = None,
    essentiality: Column = None,
    not_essential: object = (3,),
    variance_ratio: Column = None,
    stock_reading: Mapping[str, Any] | None = None,
    usage_reading: Mapping[str, Any] | None = None,
    join_near_matches: bool = False,
    **reading: Any,
) -> OwnList:
    """Read a parts list with its optional columns, a stock report and a log of issues, ready to plan.

    Each argument from `owned` to `variance_ratio` that names a column may instead be one number for all
    parts, or None. If the list lacks such a heading, that is reported, and stops nothing. A word in such a
    column is refused, unless `keep_missing=True` makes it a blank. A part that lacks a number is set aside.
    The plan's `checks` name it, and also every part number that is in one file but not in another.

    Parameters
    ----------
    path
        The parts list: a file or a DataFrame, as for `read_parts`. With a log or a yearly usage, it needs no
        MTBUR and no quantities.
    aircraft
        The number of aircraft (N).
    hours_per_year
        The hours that each aircraft flies in a year (H).
    stock
        A stock report: a file or a DataFrame with a part number and the headings that `owned` names. A
        part's rows add up. The list's own columns of stock are then not used.
    usage
        The store's log or history: a file or a DataFrame, or what `read_usage` returned. `update_quotes`
        weighs it together with each part's quote. The quote is the rate by the MTBUR, or else the list's
        yearly usage. The doubt about the estimate and any lumps in the log go into the variance ratio.
        A part that the log does not name has had no removals. But it has no record instead if its quote
        expects 10 removals or more, or if a number in the log nearly matches its own.
    protection
        The level of the trade's rule, or the heading of a column of levels in which a blank is 0.95.
    owned
        The heading of the spares on the shelf, in repair or on order. Several headings are added up.
    due_out
        The heading of the demands that wait for a spare today. They are taken off `owned`. In a stock
        report, a heading such as "Backorders" or "Due Out" is found without this argument.
    repair_days
        The heading of the turnaround of a repair. A part with a blank is not repaired.
    scrap
        The heading of the share of removed parts that are beyond repair (s).
    scrap_out_of
        What a bare number for `scrap` is divided by: 100 if 5 means 5 %. A percentage is not divided.
    yearly_demand
        The heading of the whole fleet's usage in a year (d). Without a log, it replaces the MTBUR. A heading
        such as "Usage per month" gives another period. So does `units={"yearly_demand": …}`, with "week",
        "month", "quarter" or a factor.
    essentiality
        The heading of a column of codes.
    not_essential
        The codes of the parts that ground no aircraft.
    variance_ratio
        The heading of the variance of demand over its mean. If the log shows a larger ratio, that is used.
    stock_reading, usage_reading
        How to read those two files, as a dict of the reader's arguments, such as `{"sheet": "Main"}`.
    join_near_matches
        Whether a part number that the list lacks is taken for the one part whose number is nearly the same.
        Near numbers differ only in leading zeros, punctuation or letters that look alike.
    **reading
        How to read the list: the arguments of `read_parts`, such as `where`.

    Returns
    -------
    The list, ready to plan.

    Examples
    --------
    >>> parts = pd.DataFrame([{"P/N": "P1", "QPA": 2, "MTBUR": 4000, "Price": 900, "lead_days": 30}])
    >>> report = pd.DataFrame({"P/N": ["P1", "P1"], "On Hand": [1, 1], "Backorders": [0, 1]})
    >>> log = pd.DataFrame([{"P/N": "P1", "2025-01": 4, "2025-02": 3, "2025-03": 5}])
    >>> own = read_own_list(parts, stock=report, usage=log, owned="On Hand", aircraft=20, hours_per_year=3000)
    >>> own.parts.loc[0, ["quote_per_year", "record_per_year", "estimate_per_year"]].astype(int).tolist()
    [30, 48, 46]
    >>> plan = own.plan(target_availability=0.99)
    >>> plan.table["to_buy"].tolist(), plan.cost, plan.checks
    ([6], 5400.0, [])
    """
    size, hours = _checks.fleet_size(aircraft), _checks.non_negative("hours_per_year", hours_per_year)
    fleet_hours = size * _checks.one("hours_per_year", hours)
    if not isinstance(join_near_matches, bool | np.bool_):
        raise ValueError(f"join_near_matches must be True or False, got {join_near_matches!r}")
    given = {
        "owned": owned if stock is None else None,
        "due_out": due_out if stock is None else None,
        "repair_days": repair_days,
        "scrap": scrap,
        "yearly_demand": yearly_demand,
        "variance_ratio": variance_ratio,
        "essentiality": essentiality,
        "protection": protection,
    }
    columns = OwnColumns(path, given, reading, has_record=usage is not None)
    columns.forget_earlier_plan(stock=stock, usage=usage)
    each = pd.DataFrame(
        {
            "owned": columns.owned(),
            "due_out": columns.numbers("due_out", 0, "none waiting"),
            "repair_days": columns.numbers("repair_days", np.nan, "not repaired"),
            "scrap": columns.scrap(scrap_out_of),
            "yearly_demand": columns.usage(),
            "variance_ratio": columns.numbers("variance_ratio", 1, "Poisson demand"),
            "essential": columns.essential(not_essential),
            "protection": columns.protection(),
        }
    )
    other_demand = doubts.about_usage(columns, each["yearly_demand"], fleet_hours) if usage is None else None
    doubts.about_resupply(columns, each)
    doubts.about_the_rest(columns, each)

    added: dict[str, pd.Series] = {}
    if stock is None:
        doubts.about_stock(columns, each["owned"])
    else:
        added |= dict(records.stock(columns, stock, owned, due_out, stock_reading, join_near_matches))
        each = each.assign(**added)
    if usage is not None:
        log = records.usage(columns, usage, usage_reading, join_near_matches)
        with _plan_inputs.naming(columns.table):
            added |= dict(_estimates.from_log(columns, each, fleet_hours, log))
        each["yearly_demand"], each["variance_ratio"] = (
            added["estimate_per_year"],
            added["plan_variance_ratio"],
        )
    rates = _UNTESTED if usage is None else _UPDATED

    reasons = columns.lacking(each)
    complete = reasons == ""
    table = _plan_inputs.beside(columns.table.drop(columns=columns.too_wide_to_save(len(added))), added)
    if {"mean_demand", "to_buy", "to_spend"} <= set(table.columns):  # a saved plan's sums are out of date
        table = table.drop(columns="to_spend")
    return OwnList(
        table[complete],
        {"aircraft": aircraft, "hours_per_year": hours_per_year} | dict(each[complete].items()),
        f"{columns.account(complete)}\n{rates}",
        {"Parts list": columns.file, "Rates": rates} | columns.inputs(),
        columns.findings,
        other_demand,
        table.assign(not_planned=reasons)[~complete],
    )
