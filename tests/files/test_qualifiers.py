"""Whatever could change a number is applied, warned of or refused; anything else is left alone."""

import pytest

HEAD = "P/N,QPA,MTBUR,Price,Lead Time (days)"
ROWS = ["AB-11,2,6000,7400,45", "AB-22,30,800,350,10"]
PLAIN = [[2, 6000, 7400, 45], [30, 800, 350, 10]]


def with_column(cells, at=5, head=HEAD):
    rows = [line.split(",") for line in (head, *ROWS)]
    return [",".join([*row[:at], cell, *row[at:]]) for row, cell in zip(rows, cells.split("|"), strict=True)]


@pytest.mark.parametrize("at", [1, 4, 5])
@pytest.mark.parametrize(
    ("cells", "price"),
    [
        ("Price unit|1|100", 3.5),
        ("per|1|1000", 0.35),
        ("Per||100", 3.5),
        ("PE|1|10", 35),
        ("Price basis|each|per hundred", 3.5),
        ("Price UoM|EA|C", 3.5),
        ("Price per|1|50", 7),
        ("Цена за|1|100", 3.5),
    ],
)
def test_a_price_for_many_becomes_the_price_of_one(save, cells, price, at):
    file = save(*with_column(cells, at))
    assert file.numbers() == [PLAIN[0], [30, 800, price, 10]]
    assert "is applied to cost" in file.account and not file.warnings


@pytest.mark.parametrize(
    ("cells", "at"), [("Unit|FH|FC", 3), ("TC|H|C", 3), ("MTBUR basis|hours|landings", 5)]
)
def test_a_column_says_which_lives_are_in_cycles(save, cells, at):
    file = save(*with_column(cells, at))
    assert "row 3, column C (MTBUR): '800' is in cycles" in file.refusal()
    assert file.numbers(hours_per_cycle=2.5) == [PLAIN[0], [30, 2000, 350, 10]]
    assert "at 2.5 hours a cycle" in file.account


@pytest.mark.parametrize("cells", ["LT unit|days|weeks", "Period|D|W", "|d|wk"])
def test_a_column_gives_the_unit_of_each_lead_time(save, cells):
    file = save(*with_column(cells, head=HEAD.replace(" (days)", "")))
    assert file.numbers() == [PLAIN[0], [30, 800, 350, 70]]


@pytest.mark.parametrize("cells", ["Currency Code|USD|JPY", "Crcy|EUR|CHF", "Валюта|руб.|долл.", "X|$|€"])
def test_two_currencies_are_refused(save, cells):
    assert f"row 3, column F ({cells.split('|')[0]})" in save(*with_column(cells)).refusal()


@pytest.mark.parametrize(
    "cells",
    [
        "UoM|EA|PK100",
        "UoM|EA|BOX OF 50",
        "U/I|EA|HD",
        "Pack size|1|25",
        "Per|1|25",
        "Price unit|1|M",
        "Multiplier|1|1000",
        "Inspection|FH|FC",
        "Remarks||price per 100",
        "Remarks||MTBUR in landings",
        "Remarks||lead time in weeks",
        "Discounted price|7000|300",
        "Achieved MTBR|5000|900",
        "QPA A321|3|32",
        "Supplier LT|30|5",
        "Vendor|CAD|SAR",
    ],
)
def test_what_may_change_a_number_is_a_warning(save, cells):
    file = save(*with_column(cells))
    assert file.numbers() == PLAIN
    [warning] = file.warnings
    assert f"column F ({cells.split('|')[0]})" in warning and "Warning: " in file.account


@pytest.mark.parametrize("head", [HEAD, HEAD.replace("Lead Time (days)", "lead_days")])
@pytest.mark.parametrize("at", [1, 3, 4, 5])
@pytest.mark.parametrize(
    "cells",
    [
        "UoM|EA|M",
        "UoM|M|M",
        "Class|A|C",
        "Vendor|ACME|CAD",
        "Currency|USD|USD",
        "On hand|1|7",
        "Notes||max 3",
    ],
)
def test_an_ordinary_column_changes_nothing(save, cells, at, head):
    file = save(*with_column(cells, at, head))
    assert file.numbers() == PLAIN and not file.warnings
    assert f"kept as they are: {cells.split('|')[0]}" in file.account


@pytest.mark.parametrize("cells", ["Rev|D|W", "Shelf life unit|days|months"])
def test_the_units_of_something_else_are_not_applied(save, cells):
    file = save(*with_column(cells, head=HEAD.replace(" (days)", "")))
    assert file.numbers() == PLAIN


@pytest.mark.parametrize(
    ("cells", "head"),
    [
        ("Line total|14800|10500", HEAD.replace("Price", "Unit price 2025 (net)")),
        ("Стоимость|14800|10500", HEAD.replace("Price", "Цена за шт. (2025)")),
        ("Qty|9|55", HEAD.replace("QPA", "QPA (B737-800)")),
        ("Quantity|9|55", HEAD.replace("QPA", "QPEI")),
        ("Item|1|2", HEAD.replace("P/N", "Vendor P/N")),
        ("Item No|10|20", HEAD.replace("P/N", "Material")),
    ],
)
def test_a_remark_does_not_hand_the_column_to_a_vague_rival(save, cells, head):
    file = save(*with_column(cells, 0, head))
    assert file.numbers() == PLAIN
    assert file.read()["part"].tolist() == ["AB-11", "AB-22"]


@pytest.mark.parametrize("heading", ["Fleet Qty", "Qty (fleet)", "Spare Qty", "Purchase qty", "Qty 2026"])
def test_another_quantity_is_not_taken_for_the_number_fitted(save, heading):
    assert "no column for quantity" in save(HEAD.replace("QPA", heading), *ROWS).refusal()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("QPA", "UPA", "per assembly"),
        ("Price", "Price (cents)", "'cents'"),
        ("MTBUR", "MTBUR (APU h)", "'APU'"),
    ],
)
def test_a_doubtful_heading_is_a_warning(save, old, new, message):
    file = save(HEAD.replace(old, new), *ROWS)
    assert file.numbers() == PLAIN and message in "".join(file.warnings)


@pytest.mark.parametrize(("heading", "life"), [("Removal rate (per 500 FH)", 2000), ("URR /1000 FH", 4000)])
def test_a_rate_for_any_number_of_hours(save, heading, life):
    assert save(HEAD.replace("MTBUR", heading), "AB-11,2,0.25,7,4").numbers() == [[2, life, 7, 4]]


@pytest.mark.parametrize("heading", ["TAT (days)", "Repair days", "Shop time (d)", "Срок ремонта (дн.)"])
def test_a_repair_time_beside_a_purchase_time(save, heading):
    file = save(*with_column(f"{heading}|21|"))
    assert file.numbers() == PLAIN
    assert heading in file.warnings[0] and "repair_days" in file.warnings[0]
    table = file.read(columns={"repair_days": heading})
    assert table["repair_days"].fillna(-1).tolist() == [21, -1] and not file.warnings


@pytest.mark.parametrize(
    ("row", "message"),
    [("AB-33,1,4,5,7", "less than 50 hours"), ("AB-33,4000,90,5,7", "999"), ("AB-33,1,90,5,4000", "5 years")],
)
def test_an_implausible_value_is_a_warning(save, row, message):
    file = save(HEAD, *ROWS, row)
    assert len(file.read()) == 3
    assert message in file.warnings[0] and "in row 4" in file.warnings[0]


def test_thousands_are_read_where_a_fraction_is_implausible(save):
    file = save(HEAD, 'AB-11,2,"6,000","7,400",45', ROWS[1])
    assert file.numbers() == PLAIN and "'6,000' in row 2 is read as 6000" in file.account


def test_one_typed_point_does_not_shrink_every_life_in_silence(save):
    file = save(HEAD, "AB-11,2,6.000,7.400,45", "AB-22,30,800,3.5 USD,10")
    assert file.numbers()[0] == [2, 6, 7.4, 45]
    assert any("implausible" in warning and "decimal=','" in warning for warning in file.warnings)
    assert file.numbers(decimal=",") == [PLAIN[0], [30, 800, 3.5, 10]] and not file.warnings
