"""The headline results and the report: on the site, in the README, and with chapters left out."""

import io
import re

import nbformat
import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from book.tools import readme, report
from book.tools.browser import BOOK, visit
from helpers.ledger import entries

UPDATE = "run `python -m book.tools.readme`"
HEADLINES = [
    ("Lyubomirov", "5", "5", "Reproduced"),
    ("Lyubomirov", "4.744", "4.74054", "Misprint"),
    ("Kucher and Vlasenko", "0.99820130", "0.99900011", "Reconstructed"),
    ("Gerasimova et al.", "140", "144.08 unrounded, or 149 in whole valves", "Reconstructed"),
]


def test_the_readme_has_the_ledgers_headlines():
    assert f"\n\n{readme.table()}\n\n" in readme.README.read_text(encoding="utf-8"), UPDATE


def test_the_picture_and_its_saving_are_the_chapters():
    ours, chapters = (
        np.asarray(Image.open(io.BytesIO(png)).convert("L"), dtype=int)
        for png in (readme.PICTURE.read_bytes(), readme.figure())
    )
    assert ours.shape == chapters.shape and np.mean(abs(ours - chapters) > 100) < 1e-4, UPDATE
    outputs = [out for cell in nbformat.read(readme.CHAPTER, 4).cells for out in cell.get("outputs", [])]
    printed = "".join(output.get("text", "") for output in outputs)
    for page in (readme.README, BOOK / "index.md"):
        saving = re.search(r"!\[[^]]*?(\d+) % less[^]]*\]\(\S*availability.png", page.read_text("utf-8"))[1]
        assert re.search(rf"\b{saving} ?% less", printed), page


def test_a_chapter_that_is_left_out_has_no_rows():
    first, second, _, fourth = report.ARTICLES
    for text in (report.headlines([first, second, fourth]), report.report([first, second, fourth])):
        assert "4.744" in text and "144.08" in text and not re.search("Kucher|03_|0.9982", text)
    assert "|" not in report.headlines([first])
    models = report.without_rows_of_absent_chapters((BOOK / "models.md").read_text(encoding="utf-8"), set())
    assert "|" not in models and re.findall("^## .*", models, re.M) == ["## What no model here covers"]
    for name in ("index.md", "models.md"):
        page = (BOOK / name).read_text(encoding="utf-8")
        every = set(re.findall(r"notebooks/\d\d_\w+", page))
        assert report.without_rows_of_absent_chapters(page, every) == page
        rest = report.without_rows_of_absent_chapters(page, every - {"notebooks/10_a_fleet_in_service"})
        dropped = set(page.splitlines()) - set(rest.splitlines())
        assert dropped and all("/10_a_fleet" in row and "A student" not in row for row in dropped)


def test_subscripts_are_set_and_ordinary_words_are_not():
    assert report.typeset("Nзап, Pсист, P7², X1, NA(12), dΣ, uγ, Pi, to") == (
        "N<sub>зап</sub>, P<sub>сист</sub>, P<sub>7</sub>², X<sub>1</sub>, N<sub>A</sub>(12), "
        "d<sub>Σ</sub>, u<sub>γ</sub>, P<sub>i</sub>, t<sub>o</sub>"
    )
    assert "<sub>" not in report.typeset("Pipes, to the depot, Not P{K = 0 to 6}")


@pytest.mark.parametrize("name", ["index", "report"])
def test_a_page_opens_with_the_headlines(name, site, tab):
    visit(tab, f"{site}book/{name}.html")
    expect(tab.locator("article h2").first).to_contain_text("The four headline results")
    table = tab.locator("article table").first
    expect(table).to_be_in_viewport()
    rows = [row.locator("td").all_inner_texts() for row in table.locator("tbody tr").all()]
    assert [(what.split(":")[0], *values, why.split(".")[0]) for what, *values, why in rows] == HEADLINES

    tab.set_viewport_size({"width": 390, "height": 800})
    table.get_by_role("link").last.click()
    tab.wait_for_url("**/04_life_limited_parts.html#*")
    tab.evaluate("MathJax.startup.promise")
    cell = tab.locator("div.cell:is(:target, :has(> :target))")
    expect(cell).to_contain_text(entries()["valve.total"].heading)
    expect(cell).to_be_in_viewport()


def test_each_result_has_its_values_and_a_link_to_the_cell_that_checks_it(site, tab):
    tab.set_viewport_size({"width": 390, "height": 800})
    visit(tab, site + "book/report.html")
    assert tab.locator("section:has(> h3) .scroll-sign:visible").count() == 0
    rows = tab.locator("article tr:has(.route)").evaluate_all(
        "rows => rows.map(({cells: [a, b]}) => [a.innerText, b.innerText, a.querySelector('a')?.href])"
    )
    checks = {}
    for (name, values, link), entry in zip(rows, entries().values(), strict=True):
        assert name.strip() == f"{entry.quantity} ({entry.where})"
        assert values.strip().splitlines()[0] == "Printed: " + entry.printed.replace(" ", ", ")
        assert bool(link) == (entry.verdict != "not checkable")
        if link:
            checks[link] = entry.heading
    cell_of = """async link => {
        const [address, id] = link.split("#");
        window.read ??= {};
        read[address] ??= new DOMParser().parseFromString(await (await fetch(address)).text(), "text/html");
        return read[address].getElementById(id).closest("div.cell").querySelector(".cell_output").textContent;
    }"""
    for link, heading in checks.items():
        assert heading in tab.evaluate(cell_of, link)
