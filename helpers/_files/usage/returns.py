"""Counts that are not plain issues: fractions, and returns, which cancel the latest earlier issues."""

from fractions import Fraction

from helpers._files import units
from helpers._files.faults import some
from helpers._files.tables.reading import Reading


def cancel(counts: list[float]) -> list[int]:
    """Take each negative count off those before it, and return where one was not wholly cancelled.

    >>> counts = [-1, 4, 2, -3, 5]
    >>> cancel(counts), counts
    ([0], [0, 3, 0, 0, 5])
    """
    issues, unmatched = [], []
    for at, count in enumerate(counts):
        if count > 0:
            issues.append(at)
        elif count < 0:
            counts[at] = 0
            while count < 0 and issues:
                taken = min(-count, counts[issues[-1]])
                counts[issues[-1]] -= taken
                count += taken
                if not counts[issues[-1]]:
                    issues.pop()
            unmatched += [at] * (count < 0)
    return unmatched


def check(reading: Reading, fractions: dict[tuple[int, int], float], returns: int, issues: int) -> None:
    """Refuse `fractions`, by row and column, and more returns than issues. One factor settles both."""
    options = reading.options
    is_negative = returns > max(issues, 1) and "quantity" not in options.units
    if is_negative:
        choices = f"{options.units_with('quantity', -1)} if issues are negative, or 1 if those are returns"
        reading.fault("most quantities are negative", None, *[choices] * (not fractions))
    exact = {Fraction(repr(value)) for value in fractions.values()}
    scale = next((10**k for k in range(1, 7) if all((one * 10**k).denominator == 1 for one in exact)), 0)
    factor = (options.unit("quantity") or units.Unit()).size * (-scale if is_negative else scale)
    argument = options.units_with("quantity", int(factor) if factor.denominator == 1 else float(factor))
    advice = f"{argument}, to count every part in units of 1/{scale}; the price stays that of a whole one"
    for row, at in fractions:
        reading.fault_in(row, at, "is not a whole number of parts", *[advice] * bool(scale))


def report(reading: Reading, returns: list[str], unmatched: list[str]) -> None:
    """Put the returns in the account."""
    if returns:
        reading.notice(f"a return cancels the part's latest earlier issues: {some(returns)}")
    if unmatched:
        reading.warn(f"what a return has no earlier issue to cancel is left out: {some(unmatched)}")
