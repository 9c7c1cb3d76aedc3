"""Which column of the file feeds each column of the table, and what its rivals are."""

import re
from itertools import pairwise
from typing import NamedTuple

from helpers._files import units
from helpers._files.tables import headings, layout, qualifiers
from helpers._files.tables.columns import unknown_unit
from helpers._files.tables.headings import COLUMNS, REQUIRED, Heading, Rank
from helpers._files.tables.options import KEYS, key_of
from helpers._files.tables.reading import Reading, Source

_BLANK = "<heading>"
_PER_ASSEMBLY = re.compile(r"(?i)\bupa\b|assy|assembly")


class _Rival(NamedTuple):
    rank: float
    at: int
    heading: Heading


def _counts_lines(sample: list[str]) -> bool:
    """Tell whether a column's cells run 1, 2, 3, … or 10, 20, 30, …, perhaps afresh in each section."""
    numbers = [int(cell.rstrip(".")) for cell in sample if re.fullmatch(r"[0-9]{1,6}\.?", cell)]
    if not numbers or len(numbers) < 0.6 * len(sample) or numbers[0] not in (1, 10):
        return False
    steps = [second in (first + numbers[0], numbers[0]) for first, second in pairwise(numbers)]
    return sum(steps) >= 0.5 * len(steps)


def _rank(reading: Reading, at: int, heading: Heading) -> float:
    """Return a heading's rank, lowered if the cells under it speak against it."""
    sample = reading.sample(at)
    if heading.field == "part":
        if heading.rank == Rank.VAGUE and _counts_lines(sample):
            return Rank.LAST + 0.5
        codes = {cell for cell in sample if re.search(r"\d", cell) and " " not in cell}
        if heading.rank == Rank.LAST and 2 * len(codes) <= len(sample):  # "Material": steel, or Al 7075
            return Rank.LAST + 0.75
    elif heading.field != "description" and heading.usable:
        if heading.field == "cost" and qualifiers.holds_batches(reading.name(at), sample):
            return Rank.LAST + 0.5
        if not reading.is_numeric(at):
            return heading.rank + 0.5
    return heading.rank


def _told(reading: Reading) -> dict[str, Source]:
    """Return the columns that the caller has named."""
    chosen: dict[str, Source] = {}
    for key, wanted in reading.options.columns.items():
        column, field = KEYS[key]
        found = layout.positions(reading.names, wanted)
        for number in reading.heading_rows:  # either cell of a heading on two rows will do
            found = found or layout.positions(reading.rows[number], wanted)
        if not found:
            reading.fault(
                f"columns[{key!r}] is {wanted!r}, which is not among the headings {reading.listed()}"
            )
        elif len(found) > 1:
            reading.fault(f"columns[{key!r}] is {wanted!r}, which heads {len(found)} columns")
            reading.faults.suggest(*_alternatives(reading, {key: [(key, at) for at in found]}))
        elif any(source.at == found[0] for source in chosen.values()):
            reading.fault(f"columns names {reading.place(found[0])} twice")
        else:
            heading = headings.as_told(reading.name(found[0]), field, headings.is_ukrainian(reading.names))
            if heading.usable:
                chosen[column] = Source(found[0], heading)
            else:
                reading.fault(unknown_unit(field), found[0])
    return chosen


def _alternatives(reading: Reading, open_questions: dict[str, list[tuple[str, int]]]) -> list[str]:
    """Return `columns` with the first candidate for each question, and then with each other one."""

    def entry(column: str, candidates: list[tuple[str, int]]) -> tuple[str, str]:
        if not candidates:
            return "mtbf_hours" if column == "failure_rate" else column, _BLANK
        return candidates[0][0], reading.handle(candidates[0][1])

    first = {column: entry(column, candidates) for column, candidates in open_questions.items()}
    variants = [first] + [
        first | {column: entry(column, [candidate])}
        for column, candidates in open_questions.items()
        for candidate in candidates[1:4]
    ]
    lines = [reading.options.columns_with(dict(variant.values())) for variant in variants]
    return [lines[0], *(f"or {line}" for line in lines[1:])]


def _guesses(reading: Reading, column: str, free: list[int]) -> list[tuple[str, int]]:
    """Return the free columns whose headings mention a missing one, and which the caller could name."""
    found = []
    for at in free:
        field = headings.mentions(reading.name(at))[0]
        fits = field and KEYS[key_of(field)][0] == column and (column == "part" or reading.is_numeric(at))
        if fits and headings.as_told(reading.name(at), field, headings.is_ukrainian(reading.names)).usable:
            found.append((key_of(field), at))
    return sorted(found, key=lambda guess: headings.is_another_figure(reading.name(guess[1])))


def choose(reading: Reading) -> dict[str, Source]:
    """Return the source of each of the table's columns that the list has, and report those it lacks."""
    chosen, meanings = _told(reading), layout.meanings(reading.names, {})
    taken = {source.at for source in chosen.values()}
    ranked = sorted(_Rival(_rank(reading, at, heading), at, heading) for at, heading in meanings.items())
    open_questions: dict[str, list[tuple[str, int]]] = {}
    lacking = []
    for column in (column for column in COLUMNS if column not in reading.told):
        rivals = [rival for rival in ranked if rival.heading.column == column and rival.at not in taken]
        best = [rival for rival in rivals if rival.rank == rivals[0].rank and rival.heading.usable]
        if column == "description" and best and best[0].rank == Rank.LAST:  # goes with "Material" only
            best = (
                best if "part" in chosen and reading.name(chosen["part"].at)[:8].lower() == "material" else []
            )
        if len(best) > 1 and column != "description":
            reading.fault(f"{' and '.join(reading.place(rival.at) for rival in best)} each give the {column}")
            open_questions[column] = [(key_of(rival.heading.field), rival.at) for rival in best]
        elif best:
            chosen[column] = Source(best[0].at, best[0].heading)
        elif column in REQUIRED:
            for rival in rivals:
                reading.fault(unknown_unit(rival.heading.field), rival.at)
            reading.fault(f"no column for {column}; head one {REQUIRED[column]}")
            lacking.append(column)
    free = reading.other_positions(chosen)
    open_questions |= {column: _guesses(reading, column, free) for column in lacking}
    if open_questions:
        reading.faults.suggest(*_alternatives(reading, open_questions))
        if not all(open_questions.values()):
            reading.faults.suggest(f"where {_BLANK} is one of {reading.listed(free)}")
    chosen = {column: _with_unit_above(reading, source) for column, source in chosen.items()}
    return {column: chosen[column] for column in (*COLUMNS, "repair_days") if column in chosen}


def _with_unit_above(reading: Reading, source: Source) -> Source:
    """Return a source with the unit that the row over the headings gives to it."""
    at, heading = source
    number = reading.heading_rows[0] - 1
    row = reading.rows.get(number, [])
    if heading.field in ("part", "description", "quantity") or at >= len(row) or layout.has_bare_number(row):
        return source
    text = layout.unit_in(row[at], heading)
    above, own = units.read(heading.field, text, heading.ukrainian), heading.unit
    if not text or not above:
        return source
    if heading.column == "failure_rate" and own.names_time != above.names_time:  # "per 1000", and "FC"
        above = above._replace(size=above.size if own.size == 1 else own.size)
        above = above._replace(names_time=True, basis=above.basis or own.basis)
        own = own._replace(size=above.size, names_time=True, basis=above.basis)
    sizes_clash = own.is_stated and above.is_stated and (own.size, own.basis) != (above.size, above.basis)
    if sizes_clash or (own.currency and above.currency not in ("", own.currency)):
        reading.warn(
            f"{text!r} in row {number} disagrees with the heading of {reading.place(at)}, which is used"
        )
        return source
    unit = (above if above.is_stated else own)._replace(currency=own.currency or above.currency)
    if unit != heading.unit:
        reading.account.notices.append(f"the unit of {reading.place(at)} is {text!r}, from row {number}")
    return Source(at, heading._replace(unit=unit))


def _weigh_rival(reading: Reading, at: int, chosen: dict[str, Source]) -> None:
    name = reading.name(at)
    heading = headings.understand(name, headings.is_ukrainian(reading.names))
    field, rank = (heading.field, heading.rank) if heading and heading.usable else headings.mentions(name)
    if field in ("", "description") or (column := KEYS[key_of(field)][0]) not in chosen:
        return
    winner, understood = chosen[column], heading and heading.usable
    if not understood and (field == "part" or headings.is_another_figure(name)):
        return
    if field != "part" and not reading.is_numeric(at):
        return
    text = f"{column} is read from {reading.place(winner.at)}, not from {reading.place(at)}"
    outranked = rank >= Rank.VAGUE > winner.heading.rank
    if field == "part" or outranked or winner.heading.rank == Rank.OWN:
        reading.account.notices.append(text)
    else:
        keep = reading.confirmation(column, winner)
        swap = reading.options.columns_with({key_of(field): reading.handle(at)})
        reading.warn(f"{text}; give {keep} to confirm that, or {swap}")


def review(reading: Reading, chosen: dict[str, Source], free: list[int]) -> None:
    """Put in the account whatever the choice of columns passed over."""
    for at in free:
        if not headings.is_repair_time(reading.name(at)) or not reading.is_numeric(at):
            _weigh_rival(reading, at, chosen)
        elif "repair_days" not in chosen:
            argument = reading.options.columns_with({"repair_days": reading.handle(at)})
            reading.warn(
                f"{reading.place(at)} looks like a repair time, but lead_days is read from "
                f"{reading.place(chosen['lead_days'].at)}, so every part would be planned as if bought new; "
                f"give {argument}, and then repair_days=parts['repair_days'] to plan_stock"
            )
    for column, (at, heading) in chosen.items():
        confirm = reading.options.columns_with({column: _BLANK})
        if column == "lead_days" and headings.is_repair_time(reading.name(at)):
            reading.account.notices.append(f"lead_days is read from a repair time, {reading.place(at)}")
        if heading.remark:
            reading.warn(
                f"{heading.remark!r} in the heading of {reading.place(at)} is not understood, and is taken "
                f"to leave the unit alone: {units.describe(heading.field, heading.unit)}"
            )
        elif heading.rank == Rank.OWN:
            continue
        elif column == "part" and heading.rank == Rank.VAGUE and _counts_lines(reading.sample(at)):
            reading.warn(
                f"{reading.place(at)} gives the part, but looks like line numbers; choose with {confirm}"
            )
        elif column == "quantity" and heading.rank == Rank.LAST and _PER_ASSEMBLY.search(reading.name(at)):
            reading.warn(
                f"{reading.place(at)} counts per assembly, but is read as per aircraft; if that is right, "
                f"give {reading.confirmation(column, chosen[column])}"
            )
        elif column == "cost" and qualifiers.holds_batches(reading.name(at), reading.sample(at)):
            reading.warn(
                f"{reading.place(at)} gives the cost, but looks like the number of pieces that a price "
                f"covers; choose with {confirm}"
            )
