"""The Laplace transform of a life, to nearly full precision, from its survival function alone."""

from collections.abc import Callable

import numpy as np
from scipy import fft, special

from helpers._checks import Floats
from helpers._numerics import polynomial_pieces


def _areas(survival: Callable[[Floats], Floats], count: int, blur: float) -> tuple[Floats, Floats]:
    """Return points x and areas a such that Σ a·g(x) = ∫ survival(x)·g(x) dx over [0, 2], for smooth g."""
    edges = np.r_[0, 2.0 ** np.arange(-52, 0), np.arange(1, count + 1)] * 2 / count  # ever finer towards 0
    x, heights, width = polynomial_pieces.smooth(survival, edges, blur)
    area, alive = heights * width[:, None] * polynomial_pieces.WEIGHTS / 2, heights.any(axis=1)
    return x[alive].ravel(), area[alive].ravel()


def log_transform(
    survival: Callable[[Floats], Floats], terms: int, blur: float
) -> tuple[np.ndarray, np.ndarray]:
    """Return s = 8 + iπk/2 for k below `terms`, and log E[exp(−s·Y)] for a life Y that is capped at 2.

    `survival(x)` is P(Y > x), and `blur` is the rounding error in its argument. By parts, the transform is
    1 − s·∫ exp(−s·x)·survival(x) dx, which needs no density and so does not mind an unbounded one.
    """
    s = 8 + 0.5j * np.pi * np.arange(terms)
    x, area = _areas(survival, terms // 8, blur)
    # An FFT needs equally spaced points. Move each x to the nearest, and mend the move by Taylor's series.
    step = 2 / terms
    nearest = np.rint(x / step).astype(np.intp)
    move = x / step - nearest
    area = area * np.exp(-8 * x)
    integral, factor = np.zeros(terms, complex), np.ones(terms, complex)
    for order in range(1, 19):
        integral += factor * fft.rfft(np.bincount(nearest, area, 1), 2 * terms)[:terms]
        area *= move
        factor *= s.imag * (-1j * step / order)
    with np.errstate(divide="ignore"):
        logarithm = special.log1p(-s * integral)
    return s, np.maximum(logarithm.real, -700) + 1j * logarithm.imag
