"""Cut a range into panels, on each of which a survival function is a polynomial to nearly full precision."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from helpers._checks import Floats

# Lobatto's 16-point rule on [−1, 1]. Its points include both ends, so no sudden drop can hide beside an edge.
POINTS = np.r_[-1, special.roots_jacobi(14, 1, 1)[0], 1]
WEIGHTS = 2 / (16 * 15 * special.eval_legendre(15, POINTS) ** 2)
# From heights at the points to the Legendre coefficients of the polynomial through them.
COEFFICIENTS = np.linalg.inv(legendre.legvander(POINTS, 15))
# The last two coefficients are tiny where a function is smooth.
ROUGHNESS = COEFFICIENTS[-2:].T


class TooRough(ArithmeticError):
    """The survival function is too noisy, or has too many corners, to be integrated."""


def smooth(
    survival: Callable[[Floats], Floats], edges: Floats, blur: float = 0
) -> tuple[Floats, Floats, Floats]:
    """Return the points of each panel, `survival` at them, and the panels' widths, in no particular order.

    The panels between the `edges` are halved until `survival` is smooth on each. `blur` is the rounding error
    in its argument.
    """
    left, width = edges[:-1], np.diff(edges)
    found, negligible = [], None
    while len(left):
        x = left[:, None] + width[:, None] * (POINTS + 1) / 2
        heights = survival(x)
        negligible = negligible or 1e-15 * (heights * width[:, None] * WEIGHTS / 2).sum() + blur
        roughness = np.abs(heights @ ROUGHNESS).sum(axis=1)
        done = (roughness < 1e-14) | (roughness * width <= negligible)
        found.append((x[done], heights[done], width[done]))
        left, width = left[~done], width[~done] / 2
        left, width = np.r_[left, left + width], np.r_[width, width]
        if len(left) > 20_000 or len(found) > 100:
            raise TooRough
    x, heights, width = map(np.concatenate, zip(*found, strict=True))
    return x, heights, width
