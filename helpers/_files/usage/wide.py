"""The counts of a history that has a row for each part and a column for each period."""

import math
from functools import cache
from itertools import takewhile

import numpy as np
import pandas as pd

from helpers._files import units
from helpers._files.faults import Fault, counted, in_pandas, listed, some
from helpers._files.sheets import cells
from helpers._files.tables import columns, headings
from helpers._files.tables.headings import Heading, Rank
from helpers._files.tables.reading import Reading, Source
from helpers._files.usage import dates, periods, returns

_MOST_USED = 500_000  # in a lead time of 5 months or more: its mean and ratio then fit the stock models
_BLANK = ("", "-", "–", "—")  # a spreadsheet's accounting format shows nothing as a dash
_FEWEST_RISES = 5  # with fewer, ordinary counts too often have no fall
_WAYS_PAST = (
    "keep_missing=True if it was not recorded, as before a part was added",
    "or blank_is_zero=True if none was used; with both, only a part's first blanks are not recorded",
)


def source(reading: Reading) -> Source:
    """Return the run of periods as one column, with any unknown unit that stands under their headings."""
    at, last, remark = reading.run[0], reading.heading_rows[-1], ""
    given = reading.options.unit("quantity")
    for number in [last] + [last + 1] * (last + 1 in reading.notes):
        under = {"".join(reading.rows[number][place : place + 1]) for place in reading.run}
        if len(under) == 1 and not given and not headings.understand(text := min(under), reading.lexicon):
            remark = remark if units.read("issued", text) else text
    return Source(at, Heading("issued", Rank.OWN, given or units.Unit(), remark=remark))


def counts(reading: Reading, labels: dict[int, str], leads: list[float]) -> pd.DataFrame:
    """Return the counts of each row that describes a part. NaN is a period that was not recorded."""
    keep_missing, blank_is_zero = reading.options.keep_missing, reading.options.blank_is_zero
    size = reading.chosen["quantity"].heading.unit.size

    @cache
    def count(cell: str, its_class: type) -> float:
        if (amount := cells.amount(cell)) and amount.unit and not cells.ERROR.fullmatch(cell):
            columns.written_unit(reading, "quantity", amount.unit, [])
        return columns.scaled(columns.value_of(cell, amount, "issued", reading.marks), size, "issued")

    table, blanks, negative, unmatched = [], [], list[str](), []
    fractions: dict[tuple[int, int], float] = {}
    for (number, row), lead in zip(reading.parts.items(), leads, strict=True):
        values, most = [], _MOST_USED // max(5, lead)
        late = len(list(takewhile(lambda cell: cell in _BLANK, map(row.__getitem__, labels))))
        for step, at in enumerate(labels):
            try:
                if row[at] in _BLANK:
                    is_zero = blank_is_zero and not (keep_missing and step < late)
                    blanks += [(number, at)] * (is_zero or not keep_missing)
                    value = 0 if is_zero else math.nan
                elif (value := count(row[at], type(row[at]))) > most:
                    raise Fault(f"is too large: the limit for this part is {most:,.0f}; count it in boxes")
                elif value % 1:
                    fractions[number, at] = value
            except Fault as fault:
                value = math.nan
                if not (keep_missing and isinstance(fault, columns.Missing)):
                    reading.fault_in(number, at, fault.cause, *fault.arguments)
            values.append(value)
        if found := {
            step: f"{row[at]!r} in row {number}, {labels[at]}"
            for step, at in enumerate(labels)
            if values[step] < 0
        }:
            negative += found.values()
            unmatched += [found[step] for step in returns.cancel(values)]
        table.append(values)
    used = pd.DataFrame(table, columns=list(labels.values()), dtype=float)
    returns.check(reading, fractions, len(negative), int((used > 0).sum().sum()))
    returns.report(reading, negative, unmatched)
    if blanks and blank_is_zero:
        reading.notice(f"{counted(len(blanks), 'blank')} taken as 0")
    elif blanks:
        reading.fault_in(
            *blanks[0], "is blank" + f", like {len(blanks) - 1:,} more" * (len(blanks) > 1), *_WAYS_PAST
        )
    if keep_missing and "part" in reading.chosen and (gaps := used.isna().sum(axis=1)).any():
        parts = reading.column(reading.chosen["part"].at).values()
        shown = [f"{gap} for {part}" for part, gap in zip(parts, gaps, strict=True) if gap]
        reading.notice(f"periods not recorded: {some(shown)}")
    return used


def check_parts(reading: Reading, parts: list[str]) -> None:
    """Warn of part numbers that follow one another as dates do, for the table may be the other way round."""
    if periods.are_dates(parts[:50]):
        place = reading.place(reading.chosen["part"].at)
        reading.warn(f"{place} gives the part, but looks like dates; give {periods.TRANSPOSED}")


def check_labels(reading: Reading) -> None:
    """Warn of words over or under the periods that part them into kinds, such as "Actual" and "Forecast"."""
    first, last, run = reading.heading_rows[0], reading.heading_rows[-1], sorted(reading.run)
    for number in [first - 1, *reading.heading_rows] + [last + 1] * (last + 1 in reading.notes):
        row = [] if number in reading.options.skip_rows else reading.rows.get(number, [])
        written = {at: row[at] for at in run if at < len(row) and row[at] and row[at] != reading.name(at)}
        labels = {at: words for at, cell in written.items() if (words := dates.strange_words(cell))}
        if len(set(labels.values())) > 1 or min(labels, default=run[0]) > run[0]:
            reading.warn(
                f"row {number} marks periods with {listed(dict.fromkeys(labels.values()))}, but all are "
                f"read as usage; give {reading.options.skipping([number])} if they all are, "
                f"or else {in_pandas('dropped the other columns')}"
            )


def check_running_totals(reading: Reading, used: pd.DataFrame, period: str) -> None:
    """Warn of counts that never fall, or only at one time of the year, as running totals do."""
    changes = np.diff(used.to_numpy())
    rises, falls = (changes > 0).sum(), (changes < 0).sum(axis=0)
    times_of_year = set(np.flatnonzero(falls) % {"week": 52, "month": 12, "quarter": 4}[period])
    is_doubtful = len(times_of_year) <= 1 and rises >= _FEWEST_RISES + _FEWEST_RISES * falls.sum()
    if is_doubtful and not reading.has_unit("quantity"):
        reading.warn(
            f"no row ever falls{', except once a year' * bool(times_of_year)}, so the counts may be running "
            f"totals; give {reading.options.units_with('quantity', 1)} if each is one {period}'s usage, "
            f"or else {in_pandas('taken from each total the one before it')}"
        )
