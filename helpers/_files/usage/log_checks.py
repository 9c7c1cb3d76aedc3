"""Where the pieces of a log went, and which of its rows may be no issue."""

import math
import re
from collections import Counter, defaultdict
from itertools import groupby

from helpers._files import units, vocabulary
from helpers._files.faults import in_pandas, quoted
from helpers._files.sheets import cells
from helpers._files.tables import columns, headings, passed_over, qualifiers
from helpers._files.tables.account import examples, row_list
from helpers._files.tables.reading import Reading
from helpers._files.usage import dates

_NO_ISSUE = vocabulary.pattern("<no_issue>")
_FEW = 20  # a column with more values than this holds no codes
_SHOWN = 10  # rows that a warning names


def _pieces(reading: Reading, rows: list[list[str]]) -> float:
    """Return the pieces in rows that were left out, whatever their sign. A cell with no number has none."""
    size = float(abs((reading.options.unit("quantity") or units.Unit()).size))
    if "quantity" not in reading.chosen:
        return size * len(rows)
    at, total = reading.chosen["quantity"].at, 0.0
    for cell, times in Counter(row[at] for row in rows if at < len(row)).items():
        if cells.is_number(bare := columns.signed(cell)) and (amount := cells.amount(bare)):
            mark = min(reading.marks or ".")
            total += times * abs(amount.readings.get(mark, max(amount.readings.values())))
    return size * total


def reconcile(reading: Reading, issued: list[float], counted: float) -> None:
    """Put in the account how many pieces the file has, how many count, and why the others do not."""
    issues, returned = (
        sum(count for count in issued if count > 0),
        -sum(count for count in issued if count < 0),
    )
    below = [number for number in reading.options.skip_rows if number > reading.heading_rows[-1]]
    unknown = any(map(math.isnan, issued))
    reasons = {
        "as where says": _pieces(reading, list(reading.unwanted.values())),
        "as skip_rows says": _pieces(reading, [reading.rows[row] for row in below if row in reading.rows]),
        "as returns": returned,
        "as issues that those returns cancel" + ", or in a period with a missing quantity" * unknown: issues
        - counted,
    }
    left_out = ", ".join(f"{pieces:,.15g} {reason}" for reason, pieces in reasons.items() if pieces)
    total = sum(reasons.values())
    reading.account.pieces = (
        f"{counted + total:,.15g} in the file, {counted:,.15g} counted, {total:,.15g} left out"
        + f" ({left_out})" * bool(left_out)
    )
    if unknown:
        rows = [row for row, count in zip(reading.parts, issued, strict=True) if math.isnan(count)]
        reading.warn(
            f"the quantity is missing in {row_list(rows, _SHOWN)}, so that part's whole period is not "
            "recorded, and its other issues there are lost; "
            "give blank_is_zero=True if nothing was issued in such rows"
        )


def _holds_codes(reading: Reading, at: int, values: set[str]) -> bool:
    """Tell whether a column sorts the rows into a few kinds, as a type of movement or a store does."""
    name, filled = reading.name(at), values - {""}
    if len(values) == 1:
        return qualifiers.is_counted_pack(min(values))
    if len(values) > _FEW or headings.says(name, "calendar_year"):
        return False
    if (heading := headings.understand(name, reading.lexicon)) and heading.usable:
        return False
    if all(isinstance(cell, cells.Date) or not dates.without_time(f" {cell}") for cell in filled):
        return False  # a date or the time of day
    if all(map(cells.is_number, filled)):
        is_figure = headings.mentions(name, reading.lexicon)[0] in ("issued", "cost", "lead_days")
        if is_figure or headings.is_stock(name) or all(re.search(r"\d[.,]\d*[1-9]", cell) for cell in filled):
            return False
    numbers_the_rows = 2 * len(values) > len(reading.parts) and all(
        re.search(r"\d{4}", one) for one in filled
    )
    return not numbers_the_rows


def _warn_of_codes(reading: Reading, at: int, issued: list[float]) -> None:
    issues, returns = defaultdict[str, float](float), defaultdict[str, float](float)
    for cell, count in zip(reading.column(at).values(), issued, strict=True):
        issues[cell] += count if count > 0 else 0
        returns[cell] -= count if count < 0 else 0
    shown = [
        f"{quoted(cell)} has {issues[cell]:,.15g}"
        + f" issued and {returns[cell]:,.15g} returned" * bool(returns[cell])
        for cell in issues
    ]
    has_packs = any(map(qualifiers.is_counted_pack, issues))
    where = reading.options.where | {reading.handle(at): ["<values>"]}
    reading.warn(
        f"{reading.place(at)} is not used, so its rows all count alike, in pieces: {', '.join(shown)}; give "
        + f"where={where!r}".replace("'<values>'", "<values>")
        + ", with each value whose rows are issues"
        + " or their returns" * any(returns.values())
        + f"; if some count packs, give {in_pandas('turned them into pieces')}" * has_packs
    )


def _warn_of_words(reading: Reading, at: int, values: set[str], issued: list[float]) -> None:
    """Warn of rows that a word marks as no issue, such as "Receipt"."""
    words, written = set(filter(_NO_ISSUE.fullmatch, values)), reading.column(at)
    found = {
        row: cell
        for (row, cell), count in zip(written.items(), issued, strict=True)
        if cell in words and count > 0 and row not in reading.options.keep_rows
    }
    if found:
        reading.warn(
            f"{reading.place(at)} has {examples(found)}, but every row counts as an issue unless its "
            f"quantity is negative; give {reading.options.skipping(found)} to leave such rows out, "
            f"or {reading.options.keeping(found)} to count them"
        )


def _check_unused_columns(reading: Reading, issued: list[float]) -> None:
    """Warn of each column that may tell issues from other rows."""
    for at in sorted(reading.others):
        if at in reading.selectors:
            if reading.selectors[at]:  # who names every value wants every row
                _warn_of_words(reading, at, set(reading.column(at).values()), issued)
        elif headings.says(reading.name(at), "no_issue") and reading.is_numeric(at):
            reading.warn(f"{reading.place(at)} is not counted; a return counts only as a negative quantity")
        elif _holds_codes(reading, at, values := set(reading.column(at).values())):
            _warn_of_codes(reading, at, issued)
        else:
            _warn_of_words(reading, at, values, issued)


def _check_receipts(reading: Reading, issued: list[float]) -> None:
    """Warn that where issues are negative, as in a store's ledger, the other rows may be receipts."""
    options = reading.options
    rows = [row for row, count in zip(reading.parts, issued, strict=True) if count < 0]
    if (options.unit("quantity") or units.Unit()).size > 0 or set(rows) <= set(options.keep_rows):
        return
    for at in reading.others:  # a code of their own tells what they are, and has a warning of its own
        written = reading.column(at)
        codes = {written[row] for row in rows}
        is_apart = not any(
            cell in codes for cell, count in zip(written.values(), issued, strict=True) if count > 0
        )
        if is_apart and _holds_codes(reading, at, set(written.values())):
            return
    reading.warn(
        f"each positive quantity cancels earlier issues, as a return does ({row_list(rows, _SHOWN)}); give "
        f"{options.skipping(rows)} if those are receipts, or {options.keeping(rows)} if they are returns"
    )


def _beyond_chance(reading: Reading, distinct: list[int], copies: dict[int, list[int]]) -> list[int]:
    """Return those of the `distinct` rows whose `copies` chance does not explain.

    Two issues may well be alike, but not in a document's number or a time, and not many in a row.
    """
    for at in [*reading.others, reading.chosen["date"].at]:
        values = {reading.parts[row][at] for row in distinct}
        is_precise = at in reading.others or all(":" in cell for cell in values)
        if is_precise and 2 * len(values) > len(distinct) > 1:
            return list(copies)
    longest = max(
        (list(run) for is_copied, run in groupby(distinct, copies.__contains__) if is_copied), key=len
    )
    share = (len(copies) - len(longest)) / max(len(distinct) - len(longest), 1)
    return longest if len(longest) > 1 and len(distinct) * share ** len(longest) < 0.01 else []


def _check_repeats(reading: Reading) -> None:
    """Name the rows that are alike in every cell, as when two exports that overlap are pasted together."""
    first_with: dict[str, int] = {}
    copies: dict[int, list[int]] = defaultdict(list)
    for number, row in reading.parts.items():
        if (first := first_with.setdefault("\0".join(row), number)) != number:
            copies[first].append(number)
    if not copies or reading.options.add_repeats:
        return
    doubted = _beyond_chance(reading, list(first_with.values()), copies)
    repeated = sorted(doubted or copies)
    later = sorted(row for first in repeated for row in copies[first])
    text = (
        f"{row_list(later, _SHOWN)}: alike in every cell to what comes "
        f"before ({row_list(repeated, _SHOWN)}), and counted again"
    )
    if doubted:
        skip = reading.options.skipping(later)
        reading.warn(
            f"{text}; give {skip} if that is a copy, or add_repeats=True if each is an issue of its own"
        )
    else:
        reading.notice(text)


def review(reading: Reading, issued: list[float]) -> None:
    """Warn of a price that may be a whole issue's, and of rows that may be no issue."""
    if "cost" in reading.chosen and passed_over.is_vague(reading, "cost"):
        reading.warn(
            f"{reading.place(reading.chosen['cost'].at)} is read as the price of one piece, but may be "
            f"that of the whole issue; give {reading.confirmation('cost')} to confirm it"
        )
    _check_unused_columns(reading, issued)
    _check_receipts(reading, issued)
    _check_repeats(reading)
