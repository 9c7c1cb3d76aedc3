"""The arguments with which the caller overrules the reader."""

import math
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from helpers._files import units
from helpers._files.faults import row_argument
from helpers._files.sheets import cells
from helpers._files.tables.headings import LABELS, Lexicon
from helpers._files.tables.kind import Kind
from helpers._files.units import Unit

PERIODS = ("week", "month", "quarter")


def require(name: str, value: Any, holds: bool, rule: str) -> None:
    if not holds:
        raise ValueError(f"{name} must be {rule}, got {value!r}")


def _is_within(value: Any, least: float, most: float) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and least <= float(value) <= most


def _is_encoding(name: Any) -> bool:
    try:
        return bool("a".encode(name))
    except (LookupError, TypeError, ValueError):
        return False


@dataclass
class Options:
    """The `kind` of table that is wanted, and the readers' keyword arguments, checked."""

    kind: Kind
    columns: Any = None
    units: Any = None
    assume: Any = None
    where: Any = None
    sheet: str | int | None = None
    decimal: str | None = None
    encoding: str | None = None
    hours_per_cycle: float | None = None
    working_days_per_week: float | None = None
    period: str | None = None
    day_first: bool | None = None
    blank_is_zero: bool = False
    add_repeats: bool = False
    keep_missing: bool = False
    keep_rows: Collection[int] = ()
    skip_rows: Collection[int] = ()

    def __post_init__(self) -> None:
        self._check_columns()
        self._check_units()
        self._check_where()
        self.assume = {} if self.assume is None else self.assume
        require("assume", self.assume, isinstance(self.assume, Mapping), "a dict such as {'lead_days': 30}")
        is_position = isinstance(self.sheet, Integral) and not isinstance(self.sheet, bool)
        named = self.sheet is None or isinstance(self.sheet, str)
        require("sheet", self.sheet, named or is_position, "a sheet's name, or its position from 0")
        is_mark = isinstance(self.decimal, str) and self.decimal in (".", ",")
        require("decimal", self.decimal, self.decimal is None or is_mark, "'.' or ','")
        is_encoding = self.encoding is None or _is_encoding(self.encoding)
        require("encoding", self.encoding, is_encoding, "a name that Python knows, such as 'cp1250'")
        for name, least, most in (("hours_per_cycle", 0.01, 100), ("working_days_per_week", 1, 7)):
            value = getattr(self, name)
            is_sound = value is None or _is_within(value, least, most)
            require(name, value, is_sound, f"a number from {least} to {most}")
        is_period = self.period is None or (isinstance(self.period, str) and self.period in PERIODS)
        require("period", self.period, is_period, "'week', 'month' or 'quarter'")
        for name in ["add_repeats", "keep_missing", "blank_is_zero"] + ["day_first"] * (
            self.day_first is not None
        ):
            require(
                name, getattr(self, name), isinstance(getattr(self, name), bool | np.bool_), "True or False"
            )
        for name in ("keep_rows", "skip_rows"):
            rows = getattr(self, name)
            are_rows = isinstance(rows, Collection) and all(
                _is_within(row, 1, math.inf) and row % 1 == 0 for row in rows
            )
            require(name, rows, are_rows, "a list of rows, numbered from 1 as in a spreadsheet")
            setattr(self, name, frozenset(map(int, rows)))
        both = sorted({*self.keep_rows} & {*self.skip_rows})
        require("keep_rows", both, not both, "free of the rows in skip_rows")

    def _check_columns(self) -> None:
        self.columns = columns = {} if self.columns is None else self.columns
        keys, fed = self.kind.keys, dict[str, str]()
        require("columns", columns, isinstance(columns, Mapping), "a dict such as {'cost': 'Preis'}")
        for key, heading in columns.items():
            require("each key of columns", key, key in keys, f"one of {', '.join(keys)}")
            is_text = isinstance(heading, str) and bool(heading.strip())
            require(f"columns[{key!r}]", heading, is_text, "a heading of the file")
            first = fed.setdefault(keys[key].column, key)
            require("columns", columns, first == key, f"given {first} or {key}, not both")
        different = len(set(map(cells.plain, columns.values()))) == len(columns)
        require("columns", columns, different, "given each heading once")

    def _check_units(self) -> None:
        self.units = given = {} if self.units is None else self.units
        require("units", given, isinstance(given, Mapping), "a dict such as {'cost': 1000}")
        keys = [name for name, key in self.kind.keys.items() if key.field not in LABELS]
        for key, unit in given.items():
            is_currency = isinstance(key, str) and bool(units.currency(key))
            rule = f"one of {', '.join(keys)}, or a currency"
            require("each key of units", key, key in keys or is_currency, rule)
            may_be_negative = not is_currency and self.kind.keys[key].field == "issued"
            is_factor = _is_within(unit, 1e-9, 1e9) or (may_be_negative and _is_within(unit, -1e9, -1e-9))
            is_name = isinstance(unit, str) and not is_currency and bool(units.words(unit) and self.unit(key))
            require(
                f"units[{key!r}]", unit, is_factor or is_name, "a known unit's name, or a factor above zero"
            )

    def _check_where(self) -> None:
        given, self.where = {} if self.where is None else self.where, {}
        require("where", given, isinstance(given, Mapping), "a dict such as {'Type': 'ISSUE'}")
        for heading, wanted in given.items():
            require("each key of where", heading, isinstance(heading, str), "a heading of the file")
            values = list(wanted) if pd.api.types.is_list_like(wanted) else [wanted]
            are_values = bool(values) and all(map(pd.api.types.is_scalar, values))
            require(f"where[{heading!r}]", wanted, are_values, "a value, or a list of at least one")
            self.where[heading] = values

    def unit(self, key: str) -> Unit | None:
        """Return the unit that the caller has given to a plain heading, if any."""
        (_, field, own), given = self.kind.keys[key], self.units.get(key)
        if given is None:
            return None
        if isinstance(given, str):
            unit = units.read(field, given)
            return unit and unit._replace(names_time=field != "cost")
        plain = units.read(field, own) or Unit()
        return Unit(plain.size * Fraction(float(given)).limit_denominator(10**12), field != "cost")

    def rate(self, currency: str) -> float | None:
        """Return the factor that the caller has given to prices in a currency, if any."""
        return next((rate for key, rate in self.units.items() if units.currency(key) == currency != ""), None)

    def factor(self, field: str, basis: str) -> Fraction | None:
        """Return what turns a value in cycles or working days into the table's unit, if that was given."""
        given = self.hours_per_cycle if basis == units.CYCLES else self.working_days_per_week
        if given is None:
            return None
        exact = Fraction(repr(float(given)))
        return {"mtbf": exact, "failure_rate": 1 / exact, "lead_days": 7 / exact}[field]

    def lexicon(self, names: list[str]) -> Lexicon:
        ukrainian = not set("іїєґ").isdisjoint("".join(names).lower())
        return Lexicon(frozenset(key.field for key in self.kind.keys.values()), ukrainian)

    def columns_with(self, more: Mapping[str, str]) -> str:
        """Return the argument `columns` with `more` added to it, ready to paste."""
        keys = self.kind.keys
        replaced = {keys[key].column for key in more}
        kept = {key: str(name) for key, name in self.columns.items() if keys[key].column not in replaced}
        return f"columns={kept | {key: str(name) for key, name in more.items()}!r}"

    def units_with(self, key: str, unit: str | float) -> str:
        """Return the argument `units` with one more entry. The caller fills in one such as "<rate>"."""
        return re.sub(r"'(<\w+>)'", r"\1", f"units={dict(self.units) | {key: unit}!r}")

    def any_unit(self, key: str) -> str:
        meaning = f"a unit's name or the factor that gives {key}, for the whole column"
        return f"{self.units_with(key, '<unit>')}, where <unit> is {meaning}"

    def skipping(self, rows: Iterable[int]) -> str:
        return row_argument("skip_rows", [*self.skip_rows, *rows])

    def keeping(self, rows: Iterable[int]) -> str:
        return row_argument("keep_rows", [*self.keep_rows, *rows])
