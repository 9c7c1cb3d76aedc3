"""Where the headings of a usage file stand, and what each column holds."""

import re
from itertools import islice
from typing import NamedTuple

from helpers._files import units
from helpers._files.faults import place, quoted
from helpers._files.sheets import cells, limits
from helpers._files.tables import headings
from helpers._files.tables.headings import Heading, Rank
from helpers._files.usage import usage_months

LAYOUT = "one row must hold part, cost, lead_months, and a heading for each month"
TOTAL = r"(grand |sub-? ?)?totals?|sum|summe|gesamt\w*|average|avg|итого?|всего|разом|[ув]сього"
_NEEDED = {"part": "part", "cost": "cost", "lead_days": "lead_months"}
_FEWEST_MONTHS = 3  # two to estimate from, and one to replay


class Columns(NamedTuple):
    """The row of headings, the positions of its columns, and the units that the headings give."""

    row: int
    names: list[str]
    part: int
    cost: int
    lead: int
    months: list[int]
    span: str
    others: list[int]
    cost_unit: units.Unit
    lead_unit: units.Unit


def _meanings(names: list[str]) -> dict[int, Heading]:
    found = {at: headings.understand(name) for at, name in enumerate(names) if not name[:1].isdigit()}
    return {at: heading for at, heading in found.items() if heading and heading.usable}


def named(names: list[str]) -> int:
    """Return how many of the needed columns a row names."""
    return len({heading.field for heading in _meanings(names).values()} & _NEEDED.keys())


def _choose(names: list[str], field: str, row: int) -> tuple[int, units.Unit]:
    """Return the position and the unit of the one heading that best names a field."""
    own, found = _NEEDED[field], _meanings(names)
    ranks = {at: Rank.OWN if names[at] == own else found[at].rank for at in found if found[at].field == field}
    best = [at for at, rank in ranks.items() if rank == min(ranks.values())]
    if not best:
        start = ", ".join(quoted(name) for name in names[:6])
        raise ValueError(f"row {row} has no heading for {own}; rename one: {LAYOUT}, got {start}, …")
    if len(best) > 1:
        rivals = " and ".join(place(names, at) for at in best)
        raise ValueError(f"row {row}: {rivals} could each be the {own}; keep only one")
    heading = found[best[0]]
    if heading.remark:
        raise ValueError(f"row {row}, {place(names, best[0])}: {heading.remark!r} is not a known unit")
    return best[0], heading.unit


def _check_other(names: list[str], at: int, rows: cells.Rows) -> None:
    """Refuse to pass over a column that changes what the prices mean."""
    words = " ".join(units.words(names[at]))
    values = {cells.plain(cell) for row in rows.values() for cell in row[at : at + 1] if cell}
    if re.search(r"\b(currency|curr?|ccy|crcy|валюта)\b", words) and len(values) > 1:
        raise ValueError(f"{place(names, at)} holds several currencies; give every price in one")
    is_batch = re.fullmatch(r"(price |cost )?per|(price|pricing|cost) (unit|qty|quantity|basis)", words)
    if is_batch and any(units.read("cost", f"per {value}") != units.Unit() for value in values):
        raise ValueError(f"{place(names, at)} prices some parts by the batch; give the price of one part")


def find(rows: cells.Rows) -> Columns:
    """Return the columns under the first row that names the most of them."""
    row = max(islice(rows, limits.TITLE_ROWS), key=lambda number: named(rows[number][: limits.COLUMNS]))
    below = {number: line for number, line in rows.items() if number > row}
    names = list(rows[row])
    while not names[-1]:
        names.pop()
    limits.check(columns=len(names))
    (part, _), (cost, cost_unit), (lead, lead_unit) = (_choose(names, field, row) for field in _NEEDED)
    months, others, known = [], [], _meanings(names)
    for at, name in enumerate(names):
        if at in (part, cost, lead) or not (name or any(any(line[at : at + 1]) for line in below.values())):
            continue
        if at in known or re.search(rf"(?i)\b({TOTAL})\b", name) or not usage_months.may_be_one(name):
            _check_other(names, at, below)
            others.append(at)
        else:
            months.append(at)
    if len(months) < _FEWEST_MONTHS:
        raise ValueError(
            f"at least {_FEWEST_MONTHS} months are needed, got {len(months)}: {LAYOUT}, such as 2024-01. "
            "If each row is one issue or one month, first make a pivot table with a row for each part"
        )
    months, span = usage_months.run(names, months, row)
    return Columns(row, names, part, cost, lead, months, span, others, cost_unit, lead_unit)
