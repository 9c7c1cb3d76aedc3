"""Print the built site as one PDF, page by page in Chromium. Jupyter Book's route fails on folded cells."""

import io
from pathlib import Path

from playwright.sync_api import Page
from pypdf import PdfReader, PdfWriter
from pypdf.generic import ArrayObject, NameObject

from book.tools.browser import BOOK, chromium, pages, served, visit
from book.tools.edition import settings

WIDTH = 688  # the pixels between the margins of an A4 page
_FOOTER = (
    '<div style="width: 100%; text-align: center; font-size: 9px"><span class="pageNumber"></span></div>'
)


def prepare(tab: Page, address: str) -> None:
    """Lay a page out for paper, with hints and solutions open, and without the folded drawing code."""
    tab.set_viewport_size({"width": WIDTH, "height": 1000})
    tab.emulate_media(media="print", color_scheme="light")
    visit(tab, address)
    tab.evaluate(
        """() => {
            document.querySelectorAll(".tag_hide-input details:has(.cell_input)").forEach(e => e.remove());
            document.querySelectorAll("article details").forEach(fold => fold.open = true);
            document.querySelectorAll("a.download").forEach(file => file.removeAttribute("href"));
            return document.fonts.ready;
        }"""
    )


def _print(tab: Page, numbered: bool = False) -> PdfReader:
    printed = tab.pdf(
        format="A4",
        margin={"top": "16mm", "bottom": "18mm", "left": "14mm", "right": "14mm"},
        print_background=not numbered,
        outline=not numbered,
        tagged=not numbered,
        display_header_footer=numbered,
        header_template="<span></span>",
        footer_template=_FOOTER,
    )
    return PdfReader(io.BytesIO(printed))


def _link_within(course: PdfWriter, starts: dict[str, int]) -> None:
    """Turn links to the site's pages into links to where those pages start in the PDF."""
    for page in course.pages:
        for link in (annotation.get_object() for annotation in page.get("/Annots", [])):
            start = starts.get(link.get("/A", {}).get("/URI", "").partition("#")[0])
            if start is not None:
                del link["/A"]
                target = course.pages[start].indirect_reference
                link[NameObject("/Dest")] = ArrayObject([target, NameObject("/Fit")])


def print_course(tab: Page, site: str, target: Path) -> None:
    course, starts = PdfWriter(), {}
    for name in pages():
        prepare(tab, site + name)
        # The sidebar knows a chapter's number, which its own title leaves out.
        tab.evaluate(
            r"""() => {
                const entry = document.querySelector(".bd-sidenav .current > a");
                document.querySelector("article h1").prepend(entry?.textContent.match(/\d+\. /)?.[0] ?? "");
            }"""
        )
        starts[site + name] = len(course.pages)
        course.append(_print(tab))
    _link_within(course, starts)

    tab.goto("about:blank")
    tab.set_content('<div style="height: 1px; break-after: page"></div>' * len(course.pages))
    for page, number in zip(course.pages, _print(tab, numbered=True).pages, strict=True):
        page.merge_page(number)
        page.compress_content_streams()
    course.add_metadata({"/Title": settings().title})
    course.page_mode = "/UseOutlines"
    draft = target.with_suffix(".part")
    course.write(draft)
    draft.replace(target)


if __name__ == "__main__":
    pdf = BOOK / "_build/spares-course.pdf"
    with served() as address, chromium() as browser:
        print_course(browser.new_page(), address, pdf)
    print(f"The PDF is ready: {pdf}")
