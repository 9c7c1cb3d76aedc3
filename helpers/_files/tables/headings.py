"""What one heading means."""

import re
from enum import IntEnum, auto
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from helpers._files import units, vocabulary


class Rank(IntEnum):
    """How surely a heading names its column. Among rivals the lowest wins."""

    OWN = auto()  # the table's own name, or the caller's choice
    DEFINITE = auto()
    SHORT = auto()
    LIKELY = auto()  # a rarer name, or one with a harmless word: "Standard price", "QPA (A320)"
    AWKWARD = auto()  # with a remark that is not understood, or in cycles, working days or batches
    VAGUE = auto()  # beside "P/N", "Item" is a line number; beside a price, "Стоимость" is a line's total
    LAST = auto()
    UNUSABLE = auto()


LABELS = ("part", "description", "date", "code")  # the fields that hold no amount, and so have no unit
# The fields of optional columns, which are read as they stand, whatever their headings say. A count is whole,
# a balance may be negative, and a share may be a percentage.
PLAIN = ("code", "count", "balance", "figure", "share")
# Each name of the vocabulary, with its field and its rank.
NAMES = [
    (" ".join(name.split()), key.split(".")[0], Rank[key.split(".")[1].upper()])
    for key, names in vocabulary.under("headings")
    for name in names.split(",")
    if name.strip()
]
HARMLESS = vocabulary.words("harmless")
_COUNTS = ("quantity", "issued")
_HARMLESS_TO_QUANTITY = vocabulary.words("harmless_to_quantity")
_HARMFUL_TO_QUANTITY = vocabulary.words("harmful_to_quantity")
_OF_A_PART = vocabulary.words("of_a_part")
SCALES = vocabulary.words("scales")
_YEAR_OR_AIRCRAFT = re.compile(
    r"(?i)(?<!per )(?<!за )(?<![/\w])((\d\d?[./]){0,2}(19|20)\d\d(\s?[гр]\b)?|FY ?\d{2,4}|7\d7(-\w+)?"
    r"|(?!x|х|per|e-|pk|pac|bx|box|lot|set)[^\W\d_]{1,4}-?(?!10+\b|000)\d{2,3}(-\w+|[^\W\d_]{0,3}))\b"
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


class Heading(NamedTuple):
    """A heading understood: the `field` under it, its `rank`, its `unit`, and any `remark` passed over."""

    field: str
    rank: Rank
    unit: units.Unit = units.Unit()
    ukrainian: bool = False
    remark: str = ""

    @property
    def usable(self) -> bool:
        return self.rank != Rank.UNUSABLE


class Lexicon(NamedTuple):
    """The `fields` that a table may have, and whether its headings are `ukrainian`."""

    fields: frozenset[str]
    ukrainian: bool


@lru_cache
def _names(fields: frozenset[str]) -> dict[str, tuple[str, Rank]]:
    return {"".join(units.words(name)): (field, rank) for name, field, rank in NAMES if field in fields}


def _name(words: list[str], lexicon: Lexicon) -> tuple[str, Rank, list[str]]:
    """Return the field and rank of the longest name that the words begin with, and the other words."""
    for length in range(min(len(words), 8), 0, -1):
        if found := _names(lexicon.fields).get(name := "".join(words[:length])):
            return *found, words[length:] + ["cycles"] * name.startswith(("mcb", "meancycles"))
    return "", Rank.UNUSABLE, words


def _demoted(rank: Rank, to: Rank) -> Rank:
    return max(rank, to if rank < Rank.VAGUE else Rank.LAST)


def _strictly(text: str, lexicon: Lexicon) -> Heading | None:
    """Understand a heading that is a name and a unit, and nothing else."""
    field, rank, rest = _name(units.words(text), lexicon)
    if not field:
        return None
    if (again := _name(rest[1:] if rest[:1] == ["per"] else rest, lexicon))[0] == field:  # "Цена / Price"
        rest = again[2]
    if field in LABELS:
        remark = _name(units.words(re.split(r"[(\[]", text)[0]), lexicon)[2] == []  # "P/N (OEM)"
        if set(rest) - _OF_A_PART and not remark:
            return None
        rest = []
    unit = units.read(field, " ".join(rest), lexicon.ukrainian)
    if unit is None:
        return Heading(field, Rank.UNUSABLE, ukrainian=lexicon.ukrainian)
    if text.lower() == "failure_rate":
        unit = unit._replace(names_time=True)
    is_odd_rate = field == "failure_rate" and str(unit.size.denominator).rstrip("0") != "1"
    if unit.basis or is_odd_rate or (field == "cost" and unit.size < 1):
        rank = _demoted(rank, Rank.AWKWARD)
    return Heading(field, Rank.OWN if text == field != "mtbf" else rank, unit, lexicon.ukrainian)


def _loosely(text: str, lexicon: Lexicon) -> Heading | None:
    """Understand a heading without its harmless words, its year and its type of aircraft."""
    words = units.words(_YEAR_OR_AIRCRAFT.sub(" ", text))
    start = 0
    while words[start:] and not _name(words[start:], lexicon)[0]:
        if words[start] not in HARMLESS and not units.currency(words[start]):
            return None
        start += 1
    field, _, rest = _name(words[start:], lexicon)
    name = [word for word in words[start:] if word not in rest or word not in HARMLESS]
    found = _strictly(" ".join(name + [word for word in words[:start] if word not in HARMLESS]), lexicon)
    if not found or not found.usable or field == "description":
        return None
    if field == "quantity" and found.rank >= Rank.VAGUE:
        dropped = HARMLESS.intersection(words) - _HARMLESS_TO_QUANTITY
        if dropped or re.search(r"\b(19|20)\d\d\b|FY", text):
            return None
    if field == "quantity":
        found = found._replace(remark=" ".join(word for word in words if word in _HARMFUL_TO_QUANTITY))
    return found._replace(rank=Rank.LAST if field == "part" else _demoted(found.rank, Rank.LIKELY))


def _bracketed(text: str) -> list[str]:
    return units.words(_YEAR_OR_AIRCRAFT.sub(" ", " ".join(_BRACKETS.findall(text))))


def _with_remark(text: str, lexicon: Lexicon) -> Heading | None:
    """Understand a definite heading whose brackets hold unknown words, if none looks like a unit."""
    bare = _loosely(_BRACKETS.sub(" ", text), lexicon)
    if not bare or bare.rank >= Rank.VAGUE or says(text, "another_figure"):
        return None
    words = _bracketed(text)
    unknown = [word for word in words if not units.knows(bare.field, word) and word not in HARMLESS]
    if any(not word.isalpha() or units.is_foreign(bare.field, word) for word in unknown):
        return None
    known = " ".join(word for word in words if word not in unknown)
    found = _loosely(f"{_BRACKETS.sub(' ', text)} {known}", lexicon)
    return found and found._replace(rank=Rank.AWKWARD, remark=" ".join(found.remark.split() + unknown))


@lru_cache(maxsize=4096)
def understand(text: str, lexicon: Lexicon) -> Heading | None:
    """Return what a heading means, if it names a column of the table.

    >>> texts = "Price", "Net price 2026", "Price (ask)", "Price list no."
    >>> [understand(text, Lexicon(frozenset(["cost"]), False)).rank.name for text in texts]
    ['DEFINITE', 'LIKELY', 'AWKWARD', 'UNUSABLE']
    """
    if not 0 < len(text) < 200:
        return None
    found = _strictly(text, lexicon)
    if not found or not found.usable:
        found = (
            _loosely(text, lexicon) or (_with_remark(text, lexicon) if text[-1] in ")]" else None) or found
        )
    if found and found.field == "lead_days" and is_repair_time(text):
        return found._replace(rank=max(found.rank, Rank.VAGUE))
    return found


def as_told(text: str, field: str, lexicon: Lexicon) -> Heading:
    """Return what a heading means when the caller says which `field` it holds. Only its unit is read."""
    found = understand(text, lexicon)
    if field in LABELS:
        return Heading(field, Rank.OWN)
    if found and found.usable and found.field == field:
        return found._replace(rank=Rank.OWN)
    words = units.words(_YEAR_OR_AIRCRAFT.sub(" ", text))
    kept = [
        word
        for before, word in zip(["", *words], words, strict=False)
        if units.knows(field, word) or (before in units.PER and word.isdigit() and field not in _COUNTS)
    ]
    unit = units.read(field, " ".join(kept), lexicon.ukrainian)
    if unit is None or any(units.is_foreign(field, word) for word in words if word not in kept):
        return Heading(field, Rank.UNUSABLE, ukrainian=lexicon.ukrainian)
    named = {word for name, its_field, _ in NAMES if its_field == field for word in units.words(name)}
    if field == "lead_days" and (repair := _pattern("repair_time").search(" ".join(words))):
        named |= set(repair[0].split())
    harmless = _HARMLESS_TO_QUANTITY if field in _COUNTS else HARMLESS
    unknown = [word for word in words if word not in {*kept, *named, *harmless}]
    # A lone word is the column's name in some language, and the caller has said what it means. It may
    # be a unit, though, if it stands in brackets or beside a name, or if a time has no other unit.
    is_name = len(unknown) == 1 and unknown[0].isalpha() and unknown[0] not in SCALES
    is_name = is_name and mentions(text, lexicon)[0] != field and unknown[0] not in _bracketed(text)
    is_name = is_name and not any(before in units.PER and word in unknown for before, word in pairwise(words))
    if is_name and (unit.is_stated or field in (*_COUNTS, "cost")):
        unknown = []
    return Heading(field, Rank.OWN, unit, lexicon.ukrainian, " ".join(unknown))


def mentions(text: str, lexicon: Lexicon) -> tuple[str, Rank]:
    """Return the field and rank of the surest name anywhere in a text: "Discounted price" mentions a cost."""
    words = units.words(text[:200])
    found = [_name(words[start:], lexicon)[:2] for start in range(len(words))]
    return min(found, key=lambda name: name[1], default=("", Rank.UNUSABLE))


@lru_cache
def _pattern(*keys: str) -> re.Pattern[str]:
    return vocabulary.pattern(rf"\b(<{'>|<'.join(keys)}>)\b")


def says(text: str, *keys: str) -> bool:
    """Tell whether a text has words that match any of the vocabulary's patterns of these names.

    >>> says("Total price", "another_figure"), says("Shop time (d)", "stock", "repair_time")
    (True, True)
    """
    return bool(_pattern(*keys).search(units.phrase(text)))


def is_repair_time(text: str) -> bool:
    return says(text, "repair_time")


def is_stock(text: str) -> bool:
    """Tell whether a heading counts spares that are owned: on hand, in repair or on order."""
    return says(text, "stock") and not says(text, "not_stock")


def is_not_yearly(text: str) -> bool:
    return says(text, "not_yearly")
