"""Numbers as people type them: `1,234.5`, `1 234,5 €`, `6 weeks`."""

import re
from functools import lru_cache
from typing import NamedTuple

from helpers._files.faults import Fault

_PLAIN = re.compile(r"[0-9]+(\.[0-9]{1,2}|\.[0-9]{4,})?")
_ASCII = str.maketrans("−－０１２３４５６７８９．，", "--0123456789.,")
_AMOUNT = re.compile(
    r"(?P<before>[^\d.,+-]{0,8}?|[^\W\d]{1,4}\.\s)(?P<sign>[+-]?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,'’\s]*[0-9])?)(?P<exponent>[eE][+-]?[0-9]{1,3})?"
    r"(?P<after>(?:[^\d.,+-].*)?)"
)
# For each decimal mark: digits, perhaps in groups of three, then perhaps the mark and a fraction.
_SPELLINGS = {
    mark: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}([{group}'’\s])\d{{3}}(?:\1\d{{3}})*)(?:[{mark}]\d+)?")
    for mark, group in (".,", ",.")
}


class Amount(NamedTuple):
    """What a text is worth under each decimal mark that fits it, and the unit written beside it."""

    readings: dict[str, float]
    unit: str

    @property
    def is_doubtful(self) -> bool:
        """Tell whether the text could be thousands or a fraction."""
        return len(self.readings) == 2 and self.readings["."] != self.readings[","]

    def value(self, marks: set[str]) -> float:
        """Return the number. If it could be two, the decimal `marks` seen elsewhere must settle which."""
        if not self.is_doubtful:
            return next(iter(self.readings.values()))
        if len(marks) == 1:
            return self.readings[min(marks)]
        raise Fault(
            "could be thousands or a fraction, and the other numbers do not settle which",
            "decimal='.' if 1,250 is 1250 and 1.250 is a fraction, or decimal=',' for the reverse",
        )


@lru_cache(maxsize=4096)
def parse(text: str) -> Amount | None:
    """Return the amount that a text spells, if it spells one.

    >>> parse("1 250,5 €")
    Amount(readings={',': 1250.5}, unit='€')
    >>> parse("1,250").readings
    {'.': 1250.0, ',': 1.25}
    """
    if _PLAIN.fullmatch(text):  # most cells, and so worth a short cut
        return Amount(dict.fromkeys("." if "." in text else ".,", float(text)), "")
    text = re.sub("^-([$€£¥])", r"\1-", text.translate(_ASCII))
    found = _AMOUNT.fullmatch(text) if len(text) < 80 else None
    if not found:
        return None
    readings = {}
    for mark, spelling in _SPELLINGS.items():
        if spelling.fullmatch(found["digits"]):
            digits = re.sub(rf"[^\d{mark}]", "", found["digits"]).replace(mark, ".")
            readings[mark] = float(found["sign"] + digits + (found["exponent"] or ""))
    if found["exponent"] and len(readings) == 2:  # nobody groups the digits of 1.250E-04
        readings = {mark: value for mark, value in readings.items() if mark in found["digits"]} or readings
    return Amount(readings, f"{found['before']} {found['after']}".strip()) if readings else None


def decimal_marks(amounts: list[Amount | None]) -> set[str]:
    """Return the decimal marks of those amounts that can be read in one way only."""
    return {min(amount.readings) for amount in amounts if amount and len(amount.readings) == 1}
