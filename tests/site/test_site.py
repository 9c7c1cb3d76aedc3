"""The built site and its PDF, in a real browser. Build it first with `python course.py book`."""

import functools
import io
import re
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import nbformat
import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect
from pypdf import PdfReader

import helpers
from book.tools import browser, pdf
from book.tools.browser import SITE, pages, visit

CHAPTERS = [name for name in pages() if re.match(r"notebooks/\d\d_", name)]
LESSONS = CHAPTERS[:12]  # the project has no exercises
LINK = re.compile(r"(?<=\]\()[\w#.][\w#.:/%()-]*(?=\))")  # the address in a Markdown link
each_page = pytest.mark.parametrize("name", pages())

# The text of whatever is wider than its box. With `scrolling`, a box that scrolls may hold wider things.
TOO_WIDE = """scrolling => {
    const edge = document.documentElement.clientWidth + 1;
    const scrolls = e => e && e.tagName != "ARTICLE" &&
        (/auto|scroll/.test(getComputedStyle(e).overflowX) || scrolls(e.parentElement));
    return [...document.querySelectorAll("article :is(p, li, h1, h2, h3, pre, table, img, mjx-math, .slider, "
            + ".output, div.math, .pst-scrollable-table-container)")]
        .filter(e => !(scrolling && scrolls(e)) && !e.closest("mjx-assistive-mml"))
        .filter(e => e.getBoundingClientRect().right > edge ||
            e.clientWidth && e.scrollWidth > e.clientWidth + 2)
        .map(e => e.textContent.slice(0, 80));
}"""


@functools.cache
def tags(path):
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append({"tag": tag, **dict(attributes)})
    parser.feed(path.read_text(encoding="utf-8"))
    return found


def unfold(tab):
    tab.evaluate("document.querySelectorAll('article details').forEach(fold => fold.open = true)")


@each_page
def test_a_page_renders_its_maths_and_fits_a_phone(name, site, tab):
    tab.set_viewport_size({"width": 360, "height": 740})
    visit(tab, site + name)
    unfold(tab)
    assert tab.locator("article .math:not(:has(mjx-container)), mjx-merror").count() == 0
    assert tab.locator("mjx-mtext[style*='color: red']").count() == 0  # a macro that MathJax does not know
    assert tab.evaluate("[...document.images].filter(i => !i.naturalWidth || i.alt.length < 30).length") == 0
    assert tab.evaluate("document.documentElement.scrollWidth") <= 360
    assert tab.evaluate(TOO_WIDE, True) == []
    tab.evaluate(
        "document.querySelectorAll('article :is(pre, code, script, style)').forEach(e => e.remove())"
    )
    assert re.findall(r".{0,30}(?:\$|\\[a-zA-Z(\[]|\*\*|```).{0,30}", tab.inner_text("article")) == []


def assert_leads_somewhere(page, link):
    url = urlsplit(link)
    target = (page.parent / unquote(url.path)).resolve() if url.path else page
    assert target.is_file() and target.is_relative_to(SITE), link
    assert not url.fragment or unquote(url.fragment) in {tag.get("id") for tag in tags(target)}, link


@each_page
def test_no_local_link_is_dead(name, site):
    for link in filter(None, (tag.get("href") or tag.get("src") for tag in tags(SITE / name))):
        if not urlsplit(link).scheme:
            assert_leads_somewhere(SITE / name, link)


@each_page
def test_a_page_loads_only_the_scripts_it_uses(name, site):
    scripts = " ".join(tag.get("src", "") for tag in tags(SITE / name) if tag["tag"] == "script")
    classes = {word for tag in tags(SITE / name) for word in tag.get("class", "").split()}
    assert ("plotly" in scripts) == ("slider" in classes)
    assert ("mathjax" in scripts) == ("math" in classes)
    assert not re.search("thebe|search|toggle|tabs|fontawesome", scripts)


@pytest.mark.parametrize("name", CHAPTERS)
def test_solutions_unfold_and_the_notebook_downloads(name, site, tab):
    visit(tab, site + name)
    exercises = tab.locator("section[id^=exercise-]").all()
    assert bool(exercises) == (name in LESSONS)
    assert tab.locator(".tag_exercise .cell_output").count() == 0
    for exercise in exercises:
        expect(exercise.locator(".tag_exercise .cell_input")).to_be_visible()
        hint, reasoning = exercise.locator("details:not(.hide, .working)").all()
        code = exercise.locator("details.hide")
        for fold, content in ((hint, "> :not(summary)"), (reasoning, "> :not(summary)"), (code, ".working")):
            expect(fold.locator(content).first).to_be_hidden()
            fold.locator("summary").first.click()
            expect(fold.locator(content).first).to_be_visible()
        expect(code.locator(".working > :not(summary, .scroll-sign)").first).to_be_visible()

    tab.get_by_role("button", name="Download this page").click()
    with tab.expect_download() as download:
        tab.locator("a.btn-download-source-button").click()
    notebook = nbformat.read(download.value.path(), 4)
    nbformat.validate(notebook)
    note, *cells = notebook.cells
    original = nbformat.read(browser.BOOK.parent / name.replace(".html", ".ipynb"), 4).cells
    for cell, ours in zip(cells, original, strict=True):
        assert (
            cell == ours
            or cell.cell_type == "markdown"
            and LINK.sub("", cell.source) == LINK.sub("", ours.source)
        )
    assert "install the course" in note.source
    prose = " ".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    for link in LINK.findall(prose):
        if link.startswith(site):
            assert_leads_somewhere(SITE / "index.html", link.removeprefix(site))
        else:
            assert link.startswith(("https://", "#")), link


def test_no_page_offers_its_markdown_or_an_empty_index(built):
    offered = [
        tag["href"] for name in pages() for tag in tags(SITE / name) if "_sources" in tag.get("href", "")
    ]
    assert offered == [f"../_sources/{name.replace('.html', '.ipynb')}" for name in CHAPTERS]
    assert not list(SITE.glob("_sources/**/*.md")) and not (SITE / "genindex.html").exists()


@pytest.mark.parametrize("name", CHAPTERS)
def test_figures_are_legible_in_the_dark_theme(name, site, tab):
    tab.emulate_media(color_scheme="dark")
    visit(tab, site + name)
    assert tab.get_attribute("html", "data-theme") == "dark"
    figures = tab.locator("article img:visible, article .slider").all()
    assert figures
    for figure in figures:
        grey = np.asarray(Image.open(io.BytesIO(figure.screenshot())).convert("L"))[4:-4, 4:-4]
        assert np.mean(grey > 230) > 0.2 and np.mean(grey < 110) > 0.001  # dark ink on a light ground


@each_page
def test_a_page_gives_the_version(name, built):
    assert f"Version {helpers.__version__}." in (built / name).read_text(encoding="utf-8")


def test_the_reference_has_every_public_module(site):
    reference = (SITE / "book/reference.html").read_text(encoding="utf-8")
    modules = {path.stem for path in (browser.BOOK.parent / "helpers").glob("[a-z]*.py")} - {"copy_course"}
    assert set(re.findall(r'<h3><code[^>]*><span class="pre">helpers\.(\w+)<', reference)) == modules


@each_page
def test_nothing_is_clipped_on_paper(name, site, tab):
    pdf.prepare(tab, site + name)
    assert tab.evaluate(TOO_WIDE, False) == []


def test_the_pdf_has_bookmarks_open_solutions_and_inner_links(site, tab, tmp_path):
    pdf.print_course(tab, site, tmp_path / "course.pdf")
    course = PdfReader(tmp_path / "course.pdf")
    chapters = [mark for mark in course.outline if not isinstance(mark, list)]
    starts = [course.get_destination_page_number(mark) for mark in chapters]
    assert len(chapters) == len(pages()) and starts == sorted(set(starts))
    numbers = [mark.title.split()[0] for mark in chapters[1 : 1 + len(CHAPTERS)]]
    assert numbers == [f"{number}." for number in range(len(CHAPTERS))]
    for name, start, end in zip(CHAPTERS, starts[1:], starts[2:], strict=False):
        printed = " ".join(page.extract_text() for page in course.pages[start:end])
        source = (browser.BOOK.parent / name.replace(".html", ".ipynb")).read_text(encoding="utf-8")
        assert printed.count("# Solution") == source.count("# Solution") >= (name in LESSONS)
        assert "# Draw" in source and "# Draw" not in printed and ": not attempted" not in printed
    links = [link.get_object() for page in course.pages for link in page.get("/Annots", [])]
    assert not [link for link in links if link.get("/A", {}).get("/URI", "").startswith(site)]
    assert course.pages[0]["/Annots"][0].get_object()["/Dest"]
