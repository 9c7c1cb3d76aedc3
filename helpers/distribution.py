"""The distribution of a count, held as a table of probabilities."""

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks
from helpers._checks import Floats, Ints


class CountDistribution:
    """A distribution on the whole numbers, with the methods of a frozen `scipy.stats` distribution.

    It differs in two ways from SciPy's distribution for a table. Its `sf` adds up the table from the far end,
    so a small risk keeps its digits. Its `ppf(0)` is 0, and not −1.

    Parameters
    ----------
    probabilities
        The probabilities of the counts `first`, `first + 1`, and so on. They must add up to 1.
    first
        The smallest count in the table.

    Examples
    --------
    >>> heads = CountDistribution([0.25, 0.5, 0.25])
    >>> heads.cdf(1), heads.ppf(0.9), heads.mean()
    (0.75, 2, 1.0)
    """

    def __init__(self, probabilities: ArrayLike, first: int = 0) -> None:
        table = _checks.non_negative("probabilities", probabilities)
        _checks.same_length(probabilities=table)
        if abs(table.sum() - 1) > 1e-6:
            raise ValueError(f"probabilities must add up to 1, got {table.sum():.15g}")
        self._first = _checks.one("first", _checks.whole("first", first))
        self._pmf = np.trim_zeros(table / table.sum(), "b")
        self._counts = self._first + np.arange(len(self._pmf), dtype=np.int64)
        # Entry k of these two tables is for the count first + k − 1.
        self._cdf = np.minimum(np.r_[0, np.cumsum(self._pmf[:-1]), 1], 1)
        self._sf = np.minimum(np.r_[1, np.cumsum(self._pmf[:0:-1])[::-1], 0], 1)

    def __repr__(self) -> str:
        return f"CountDistribution(mean={self.mean():.6g}, std={self.std():.6g})"

    def _row(self, count: ArrayLike) -> Ints:
        return np.searchsorted(self._counts, _checks.numbers("count", count), side="right")

    def pmf(self, count: ArrayLike) -> float | Floats:
        """Return the probability of exactly this count.

        Parameters
        ----------
        count
            A count (k), or an array of counts.

        Returns
        -------
        P(X = k).

        Examples
        --------
        >>> CountDistribution([0.25, 0.5, 0.25]).pmf(1)
        0.5
        """
        row = self._row(count) - 1
        return _checks.plain(np.where(self._counts[row] == np.asarray(count), self._pmf[row], 0.0))

    def cdf(self, count: ArrayLike) -> float | Floats:
        """Return the probability of this count or a smaller one.

        Parameters
        ----------
        count
            A count (k), or an array of counts.

        Returns
        -------
        P(X ≤ k).

        Examples
        --------
        >>> CountDistribution([0.25, 0.5, 0.25]).cdf(1)
        0.75
        """
        return _checks.plain(self._cdf[self._row(count)])

    def sf(self, count: ArrayLike) -> float | Floats:
        """Return the probability of a larger count than this one.

        Parameters
        ----------
        count
            A count (k), or an array of counts.

        Returns
        -------
        P(X > k).

        Examples
        --------
        >>> CountDistribution([0.25, 0.5, 0.25]).sf(1)
        0.25
        """
        return _checks.plain(self._sf[self._row(count)])

    def ppf(self, probability: ArrayLike) -> int | Ints:
        """Return the smallest count whose `cdf` reaches a probability.

        Parameters
        ----------
        probability
            A probability (p), or an array of probabilities.

        Returns
        -------
        The smallest k with P(X ≤ k) ≥ p.

        Examples
        --------
        >>> CountDistribution([0.25, 0.5, 0.25]).ppf(0.7)
        1
        """
        wanted = _checks.probability("probability", probability)
        count = self._first + np.searchsorted(self._cdf, wanted).astype(np.int64) - 1
        return _checks.plain(np.select([wanted == 0, wanted == 1], [0, self._counts[-1]], count))

    def mean(self) -> float:
        """Return the mean."""
        return float(self._counts @ self._pmf)

    def std(self) -> float:
        """Return the standard deviation."""
        return float(np.sqrt((self._counts - self.mean()) ** 2 @ self._pmf))
