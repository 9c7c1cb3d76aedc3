"""The columns of a usage history, and the way from its rows of cells to its table."""

import math
from dataclasses import replace
from typing import Any

import pandas as pd

from helpers._files import units
from helpers._files.faults import counted, letter, listed, some
from helpers._files.sheets import cells, limits
from helpers._files.tables import columns, layout, source, steps
from helpers._files.tables.account import Account
from helpers._files.tables.kind import COMPLETE, Key, Kind
from helpers._files.tables.options import Options
from helpers._files.tables.reading import Reading
from helpers._files.tables.source import Origin, Sheet
from helpers._files.usage import dates, log, periods, wide

_LONGEST_LEAD = 120  # months; more is surely in another unit
_FIGURES = ["cost", "lead_months"]


def _has_run(names: list[str]) -> bool:
    return sum(map(dates.is_period, names)) >= periods.FEWEST


def _is_log(names: list[str], named: set[str]) -> bool:
    return "date" in named and not _has_run(names)


def _score(names: list[str], named: set[str]) -> int:
    """Rate a row of headings. A part's counts look like numbered periods, so those need a "part"."""
    has_run = ("part" in named or not layout.has_bare_number(names)) and _has_run(names)
    if "part" in named and (has_run or {"date", "quantity"} <= named):
        return COMPLETE
    return 2 * ("part" in named) + min(2, len(named - {"part", "description"}) + has_run)


HISTORY = Kind(
    name="usage history",
    reader="read_usage",
    keys={
        "part": Key("part", "part"),
        "description": Key("description", "description"),
        "date": Key("date", "date"),
        "quantity": Key("quantity", "issued"),
        "cost": Key("cost", "cost"),
        "lead_months": Key("lead_months", "lead_days", "months"),
        "lead_days": Key("lead_months", "lead_days", "days"),
    },
    sought=("part", "description", *_FIGURES),
    required={"part": "part, P/N or Part Number, and then each period, or a date and a quantity"},
    score=_score,
    size=lambda names, named: limits.LOG if _is_log(names, named) else limits.PARTS,
)
_LOG = HISTORY._replace(
    sought=(*HISTORY.sought, "date", "quantity"),
    required={
        "part": "part, P/N or Part Number",
        "date": "date or Issue Date",
        "quantity": "quantity or Qty Issued",
    },
    blanks=dict.fromkeys(_FIGURES, ", for which the part's other rows stand in"),
)


def _figures(reading: Reading, found: dict[str, Any]) -> pd.DataFrame:
    """Return the part, the price and the lead time in months of each row."""
    # Rounded, so that a whole number of months is not rounded up later.
    months = [round(days * 12 / 365, 9) for days in found.get("lead_months", [])]
    for row, lead in zip(reading.parts, months, strict=False):
        if lead > _LONGEST_LEAD:
            cause = f"is more than {_LONGEST_LEAD} months; is the unit right?"
            at = reading.chosen["lead_months"].at
            reading.fault_in(row, at, cause, columns.unit_argument("lead_months"))
    for column in _FIGURES:
        if column not in found:
            reading.notice(f"{column} is missing for every part")
    table = {
        "part": found.get("part", ""),
        "cost": found.get("cost", math.nan),
        "lead_months": months or math.nan,
    }
    return pd.DataFrame(table, range(len(reading.parts)))


def _one_row_each(reading: Reading, figures: pd.DataFrame, keys: list[str], which: str) -> pd.DataFrame:
    """Return one row of figures for each key, and say where a part's rows differ."""
    groups = figures.groupby(pd.Series(keys, range(len(keys))), sort=False)
    table = groups.first()
    for column in _FIGURES:
        if parts := table["part"][groups[column].nunique() > 1].tolist():
            reading.notice(f"{column} differs between the rows of {some(parts)}, and the {which} is used")
    return table


def _by_columns(reading: Reading) -> tuple[pd.DataFrame, str]:
    run = periods.find(reading)
    reading.run = list(run.labels)
    found = steps.named_columns(reading)
    figures, keys = _figures(reading, found), found.get("part", [""] * len(reading.parts))
    if "part" in found:
        columns.refuse_repeats(reading, keys)
    # From here on the run is one more column, of which a title may speak.
    reading.chosen["quantity"] = wide.source(reading)
    reading.options = replace(reading.options, kind=HISTORY._replace(sought=(*HISTORY.sought, "quantity")))
    used = wide.counts(reading, run.labels, figures["lead_months"].tolist())
    reading.faults.raise_if_any()
    ends = f"columns {letter(reading.run[0])} to {letter(reading.run[-1])}"
    reading.account.source(f"{run.period}s", reading.run[0], f"{used.columns[0]} … {used.columns[-1]}", ends)
    if len(set(keys)) < len(keys):
        reading.notice(
            f"the rows are added for {some(figures['part'][figures['part'].duplicated()].unique().tolist())}"
        )
    used = used.groupby(pd.Series(keys), sort=False).sum(min_count=1)
    return _one_row_each(reading, figures, keys, "first").join(used), run.period


def _by_rows(reading: Reading) -> tuple[pd.DataFrame, str]:
    blank_is_zero = reading.options.blank_is_zero
    required, blanks = dict(_LOG.required), dict(_LOG.blanks)
    if blank_is_zero:
        blanks["quantity"] = ", and is taken as 0"
    if each := reading.options.unit("quantity"):  # then a log may do without the column
        del required["quantity"]
    reading.options = replace(reading.options, kind=_LOG._replace(required=required, blanks=blanks))
    found = steps.named_columns(reading)
    if "quantity" not in found and not each:
        reading.faults.suggest(f"{reading.options.units_with('quantity', 1)}, if each row is one piece")
    if "quantity" in found and blank_is_zero:
        found["quantity"] = [0 if math.isnan(count) else count for count in found["quantity"]]
    elif "quantity" in found and "" in reading.column(reading.chosen["quantity"].at).values():
        reading.faults.suggest("or blank_is_zero=True, if nothing was issued in such rows")
    figures, moments = _figures(reading, found), log.moments(reading) if "date" in found else []
    reading.faults.raise_if_any()
    period, days = (
        log.period_of(moments, reading.options.period),
        [moment.day for moment in moments if moment.day],
    )
    issued = found.get("quantity") or [columns.scaled(1.0, (each or units.Unit()).size, "issued")] * len(days)
    keys = list(map(cells.plain, found["part"]))
    used = log.counts(reading, keys, days, issued, period)
    reading.faults.raise_if_any()
    log.check(reading)
    latest_first = figures.loc[sorted(range(len(days)), key=days.__getitem__)[::-1]]
    return _one_row_each(reading, latest_first, keys, "latest").loc[used.index].join(used), period


def _build(sheet: Sheet, options: Options, account: Account) -> pd.DataFrame:
    """Return the history that a sheet holds, and fill in its `account`, or raise one `Fault`."""
    reading = Reading(sheet, options, account)
    is_told = {"date", "quantity"} & options.columns.keys()
    is_log = is_told or _is_log(reading.names, layout.named(reading.names, options))
    usage, period = _by_rows(reading) if is_log else _by_columns(reading)
    steps.review(reading)
    if reading.free:
        account.also_left_out.insert(0, f"the columns {listed(map(reading.handle, reading.free))}")
    usage = usage.set_index("part")
    if usage.iloc[:, 2:].notna().all(axis=None):
        usage = pd.concat([usage[_FIGURES], usage.iloc[:, 2:].astype("int64")], axis=1)
    size = f"{counted(len(usage), 'part')} and {counted(usage.shape[1] - 2, period)}"
    span = f"{usage.columns[2]} to {usage.columns[-1]}"
    account.summary = f"{size}, {span}, {reading.headed}"
    usage.attrs["period"] = period
    return usage


def read(path: Origin, argument: str = "path", **arguments: Any) -> tuple[pd.DataFrame, Account]:
    return source.read(path, Options(HISTORY, **arguments), _build, argument)
