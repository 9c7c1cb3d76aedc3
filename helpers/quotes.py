"""Bring a list's quoted rates up to date with the fleet's own removals."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from helpers import _checks
from helpers._checks import Floats
from helpers._numerics import tails

_USUAL = np.log([1.0, 2.0])  # the mean and the shape that a short list is drawn towards
_DOUBT = np.array([1.0, 1.5])  # how far their logarithms may well be from that
_JEFFREYS = 0.5  # the removals that chapter 5's prior adds to a record with no quote


@dataclass(frozen=True, eq=False)
class UpdatedRates:
    """Each part's rate, from its quote and its record together.

    Attributes
    ----------
    rate
        The estimate for each part: the mean of its posterior, in the unit of the quotes.
    evidence
        The shape of each part's posterior, which is the number of removals that the estimate is worth. If
        the mean demand over a resupply time is μ, the doubt about the rate adds μ / evidence to the
        variance-to-mean ratio of that demand.
    factor_mean
        The mean of the true rate over the quoted rate, for the whole list (θ̄).
    factor_shape
        The shape of that factor's gamma law (a). The factors scatter by 1/√a of their mean.
    """

    rate: Floats = field(repr=False)
    evidence: Floats = field(repr=False)
    factor_mean: float
    factor_shape: float


def update_quotes(
    quoted: ArrayLike, removals: ArrayLike, observed: ArrayLike, *, variance_ratio: ArrayLike = 1
) -> UpdatedRates:
    """Return the rate of each part of a list, from its quoted rate and its own removals together.

    A part's true rate is taken to be its quote times a factor. The factors of all parts come from one gamma
    law, with mean θ̄ and shape a. A part's removals are then negative binomial, and that likelihood fits θ̄
    and a to the whole list. Take a part with the quote λ_q, and with k removals in a time t_s. Its estimate
    is (k + a) / (t_s + b), where b = a / (θ̄·λ_q). Chapter 5 derives it.

    A handful of parts cannot tell θ̄ and a. So the fit has a weak prior: log θ̄ is normal with mean 0 and
    deviation 1, and log a is normal with mean log 2 and deviation 1.5. A long list outweighs this prior.

    Parameters
    ----------
    quoted
        Each part's quoted removals per unit of time (λ_q). A part with NaN has no quote, and its estimate
        is (k + 0.5) / t_s, from Jeffreys' prior. So is that of a part that was quoted at 0 and yet was
        removed.
    removals
        Each part's removals on record (k).
    observed
        The time on record (t_s), in the unit of the quotes: one value, or one for each part. A part with 0
        has no record, and its estimate is θ̄·λ_q.
    variance_ratio
        The variance of the removals over their mean, if the rate were known (v). It is above 1 for demand in
        lumps. Such a record says less, so k and t_s are both divided by v. That is exact only for v = 1.

    Returns
    -------
    The estimates, the evidence behind each, and the fitted law.

    Examples
    --------
    >>> updated = update_quotes([2, 2, 10, 0.1], removals=[0, 15, 33, 1], observed=3)
    >>> updated.rate.round(1).tolist(), round(updated.factor_mean, 1)
    ([0.3, 4.7, 11.1, 0.2], 1.3)
    """
    is_blank = np.asarray(quoted) != np.asarray(quoted)  # only NaN differs from itself
    quote, count, time, lumps = _checks.lists(
        quoted=_checks.non_negative("quoted", np.where(is_blank, 0, quoted) if is_blank.any() else quoted),
        removals=_checks.non_negative("removals", removals),
        observed=_checks.non_negative("observed", observed),
        variance_ratio=_checks.variance_ratio(variance_ratio),
    )
    no_quote = is_blank | ((quote == 0) & (count > 0))
    rule = "above 0 for a part that has removals, or has no quote"
    _checks.require("observed", time, (time > 0) | ((count == 0) & ~no_quote), rule)

    expected = quote * time
    telling = expected > 0
    mean, shape = _fit_factors(expected[telling], count[telling], lumps[telling])

    # The prior weighs as much as `shape` removals, in the time that they take at the rate mean·quote.
    evidence = np.where(no_quote, _JEFFREYS, shape) + count / lumps
    rate = quote * evidence / (shape / mean + expected / lumps)
    rate[no_quote] = evidence[no_quote] / (time / lumps)[no_quote]
    return UpdatedRates(rate, evidence, mean, shape)


def _fit_factors(expected: Floats, count: Floats, lumps: Floats) -> tuple[float, float]:
    """Return the mean and the shape of the factors' gamma law, given the removals that the quotes expect."""

    def misfit(logs: Floats) -> float:
        mean, shape = np.exp(logs)
        removals = mean * expected
        log_likelihood = tails.log_pmf(count, removals, lumps + removals / shape).sum()
        log_prior = -0.5 * np.sum(((logs - _USUAL) / _DOUBT) ** 2)
        return float(-log_likelihood - log_prior)

    start = np.log([(count.sum() + 1) / (expected.sum() + 1), 2])
    first_steps = {"initial_simplex": start + np.array([[0, 0], [0.3, 0], [0, 1]])}
    best = optimize.minimize(misfit, start, method="Nelder-Mead", options=first_steps)
    mean, shape = np.exp(best.x)
    return float(mean), float(shape)
