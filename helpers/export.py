"""Save a plan or a table as CSV or XLSX, so that it is read back as it was."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from helpers._files.parts.table import REQUIRED
from helpers._files.plans import plan_workbook, replacing, saving
from helpers._files.sheets import limits
from helpers.plan import Plan


def _summary(plan: Plan) -> dict[str, dict[str, Any]]:
    """Return the sections of the workbook's second sheet."""
    table = plan.table
    totals = {
        "Money to spend": plan.cost,
        "Fleet availability": plan.availability,
        "Mean backorders": plan.backorders,
        "Parts listed": len(table),
    }
    sums = {"to_buy": "Spares to buy", "stock": "Spares to hold", "stock_value": "Value of the whole stock"}
    totals |= {label: table[name].sum().item() for name, label in sums.items() if name in table}
    if len(plan.set_aside):
        totals["Parts set aside, and not planned"] = len(plan.set_aside)
    checks = {f"CHECK {number}": text for number, text in enumerate(plan.checks, 1)}
    return {"Inputs": {**plan.inputs, **checks}, "Totals": totals}


def _extracts(plan: Plan) -> dict[str, pd.DataFrame]:
    """Return the sheets of what to buy, of what is owned beyond need, and of the parts that checks name.

    With four numbers side by side, `read_parts` could take a sheet for a second parts list.
    """
    if not {"part", "stock", "to_buy"} <= set((table := plan.table).columns):
        return {}
    names, price, surplus = table.filter(["part", "description"]), table["cost"], plan.beyond_need()
    beyond = names.assign(beyond_need=surplus, owned=table["stock"] - table["to_buy"], worth=surplus * price)
    sheets = {
        "To buy": plan.purchases(),
        "Beyond need": beyond[surplus > 0].sort_values("worth", ascending=False, kind="stable"),
    }
    return sheets | ({"Checks": plan.checked_parts} if len(plan.checked_parts) else {})


def _all_rows(plan: Plan) -> pd.DataFrame:
    """Return the parts that were planned, and below them those that were set aside."""
    if plan.set_aside.empty:
        return plan.table
    return pd.concat([plan.table.assign(not_planned=""), plan.set_aside])


def _target(path: str | os.PathLike[str]) -> tuple[Path, bool]:
    """Return the file to write, and whether it is a workbook."""
    if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() not in (".csv", ".xlsx"):
        raise ValueError(f"path must be the name of a file that ends in .csv or .xlsx, got {path!r}")
    file = Path(path).expanduser().resolve()
    if not file.parent.is_dir():
        raise FileNotFoundError(f"{file.name} was not written: there is no folder {file.parent}")
    return file, Path(path).suffix.lower() == ".xlsx"


def _with_named_index(table: pd.DataFrame) -> pd.DataFrame:
    named = [name for name in table.index.names if name is not None and name not in table]
    return table.reset_index(named) if named else table


def write_plan(plan: Plan | pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Save a plan as CSV or XLSX, as the extension of `path` says.

    `read_parts` reads the table back unchanged, with floats exact to the last bit. Text stays text: `=1+1`
    never becomes a formula, nor `00417` a number. Parts that a plan has set aside are saved below the others,
    with their reason in the column `not_planned`.

    A workbook is formatted for reading and printing, and shows lives in hours if the list gave lives. For a
    `Plan` it has more sheets: the inputs and totals, what to buy, and what is owned beyond need. If the
    plan's checks name parts, a last sheet lists those parts.

    A plan that could not be read back raises `ValueError`, and a file that cannot be written `OSError`.
    Either way an existing file stays as it was.

    Parameters
    ----------
    plan
        What `plan_stock` returns, or a table with the columns that `read_parts` gives and any others. An
        index is saved only if the index has a name.
    path
        The file to write. Its name ends in `.csv` or `.xlsx`.

    Examples
    --------
    >>> import tempfile
    >>> from helpers import read_parts
    >>> part = {"part": "00417", "quantity": 2, "failure_rate": 1 / 3000, "cost": 1.125, "lead_days": 42.0}
    >>> plan = pd.DataFrame([part]).assign(stock=3)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_plan(plan, f"{folder}/plan.xlsx")
    ...     read_parts(f"{folder}/plan.xlsx").equals(plan)
    True
    """
    if not isinstance(plan, Plan | pd.DataFrame):
        raise ValueError(f"plan must be a Plan or a DataFrame, got a {type(plan).__name__}")
    table, summary = (_all_rows(plan), _summary(plan)) if isinstance(plan, Plan) else (plan, {})
    file, workbook = _target(path)
    table = _with_named_index(table)
    if missing := [name for name in REQUIRED if name not in table]:
        raise ValueError(f"plan must have the columns that read_parts gives, but lacks {', '.join(missing)}")
    try:
        limits.check(parts=len(table), columns=table.shape[1], cells=table.size + table.shape[1])
        rows = saving.checked_rows(table, workbook=workbook)
        extracts = _extracts(plan) if workbook and isinstance(plan, Plan) else {}
        data = plan_workbook.to_xlsx(rows, summary, extracts) if workbook else saving.to_csv(rows)
        limits.check(size=len(data))
    except ValueError as error:
        raise ValueError(f"{file.name} was not written: {error}") from None
    replacing.replace(file, data)


def write_table(table: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Save any table as CSV or XLSX, as safely as a plan.

    Text stays text: `=1+1` never becomes a formula, nor `00417` a number. If the file cannot be written,
    an existing file stays as it was.

    Parameters
    ----------
    table
        The table. Its index is saved only if the index has a name.
    path
        The file to write. Its name ends in `.csv` or `.xlsx`.

    Examples
    --------
    >>> import tempfile
    >>> stocks = pd.DataFrame({"part": ["00417"], "stock": [3]})
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_table(stocks, f"{folder}/stocks.xlsx")
    ...     pd.read_excel(f"{folder}/stocks.xlsx", dtype=str).to_numpy().tolist()
    [['00417', '3']]
    """
    if not isinstance(table, pd.DataFrame):
        raise ValueError(f"table must be a DataFrame, got a {type(table).__name__}")
    file, workbook = _target(path)
    try:
        rows = saving.storable_rows(_with_named_index(table), workbook=workbook)
        data = plan_workbook.to_xlsx(rows, {}, {}, title="Table") if workbook else saving.to_csv(rows)
    except ValueError as error:
        raise ValueError(f"{file.name} was not written: {error}") from None
    replacing.replace(file, data)
