"""Headings and their units, and the book's page that lists them."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from book.tools.formats import with_headings
from helpers import read_parts
from helpers._files.sheets import limits
from helpers._files.tables.headings import NAMES
from helpers.usage import read_usage

ROOT = Path(__file__).parents[2]
PAGE = with_headings((ROOT / "book" / "formats.md").read_text(encoding="utf-8"))
BLOCKS = re.findall(r"(?s)```\w+\n(.*?)\n```", PAGE)
PLAIN = {"part": "A", "quantity": "2", "failure_rate": "0.0005", "cost": "5", "lead_days": "7"}
# What a cell of 4 becomes under each of the page's titles.
TITLES = {
    "Part number": ("part", "4"),
    "Description": ("description", "4"),
    "Quantity per aircraft": ("quantity", 4),
    "Mean life": ("failure_rate", 0.25),
    "Failure rate": ("failure_rate", 4),
    "Price of one part": ("cost", 4),
    "Lead time": ("lead_days", 4),
}
LISTED = [
    (title, heading)
    for title, text in re.findall(r"^\| \*\*(.+?)\*\* \|(.+)\|$", PAGE, re.MULTILINE)
    for heading in re.findall("`(.+?)`", text)
    if title in TITLES and not re.match("MCB|Mean Cycles|Material Description", heading)  # these need more
]
EXAMPLES = re.findall(r"^\| `(.+?)` \| (\S+) \| `(\w+)` = (\S+) \|$", PAGE, re.MULTILINE)


@pytest.fixture
def read(tmp_path):
    def read(column, *cells):
        """Read a plain list in which `column` is replaced by these (heading, cell) pairs."""
        pairs = [*((name, cell) for name, cell in PLAIN.items() if name != column), *cells]
        text = "\n".join(map(";".join, zip(*pairs, strict=True)))
        (tmp_path / "list.csv").write_text(text, encoding="utf-8")
        return read_parts(tmp_path / "list.csv").iloc[0]

    return read


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(("title", "heading"), LISTED)
def test_every_heading_on_the_page_is_accepted_in_any_case(read, title, heading):
    column, value = TITLES[title]
    for spelling in (heading, heading.upper(), heading.lower()):
        assert read(column, (spelling, "4"))[column] == value


def test_the_page_shows_the_account_that_its_list_has(tmp_path):
    _, text, account, *_ = BLOCKS
    (tmp_path / "list.csv").write_text(text, encoding="utf-8")
    assert read_parts(tmp_path / "list.csv").attrs["account"] == account


def test_the_pages_history_and_log_give_the_same_table(tmp_path):
    for text in BLOCKS[3:5]:
        (tmp_path / "usage.csv").write_text(text, encoding="utf-8")
        assert read_usage(tmp_path / "usage.csv").loc["52-114"].tolist() == [85, 3, 2, 0, 5]


def test_the_page_shows_the_pieces_of_its_log(tmp_path):
    text, line = BLOCKS[5:7]
    (tmp_path / "log.csv").write_text(text, encoding="utf-8")
    with pytest.warns(UserWarning, match="'RECEIPT' has 20"):
        read_usage(tmp_path / "log.csv")
    usage = read_usage(tmp_path / "log.csv", where={"Type": ["ISSUE", "RETURN"]})
    assert line in usage.attrs["account"].splitlines() and "Warning" not in usage.attrs["account"]


@pytest.mark.parametrize("at", [8, 10, 12], ids=["carry down", "transpose", "odd dates"])
@pytest.mark.filterwarnings("error::UserWarning")
def test_the_pages_recipes_read_files_that_are_refused_as_they_stand(tmp_path, monkeypatch, at):
    monkeypatch.chdir(tmp_path)
    Path("log.csv").write_text(BLOCKS[at], encoding="utf-8")
    with pytest.raises(ValueError, match="To go on"):
        read_usage("log.csv")
    exec(f"{BLOCKS[7]}\n{BLOCKS[at + 1]}", names := {})
    assert names["usage"].iloc[:, 2:].T.to_dict("list") == {"00417": [2, 0, 5], "61-200": [0, 3, 0]}


def test_a_language_is_added_as_the_page_says(tmp_path):
    shutil.copytree(ROOT / "helpers", tmp_path / "helpers")
    with open(tmp_path / "helpers/_files/vocabulary.toml", "a", encoding="utf-8") as file:
        file.write(BLOCKS[-1])
    lines = [
        "Numer części,Cena,Czas dostawy (tygodnie),sty 25,lut 25,mar 25",
        "A-1,70,73,4,0,1",
        "Razem,,,4,0,1",
    ]
    (tmp_path / "usage.csv").write_text("\n".join(lines), encoding="utf-8")
    code = "from helpers.usage import read_usage; print(read_usage('usage.csv').to_numpy().tolist())"
    run = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert run.stdout.strip() == "[[70.0, 16.8, 4.0, 0.0, 1.0]]" and "Razem" not in run.stderr


def test_the_page_lists_every_heading_and_the_limits():
    assert [name for name, *_ in NAMES if f"`{name}`" not in PAGE] == []
    assert len(EXAMPLES) >= 5
    for limit in (limits.ROWS, limits.COLUMNS, limits.CELLS, limits.LOG.rows, limits.LOG.cells):
        assert f"{limit:,}" in PAGE
    for limit in (limits.BYTES, limits.UNPACKED_BYTES):
        assert f"{limit // 10**6} MB" in PAGE


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("heading", "cell", "column", "value"),
    [
        *EXAMPLES,
        ("MTBUR [FH]", "4000", "failure_rate", 0.00025),
        ("Mean time between failures (MTBF), hrs", "4000", "failure_rate", 0.00025),
        ("Наработка на отказ, тыс. лётных часов", "4", "failure_rate", 0.00025),
        ("Failure rate (1/h)", "0.0003", "failure_rate", 0.0003),
        ("Failure rate (/1,000 FH)", "0.3", "failure_rate", 0.0003),
        ("failure_rate_per_1000h", "0.3", "failure_rate", 0.0003),
        ("Failures per million hours", "300", "failure_rate", 0.0003),
        ("Failure rate (per 10^6 h)", "300", "failure_rate", 0.0003),
        ("Failure rate (FPMH)", "300", "failure_rate", 0.0003),
        ("λ, 10⁻⁶ 1/ч", "300", "failure_rate", 0.0003),
        ("Интенсивность отказов на 1000 ч", "0,3", "failure_rate", 0.0003),
        ("Інтенсивність відмов, 1/год", "0,0003", "failure_rate", 0.0003),
        ("failure_rate", "0", "failure_rate", 0),
        ("Failure rate", "0.3 per 1000 h", "failure_rate", 0.0003),
        ("failure_rate", "3×10⁻⁴", "failure_rate", 0.0003),
        ("Наработка на отказ, л.ч.", "4000", "failure_rate", 0.00025),
        ("Цена ед., у.е.", "5", "cost", 5),
        ("LeadTimeWeeks", "2", "lead_days", 14),
        ('"Lead Time\n(months)"', "12", "lead_days", 365),
        ("Lead Time", "2 wks", "lead_days", 14),
        ("Срок поставки, мес.", "12", "lead_days", 365),
        ("Unit Price (US$, ex VAT)", "5", "cost", 5),
        ("Price (CAD)", "$5", "cost", 5),
        ("Price ($000)", "1.1", "cost", 1100),
        ("Цена за 1 шт., руб. без НДС", "5", "cost", 5),
        ("Цена / Price", "5", "cost", 5),
        ("Qty/AC", "3", "quantity", 3),
    ],
)
def test_units(read, heading, cell, column, value):
    assert read(column, (heading, cell))[column] == float(value)


@pytest.mark.parametrize(
    ("heading", "column"),
    [
        ("MTBF (years)", "failure_rate"),
        ("Наработка на отказ, лет", "failure_rate"),
        ("Интенсивность отказов, 1/год", "failure_rate"),
        ("Failure rate (%/1000 h)", "failure_rate"),
        ("Lead Time (days/weeks)", "lead_days"),
        ("Price (1000 pcs)", "cost"),
        ("Price 100+", "cost"),
        ("Cost centre", "cost"),
        ("Qty on hand", "quantity"),
    ],
)
def test_an_unknown_unit_is_refused(read, heading, column):
    with pytest.raises(
        ValueError, match=rf"(?s){re.escape(heading)}.*not understood.*no column for {column}"
    ):
        read(column, (heading, "4"))


@pytest.mark.parametrize(
    ("heading", "column", "unit"), [("Lead Time", "lead_days", "days"), ("λ", "failure_rate", "per hour")]
)
def test_a_usual_unit_is_not_assumed_silently(read, heading, column, unit):
    with pytest.warns(UserWarning, match=f"'{heading}' names no unit and is read as {unit}"):
        assert read(column, (heading, "4"))[column] == 4


@pytest.mark.parametrize(
    ("column", "first", "second"),
    [("failure_rate", "MTBF", "MTBUR"), ("failure_rate", "mtbf_hours", "λ"), ("cost", "cost", "cost")],
)
def test_two_columns_for_one_thing_are_refused(read, column, first, second):
    with pytest.raises(ValueError, match=rf"column E \({first}\) and column F \({second}\) each give"):
        read(column, (first, "4"), (second, "8"))


@pytest.mark.parametrize(
    ("column", "loser", "winner", "value"),
    [
        ("part", "Item", "P/N", "8"),
        ("part", "Part type", "P/N (OEM)", "8"),
        ("quantity", "Qty", "QPA", 8),
        ("failure_rate", "MTBF", "failure_rate", 8),
        ("failure_rate", "other MTBF", "MTBUR", 0.125),
        ("failure_rate", "MTBF (cycles)", "MTBF (h)", 0.125),
        ("cost", "Стоимость", "Цена", 8),
    ],
)
def test_the_more_definite_heading_wins_and_the_other_is_kept(read, column, loser, winner, value):
    part = read(column, (loser, "4"), (winner, "8"))
    assert (part[column], part[loser]) == (value, 4)
