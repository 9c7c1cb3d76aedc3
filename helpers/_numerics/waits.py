"""A lead time or a turnaround, which is either a number or a `scipy.stats` distribution."""

from typing import Any

import numpy as np

from helpers import _checks


def checked(name: str, value: Any) -> Any:
    """Require one fixed time or one distribution, never negative. A distribution comes back with `rvs`."""
    if hasattr(value, "pdf"):
        value = _checks.life(name, value)
    if not hasattr(value, "dist"):
        return _checks.one(name, _checks.non_negative(name, value))
    if np.ndim(shortest := value.support()[0]) or not shortest >= 0:
        raise ValueError(
            f"{name} must never be negative: use one distribution with no negative values, such as gamma; "
            f"got {value.dist.name}, which reaches down to {shortest}"
        )
    return value
