"""The columns of a parts list, and the way from its rows of cells to its table."""

import math
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from helpers._files.faults import counted, letter
from helpers._files.parts import assumed, doubts, repeats
from helpers._files.sheets import cells
from helpers._files.tables import columns, source, steps
from helpers._files.tables.account import Account
from helpers._files.tables.headings import PLAIN
from helpers._files.tables.kind import Key, Kind
from helpers._files.tables.options import Options
from helpers._files.tables.reading import Reading
from helpers._files.tables.source import Origin, Sheet

NUMBERS = ("quantity", "failure_rate", "cost", "lead_days")
REQUIRED = {
    "part": "part, P/N or Part Number",
    "quantity": "quantity, QPA or Qty per aircraft",
    "failure_rate": "mtbf_hours, MTBF, MTBUR, failure_rate or Failure Rate (per 1000 h)",
    "cost": "cost, Unit Price or Price (USD)",
    "lead_days": "lead_days or Lead Time (days), (weeks) or (months)",
}
PARTS_LIST = Kind(
    name="parts list",
    reader="read_parts",
    keys={
        "part": Key("part", "part"),
        "description": Key("description", "description"),
        "quantity": Key("quantity", "quantity"),
        "mtbf_hours": Key("failure_rate", "mtbf"),
        "failure_rate": Key("failure_rate", "failure_rate"),
        "cost": Key("cost", "cost"),
        "lead_days": Key("lead_days", "lead_days"),
        "repair_days": Key("repair_days", "lead_days"),
    },
    sought=("part", "description", *NUMBERS),
    required=REQUIRED,
    score=lambda names, named: len(named & REQUIRED.keys()),
    blanks={"repair_days": ", whose parts are taken as not repaired"},
)


def without_rates(kind: Kind) -> Kind:
    """Return a kind of list whose demand comes from a usage, so that it needs no quantity and no life."""
    needed = ("part", "cost", "lead_days")
    return kind._replace(required={name: text for name, text in kind.required.items() if name in needed})


def _own_keys(names: list[str]) -> list[str]:
    return [
        "part",
        "quantity",
        "failure_rate" if "failure_rate" in names else "mtbf_hours",
        "cost",
        "lead_days",
    ]


def is_plan(names: list[str]) -> bool:
    """Tell whether headings are those of a plan that `write_plan` saved."""
    return {*_own_keys(names), "mean_demand", "stock"} <= set(names)


def _as_saved(reading: Reading, heading: str) -> str:
    """Return the heading that a list's column has in its saved plan, which has a "stock" of its own."""
    is_renamed = cells.plain(heading) == "stock" and (heading != "stock" or "stock_before" in reading.names)
    return f"{heading.strip()}_before" if is_renamed else heading


def _for_a_plan(reading: Reading) -> Options:
    """Return the arguments that read a saved plan as it was, under any that the caller gives."""
    given = reading.options.columns
    own = [key for key in _own_keys(reading.names) if not reading.is_told(PARTS_LIST.keys[key].column)]
    implied = {key: key for key in own if key not in map(cells.plain, given.values())}
    kind = reading.options.kind
    optional = {
        column: tuple(_as_saved(reading, name) for name in names) for column, names in kind.optional.items()
    }
    kind = kind._replace(optional=optional)
    return replace(reading.options, kind=kind, columns=implied | dict(given), keep_missing=True)


def _add_others(reading: Reading, table: dict[str, Any], found: dict[str, Any]) -> None:
    """Add the list's other columns under their own headings. An optional one has the numbers `found`."""
    optional = {column: at for column, (at, heading) in reading.chosen.items() if heading.field in PLAIN}
    for at in sorted({*reading.others, *optional.values()}):
        name, written = reading.name(at), list(reading.column(at).values())
        if not name or name in table:
            name = f"{name} (column {letter(at)})" if name else f"column {letter(at)}"
        table[name] = columns.other(written, reading.marks, marks_are_given=bool(reading.options.decimal))
        reading.account.others.append(name)
        for column in (column for column in optional if optional[column] == at):
            reading.account.optional[column] = name
            if column in found and not np.array_equal(table[name], found[column]):
                table[name] = pd.Series(found[column])
            reading.account.percentages[column] = set(
                compress(table["part"], map(cells.is_percentage, written))
            )
    if "repair_days" in reading.chosen:
        reading.account.optional["repair_days"] = reading.name(reading.chosen["repair_days"].at)


def build(sheet: Sheet, options: Options, account: Account) -> pd.DataFrame:
    """Return the table that a sheet holds, and fill in its `account`, or raise one `Fault`."""
    reading = Reading(sheet, options, account)
    reading.is_saved = is_plan(reading.names)
    reading.is_final = reading.is_saved or REQUIRED.keys() <= set(reading.names)
    if reading.is_saved:
        reading.options = _for_a_plan(reading)
    elif any(map(reading.positions, options.kind.optional.get("yearly_demand", ()))):
        reading.options = replace(options, kind=without_rates(options.kind))
    found = steps.named_columns(reading)
    assumed.check(reading)
    if "part" in found:
        columns.refuse_repeats(reading, list(map(cells.plain, found["part"])))
    reading.faults.raise_if_any()

    order = (key.column for key in PARTS_LIST.keys.values() if key.column in (*found, *NUMBERS))
    table = {column: found.get(column) or [math.nan] * len(reading.parts) for column in order}
    if not reading.is_saved:
        doubts.check_headings(reading)
        doubts.check_values(reading, table)
        steps.review(reading)
    table |= {column: [float(value)] * len(reading.parts) for column, value in options.assume.items()}
    _add_others(reading, table, found)

    parts = pd.DataFrame(table)
    if options.add_repeats:
        parts = repeats.add_up(reading, parts)
    account.summary = f"{counted(len(parts), 'part')}, {reading.headed}"
    return parts if parts["quantity"].isna().any() else parts.astype({"quantity": "int64"})


def read(path: Origin, **arguments: Any) -> tuple[pd.DataFrame, Account]:
    options = Options(PARTS_LIST, **arguments)
    options.kind = assumed.kind_for(options)
    return source.read(path, options, build)
