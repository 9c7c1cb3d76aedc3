"""The project's stock list is read from any kind of file, or refused with the place and the cause."""

import openpyxl
import pytest
from openpyxl.styles import Font

from helpers._files.parts import stock_list

PARTS = ["21-100", "00417", "Pump", "34-7"]


@pytest.mark.parametrize(
    "lines",
    [
        ["part,stock", "34-7,5", "Pump,0", "21-100,2"],
        [",part,stock", "0,21-100,2.0", "1,34-7,5.0"],
        ["My plan", "", "Stock (pcs),Part No,Price", "2, 21-100 ,9", "5,34-7,1", "7,Total,10"],
        [
            "part,quantity,mtbf_hours,cost,lead_days,mean_demand,stock",
            "21-100,1,9,9,9,1,2",
            "34-7,1,9,9,9,1,5",
        ],
        ["Номер детали,Запас", "21-100,2 шт.", "PUMP,0", "34-7,5"],
    ],
)
def test_the_stock_comes_in_the_fleets_order_with_none_for_an_unlisted_part(save, lines):
    stock = stock_list.read(save(*lines).path, PARTS)
    assert stock.tolist() == [2, 0, 0, 5] and stock.dtype == "int64"


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["34-7,1", "34-7,2"], "row 4, column A (part): '34-7' is a repeated part number, first in row 3"),
        (["34-8,1"], "row 3, column A (part): '34-8' is not a part of this fleet; is the seed right?"),
        (["34-7,"], "row 3, column B (stock): '' is empty"),
        (["Pump,"], "row 3, column A (part): 'Pump' has no stock"),
        ([",4"], "row 3, column A (part): '' is empty"),
        (["34-7,-1"], "row 3, column B (stock): '-1' must not be negative"),
        (["34-7,1.5"], "row 3, column B (stock): '1.5' is not a whole number"),
        (["34-7,two"], "row 3, column B (stock): 'two' is not a number"),
        (["34-7,1e30"], "is too large"),
    ],
)
def test_a_bad_row_is_named_and_no_argument_is_suggested(save, lines, message):
    with pytest.raises(ValueError) as error:
        stock_list.read(save("part,stock", "21-100,2", *lines).path, PARTS)
    assert message in str(error.value) and "=" not in str(error.value)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["part,quantity", "34-7,1"], "row 1: no column for stock"),
        (["name,stock", "34-7,1"], "row 1: no column for part"),
        (["34-7,1"], "no row of headings was found; a stock list needs"),
        (["part,stock"], "there are no parts under the headings"),
    ],
)
def test_a_missing_column_is_named(save, lines, message):
    with pytest.raises(ValueError) as error:
        stock_list.read(save(*lines).path, PARTS)
    assert message in str(error.value) and "=" not in str(error.value)


@pytest.mark.parametrize("cell", ["=1+1", "1+", "each"])
def test_the_first_row_is_never_taken_for_units(save, cell):
    with pytest.raises(ValueError, match="row 2, column"):
        stock_list.read(save("part,stock", f"34-7,{cell}", "21-100,2").path, PARTS)


def test_a_row_that_is_struck_out_is_not_bought(tmp_path):
    book = openpyxl.Workbook()
    for row in (["part", "stock"], ["34-7", 3]):
        book.active.append(row)
    book.active["B2"].font = Font(strike=True)
    book.save(tmp_path / "stock.xlsx")
    with pytest.raises(ValueError, match="row 2, column A .* struck out"):
        stock_list.read(tmp_path / "stock.xlsx", PARTS)


def test_a_cyrillic_letter_is_read_as_its_latin_twin_and_another_fleet_gets_one_line(tmp_path):
    (path := tmp_path / "stock.csv").write_text("part,stock\n\u04202823-01,3\n", encoding="utf-8")
    assert stock_list.read(path, ["P2100-02", "P2823-01"]).tolist() == [0, 3]
    with pytest.raises(ValueError, match="^stock.csv: none of its parts .* from P1 to P2; is it another"):
        stock_list.read(path, ["P1", "P2"])
