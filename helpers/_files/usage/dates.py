"""Days, weeks, months and quarters as people and spreadsheets spell them."""

import re
from collections import defaultdict
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from helpers._files import vocabulary

MONTHS_IN = {"month": 1, "quarter": 3}
# Y and y are years of four and two digits, b is a month's name, and s a spreadsheet's serial number.
# W, M and Q are the words for the periods. Any separator counts as a space.
SPELLINGS = {
    spelling: grain
    for grain, spellings in {
        "month": "Y m, m Y, b Y, b y, Y b, y b, Ym, Y M m, Y M b, m y, b",
        "day": "Y m d, d m Y, m d Y, d m y, m d y, d b y, d b Y, b d Y, b d y, Y b d, Ymd, s",
        "week": "Y W w, W w Y, W w y, y W w, w W Y, W w, w W",
        "quarter": "Y Q q, Q q Y, Q q y, y Q q, q Q Y, q Q y, Q q, q Q",
        "number": "n, M n",
    }.items()
    for spelling in spellings.split(", ")
}
_PIECES = {
    "Y": r"(?P<year>(19|20)\d\d)",
    "y": r"(?P<year>\d\d)",
    "m": r"(?P<month>0[1-9]|1[0-2]|\b[1-9]\b)",
    "b": r"b(?P<month>\d+)",
    "d": r"(?P<day>\d\d|\b\d)",
    "w": r"(?P<week>0?[1-9]|[1-4]\d|5[0-3])",
    "q": r"(?P<quarter>[1-4])",
    "n": r"(?P<number>\d{1,3})",
    "s": r"(?P<serial>[3-5]\d{4})",
}
_PATTERNS = {
    spelling: re.compile("".join(_PIECES.get(sign, sign) for sign in spelling)) for spelling in SPELLINGS
}
_TIME = re.compile(
    r"(?i),?[\sT]\d\d?:\d\d(:\d\d([.,]\d+)?)?(\s?[AP]\.?M\.?)?"  # the clock,
    r"(\s?(Z|UTC|[A-Z]{2,3}T|MSK))?(\s?[+-]\d\d?(:?\d\d)?)?$"  # with its zone,
    r"|(?<=^[3-5]\d{4})[.,]\d+$"  # or the fraction of a serial number
)
_COUNTS_BACK = re.compile(r"[WMQ] \d+")  # with a minus, as in M-1, from today
_ROMAN = {
    numeral: str(number)
    for one in "iі"
    for number, numeral in enumerate([one, one * 2, one * 3, one + "v"], 1)
}


def _signs() -> dict[str, str]:
    """Return the sign of each word. A month's name may be cut short, as long as no other begins so."""
    months = defaultdict(set)
    for number, names in vocabulary.under("months"):
        for name in names.lower().split():
            for length in range(3, len(name) + 1):
                months[name[:length]].add(number)
    signs = {start: f"b{min(numbers)}" for start, numbers in months.items() if len(numbers) == 1}
    for key, sign in {"week": "W", "month": "M", "quarter": "Q", "beside_period": ""}.items():
        signs |= dict.fromkeys(vocabulary.words(key), sign)
    return signs


_SIGNS = _signs()


class Moment(NamedTuple):
    """A `position` that rises by 1 with each `grain`, such as a month, and its first `day` if known."""

    grain: str
    position: int
    day: date | None


@lru_cache(maxsize=4096)
def without_time(text: str) -> str:
    return _TIME.sub("", text)


@lru_cache(maxsize=4096)
def _spelled(text: str) -> str:
    words = re.findall(r"[^\W\d_]+|[0-9]+", without_time(text)[:60].lower())
    signs = [_SIGNS.get(word, word) for word in words]
    spelled = " ".join(_ROMAN.get(sign, sign) if "Q" in signs else sign for sign in signs if sign)
    return "" if re.search("[-−]", text) and _COUNTS_BACK.fullmatch(spelled) else spelled


def moment(text: str, spelling: str) -> Moment | None:
    """Return the moment that a text names, if it has this spelling.

    >>> moment("JAN96", "b y").day, moment("II кв. 2025 г.", "q Q Y").day
    (datetime.date(1996, 1, 1), datetime.date(2025, 4, 1))
    """
    if not (match := _PATTERNS[spelling].fullmatch(_spelled(text))):
        return None
    found, grain = {name: int(digits) for name, digits in match.groupdict().items()}, SPELLINGS[spelling]
    year = found.get("year", 0) + ("y" in spelling) * (2000 if found.get("year", 0) < 69 else 1900)
    if grain == "number":
        return Moment(grain, found["number"], None)
    if grain == "week":
        monday = date.fromisocalendar(year or 1, 1, 1).toordinal() + 7 * (found["week"] - 1)
        return Moment(grain, 53 * year + found["week"] - 1, date.fromordinal(monday) if year else None)
    if grain in MONTHS_IN:
        month = MONTHS_IN[grain] * (found[grain] - 1)
        return Moment(
            grain, (12 * year + month) // MONTHS_IN[grain], date(year, month + 1, 1) if year else None
        )
    if spelling == "s":
        day = date.fromordinal(date(1899, 12, 30).toordinal() + found["serial"])
        return Moment(grain, day.toordinal(), day)
    try:
        day = date(year, found["month"], found["day"])
    except ValueError:
        return None
    return Moment(grain, day.toordinal(), day)


@lru_cache(maxsize=4096)
def is_period(text: str) -> bool:
    return any(moment(text, spelling) for spelling in SPELLINGS)


def may_be_period(text: str) -> bool:
    """Tell whether a heading has a digit or a month's name, and so could be meant as a period."""
    return bool(re.search(r"\d", text + _spelled(text)))


def is_lost_week(found: Moment) -> bool:
    """Tell whether a moment is week 53 of a year that has only 52 in the ISO calendar."""
    is_last = found.grain == "week" and found.position % 53 == 52
    return bool(is_last and found.day and found.day.isocalendar().week != 53)


def strange_words(text: str) -> str:
    """Return the words of a heading that are no part of a date."""
    return " ".join(word for word in re.findall(r"[^\W\d_]+", text) if word.lower() not in _SIGNS)


def index(day: date, period: str) -> int:
    """Return a number that rises by 1 with each period. Weeks begin on Monday."""
    return (
        (day.toordinal() - 1) // 7
        if period == "week"
        else (12 * day.year + day.month - 1) // MONTHS_IN[period]
    )


def label(position: int, period: str) -> str:
    """Return the name of the period that has an `index`: 2025-W03, 2025-01 or 2025-Q1."""
    if period == "week":
        return "{}-W{:02}".format(*date.fromordinal(7 * position + 1).isocalendar())
    year, within = divmod(position, 12 // MONTHS_IN[period])
    return f"{year}-{within + 1:02}" if period == "month" else f"{year}-Q{within + 1}"
