"""Warnings of titles, notes and remarks that speak of a column's unit."""

import re
from collections.abc import Iterator
from itertools import takewhile

from helpers._files import units, vocabulary
from helpers._files.faults import quoted
from helpers._files.sheets import cells
from helpers._files.tables import headings, layout, passed_over
from helpers._files.tables.account import examples
from helpers._files.tables.headings import SCALES
from helpers._files.tables.reading import Reading, Source

_MONEY = "(<about_cost>|<money>)"
_SCALED = vocabulary.pattern(
    rf"(?<!\w)({_MONEY}( \D+)? <multiple>|(<multiple>|(?<!\d )k) (of )?{_MONEY}|[kt](usd|eur|gbp)"
    rf"|{_MONEY}( \D+)? (per|за) (10+|hundred))(?!\w)"
)
_CYCLES = vocabulary.pattern(r"(?<!\d )\b<in_cycles>\b(?! per| \d)")
_WORKING = vocabulary.pattern(r"\b<in_working_days>\b")
_PERIOD = vocabulary.pattern(r"\b<about_lead_days>\b\D*\b<in_longer_periods>\b")
_FACTOR = re.compile(r"(?i)\W*([x×х*] ?1[ ,.]?0+|['’]000s?)\W*")
_TOPIC = vocabulary.pattern("<topic>")
_IN = vocabulary.pattern(r"(?<= )<in>(?= )")
_ABOUT = {
    field: vocabulary.pattern(rf"\b<about_{'life' if field in ('mtbf', 'failure_rate') else field}>\b")
    for field in ("quantity", "issued", "mtbf", "failure_rate", "cost", "lead_days")
}
_ENDS = vocabulary.words("ends_remark")
_ORDINARY = vocabulary.words("ordinary") | vocabulary.words(*map(str, range(1, 13)), table="months")
_ORDINARY |= headings.HARMLESS | {word for name, *_ in headings.NAMES for word in units.words(name)}


def _sought(reading: Reading) -> dict[str, Source]:
    """Return the numeric columns whose unit the file alone has to give."""
    sought = reading.options.kind.sought
    return {
        name: source
        for name, source in reading.amounts.items()
        if name in sought and not reading.has_unit(name)
    }


def _other_units(reading: Reading, text: str, currencies: set[str], *, is_note: bool) -> Iterator[str]:
    """Yield the columns for which a text names a known unit, other than the one that they are read in."""
    words, codes = units.phrase(text[:500]), _currencies(text)
    for column, (_, (field, _, unit, *_)) in _sought(reading).items():
        if field == "cost":
            is_foreign = currencies and codes and not codes & currencies
            differs: object = (_SCALED.search(words) and unit.size == 1) or is_foreign
        elif field == "lead_days":
            differs = (_WORKING.search(words) and not unit.basis) or (
                _PERIOD.search(words) and unit.size == 1
            )
        else:
            is_about_it = is_note or _ABOUT[field].search(words)
            differs = (
                field in ("mtbf", "failure_rate") and _CYCLES.search(words) and is_about_it and not unit.basis
            )
        if differs:
            yield column


def _currencies(text: str) -> set[str]:
    words = units.words(text[:500])
    return {units.currency(word) for word in words if len(word) > 2 and word.upper() in text} - {""}


def _has_other_unit(row: list[str], source: Source, *, is_weighed: bool) -> bool:
    """Tell whether a row that is no part has nothing but another unit in a source's column."""
    at, heading = source
    text = layout.unit_in(row[at], heading) if at < len(row) and not cells.is_number(row[at]) else ""
    unit = units.read(heading.field, text, heading.ukrainian)
    if not text or not unit:
        return at < len(row) and bool(_FACTOR.fullmatch(row[at])) and heading.unit.size == 1
    size_differs = unit.size != heading.unit.size and (unit.size != 1 or heading.field == "lead_days")
    basis_differs = unit.names_time and unit.basis != heading.unit.basis
    return not is_weighed and unit.is_stated and (size_differs or basis_differs)


def _said_of(reading: Reading, source: Source, clause: str) -> list[str]:
    """Return the words with which a clause of a title goes on, once it has named a column."""
    field, name, text = source.heading.field, reading.name(source.at), units.phrase(clause)
    words, starts = text.split(), []
    if about := _ABOUT[field].search(text):
        starts.append(len(text[: about.end()].split()))
    if not headings.understand(name, reading.lexicon):  # "Prijzen", over a column that is headed "Prijs"
        stems = {word[:4] for word in units.words(name) if word.isalpha() and len(word) > 3} - _ORDINARY
        starts += [at + 1 for at, word in enumerate(words) if word[:4] in stems and word not in _ORDINARY]
    if field == "cost":
        before = not re.search(r"[(,:–-]", clause)  # the word before a currency may be a multiple: "Mio EUR"
        starts += [
            max(at - before, 0)
            for at, word in enumerate(words)
            if units.currency(word) in _currencies(clause)
        ]
        within = _IN.search(text)
        if within and not _ORDINARY.intersection(words) - {within[0]}:  # another language
            starts.append(len(text[: within.end()].split()))
    return list(takewhile(lambda word: word not in _ENDS, words[min(starts) :]))[:6] if starts else []


def _doubt_in_title(reading: Reading, source: Source, row: list[str]) -> str | None:
    """Return the unknown words that a title says of a column, "" for another unit, or else None."""
    field, _, own, ukrainian, _ = source.heading
    title = " | ".join(filter(None, row[:20])).replace(": |", ":")[:500]
    for clause in re.split(r"[|;]|\. (?=[A-ZА-Я][a-zа-я])", title):
        words = _said_of(reading, source, clause)
        known = [word for word in words if units.knows(field, word) and word not in SCALES]
        unknown = [
            word
            for word in words
            if word not in known
            and (word in SCALES or word not in _ORDINARY)
            and not any(about.fullmatch(word) for about in _ABOUT.values())
            and re.fullmatch(r"\w\D+|10{2,}|000", word)
        ]
        if unknown:
            return f"{passed_over.as_written(unknown, clause)} is not understood in "
        unit = units.read(field, " ".join(known), ukrainian)
        if unit and unit.is_stated and unit.differs(own):
            return ""
    return None


def _warn(reading: Reading, column: str, evidence: str) -> None:
    place = reading.place(reading.chosen[column].at)
    reading.warn(f"{evidence} may give another unit for {place}, which {reading.unit_advice(column)}")


def check_notes(reading: Reading) -> None:
    """Warn of a title or a note that names another unit for a column, or says something unknown of it."""
    found: dict[str, str] = {}
    named, first = {reading.currency} - {""}, reading.heading_rows[0]
    sought = _sought(reading)
    lives = [heading.unit for _, heading in sought.values() if heading.field in ("mtbf", "failure_rate")]
    for number in reading.notes:
        row = reading.rows[number]
        note = " ".join(list(filter(None, row))[:20])
        named = named or _currencies(note)
        is_note = number > first or not any(unit.names_time for unit in lives)
        # Under the headings, a currency may open a section of other prices.
        columns = list(_other_units(reading, note, named if number > first else set(), is_note=is_note))
        for column, source in sought.items():
            # A unit just over a heading was weighed with that heading.
            if column in columns or _has_other_unit(row, source, is_weighed=number == first - 1):
                found.setdefault(column, f"row {number}, {quoted(note)},")
            elif number < first and (doubt := _doubt_in_title(reading, source, row)) is not None:
                found.setdefault(column, f"{doubt}row {number}, {quoted(note)},{' which' * bool(doubt)}")
    for column, evidence in found.items():
        _warn(reading, column, evidence)


def check_remarks(reading: Reading) -> None:
    """Warn of a remark beside a part, such as "price per 100", that names another unit."""
    for at in reading.free:
        written = reading.column(at)
        remarks = [cell for cell in dict.fromkeys(written.values()) if " " in cell and _TOPIC.search(cell)]
        found: dict[str, set[str]] = {}
        for cell in remarks:
            for column in _other_units(reading, cell, {reading.currency} - {""}, is_note=False):
                found.setdefault(column, set()).add(cell)
        for column, texts in found.items():
            if not reading.is_told(column):
                shown = examples({row: cell for row, cell in written.items() if cell in texts})
                _warn(reading, column, f"in {reading.place(at)}, {shown}")
