"""From failure records to a life and to a stock."""

import reprlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from helpers import _checks
from helpers._checks import Floats, Ints
from helpers._numerics import tails, weibull

_LARGEST_STOCK = 10**9


def _hours(name: str, value: ArrayLike) -> Floats:
    hours = np.atleast_1d(_checks.non_negative(name, value))
    _checks.same_length(**{name: hours})
    return hours


def _pairs(between: Any) -> tuple[Floats, Floats]:
    pairs = _checks.non_negative("between", list(between) if isinstance(between, Iterator) else between)
    if pairs.size and pairs.shape[1:] != (2,):
        raise ValueError(
            f"between must be a list of pairs (age last seen working, age found failed), "
            f"got shape {pairs.shape}"
        )
    working, found = pairs.reshape(-1, 2).T
    rule = "pairs whose second age, when found failed, is above 0 and not below the first"
    _checks.require("between", found, (found > 0) & (found >= working), rule)
    return working, found


def _are_flags(given: ArrayLike, values: Floats, ages: Floats, fewest: int) -> bool:
    """Are these status codes (True and False, 1 and 0, or 2 and 1) that were given beside the `ages`?"""
    if len(values) and all(isinstance(value, bool | np.bool_) for value in np.ravel(given)):
        return True
    codes, oldest = set(np.unique(values)[:3].tolist()), ages.max(initial=0)
    if len(values) != len(ages) or len(values) < fewest:
        return codes == {0, 1} and values.sum() == len(ages) and oldest > 10  # beside the failures alone
    # In years, 1 and 2 can be true ages. They are codes only beside ages of quite another size.
    return codes in ({0}, {0, 1}) or (codes == {1} and oldest > 1) or (codes <= {1, 2} and oldest > 10)


def _refuse_flags(name: str, flags: Floats, ages: Floats) -> None:
    call = "fit_weibull(ages[failed], running=ages[~failed])"
    if len(flags) == len(ages) <= 8 and flags.min() < flags.max():
        failed = flags == flags.max()
        lists = [", ".join(f"{age:.15g}" for age in ages[rows]) for rows in (failed, ~failed)]
        call += (
            f"; if {flags.max():.0f} marks a failure, that is fit_weibull([{lists[0]}], running=[{lists[1]}])"
        )
    raise ValueError(
        f"{name} must hold ages, got what look like status flags, {reprlib.repr(flags.astype(int).tolist())} "
        f"(if they are ages, use a smaller unit and leave out zeros). Split the ages by their status: {call}"
    )


def _entry_ages(entered: ArrayLike, working: Floats, found: Floats) -> Floats:
    """Check each part's entry against its ages last seen `working` and `found` failed (infinite if not)."""
    ages = _checks.non_negative("entered", entered)
    if ages.ndim and ages.shape != found.shape:
        raise ValueError(
            f"entered must hold one age for each of the {len(found)} parts, in the order failures, running, "
            f"between, got shape {ages.shape}"
        )
    ages = np.broadcast_to(ages, found.shape)
    never_seen = (working == 0) & np.isfinite(found)
    rule = (
        "below the age at failure and at most the age last seen working (order: failures, running, between)"
    )
    _checks.require("entered", ages, (ages < found) & ((ages <= working) | never_seen), rule)
    return ages


def fit_weibull(
    failures: ArrayLike,
    running: ArrayLike = (),
    *,
    between: ArrayLike = (),
    entered: ArrayLike | None = None,
    shape: float | None = None,
) -> Any:
    """Return the Weibull life of greatest likelihood for a record of parts.

    Each part goes in exactly one of `failures`, `running` and `between`. Give ages there. A list of status
    flags, such as 0 and 1, is refused. No starting guess is needed.

    Some records cannot tell the shape β, and they raise `ValueError`. At least one failure must come before
    the greatest age at which a part was working. No failure may be at 0 hours. If each part was inspected
    only once, the failed parts must be the older ones, by the mean logarithm of their ages. If every part's
    record begins late, the hazard must fall more slowly than 1/age.

    Parameters
    ----------
    failures
        The age at which each failed part failed, in hours.
    running
        The age of each part that was still working when last seen, in hours. Such a life is right-censored.
    between
        A pair of ages, in hours, for each failure that was found at an inspection. The first age is when the
        part was last seen working, or 0 if it never was. The second age is when the part was found failed.
        Such a life is interval-censored.
    entered
        The age at which each part's record began, in hours. Such a life is left-truncated. Give one age for
        all parts, or a list in the order `failures`, `running`, `between`.
    shape
        A known shape (β). Only the scale is then fitted, and one failure is enough.

    Returns
    -------
    The life, as a frozen `scipy.stats.weibull_min`. Its shape β is `life.kwds["c"]`. Its scale η is
    `life.kwds["scale"]`, in hours.

    Examples
    --------
    >>> life = fit_weibull([1, 2, 3, 4, 5], running=[6] * 100)
    >>> round(life.kwds["c"], 4), round(life.kwds["scale"], 2)
    (1.2155, 71.83)
    >>> life = fit_weibull([], running=[2000] * 5, between=[(0, 1000)] + [(1000, 2000)] * 4)
    >>> life.cdf([1000, 2000]).round(4).tolist()
    [0.1, 0.5]
    """
    failed, unfailed = _hours("failures", failures), _hours("running", running)
    working, found = _pairs(between)
    if _are_flags(running, unfailed, np.r_[failed, found], fewest=2):
        _refuse_flags("running", unfailed, failed)
    if _are_flags(failures, failed, unfailed, fewest=4):  # a few failures at 1 or 2 hours are believable
        _refuse_flags("failures", failed, unfailed)
    if not len(failed) + len(found):
        raise ValueError(
            "failures must hold at least 1 age, got none: with no failure a longer life always fits better "
            "(stock_from_record sizes a stock from such a record)"
        )
    rule = "above 0 (a failure at 0 hours makes the likelihood infinite; count parts dead on arrival apart)"
    _checks.require("failures", failed, failed > 0, rule)
    if shape is not None:
        shapes = _checks.positive("shape", shape)
        _checks.require("shape", shapes, shapes <= 1000, "at most 1,000 (is it the scale?)")
        shape = _checks.one("shape", shapes)

    working, found = np.r_[failed, unfailed, working], np.r_[failed, np.full(len(unfailed), np.inf), found]
    start = _entry_ages(0 if entered is None else entered, working, found)
    working = np.maximum(working, start)
    ran, ended = working > start, np.isfinite(found)  # a part that has not run on record survived nothing
    longest = working[ran].max(initial=0)
    if shape is None and found.min() >= longest:
        if np.array_equal(working[ended], found[ended]):
            raise ValueError(
                f"failures must include one before the greatest age on record, got only failures at "
                f"{longest:.15g} hours and no part that ran longer: a larger shape always fits them better"
            )
        raise ValueError(
            f"between must include a failure found before the greatest age at which a part was working, got "
            f"the first at {found.min():.15g} hours and none working after {longest:.15g}: every life could "
            f"have the same length, so the record cannot tell the shape"
        )
    if not longest:
        raise ValueError("between or running must hold a part that was seen to last some time, got none")
    shape, scale = weibull.fit(start[ran], working[ran], working[ended], found[ended], shape)
    return stats.weibull_min(c=shape, scale=scale)


def _demand_cdf(stock: Ints, count: Floats, ratio: Floats) -> Floats:
    """P(X ≤ stock) for a negative binomial X with mean count × ratio: an incomplete beta function."""
    # The two shares add up to 1. Only the smaller one is sure to have kept its digits.
    past, ahead = 1 / (1 + ratio), ratio / (1 + ratio)
    return np.where(
        past <= ahead, stats.beta.cdf(past, count, stock + 1), stats.beta.sf(ahead, stock + 1, count)
    )


def stock_from_record(
    failures: ArrayLike,
    hours_observed: ArrayLike,
    hours_ahead: ArrayLike,
    probability: ArrayLike,
    *,
    prior_failures: ArrayLike = 0.5,
    prior_hours: ArrayLike = 0,
) -> int | Ints:
    """Return the smallest stock that covers demand with a given probability, when the rate is uncertain.

    The failure rate λ is constant but unknown, and it has a gamma prior. The default is Jeffreys' prior. The
    demand is then negative binomial, with the mean (k + a)·t / (t_s + b). Chapter 5 derives this. Each
    argument may be an array, with a value for each part.

    Parameters
    ----------
    failures
        The number of failures on record (k).
    hours_observed
        The hours on record, added over all installed parts (t_s).
    hours_ahead
        The hours that the stock must cover, added over all installed parts (t).
    probability
        The chance that the stock is enough (1 − R), below 1.
    prior_failures
        The number of failures that the prior counts as (a).
    prior_hours
        The hours that the prior counts as (b).

    Returns
    -------
    The stock S, in parts: one number, or an array if an argument is an array.

    Examples
    --------
    >>> stock_from_record(0, 100_000, 150_000, 0.95)
    3
    >>> stock_from_record(0, 100_000, 150_000, 0.95, prior_failures=2, prior_hours=400_000)
    2
    """
    seen, observed, ahead, wanted, prior_seen, prior_observed = _checks.broadcast(
        failures=_checks.whole("failures", failures),
        hours_observed=_checks.non_negative("hours_observed", hours_observed),
        hours_ahead=_checks.non_negative("hours_ahead", hours_ahead),
        probability=_checks.probability("probability", probability),
        prior_failures=_checks.non_negative("prior_failures", prior_failures),
        prior_hours=_checks.non_negative("prior_hours", prior_hours),
    )
    rule = "above 0, unless there are no failures and prior_hours is above 0"
    _checks.require("hours_observed", observed, (observed > 0) | (seen == 0) & (prior_observed > 0), rule)
    _checks.require("prior_failures", prior_seen, prior_seen <= 1e15, "at most 1e15")
    count = seen + prior_seen
    _checks.require("prior_failures", prior_seen, count > 0, "above 0 for a record with no failure")
    _checks.require(
        "probability", wanted, (wanted < 1) | (ahead == 0), "below 1, as no stock is always enough"
    )

    unit = np.maximum(observed, prior_observed)  # so that the sum of the two cannot overflow
    with np.errstate(over="ignore"):
        ratio = np.minimum(ahead / unit / (observed / unit + prior_observed / unit), 1e300)
    # The margin absorbs rounding only: a probability equal to P(X ≤ S) gives S.
    wanted = wanted - 1e-12 * np.minimum(wanted, 1 - wanted)

    enough = np.full(count.shape, _LARGEST_STOCK, dtype=np.int64)
    rule = f"short enough for a stock of at most {_LARGEST_STOCK:,} (is hours_observed in the same unit?)"
    _checks.require("hours_ahead", ahead, _demand_cdf(enough, count, ratio) >= wanted, rule)
    return _checks.plain(tails.bisect(lambda stock: _demand_cdf(stock, count, ratio) >= wanted, enough))
