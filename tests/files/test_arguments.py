"""The arguments that overrule the reader, and the messages that offer them."""

import ast
import pickle
import re
from pathlib import Path

import numpy as np
import pytest

from helpers import plan_stock, read_parts

HEAD = "P/N,QPA,MTBUR (FH),Price,Lead Time (days)"
ROW = "AB-11,2,6000,7400,45"
RSPL = Path(__file__).parents[2] / "notebooks" / "data" / "example_rspl.csv"
ARGUMENT = re.compile(r"\b(\w+)=(\{.*?\}|'[^']*'|True|[\d.]*\d)")


def offered(message):
    """Return the first value that a message offers for each argument, as it would be pasted."""
    found = ARGUMENT.findall(message.split("To go on, give read_parts")[-1])
    return {name: ast.literal_eval(value) for name, value in reversed(found)}


@pytest.mark.parametrize(
    ("lines", "numbers"),
    [
        ([f"{HEAD},MTBF (FH)", f"{ROW},9000"], [2, 6000, 7400, 45]),
        ([f"{HEAD},Price", f"{ROW},9000"], [2, 6000, 7400, 45]),
        ([f"{HEAD},MTBF,Unit Cost,PN", f"{ROW},9000,5,X-1"], [2, 6000, 7400, 45]),
        ([HEAD.replace("Price", "Operator's price"), ROW], [2, 6000, 7400, 45]),
        ([HEAD.replace("Price", '"Agreed\nprice, k$"'), ROW], [2, 6000, 7_400_000, 45]),
        ([HEAD.replace("QPA", "Spare Qty"), ROW], [2, 6000, 7400, 45]),
        ([HEAD.replace("FH", "FC"), ROW], [2, 9000, 7400, 45]),
        ([HEAD.replace("MTBUR (FH)", "Removals per 1000 landings"), "A-1,2,0.5,7,4"], [2, 3000, 7, 4]),
        ([HEAD.replace("days", "working days"), ROW], [2, 6000, 7400, 63]),
        ([HEAD, "AB-11,2,6000 cycles,7400,45 working days"], [2, 9000, 7400, 63]),
        ([HEAD, 'AB-11,2,6000,"7,400",45'], [2, 6000, 7400, 45]),
        ([HEAD, ROW, ROW.lower()], [4, 6000, 7400, 45]),
        ([HEAD, "AB-11,AR,6000,7400,45"], [np.nan, 6000, 7400, 45]),
        ([HEAD, "AB-11,2,,TBD,#N/A"], [2, np.nan, np.nan, np.nan]),
        ([HEAD, "AB-11,2,0,7400,45"], [2, np.nan, 7400, 45]),
        ([HEAD.replace("FH", "FC"), 'AB-11,2,6000,"7,400",', ROW], [4, 9000, 7400, 45]),
    ],
)
def test_the_argument_in_a_refusal_settles_it(save, lines, numbers):
    file = save(*lines)
    np.testing.assert_array_equal(file.numbers(**offered(file.refusal())), [numbers])


def test_every_alternative_in_a_refusal_settles_it(save):
    file = save(f"{HEAD},MTBF,Failure rate (1/h)", f"{ROW},9000,0.001")
    lines = file.refusal().splitlines()[-3:]
    assert [file.numbers(**offered(line))[0][1] for line in lines] == [6000, 9000, 1000]


def test_a_refusal_keeps_the_columns_already_given(save):
    file = save("Teil,QPA,MTBF,MTBUR,Price,lead_days", "AB-11,2,9000,6000,7400,45")
    arguments = offered(file.refusal(columns={"part": "Teil"}))
    assert arguments == {"columns": {"part": "Teil", "mtbf_hours": "MTBF"}}
    assert file.numbers(**arguments) == [[2, 9000, 7400, 45]]


def test_a_list_in_another_language_is_read_by_filling_in_the_refusal(save):
    names = ["Teil", "Anzahl", "Lebensdauer (Stunden)", "Preis (TEUR)", "Lieferzeit (Wochen)"]
    file = save("Ersatzteile", ",".join(names), "AB-11,2,6000,7.5,6")
    message = file.refusal()
    assert all(repr(name) in message for name in names)
    columns = dict(zip(offered(message)["columns"], names, strict=True))
    assert file.numbers(columns=columns) == [[2, 6000, 7500, 42]] and not file.warnings


@pytest.mark.parametrize(
    ("at", "column", "value"),
    [(1, "quantity", 2), (2, "failure_rate", 1 / 6000), (3, "cost", 7400), (4, "lead_days", 45)],
)
def test_a_column_that_the_list_lacks_may_be_assumed(save, at, column, value):
    whole = save(HEAD, ROW).read()
    file = save("Title", *(",".join(np.delete(line.split(","), at)) for line in (HEAD, ROW)))
    assert file.read(**offered(file.refusal().replace("<number>", repr(value)))).equals(whole)
    assert f"Notice: {column} is assumed" in file.account and not file.warnings


def test_a_list_with_no_headings_may_lack_columns_too(save):
    columns = {"part": "column A", "mtbf_hours": "column B", "cost": "column C"}
    found = save("AB-11,6000,7400").numbers(columns=columns, assume={"quantity": 2, "lead_days": 45})
    assert found == [[2, 6000, 7400, 45]]


@pytest.mark.parametrize("heading", ["lead_days", "Lead Time (weeks)", "Promised lead time", "TAT (days)"])
def test_an_assumption_hides_no_column_that_may_hold_the_value(save, heading):
    file = save(HEAD.replace("Lead Time (days)", heading), ROW)
    assert file.numbers(assume={"lead_days": 30}) == [[2, 6000, 7400, 30]]
    [warning] = file.warnings
    assert f"column E ({heading})" in warning and "lead_days is assumed" in warning


@pytest.mark.parametrize(
    "lines",
    [
        [HEAD.replace(" (days)", ""), ROW],
        [HEAD.replace("QPA", "UPA"), ROW],
        [f"{HEAD},Net price", f"{ROW},7000"],
        [f"{HEAD},TAT (days)", f"{ROW},21"],
        [f"{HEAD},UoM", f"{ROW},PK100"],
        [f"{HEAD},Remark", f"{ROW},price per 100"],
        ["Prices in thousands", HEAD, ROW],
    ],
)
def test_the_argument_in_a_warning_settles_it(save, lines):
    file = save(*lines)
    before = file.numbers()
    [warning] = file.warnings
    assert file.numbers(**offered(warning)) == before and not file.warnings


def test_a_column_may_be_named_by_its_letter_and_its_unit_counts(save):
    file = save(f"{HEAD},Promised (weeks)", f"{ROW},3")
    for name in ("column F", "promised (WEEKS)"):
        assert file.numbers(columns={"lead_days": name}) == [[2, 6000, 7400, 21]]


def test_repeats_keep_the_demand_and_say_what_differed(save):
    file = save(HEAD, "AB-11,1,1000,50,45", "AB-22,1,900,5,7", "AB-11,3,3000,60,45")
    table = file.read(add_repeats=True)
    assert table[["part", "quantity", "cost"]].to_numpy().tolist() == [["AB-11", 4, 50], ["AB-22", 1, 5]]
    assert 4 * table["failure_rate"][0] == pytest.approx(1 / 1000 + 3 / 3000)
    assert "AB-11 (rows 2, 4)" in file.account and "'cost' differs" in file.warnings[0]


def test_missing_values_are_listed_but_bad_ones_are_still_refused(save):
    file = save(HEAD, ROW, "AB-22,RF,900,5,7")
    file.read(keep_missing=True)
    assert "quantity is missing for AB-22 (row 3)" in file.account
    assert "'6-4' is not a number" in save(HEAD, "AB-11,2,900,5,6-4").refusal(keep_missing=True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"columns": ["cost"]}, "columns must be a dict"),
        ({"columns": {"price": "Price"}}, "each key of columns must be one of"),
        ({"columns": {"cost": 3}}, "must be a heading of the file, got 3"),
        ({"columns": {"cost": "Preis"}}, "'Preis', which is not among the headings 'P/N', 'QPA'"),
        ({"columns": {"cost": "QPA", "quantity": "qpa"}}, "each heading once"),
        ({"columns": {"mtbf_hours": "A", "failure_rate": "B"}}, "not both"),
        ({"columns": {"mtbf_hours": "Lead Time (days)"}}, "use flight hours"),
        ({"assume": 30}, "assume must be a dict"),
        ({"assume": {"part": 1}}, "each key of assume must be one of quantity, failure_rate"),
        ({"assume": {"cost": -1}}, "assume['cost'] must be finite and at least 0"),
        ({"assume": {"cost": [1, 2]}}, "assume['cost'] must be a single number"),
        ({"assume": {"quantity": 1.5}}, "assume['quantity'] must be a whole number"),
        ({"assume": {"failure_rate": 4000}}, "must be a rate per hour"),
        ({"assume": {"cost": 5}, "units": {"cost": 1000}}, "so units must leave it out"),
        (
            {"assume": {"cost": 5}, "columns": {"cost": "Price"}},
            "column D (Price): gives the cost, so assume must leave it out",
        ),
        ({"sheet": "Engines"}, "sheet must be"),
        ({"sheet": 1.5}, "sheet must be"),
        ({"decimal": ";"}, "decimal must be '.' or ','"),
        ({"hours_per_cycle": 0}, "hours_per_cycle must be"),
        ({"hours_per_cycle": float("nan")}, "hours_per_cycle must be"),
        ({"working_days_per_week": 8}, "from 1 to 7, got 8"),
        ({"keep_missing": "yes"}, "True or False"),
    ],
)
def test_a_bad_argument_is_named(save, arguments, message):
    assert message in save(HEAD, ROW).refusal(**arguments)


@pytest.mark.filterwarnings("error")
def test_the_example_list_goes_from_its_file_to_a_plan():
    parts = read_parts(RSPL, columns={"repair_days": "TAT (days)"}, keep_missing=True)
    plan = plan_stock(
        parts,
        aircraft=20,
        hours_per_year=3000,
        protection=0.95,
        owned=parts["On Hand"].fillna(0),
        repair_days=parts["repair_days"],
        scrap=parts["Scrap Rate"].fillna(0),
        yearly_demand=parts["Annual Usage"],
    )
    demand = plan.table.set_index("description")["mean_demand"]
    assert demand["Generator"] == pytest.approx(2 * 20 * 3000 / 9000 * (0.96 * 40 + 0.04 * 270) / 365)
    assert demand["Cabin air filter"] == pytest.approx(96 * 45 / 365)
    assert "a section or a note: 'CABIN'" in pickle.loads(pickle.dumps(parts.copy())).attrs["account"]
