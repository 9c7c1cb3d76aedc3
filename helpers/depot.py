"""One repairable part, held at a depot and at the bases that it supplies: a two-echelon system.

Demand at each base is Poisson, and every part used is reordered at once. The depot has a Poisson number X_0
in repair, and so owes the bases W = max(X_0 − S_0, 0) parts. Base j sends the share f_j of the depot's
orders, and its number due in is

    X_j = Binomial(W, f_j) + Poisson(a_j)

where a_j is its mean number in shipping or in its own workshop. Its backorders are max(X_j − S_j, 0).
"""

import reprlib
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks
from helpers._checks import Floats, Ints
from helpers._numerics import depot_tables

_METHODS = ("exact", "metric", "vari-metric")


@dataclass(frozen=True)
class DepotStock:
    """A split of the spares between a depot and its bases.

    Attributes
    ----------
    depot
        The spares at the depot (S_0).
    bases
        The spares at each base (S_j).
    backorders
        The mean backorders, added over all the bases.
    """

    depot: int | Ints
    bases: Ints
    backorders: float | Floats


class _Network(NamedTuple):
    depot_mean: float  # the mean of X_0
    shares: Floats  # f_j
    own: Floats  # a_j


def _network(
    rates: ArrayLike, depot_time: float, shipping_time: ArrayLike, base_share: ArrayLike, base_time: ArrayLike
) -> _Network:
    turnaround = _checks.one("depot_time", _checks.non_negative("depot_time", depot_time))
    demand, shipping, local, local_time = _checks.lists(
        rates=_checks.non_negative("rates", rates),
        shipping_time=_checks.non_negative("shipping_time", shipping_time),
        base_share=_checks.probability("base_share", base_share),
        base_time=_checks.non_negative("base_time", base_time),
    )
    if not len(demand):
        raise ValueError("rates must hold at least one base, got none")
    orders = demand * (1 - local)
    with np.errstate(over="ignore"):
        depot_mean = _checks.demand("rates × depot_time", np.sum(orders * turnaround))
        own = orders * shipping + demand * local * local_time
        shares = orders / (orders.sum() or 1)
    return _Network(float(depot_mean), shares, _checks.demand("rates × shipping_time and base_time", own))


def _risks(network: _Network, depot_stocks: range, method: str) -> Floats:
    """Return P(X_j > k) for each depot stock, base j and count k."""
    if not isinstance(method, str) or method not in _METHODS:
        raise ValueError(
            f"method must be one of {', '.join(map(repr, _METHODS))}, got {reprlib.repr(method)}"
        )
    width = depot_tables.table_width(*network, depot_stocks)
    if method == "exact":
        return depot_tables.exact_risks(*network, depot_stocks, width)
    depot_mean, shares, own = network
    owed, owed_variance = depot_tables.depot_moments(depot_mean, depot_stocks)
    mean = own + shares * owed
    variance = own + shares * (1 - shares) * owed + shares**2 * owed_variance
    return depot_tables.fitted_risks(mean, mean if method == "metric" else variance, width)


def depot_backorders(
    rates: ArrayLike,
    depot_stock: int,
    base_stock: ArrayLike,
    *,
    depot_time: float,
    shipping_time: ArrayLike,
    base_share: ArrayLike = 0,
    base_time: ArrayLike = 0,
    method: str = "exact",
) -> float:
    """Return the mean backorders at all the bases together, for given stocks at the depot and the bases.

    The exact method makes three assumptions. Shipping times are constant. Repair times are independent, with
    any distribution. The depot serves its oldest order first. With five bases, the method works for up to
    about 15,000 parts in repair. More raises `ValueError`. Use one unit of time for all the arguments.

    Parameters
    ----------
    rates
        The mean demand at each base, in parts per unit of time (d_j).
    depot_stock
        The spares at the depot (S_0).
    base_stock
        The spares at a base (S_j), for all bases or for each base.
    depot_time
        The mean time until a failed part is on the depot's shelf (L). It includes the journey to the depot.
    shipping_time
        The time that a part takes from the depot's shelf to a base (t), for all bases or for each base.
    base_share
        The share of its failed parts that a base repairs itself, for all bases or for each base.
    base_time
        The mean time of a repair at a base, for all bases or for each base.
    method
        How to find the distribution of X_j, the parts that are due in at base j. `"exact"` computes it.
        `"metric"` (Sherbrooke, 1968) takes a Poisson distribution with the right mean. `"vari-metric"`
        (Graves, 1985) takes a negative binomial distribution with the right mean and variance.

    Returns
    -------
    The mean backorders, in parts.

    Examples
    --------
    >>> times = {"depot_time": 1, "shipping_time": 1}
    >>> round(depot_backorders([1, 1, 1, 1], 5, 3, **times), 4)
    0.1437
    >>> round(depot_backorders([1, 1, 1, 1], 5, 3, **times, method="metric"), 4)
    0.1303
    """
    at_depot = _checks.one("depot_stock", _checks.whole("depot_stock", depot_stock))
    at_bases = _checks.whole("base_stock", base_stock)
    if at_bases.ndim:
        rates, at_bases = _checks.lists(rates=_checks.non_negative("rates", rates), base_stock=at_bases)
    network = _network(rates, depot_time, shipping_time, base_share, base_time)
    at_depot = min(at_depot, depot_tables.reach(network.depot_mean))  # more would change nothing
    (risks,) = _risks(network, range(at_depot, at_depot + 1), method)
    # E[max(X − S, 0)] = P(X > S) + P(X > S + 1) + …
    return float(risks.sum(where=np.arange(risks.shape[1]) >= at_bases[..., None]))


def best_depot_stock(
    rates: ArrayLike,
    spares: ArrayLike,
    *,
    depot_time: float,
    shipping_time: ArrayLike,
    base_share: ArrayLike = 0,
    base_time: ArrayLike = 0,
    method: str = "exact",
) -> DepotStock:
    """Return the split of the spares between depot and bases that has the least mean backorders.

    Every depot stock is tried, because the best depot stock can fall when a spare is added. A tie goes to the
    smaller depot stock, and then to the earlier base. Backorders below about 1e-18 count as equal. Spares
    that would gain nothing anywhere stay at the depot.

    With five bases, the search works for up to about 2,000 parts in repair. More raises `ValueError`. Use one
    unit of time for all the arguments.

    Parameters
    ----------
    rates
        The mean demand at each base, in parts per unit of time (d_j).
    spares
        The total number of spares, or a list of totals. A list takes little more time than one total.
    depot_time
        The mean time until a failed part is on the depot's shelf (L). It includes the journey to the depot.
    shipping_time
        The time that a part takes from the depot's shelf to a base (t), for all bases or for each base.
    base_share
        The share of its failed parts that a base repairs itself, for all bases or for each base.
    base_time
        The mean time of a repair at a base, for all bases or for each base.
    method
        `"exact"`, `"metric"` or `"vari-metric"`, as in `depot_backorders`. The backorders that are returned
        are those of this method.

    Returns
    -------
    A `DepotStock`. For a list of totals, each of its fields has a row for each total.

    Examples
    --------
    >>> best = best_depot_stock([23.2] * 5, 6, depot_time=0.02531, shipping_time=0.01,
    ...                         base_share=0.2, base_time=0.01)
    >>> best.depot, best.bases.tolist(), round(best.backorders, 4)
    (1, [1, 1, 1, 1, 1], 0.6078)
    """
    totals = _checks.whole("spares", spares)
    _checks.same_length(spares=np.atleast_1d(totals))
    network = _network(rates, depot_time, shipping_time, base_share, base_time)
    most = min(int(totals.max(initial=0)), depot_tables.reach(network.depot_mean))
    depot, bases, backorders = depot_tables.best_splits(
        _risks(network, range(most + 1), method), totals.ravel()
    )
    if totals.ndim:
        return DepotStock(depot, bases, backorders)
    return DepotStock(int(depot[0]), bases[0], float(backorders[0]))
