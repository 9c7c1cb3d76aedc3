"""Input checks for a plan: one value for each part, from the columns and keywords that a planner passes."""

import contextlib
import reprlib
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from helpers import _checks
from helpers._checks import Floats, Ints
from helpers._files.sheets.cells import bare_value

_NEEDED = ["part", "quantity", "failure_rate", "cost", "lead_days"]
_YES_OR_NO = 'yes or no, True or False, or 1 or 0 (for a code, compare it: parts["ESS"] == 1)'
_LABELS = {  # each keyword's label among a plan's inputs, and its default
    "owned": ("Spares owned", 0),
    "due_out": ("Due out", 0),
    "repair_days": ("Repair days", np.nan),
    "scrap": ("Share scrapped", 0),
    "protection": ("Protection level", 0),
    "essential": ("Essential", 1),
    "yearly_demand": ("Yearly demand", np.nan),
    "variance_ratio": ("Variance-to-mean ratio", 1),
}


@dataclass(frozen=True)
class PerPart:
    """Checked values in the order of the list, and the keywords `in_use` under plain labels.

    Only `repair_days` and `yearly_demand` can be NaN. Another missing value that is not needed is filled in.
    """

    quantity: Ints
    failure_rate: Floats
    cost: Floats
    lead_days: Floats
    owned: Ints
    due_out: Ints
    repair_days: Floats
    scrap: Floats
    protection: Floats
    essential: NDArray[np.bool_]
    yearly_demand: Floats
    variance_ratio: Floats
    in_use: dict[str, str | int | float]


@contextlib.contextmanager
def naming(parts: pd.DataFrame) -> Iterator[None]:
    """Add the part number to a complaint about a value at some index."""
    before = _checks.PART_NUMBERS.set(parts["part"].tolist())
    try:
        yield
    finally:
        _checks.PART_NUMBERS.reset(before)


def require_list(parts: Any) -> None:
    if not isinstance(parts, pd.DataFrame):
        raise ValueError(f"parts must be a DataFrame, as from read_parts, got a {type(parts).__name__}")
    if any(list(parts.columns).count(name) != 1 for name in _NEEDED):
        raise ValueError(f"parts must have each of the columns {_NEEDED} once, got {list(parts.columns)}")
    if parts.empty:
        raise ValueError("parts must hold at least 1 part, got 0")


def _aligned(name: str, column: pd.Series, parts: pd.DataFrame) -> pd.Series:
    """Match a column to the rows by its index, which holds their labels or their part numbers."""
    if column.index.equals(parts.index):
        return column
    for labels in (parts.index, pd.Index(parts["part"])):
        if column.index.is_unique and labels.isin(column.index).all():
            return column.loc[labels]
    raise ValueError(
        f"{name} must have each row label of parts, or each part number, once in its index, got the index "
        f"{reprlib.repr(column.index.tolist())}; if it is in the order of the rows, add .to_numpy()"
    )


def _number(name: str, cell: Any) -> float | None:
    """Return the number that a cell stands for: NaN if it is blank, and None if there is none."""
    if pd.api.types.is_scalar(cell) and pd.isna(cell):
        return np.nan
    if isinstance(cell, str):
        return bare_value(cell, is_share=name in ("scrap", "protection"), is_answer=name == "essential")
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        return float(cell)
    return None


def numbers(name: str, value: Any, parts: pd.DataFrame) -> Floats:
    """Return one number, or one for each part, with NaN where it is missing."""
    if isinstance(value, pd.Series):
        value = _aligned(name, value, parts)
    plain = isinstance(getattr(value, "dtype", None), np.dtype) and value.dtype.kind in "biuf"
    cells = np.asarray(value, dtype=float if plain else object)
    if cells.shape not in [(), (len(parts),)]:
        raise ValueError(
            f"{name} must be one value, or one for each of the {len(parts):,} parts, got shape {cells.shape}"
        )
    if plain:
        return cells
    numbers = [_number(name, cell) for cell in cells.flat]
    if None in numbers:
        cell = cells.flat[at := numbers.index(None)]
        place = _checks.at_index(at) if cells.ndim else ""
        if isinstance(value, str) and value in parts.columns:
            place = f"; for that column, pass {name}=parts[{value!r}]"
        rule = _YES_OR_NO if name == "essential" else "a number"
        raise ValueError(f"{name} must be {rule}, got {reprlib.repr(cell)}{place}")
    return np.array(numbers, dtype=float).reshape(cells.shape)


def _filled(name: str, values: Floats, needed: Any = True, unless: str = "") -> Floats:
    """Refuse a missing value that is needed, and put 1, which every rule allows, for one that is not."""
    if (lacking := np.isnan(values) & needed).any():
        advice = f"fill it in or leave the part out{unless}"
        if name in _LABELS:
            default = "True" if name == "essential" else _LABELS[name][1]
            advice = f"if a blank means {default}, add .fillna({default})"
        where = _checks.at_index(int(lacking.argmax())) if values.ndim else ""
        others = f" and for {lacking.sum() - 1:,} more" if values.ndim and lacking.sum() > 1 else ""
        raise ValueError(f"{name} must be a number, got nan{where}{others}; {advice}")
    return np.where(np.isnan(values), 1.0, values)


def _in_use(given: dict[str, Floats]) -> dict[str, str | int | float]:
    inputs: dict[str, str | int | float] = {}
    for name, (label, default) in _LABELS.items():
        if given[name].ndim:
            inputs[label] = "per part"
        elif not np.array_equal(given[name], default, equal_nan=True):
            inputs[label] = "no" if name == "essential" else tidy(float(given[name]))
    return inputs


def tidy(number: float) -> int | float:
    """Return a whole number as an integer."""
    return int(number) if abs(number) < 1e15 and number == int(number) else float(number)


def read(parts: pd.DataFrame, **keywords: Any) -> PerPart:
    """Check the list's columns and the keywords of `plan_stock`."""
    columns = {name: parts[name] for name in _NEEDED[1:]}
    given = {name: numbers(name, value, parts) for name, value in (columns | keywords).items()}
    if keywords["repair_days"] is None and "repair_days" in parts.columns:
        warnings.warn(
            "parts has a column repair_days, but every part is planned on its lead_days; pass "
            'repair_days=parts["repair_days"], or drop the column',
            stacklevel=3,
        )

    def checked(name: str, check: Callable[[str, Floats], Any], needed: Any = True, unless: str = "") -> Any:
        return np.broadcast_to(check(name, _filled(name, given[name], needed, unless)), len(parts))

    def optional(name: str) -> Floats:
        return np.where(np.isnan(given[name]), np.nan, checked(name, _checks.non_negative, False))

    repair_days, yearly_demand = optional("repair_days"), optional("yearly_demand")
    repaired, from_rate = ~np.isnan(repair_days), np.isnan(yearly_demand)
    scrap, essential = checked("scrap", _checks.probability, repaired), checked("essential", _yes_or_no)
    bought = ~repaired | (scrap > 0)
    return PerPart(
        quantity=checked("quantity", lambda name, n: _checks.whole(name, n, least=1), from_rate | essential),
        failure_rate=checked("failure_rate", _checks.non_negative, from_rate, ", or give its yearly_demand"),
        cost=checked("cost", _checks.price),
        lead_days=checked(
            "lead_days", _checks.non_negative, bought, ", or give its repair_days and no scrap"
        ),
        owned=checked("owned", _checks.whole),
        due_out=checked("due_out", _checks.whole),
        repair_days=repair_days,
        scrap=scrap,
        protection=checked("protection", _checks.probability),
        essential=essential,
        yearly_demand=yearly_demand,
        variance_ratio=checked("variance_ratio", lambda _, ratio: _checks.variance_ratio(ratio)),
        in_use=_in_use(given),
    )


def _yes_or_no(name: str, values: Floats) -> NDArray[np.bool_]:
    _checks.require(name, values, (values == 0) | (values == 1), _YES_OR_NO)
    return np.asarray(values == 1)


def with_columns(parts: pd.DataFrame, added: Mapping[str, Any]) -> pd.DataFrame:
    """Add the plan's columns, in place of those of an earlier plan."""
    for earlier in (list(added), list(added)[:5]):  # a plan in format 1 has only the first five
        if set(earlier) <= set(parts.columns):  # keep its stock, and work the rest out anew
            parts = parts.drop(columns=[name for name in earlier if name != "stock"])
    return beside(parts, added)


def beside(parts: pd.DataFrame, added: Mapping[str, Any]) -> pd.DataFrame:
    """Add columns. One of the reader's that has the same name stays, as `name_before`."""
    taken, headings = {str(name).casefold() for name in parts.columns}, list(parts.columns)
    for place, name in enumerate(headings):
        if str(name).casefold() in added:
            names = [f"{name}_before", *(f"{name}_before_{k}" for k in range(2, len(headings) + 2))]
            headings[place] = next(new for new in names if new.casefold() not in taken)
            taken.add(headings[place].casefold())
    return parts.set_axis(headings, axis="columns").assign(**added)
