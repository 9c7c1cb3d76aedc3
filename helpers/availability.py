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
    """Return the availability A of a fleet that reorders each part as soon as it is used.

    For each part, `means` is the mean of its Poisson demand over one lead time (μ), `stock` its spares (S)
    and `quantity` the number on one aircraft (n). `aircraft` is N. Every backorder is a hole in an aircraft,
    and an aircraft with a hole is not available. Demand goes on at the same rate while aircraft wait, so
    backorders can outnumber the N·n positions; every position is then empty. With a `variance_ratio` above
    1, for all parts or one per part, demand is negative binomial with that ratio of variance to mean.

    Without cannibalization the holes fall on positions at random. With `cannibalize=True` they are gathered
    on as few aircraft as possible, at once and at no cost. Both results are exact for this model.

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

    It needs only each part's expected `backorders` (B), whatever the demand and the way of ordering. It
    treats the n positions of a part on one aircraft as independent, and counts backorders beyond the N·n
    positions as holes; a part with B ≥ N·n gives 0. `fleet_availability` needs neither simplification.

    >>> round(approximate_availability([0.5413, 0.3679], quantity=[2, 1], aircraft=5), 4)
    0.8288
    """
    fleet = _checks.fleet_size(aircraft)
    waiting, fitted = _checks.lists(
        backorders=_checks.non_negative("backorders", backorders),
        quantity=_checks.whole("quantity", quantity, least=1),
    )
    return float(np.prod(np.maximum(1 - waiting / fleet / fitted, 0) ** fitted))
