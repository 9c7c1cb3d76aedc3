"""The words of `vocabulary.toml`, with all its languages taken together."""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any


def _entries(table: dict[str, Any], path: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        yield from _entries(value, f"{path}{key}.") if isinstance(value, dict) else [(path + key, value)]


_LANGUAGES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_ENTRIES = [entry for language in _LANGUAGES.values() for entry in _entries(language)]


def under(table: str) -> list[tuple[str, str]]:
    """Return the keys and texts of a table, such as "months", for one language after another."""
    return [(path.removeprefix(f"{table}."), text) for path, text in _ENTRIES if path.startswith(f"{table}.")]


def words(*keys: str, table: str = "words") -> frozenset[str]:
    """Return the words under some keys of a table."""
    return frozenset(word for key, text in under(table) if key in keys for word in text.lower().split())


def pattern(frame: str) -> re.Pattern[str]:
    """Return a regular expression that ignores case, in which <key> stands for that key's patterns.

    >>> bool(pattern("<total>:").fullmatch("ИТОГО:"))
    True
    """

    def either(key: re.Match[str]) -> str:
        texts = [text for name, text in under("patterns") if name == key[1]]
        return f"(?:{'|'.join(line.strip() for text in texts for line in text.strip().splitlines())})"

    return re.compile(re.sub(r"<(\w+)>", either, frame), re.IGNORECASE)
