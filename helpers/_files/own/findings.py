"""The checks on a planner's list: a sentence for each, and a row for each part that one names."""

from collections.abc import Iterable
from itertools import zip_longest

import pandas as pd


def some(names: Iterable[object]) -> str:
    texts = list(map(str, names))
    return ", ".join(texts[:12]) + f" and {len(texts) - 12:,} more" * (len(texts) > 12)


class Findings:
    """The `sentences`, each of which names only its first few parts, and the `rows`, which name them all."""

    def __init__(self) -> None:
        self.sentences: list[str] = []
        self.rows: list[tuple[str, str, str]] = []

    def copy(self) -> "Findings":
        other = Findings()
        other.sentences, other.rows = list(self.sentences), list(self.rows)
        return other

    def add(self, *sentences: str) -> None:
        self.sentences += sentences

    def about(
        self, finding: str, parts: Iterable[str], details: Iterable[str] = (), advice: str = ""
    ) -> None:
        """Add a finding about some parts, if there are any. Each part may have a detail of its own."""
        rows = [(part, finding, detail) for part, detail in zip_longest(parts, details, fillvalue="")]
        if rows:
            named = some(part + f" ({detail})" * bool(detail) for part, _, detail in rows)
            self.add(f"{finding}: {named}. {advice}".strip())
            self.rows += rows

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows, columns=["part", "check", "detail"])
