"""The stock that a student hands in for the project: a part and a whole number in each row."""

import os
from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from helpers._checks import Ints
from helpers._files.faults import Fault
from helpers._files.sheets import cells
from helpers._files.tables import columns, source, steps
from helpers._files.tables.account import Account
from helpers._files.tables.kind import COMPLETE, Key, Kind
from helpers._files.tables.options import Options
from helpers._files.tables.reading import Reading
from helpers._files.tables.source import Sheet

_LIKE_P = str.maketrans("\N{CYRILLIC SMALL LETTER ER}\N{GREEK SMALL LETTER RHO}", "pp")
STOCK_LIST = Kind(
    name="stock list",
    reader="",
    keys={"part": Key("part", "part"), "stock": Key("stock", "stock")},
    sought=("part", "stock"),
    required={"part": "part", "stock": "stock"},
    score=lambda names, named: COMPLETE if len(named) == 2 else len(named),
)


def _key(number: str) -> str:
    return cells.part_key(number).translate(_LIKE_P)


def _build(sheet: Sheet, options: Options, account: Account, known: dict[str, str]) -> pd.DataFrame:
    reading = Reading(sheet, options, account)
    found = steps.named_columns(reading)
    if "part" in found:
        at, keys = reading.chosen["part"].at, list(map(_key, found["part"]))
        if any(keys) and known.keys().isdisjoint(keys):
            span = f"whose parts run from {min(known.values())} to {max(known.values())}"
            question = "is it another fleet's list, or is the seed wrong?"
            raise Fault(f"none of its parts is a part of this fleet, {span}; {question}")
        columns.refuse_repeats(reading, keys)
        for row, key in zip(reading.parts, keys, strict=True):
            if key and key not in known:
                reading.fault_in(row, at, "is not a part of this fleet; is the seed right?")
        # What the other readers only warn of is refused, since nobody could confirm it.
        for row in reading.rows.keys() - reading.parts.keys() - reading.faults.hopeless:
            if _key("".join(reading.rows[row][at : at + 1])) in known:
                reading.fault_in(row, at, "has no stock under the headings")
        for row in steps.struck_rows(reading):
            reading.fault_in(
                row, at, "is in a row that is struck out; delete the row, or the line through it"
            )
    reading.faults.raise_if_any()
    return pd.DataFrame({"stock": found["stock"]}, keys)


def read(path: str | os.PathLike[str], parts: Sequence[str]) -> Ints:
    """Return the stock of each of the `parts`, in their order. One that the file does not list has none."""
    keys = list(map(_key, parts))
    table, _ = source.read(
        path, Options(STOCK_LIST), partial(_build, known=dict(zip(keys, parts, strict=True)))
    )
    return table["stock"].reindex(keys, fill_value=0).to_numpy(np.int64)
