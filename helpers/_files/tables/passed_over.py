"""What the choice of columns passed over: rival columns, and words that were not understood."""

import re

from helpers._files import units
from helpers._files.faults import listed
from helpers._files.sheets import cells
from helpers._files.tables import choice, headings, qualifiers
from helpers._files.tables.headings import LABELS, Rank
from helpers._files.tables.reading import BLANK, Reading

_UNDERSTOOD = ("another_figure", "repair_time", "stock", "position", "attribute", "over_periods")


def as_written(words: list[str], text: str) -> str:
    """Return some words of a text, quoted, and in its own spelling where that can be found."""
    spellings = {word.lower(): word for word in re.findall(r"[^\W\d_]+", text)}
    return repr(" ".join(spellings.get(word, word) for word in words))


def _weigh(reading: Reading, at: int) -> None:
    """Say why a column whose heading names one of the table's does not feed it."""
    name, kind = reading.name(at), reading.options.kind
    heading = headings.understand(name, reading.lexicon)
    understood = heading and heading.usable
    field, rank = heading[:2] if heading and understood else headings.mentions(name, reading.lexicon)
    if field in ("", "description") or (column := kind.column_of(field)) not in kind.sought:
        return
    if not understood and (field in LABELS or headings.says(name, "another_figure")):
        return
    if field not in LABELS and not reading.is_numeric(at):
        return
    swap = reading.options.columns_with({kind.key_for(column, field): reading.handle(at)})
    if column not in reading.chosen:
        return reading.warn(
            f"{column} is missing, though {reading.place(at)} may give it; if so, give {swap}"
        )
    winner = reading.chosen[column]
    text = f"{column} is read from {reading.place(winner.at)}, not from {reading.place(at)}"
    outranked = rank >= Rank.VAGUE > winner.heading.rank
    if field == "part" or outranked or winner.heading.rank == Rank.OWN:
        reading.notice(text)
    else:
        reading.warn(f"{text}; give {reading.confirmation(column)} to confirm that, or {swap}")


def _is_unknown_figure(reading: Reading, at: int) -> bool:
    """Tell whether a column holds mostly numbers, under a heading that says nothing to the reader."""
    name, sample = reading.name(at), reading.sample(at)
    field = headings.mentions(name, reading.lexicon)[0]
    if field or headings.says(name, *_UNDERSTOOD) or (len(sample) > 1 and choice.counts_lines(sample)):
        return False
    return 2 * sum(cells.is_number(cell) and ":" not in cell for cell in sample) > len(sample)


def is_vague(reading: Reading, column: str) -> bool:
    """Tell whether a column's heading could as well stand over another figure, as "Qty" or "Cost" could."""
    at, heading = reading.chosen[column]
    name = " ".join(word for word in units.words(reading.name(at)) if not units.currency(word))
    is_bare = " " not in name and headings.says(name, "line_value") and heading.rank != Rank.OWN
    return is_bare or heading.rank >= Rank.VAGUE


def review(reading: Reading) -> None:
    """Put in the account whatever speaks against the chosen columns."""
    for at in reading.free:
        _weigh(reading, at)
    unexplained = [at for at in reading.free if at not in reading.selectors]
    unknown = [reading.handle(at) for at in unexplained if _is_unknown_figure(reading, at)]
    for column, (at, heading) in reading.chosen.items():
        place, name, sample = reading.place(at), reading.name(at), reading.sample(at)
        choose = f"choose with {reading.options.columns_with({column: BLANK})}"
        if column in ("lead_days", "lead_months") and headings.is_repair_time(name):
            reading.notice(f"{column} is read from a repair time, {place}")
        if heading.remark:
            remark = as_written(heading.remark.split(), name)
            reading.warn(
                f"{remark} is not understood in the heading of {place}, which {reading.unit_advice(column)}"
            )
        if unknown and heading.field not in LABELS and is_vague(reading, column):
            reading.warn(
                f"{column} is read from {place}, a vague heading, and its rivals may be {listed(unknown)}, "
                f"which are not understood; give {reading.confirmation(column)} to confirm that, or name one"
            )
        if column == "part" and heading.rank == Rank.VAGUE and choice.counts_lines(sample):
            reading.warn(f"{place} gives the part, but looks like line numbers; {choose}")
        if column == "cost" and heading.rank != Rank.OWN and qualifiers.holds_batches(name, sample):
            reading.warn(
                f"{place} gives the cost, but looks like the number of pieces that a price covers; {choose}"
            )
