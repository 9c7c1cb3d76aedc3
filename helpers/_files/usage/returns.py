"""A return cancels the same part's latest earlier issues."""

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


def report(reading: Reading, returns: list[str], unmatched: list[str], issues: int) -> None:
    """Put the returns in the account. Refuse a file in which they outnumber the issues."""
    if len(returns) > max(issues, 1) and "quantity" not in reading.options.units:
        choices = (
            f"{reading.options.units_with('quantity', -1)} if issues are negative, or 1 if those are returns"
        )
        reading.fault("most quantities are negative", None, choices)
    if returns:
        reading.notice(f"a return cancels the part's latest earlier issues: {some(returns)}")
    if unmatched:
        reading.warn(f"what a return has no earlier issue to cancel is left out: {some(unmatched)}")
