"""A store's report of what it holds: a part number, and a column for each kind of stock."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from helpers._files.faults import counted, listed
from helpers._files.parts import stock_checks
from helpers._files.sheets import cells
from helpers._files.tables import layout, source, steps
from helpers._files.tables.account import Account
from helpers._files.tables.kind import COMPLETE, Key, Kind
from helpers._files.tables.options import Options
from helpers._files.tables.reading import Reading
from helpers._files.tables.source import Origin, Sheet


def _kind(owned: Sequence[str]) -> Kind:
    def score(names: list[str], named: set[str]) -> int:
        has_stock = any(layout.positions(names, heading) for heading in owned)
        return COMPLETE if has_stock and "part" in named else 2 * has_stock + ("part" in named)

    return Kind(
        name="stock report",
        reader="the stock report",
        keys={name: Key(name, name) for name in ("part", "description", "backorders")},
        sought=("part", "description", "backorders"),
        required={"part": "part, P/N or Part Number"},
        score=score,
        blanks={"backorders": ", and is taken as 0"},
    )


def _build(sheet: Sheet, options: Options, account: Account) -> pd.DataFrame:
    reading = Reading(sheet, options, account)
    found, optional = steps.named_columns(reading), options.kind.optional
    # Two spellings of one heading must not count its column twice.
    taken = {reading.chosen[column].at: column for column in reversed(list(optional)) if column in found}
    if not taken:
        wanted = listed(names[0] for names in optional.values())
        reading.fault(f"owned must name one of the headings {listed(reading.names)}, got {wanted}")
    reading.faults.raise_if_any()
    steps.check_struck(reading)
    table = pd.DataFrame(index=range(len(reading.parts)))
    for at, column in sorted(taken.items()):
        table[optional[column][0]] = found[column]
        account.source("owned", at, reading.name(at), "pieces")
    table["backorders"] = found.get("backorders", 0.0)
    account.others = [reading.handle(at) for at in reading.others if reading.is_numeric(at)]
    keys = pd.Series(map(cells.part_key, found["part"]))
    stock_checks.review(reading, table, keys)
    parts = pd.Series(found["part"], name="part").groupby(keys, sort=False).first()
    account.summary = f"{counted(len(parts), 'part')} in {counted(len(keys), 'row')}, {reading.headed}"
    return table.groupby(keys, sort=False).sum().set_index(parts)


def read(path: Origin, owned: Sequence[str], **arguments: Any) -> tuple[pd.DataFrame, Account]:
    """Return the sums over each part's rows, with the part number as the index, and the account.

    There is a column for each heading of `owned` that the report has, and then `backorders`. A blank is 0.
    A sum may be negative or a fraction. The account's `others` are the numeric columns that were not read.
    """
    options = Options(_kind(owned), **arguments)
    wanted = {f"owned {k}": ("balance", (heading,)) for k, heading in enumerate(owned, 1)}
    options.kind = options.kind.with_optional(wanted)._replace(sought=(*options.kind.sought, *wanted))
    return source.read(path, options, _build, "stock")
