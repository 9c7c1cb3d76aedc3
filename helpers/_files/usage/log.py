"""From a log with a row for each issue to the counts of each part in each period."""

from collections import defaultdict
from datetime import date
from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd

from helpers._files.faults import Fault
from helpers._files.sheets import cells, limits
from helpers._files.tables import headings
from helpers._files.tables.account import examples
from helpers._files.tables.options import PERIODS
from helpers._files.tables.reading import Reading
from helpers._files.usage import dates, returns
from helpers._files.usage.dates import Moment

_ORDERS = {True: "day first", False: "month first"}
_ORDER_ARGUMENT = "day_first=True if 03/04/2025 is 3 April, or day_first=False if it is 4 March"
_LONGEST_GAP = 2 * 365  # days without any issue; a longer one suggests a mistyped year


def _readings(text: str) -> dict[bool, Moment]:
    """Return what a date means if the day comes first, and if the month does."""
    found: dict[bool, Moment] = {}
    for spelling in dates.SPELLINGS:
        # 03/04 is no month and year here: it may be a day that lacks its year.
        if spelling != "m y" and (moment := dates.moment(text, spelling)) and moment.day:
            orders = {"d m": [True], "m d": [False]}.get(spelling[:3], list(_ORDERS))
            found = dict.fromkeys(orders, moment) | found
    return found


def moments(reading: Reading) -> list[Moment]:
    """Return the date of each row. One such as 13/04/2025 settles the order of day and month for all."""
    at, day_first, read = reading.chosen["date"].at, reading.options.day_first, cache(_readings)
    written = reading.column(at)
    found = {row: read(dates.without_time(cell)) for row, cell in written.items()}
    for years in (place for place in reading.free if headings.says(reading.name(place), "calendar_year")):
        for row, year in reading.column(years).items():  # a column for the year, and one for the month
            found[row] = found[row] or read(f"{year} {reading.name(at)} {written[row]}")
    telling = {min(each): row for row, each in reversed(found.items()) if len(each) == 1}
    doubtful = next((row for row, each in found.items() if len(set(each.values())) > 1), None)
    if day_first is None and len(telling) > 1:
        cause = (
            f"has the month first, but {written[telling[True]]!r} in row {telling[True]} has the day first"
        )
        reading.fault_in(telling[False], at, cause, _ORDER_ARGUMENT)
    elif day_first is None and doubtful and not telling:
        cause = "could have the day or the month first, and no other date settles which"
        reading.fault_in(doubtful, at, cause, _ORDER_ARGUMENT)
    elif day_first is None and telling:
        [(day_first, row)] = telling.items()
        reading.notice(
            f"dates are read {_ORDERS[day_first]}, year last, because of {written[row]!r} in row {row}"
        )
    if telling and any(isinstance(cell, cells.Date) for cell in written.values()):
        reading.warn(
            f"{reading.place(at)} mixes dates with text, so some days and months may have been swapped"
        )
    if lost := {
        row: written[row] for row, each in found.items() if each and dates.is_lost_week(each[min(each)])
    }:
        reading.warn(
            f"that year has no ISO week 53, so {examples(lost)} is counted in the next year's week 1; if the "
            "weeks are numbered in another way, as by Excel's WEEKNUM, use the dates themselves"
        )
    for row, each in found.items():
        if not each or (day_first is not None and day_first not in each):
            form = f" with the {_ORDERS[bool(day_first)]}" if each else ", such as 2025-03-14"
            reading.fault_in(row, at, f"is not a date{form}")
    return [each[bool(day_first)] for each in found.values() if bool(day_first) in each]


def period_of(found: list[Moment], period: str | None) -> str:
    """Return the period by which to add up. A log that is kept by months cannot give weeks."""
    grains = {moment.grain for moment in found} - {"day"}
    period = period or max(grains, key=PERIODS.index, default="month")
    if coarser := [grain for grain in grains if PERIODS.index(grain) > PERIODS.index(period)]:
        raise Fault(f"the log is kept by {coarser[0]}s, but period is {period!r}; leave it out")
    return period


def counts(
    reading: Reading, keys: list[str], days: list[date], issued: list[float], period: str
) -> pd.DataFrame:
    """Return what was issued of each part in each period from the first date to the last, less returns."""
    rows, at = list(reading.parts), reading.chosen["date"].at
    returned = {step: f"{count:g} in row {rows[step]}" for step, count in enumerate(issued) if count < 0}
    steps_of, with_returns, unmatched = defaultdict(list), {keys[step] for step in returned}, []
    for step, key in enumerate(keys):
        if key in with_returns:
            steps_of[key].append(step)
    net = np.array(issued)
    for steps in steps_of.values():
        steps.sort(key=lambda step: (days[step], issued[step] < 0))  # on one day, issues come first
        own = [issued[step] for step in steps]
        unmatched += [returned[steps[place]] for place in returns.cancel(own)]
        net[steps] = own
    returns.report(reading, list(returned.values()), unmatched)

    index = {day: dates.index(day, period) for day in sorted(set(days))}
    for before, after in pairwise(index):
        if (after - before).days > _LONGEST_GAP:
            ends = {
                row: reading.parts[row][at] for row in (rows[days.index(before)], rows[days.index(after)])
            }
            reading.warn(f"nothing was issued between {examples(ends)}; if a date is wrong, give skip_rows")
    span = range(min(index.values()), max(index.values()) + 1)
    places, parts = pd.factorize(pd.Series(keys), sort=True)
    if len(parts) * len(span) > limits.LOG.cells:
        size = f"{len(parts):,} parts by {len(span):,} {period}s, from {min(index)} to {max(index)},"
        raise Fault(
            f"{size} are beyond the limit of {limits.LOG.cells:,} counts",
            "a longer period, or skip_rows for a wrong date",
        )
    table = np.zeros((len(parts), len(span)))
    np.add.at(table, (places, [index[day] - span[0] for day in days]), net)
    reading.notice(
        f"the log runs from {min(index)} to {max(index)}, and its first and last {period}s count as whole; "
        f"if the record began or ended inside a {period}, drop that column, or demand will look uneven"
    )
    return pd.DataFrame(table, parts, [dates.label(position, period) for position in span])
