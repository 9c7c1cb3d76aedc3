"""Advice that is followed word for word ends in the right table, and never in a wrong one in silence."""

import warnings
from collections.abc import Callable
from typing import NamedTuple

import pandas as pd
import pytest
from advice import pieces_of

from helpers import read_parts
from helpers.usage import read_usage


class Case(NamedTuple):
    """A file, and its `right` table by part: a history's counts, or a list's quantity, price and wait.

    Its owner knows the `blanks`, which conditions are `untrue` of it, and the step to take in `pandas`.
    """

    text: str
    right: dict
    blanks: dict = {}
    untrue: tuple = ()
    pandas: Callable | None = None


LOG, LIST = "Date,P/N,Qty", "P/N,QPA,MTBUR,Price,Lead Time (days)"
USED = {"HV-3": [6, 0, 2], "SL-8": [0, 1, 0]}
ISSUES = "2023-05-02,HV-3,{0}6{1} 2023-06-20,SL-8,{0}1{1} 2023-07-09,HV-3,{0}2{1}"
HISTORIES = {
    "movement codes": Case(
        f"{LOG},Mvt {ISSUES.format('-', ',201')} 2023-05-30,HV-3,5,101", USED, {"values": "201"}
    ),
    "a ledger with no codes": Case(
        f"{LOG} {ISSUES.format('-', '')} 2023-05-30,HV-3,5", USED, untrue=(" if they are returns",)
    ),
    "in and out": Case(
        f"{LOG},Way {ISSUES.format('', ',out')} 2023-06-01,HV-3,40,in", USED, {"values": "'out'"}
    ),
    "a code and a store": Case(
        f"{LOG},Way,Store {ISSUES.format('', ',out,out')} 2023-06-01,HV-3,4,in,out 2023-06-02,SL-8,9,out,X",
        USED,
        {"values": "'out'"},
    ),
    "a stock card": Case(f"Date,P/N,Issued,Qty_In {ISSUES.format('', ',')} 2023-05-11,HV-3,,30", USED),
    "grouped under its parts": Case(
        f"{LOG} 2023-05-02,HV-3,1 2023-05-03,,2 2023-05-04,,3 2023-07-09,,2 2023-06-20,SL-8,1",
        USED,
        pandas=pd.DataFrame.ffill,
    ),
    "one part number left out": Case(
        f"{LOG} 2023-05-02,HV-3,6 2023-07-09,,2 2023-06-20,SL-8,1", USED, pandas=pd.DataFrame.ffill
    ),
    "pasted twice": Case(
        f"{LOG} {ISSUES.format('', '')} {LOG} 2023-06-20,SL-8,1 2023-07-09,HV-3,2",
        USED,
        untrue=(" if each is an issue",),
    ),
    "one document twice": Case(
        f"{LOG},Doc 2023-05-02,HV-3,6,7001 2023-06-20,SL-8,1,7002 2023-07-09,HV-3,2,7003 "
        "2023-05-02,HV-3,6,7001",
        USED,
        untrue=(" if each is an issue",),
    ),
    "boxes": Case(
        f"{LOG},Unit 2023-05-02,HV-3,1,PK/6 2023-06-20,SL-8,1,EA 2023-07-09,HV-3,2,EA",
        USED,
        pandas=lambda table: table.replace({"PK/6": "EA"}).assign(Qty=[6, 1, 2]),
    ),
    "two kinds of hyphen": Case(f"{LOG} {ISSUES.format('', '')}".replace("V-", "V\N{EN DASH}", 1), USED),
    "negative fractions": Case(f"{LOG} 2023-05-02,G-1,-0.25 2023-06-02,G-1,-3", {"G-1": [25, 300]}),
    "fractions by month": Case("P/N,May,Jun,Jul G-1,0.5,0,4", {"G-1": [5, 0, 40]}),
    "days of the year": Case(
        f"{LOG} 2023122,HV-3,6 2023171,SL-8,1 2023190,HV-3,2",
        USED,
        pandas=lambda table: table.assign(Date=pd.to_datetime(table["Date"], format="%Y%j")),
    ),
    "parts across": Case("Month,HV-3,SL-8 2023-05,6,0 2023-06,0,1 2023-07,2,0 Total,8,1", USED),
    "parts across, with a blank": Case(
        ",HV-3,SL-8 2023-05-31,6,0 2023-06-30,,1 2023-07-31,2,0", USED, untrue=(" if it was not recorded",)
    ),
    "parts across, under their heading": Case(
        "P/N,HV-3,SL-8,TX-1 2023-05,6,0,1 2023-06,0,1,1 2023-07,2,0,0",
        USED | {"TX-1": [1, 1, 0]},
        pandas=lambda table: table.set_index("P/N").T.rename_axis("P/N"),
        untrue=(", 'month' or 'quarter'",),
    ),
    "a forecast": Case(
        ",,,,Plan P/N,May,Jun,Jul,Aug HV-3,6,0,2,7 SL-8,0,1,0,7",
        USED,
        untrue=(" if they all are",),
        pandas=lambda table: table.drop(columns="Plan"),
    ),
    "running totals": Case(
        "P/N,May,Jun,Jul,Aug HV-3,1,4,5,9 SL-8,0,1,3,3",
        {"HV-3": [1, 3, 1, 4], "SL-8": [0, 1, 2, 0]},
        untrue=(" if each is one month",),
        pandas=lambda table: (
            (totals := table.set_index("P/N").astype(int)) - totals.shift(axis=1, fill_value=0)
        ),
    ),
    "three decimals": Case("P/N;May;Jun;Jul HV-3;6,000;0,000;2,000 SL-8;0,000;1,000;0,000", USED),
}
PARTS = {"HV-3": [2, 700, 30], "SL-8": [4, 55, 10], "TX-1": [1, 90, 5]}
ROWS = "HV-3,2,5000,700,30", "SL-8,4,900,55,10", "TX-1,1,800,90,5"
LISTS = {
    "carried over": Case(
        " ".join([LIST, *ROWS[:2], "Übertrag,6,,755, Übertrag,,,755,", ROWS[2]]),
        PARTS,
        untrue=(" if it is a part",),
    ),
    "a remark with a number": Case(
        " ".join([LIST, *ROWS, "Freight,1,,40,"]), PARTS, untrue=(" if it is a part",)
    ),
    "side by side": Case(
        f"{LIST},{LIST} {ROWS[0]},{ROWS[2]} {ROWS[1]}",
        PARTS,
        pandas=lambda table: pd.concat(
            [table.iloc[:, :5], table.iloc[:, 5:].set_axis(table.columns[:5], axis=1)]
        ),
    ),
    "a row for each store": Case(
        " ".join([f"{LIST},Store,Stock", *(f"{row},N,1" for row in ROWS), f"{ROWS[0]},S,1"]),
        PARTS,
        untrue=(" (list.csv)",),  # the last advice is for a part that is fitted in two places
    ),
    "two units to give": Case(
        f"{LIST} HV-3,2,5000,700_USD,30_sols SL-8,4,900,110_EUR,10_sols",
        {"HV-3": [2, 700, 30], "SL-8": [4, 55, 10]},
        {"rate": "0.5", "unit": "1"},
    ),
}


def outcome(reader, source, arguments):
    """Return the table by part, if there is one, and the refusal or the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            table = reader(source, **arguments)
        except ValueError as error:
            return None, [str(error).rpartition("To go on")[2]]
    if reader is read_parts:
        table = table.set_index("part")[["quantity", "cost", "lead_days"]]
    counts = table.drop(columns=["cost", "lead_months"]) if reader is read_usage else table
    return counts.T.to_dict("list"), [str(each.message) for each in caught]


@pytest.mark.parametrize("name", HISTORIES | LISTS)
def test_advice_ends_in_the_right_table(tmp_path, name):
    case, reader = (LISTS[name], read_parts) if name in LISTS else (HISTORIES[name], read_usage)
    path = tmp_path / "list.csv"
    text = case.text.replace("Lead Time (days)", "Lead_Time_(days)").replace(" ", "\n").replace("_", " ")
    path.write_text(text, encoding="utf-8")
    to_try, tried, settled = [(path, {})], [], 0
    while to_try:
        source, arguments = to_try.pop()
        table, messages = outcome(reader, source, arguments)
        if not messages:
            assert table == case.right, arguments
            settled += 1
        for message in messages:
            for argument, condition in pieces_of(message, case.blanks):
                if not condition.startswith(case.untrue) and (more := arguments | argument) not in tried:
                    tried.append(more)
                    to_try.append((source, more))
            if "a DataFrame in which" in message and source is path:
                to_try.append((case.pandas(pd.read_csv(path, dtype=str)), arguments))
    assert settled
