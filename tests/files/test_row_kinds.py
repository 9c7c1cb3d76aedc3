"""Rows that are no part are left out and accounted for; a part never is."""

import pytest

HEAD = "P/N,Description,QPA,MTBUR (FH),Unit Price (USD),Lead Time (days)"
BARE = "P/N,Description,QPA,MTBUR,Unit Price,Lead Time"
ROWS = ["AB-11,Fan,2,6000,7400,45", "AB-22,Seal,4,800,350,15"]
PLAIN = [[2, 6000, 7400, 45], [4, 800, 350, 15]]


@pytest.mark.parametrize(
    "row",
    [
        "Total,,,,7750,",
        "TOTAL,,6,6800,7750,60",
        ",Grand total,6,,7750,",
        "Итого:,,,,7750,",
        "Gesamt,,6,,7750,",
        "ATA 30 Subtotal,,6,6800,7750,60",
        "Average,,3,3400,3875,30",
        "*,,6,,7750,",
        "ATA 32 - LANDING GEAR",
        "32,LANDING GEAR",
        "32-40",
        "Prices as of May",
        "Page 1 of 2",
        "Records:,,2",
        "-----,-----,---,---,---,---",
        HEAD,
    ],
)
def test_furniture_is_left_out_with_a_notice(save, row):
    file = save(HEAD, *ROWS, row, "AB-33,Lamp,1,900,12,7")
    assert file.numbers() == [*PLAIN, [1, 900, 12, 7]]
    assert "Left out:\n  row 4, " in file.account and not file.warnings


@pytest.mark.parametrize("row", ["All parts,,6,6800,7750,60", "TOTAL-30,,6,6800,7750,60", "LAMP,Lamp"])
def test_a_row_that_may_be_a_part_is_left_out_with_a_warning(save, row):
    file = save(HEAD, *ROWS, row)
    assert file.numbers() == PLAIN and "row 4" in file.warnings[0]


@pytest.mark.parametrize(
    "start",
    [
        "MAX232,Chip",
        "MAX 232,",
        "MAX,Chip",
        "OIL TOTAL,Oil",
        "TAT-1,Total air temperature probe",
        "AB-33,Total",
    ],
)
def test_a_part_that_sounds_like_a_summary_is_kept(save, start):
    assert save(HEAD, *ROWS, f"{start},3,3400,12,30").numbers() == [*PLAIN, [3, 3400, 12, 30]]


def test_a_numbered_part_that_happens_to_be_a_sum_is_kept(save):
    file = save(HEAD, "1,Fan,1,100,5,10", "2,Fan,1,100,5,10", "3,Fan,2,200,10,20")
    assert len(file.read()) == 3


@pytest.mark.parametrize("row", ["AB-33,Lamp", "AB-33 Assy,Lamp", "LAMP KIT,Lamp,2", "AB-33,Lamp,AR,,TBD,"])
def test_a_part_that_lacks_numbers_is_not_taken_for_a_note(save, row):
    file = save(HEAD, *ROWS, row)
    assert "row 4, column D" in file.refusal()
    assert file.read(keep_missing=True)["part"].tolist() == ["AB-11", "AB-22", row.split(",")[0]]


@pytest.mark.parametrize("row", ["1,2,3,4,5,6", "(1),(2),(3),(4),(5),(6)", "1,2,4,5,7,8", "A,B,C,D,E,F"])
def test_the_numbers_of_the_columns_are_no_part(save, row):
    file = save(HEAD, row, *ROWS)
    assert file.numbers() == PLAIN and "row 2, the numbers of the columns" in file.account


@pytest.mark.parametrize(
    "top",
    [
        [BARE, ",,ea,FH,k USD,weeks"],
        [BARE, "-,-,ea,[h],[kUSD],[wk]"],
        [BARE, "", ",,,FH,k USD,weeks"],
        [BARE, "1,2,3,4,5,6", ",,,FH,k USD,weeks"],
        [BARE, ",,,FH,k USD,weeks", "1,2,3,4,5,6"],
        [",,,FH,k USD,weeks", BARE],
        [
            "Part,,Qty,Mean time,Unit,Lead",
            "Number,Description,per aircraft,between removals,price (k$),(weeks)",
        ],
        ["P/N,Description,QPA,Reliability,Purchase,", ",,,MTBUR (FH),Price (k$),Lead Time (weeks)"],
    ],
)
def test_headings_and_units_on_several_rows(save, top):
    file = save(*top, "AB-11,Fan,2,6000,1.5,6")
    assert file.numbers() == [[2, 6000, 1500, 42]] and not file.warnings


def test_cycles_over_the_headings_need_converting(save):
    file = save(",,,FC,,days", BARE, *ROWS)
    assert "is in cycles" in file.refusal()
    assert [row[1] for row in file.numbers(hours_per_cycle=2)] == [12000, 1600]


@pytest.mark.parametrize(
    ("lines", "column"),
    [
        (["All prices in thousands", HEAD, *ROWS], "E"),
        ([",,,,x1000,", HEAD, *ROWS], "E"),
        ([",,,FC,,", "", HEAD, *ROWS], "D"),
        ([",,,FC,,", HEAD, *ROWS], "D"),
        (["Lead time unit:,weeks", HEAD, *ROWS], "F"),
        ([HEAD, ROWS[0], "Wheels (MTBUR in landings)", ROWS[1]], "D"),
        ([HEAD, ROWS[0], ",,,,,weeks", ROWS[1]], "F"),
        ([HEAD, ROWS[0], "European suppliers (EUR)", ROWS[1]], "E"),
        ([HEAD, *ROWS, "Note: delivery in working days"], "F"),
    ],
)
def test_a_note_that_names_another_unit_is_a_warning(save, lines, column):
    file = save(*lines)
    assert file.numbers() == PLAIN
    [warning] = file.warnings
    assert f"column {column} (" in warning


def test_a_second_table_with_other_units_is_refused(save):
    file = save(HEAD, ROWS[0], HEAD.replace("days", "weeks"), ROWS[1])
    assert "row 3: 'P/N' begins another row of headings" in file.refusal()
