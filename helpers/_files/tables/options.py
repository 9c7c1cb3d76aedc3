"""The arguments with which the caller of `read_parts` overrules it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

import numpy as np

from helpers._files import units
from helpers._files.sheets import cells

# The keys of `columns`: the table's column that each one feeds, and the field whose units it takes.
KEYS = {
    "part": ("part", "part"),
    "description": ("description", "description"),
    "quantity": ("quantity", "quantity"),
    "mtbf_hours": ("failure_rate", "mtbf"),
    "failure_rate": ("failure_rate", "failure_rate"),
    "cost": ("cost", "cost"),
    "lead_days": ("lead_days", "lead_days"),
    "repair_days": ("repair_days", "lead_days"),
}
CONVERTERS = {
    units.CYCLES: "hours_per_cycle=1.5, with your own fleet's flight hours per cycle",
    units.WORKING_DAYS: "working_days_per_week=5",
}


def key_of(heading_field: str) -> str:
    return "mtbf_hours" if heading_field == "mtbf" else heading_field


def _require(name: str, value: Any, holds: bool, rule: str) -> None:
    if not holds:
        raise ValueError(f"{name} must be {rule}, got {value!r}")


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `read_parts`, checked."""

    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | int | None = None
    decimal: str | None = None
    hours_per_cycle: float | None = None
    working_days_per_week: float | None = None
    add_repeats: bool = False
    keep_missing: bool = False

    def __post_init__(self) -> None:
        self._check_columns()
        is_position = isinstance(self.sheet, Integral) and not isinstance(self.sheet, bool)
        named = self.sheet is None or isinstance(self.sheet, str)
        _require("sheet", self.sheet, named or is_position, "a sheet's name, or its position from 0")
        is_mark = isinstance(self.decimal, str) and self.decimal in (".", ",")
        _require("decimal", self.decimal, self.decimal is None or is_mark, "'.' or ','")
        for name, least, most in (("hours_per_cycle", 0.01, 100), ("working_days_per_week", 1, 7)):
            value = getattr(self, name)
            within = value is None or (_is_number(value) and least <= value <= most)
            _require(name, value, within, f"a number from {least} to {most}")
        for name in ("add_repeats", "keep_missing"):
            value = getattr(self, name)
            _require(name, value, isinstance(value, bool | np.bool_), "True or False")

    def _check_columns(self) -> None:
        columns = self.columns
        _require("columns", columns, isinstance(columns, Mapping), "a dict such as {'cost': 'Preis'}")
        for key, heading in columns.items():
            _require("each key of columns", key, key in KEYS, f"one of {', '.join(KEYS)}")
            is_text = isinstance(heading, str) and bool(heading.strip())
            _require(f"columns[{key!r}]", heading, is_text, "a heading of the file")
        one_life = not {"mtbf_hours", "failure_rate"} <= columns.keys()
        _require("columns", columns, one_life, "given mtbf_hours or failure_rate, not both")
        different = len(set(map(cells.plain, columns.values()))) == len(columns)
        _require("columns", columns, different, "given each heading once")

    def factor(self, heading_field: str, basis: str) -> Fraction | None:
        """Return what turns a value in cycles or working days into the table's unit, if that was given."""
        given = self.hours_per_cycle if basis == units.CYCLES else self.working_days_per_week
        if given is None:
            return None
        exact = Fraction(repr(float(given)))
        return {"mtbf": exact, "failure_rate": 1 / exact, "lead_days": 7 / exact}[heading_field]

    def columns_with(self, more: Mapping[str, str]) -> str:
        """Return the argument `columns` with `more` added to it, ready to paste."""
        replaced = {KEYS[key][0] for key in more}
        kept = {key: str(name) for key, name in self.columns.items() if KEYS[key][0] not in replaced}
        return f"columns={kept | {key: str(name) for key, name in more.items()}!r}"
