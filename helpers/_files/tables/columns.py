"""From the cells of one column to its values."""

import math
import re
from fractions import Fraction
from typing import NamedTuple

import pandas as pd

from helpers._files import units, vocabulary
from helpers._files.faults import Fault, in_pandas
from helpers._files.sheets import amounts, cells
from helpers._files.sheets.amounts import Amount
from helpers._files.sheets.cells import Column
from helpers._files.tables.account import examples
from helpers._files.tables.headings import PLAIN
from helpers._files.tables.reading import Reading
from helpers._files.units import Unit

_UNITS = {"cost": "a currency", "lead_days": "calendar days, weeks or months"}
_UNITS |= {"share": "a fraction or a percentage"}
_UNITS |= dict.fromkeys(("mtbf", "failure_rate"), "flight hours")
_CONVERTERS = {
    units.CYCLES: "hours_per_cycle=1.5, with your own fleet's flight hours per cycle",
    units.WORKING_DAYS: "working_days_per_week=5",
}
_SIGNED = ("issued", "balance")  # the fields that may be negative
_LARGEST = 1e15
_NO_UNIT = Unit()
# Beside a number stand only words and currency signs, so that "5 - 10" and "≥100" are refused.
_UNIT_IN_CELL = re.compile(rf"([^\W\d_]|[\s./{units.SIGNS}])*")
_COUNT_IN_CELL = {
    "share": re.compile("%"),
    "failure_rate": re.compile(r"(per|на|[/×x·]) ?1[ ,.]?0.*"),
    "cost": re.compile(r"\D*(per|за|/) ?1[ ,.]?0+\D*"),
}
_RANGE = vocabulary.pattern(r"\D{0,3}?(\d+) ?(?:[-–—]|<range>) ?((\d+)(?![-–—\d.,]).*)")
# A workbook counts the days too.
_CLOCK = re.compile(r"(?:(\d+) days?, )?(\d[\d ,.]*):([0-5]\d)(?::([0-5]\d))?")
_NEGATIVE = re.compile(r"\(([\d., ]+)\)|([\d., ]+)-")  # as accountants and SAP write it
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
    return f"has a unit or remark that is not understood; use {_UNITS.get(field, 'pieces')}"


def check_part_numbers(reading: Reading) -> None:
    at = reading.chosen["part"].at
    for row, cell in reading.column(at).items():
        if not cell:  # where a part's rows add up, to skip this one would lose pieces of the part above it
            adds_up = "date" in reading.chosen or "backorders" in reading.options.kind.sought
            carry = [in_pandas("carried each part number down, with ffill()")] * adds_up
            reading.fault_in(row, at, "is empty; every row needs a part number", *carry)
        elif isinstance(cell, cells.Text) or row in reading.options.keep_rows:
            continue
        elif isinstance(cell, cells.Date) or _CONVERTED.fullmatch(cell):
            cause = "was turned into a date or a number by a spreadsheet; retype it after an apostrophe"
            reading.fault_in(row, at, cause, "keep_rows=[…], to take such part numbers as they stand")
        elif cells.ERROR.fullmatch(cell):
            reading.fault_in(row, at, "is a spreadsheet's error, not a part number")


def refuse_repeats(reading: Reading, keys: list[str]) -> None:
    """Report each row whose part has the key of an earlier one, unless the caller wants them added."""
    first_row: dict[str, int] = {}
    for row, key in zip(reading.parts, keys, strict=True):
        if key and (first := first_row.setdefault(key, row)) != row and not reading.options.add_repeats:
            argument = "add_repeats=True, to make one part of its rows, with their quantities added"
            at = reading.chosen["part"].at
            reading.fault_in(row, at, "is a repeated part number", argument, detail=f", first in row {first}")


def signed(cell: str) -> str:
    """Return "(3)" or "3-" as "-3", and any other cell as it is."""
    negative = _NEGATIVE.fullmatch(cell)
    return f"-{negative[1] or negative[2]}" if negative else cell


def amounts_of(reading: Reading, column: str) -> list[Amount | None]:
    """Return the amount in each cell of a column, also in the spellings that only its field has."""
    (at, heading), ranges, marked = reading.chosen[column], {}, {}
    found = []
    for row, cell in reading.column(at).items():
        amount = cells.amount(cell)
        if heading.field == "mtbf" and (clock := _CLOCK.fullmatch(cell)):
            days, hours, minutes, seconds = (int(re.sub(r"\D", "", part)[:15]) for part in clock.groups("0"))
            amount = Amount(dict.fromkeys(".,", 24 * days + hours + minutes / 60 + seconds / 3600), "h")
        elif (
            heading.field == "lead_days"
            and (span := _RANGE.fullmatch(cell))
            and float(span[1]) < float(span[3])
        ):
            amount, ranges[row] = amounts.parse(span[2]), cell
        elif heading.field in _SIGNED and _NEGATIVE.fullmatch(cell):
            amount = amounts.parse(signed(cell))
        elif amount and amount.unit and cell[-1] in cells.RAISED and "10" not in amount.unit:  # not 3×10⁻⁴
            amount, marked[row] = amounts.parse(cell.rstrip(cells.RAISED + " ")), cell
        found.append(amount)
    if marked:
        reading.warn(f"a raised figure in {reading.place(at)} is taken for a footnote: {examples(marked)}")
    if ranges:
        reading.notice(f"a range in {reading.place(at)} is read as its upper end: {examples(ranges)}")
    return found


def written_unit(reading: Reading, column: str, text: str, strange: list[str]) -> Unit:
    """Return the unit in a cell. The first `strange` word is taken to be the one that the caller gave."""
    heading = reading.chosen[column].heading
    unit = units.read(heading.field, text, heading.ukrainian)
    is_worded, pattern = _UNIT_IN_CELL.fullmatch(text), _COUNT_IN_CELL.get(heading.field, _UNIT_IN_CELL)
    if unit and (is_worded or pattern.fullmatch(text)):
        return unit
    if is_worded and not strange:
        strange.append(text.lower())
    if strange != [text.lower()] or heading.field in PLAIN:
        raise Fault(unknown_unit(heading.field))
    if not reading.has_unit(column):
        raise Fault(unknown_unit(heading.field), reading.options.any_unit(reading.key(column)))
    return _NO_UNIT


def value_of(cell: str, found: Amount | None, field: str, marks: set[str]) -> float:
    """Return the number in a cell, before its unit is applied."""
    if not cell:
        raise Missing("is empty, or merged with another cell; a number is needed")
    if found is None or (found.unit and cells.ERROR.fullmatch(cell)):
        if isinstance(cell, cells.Date):
            raise Fault("is a date, not a number")
        is_garbled = re.search(r"\d", cell) and cell[0] != "#" and not cells.ERROR.fullmatch(cell)
        raise (Fault if is_garbled else Missing)("is not a number")
    value = found.value(marks)
    if field == "quantity" and value <= 0:
        raise (Fault if value else Missing)("must be a whole number, at least 1")
    if field == "mtbf" and value < 1 / _LARGEST:
        raise (Fault if value else Missing)("must be above zero")
    if value < 0 and field not in _SIGNED:
        raise Fault("must not be negative")
    if not abs(value) <= _LARGEST:
        raise Fault("is too large")
    if field == "share" and found.unit == "%" and not isinstance(cell, cells.Number):
        return float(Fraction(repr(value)) / 100)
    return value + 0.0  # not -0


def scaled(value: float, factor: Fraction, field: str) -> float:
    """Return a value times a factor: exactly, so that 0.3 per 1000 h is the same float as 0.0003."""
    value = value if factor == 1 else float(Fraction(repr(value)) * factor)
    if field == "quantity" and not value.is_integer():
        raise Fault("must be a whole number, at least 1")
    if field in ("stock", "count") and not value.is_integer():
        raise Fault("is not a whole number of parts")
    return value


def unit_used(written: Unit, otherwise: Unit) -> Unit:
    """Return the unit of a cell: the one written in it overrides its row's or its heading's."""
    if written is _NO_UNIT or not written.is_stated:
        return otherwise
    is_working = otherwise.basis == units.WORKING_DAYS and written.size == 1  # "30 days" under "working days"
    return otherwise if is_working else written


def numbers(reading: Reading, column: str, found: list[Amount | None], beside: dict[int, Unit]) -> Numbers:
    """Return a numeric column in the table's unit. `beside` has the units that another column gives."""
    (at, heading), options = reading.chosen[column], reading.options
    result, unconverted, strange, field = Numbers([], {}, {}), [], list[str](), heading.field
    may_be_missing = options.keep_missing or column in options.kind.blanks
    for (row, cell), amount in zip(reading.column(at).items(), found, strict=True):
        try:
            has_unit = amount and amount.unit and not cells.ERROR.fullmatch(cell)
            written = written_unit(reading, column, amount.unit, strange) if amount and has_unit else _NO_UNIT
            value = value_of(cell, amount, field, reading.marks)
            unit = unit_used(written, beside.get(row, heading.unit))
            factor = options.factor(field, unit.basis) if unit.basis else None
            if unit.basis and not factor:
                unconverted.append((row, unit.basis))
            value = scaled(value, unit.size * factor if factor else unit.size, field)
            result.written[row] = written
        except Fault as fault:
            if isinstance(fault, Missing) and (may_be_missing or (field in PLAIN and cells.is_blank(cell))):
                result.missing[row] = cell
            elif field == "issued" and cells.is_blank(cell):
                reading.fault_in(
                    row, at, fault.cause, "blank_is_zero=True, if nothing was issued in such rows"
                )
            else:
                reading.fault_in(row, at, fault.cause, *fault.arguments)
            value = math.nan
        result.values.append(1 / value if field == "mtbf" else value)
    if unconverted:
        basis = unconverted[0][1]
        cause = f"is in {basis}, not in {'flight hours' if basis == units.CYCLES else 'calendar days'}"
        if heading.unit.basis:
            reading.fault(cause, at, _CONVERTERS[basis])
        else:
            for row, _ in unconverted:
                reading.fault_in(row, at, cause, _CONVERTERS[basis])
    return result


def one_currency(reading: Reading, at: int, currencies: dict[int, str], declared: str) -> str:
    """Report each row whose currency is not the `declared` one, or else the first. Return that one."""
    rates = {currency: reading.options.rate(currency) for currency in set(currencies.values())}
    for row, currency in currencies.items():
        if rate := rates[currency]:
            reading.rates[row] = rate
            continue
        declared = declared or currency
        if currency and not units.same_currency(declared, currency):
            argument = reading.options.units_with(currency, "<rate>")
            argument += f", where <rate> is what 1 {currency} is worth in {declared}"
            reading.fault_in(row, at, f"is not in {declared}, as the list is", argument)
        elif declared in ("¥", "KR"):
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
