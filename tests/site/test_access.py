"""The site for a reader without a mouse, with a screen reader, or on a phone."""

import re

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect
from sliders import assert_works_by_keyboard, assert_works_by_pointer

from book.tools.browser import SITE, pages, visit

PHONE = {"width": 390, "height": 800}
WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]
OF_COLOUR = ["color-contrast", "link-in-text-block"]
UNFOLD = "document.querySelectorAll('article details').forEach(fold => fold.open = true)"
# Colours are judged as they end up, and not halfway through a fade.
AT_REST = "*, ::before, ::after { transition: none !important; animation: none !important }"
# The text of whatever is cut off with no sign of it, or scrolls and cannot be reached by keyboard.
CUT_OFF = """[...document.querySelectorAll("article :is(div, table, .output pre)")]
    .filter(e => /auto|scroll/.test(getComputedStyle(e).overflowX) && e.scrollWidth > e.clientWidth + 2)
    .filter(e => !e.previousElementSibling?.matches(".scroll-sign:not([hidden])") || e.tabIndex < 0)
    .map(e => e.textContent.slice(0, 80))"""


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
    tab.evaluate("new Promise(done => setTimeout(() => requestAnimationFrame(done), 500))")
    found["cut off"] = tab.evaluate(CUT_OFF)
    found["phone"] = violations(tab, ["scrollable-region-focusable", "button-name", "link-name", "label"])
    assert not any(found.values()), "\n".join(f"{view}: {fault}" for view in found for fault in found[view])


def test_the_audit_sees_faults(site, tab):
    tab.set_viewport_size(PHONE)
    visit(tab, site + "book/browser.html")
    faults = """<p style="color: #ccc">Pale words</p><button aria-label="Toggle">Show the code</button>
        <div style="overflow: auto"><p style="width: 900px; text-align: right">Cut off</p></div>"""
    tab.locator("article h1").evaluate("(title, html) => title.insertAdjacentHTML('afterend', html)", faults)
    found = {rule for rule, *_ in violations(tab, load_axe(tab))}
    assert found == {"color-contrast", "label-content-name-mismatch", "scrollable-region-focusable"}
    assert tab.evaluate(CUT_OFF) == ["Cut off"]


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
