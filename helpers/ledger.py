"""The numbers that the articles print, and the check that sets a computed value beside each."""

import difflib
import functools
import tomllib
from dataclasses import dataclass
from importlib import resources

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks
from helpers._checks import Floats


@dataclass(frozen=True)
class Entry:
    """One number, or one row of numbers, that an article prints.

    Numbers are kept as text, so that their digits survive. Spaces separate the numbers of a row.

    Attributes
    ----------
    quantity
        What the number is.
    where
        Its place in the article.
    printed
        Its digits, as the article prints them.
    verdict
        "reproduced", "reconstructed", "misprint" or "not checkable".
    computed
        What a notebook must compute. For a reconstructed number, this comes from the changed route.
    literal
        For a reconstructed number, what the method and the inputs give exactly as printed.
    note
        The reason for the verdict.
    literal_words
        If `literal` holds results of different kinds, the words around them, with `{}` for each result.
    headline
        For a headline result, its verdict in one sentence. For any other result this is empty.
    """

    quantity: str
    where: str
    printed: str
    verdict: str
    computed: str = ""
    literal: str = ""
    note: str = ""
    literal_words: str = ""
    headline: str = ""

    @property
    def heading(self) -> str:
        """The first line that `check` prints."""
        return f"{self.quantity} ({self.where}): {self.verdict}"


@functools.cache
def entries() -> dict[str, Entry]:
    """Return the whole ledger.

    Returns
    -------
    Each `Entry` by its key, such as `"pool.stock"`.

    Examples
    --------
    >>> entries()["pool.stock"].verdict
    'reproduced'
    """
    topics = tomllib.loads(resources.files("helpers").joinpath("ledger.toml").read_text(encoding="utf-8"))
    return {f"{topic}.{name}": Entry(**row) for topic, rows in topics.items() for name, row in rows.items()}


def _entry(key: str) -> Entry:
    if key not in entries():
        nearest = difflib.get_close_matches(str(key), entries(), n=3, cutoff=0)
        raise ValueError(f"key must be in the ledger, got {key!r}; the nearest are {', '.join(nearest)}")
    return entries()[key]


def printed(key: str) -> float | Floats:
    """Return a value as the article prints it, to follow the article's own arithmetic.

    Parameters
    ----------
    key
        The value's name in the ledger, such as `"valve.survival"`.

    Returns
    -------
    One number, or an array if the article prints a row of numbers.

    Examples
    --------
    >>> printed("valve.survival")
    0.9563
    """
    return _checks.plain(np.array(_entry(key).printed.split(), dtype=float).squeeze())


def _agrees(values: Floats, digits: str, units: float, whole: bool = False) -> bool:
    """Is each value within `units` of the last digit of its written number? Counts must be equal."""
    written = digits.split()
    if len(written) != len(values):
        return False
    last_digit = np.array([10.0 ** -len(number.partition(".")[2]) for number in written])
    tolerance = np.where((last_digit == 1) & whole, 1e-9, units * last_digit)
    return bool(np.all(np.abs(values - np.array(written, dtype=float)) < tolerance))


def check(key: str, computed: ArrayLike, *, literal: ArrayLike | None = None) -> None:
    """Show a printed value beside the computed one, and raise `AssertionError` if its verdict fails.

    Parameters
    ----------
    key
        The value's name in the ledger, such as `"pool.mean_away"`.
    computed
        Our number, or row of numbers, in the article's unit. For a reconstructed number, it comes from the
        changed route.
    literal
        Only for a reconstructed number: what the method and the inputs give exactly as printed.

    Examples
    --------
    >>> check("pool.mean_away", 35 * 20 / 365)
    Mean number of parts away, dΣ (example 1): reproduced
      printed        2
      computed  1.9178
    """
    entry = _entry(key)
    if entry.verdict == "not checkable":
        raise ValueError(f"key must name a checkable number, got {key!r}: {entry.note}")
    if (literal is None) == (entry.verdict == "reconstructed"):
        raise ValueError(f"literal must be given for reconstructed numbers only; {key!r} is: {entry.verdict}")

    routes = {"computed": (_checks.numbers("computed", computed).ravel(), entry.computed)}
    if literal is not None:
        routes = {
            "reconstructed": routes["computed"],
            "literal reading": (_checks.numbers("literal", literal).ravel(), entry.literal),
        }
    rows = {"printed": entry.printed.split()}
    for route, (values, recorded) in routes.items():
        if not _agrees(values, recorded, units=0.500001, whole=True):
            raise AssertionError(f"{key}: the {route} value is {values.tolist()}, the ledger has {recorded}")
        should_match = entry.verdict != "misprint" and route != "literal reading"
        if _agrees(values, entry.printed, units=0.999999) != should_match:
            raise AssertionError(f"{key}: {values.tolist()} beside {entry.printed} is not: {entry.verdict}")
        decimals = [len(number.partition(".")[2]) for number in recorded.split()]
        rows[route] = [f"{value:.{places}f}" for value, places in zip(values, decimals, strict=True)]

    print(entry.heading)
    label_width, width = max(map(len, rows)), max(len(number) for row in rows.values() for number in row)
    for label, row in rows.items():
        print(f"  {label:{label_width}}  {' '.join(number.rjust(width) for number in row)}")
