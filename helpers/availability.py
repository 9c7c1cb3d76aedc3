"""Fleet availability: the long-run share of aircraft that are not waiting for a part."""

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks
from helpers._numerics import availability_factors, tails


def fleet_availability(
    means: ArrayLike,
    stock: ArrayLike,
    *,
    quantity: ArrayLike,
    aircraft: int,
    cannibalize: bool = False,
    variance_ratio: ArrayLike = 1,
) -> float:
    """Return the availability of a fleet that reorders each part as soon as the part is used.

    Every backorder is a hole in an aircraft, and an aircraft with a hole is not available. Demand goes on at
    the same rate while aircraft wait. So a part can have more backorders than its N·n positions, and then
    every position is empty. The result is exact for this model.

    Parameters
    ----------
    means
        Each part's mean demand in one lead time, in parts (μ).
    stock
        The spares of each part (S).
    quantity
        The number of each part on one aircraft (n).
    aircraft
        The number of aircraft in the fleet (N).
    cannibalize
        If False, the holes fall on positions at random. If True, the holes are gathered on as few aircraft as
        possible, at once and at no cost.
    variance_ratio
        The variance of the demand divided by its mean (V), for all parts or for each part. With 1, the demand
        is Poisson. With more than 1, the demand is negative binomial.

    Returns
    -------
    The availability A: the long-run share of aircraft that have no hole, from 0 to 1.

    Examples
    --------
    >>> round(fleet_availability([2, 1], [2, 1], quantity=[2, 1], aircraft=5), 4)
    0.8328
    >>> round(fleet_availability([2, 1], [2, 1], quantity=[2, 1], aircraft=5, cannibalize=True), 4)
    0.8682
    """
    fleet = _checks.fleet_size(aircraft)
    demand, spares, fitted, ratios = _checks.lists(
        means=_checks.demand("means", means),
        stock=_checks.whole("stock", stock),
        quantity=_checks.whole("quantity", quantity, least=1),
        variance_ratio=_checks.variance_ratio(variance_ratio),
    )
    if not cannibalize:
        # A = Π over the parts of Σ P(b holes)·P(all b fall on other aircraft), over b = 0, 1, 2, …
        return availability_factors.availability(demand, ratios, spares, fitted, fleet)

    # At most k aircraft are down if they can take every part's holes: X ≤ S + k·n. Add over k = 0, …, N − 1.
    total = 0.0
    for down in range(fleet):
        enough = float(tails.cdf(spares + float(down) * fitted, demand, ratios).prod())
        if enough == 1:  # and so is every later term
            return (total + fleet - down) / fleet
        total += enough
    return total / fleet


def approximate_availability(backorders: ArrayLike, *, quantity: ArrayLike, aircraft: int) -> float:
    """Return Sherbrooke's approximation to the availability without cannibalization, Π (1 − B/(N·n))ⁿ.

    The formula needs only the mean backorders, so it works for any demand and any way of ordering. It makes
    two simplifications, which `fleet_availability` does not make. It treats the n positions of a part on one
    aircraft as independent. It also counts the backorders beyond the N·n positions as holes. A part with B ≥
    N·n gives an availability of 0.

    Parameters
    ----------
    backorders
        Each part's mean backorders, in parts (B).
    quantity
        The number of each part on one aircraft (n).
    aircraft
        The number of aircraft in the fleet (N).

    Returns
    -------
    The approximate availability A, from 0 to 1.

    Examples
    --------
    >>> round(approximate_availability([0.5413, 0.3679], quantity=[2, 1], aircraft=5), 4)
    0.8288
    """
    fleet = _checks.fleet_size(aircraft)
    waiting, fitted = _checks.lists(
        backorders=_checks.non_negative("backorders", backorders),
        quantity=_checks.whole("quantity", quantity, least=1),
    )
    return float(np.prod(np.maximum(1 - waiting / fleet / fitted, 0) ** fitted))
