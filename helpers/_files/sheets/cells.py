"""A cell is a string. Its class says what else the file knew about it."""

import contextlib
import datetime
import math
import re
import unicodedata
from functools import lru_cache
from typing import Any, NamedTuple

from helpers._files import units, vocabulary
from helpers._files.sheets import amounts

Rows = dict[int, list[str]]  # those that are not empty, by the number that a spreadsheet shows
Column = dict[int, str]  # cells by row number


class Text(str):
    """Marked as text, whatever it looks like."""


class Date(str):
    """A workbook's date or time, in ISO spelling."""


class Uncalculated(str):
    """A formula that was saved without its result."""


class Unclosed(str):
    """Rows of a text file, swallowed by a quotation mark left open."""


class Number(str):
    """A workbook's number as it is shown, with its exact `value` and the `unit` in its format."""

    __slots__ = ("unit", "value")
    value: float
    unit: str


class Percentage(Number):
    """A workbook's number that is shown in per cent. Its `value` is the fraction."""


class Shortened(Number):
    """A workbook's number that is shown in thousands or in millions. Its `value` is in full."""


TRUTH = {word.upper(): truth for truth in (True, False) for word in vocabulary.words(str(truth).lower())}
ANSWERS = {"1": 1.0, "0": 0.0} | dict.fromkeys(vocabulary.words("yes"), 1.0)
ANSWERS |= dict.fromkeys(vocabulary.words("no"), 0.0)
NOT_FINITE = ("inf", "-inf", "nan")
ERROR = re.compile(r"#(N/A|Н/Д|[^\W\d_]{3,}(/0)?[!?])|Err:\d{3}")
RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁽⁾"
_DATE_OR_TIME = re.compile(r"\d{1,4}[-/.:]\d{1,2}([-/.:]\d{1,4})?([ T][\d:.+-]+)?")
# Every kind of dash is a hyphen, and a character that cannot be seen is nothing.
_LOOK_ALIKE = dict.fromkeys([*range(0x2010, 0x2016), 0x2212], "-")
_LOOK_ALIKE |= dict.fromkeys([0xAD, *range(0x200B, 0x2010), 0x2060, 0xFEFF], "")
_BLANKS = "\ufeff\u200b\u200e\u200f" + "".join(filter(str.isspace, map(chr, range(0x3001))))


def tidy(text: str) -> str:
    """Trim a text, and spell its line breaks and accents in one way."""
    return unicodedata.normalize("NFC", text.strip(_BLANKS)).replace("\r\n", "\n").replace("\r", "\n")


def raised(text: str) -> str:
    """Return a text that a workbook prints as a superscript, so that 18000¹ does not become 180001."""
    return text.translate(str.maketrans("0123456789-()", RAISED))


def _is_figure(text: str) -> bool:
    amount = amounts.parse(text)
    return bool(amount and (amount.unit in ("", "%") or units.currency(amount.unit)))


def holds_rows(text: str) -> bool:
    """Tell whether a text has a line break and the four numbers of a part, as swallowed rows do."""
    if "\n" not in text and "\r" not in text:
        return False
    return sum(_is_figure(piece.strip()) for piece in re.split(r"[,;\t|\r\n]", text)) >= 4


def needs_mark(text: str) -> bool:
    """Tell whether a spreadsheet, or `read_parts`, could take a text for something else."""
    text = text.lstrip("'")
    return bool(
        text.startswith(("=", "+", "-", "@", "＝", "＋", "－", "＠"))
        or _is_figure(text)
        or text.upper() in TRUTH
        or text in NOT_FINITE
        or ERROR.fullmatch(text)
        or _DATE_OR_TIME.fullmatch(text)
        or holds_rows(text)
    )


def from_text(text: str) -> str:
    """Return a tidy cell, without the marks that keep text from being taken for something else.

    >>> from_text("'00417"), from_text('="00417"'), from_text(" 'A' frame ")
    ('00417', '00417', "'A' frame")
    """
    text = tidy(text)
    if text.startswith("'") and needs_mark(text):
        return Text(text[1:])
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        return Text(tidy(text[2:-1]))
    return text


def from_date(value: datetime.date | datetime.time | datetime.timedelta) -> Date:
    """Return a date or a time in the one spelling that reading and exporting share."""
    return Date(str(value).removesuffix(" 00:00:00"))


class _Format(NamedTuple):
    scientific: bool
    pattern: list[str]  # of a code such as 0000-00: what follows each digit
    places: int
    unit: str
    kind: type[Number]


@lru_cache(maxsize=1000)
def _format(number_format: str) -> _Format:
    style = number_format.split(";")[0]
    digits = re.sub(r'"[^"-]*"|\[.*?\]|[_*].|["\\]', "", style).strip()
    places = re.search(r"\.(0+)", digits)
    labels = re.findall(r'[_*].|\[\$([^\]-]*).*?\]|\[.*?\]|"(.*?)"|\\(.)|([$€£¥₽₴])', style)
    in_thousands = re.search(r"[0#],(?![0#?])", digits)  # such a label describes the display, not the value
    unit = "" if in_thousands else "".join(map("".join, labels)).strip(" -()")
    is_percentage = "%" in number_format and "%" not in unit
    return _Format(
        scientific=bool(re.search("0E[+-]", digits)),
        pattern=digits.split("0")[1:] if re.fullmatch("0[0 -]*", digits) else [],
        places=len(places[1]) if places else 0,
        unit=unit,
        kind=Percentage if is_percentage else Shortened if in_thousands else Number,
    )


def from_number(value: float, number_format: str = "General") -> Number:
    """Return a workbook's number. Its format supplies zeros and units, but never rounds it.

    >>> from_number(417, "00000"), from_number(1.0), from_number(5.5, "0.00 [$€-407]").unit
    ('00417', '1', '€')
    """
    scientific, pattern, places, unit, kind = _format(number_format)
    value = float(value)
    shown = f"{value:.0f}" if value.is_integer() and abs(value) < 1e15 else repr(value)
    if scientific:
        shown = f"{value:.14E}"
    elif pattern and shown.isdigit():
        first, *others = pattern
        shown = shown.zfill(len(pattern))
        head = len(shown) - len(others)
        shown = shown[:head] + first + "".join(map(str.__add__, shown[head:], others))
    elif places and float(padded := f"{value:.{places}f}") == value:
        shown = padded
    cell = kind(shown)
    cell.value, cell.unit = value, unit
    return cell


def from_value(value: Any, number_format: str = "General") -> str:
    """Return the cell for a value as a workbook's library gives it."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return from_number(value, number_format)
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return from_date(value)
    return from_text(value or "")


def amount(cell: str) -> amounts.Amount | None:
    """Return the number that a cell holds, if it holds one."""
    if isinstance(cell, Number):
        return amounts.Amount({".": cell.value, ",": cell.value}, cell.unit)
    return None if isinstance(cell, Date) else amounts.parse(cell)


def is_percentage(cell: str) -> bool:
    return isinstance(cell, Percentage) or (cell.endswith("%") and is_number(cell))


def is_number(cell: str) -> bool:
    """Tell whether a cell holds a number, bare or with a unit after it, rather than a code such as A320."""
    found = amount(cell)
    return bool(found and (not cell[0].isalpha() or units.currency(found.unit)))


def plain(cell: str) -> str:
    """Return a text without the differences of case and spacing."""
    return " ".join(cell.casefold().split())


def is_blank(cell: str) -> bool:
    """Tell whether a cell is empty, or has one of the usual signs for "nothing here"."""
    return plain(cell) in ("", "-", "–", "—", "n/a", "na", "nan")


def bare_value(text: str, *, is_share: bool = False, is_answer: bool = False) -> float | None:
    """Return the number in a text that comes with no file: NaN if it is blank, and None if there is none.

    No other cell can settle a decimal mark or a unit, so only Python's own spelling counts.

    >>> bare_value("5%", is_share=True), bare_value("Yes", is_answer=True), bare_value("1,250")
    (0.05, 1.0, None)
    """
    if is_blank(text := plain(text)):
        return math.nan
    if is_answer:
        return ANSWERS.get(text)
    with contextlib.suppress(ValueError):
        return float(text[:-1]) / 100 if is_share and text.endswith("%") else float(text)
    return None


def part_key(number: str) -> str:
    """Return what the spellings of one part number share, whatever their case, spacing and hyphens.

    >>> part_key("KV\N{NON-BREAKING HYPHEN}100") == part_key("kv-100")
    True
    """
    return plain(number if number.isascii() else unicodedata.normalize("NFKC", number).translate(_LOOK_ALIKE))
