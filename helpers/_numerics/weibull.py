"""The shape and scale of greatest likelihood, from ages at failure, running ages and inspections.

For each shape β the best scale is found first. The log-likelihood is concave in β and β·log η, so its slope
along that ridge only falls, and the shape is the slope's one root. The ridge is still concave if records
begin late, unless they also hold inspections. Then it can have several tops, and a scan finds the highest.
"""

from collections.abc import Callable

import numpy as np
from scipy import optimize, special

from helpers._checks import Floats


def _log_share(hours: Floats, unit: float | Floats) -> Floats:
    """log(hours / unit), with all its digits whether the share is 1e-600 or a hair from 1."""
    close = (hours > unit / 2) & (hours / 2 < unit)
    return np.where(close, np.log1p(np.where(close, (hours - unit) / unit, 0)), np.log(hours) - np.log(unit))


def _root(slope: Callable[[float], float], low: float, step: float, rule: str) -> float:
    """Return the shape at which the slope falls through 0, walking there from `low` by factors of `step`."""
    while not slope(low) > 0:
        low /= step
        if low < 1e-9:
            raise ValueError(f"{rule}, but a smaller shape always fits better: give shape=, if you know it")
    while slope(step * low) > 0:
        low *= step
    return optimize.brentq(slope, low, step * low, xtol=1e-15 * low)


def _scale(longest: float, log_ratio: float, shape: float) -> float:
    """Return η from log(η / longest)."""
    log_scale = np.log(longest) + log_ratio
    with np.errstate(over="ignore"):
        scale = longest * np.exp(log_ratio) if abs(log_ratio) < 700 else np.exp(log_scale)
    if not 0 < scale < np.inf:
        rule = "below 1.8e308, the largest float" if scale else "above 5e-324, the smallest float"
        raise ValueError(
            f"failures and running must give a scale {rule}, got about "
            f"1e{log_scale / np.log(10):.0f} with shape {shape:.3g}: check the ages, or use a larger unit"
        )
    return float(scale)


class _Spans:
    """Stretches of age, in logarithms and with the longest age survived as the unit."""

    def __init__(self, start: Floats, end: Floats, unit: float) -> None:
        self.ends, self.widths = _log_share(end, unit), _log_share(end, start)

    def log_rise(self, shape: float) -> Floats:
        """Return log(end^β − start^β)."""
        return shape * self.ends + np.log(-np.expm1(-shape * self.widths))

    def pull(self, shape: float) -> Floats:
        """Return the slope of `log_rise` in β."""
        return self.ends + 1 / (shape * special.exprel(np.minimum(shape * self.widths, 1000)))


@np.errstate(divide="ignore", over="ignore")
def fit(
    entered: Floats, survived: Floats, working: Floats, found: Floats, shape: float | None
) -> tuple[float, float]:
    """Return the shape, unless it is given, and the scale.

    With H(t) = (t/η)^β, a part that ran from `entered` to `survived` adds H(entered) − H(survived) to the
    log-likelihood. A failure between `working` and `found`, which may be equal, adds log(1 − exp(−D)), where
    D = H(found) − H(working). Both slopes weigh it by D / (exp(D) − 1), which is 1 for a known age.
    """
    longest = survived.max()
    runs, failures = _Spans(entered, survived, longest), _Spans(working, found, longest)
    known = working == found

    def ridge(shape: float) -> tuple[float, Floats]:
        """Return the best log H(longest) for this shape, and the weights of the failures there."""
        log_rise, exposure = failures.log_rise(shape), np.exp(runs.log_rise(shape)).sum()

        def weights(level: float) -> Floats:
            return 1 / special.exprel(np.exp(np.minimum(level + log_rise, 7)))

        level = np.log(len(found) / exposure)
        if not known.all():
            ends = -1 - max(np.log(exposure), log_rise.min()), level + 1
            level = optimize.brentq(lambda c: weights(c).sum() - np.exp(c) * exposure, *ends, xtol=1e-15)
        return level, weights(level)

    def slope(shape: float) -> float:
        of_failures = np.average(failures.pull(shape), weights=ridge(shape)[1])
        return of_failures - np.average(runs.pull(shape), weights=np.exp(runs.log_rise(shape)))

    def height(shape: float) -> float:
        level = ridge(shape)[0]
        inspected = np.log(-np.expm1(-np.exp(level + failures.log_rise(shape))))
        terms = np.where(known, level + np.log(shape) + shape * failures.ends, inspected)
        return terms.sum() - np.exp(level + runs.log_rise(shape)).sum()

    rule = "between must show failures that become more common with age"
    if entered.any():
        rule = "entered must leave a hazard that falls more slowly than 1/age"
    if shape is None and entered.any() and not known.all():
        shape = _root(slope, max(1.1 ** np.arange(-70, 71), key=height), 1.1, rule)
    elif shape is None:
        shape = _root(slope, 1, 2, rule)
    return float(shape), _scale(longest, -ridge(shape)[0] / shape, shape)
