"""The site for a reader without a mouse, with a screen reader, or on a phone."""

import re

import nbformat
import pytest
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect
from sliders import assert_works_by_keyboard, assert_works_by_pointer

from book.tools.browser import BOOK, SITE, pages, visit

PHONE = {"width": 390, "height": 800}
WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]
OF_COLOUR = ["color-contrast", "link-in-text-block"]
UNFOLD = "document.querySelectorAll('article details').forEach(fold => fold.open = true)"
# Colours are judged as they end up, and not halfway through a fade.
AT_REST = "*, ::before, ::after { transition: none !important; animation: none !important }"
# The text of whatever is cut off with no sign of it, or scrolls and cannot be reached by keyboard.
CUT_OFF = """[...document.querySelectorAll("article *")]
    .filter(e => !e.closest("mjx-assistive-mml, mjx-math, .slider") && e.scrollWidth > e.clientWidth + 2)
    .filter(e => getComputedStyle(e).overflowX != "visible")
    .filter(e => !/auto|scroll/.test(getComputedStyle(e).overflowX) || e.tabIndex < 0
        || !e.previousElementSibling?.matches(".scroll-sign:not([hidden])"))
    .map(e => e.textContent.slice(0, 80))"""
# Each number that starts on one line and ends on the next.
BROKEN_NUMBERS = r"""() => {
    const page = document.querySelector("article, #search-results");
    const walker = document.createTreeWalker(page, NodeFilter.SHOW_TEXT);
    const places = [];
    let text = "", block;
    for (let node; (node = walker.nextNode()); ) {
        const isProse = !node.parentElement.closest(".math, .text_latex, .slider, script, style");
        if (block != (block = node.parentElement.closest("pre, p, td, th"))) (text += " "), places.push(null);
        const letters = isProse ? node.data : " ";
        for (let at = 0; at < letters.length; at++) places.push([node, at]);
        text += letters;
    }
    const box = ([node, at]) => {
        const range = new Range();
        range.setStart(node, at);
        range.setEnd(node, at + 1);
        return range.getBoundingClientRect();
    };
    return [...text.matchAll(/\d+(?:[.,_]\d+)*(?:e[-+]?\d+)?/g)]
        .filter(({0: n, index}) => n.length > 1 && n.length < 21 && box(places[index]).height)
        .filter(({0: n, index}) => box(places[index + n.length - 1]).top > box(places[index]).bottom - 3)
        .map(({index}) => text.slice(index - 20, index + 20));
}"""
# The text of whatever has a sign, although it is narrow.
FALSE_SIGNS = """[...document.querySelectorAll(".scroll-sign:not([hidden]) + *")]
    .filter(e => e.scrollWidth <= e.clientWidth || e.clientWidth < 100)
    .map(e => e.textContent.slice(0, 80))"""
# A slider is drawn again a moment after the window changes.
SLIDERS_FIT = """[...document.querySelectorAll(".output:has(.slider)")]
    .every(e => e.scrollWidth <= e.clientWidth + 2)"""
# An exercise's task is all that comes before its hint.
SCROLLING_TASKS = """[...document.querySelectorAll("section[id^=exercise-] .scroll-sign:not([hidden])")]
    .filter(sign => !sign.closest("details, .output"))
    .filter(e => e.compareDocumentPosition(e.closest("section").querySelector("details") ?? e) & 4)
    .map(sign => sign.closest("section").id)"""


def violations(tab, rules):
    found = tab.evaluate(
        "async rules => (await axe.run({runOnly: rules, resultTypes: ['violations']})).violations", rules
    )
    return [
        (rule["id"], node["html"][:150], node["failureSummary"]) for rule in found for node in rule["nodes"]
    ]


def load_axe(tab):
    """Return every rule of WCAG 2.1 A and AA, even those that axe-core calls experimental."""
    # axe-core seeks an imported style sheet beside the page, and not beside the sheet that imports it.
    tab.route(re.compile("(?<!_static)/basic.css"), lambda ask: ask.fulfill(path=SITE / "_static/basic.css"))
    tab.evaluate(AXE_SCRIPT)
    return tab.evaluate("tags => axe.getRules(tags).map(rule => rule.ruleId)", WCAG)


@pytest.mark.parametrize("name", [*pages(), "search.html?q=stock"])
def test_a_page_meets_wcag_in_both_themes_and_on_a_phone(name, site, tab):
    visit(tab, site + name)
    tab.add_style_tag(content=AT_REST + "#pst-back-to-top { display: block !important }")
    tab.evaluate(UNFOLD)
    rules = load_axe(tab)
    found = {"light": violations(tab, [*rules, "heading-order"])}

    tab.emulate_media(color_scheme="dark")
    expect(tab.locator("html")).to_have_attribute("data-theme", "dark")
    found["dark"] = violations(tab, OF_COLOUR)

    tab.set_viewport_size(PHONE)
    tab.wait_for_function(SLIDERS_FIT)
    tab.evaluate("new Promise(done => setTimeout(() => requestAnimationFrame(done), 500))")
    found["cut off"] = tab.evaluate(CUT_OFF)
    found["false sign"] = tab.evaluate(FALSE_SIGNS)
    found["broken number"] = tab.evaluate(BROKEN_NUMBERS)
    found["task that scrolls"] = tab.evaluate(SCROLLING_TASKS)
    found["phone"] = violations(tab, ["scrollable-region-focusable", "button-name", "link-name", "label"])
    assert not any(found.values()), "\n".join(f"{view}: {fault}" for view in found for fault in found[view])


def test_the_audit_sees_faults(site, tab):
    tab.set_viewport_size(PHONE)
    visit(tab, site + "book/browser.html")
    faults = """<p style="color: #ccc">Pale words</p><button aria-label="Toggle">Show the code</button>
        <div style="overflow: auto"><p style="width: 900px; text-align: right">Cut off</p></div>
        <div style="overflow: hidden"><p style="width: 900px">Clipped</p></div>
        <p style="width: 6ch">3.7e-05</p>
        <section id="exercise-1"><span class="scroll-sign">More</span><details></details></section>"""
    tab.locator("article h1").evaluate("(title, html) => title.insertAdjacentHTML('afterend', html)", faults)
    found = {rule for rule, *_ in violations(tab, load_axe(tab))}
    assert found == {"color-contrast", "label-content-name-mismatch", "scrollable-region-focusable"}
    assert tab.evaluate(CUT_OFF) == ["Cut off", "Clipped"]
    assert ["3.7e-05" in text for text in tab.evaluate(BROKEN_NUMBERS)] == [True]
    assert tab.evaluate(FALSE_SIGNS) == [""]
    assert tab.evaluate(SCROLLING_TASKS) == ["exercise-1"]


def pages_with(site_folder, markup):
    found = [name for name in pages() if markup in (site_folder / name).read_text(encoding="utf-8")]
    assert found
    return found


def test_every_slider_works_by_keyboard_and_by_pointer(built, site, tab):
    for name in pages_with(built, 'class="slider"'):
        visit(tab, site + name)
        for figure in tab.locator(".slider").all():
            assert_works_by_keyboard(figure.locator(".js-plotly-plot"))
            assert_works_by_pointer(figure.locator(".js-plotly-plot"))


def test_on_a_phone_the_purchase_table_leads_with_what_to_buy(site, tab):
    tab.set_viewport_size(PHONE)
    visit(tab, site + "notebooks/07_your_own_fleet.html")
    heading = tab.locator("table.dataframe th").get_by_text("buy", exact=True).first
    beyond = "e => e.getBoundingClientRect().right - e.closest('.output').getBoundingClientRect().right"
    assert heading.is_visible() and heading.evaluate(beyond) <= 0


def test_on_a_phone_a_figure_enlarges_and_printed_sentences_wrap(built, site, tab):
    tab.set_viewport_size(PHONE)
    visit(tab, site + pages_with(built, "_images/")[1])
    button, enlarged = tab.get_by_role("button", name="Enlarge").first, tab.locator("dialog.enlarged img")
    button.press("Enter")
    expect(enlarged).to_be_visible()
    assert enlarged.bounding_box()["width"] > 1.5 * tab.locator("article img").first.bounding_box()["width"]
    tab.keyboard.press("Escape")
    expect(enlarged).to_have_count(0)
    expect(button).to_be_focused()

    lines = tab.locator(".output.stream .sentence").evaluate_all(
        "lines => lines.map(line => [line.textContent.length, line.scrollWidth - line.clientWidth])"
    )
    assert max(length for length, _ in lines) > 60 and max(beyond for _, beyond in lines) <= 1


def test_a_long_chapter_is_easy_to_move_in_and_its_wrapped_code_copies_whole(site, tab):
    tab.set_viewport_size(PHONE)
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visit(tab, site + "notebooks/03_spares_kit.html")
    formulas = tab.locator("article mjx-container").evaluate_all("all => all.map(e => e.tabIndex)")
    assert len(formulas) > 30 and max(formulas) < 0  # none is a stop for the Tab key

    tab.locator(".secondary-toggle").click()
    drawer = tab.locator("#pst-secondary-sidebar-modal")
    drawer.get_by_role("link", name="Checking the article").click()
    expect(drawer).to_be_hidden()
    expect(tab.locator("#checking-the-article > h2")).to_be_in_viewport()

    cells = nbformat.read(BOOK.parent / "notebooks/03_spares_kit.ipynb", 4).cells
    starter = next(cell.source for cell in cells if "exercise" in cell.metadata.get("tags", []))
    tab.locator(".tag_exercise .copybtn").first.click(force=True)
    assert tab.evaluate("navigator.clipboard.readText()").strip() == starter.strip()


def test_a_formula_too_wide_for_a_phone_scrolls_under_a_sign(built, site, tab):
    wide = "+".join(f"P_{{{number}}}" for number in range(20))
    formulas = rf'<p>Then <span class="math">\({wide}\)</span>.</p><div class="math">\[{wide}\]</div>'
    formulas += rf'<div class="math">\[{wide}\tag{{1}}\]</div>'
    page = (built / "notebooks/glossary.html").read_text(encoding="utf-8")
    page = page.replace("</article>", f'<div id="wide">{formulas}</div></article>')
    tab.route("**/glossary.html", lambda ask: ask.fulfill(body=page, content_type="text/html"))
    tab.set_viewport_size(PHONE)
    visit(tab, site + "notebooks/glossary.html")
    expect(tab.locator("#wide .scroll-sign:visible + .math[tabindex='0']")).to_have_count(3)
    assert tab.evaluate(CUT_OFF) == []
