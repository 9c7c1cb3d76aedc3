"""Where the headings of a table stand, on one row or on several."""

import re
from itertools import islice, pairwise, zip_longest
from typing import NamedTuple

from helpers._files import units
from helpers._files.faults import letter
from helpers._files.sheets import cells, limits
from helpers._files.sheets.cells import Rows
from helpers._files.tables import headings
from helpers._files.tables.headings import LABELS, Heading, Lexicon
from helpers._files.tables.kind import COMPLETE
from helpers._files.tables.options import Options

_COLUMN_NUMBER = re.compile(r"\(?(?:([0-9]{1,3})[^\W\d]?|[^\W\d])[.)]?")


class Layout(NamedTuple):
    """The heading of each column, the `rows` that they come from, and their `score`."""

    names: list[str]
    rows: list[int]
    score: int

    @property
    def is_complete(self) -> bool:
        return self.score == COMPLETE


def positions(names: list[str], wanted: str) -> list[int]:
    """Return where the caller's heading stands. It may be a letter, as in "column F"."""
    found = [at for at, name in enumerate(names) if name == wanted]
    text = cells.plain(cells.tidy(wanted))
    found = found or [at for at, name in enumerate(names) if name and cells.plain(name) == text]
    if not found and (lettered := re.fullmatch(r"(?:.* \()?column ([a-z]+)\)?", text)):
        return [at for at in range(len(names)) if lettered[1] == letter(at).lower()]
    return found


def meanings(names: list[str], options: Options) -> dict[int, Heading]:
    """Return the headings that a row holds, by position, with the caller's `columns` overruling."""
    lexicon = options.lexicon(names)
    found = {
        at: heading
        for at, name in enumerate(names)
        if not isinstance(name, cells.Number) and (heading := headings.understand(name, lexicon))
    }
    for key, wanted in options.columns.items():
        for at in positions(names, wanted):
            is_headed = names[at] or key == "part"  # a pivot table leaves its corner empty
            if is_headed and not (names[at] != wanted and cells.is_number(names[at])):
                found[at] = headings.as_told(names[at], options.kind.keys[key].field, lexicon)
    return found


def named(names: list[str], options: Options) -> set[str]:
    """Return the columns that a row names."""
    return {options.kind.column_of(heading.field) for heading in meanings(names, options).values()}


def score(names: list[str], options: Options) -> int:
    return options.kind.score(names, named(names, options))


def unit_in(cell: str, heading: Heading) -> str:
    """Return the unit that a cell over or under a heading gives to it: "k USD", "Reliability (FC)"."""
    for text in (cell, *re.findall(r"(?:[(\[,]| in | в )([^()\[\],]+)[)\]]?$", cell)):
        is_worded = re.search(r"[^\d\s.,()=+-]", text) and units.words(text)
        if is_worded and len(text) < 80 and units.read(heading.field, text, heading.ukrainian):
            return text.strip(" ()[]")
    return ""


def _join(upper: str, lower: str, in_group: bool, lexicon: Lexicon) -> str:
    """Return the one heading that two cells make, one over the other."""
    if not upper or not lower or upper == lower:
        return upper or lower
    both = f"{upper} {lower}"
    top, bottom, whole = (headings.understand(text, lexicon) for text in (upper, lower, both))
    remarked = both if lower[0] in "([" else f"{upper} ({lower})"
    if top and top.field not in LABELS and unit_in(lower, top) == lower.strip("()[]"):
        repeats = top.usable and units.read(top.field, lower, lexicon.ukrainian) == top.unit
        return upper if repeats and top.unit != units.Unit() else remarked
    if (whole and whole.usable) or headings.says(upper, "another_figure") and bottom:
        return both
    if bottom and bottom.usable:
        unit = unit_in(upper, bottom) if bottom.field not in LABELS else ""
        return f"{lower} ({unit})" if unit else lower
    if top:
        return remarked
    return lower if in_group else both


def _merge(upper: list[str], lower: list[str], options: Options) -> list[str]:
    """Return two rows of headings as one. A heading over several reaches to the right, as if merged."""
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    lexicon, names, group = options.lexicon(upper + lower), [], ""
    for (top, bottom), (next_top, next_bottom) in pairwise([*pairs, ("", "")]):
        group = (top or group) if bottom else ""
        in_group = not top or bool(next_bottom and not next_top)
        names.append(_join(top or group, bottom, in_group, lexicon))
    return names


def has_bare_number(row: list[str]) -> bool:
    return any((found := cells.amount(cell)) and not found.unit for cell in row if cell)


def _continues(names: list[str], row: list[str], options: Options, *, is_adjacent: bool) -> bool:
    """Tell whether a row under the headings holds more of them, or their units, rather than a part."""
    found = {at: heading for at, heading in meanings(names, options).items() if at < len(row) and row[at]}
    under = {at: heading for at, heading in found.items() if heading.field not in LABELS}
    if not under or any(isinstance(row[at], cells.Uncalculated | cells.Unclosed) for at in found):
        return False
    if any(
        cells.is_number(row[at]) and not re.match(r"1 ?/|1[ ,.]?000\D+$|10[⁻^-]", row[at]) for at in under
    ):
        return False
    lexicon = options.lexicon(row)
    known = [
        unit_in(row[at], heading) or headings.understand(row[at], lexicon) for at, heading in under.items()
    ]
    has_part = any(heading.field == "part" for heading in found.values())
    return row != names and (all(known) if has_part or not is_adjacent else any(known) or len(under) > 1)


def numbers_columns(row: list[str]) -> bool:
    """Tell whether a row numbers the columns: 1, 2, 3, …, perhaps with gaps and letters."""
    found = [_COLUMN_NUMBER.fullmatch(cell) for cell in row if cell]
    numbers = [int(match[1]) for match in found if match and match[1]]
    if len(found) < 5 or not all(found):
        return False
    if not numbers:  # A, B, C, …, unlike the units h, $ and d
        letters = [cell.strip("(.)").lower() for cell in row if cell]
        return letters == sorted(letters)
    rising = all(first <= second for first, second in pairwise(numbers))
    return (
        rising and len(set(numbers)) >= len(found) - 2 and numbers[0] <= 2 and numbers[-1] <= len(found) + 4
    )


def _likeliest(head: Rows, options: Options) -> Layout:
    best, counts = Layout([], [], 0), {}
    for number, row in head.items():
        counts[number] = score(row, options)
        if counts[number] > best.score:
            best = Layout(row, [number], counts[number])
        if best.is_complete:
            return best
    for first, second in pairwise(head):
        upper, lower = head[first], head[second]
        if second == first + 1 and counts[first] + counts[second] and sum(map(bool, upper)) > 1:
            names = [] if has_bare_number(lower) else _merge(upper, lower, options)
            if (merged := score(names, options)) > best.score:
                best = Layout(names, [first, second], merged)
    return best


def implied(rows: Rows, options: Options) -> list[str]:
    """Return plain headings for a table that has none, if the caller names each column by its letter."""
    names = [""] * max(map(len, islice(rows.values(), limits.TITLE_ROWS)), default=0)
    keys = {at: key for key, wanted in options.columns.items() for at in positions(names, wanted)}
    names = [keys.get(at, "") for at in range(len(names))]
    amounts = [at for at, key in keys.items() if options.kind.keys[key].field not in LABELS]
    filled = ([cell for at in amounts for cell in row[at : at + 1] if cell] for row in rows.values())
    has_headings = not any(map(cells.is_number, next(filter(None, filled), [])))
    return [] if has_headings or score(names, options) < COMPLETE else names


def find(rows: Rows, options: Options) -> Layout:
    """Return the likeliest headings among the first rows, joined with any rows that continue them."""
    best = _likeliest(dict(islice(rows.items(), limits.TITLE_ROWS)), options)
    while 0 < len(best.rows) < 3:
        last = best.rows[-1]
        # The units may stand under an empty row, or under the numbers of the columns.
        near = (row for row in range(last + 1, last + 4) if row in rows and not numbers_columns(rows[row]))
        below = next(near, 0)
        if not below or not _continues(best.names, rows[below], options, is_adjacent=below == last + 1):
            break
        merged = _merge(best.names, rows[below], options)
        best = Layout(merged, [*best.rows, below], max(best.score, score(merged, options)))
    return best
