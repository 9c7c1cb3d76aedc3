"""A part's mean time in service under every life limit at once, and the search for the cheapest limit."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import legendre
from scipy import optimize

from helpers._checks import Floats
from helpers._numerics import polynomial_pieces, replaced_parts

# From heights on a panel of width 2 to the Legendre coefficients of the area so far.
_AREA = legendre.legint(polynomial_pieces.COEFFICIENTS, lbnd=-1)
_AREA_AT_POINTS = legendre.legvander(polynomial_pieces.POINTS, 16) @ _AREA
_LONG_TAIL = 24  # doublings of the median


class Service:
    """The area under the survival function of a life that is cut off at zero. All of it is the `mean`.

    Limits below `shortest` times the median are not looked at closely.
    """

    def __init__(self, life: Any, share: float, shortest: float) -> None:
        self._life, self._share = life, share
        median = float(life.isf(share / 2))
        if not 1e-280 < median < 1e280:
            raise ValueError(f"life must have a median between 1e-280 and 1e280, got {median:.3g}")
        doublings = self._doublings(median, _LONG_TAIL)
        # The far end of a long tail holds much of the mean, and only the law's own formula is sure of it.
        stated = float(life.mean()) if doublings == _LONG_TAIL else 0.0
        if doublings == _LONG_TAIL and math.isfinite(stated):
            doublings = self._doublings(median, int(1000 - max(math.log2(median), 0)))
        edges = np.r_[0, median * 2.0 ** np.arange(math.floor(math.log2(shortest)), doublings + 1)]
        try:
            x, heights, width = polynomial_pieces.smooth(lambda ages: life.sf(ages) / share, edges)
        except polynomial_pieces.TooRough:
            raise ValueError(
                f"life must have a survival function that is smooth enough to integrate (try a fitted law, "
                f"such as that of fit_weibull), got {life.dist.name}"
            ) from None
        order = np.argsort(x[:, 0])
        self._x, self._width = x[order], width[order]
        self._scaled = heights[order] * width[order, None] / 2
        self._before = np.r_[0, np.cumsum(self._scaled @ polynomial_pieces.WEIGHTS)]
        self.mean = max(float(self._before[-1]), stated) if math.isfinite(stated) else math.inf

    def _doublings(self, median: float, most: int) -> int:
        """Return how often the median must double before the area beyond it is negligible."""
        factors = 2.0 ** np.arange(most + 1)
        ended = ~(self._life.sf(median * factors) / self._share * factors > 1e-17)
        return int(np.argmax(ended)) if ended.any() else most

    def _at(self, limit: float) -> tuple[Any, float]:
        """Return the chance of failing before the limit, and the mean time in service."""
        row = np.searchsorted(self._x[:, 0], limit, side="right") - 1
        place = 2 * (limit - self._x[row, 0]) / self._width[row] - 1
        area = self._before[row] + legendre.legval(place, _AREA @ self._scaled[row])
        return replaced_parts.failed_by(self._life, self._share, limit), area

    def cheapest(
        self, cost: Callable[..., Any], slope: Callable[..., Any], below: float
    ) -> tuple[float, float]:
        """Return the limit of least `cost(failed, in_service)` and that cost; or inf, if none is `below`.

        `slope(failed, in_service, density)` has the sign of the cost's derivative.
        """
        ages: Floats = self._x[:, 1:].ravel()
        areas = (self._before[:-1, None] + self._scaled @ _AREA_AT_POINTS.T)[:, 1:].ravel()
        failed = replaced_parts.failed_by(self._life, self._share, ages)
        costs, falling = cost(failed, areas), slope(failed, areas, self._life.pdf(ages) / self._share) < 0

        def steepness(limit: float) -> float:  # arctan tames an infinite density
            return np.arctan(slope(*self._at(limit), self._life.pdf(limit) / self._share))

        found = [(below, math.inf), (costs.min(), ages[costs.argmin()])]
        # While the part ages from one point to the next, neither its cost nor its time in service can fall.
        hopeful = cost(np.asarray(failed)[:-1], areas[1:]) < min(below, costs.min() * (1 + 1e-9))
        for index in np.flatnonzero(falling[:-1] & ~falling[1:] & hopeful):
            low, high = ages[index : index + 2]
            if steepness(low) < 0 <= steepness(high):
                limit = optimize.brentq(steepness, low, high, xtol=1e-14 * low, maxiter=500)
                found.append((cost(*self._at(limit)), limit))
        least, limit = min(found)
        return float(limit), float(least)
