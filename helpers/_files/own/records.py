"""The store's two files, a stock report and a log of issues, brought to the rows of a planner's list."""

import contextlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from helpers._files.faults import Fault
from helpers._files.own import matching
from helpers._files.own.columns import IN_A_YEAR, OwnColumns, always_equal
from helpers._files.own.findings import some
from helpers._files.parts import stock_report
from helpers._files.tables import headings
from helpers._files.tables.account import Account
from helpers._files.tables.options import require
from helpers._files.tables.source import Origin
from helpers._files.usage import table as usage_table


def _settings(argument: str) -> str:
    """Say where the reader's advice is to be written, since a bare argument would go to the parts list."""
    return (
        f"For this file, put such an argument in {argument}_reading: where={{'Store': ['A']}} becomes "
        f"{argument}_reading={{'where': {{'Store': ['A']}}}}."
    )


def _account(account: Account, argument: str) -> str:
    return str(account) + f"\n{_settings(argument)}" * bool(account.warnings)


@contextlib.contextmanager
def _reading(argument: str, settings: object) -> Iterator[dict[str, Any]]:
    """Give the settings for a file, and add to a refusal where they are to be written."""
    name = f"{argument}_reading"
    require(name, settings, isinstance(settings, Mapping | None), "a dict such as {'sheet': 'Main'}")
    try:
        yield dict(settings) if isinstance(settings, Mapping) else {}
    except ValueError as error:
        if isinstance(fault := error.__context__, Fault) and not fault.arguments:
            raise  # no setting would help, as when `owned` names a heading that the report lacks
        raise ValueError(f"{error}\n{_settings(argument)}") from None
    except TypeError as error:  # an unknown keyword
        raise ValueError(f"{name} must hold settings of the reader, got {settings!r}") from error


def stock(
    columns: OwnColumns, report: Origin, owned: Any, due_out: Any, settings: object, join_near: bool
) -> pd.DataFrame:
    """Return what each part of the list has `owned` and `due_out`, by a stock report."""
    wanted = list(owned) if isinstance(owned, list | tuple) else [owned]
    are_headings = bool(wanted) and all(isinstance(one, str) for one in wanted)
    require("owned", owned, are_headings, "the heading or headings of the stock in the stock report")
    require("due_out", due_out, isinstance(due_out, str | None), "a heading of the stock report, or None")
    with _reading("stock", settings) as told:
        if due_out:
            told["columns"] = {**(told.get("columns") or {}), "backorders": due_out}
        table, account = stock_report.read(report, wanted, **told)
    if {"mean_demand", "stock_value"} <= set(account.others):
        raise ValueError(
            f"stock must be a report of what you have, got {account.file}, which is a saved plan of what you "
            "should have"
        )
    findings, parts, kinds = columns.findings, columns.table["part"], list(table.columns.drop("backorders"))
    findings.add(*(f"{account.file}: {text}. {_settings('stock')}" for text in account.warnings))
    if unread := [name for name in account.others if len(kinds) < len(wanted) or headings.is_stock(name)]:
        findings.add(
            f"Not counted from the stock report: {some(map(repr, unread))}. Add to owned any that you do "
            "own, and give a column of backorders as due_out."
        )
    for kind in kinds:
        if len(kinds) > 2 and always_equal(table[kind], table[kinds].sum(axis="columns") - table[kind]):
            findings.add(f"{kind!r} is the sum of the rest of owned. Are they counted twice?")

    rows, near = matching.by_list(table, parts, "stock", join_near, findings)
    absent = ~parts.isin(rows.index)
    findings.about("In the list, but not in the stock report, so none is owned", parts[absent], near[absent])
    rows = rows.reindex(parts, fill_value=0).set_index(parts.index)
    held, waiting = rows[kinds].sum(axis="columns").round(9), rows["backorders"].round(9)
    for finding, odd, values in [
        ("A stock below 0 is taken as due out", held < 0, held),
        ("A stock that is no whole number is rounded down", held % 1 > 0, held),
    ]:
        findings.about(finding, parts[odd], map("{:g}".format, values[odd]))
    held = np.floor(held)
    counts = pd.DataFrame({"owned": held.clip(lower=0), "due_out": np.ceil(waiting) - held.clip(upper=0)})

    columns.accounts.append(_account(account, "stock"))
    columns.sources["owned"] = (
        f"{counts['owned'].sum():,.0f} in all, from {account.file}: {some(map(repr, kinds))}"
    )
    columns.sources["due_out"] = f"{counts['due_out'].sum():,.0f} in all, from {account.file}"
    return counts.astype("int64")


def usage(
    columns: OwnColumns, log: Origin, settings: object, join_near: bool
) -> tuple[pd.DataFrame, float, pd.Series]:
    """Return what each part used in each period, the periods in a year, and each part's near matches.

    A part that the log does not name has a row of NaN.
    """
    if isinstance(log, pd.DataFrame) and log.attrs.get("period") in IN_A_YEAR:  # from `read_usage`
        require("usage_reading", settings, not settings, "empty, since read_usage has read the log already")
        table, file, text = log, "the log", str(log.attrs.get("account", ""))
    else:
        with _reading("usage", settings) as told:
            table, account = usage_table.read(log, "usage", **told)
        file, text = account.file, _account(account, "usage")
        columns.findings.add(*(f"{file}: {warning}. {_settings('usage')}" for warning in account.warnings))
    periods, parts = table.drop(columns=["cost", "lead_months"], errors="ignore"), columns.table["part"]
    are_counts = periods.size and all(kind.kind in "iuf" for kind in periods.dtypes)
    require(
        "usage", list(periods.columns), bool(are_counts), "a table with a column of counts for each period"
    )
    rows, near = matching.by_list(periods, parts, "usage", join_near, columns.findings)

    columns.accounts.append(text)
    span = f"{periods.columns[0]} to {periods.columns[-1]}"
    columns.sources["usage"] = f"{rows.sum().sum():,.0f} removals of listed parts, {span}, from {file}"
    return rows.reindex(parts).set_index(parts.index), IN_A_YEAR[table.attrs["period"]], near
