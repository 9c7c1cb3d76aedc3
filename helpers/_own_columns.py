"""The optional columns of a planner's list: finding them, and converting them."""

import copy
import os
from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from helpers import _checks, _per_part
from helpers._files import units, vocabulary
from helpers._files.parts import table as reader
from helpers._files.plans.plan_workbook import MEANINGS
from helpers._files.sheets import amounts, cells
from helpers._files.tables import headings
from helpers._files.tables.options import require

Column = str | float | None  # a heading, one number for all parts, or nothing
_IN_A_YEAR = {"week": 365 / 7, "month": 12, "quarter": 4, "year": 1}
CONVERT = "If not, give its period or a factor, as in units={'yearly_demand': 'month'}."


def some(names: Iterable[object]) -> str:
    texts = list(map(str, names))
    return ", ".join(texts[:12]) + f" and {len(texts) - 12:,} more" * (len(texts) > 12)


def _code(cell: Any) -> str:
    code = "" if pd.isna(cell) else cells.plain(str(cell)).removesuffix(".0")
    return str(int(code)) if code.isdecimal() else code


def _is_bare(unit: str) -> bool:
    return unit == "%" or all(units.knows("stock", word) for word in units.words(unit))


def _as_numbers(texts: pd.Series, decimal: str | None) -> pd.Series:
    """Convert the cells that spell a number, such as "1 200", "3 EA" or "2,5 %", and leave the others."""
    found = {text: one for text in texts if (one := cells.amount(text)) and _is_bare(one.unit)}
    marks = {decimal} if decimal else amounts.decimal_marks([*found.values()])
    if len(marks) != 1 and (doubtful := [text for text, one in found.items() if one.is_doubtful]):
        raise ValueError(
            f"decimal must be '.' or ',', as {doubtful[0]!r} under {texts.name!r} could be read two ways"
        )
    values = {text: one.value(marks) / (100 if one.unit == "%" else 1) for text, one in found.items()}
    return texts.map(lambda text: values.get(text, text))


def always_equal(one: pd.Series, other: pd.Series) -> bool:
    """Tell whether two counts agree in every row, and in too many for chance."""
    return bool(one.eq(other).all() and np.count_nonzero(one) > 2)


def _period_in(heading: str) -> str | None:
    """Return the one period that a usage is counted by, if its heading plainly names it."""
    words = units.words(heading)
    named = [
        period
        for period in ("week", "month", "quarter")
        if headings.says(heading, f"by_{period}") or vocabulary.words(period).intersection(words)
    ]
    is_plain = len(named) == 1 and headings.is_not_yearly(heading) and not any(map(str.isdigit, heading))
    return named[0] if is_plain else None


class OwnColumns:
    """A list's `table`, with the `sources` of the columns taken so far, those `unused`, and the `doubts`."""

    def __init__(
        self, path: str | os.PathLike[str], repair: Column, usage: Column, reading: dict[str, Any]
    ) -> None:
        told = copy.copy(reading.get("units"))
        self._repair, self.usage_heading, self._decimal = repair, usage, reading.get("decimal")
        self._usage_unit = told.pop("yearly_demand", None) if isinstance(told, dict) else None
        reading = reading | {"units": told, "usage": usage if isinstance(usage, str) else None}
        try:
            self.table, self._account = reader.read(path, **reading)
        except ValueError as error:
            if "no column for failure_rate" in str(error):
                error.add_note("If the list has a year's usage instead, give its heading as yearly_demand.")
            raise
        if heading := self._find(repair) or self._find("repair_days"):  # again, for its unit
            reading["columns"] = {"repair_days": heading} | dict(reading.get("columns") or {})
            self.table, self._account = reader.read(path, **reading)
        self._repair_heading = (reading.get("columns") or {}).get("repair_days", "repair_days")
        self.doubts = [text.partition(", and then repair_days=")[0] + "." for text in self._account.warnings]
        own = MEANINGS if reader.is_plan(list(self.table.columns)) else ()
        if own and told:
            self.doubts.append(f"This is a saved plan, yet units={told} converts its columns once more.")
        self.unused = [name for name in self._account.others if name.partition("_before")[0] not in own]
        self.sources: dict[str, str] = {}
        self.not_found: dict[str, str] = {}

    def _find(self, given: object) -> str | None:
        names = [
            name for name in self.table.columns if cells.plain(name) == cells.plain(cells.tidy(str(given)))
        ]
        return names[0] if names and isinstance(given, str) else None

    def _cells(self, name: str, given: Column, meaning: str) -> pd.Series:
        """Return the column under a heading, or one value for all. A blank has the `meaning`."""
        if heading := self._find(given):
            self.unused = [other for other in self.unused if other != heading]
            self.sources[name] = f"from {self._repair_heading if heading == 'repair_days' else heading!r}"
            return self.table[heading]
        if isinstance(given, str):
            self.not_found[name] = repr(given)
            self.sources[name], given = f"no column {given!r}, so {meaning}", None
        elif given is not None and np.ndim(given):
            raise ValueError(f"{name} must be a heading, one number or None, got {given!r}")
        else:
            self.sources[name] = f"not given, so {meaning}" if given is None else f"{given} for every part"
        return pd.Series(given, index=self.table.index, dtype=object)

    def numbers(self, name: str, given: Column, blank: float, meaning: str) -> pd.Series:
        column = self._cells(name, given, meaning)
        if isinstance(column.iloc[0], str):  # one dash among its numbers has kept the whole column as text
            column = _as_numbers(column, self._decimal)
        with _per_part.naming(self.table):
            values = pd.Series(_per_part.numbers(name, column, self.table))
        if self._find(given):
            self.sources[name] += f", {values.min():g} to {values.max():g}" * bool(values.notna().any())
            self.sources[name] += f"; {values.isna().sum():,} blank, read as {meaning}" * values.hasnans
        return values.fillna(blank)

    def owned(self, given: Column | list[str]) -> pd.Series:
        named = {
            self._find(one) or one: one for one in (given if isinstance(given, list | tuple) else [given])
        }
        columns = enumerate(named or [None], 1)
        counts = {one: self.numbers("owned" + f" {k}" * (k > 1), one, 0, "none owned") for k, one in columns}
        total = pd.DataFrame(counts).sum(axis="columns")
        for heading, count in counts.items():
            if len(counts) > 2 and always_equal(count, total - count):
                self.doubts.append(f"{heading!r} is the sum of the rest of owned. Are they counted twice?")
        return total

    def repair_days(self) -> pd.Series:
        is_renamed = "repair_days" in self.table and isinstance(self._repair, str | None)  # by `read_parts`
        given = "repair_days" if is_renamed else self._repair
        return self.numbers("repair_days", given, np.nan, "not repaired")

    def scrap(self, given: Column, out_of: float) -> pd.Series:
        _checks.positive("scrap_out_of", out_of)
        values, heading = self.numbers("scrap", given, np.nan, "none scrapped"), self._find(given) or ""
        is_percent = self.table["part"].isin(self._account.percentages.get(heading, ()))
        shares, largest = values.where(is_percent, values / out_of), values[~is_percent].max()
        if largest > out_of:
            rule = f"at most scrap_out_of, which is {out_of:g} (it must be 100 if a bare 5 means 5 %)"
            raise ValueError(f"scrap must be {rule}, got {largest:g}")
        if out_of != 1:
            self.sources["scrap"] += f"; divided by {out_of:g}, unless written as a percentage"
            if is_percent.any():  # or a saved plan would hold 0.2 for 20 %, and the next run would divide it
                self.table[heading] = (shares * out_of).round(10)
        if (0 < largest < 1 and out_of != 1) or (0 < largest <= 1 and "%" in heading and out_of == 1):
            self.doubts.append(
                f"The largest bare scrap rate, {largest:g} in {heading or 'scrap'!r}, is read as "
                f"{100 * largest / out_of:g} %. If that is wrong, change scrap_out_of."
            )
        return shares.fillna(0)

    def usage(self) -> pd.Series:
        heading = self._find(self.usage_heading) or ""
        unit = _period_in(heading) if self._usage_unit is None else self._usage_unit
        factor = 1 if unit is None else _IN_A_YEAR.get(str(unit).lower().removesuffix("s"), unit)
        is_factor = isinstance(factor, Real) and 0 < float(factor) < np.inf
        require("units['yearly_demand']", unit, is_factor, f"a factor above 0, or one of {list(_IN_A_YEAR)}")
        values = self.numbers("yearly_demand", self.usage_heading, np.nan, "demand from the MTBUR")
        self.sources["yearly_demand"] += f"; times {factor:g}" * (factor != 1)
        if self._usage_unit is None and headings.is_not_yearly(heading):
            read_as = (
                f"the usage of a {unit}, and multiplied by {factor:.4g}" if unit else "the usage of a year"
            )
            self.doubts.append(f"{heading!r} is read as {read_as}. Is it that of the whole fleet? {CONVERT}")
        return values * factor

    def essential(self, given: Column, not_essential: Any) -> pd.Series:
        codes = self._cells("essentiality", given, "essential").map(_code)
        essential = ~codes.isin(list(map(_code, np.atleast_1d(not_essential))))
        self.sources["essentiality"] += f"; {essential.sum():,} of {len(essential):,} are essential"
        if self._find(given):
            self.sources["essentiality"] += (
                f", with the codes {some(sorted({code or 'blank' for code in codes[essential]}))}"
                * bool(essential.any())
            )
            if essential.all() and np.size(not_essential):
                self.doubts.append(
                    f"No part has a code of {not_essential} under {given!r}, so all are essential. "
                    "If that is right, give not_essential=[]."
                )
        return essential

    def protection(self, given: str | float) -> pd.Series:
        if isinstance(given, str | None) and not self._find(given):
            raise ValueError(f"protection must be a level, or a heading among {self.unused}, got {given!r}")
        if not isinstance(given, str):
            _checks.probability("protection", given)
        return self.numbers("protection", given, 0.95, "0.95")

    def complete(self, each: pd.DataFrame) -> pd.Series:
        """Return which parts have every number that their plan needs."""
        missing, from_rate = self.table.isna(), each["yearly_demand"].isna()
        counted = each["essential"] & (not missing["quantity"].all())
        lacking = (
            missing["cost"]
            | (missing["failure_rate"] & from_rate)
            | (missing["quantity"] & (from_rate | counted))
            | (missing["lead_days"] & (each["repair_days"].isna() | each["scrap"].ne(0)))
        )
        if lacking.all():
            raise ValueError(f"no part has every number that a plan needs:\n{self.account(~lacking)}")
        if lacking.any():
            self.doubts.append(f"NOT PLANNED, as a number is missing: {some(self.table['part'][lacking])}.")
        return ~lacking

    def inputs(self) -> dict[str, str]:
        return {name.replace("_", " ").capitalize(): source for name, source in self.sources.items()}

    def account(self, complete: pd.Series) -> str:
        lines = [str(self._account), "Optional columns:"]
        lines += [f"  {name:<16}{source}" for name, source in self.sources.items()]
        lines += [f"Columns not used: {some(self.unused) or 'none'}"]
        return "\n".join([*lines, f"Parts to plan: {complete.sum():,} of {len(complete):,}"])
