"""The glossary leads to the chapters, and keeps up with them."""

import re

from lessons import NOTEBOOKS, read

GLOSSARY = (NOTEBOOKS[0].parent / "glossary.md").read_text(encoding="utf-8")
ENTRIES = dict(re.findall(r"^### (.*)\n((?:(?!#).*\n)*)", GLOSSARY, re.M))


def slug(heading):
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def test_the_terms_are_in_alphabetical_order_and_each_leads_to_a_chapter():
    assert list(ENTRIES) == sorted(ENTRIES, key=str.lower)
    assert [term for term, text in ENTRIES.items() if ".ipynb)" not in text] == []


def test_every_chapter_that_is_named_is_a_link_to_its_notebook():
    text = re.sub(r"^#.*", "", GLOSSARY, flags=re.M)
    named = re.findall(r"[Cc]hapters?\s+(\d+)(?:\]\(([^)#]*))?", text)
    files = {int(path.name[:2]): path.name for path in NOTEBOOKS}
    assert named
    assert [(number, link) for number, link in named if link != files[int(number)]] == []


def test_every_link_to_a_term_finds_its_heading():
    chapters = "\n".join(cell.source for path in NOTEBOOKS for cell in read(path))
    wanted = re.findall(r"\]\(glossary\.md#(.*?)\)", chapters) + re.findall(r"\]\(#(.*?)\)", GLOSSARY)
    assert set(wanted) - {slug(heading) for heading in re.findall(r"^#+ (.*)", GLOSSARY, re.M)} == set()
