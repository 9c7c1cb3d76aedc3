"""Units in headings and cells, and their size in the table's own: hours, days and money."""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from helpers._files import vocabulary


def _named(*keys: str) -> frozenset[str]:
    return vocabulary.words(*keys, table="units")


def _sizes(**sizes: int | Fraction) -> dict[str, Fraction]:
    return {word: Fraction(size) for key, size in sizes.items() for word in _named(key)}


CYCLES, WORKING_DAYS = "cycles", "working days"
MONTH = Fraction(365, 12)
PER = _named("per")
_CYCLES, _WORKING, _WORKDAYS, _UNCONVERTED = map(_named, ("cycles", "working", "workdays", "unconverted"))
_SIZES = {
    "mtbf": _sizes(hours=1, cycles=1),
    "failure_rate": _sizes(hours=1, cycles=1, per_million_hours=10**6),
    "lead_days": _sizes(days=1, workdays=1, weeks=7, months=MONTH),
}
_MULTIPLES = _sizes(thousand=10**3, million=10**6)
_BATCHES = _sizes(dozen=12, hundred=100, batch_of_thousand=1000)
_FILLERS = {
    "quantity": _named("beside_any", "pieces", "aircraft"),
    **dict.fromkeys(
        ("issued", "stock", "backorders", "count", "balance", "figure"), _named("beside_any", "pieces")
    ),
    "share": frozenset("%"),
    "mtbf": _named("beside_any", "flying"),
    "failure_rate": _named("beside_any", "flying", "beside_rate"),
    "cost": _named("beside_any", "pieces", "beside_price"),
    "lead_days": _named("beside_any", "beside_time"),
}
_CURRENCIES = vocabulary.under("currencies") + [(code.upper(), "") for code in vocabulary.words("currencies")]
_CODES = {word: code for code, names in _CURRENCIES for word in f"{code} {names}".lower().split()}
SIGNS = "$£¥฿₠-₿"
_DOLLARS = "|".join(re.escape(word) for word in _CODES if word.endswith("$"))
_WORD = re.compile(rf"{_DOLLARS}|\d+|[^\W\d_]+|[{SIGNS}%#<>~?]")


class Unit(NamedTuple):
    """The `size` of a unit, whether it names a length of time, and its `currency`, if any.

    A unit with a `basis`, cycles or working days, needs a figure from the caller to be converted.
    """

    size: Fraction = Fraction(1)
    names_time: bool = False
    currency: str = ""
    basis: str = ""

    @property
    def is_stated(self) -> bool:
        """Tell whether the unit says anything about the size of a number."""
        return self.names_time or self.size != 1

    def differs(self, other: "Unit") -> bool:
        """Tell whether a number would mean something else in the other unit, its currency aside."""
        return (self.size, self.basis) != (other.size, other.basis)


def currency(text: str) -> str:
    """Return the code of the currency that a sign or a word names, or else an empty string."""
    return _CODES.get(text.lower().rstrip("."), "")


def same_currency(first: str, second: str) -> bool:
    """Tell whether the `second` code can mean the `first`, as a bare $, ¥ or kr can."""
    dollars = ("AUD", "CAD", "HKD", "NZD", "SGD")
    shared = [{"¥", "JPY"}, {"¥", "CNY"}, *({"KR", code} for code in ("DKK", "ISK", "NOK", "SEK"))]
    return first == second or (second == "USD" and first in dollars) or {first, second} in shared


def words(text: str) -> list[str]:
    """Split a heading or a unit into lower-case words, without punctuation.

    >>> words("FailureRate [/10⁶ FH]")
    ['failure', 'rate', 'per', '1000000', 'fh']
    """
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)
    text = re.sub("(?<=10)(?=[⁻³⁴⁵⁶⁹])", "^", text).replace("№", "#")
    text = unicodedata.normalize("NFKC", text).lower().replace("ё", "е").replace("/", " per ")
    text = re.sub(r"(?:10\^?[-−]|10\^|1e[-+]?)0?(\d)(?!\d)", lambda power: f" {10 ** int(power[1])} ", text)
    text = re.sub(r"(?<=\d)[ ,.](?=000)", "", text)
    return _WORD.findall(text)


def phrase(text: str) -> str:
    """Return the words of a text, parted by single spaces."""
    return " ".join(words(text))


def _multiple(field: str, word: str) -> int | Fraction:
    # Beside a price, a number is more likely the size of a batch than a multiple.
    return int(word) if field != "cost" and re.fullmatch("10{2,9}", word) else _MULTIPLES.get(word, 0)


def _batch(word: str) -> int | Fraction:
    return int(word) if re.fullmatch("[1-9][0-9]{0,6}", word) else _BATCHES.get(word, 0)


def knows(field: str, word: str) -> bool:
    """Tell whether a word can be part of a unit of the field."""
    return read(field, word) is not None or word == "год" or (field == "cost" and word in _BATCHES)


def is_foreign(field: str, word: str) -> bool:
    """Tell whether a word is a unit that the field cannot be converted from, such as years for a life."""
    is_time = word in _UNCONVERTED or any(word in lengths for lengths in _SIZES.values())
    return field in _SIZES and is_time and word not in _SIZES[field]


class _Phrase:
    """What the words of a unit have said so far. Each rule takes a word if it can, and tells if it did."""

    def __init__(self, field: str) -> None:
        self.field = field
        self.length: tuple[int | Fraction, str] | None = None
        self.times = self.batch = Fraction(1)
        self.code, self.per, self.working = "", False, False

    def take(self, word: str) -> bool:
        if self.field == "cost" and word[0] in "kt" and len(word) == 4 and currency(word[1:]):  # kUSD, TEUR
            self.times, word = Fraction(1000), word[1:]
        if word in PER:
            self.per = True
            return True
        if word in _SIZES.get(self.field, {}):
            return self._length(word)
        rules = {
            "lead_days": [self._working],
            "cost": [self._currency, self._batch_size, self._multiplier],
            "failure_rate": [self._exposure],
            "mtbf": [self._multiplier],
        }
        return any(rule(word) for rule in [*rules.get(self.field, []), self._filler])

    def _length(self, word: str) -> bool:
        """Take "weeks" or "cycles", unless another length came before."""
        found = _SIZES[self.field][word], CYCLES if word in _CYCLES else ""
        if self.length not in (None, found):
            return False
        self.length, self.working = found, self.working or word in _WORKDAYS
        return True

    def _working(self, word: str) -> bool:
        self.working = self.working or word in _WORKING
        return word in _WORKING

    def _currency(self, word: str) -> bool:
        if not currency(word) or self.code not in ("", currency(word)):
            return False
        self.code = currency(word)
        return True

    def _batch_size(self, word: str) -> bool:
        """Take the 100 of a price "per 100"."""
        if not (self.per and _batch(word)):
            return False
        self.batch, self.per = self.batch * _batch(word), False
        return True

    def _exposure(self, word: str) -> bool:
        """Take the 1000 of a rate "per 1000 hours"."""
        multiple = _multiple(self.field, word)
        if not multiple and self.per and not self.length and re.fullmatch("[1-9][0-9]{0,5}0", word):
            multiple = int(word)
        self.times *= multiple or 1
        return bool(multiple)

    def _multiplier(self, word: str) -> bool:
        """Take the "thousand" of a life or a price in thousands."""
        multiple = _multiple(self.field, word)
        if not multiple or self.per or self.times not in (1, multiple):
            return False
        self.times = Fraction(multiple)
        return True

    def _filler(self, word: str) -> bool:
        if word not in _FILLERS.get(self.field, ()):
            return False
        self.per = self.per and self.field != "cost"  # "per unit, k USD"
        return True

    def unit(self) -> Unit:
        size, basis = self.length or (1, "")
        scale = size * self.times / self.batch
        basis = WORKING_DAYS if self.working and size == 1 else basis
        names_time = bool(self.length or self.working)
        return Unit(1 / scale if self.field == "failure_rate" else scale, names_time, self.code, basis)


@lru_cache(maxsize=1000)
def read(field: str, text: str, ukrainian: bool = False) -> Unit | None:
    """Return the unit that a text gives to a field, or None if any word of it is unknown.

    >>> read("lead_days", "weeks").size, read("mtbf", "landings").basis, read("mtbf", "years")
    (Fraction(7, 1), 'cycles', None)
    """
    found, all_words = _Phrase(field), words(text)
    for word in all_words:
        if not found.take("h" if word == "год" and ukrainian else word):  # in Russian it is a year
            return None
    if field == "mtbf" and not found.length and "лет" in all_words:  # years, unless "лет. ч"
        return None
    return found.unit()


def describe(field: str, unit: Unit) -> str:
    """Return a unit in plain words.

    >>> describe("failure_rate", read("failure_rate", "/1000 FC")), describe("cost", read("cost", "€/100"))
    ('rate per 1,000 cycles', 'EUR per 100')
    """
    size = 1 / unit.size if field == "failure_rate" else unit.size
    times = f"{float(size):,.12g} " * (size != 1)
    if field == "mtbf":
        return f"life in {'units of ' * bool(times)}{times}{unit.basis or 'flight hours'}"
    if field == "failure_rate":
        return f"rate per {times}{(unit.basis or 'flight hours').removesuffix('s' * (size == 1))}"
    if field == "lead_days":
        named = {Fraction(1): "days", Fraction(7): "weeks", MONTH: "months of 365/12 days"}
        return unit.basis or named.get(size, f"units of {times}days")
    if field == "cost":
        money = unit.currency or "no stated currency"
        return (
            f"{money} per {float(1 / size):,.12g}"
            if size < 1
            else f"{money}{f' × {times}' * (size > 1)}".strip()
        )
    return f"{'× ' * bool(times)}{times}{'per aircraft' if field == 'quantity' else 'pieces'}"
