"""Which column of the file feeds each column of the table."""

import re
from itertools import pairwise
from typing import NamedTuple

from helpers._files import units
from helpers._files.faults import Fault, in_pandas, listed
from helpers._files.tables import columns, headings, layout, qualifiers
from helpers._files.tables.headings import LABELS, PLAIN, Heading, Rank
from helpers._files.tables.reading import BLANK, Reading, Source


class _Rival(NamedTuple):
    rank: float
    at: int
    heading: Heading


def counts_lines(sample: list[str]) -> bool:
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
        if heading.rank == Rank.VAGUE and counts_lines(sample):
            return Rank.LAST + 0.5
        codes = {cell for cell in sample if re.search(r"\d", cell) and " " not in cell}
        if heading.rank == Rank.LAST and 2 * len(codes) <= len(sample):  # "Material": steel, or Al 7075
            return Rank.LAST + 0.75
    elif heading.field not in LABELS and heading.usable:
        if heading.field == "cost" and qualifiers.holds_batches(reading.name(at), sample):
            return Rank.LAST + 0.5
        if not reading.is_numeric(at):
            return heading.rank + 0.5
    return (
        Rank.OWN - 0.5 if reading.name(at) == reading.options.kind.column_of(heading.field) else heading.rank
    )


def _take(reading: Reading, key: str, at: int) -> None:
    """Choose a column that the caller has named."""
    column, field, _ = reading.options.kind.keys[key]
    if field in PLAIN:
        heading = Heading(field, Rank.OWN)
    else:
        heading = headings.as_told(reading.name(at), field, reading.lexicon)
    if heading.usable or key in reading.options.units:
        reading.chosen[column] = Source(at, heading._replace(rank=Rank.OWN))
    else:
        reading.fault(columns.unknown_unit(field), at, reading.options.any_unit(key))


def _told(reading: Reading) -> None:
    """Choose the columns that `columns` names."""
    for key, wanted in reading.options.columns.items():
        column, field, _ = reading.options.kind.keys[key]
        found = reading.positions(wanted)
        if not found:
            reading.fault(
                f"columns[{key!r}] is {wanted!r}, which is not among the headings {listed(reading.names)}"
            )
        elif len(found) > 1:
            choices = _alternatives(reading, {column: [(field, at) for at in found]})
            reading.fault(f"columns[{key!r}] is {wanted!r}, which heads {len(found)} columns", None, *choices)
        elif any(source.at == found[0] for source in reading.chosen.values()):
            reading.fault(f"columns names {reading.place(found[0])} twice")
        else:
            _take(reading, key, found[0])


def _optional(reading: Reading) -> None:
    """Choose the optional columns that the file has, among those that are still free."""
    free = reading.other_positions()
    for column, names in reading.options.kind.optional.items():
        found = [at for name in names for at in reading.positions(name) if at in free]
        if found and not reading.is_told(column):
            _take(reading, column, found[0])


def _alternatives(reading: Reading, open_questions: dict[str, list[tuple[str, int]]]) -> list[str]:
    """Return `columns` with the first candidate for each question, and then with each other one."""

    def entry(column: str, candidates: list[tuple[str, int]]) -> tuple[str, str]:
        field, name = (candidates[0][0], reading.handle(candidates[0][1])) if candidates else ("", BLANK)
        return reading.options.kind.key_for(column, field), name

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
        field = headings.mentions(reading.name(at), reading.lexicon)[0]
        fits = field and reading.options.kind.column_of(field) == column
        if fits and (field in LABELS or reading.is_numeric(at)):
            found += [(field, at)] * headings.as_told(reading.name(at), field, reading.lexicon).usable
    return sorted(found, key=lambda guess: headings.says(reading.name(guess[1]), "another_figure"))


def _best(reading: Reading, column: str, rivals: list[_Rival]) -> list[_Rival]:
    """Return the rivals that tie for a column. One in an unknown unit will do if the caller gives that."""
    kind, chosen = reading.options.kind, reading.chosen
    best = [
        rival
        for rival in rivals
        if rival.rank == rivals[0].rank
        and (
            rival.heading.usable
            or kind.key_for(column, rival.heading.field) in reading.options.units
            and not headings.says(reading.name(rival.at), "another_figure")
        )
    ]
    if column == "description" and best and best[0].rank == Rank.LAST:  # goes with "Material" only
        return best[:1] * ("part" in chosen and reading.name(chosen["part"].at)[:8].lower() == "material")
    return best[:1] if column == "description" else best


def _refuse_two_tables(reading: Reading, ties: dict[str, list[tuple[str, int]]]) -> None:
    """Refuse headings that stand twice. No choice among them is right: it would lose or mix up parts."""
    twice = [column for column, tie in ties.items() if len({reading.name(at) for _, at in tie}) < len(tie)]
    if "part" in twice and len(twice) > 1:
        places = " and ".join(reading.place(at) for _, at in ties["part"])
        cause = f"row {reading.heading_rows[0]}: {places} each give the part, so tables stand side by side"
        raise Fault(cause, in_pandas("put them one under the other, with pd.concat()"))


def choose(reading: Reading) -> None:
    """Find the source of each of the table's columns that the file has, and report those it lacks."""
    _told(reading)
    kind, chosen = reading.options.kind, reading.chosen
    meanings = {
        at: headings.understand(reading.name(at), reading.lexicon) for at in reading.other_positions()
    }
    ranked = sorted(_Rival(_rank(reading, at, found), at, found) for at, found in meanings.items() if found)
    open_questions: dict[str, list[tuple[str, int]]] = {}
    lacking = []
    for column in (column for column in kind.sought if not reading.is_told(column)):
        rivals = [rival for rival in ranked if kind.column_of(rival.heading.field) == column]
        best = _best(reading, column, rivals)
        if len(best) > 1:
            reading.fault(f"{' and '.join(reading.place(rival.at) for rival in best)} each give the {column}")
            open_questions[column] = [(rival.heading.field, rival.at) for rival in best]
        elif best:
            chosen[column] = Source(best[0].at, best[0].heading)
        elif column in kind.required:
            for _, at, heading in rivals:
                is_ours = not headings.says(reading.name(at), "another_figure")
                argument = reading.options.any_unit(kind.key_for(column, heading.field))
                reading.fault(columns.unknown_unit(heading.field), at, *[argument] * is_ours)
            reading.fault(f"no column for {column}; head one {kind.required[column]}")
            lacking.append(column)
    _refuse_two_tables(reading, open_questions)
    _optional(reading)
    free = reading.other_positions()
    open_questions |= {column: _guesses(reading, column, free) for column in lacking}
    if open_questions and free:
        reading.faults.suggest(*_alternatives(reading, open_questions))
        if not all(open_questions.values()):
            reading.faults.suggest(f"where {BLANK} is one of {listed(map(reading.handle, free))}")
    order = (key.column for key in kind.keys.values())
    reading.chosen = {
        column: _with_unit(reading, column) for column in dict.fromkeys(order) if column in chosen
    }


def _with_unit(reading: Reading, column: str) -> Source:
    """Return a column's source with the unit that the caller, or else the file, gives to it."""
    options, key = reading.options, reading.key(column)
    for other in options.units:
        if other != key and other in options.kind.keys and options.kind.keys[other].column == column:
            reading.fault(f"gives {key}, but units names {other}", reading.chosen[column].at)
    if unit := options.unit(key):
        at, heading = reading.chosen[column]
        unit = unit._replace(currency=unit.currency or heading.unit.currency)
        return Source(at, heading._replace(unit=unit, remark=""))
    return _with_unit_above(reading, reading.chosen[column])


def _with_unit_above(reading: Reading, source: Source) -> Source:
    """Return a source with the unit that the row over the headings gives to it."""
    at, heading = source
    number = reading.heading_rows[0] - 1
    row = reading.rows.get(number, [])
    if heading.field in (*LABELS, *PLAIN, "quantity") or at >= len(row) or layout.has_bare_number(row):
        return source
    text = layout.unit_in(row[at], heading)
    above, own = units.read(heading.field, text, heading.ukrainian), heading.unit
    if not text or not above:
        return source
    # One may say "per 1000", and the other "FC".
    if heading.field in ("mtbf", "failure_rate") and own.names_time != above.names_time:
        above = above._replace(size=above.size if own.size == 1 else own.size)
        above = above._replace(names_time=True, basis=above.basis or own.basis)
        own = own._replace(size=above.size, names_time=True, basis=above.basis)
    sizes_clash = own.is_stated and above.is_stated and own.differs(above)
    if sizes_clash or (own.currency and above.currency not in ("", own.currency)):
        reading.warn(
            f"{text!r} in row {number} disagrees with the heading of {reading.place(at)}, which is used"
        )
        return source
    unit = (above if above.is_stated else own)._replace(currency=own.currency or above.currency)
    if unit != heading.unit:
        reading.notice(f"the unit of {reading.place(at)} is {text!r}, from row {number}")
    return Source(at, heading._replace(unit=unit))
