"""From the rows of a usage file to its table."""

import re
from functools import lru_cache

import pandas as pd

from helpers._files import units
from helpers._files.faults import Faults, place, quoted, ranges
from helpers._files.sheets import amounts, cells
from helpers._files.usage import usage_columns
from helpers._files.usage.usage_columns import LAYOUT, TOTAL, Columns

_LARGEST_PRICE = 1e12
_LONGEST_LEAD = 120  # months; more is surely in another unit
_MOST_USED = 500_000  # in a lead time of 5 months or more: its mean and ratio then fit the stock models
_BLANK = ("", "-", "–", "—")  # a spreadsheet's accounting format shows nothing as a dash
_NO_UNIT = "has no unit; add (days), (weeks) or (months) to the heading"
_IS_TOTAL = re.compile(rf"(?i)\W*({TOTAL})\W*")
_HAS_TOTAL = re.compile(rf"(?i)(?<![\w-])({TOTAL})(?![\w-])")
_parse = lru_cache(maxsize=4096)(amounts.parse)


def _amount(cell: str, field: str, marks: set[str]) -> tuple[float, units.Unit]:
    """Return a cell's number and the unit beside it, or raise `ValueError` with the cause."""
    if isinstance(cell, cells.Uncalculated):
        raise ValueError("is a formula without its result; open the workbook in a spreadsheet and save it")
    if not cell:
        raise ValueError("is blank")
    amount = cells.amount(cell) if isinstance(cell, cells.Number | cells.Date) else _parse(cell)
    if not amount or (unit := units.read(field, amount.unit)) is None or "(" in amount.unit:
        raise ValueError("is not a plain number")
    if amount.is_doubtful and len(marks) != 1:
        raise ValueError("could be thousands or a fraction; write 1250 or 1.25")
    if (value := amount.value(marks)) < 0:
        advice = "; take a return off the month in which it was issued"
        raise ValueError("is negative" + advice * (field == "quantity"))
    return value, unit


class _Reader:
    """Reads the cells of the parts, and keeps what it meets on the way."""

    def __init__(self, columns: Columns, rows: cells.Rows) -> None:
        self.columns, self.faults = columns, Faults(columns.names)
        self.currency = columns.cost_unit.currency
        self.blanks: list[tuple[int, int]] = []
        given = [
            cell for row in rows.values() for at in (columns.cost, columns.lead) for cell in row[at : at + 1]
        ]
        self._marks = amounts.decimal_marks([_parse(c) for c in given if not isinstance(c, cells.Number)])

    def _cost(self, cell: str) -> float:
        value, unit = _amount(cell, "cost", self._marks)
        if unit.size != 1:
            raise ValueError("is not the plain price of one part")
        self.currency = self.currency or unit.currency
        if unit.currency and not units.same_currency(self.currency, unit.currency):
            raise ValueError(f"is not in {self.currency}; give every price in one currency")
        if not value <= _LARGEST_PRICE:
            raise ValueError("is too large")
        return value * self.columns.cost_unit.size

    def _lead(self, cell: str) -> float:
        value, own = _amount(cell, "lead_days", self._marks)
        above = self.columns.lead_unit
        unit = own if own.names_time else above
        if not unit.names_time:
            raise ValueError(_NO_UNIT)
        if unit.basis:
            raise ValueError("is in working days; give calendar days, weeks or months")
        if above.names_time and unit != above:
            raise ValueError("is not in the unit of its heading")
        if not (months := value * (unit.size * 12 / 365)) <= _LONGEST_LEAD:
            raise ValueError(f"is more than {_LONGEST_LEAD} months; is the unit in the heading right?")
        return round(months, 9)  # so that a whole number of months is not rounded up later

    def _count(self, cell: str, most: float) -> float:
        value, _ = _amount(cell, "quantity", self._marks)
        if not value <= most:
            raise ValueError(f"is too large: the limit for this part is {most:,.0f}; count it in boxes")
        if not value.is_integer():
            raise ValueError("is not a whole number of parts")
        return value

    def values(self, number: int, row: list[str]) -> list[float]:
        """Return a part's cost, lead time and months. A cell at fault is noted, and gives 0."""
        columns, values = self.columns, list[float]()
        for at in (columns.cost, columns.lead, *columns.months):
            cell, value = row[at], 0.0
            try:
                if at == columns.cost:
                    value = self._cost(cell)
                elif at == columns.lead:
                    value = self._lead(cell)
                elif cell in _BLANK and not isinstance(cell, cells.Uncalculated):
                    self.blanks.append((number, at))
                elif cell != "0":
                    value = self._count(cell, _MOST_USED // max(5, values[1]))
            except ValueError as error:
                self.faults.add(number, at, cell or None, str(error))
            values.append(value)
        return values


def _is_furniture(row: list[str], columns: Columns) -> bool:
    """Tell whether a row is a total, the headings again, or a line of words with nothing beside it."""
    filled = [cell for cell in row if cell]
    label = "".join(row[columns.part : columns.part + 1]) or filled[0]
    is_note = len(filled) == 1 and re.search(r"[^\W\d_]{4}", label) and " " in label
    return bool(is_note or _IS_TOTAL.fullmatch(label) or row[: len(columns.names)] == columns.names)


def _is_sum(last: list[float], above: list[list[float]]) -> bool:
    """Tell whether a row's months add up those above it, too often for chance."""
    used = [row[2:] for row in above if any(row[2:])]
    is_telling = len(used) > 1 and sum(map(bool, last[2:])) > 2
    return is_telling and last[2:] == list(map(sum, zip(*used, strict=True)))


def _account(columns: Columns, reader: _Reader, parts: int, skipped: list[int]) -> str:
    names, lead = columns.names, columns.lead_unit
    lines = [
        f"{parts:,} part{'s' * (parts > 1)}, {len(columns.months)} months, {columns.span}",
        f"part from {quoted(names[columns.part])}, cost from {quoted(names[columns.cost])}, lead_months from "
        f"{quoted(names[columns.lead])}" + " (converted)" * (lead.size * 12 != 365),
    ]
    if columns.others:
        lines.append("columns left out: " + ", ".join(quoted(names[at]) for at in columns.others))
    if skipped:
        lines.append(f"rows left out, as titles, notes or totals: {ranges(skipped)}")
    if reader.blanks:
        lines.append(f"blank months taken as 0: {len(reader.blanks):,}")
    return "\n".join(lines)


def build(rows: cells.Rows, blank_is_zero: bool) -> pd.DataFrame:
    """Return the table that the rows hold, or raise `ValueError` with all its faults."""
    no_parts = ValueError(f"there are no parts: {LAYOUT}, and each further row one part")
    if not rows:
        raise no_parts
    columns = usage_columns.find(rows)
    parts = {n: row for n, row in rows.items() if n > columns.row and not _is_furniture(row, columns)}
    if not parts:
        raise no_parts
    leads = (cells.amount(cell) for row in parts.values() for cell in row[columns.lead : columns.lead + 1])
    if not columns.lead_unit.names_time and not any(lead and lead.unit for lead in leads):
        raise ValueError(f"row {columns.row}, {place(columns.names, columns.lead)}: {_NO_UNIT}")
    reader, width = _Reader(columns, parts), len(columns.names)
    faults, table, first_row = reader.faults, list[list[float]](), dict[str, int]()
    for number, row in parts.items():
        if len(row) < width or any(row[width:]):
            cause = "does not have one cell under each heading"
            faults.add(number, None, None, cause, f" ({len(row)} cells, {width} headings)")
            continue
        part = str(row[columns.part])
        table.append(reader.values(number, row))
        if not part:
            faults.add(number, columns.part, None, "has no part number")
        elif _HAS_TOTAL.search(part):
            faults.add(number, columns.part, part, "looks like a row of totals; delete or rename it")
        elif first_row.setdefault(part, number) != number:
            detail = f" from row {first_row[part]}; add the rows up"
            faults.add(number, columns.part, part, "is repeated", detail)
    if not faults and _is_sum(table[-1], table[:-1]):
        cause = "is the sum of the rows above; delete it, or move it up if it is a part"
        faults.add(number, columns.part, part, cause)
    if reader.blanks and not blank_is_zero:
        more = f", like {len(reader.blanks) - 1:,} more" * (len(reader.blanks) > 1)
        faults.add(
            *reader.blanks[0], None, f"is blank{more}; write 0 if none was used, or set blank_is_zero=True"
        )
    faults.raise_if_any()
    months = [str(columns.names[at]) for at in columns.months]
    usage = pd.DataFrame(table, pd.Index(list(first_row), name="part"), ["cost", "lead_months", *months])
    usage = usage.astype(dict.fromkeys(months, "int64"))
    skipped = [number for number in rows if number != columns.row and number not in parts]
    usage.attrs["account"] = _account(columns, reader, len(usage), skipped)
    return usage
