"""Life-limited parts: how many to deliver for each check, and which limit costs least."""

import math
import reprlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from helpers import _checks
from helpers._checks import Floats, Ints
from helpers._numerics.life_limit_costs import Service
from helpers._numerics.replaced_parts import above_zero, failed_by, intervals_in, schedule

_MOST_CHECKS = 1_000_000


@dataclass(frozen=True)
class CheckSchedule:
    """The article's Table 3. Each array has one entry for each check.

    Attributes
    ----------
    hours
        The time of the check, in hours (τ_j).
    survival
        The mean probability that a part has not failed by that time (P_ср).
    on_failure
        The parts that are changed because they failed, not rounded (the article's n_j).
    at_limit
        The parts that are changed because of their life limit (d_j).
    """

    hours: Floats
    survival: Floats
    on_failure: Floats
    at_limit: Ints

    @property
    def needed(self) -> Ints:
        """The parts to deliver for each check: d_j + n_j, rounded up."""
        return self.at_limit + np.ceil(self.on_failure * (1 - 1e-12)).astype(np.int64)


def check_schedule(
    lives: Iterable[Any],
    *,
    positions: int,
    life_limit: float,
    check_interval: float,
    horizon: float,
    first_failure: float = 0,
    limit_rule: Literal["before", "after"] = "before",
) -> CheckSchedule:
    """Return the parts needed at each check, by the method of Gerasimova et al. (Tables 1 to 3).

    Table 1 counts the failed parts. At check j it counts n_j = l_j·positions·(1 − P_ср(τ_j)), where the flag
    l_j is 0 or 1. Table 2 changes all the parts together at their life limit.

    The method counts an early failure again at every later check, and it says nothing about risk.
    `replacement_counts` is the exact model.

    Parameters
    ----------
    lives
        One `scipy.stats` distribution of the life, in hours, for each realisation. A life that can be
        negative is cut off at zero.
    positions
        The number of installed parts in the fleet (the article's a·N_ЛА).
    life_limit
        The greatest age that a part may reach, in hours (q).
    check_interval
        The time between two checks, in hours (τ).
    horizon
        The length of the plan, in hours. The last check is at or before this time.
    first_failure
        The time from which the flag l_j is 1, in hours. The article takes the least of the mean times to
        failure, t_ср,r.
    limit_rule
        With `"before"`, the parts come off at the last check before they pass the limit, as in the article's
        example. With `"after"`, they come off at the first check after they reach the limit, as the article's
        Table 2 reads.

    Returns
    -------
    A `CheckSchedule`. Its `needed` holds the parts to deliver for each check.

    Examples
    --------
    >>> from scipy.stats import expon
    >>> lives = [expon(scale=60 * hours) for hours in (3500, 4000)]
    >>> plan = {"life_limit": 4200, "check_interval": 1000, "horizon": 10_000}
    >>> check_schedule(lives, positions=60, **plan).needed.tolist()
    [1, 1, 1, 62, 2, 2, 2, 63, 3, 3]
    """
    realisations = list(lives) if isinstance(lives, Iterable) else []
    if not realisations:
        raise ValueError(f"lives must be a list of at least one life, got {reprlib.repr(lives)}")
    checked = [above_zero(life, f"lives[{r}]") for r, life in enumerate(realisations)]
    positions = _checks.one("positions", _checks.whole("positions", positions))
    limit, interval, horizon = schedule(life_limit, check_interval, horizon)
    first_failure = _checks.one("first_failure", _checks.non_negative("first_failure", first_failure))
    if limit_rule not in ("before", "after"):
        raise ValueError(f"limit_rule must be 'before' or 'after', got {limit_rule!r}")
    checks = intervals_in(horizon, interval)
    if checks > _MOST_CHECKS:
        raise ValueError(f"horizon / check_interval must be at most {_MOST_CHECKS:,}, got {checks:.15g}")

    number = np.arange(1, int(checks) + 1)
    hours = interval * number.astype(float)
    failed = np.zeros(len(hours))
    with np.errstate(all="ignore"):  # SciPy's laws overflow harmlessly far out in their tails
        for life, share in checked:
            failed += failed_by(life, share, hours)
    failed /= len(realisations)
    flag = hours >= first_failure * (1 - 1e-12)

    if limit_rule == "before":
        checks_per_life = intervals_in(limit, interval)
    else:
        checks_per_life = np.ceil(limit / interval * (1 - 1e-12))
    due = number % max(checks_per_life, 1) == 0
    return CheckSchedule(hours, 1 - failed, flag * positions * failed, due * np.int64(positions))


@dataclass(frozen=True)
class LifeLimit:
    """A life limit, with its cost.

    Attributes
    ----------
    limit
        The age at which to change a part, in the life's unit of time (q).
    cost_rate
        The long-run cost of one position, in money per unit of time (C(q)).
    """

    limit: float
    cost_rate: float


def best_life_limit(life: Any, *, planned_cost: float, failure_cost: float) -> LifeLimit:
    """Return the life limit with the least long-run cost under age replacement.

    A part is replaced at once when it fails, or when it reaches the limit q. The cost rate is the mean cost
    of one part, divided by its mean time in service:

        C(q) = (c_p·(1 − F(q)) + c_f·F(q)) / ∫ (1 − F(t)) dt, with t from 0 to q.

    If C has several local minima, the lowest is returned. Sometimes no limit saves even 1e-10 of the cost.
    The limit is then `math.inf`, which means that each part runs until it fails. The cost rate is then c_f
    divided by the mean life.

    Parameters
    ----------
    life
        The distribution of one part's life, in any unit of time, with the cdf F. Any continuous `scipy.stats`
        distribution works. A life that can be negative is cut off at zero.
    planned_cost
        The cost of a change at the limit, in money (c_p).
    failure_cost
        The whole cost of a change after a failure, in the same money (c_f).

    Returns
    -------
    A `LifeLimit`, with the best limit and its cost rate.

    Examples
    --------
    >>> from scipy.stats import weibull_min
    >>> best = best_life_limit(weibull_min(2.5, scale=1000), planned_cost=1, failure_cost=5)
    >>> round(best.limit, 3), round(best.cost_rate, 8)
    (493.047, 0.00346204)
    >>> best_life_limit(weibull_min(0.8, scale=1000), planned_cost=1, failure_cost=5).limit
    inf
    """
    life, share = above_zero(life)
    planned = _checks.one("planned_cost", _checks.positive("planned_cost", planned_cost))
    failure = _checks.one("failure_cost", _checks.non_negative("failure_cost", failure_cost))
    if planned < 1e-12 * failure:
        raise ValueError(
            f"planned_cost must be at least 1e-12 of failure_cost, got {planned:.15g} and {failure:.15g}"
        )
    ratio = planned / max(failure, planned)

    def cost_rate(failed: Floats, in_service: Floats) -> Floats:
        """C(q) / c_f, from F(q) and the mean time in service."""
        return (ratio * (1 - failed) + failed) / in_service

    def slope(failed: Floats, in_service: Floats, density: Floats) -> Floats:
        """The numerator of the derivative of `cost_rate`, which has its sign."""
        return (1 - ratio) * density * in_service - (1 - failed) * (ratio * (1 - failed) + failed)

    with np.errstate(all="ignore"):  # SciPy's laws overflow harmlessly far out in their tails
        # C(q) is at least c_p / q, so a limit below this share of the median loses to running to failure.
        service = Service(life, share, shortest=ratio / 4)
        limit, rate = service.cheapest(cost_rate, slope, below=(1 - 1e-10) / service.mean)
    return LifeLimit(limit, failure * rate if limit < math.inf else failure / service.mean)
