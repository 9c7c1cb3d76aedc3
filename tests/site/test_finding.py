"""The search, and the links from a function's name to the reference."""

import json
import re

import nbformat
import pytest
from playwright.sync_api import expect

import course
from book.tools import function_links
from book.tools.browser import pages, visit


def search(tab, site, query):
    """Return the address and the excerpt of each hit."""
    tab.goto(f"{site}search.html?q={query}")
    expect(tab.locator(".search-summary")).to_contain_text(re.compile("finished|did not match"))
    hits = tab.locator("ul.search li")
    expect(hits.locator("p.context")).to_have_count(hits.count())
    return hits.evaluate_all(
        "hits => hits.map(hit => [hit.querySelector('a').href, hit.lastChild.textContent])"
    )


def test_the_front_door_leads_to_a_search_that_knows_both_spellings(site, tab):
    tab.goto(site)
    tab.wait_for_url("**/book/index.html")
    tab.locator(".search-button__button:visible").first.click()
    box, magnifier = tab.locator("input[type=search]:visible"), tab.locator(".bd-search i:visible")
    box.fill("cannibalisation")
    first_letter = box.evaluate(
        "e => e.getBoundingClientRect().left + parseInt(getComputedStyle(e).paddingLeft)"
    )
    assert magnifier.evaluate("e => e.getBoundingClientRect().right") < first_letter
    tab.keyboard.press("Enter")
    tab.locator("#search-results a[href*='02_pool']").first.click()
    tab.wait_for_url("**/02_pool_and_cannibalization.html*")
    assert any("08_inside" in link for link, _ in search(tab, site, "Optimizer"))


def hidden_and_shown(path):
    """Return the sources of a chapter's hints and solutions, and all the rest with its outputs."""
    cells = nbformat.read(course.ROOT / path, 4).cells
    hidden = [cell for cell in cells if {"hint", "solution"} & set(cell.metadata.get("tags", []))]
    shown = [cell for cell in cells if not any(cell is other for other in hidden)]
    outputs = [output for cell in shown for output in cell.get("outputs", [])]
    texts = [output.get("text") or output.get("data", {}).get("text/html", "") for output in outputs]
    rest = " ".join([*(cell.source + str(cell.metadata) for cell in shown), *texts]).lower()
    return [cell.source for cell in hidden], rest


def test_the_index_has_no_name_that_only_a_solution_uses_and_no_latex(built):
    index = json.loads((built / "searchindex.js").read_text("utf-8").removeprefix("Search.setIndex(")[:-1])
    tried = 0
    for path in course.chapters():
        page = index["docnames"].index(path.with_suffix("").as_posix())
        found = {
            word for word, on in index["terms"].items() if page in (on if isinstance(on, list) else [on])
        }
        hidden, rest = hidden_and_shown(path)
        secret = {word for word in re.findall(r"[a-z_]{4,}", " ".join(hidden)) if word not in rest}
        # The index holds stems, and the stem of a word that is shown can be a whole word of a hint.
        assert {word for word in secret & found if word[:-1] not in rest} == set(), path
        assert not {"frac", "qquad"} & found and len(found) > 300
        tried += len(secret)
    assert tried > 300


def test_no_excerpt_can_show_a_hint_a_solution_or_latex(built, site, tab):
    hits = search(tab, site, "Palm")
    assert hits and all("palm" in excerpt.lower() for _, excerpt in hits)
    for name in pages():  # an excerpt is a piece of this text
        text = tab.evaluate("html => Search.htmlToText(html)", (built / name).read_text(encoding="utf-8"))
        assert len(text) > 500 and not re.findall(r".{0,30}(?:\\[(\[]|\\frac|\\text|\$\$).{0,30}", text)
        if re.match(r"notebooks/\d", name):
            hidden, rest = hidden_and_shown(name.replace(".html", ".ipynb"))
            phrases = re.findall(r"[\w ]{30,}", "\n".join(hidden))
            assert [
                phrase for phrase in phrases if phrase.strip() in text and phrase.strip().lower() not in rest
            ] == []


def test_every_function_on_the_page_of_models_leads_to_its_place_in_the_reference(built, site, tab):
    visit(tab, site + "book/models.html")
    uses = tab.locator("article td:nth-child(2) p > :first-child:is(a, code)").evaluate_all(
        "uses => uses.map(use => [use.textContent, use.href])"
    )
    assert len(uses) > 20
    visit(tab, site + "book/reference.html")
    headings = dict(
        tab.locator("article section:has(> h4)").evaluate_all(
            "all => all.map(e => [`${location}#${e.id}`, e.querySelector('h4').textContent])"
        )
    )
    assert [headings.get(link) for _, link in uses] == [name.split(".")[-1] + "#" for name, _ in uses]
    assert 'reference.html#best-kit"' in (built / "notebooks/03_spares_kit.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "code", "is_linked"),
    [
        ("best_kit", "", True),
        ("best_kit", "def best_kit(means):", False),
        ("series", "", False),
        ("series", "from helpers.diagrams import (\n    parallel,\n    series,\n)", True),
        ("diagrams.series", "series = 1", True),
    ],
)
def test_a_name_is_linked_only_where_it_means_our_function(name, code, is_linked):
    assert function_links.means_ours(name, code) == is_linked
