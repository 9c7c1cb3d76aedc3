"""From a log with a row for each issue to the counts of each part in each period."""

import re
from collections import defaultdict
from datetime import date
from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd

from helpers._files.faults import Fault, counted, in_pandas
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
_LONGEST_IDLE = 92  # days at an end of a log in which `where` keeps nothing; more suggests another record


def _readings(text: str) -> dict[bool, Moment]:
    """Return what a date means if the day comes first, and if the month does."""
    found: dict[bool, Moment] = {}
    for spelling in dates.SPELLINGS:
        # 03/04 is no month and year here: it may be a day that lacks its year.
        if spelling != "m y" and (moment := dates.moment(text, spelling)) and moment.day:
            orders = {"d m": [True], "m d": [False]}.get(spelling[:3], list(_ORDERS))
            found = dict.fromkeys(orders, moment) | found
    return found


def moments(reading: Reading) -> dict[int, Moment]:
    """Return the date of each row, and also of those that `where` leaves out, if they have one.

    A date such as 13/04/2025 settles the order of day and month for all.
    """
    at, day_first, read = reading.chosen["date"].at, reading.options.day_first, cache(_readings)
    written = reading.whole_column(at)
    found = {row: read(dates.without_time(cell)) for row, cell in written.items()}
    for years in (place for place in reading.free if headings.says(reading.name(place), "calendar_year")):
        for row, year in reading.whole_column(years).items():  # the year and the month stand apart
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
        if row in reading.parts and (not each or (day_first is not None and day_first not in each)):
            form = f" with the {_ORDERS[bool(day_first)]}" if each else ", such as 2025-03-14"
            # To skip a row with no date would lose an issue of the day above it.
            carry = [in_pandas("filled in each date, with ffill() if it is the one above")] * (
                not written[row]
            )
            reading.fault_in(row, at, f"is not a date{form}", *carry)
    return {row: each[bool(day_first)] for row, each in found.items() if bool(day_first) in each}


def _names_time(cell: str) -> bool:
    """Tell whether a cell is a date, a period or a year such as FY2025. A code such as 261 is none."""
    found = (dates.moment(cell, spelling) for spelling in dates.SPELLINGS if spelling != "s")
    is_year = re.fullmatch(r"\D*(19|20)\d\d", cell)
    return bool(is_year) or any(moment and moment.grain != "number" for moment in found)


def ends(reading: Reading, found: dict[int, Moment]) -> tuple[date, date]:
    """Return the first and the last day of the record.

    A month with only receipts is a month with no usage, so the rows that `where` leaves out count here.
    Those that it leaves out by their time do not: who asks for one year wants the usage of that year.
    """
    other_times = set[int]()
    for at, rows in reading.selectors.items():
        is_date = at == reading.chosen["date"].at or headings.says(reading.name(at), "calendar_year")
        if is_date or all(map(_names_time, set(reading.whole_column(at).values()) - {""})):
            other_times |= rows
    days = {row: moment.day for row, moment in found.items() if moment.day}
    kept = [days[row] for row in reading.parts]
    in_time = [day for row, day in days.items() if row not in other_times]
    first, last = min(in_time), max(in_time)
    for start, end in [(first, min(kept)), (max(kept), last)]:
        if (end - start).days > _LONGEST_IDLE:
            reading.warn(
                f"where keeps no row between {start} and {end}, and that counts as time with no usage; if "
                f"the record does not cover that time, give {in_pandas('dropped its rows')}"
            )
    if holes := [row for row in other_times & days.keys() if first < days[row] < last]:
        reading.warn(
            f"where leaves out {counted(len(holes), 'row')} by their time, between {first} and {last}, and "
            "that counts as time with no usage; keep a stretch of time that has no gap"
        )
    return first, last


def period_of(found: list[Moment], period: str | None) -> str:
    """Return the period by which to add up. A log that is kept by months cannot give weeks."""
    grains = {moment.grain for moment in found} - {"day"}
    period = period or max(grains, key=PERIODS.index, default="month")
    if coarser := [grain for grain in grains if PERIODS.index(grain) > PERIODS.index(period)]:
        raise Fault(f"the log is kept by {coarser[0]}s, but period is {period!r}; leave it out")
    return period


def counts(
    reading: Reading,
    keys: list[str],
    days: list[date],
    issued: list[float],
    period: str,
    first: date,
    last: date,
) -> pd.DataFrame:
    """Return what was issued of each part in each period from the `first` day to the `last`, less returns."""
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
            around = {
                row: reading.parts[row][at] for row in (rows[days.index(before)], rows[days.index(after)])
            }
            reading.warn(f"nothing was issued between {examples(around)}; if a date is wrong, give skip_rows")
    span = range(dates.index(first, period), dates.index(last, period) + 1)
    places, parts = pd.factorize(pd.Series(keys), sort=True)
    if len(parts) * len(span) > limits.LOG.cells:
        size = f"{len(parts):,} parts by {len(span):,} {period}s, from {first} to {last},"
        raise Fault(
            f"{size} are beyond the limit of {limits.LOG.cells:,} counts",
            "a longer period, or skip_rows for a wrong date",
        )
    table = np.zeros((len(parts), len(span)))
    np.add.at(table, (places, [index[day] - span[0] for day in days]), net)
    reading.notice(
        f"the log runs from {first} to {last}, and its first and last {period}s count as whole; "
        f"if the record began or ended inside a {period}, drop that column, or demand will look uneven"
    )
    return pd.DataFrame(table, parts, [dates.label(position, period) for position in span])
