"""A Sphinx extension that writes the ledger into the site, and links each result to the cell that checks it.

The line `<!-- headlines -->` becomes the table of the headline results, and `<!-- ledger -->` the whole
report. A chapter that `_toc.yml` leaves out has no rows in either.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection
from typing import NamedTuple

from docutils import nodes
from sphinx.application import Sphinx

from helpers.ledger import Entry, entries


class Article(NamedTuple):
    authors: str
    subject: str
    page: str
    topics: dict[str, str]  # the first word of a key in the ledger, and its heading in the report

    @property
    def chapter(self) -> int:
        return int(self.page.removeprefix("notebooks/")[:2])


ARTICLES = [
    Article(
        "The unsigned article",
        "initial stock, minimum stock and order size",
        "notebooks/01_stock_levels",
        {"stock": "Stock levels"},
    ),
    Article(
        "Lyubomirov",
        "a repair pool, and cannibalization",
        "notebooks/02_pool_and_cannibalization",
        {"pool": "The repair pool", "fleet": "Cannibalization"},
    ),
    Article(
        "Kucher and Vlasenko",
        "a spares kit under a budget",
        "notebooks/03_spares_kit",
        {"kit": "The kit under a budget", "fuel": "The fuel system"},
    ),
    Article(
        "Gerasimova et al.",
        "valves with a life limit",
        "notebooks/04_life_limited_parts",
        {"valve": "Life-limited parts"},
    ),
]
# The ledger names a result as its article does. Out of that context, it needs these fuller names.
HEADLINE_NAMES = {
    "pool.stock": "spares in a repair pool, Nзап",
    "fleet.mean": "mean number of units available with cannibalization, M",
    "fuel.flight": "reliability of a fuel system on a 4-hour flight, Pсист",
    "valve.total": "check valves for ten Boeing 747s in 10,000 hours",
}
VERDICTS = ["reproduced", "reconstructed", "misprint", "not checkable"]
# The ledger is also printed as plain text, so it writes a subscript straight after its letter.
SUBSCRIPT = re.compile(
    r"(?<=\bN)(?:зап|A)|(?<=\bP)(?:сист|i\b|\d)|(?<=\bX)\d|(?<=\bd)[Σc]\b|(?<=\bu)γ|(?<=, t)o$"
)

Link = Callable[[Article, str, str], str]  # makes a link to the check of a key, with the given words


def anchor(key: str) -> str:
    return "check-" + re.sub(r"[._]", "-", key)


def link_on_site(article: Article, key: str, words: str) -> str:
    return f'<a href="../{article.page}.html#{anchor(key)}">{words}</a>'


def typeset(text: str) -> str:
    return SUBSCRIPT.sub(r"<sub>\g<0></sub>", text)


def as_list(numbers: str) -> str:
    return ", ".join(numbers.split())


def literal(entry: Entry) -> str:
    return entry.literal_words.format(*entry.literal.split()) or as_list(entry.literal)


def results(topic: str) -> dict[str, Entry]:
    return {key: entry for key, entry in entries().items() if key.startswith(f"{topic}.")}


def headlines(articles: list[Article], link: Link = link_on_site) -> str:
    """Return the table of the headline results. "Ours" is what the article gives, read literally."""
    rows = []
    for article in articles:
        for topic in article.topics:
            for key, entry in results(topic).items():
                if entry.headline:
                    check = link(article, key, f"See the check in chapter {article.chapter}")
                    verdict = f"**{entry.verdict.capitalize()}.** {entry.headline} {check}."
                    name, ours = typeset(HEADLINE_NAMES[key]), literal(entry) or entry.computed
                    rows.append(f"| {article.authors}: {name} | {entry.printed} | {ours} | {verdict} |")
    if not rows:
        return "This edition of the course leaves out the chapters that have these results."
    return "\n".join(["| Article and result | Printed | Ours | Verdict |", "|---|---|---|---|", *rows])


def row(article: Article, key: str, entry: Entry) -> str:
    routes = {"Printed": as_list(entry.printed)}
    if entry.literal:
        routes |= {"Literal reading": literal(entry), "Reconstructed": as_list(entry.computed)}
    elif entry.computed:
        routes["Computed"] = as_list(entry.computed)
    values = " ".join(f'<span class="route">*{route}:* {numbers}</span>' for route, numbers in routes.items())
    name = typeset(entry.quantity)
    if entry.verdict != "not checkable":
        name = link_on_site(article, key, name)
    return f"| {name} ({entry.where}) | {values} | **{entry.verdict.capitalize()}.** {typeset(entry.note)} |"


def report(articles: list[Article]) -> str:
    """Return a count of the verdicts, and then a section for each article."""
    totals = ["| Article | " + " | ".join(map(str.capitalize, VERDICTS)) + " |", "|---" + "|--:" * 4 + "|"]
    sections = []
    for article in articles:
        count = Counter(entry.verdict for topic in article.topics for entry in results(topic).values())
        totals.append(f"| {article.authors} | " + " | ".join(str(count[kind]) for kind in VERDICTS) + " |")
        sections.append(f"## {article.authors}: {article.subject}")
        sections.append(
            f"[Chapter {article.chapter}](../{article.page}.ipynb) derives this article's models. "
            "The [bibliography](bibliography.md#the-four-articles) describes the article."
        )
        for topic, title in article.topics.items():
            rows = [row(article, key, entry) for key, entry in results(topic).items()]
            sections += [f"### {title}", "\n".join(["| Result | Values | Verdict |", "|---|---|---|", *rows])]
    return "\n\n".join(["\n".join(totals), *sections]) if articles else ""


def without_rows_of_absent_chapters(text: str, pages: Collection[str]) -> str:
    """Drop each row of a table whose first or last cell is only a link to a chapter that is left out."""
    kept = []
    for line in text.splitlines(keepends=True):
        cells = line.strip().strip("|").split("|") if line.startswith("|") else [""]
        ends = [
            re.fullmatch(r"\[[^]]+\]\(\.\./(notebooks/\w+)\.ipynb\)", cells[at].strip()) for at in (0, -1)
        ]
        if all(link[1] in pages for link in ends if link):
            kept.append(line)
    return re.sub(r"^## .*\n\n\|.*\n\|[-|]+\n\n", "", "".join(kept), flags=re.M)  # a section with no row left


def fill_in(app: Sphinx, page: str, source: list[str]) -> None:
    if page in ("book/index", "book/report", "book/models"):
        pages = app.config.external_site_map
        articles = [article for article in ARTICLES if article.page in pages]
        text = without_rows_of_absent_chapters(source[0], pages)
        text = text.replace("<!-- headlines -->", headlines(articles))
        source[0] = text.replace("<!-- ledger -->", report(articles))


def mark_checks(app: Sphinx, doctree: nodes.document) -> None:
    """Give an anchor to each cell that prints the check of a result."""
    keys = {entry.heading: key for key, entry in entries().items()}
    for cell in doctree.findall(nodes.container):
        if cell.get("nb_element") == "cell_code":
            printed = [
                line for block in cell.findall(nodes.literal_block) for line in block.astext().split("\n")
            ]
            cell["ids"] += [anchor(keys.pop(line)) for line in printed if line in keys]


def setup(app: Sphinx) -> None:
    app.connect("source-read", fill_in)
    app.connect("doctree-read", mark_checks)
