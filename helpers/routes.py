"""Set two routes to one result side by side, and let the numbers say whether they agree."""

import math

from helpers.intervals import Estimate


def compare(what: str, digits: int = 4, **routes: float | Estimate) -> None:
    """Print two results side by side, and say whether they agree.

    Two numbers agree if they are equal to nine digits. They also agree if they differ by less than a tenth of
    the last decimal that is shown.

    A number agrees with a simulated `Estimate` if the number lies in the interval. That means only that the
    simulation found no difference. If every run gave the same result, the interval has no width. Half of the
    last decimal is then allowed.

    Parameters
    ----------
    what
        The name of the quantity, which starts the line.
    digits
        The number of decimals to show.
    **routes
        The two results. Each result is a number or an `Estimate`, and its keyword is printed as its name.

    Examples
    --------
    >>> compare("Risk", formula=0.025, simulation=Estimate(0.026, 0.023, 0.029), digits=3)
    Risk: formula 0.025, simulation 0.026 (0.023 to 0.029). They agree.
    >>> compare("Spares", by_hand=70, rule_of_thumb=77, digits=0)
    Spares: by hand 70, rule of thumb 77. They differ.
    """
    if len(routes) != 2:
        raise ValueError(f"routes must be two results, each under a keyword, got {list(routes)}")
    ranges = [(r.low, r.high) if isinstance(r, Estimate) else (r, r) for r in routes.values()]
    low, high = max(low for low, _ in ranges), min(high for _, high in ranges)
    runs_alike = any(isinstance(r, Estimate) and r.low == r.high for r in routes.values())
    margin = (0.5 if runs_alike else 0.1) * 0.1**digits
    agree = low <= high or math.isclose(low, high, rel_tol=1e-9, abs_tol=margin)
    agree = agree and not any(math.isnan(end) for ends in ranges for end in ends)
    shown = ", ".join(f"{name.replace('_', ' ')} {result:,.{digits}f}" for name, result in routes.items())
    print(f"{what}: {shown}. They {'agree' if agree else 'differ'}.")
