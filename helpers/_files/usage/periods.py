"""Which columns of a history are its periods, how long those are, and in what order they stand."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import groupby, pairwise
from typing import NamedTuple

from helpers._files import vocabulary
from helpers._files.faults import Fault, in_pandas, letter, listed
from helpers._files.tables import headings, layout
from helpers._files.tables.options import PERIODS
from helpers._files.tables.reading import Reading
from helpers._files.usage import dates
from helpers._files.usage.dates import Moment

FEWEST = 3  # two to estimate from, and one to replay
_CHOICES = "period='week', 'month' or 'quarter'"
IN_ORDER = f"{_CHOICES}, to take the columns in the order given, from the oldest"
TRANSPOSED = f"{in_pandas('exchanged rows and columns')}, if each column is a part"
_POSSIBLE = {"day": ("month", "week", "quarter"), "month": ("month", "quarter")}  # that a spelling may head
_IN_A_YEAR = {"week": 53, "month": 12, "quarter": 4}
_MAY_COUNT_WEEKS = ("Y m", "m Y", "Ym", "m y")  # 2024-07 may be the seventh of anything
_SUMMARY = vocabulary.pattern(r"\b(<summary>|<total>)\b")


class Run(NamedTuple):
    """The `labels` of the periods by position, from the oldest, and the causes of any `breaks`."""

    labels: dict[int, str]
    period: str = ""
    spelling: str = ""
    breaks: dict[int, str] = {}


def _follows(first: Moment, second: Moment, period: str) -> bool:
    step = second.position - first.position
    if first.grain == "number" or (first.grain, period) == ("day", "week"):
        return step == (1 if first.grain == "number" else 7)
    if first.grain == "day" and first.day and second.day:
        return dates.index(second.day, "month") - dates.index(first.day, "month") == dates.MONTHS_IN[period]
    step = step if first.day else step % _IN_A_YEAR[first.grain]
    if period == "week":
        has_53 = first.day and (first.day + timedelta(weeks=1)).isocalendar().week == 53  # most years do not
        return step == 1 or (step == 2 and first.position % 53 == 51 and not has_53)
    return step == dates.MONTHS_IN[period] // dates.MONTHS_IN[first.grain]


def _runs(labels: dict[int, str]) -> Iterator[Run]:
    """Yield each way to read some of the labels as a run."""
    for spelling, grain in dates.SPELLINGS.items():
        found = {at: moment for at, text in labels.items() if (moment := dates.moment(text, spelling))}
        numbered = "month" if spelling == "M n" else ""
        for period in _POSSIBLE.get(grain, [numbered if grain == "number" else grain]) if found else ():
            for order in [list(found)] if grain == "number" else [list(found), list(found)[::-1]]:
                breaks = {
                    second: f"is not the {period or 'period'} after {labels[first]!r}"
                    for first, second in pairwise(order)
                    if not _follows(found[first], found[second], period)
                }
                if grain == "number" and found[order[0]].position != 1:
                    breaks[order[0]] = "is not number 1"
                yield Run({at: labels[at] for at in order}, period, spelling, breaks)


def are_dates(texts: list[str]) -> bool:
    """Tell whether most of some texts make a run of periods. Bare numbers do not count."""
    labels = {at: text for at, text in enumerate(texts) if not text.isdecimal()}
    runs = (run for run in _runs(labels) if not run.breaks)
    return any(len(run.labels) >= max(FEWEST, len(texts) / 2) for run in runs)


def _candidates(reading: Reading, row: list[str], taken: set[int]) -> dict[int, str]:
    """Return the cells of a row of headings that may head a period. Totals and averages do not."""
    return {
        at: str(text)
        for at, text in enumerate(row)
        if at not in taken
        and (text or reading.is_numeric(at))
        and not _SUMMARY.search(text)
        and (
            dates.is_period(text) or not headings.says(text, "over_periods", "stock", "position", "attribute")
        )
    }


def _likeliest(reading: Reading) -> tuple[Run, dict[int, str]]:
    """Return the best run, and the labels around it. They may stand just over or under the headings."""
    meanings = layout.meanings(reading.names, reading.options)
    taken = {
        at
        for at, heading in meanings.items()
        if heading.field != "issued" and not reading.name(at)[:1].isdigit()
    }
    first, last = reading.heading_rows[0], reading.heading_rows[-1]
    near = {
        number: reading.rows[number]
        for number in (*reading.heading_rows, first - 1, last + 1)
        if number in reading.rows
    }
    if (
        any(any(near.get(last + 1, [])[at : at + 1]) for at in taken if meanings[at].field == "part")
        or not taken
    ):
        near.pop(last + 1, None)
    tried = []
    for number, row in [(last, reading.names), *near.items()]:
        labels = _candidates(reading, row, taken)
        is_own = number in reading.heading_rows
        tried += [
            (run, labels, number)
            for run in [Run({}), *_runs(labels)]
            if is_own or (len(run.labels) >= FEWEST and not run.breaks)
        ]
    run, labels, number = min(tried, key=lambda each: (-len(each[0].labels), len(each[0].breaks)))
    if number not in reading.heading_rows:
        reading.heading_rows = sorted([*reading.heading_rows, number])
    reading.names += [""] * (max(labels, default=0) + 1 - len(reading.names))
    for at, text in run.labels.items():
        reading.names[at] = text
    return run, labels


def _in_the_order_given(reading: Reading, labels: dict[int, str], period: str) -> Run:
    """Return the columns whose headings could name periods, or else the longest stretch of unknown ones."""
    places = [at for at, text in labels.items() if dates.may_be_period(text)]
    if len(places) < FEWEST:
        free = [at for at in labels if reading.is_numeric(at) or not reading.sample(at)]
        stretches = (
            [at for _, at in group] for _, group in groupby(enumerate(free), lambda pair: pair[1] - pair[0])
        )
        places = max(stretches, key=len, default=[])
    strange = dict.fromkeys(dates.strange_words(labels[at]) for at in places)
    if len(strange) > 1:  # one word in all of them is just the name of a period
        reading.warn(
            f"{listed(strange)} in the headings are not understood, and each column is taken as a {period}; "
            "if one is a price or a lead time, name it in columns"
        )
    return Run({at: labels[at] for at in places}, period)


def _named_in_a_title(reading: Reading) -> str:
    """Return the period of numbered columns, and say in the account where that comes from."""
    above = [
        cell for number, row in reading.rows.items() if number < reading.heading_rows[-1] for cell in row
    ]
    named = {period: cell for period in PERIODS for cell in above if headings.says(cell, f"by_{period}")}
    if len(named) == 1:
        [(period, title)] = named.items()
        reading.notice(
            f"the numbered columns are taken as {period}s, because of {title!r}; period= overrules that"
        )
        return period
    reading.warn(
        f"the numbered columns do not say how long a period is, and months are assumed; give {_CHOICES}"
    )
    return "month"


def find(reading: Reading) -> Run:
    """Return the run of periods. Without `period=`, the headings must make one with no break."""
    (run, labels), period = _likeliest(reading), reading.options.period
    odd = [
        at for at, text in labels.items() if at not in run.labels and (not text or dates.may_be_period(text))
    ]
    alike = [
        spelling for spelling, grain in dates.SPELLINGS.items() if grain == dates.SPELLINGS.get(run.spelling)
    ]
    strays = [at for at in odd if any(dates.moment(labels[at], spelling) for spelling in alike)]
    run = run._replace(breaks=run.breaks | dict.fromkeys(strays, "is not spelled as the other periods are"))
    is_whole = len(run.labels) >= FEWEST and not run.breaks
    if period and is_whole and run.period not in ("", period) and run.spelling not in _MAY_COUNT_WEEKS:
        raise Fault(f"the columns are {run.period}s, but period is {period!r}; leave it out")
    if period and (not is_whole or run.period not in ("", period)):
        if run.breaks and run.period == period:
            at, cause = next(iter(run.breaks.items()))
            reading.warn(
                f"{reading.place(at)} {cause}, but the columns are taken as they stand, with none between"
            )
        run, odd = _in_the_order_given(reading, labels, period), []
    if len(run.labels) < FEWEST:
        cause = f"at least {FEWEST} periods are needed, got {len(run.labels)} in {listed(reading.names)}"
        as_a_log = reading.options.columns_with({"date": "<heading>", "quantity": "<heading>"})
        raise Fault(
            f"row {reading.heading_rows[0]}: {cause}",
            *[IN_ORDER] * (not period),
            f"{as_a_log}, if each row is one issue",
            TRANSPOSED,
        )
    for at, cause in run.breaks.items():
        reading.fault(cause, at, IN_ORDER)
    for at in filter(reading.is_numeric, odd):
        if at - 1 in run.labels or at + 1 in run.labels:
            is_inside = min(run.labels) < at < max(run.labels)  # so the run is whole without it
            say = reading.notice if is_inside else reading.warn
            say(f"{reading.place(at)} is left out, since it is not headed as the periods beside it are")
    unique: dict[str, int] = {}
    for at, text in run.labels.items():
        unique[text if text and text not in unique else f"{text} (column {letter(at)})".lstrip()] = at
    return Run({at: text for text, at in unique.items()}, period or run.period or _named_in_a_title(reading))
