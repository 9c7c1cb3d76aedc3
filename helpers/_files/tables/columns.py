"""From the cells of one column to its values."""

import math
import re
from fractions import Fraction
from typing import NamedTuple

import pandas as pd

from helpers._files import units
from helpers._files.faults import Fault
from helpers._files.sheets import amounts, cells
from helpers._files.sheets.amounts import Amount
from helpers._files.sheets.cells import Column
from helpers._files.tables.headings import Heading
from helpers._files.tables.options import CONVERTERS
from helpers._files.tables.reading import Reading, Source
from helpers._files.units import Unit

_UNITS = {"quantity": "pieces", "cost": "a currency", "lead_days": "calendar days, weeks or months"}
_LARGEST = 1e15
_NO_UNIT = Unit()
# Beside a number stand only words and currency signs, so that "5 - 10" and "≥100" are refused.
_UNIT_IN_CELL = re.compile(r"([^\W\d_]|[\s./$€£¥₽₴₹₸])*")
_COUNT_IN_CELL = {
    "failure_rate": re.compile(r"(per|на|[/×x·]) ?1[ ,.]?0.*"),
    "cost": re.compile(r"\D*(per|за|/) ?1[ ,.]?0+\D*"),
}
_CONVERTED = re.compile(r"\d([.,]\d+)?[Ee]\+\d\d")
_CODE = re.compile(r"0\d.*|\+.*|\d{16,}|.*\d[Ee]\d+")  # 00417, 12E3
_DECIMALS = re.compile(r"[.,](\d\d?|\d{4,})(?!\d)")


class Missing(Fault):
    """A cell that gives no value: a blank, "AR", "TBD", or a zero where none can be."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause, "keep_missing=True, to keep such rows with the value missing")


class Numbers(NamedTuple):
    """A numeric column's `values`, and by row the unit `written` in each cell and the cells `missing`."""

    values: list[float]
    written: dict[int, Unit]
    missing: Column


def unknown_unit(field: str) -> str:
    return f"has a unit or remark that is not understood; use {_UNITS.get(field, 'flight hours')}"


def part_numbers(reading: Reading, at: int) -> list[str]:
    first_row: dict[str, int] = {}
    column = reading.column(at)
    for row, cell in column.items():
        is_text = isinstance(cell, cells.Text)
        if not cell:
            reading.fault_in(row, at, "is empty; every row needs a part number")
        elif not is_text and (isinstance(cell, cells.Date) or _CONVERTED.fullmatch(cell)):
            cause = "was turned into a date or a number by a spreadsheet; retype it after an apostrophe"
            reading.fault_in(row, at, cause)
        elif not is_text and cells.ERROR.fullmatch(cell):
            reading.fault_in(row, at, "is a spreadsheet's error, not a part number")
        elif (
            first := first_row.setdefault(cells.plain(cell), row)
        ) != row and not reading.options.add_repeats:
            reading.fault_in(row, at, "is a repeated part number", f", first in row {first}")
            reading.faults.suggest(
                "add_repeats=True, to make one part of its rows, with their quantities added"
            )
    return list(map(str, column.values()))


def _written_unit(text: str, heading: Heading) -> Unit:
    unit = units.read(heading.field, text, heading.ukrainian)
    pattern = _COUNT_IN_CELL.get(heading.field, _UNIT_IN_CELL)
    if unit is None or not (pattern.fullmatch(text) or _UNIT_IN_CELL.fullmatch(text)):
        raise Fault(unknown_unit(heading.field))
    return unit


def _value(cell: str, found: Amount | None, field: str, marks: set[str]) -> float:
    """Return the number in a cell, before its unit is applied."""
    if not cell:
        raise Missing("is empty, or merged with another cell; a number is needed")
    if cell[0] == "#" and cells.ERROR.fullmatch(cell):
        raise Missing("is not a number")
    if found is None:
        if isinstance(cell, cells.Date):
            raise Fault("is a date, not a number")
        raise (Fault if re.search(r"\d", cell) else Missing)("is not a number")
    value = found.value(marks)
    if field == "quantity" and (value < 1 or not value.is_integer()):
        raise (Fault if value else Missing)("must be a whole number, at least 1")
    if field == "mtbf" and value < 1 / _LARGEST:
        raise (Fault if value else Missing)("must be above zero")
    if not 0 <= value <= _LARGEST:
        raise Fault("must not be negative" if value < 0 else "is too large")
    return abs(value)


def unit_used(written: Unit, otherwise: Unit) -> Unit:
    """Return the unit of a cell: the one written in it overrides its row's or its heading's."""
    if written is _NO_UNIT or not written.is_stated:
        return otherwise
    is_working = otherwise.basis == units.WORKING_DAYS and written.size == 1  # "30 days" under "working days"
    return otherwise if is_working else written


def numbers(
    reading: Reading,
    source: Source,
    found: list[Amount | None],
    beside: dict[int, Unit],
    marks: set[str],
    *,
    optional: bool,
) -> Numbers:
    """Return a numeric column in the table's unit. `beside` has the units that another column gives."""
    (at, heading), field = source, source.heading.field
    result, unconverted = Numbers([], {}, {}), []
    for (row, cell), amount in zip(reading.column(at).items(), found, strict=True):
        try:
            has_unit = amount and amount.unit and not cells.ERROR.fullmatch(cell)
            written = _written_unit(amount.unit, heading) if amount and has_unit else _NO_UNIT
            value = _value(cell, amount, field, marks)
        except Fault as fault:
            if optional and isinstance(fault, Missing):
                result.missing[row] = cell
            else:
                reading.fault_in(row, at, fault.cause)
                reading.faults.suggest(*fault.arguments)
            result.values.append(math.nan)
            continue
        result.written[row] = written
        unit = unit_used(written, beside.get(row, heading.unit))
        if unit is not _NO_UNIT and (unit.basis or unit.size != 1):
            factor = reading.options.factor(field, unit.basis) if unit.basis else 1
            if factor is None:
                unconverted.append((row, unit.basis))
            # Exactly, so that 0.3 per 1000 h is the same float as 0.0003.
            value = float(Fraction(repr(value)) * unit.size * (factor or 1))
        result.values.append(1 / value if field == "mtbf" else value)
    if unconverted:
        basis = unconverted[0][1]
        cause = f"is in {basis}, not in {'flight hours' if basis == units.CYCLES else 'calendar days'}"
        reading.faults.suggest(CONVERTERS[basis])
        if heading.unit.basis:
            reading.fault(cause, at)
        else:
            for row, _ in unconverted:
                reading.fault_in(row, at, cause)
    return result


def one_currency(reading: Reading, at: int, currencies: dict[int, str], declared: str) -> str:
    """Report each row whose currency is not the `declared` one, or else the first. Return that one."""
    for row, currency in currencies.items():
        declared = declared or currency
        if currency and not units.same_currency(declared, currency):
            reading.fault_in(
                row, at, f"is not in {declared}, as the list is; convert all prices to one currency"
            )
        elif declared == "¥":
            declared = currency or declared
    return declared


def _other_number(cell: str, found: Amount | None, marks: set[str]) -> float:
    if cell in ("", *cells.NOT_FINITE):
        return float(cell or "nan")
    if found is None or _CODE.fullmatch(cell):
        raise ValueError
    if isinstance(cell, cells.Number):
        return found.value(marks)
    if found.unit == "%":
        return float(Fraction(repr(found.value(marks))) / 100)
    if found.unit and (not units.currency(found.unit) or cell[0].isalpha()):
        raise ValueError
    return found.value(marks)


def _iso_date(cell: str) -> str | None:
    date = re.sub(r"^(\d\d)\.(\d\d)\.(\d{4})", r"\3-\2-\1", cell).replace("/", "-")
    return date if re.fullmatch(r"(\d{4}-\d\d-\d\d([ T][\d:.]+)?)?", date) else None


def other(column: list[str], marks: set[str], *, marks_are_given: bool) -> pd.Series:
    """Return a column that the course does not use: numbers, truths or dates if all are, and else text."""
    texts = pd.Series(list(map(str, column)))
    if not any(column) or any(isinstance(cell, cells.Text) for cell in column):
        return texts
    if all(cell.upper() in cells.TRUTH for cell in column):
        return pd.Series([cells.TRUTH[cell.upper()] for cell in column])
    try:
        if all(_iso_date(cell) is not None for cell in column):
            return pd.to_datetime(pd.Series(list(map(_iso_date, column))), format="ISO8601")
        first = next(filter(None, column))
        _other_number(first, cells.amount(first), {"."})  # most columns of text end here
        found = list(map(cells.amount, column))
        marks = marks if marks_are_given else amounts.decimal_marks(found) or marks
        values = [_other_number(*pair, marks) for pair in zip(column, found, strict=True)]
    except (ValueError, OverflowError):
        return texts
    whole = all(value.is_integer() and abs(value) < _LARGEST for value in values)
    return pd.Series(values, dtype="int64" if whole and not any(map(_DECIMALS.search, column)) else "float64")
