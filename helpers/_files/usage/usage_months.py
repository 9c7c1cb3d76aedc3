"""Which headings of a usage file are months, and whether they make an unbroken run."""

import calendar
import re
from datetime import datetime

from helpers._files.faults import Faults

_ENGLISH = "january february march april may june july august september october november december"
_NAMES = {name[:length]: name[:3] for name in _ENGLISH.split() for length in (3, 9)} | {"sept": "sep"}
# A spreadsheet rewrites 2024-01 in its own way when it saves. Each separator is read as a space.
_SPELLINGS = ["%Y %m", "%m %Y", "%b %Y", "%b %y", "%Y %b", "%y %b", "%Y %m %d", "%d %m %Y", "%m %d %Y"]
_SPELLINGS += [
    "%d %m %y",
    "%m %d %y",
    "%d %b %y",
    "%d %b %Y",
    "%b %d %Y",
    "%Y%m",
    "%Y%m%d",
    "%Y m %m",
    "%m %y",
]
_SPELLINGS += ["number"]
_TIME = re.compile(r"[ T]\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AP]M)?(Z|[+-]\d\d:?\d\d)?$")
_UNKNOWN = "is not a month like 2024-01, spelled as the others are; mend or delete it"


def _words(heading: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", _TIME.sub("", heading).lower())


def may_be_one(heading: str) -> bool:
    """Tell whether a heading could be meant as a month, so that its column must not be passed over."""
    return not heading or any(word.isdigit() or word in _NAMES for word in _words(heading))


def _month(heading: str, spelling: str) -> int | None:
    """Return a number that rises by 1 each month, if the heading has this spelling."""
    if spelling == "number":  # not M-1, which counts back from today
        found = re.fullmatch(r"(?i)(?:m|month)?[ _]?(\d{1,3})", heading)
        return int(found[1]) if found else None
    text = " ".join(_NAMES.get(word, word) for word in _words(heading))
    if " " not in spelling and len(text) != len(spelling) + 2:  # or the year 2011 would be 0201-01
        return None
    try:
        date = datetime.strptime(text, spelling)
    except ValueError:
        return None
    return 12 * date.year + date.month - 1


def _breaks(names: list[str], places: list[int], spelling: str) -> list[tuple[int, str]]:
    found, last = [], None
    for at in places:
        if (month := _month(names[at], spelling)) is None:
            found.append((at, _UNKNOWN))
            continue
        if last and month != last[0] + 1:
            found.append((at, f"is not the month after {last[1]!r}; give every month once, in order"))
        elif spelling == "number" and at == places[0] and month != 1:
            found.append((at, "is not month 1; number the months from 1 for the oldest, or write 2024-01"))
        last = month, names[at]
    return found


def run(names: list[str], places: list[int], header: int) -> tuple[list[int], str]:
    """Return the places from the oldest month on, and their span in words. Refuse anything but a run."""
    tried = [(_breaks(names, places, spelling), places, spelling) for spelling in _SPELLINGS]
    tried += [
        (_breaks(names, places[::-1], spelling), places[::-1], spelling) for spelling in _SPELLINGS[:-1]
    ]
    breaks, places, spelling = min(
        tried, key=lambda each: (sum(cause == _UNKNOWN for _, cause in each[0]), len(each[0]))
    )
    if len(breaks) == len(places):
        raise ValueError(
            f"row {header}: the headings {names[places[0]]!r} to {names[places[-1]]!r} are not a run of "
            "months; write them like 2024-01 or Jan 24, or number them from 1 for the oldest"
        )
    faults = Faults(names)
    for at, cause in breaks:
        faults.add(header, at, None, cause)
    faults.raise_if_any()
    if spelling == "number":
        return places, "with month 1 as the oldest"
    ends = [divmod(_month(names[at], spelling) or 0, 12) for at in (places[0], places[-1])]
    return places, " to ".join(f"{calendar.month_name[month + 1]} {year}" for year, month in ends)
