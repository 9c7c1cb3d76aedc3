"""The columns of a usage history, and the way from its rows of cells to its table."""

import math
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import pandas as pd

from helpers._files import units
from helpers._files.faults import Fault, counted, letter, listed, some
from helpers._files.sheets import cells, limits
from helpers._files.tables import columns, layout, source, steps
from helpers._files.tables.account import Account
from helpers._files.tables.kind import COMPLETE, Key, Kind
from helpers._files.tables.options import Options
from helpers._files.tables.reading import BLANK, Reading
from helpers._files.tables.source import Origin, Sheet
from helpers._files.usage import dates, log, log_checks, periods, returns, wide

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
            reading.fault_in(row, at, cause, reading.options.any_unit("lead_months"))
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
    wide.check_parts(reading, keys)
    wide.check_labels(reading)
    wide.check_running_totals(reading, used, run.period)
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
    if "part" not in found:
        reading.faults.suggest(periods.TRANSPOSED)
    elif "quantity" not in found and not each:
        reading.faults.suggest(f"{reading.options.units_with('quantity', 1)}, if each row is one piece")
    if "quantity" in found and blank_is_zero:
        found["quantity"] = [0 if math.isnan(count) else count for count in found["quantity"]]
    issued = found.get("quantity") or [float((each or units.Unit()).size)] * len(reading.parts)
    at = reading.chosen["quantity"].at if "quantity" in found else 0
    fractions = {(row, at): count for row, count in zip(reading.parts, issued, strict=True) if count % 1 > 0}
    negative = sum(count < 0 for count in issued)
    returns.check(reading, fractions, negative, len(issued) - negative)
    figures, dated = _figures(reading, found), log.moments(reading) if "date" in found else {}
    reading.faults.raise_if_any()
    moments = [dated[row] for row in reading.parts]
    period, days = (
        log.period_of(moments, reading.options.period),
        [moment.day for moment in moments if moment.day],
    )
    key_of = {number: cells.part_key(number) for number in set(found["part"])}
    keys = [key_of[number] for number in found["part"]]
    used = log.counts(reading, keys, days, issued, period, *log.ends(reading, dated))
    log_checks.reconcile(reading, issued, float(used.sum().sum()))
    log_checks.review(reading, issued)
    latest_first = figures.loc[sorted(range(len(days)), key=days.__getitem__)[::-1]]
    return _one_row_each(reading, latest_first, keys, "latest").loc[used.index].join(used), period


def _turned(sheet: Sheet, options: Options) -> Sheet | None:
    """Exchange a sheet's rows and columns, if it has a row for each period and a column for each part."""
    wider = (number for number, row in sheet.rows.items() if sum(map(bool, row)) > 1 or not row[0])
    top = next(wider, 0)
    names = sheet.rows.get(top, [""])
    if options.columns or layout.named(names, options) != ({"date"} if names[0] else set()):
        return None
    if names[0] and not layout.named(names[:1], options) or (not names[0] and _has_run(names)):
        return None
    body = [row for number, row in sheet.rows.items() if number > top]
    has_dates = _has_run([row[0] for row in body]) and len({row[0] for row in body}) == len(body)
    if not has_dates or any(
        cell[:1].isalpha() and not cells.is_blank(cell) for row in body for cell in row[1:]
    ):
        return None
    turned = map(list, zip_longest(["part", *names[1:]], *body, fillvalue=""))
    titles = {number: row for number, row in sheet.rows.items() if number < top}
    return Sheet(titles | {number: row for number, row in enumerate(turned, top) if any(row)})


def _build(sheet: Sheet, options: Options, account: Account) -> pd.DataFrame:
    """Return the history that a sheet holds, and fill in its `account`, or raise one `Fault`."""
    if not (turned := _turned(sheet, options)):
        return _history(sheet, options, account)
    done = "each column is read as a part, so rows and columns are exchanged in all that is said here"
    as_a_log = f"{options.columns_with({'part': BLANK, 'quantity': BLANK})}, if each row is one issue"
    account.notices.append(done)
    try:
        usage = _history(turned, options, account)
    except Fault as fault:  # `period` would take the dates of a log for a run
        arguments = [argument for argument in fault.arguments if argument != periods.IN_ORDER]
        raise Fault(f"{done}: {fault}", *arguments, as_a_log) from None
    if words := [part for part in usage.index if not any(map(str.isdigit, part))]:
        account.warnings.append(f"the headings {listed(words)} are read as part numbers; give {as_a_log}")
    return usage


def _history(sheet: Sheet, options: Options, account: Account) -> pd.DataFrame:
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
