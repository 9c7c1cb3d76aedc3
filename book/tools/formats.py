"""A Sphinx extension that fills in the manual's table of headings from the readers' own vocabulary."""

from typing import Any

from helpers._files.tables.headings import NAMES, Rank

_TITLES = {
    "part": "Part number",
    "description": "Description",
    "quantity": "Quantity per aircraft",
    "mtbf": "Mean life",
    "failure_rate": "Failure rate",
    "cost": "Price of one part",
    "lead_days": "Lead time",
    "date": "Date, in a log",
    "issued": "Quantity, in a log",
    "stock": "Stock, in a stock list",
    "backorders": "Backorders, in a stock report",
}
_RANKS = {"Definite": [Rank.DEFINITE], "Likely": [Rank.SHORT, Rank.LIKELY], "Vague": [Rank.VAGUE, Rank.LAST]}


def with_headings(page: str) -> str:
    """Return a page with the table in place of the line `<!-- headings -->`."""
    rows = [["Column", *_RANKS], ["---"] * (1 + len(_RANKS))]
    for field, title in _TITLES.items():
        own = [(name, rank) for name, its_field, rank in NAMES if its_field == field]
        cells = (", ".join(f"`{name}`" for name, rank in own if rank in ranks) for ranks in _RANKS.values())
        rows.append([f"**{title}**", *cells])
    return page.replace("<!-- headings -->", "\n".join(f"| {' | '.join(row)} |" for row in rows))


def fill_in(app: Any, page: str, source: list[str]) -> None:
    if page == "book/formats":
        source[0] = with_headings(source[0])


def setup(app: Any) -> None:
    app.connect("source-read", fill_in)
