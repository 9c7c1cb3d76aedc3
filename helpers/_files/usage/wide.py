"""The counts of a history that has a row for each part and a column for each period."""

import math
from functools import cache
from itertools import takewhile

import pandas as pd

from helpers._files import units
from helpers._files.faults import Fault, counted, some
from helpers._files.sheets import cells
from helpers._files.tables import columns, headings
from helpers._files.tables.headings import Heading, Rank
from helpers._files.tables.reading import Reading, Source
from helpers._files.usage import returns

_MOST_USED = 500_000  # in a lead time of 5 months or more: its mean and ratio then fit the stock models
_BLANK = ("", "-", "–", "—")  # a spreadsheet's accounting format shows nothing as a dash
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
    returns.report(reading, negative, unmatched, int((used > 0).sum().sum()))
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
