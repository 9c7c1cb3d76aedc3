"""The optional columns of a planner's list: declaring them to the reader, and what their numbers mean."""

from collections.abc import Mapping
from itertools import compress
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from helpers import _checks
from helpers._files import units, vocabulary
from helpers._files.own.findings import Findings, some
from helpers._files.parts import assumed
from helpers._files.parts import table as reader
from helpers._files.plans.plan_workbook import MEANINGS
from helpers._files.sheets import cells, limits
from helpers._files.tables import headings, source
from helpers._files.tables.options import Options, require

Column = str | float | None  # a heading, one number for all parts, or nothing
_FIELDS = {  # what each optional column holds, in the terms of `tables`; "owned 2" is like "owned"
    "owned": "count",
    "due_out": "count",
    "repair_days": "lead_days",
    "scrap": "share",
    "yearly_demand": "figure",
    "variance_ratio": "figure",
    "essentiality": "code",
    "protection": "share",
}
IN_A_YEAR = {"week": 365 / 7, "month": 12, "quarter": 4, "year": 1}
_FROM_THE_STORE = {  # the columns that each of the store's files adds to a plan
    "stock": ["owned", "due_out"],
    "usage": ["quote_per_year", "record_per_year", "estimate_per_year", "plan_variance_ratio"],
}
_RESULTS = 9  # the most columns that planning adds
CONVERT = "If not, give its period or a factor, as in units={'yearly_demand': 'month'}."


def _code(cell: Any) -> str:
    code = "" if pd.isna(cell) else cells.plain(str(cell)).removesuffix(".0")
    return str(int(code)) if code.isdecimal() else code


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


def _options(given: dict[str, Any], reading: dict[str, Any], has_record: bool) -> Options:
    """Return the arguments of the reader, for a parts list that may have the columns `given` by heading."""
    options = Options(reader.PARTS_LIST, **reading)
    kind = assumed.kind_for(options)
    required, blanks = dict(kind.required), dict(kind.blanks)
    if "failure_rate" in required:
        required["failure_rate"] += (
            ". If the list has a year's usage instead, give its heading as yearly_demand"
        )
    if "keep_missing" not in reading:  # a part that lacks a number is set aside later
        blanks |= dict.fromkeys(reader.NUMBERS, "")
    names: dict[str, tuple[str, ...]] = {name: (one,) for name, one in given.items() if isinstance(one, str)}
    names["repair_days"] = (*names.get("repair_days", ()), "repair_days")  # as a saved plan heads it
    if "due_out" in names:  # a saved plan has renamed "Backorders", to make room for its own
        names["due_out"] = (f"{given['due_out'].strip()}_before", *names["due_out"])
    kind = kind.with_optional({name: (_FIELDS[name.split()[0]], names[name]) for name in names})
    kind = kind._replace(reader="read_own_list", required=required, blanks=blanks)
    options.kind = reader.without_rates(kind) if has_record else kind
    return options


class OwnColumns:
    """A list's `table`, with the `sources` of the columns taken so far, those `unused`, and the `findings`.

    `given` has a heading, a number or None for each optional column, and `found` the heading that the list
    has for it, if any. A list that `has_record` of its usage elsewhere needs no quantities and no MTBURs.
    """

    def __init__(
        self, path: source.Origin, given: dict[str, Any], reading: dict[str, Any], has_record: bool = False
    ) -> None:
        owned = given["owned"] if isinstance(given["owned"], list | tuple) else [given["owned"]]
        self._owned = {"owned" + f" {k}" * (k > 1): one for k, one in enumerate(owned or [None], 1)}
        self.given: dict[str, Any] = given | self._owned
        self._usage_unit, told = None, reading.get("units")
        if isinstance(told, Mapping):
            told = dict(told)
            self._usage_unit = told.pop("yearly_demand", None)
        options = _options(self.given, reading | {"units": told}, has_record)
        self.table, self._account = source.read(path, options, reader.build)
        self.file, self.found = self._account.file, self._account.optional
        self.accounts, self.findings = [str(self._account)], Findings()
        self.findings.add(*(f"{text}." for text in self._account.warnings))
        own = MEANINGS if reader.is_plan(list(self.table.columns)) else ()
        if own and told:
            self.findings.add(f"This is a saved plan, yet units={told} converts its columns once more.")
        if own and options.skip_rows:
            self.findings.add(
                f"This is a saved plan, yet {options.skipping([])} leaves out rows of it. If that was meant "
                "for the list from which the plan was made, remove it, or parts are lost."
            )
        for name, heading in self.found.items():
            if own and heading.partition("_before")[0] == "stock":  # the list's own, or some plan's result
                self.findings.add(
                    f"This is a saved plan, and {name} is read from {heading!r}. A plan's 'stock' is what "
                    "you should have, and not what you have. Is this column what you have?"
                )
        self._is_saved = bool(own)
        others = [name for name in self._account.others if name not in self.found.values()]
        self.unused = [name for name in others if name.partition("_before")[0] not in own]
        self.sources: dict[str, str] = {}
        self.not_found: dict[str, str] = {}

    def forget_earlier_plan(self, **files: object) -> None:
        """Drop what a saved plan took from the store's files, and say so if such a file is now missing."""
        if not self._is_saved:
            return
        for argument, names in _FROM_THE_STORE.items():
            if set(names) <= set(self.table.columns) and names[0] not in self.found.values():
                self.table = self.table.drop(columns=[one for one in names if one not in self.found.values()])
                if files[argument] is None:
                    file = {"stock": "stock report", "usage": "log"}[argument]
                    self.findings.add(f"This saved plan was made with a {file}, but none is given this time.")
        self.table = self.table.drop(columns="not_planned", errors="ignore")

    def _is_read(self, name: str) -> bool:
        return name in self.found and isinstance(self.given[name], str | None)

    def _values(self, name: str, meaning: str) -> pd.Series:
        """Return the column under a heading, or one value for all. A blank has the `meaning`."""
        given = self.given[name]
        if self._is_read(name):
            self.sources[name] = f"from {self.found[name]!r}"
            return self.table[name if name == "repair_days" else self.found[name]]
        if isinstance(given, str):
            self.not_found[name] = repr(given)
            self.sources[name], given = f"no column {given!r}, so {meaning}", None
        else:
            require(name, given, isinstance(given, Real | np.bool_ | None), "a heading, one number or None")
            self.sources[name] = f"not given, so {meaning}" if given is None else f"{given} for every part"
        return pd.Series(given, index=self.table.index, dtype=float)

    def numbers(self, name: str, blank: float, meaning: str) -> pd.Series:
        values = self._values(name, meaning).astype(float).rename(None)
        if self._is_read(name):
            self.sources[name] += f", {values.min():g} to {values.max():g}" * bool(values.notna().any())
            self.sources[name] += f"; {values.isna().sum():,} blank, read as {meaning}" * values.hasnans
        return values.fillna(blank)

    def owned(self) -> pd.Series:
        counts: dict[Column, pd.Series] = {}
        for name, given in self._owned.items():
            if (heading := self.found.get(name, given)) not in counts:  # a column counts once
                counts[heading] = self.numbers(name, 0, "none owned")
        total = pd.DataFrame(counts).sum(axis="columns")
        for one, count in counts.items():
            if len(counts) > 2 and always_equal(count, total - count):
                self.findings.add(f"{one!r} is the sum of the rest of owned. Are they counted twice?")
        return total

    def scrap(self, out_of: float) -> pd.Series:
        _checks.positive("scrap_out_of", out_of)
        values, heading = self.numbers("scrap", np.nan, "none scrapped"), self.found.get("scrap", "")
        is_percent = self.table["part"].isin(self._account.percentages.get("scrap", ()))
        shares, largest = values.where(is_percent, values / out_of), values[~is_percent].max()
        if largest > out_of:
            rule = f"at most scrap_out_of, which is {out_of:g}, got {largest:g}"
            raise ValueError(f"scrap must be {rule}; give scrap_out_of=100 if a bare 5 means 5 %")
        if out_of != 1:
            self.sources["scrap"] += f"; divided by {out_of:g}, unless written as a percentage"
            if is_percent.any():  # or a saved plan would hold 0.2 for 20 %, and the next run would divide it
                self.table[heading] = (shares * out_of).round(10)
        if (0 < largest < 1 and out_of != 1) or (0 < largest <= 1 and "%" in heading and out_of == 1):
            self.findings.add(
                f"The largest bare scrap rate, {largest:g} in {heading or 'scrap'!r}, is read as "
                f"{100 * largest / out_of:g} %. If that is wrong, change scrap_out_of."
            )
        return shares.fillna(0)

    def usage(self) -> pd.Series:
        heading = self.found.get("yearly_demand", "")
        unit = _period_in(heading) if self._usage_unit is None else self._usage_unit
        factor = 1 if unit is None else IN_A_YEAR.get(str(unit).lower().removesuffix("s"), unit)
        is_factor = isinstance(factor, Real) and 0 < float(factor) < np.inf
        require("units['yearly_demand']", unit, is_factor, f"a factor above 0, or one of {list(IN_A_YEAR)}")
        values = self.numbers("yearly_demand", np.nan, "demand from the MTBUR")
        self.sources["yearly_demand"] += f"; times {factor:g}" * (factor != 1)
        if self._usage_unit is None and headings.is_not_yearly(heading):
            read_as = (
                f"the usage of a {unit}, and multiplied by {factor:.4g}" if unit else "the usage of a year"
            )
            self.findings.add(f"{heading!r} is read as {read_as}. Is it that of the whole fleet? {CONVERT}")
        return values * factor

    def essential(self, not_essential: Any) -> pd.Series:
        codes = self._values("essentiality", "essential").map(_code)
        essential = ~codes.isin(list(map(_code, np.atleast_1d(not_essential))))
        self.sources["essentiality"] += f"; {essential.sum():,} of {len(essential):,} are essential"
        if heading := self.found.get("essentiality"):
            self.sources["essentiality"] += (
                f", with the codes {some(sorted({code or 'blank' for code in codes[essential]}))}"
                * bool(essential.any())
            )
            if essential.all() and np.size(not_essential):
                self.findings.add(
                    f"No part has a code of {not_essential} under {heading!r}, so all are essential. "
                    "If that is right, give not_essential=[]."
                )
        return essential

    def protection(self) -> pd.Series:
        given = self.given["protection"]
        if isinstance(given, str | None) and "protection" not in self.found:
            raise ValueError(f"protection must be a level, or a heading among {self.unused}, got {given!r}")
        if not isinstance(given, str):
            _checks.probability("protection", self.given["protection"])
        return self.numbers("protection", 0.95, "0.95")

    def lacking(self, each: pd.DataFrame) -> pd.Series:
        """Return why each part cannot be planned. The text is empty for a part that can."""
        missing, from_rate = self.table.isna(), each["yearly_demand"].isna()
        counted = each["essential"] & (not missing["quantity"].all())
        needs = {
            "no price": missing["cost"],
            "no MTBUR or usage": missing["failure_rate"] & from_rate,
            "no quantity": missing["quantity"] & (from_rate | counted),
            "no lead time": missing["lead_days"] & (each["repair_days"].isna() | each["scrap"].ne(0)),
        }
        reasons = pd.Series(
            [" and ".join(compress(needs, row)) for row in zip(*needs.values(), strict=True)],
            self.table.index,
        )
        aside = reasons != ""
        if aside.all():
            raise ValueError(f"no part has every number that a plan needs:\n{self.account(~aside)}")
        self.findings.about("NOT PLANNED, as a number is missing", self.table["part"][aside], reasons[aside])
        return reasons

    def too_wide_to_save(self, added: int) -> list[str]:
        """Return the unused columns, if a plan with them could not be saved. Refuse too long a list."""
        rows, width = len(self.table) + 1, self.table.shape[1] + added + _RESULTS
        room = min(limits.CELLS // rows, limits.COLUMNS)
        if width <= room:
            return []
        if (needed := width - len(self.unused)) > room:
            raise ValueError(
                f"path must hold at most {limits.CELLS // needed - 1:,} parts, or their plan could not be "
                f"saved, got {rows - 1:,}; plan the parts that are not essential apart"
            )
        self.findings.add(f"To keep the plan small enough to save, it lacks the columns {some(self.unused)}.")
        return self.unused

    def inputs(self) -> dict[str, str]:
        return {name.replace("_", " ").capitalize(): source for name, source in self.sources.items()}

    def account(self, complete: pd.Series) -> str:
        lines = [*self.accounts, "Optional columns:"]
        lines += [f"  {name:<16}{source}" for name, source in self.sources.items()]
        lines += [f"Columns not used: {some(self.unused) or 'none'}"]
        return "\n".join([*lines, f"Parts to plan: {complete.sum():,} of {len(complete):,}"])
