"""Input checks. A bad value raises `ValueError` with the argument, the rule and the value."""

import reprlib
from collections.abc import Sequence
from contextvars import ContextVar
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Seed = int | np.random.Generator

_LARGEST_MEAN = 1e6  # SciPy's Poisson tails lose digits beyond this mean
_LARGEST_RATIO = 1e6
_LARGEST_FLEET = 20_000
PART_NUMBERS: ContextVar[Sequence[object]] = ContextVar(
    "PART_NUMBERS", default=()
)  # of the list being checked


def at_index(*index: int) -> str:
    """Say where a value stands in its array, and whose it is if a parts list is being checked."""
    parts = PART_NUMBERS.get()
    whose = f" (part {parts[index[0]]!r})" if index[0] < len(parts) else ""
    return f" at index {', '.join(map(str, index))}{whose}"


def require(name: str, values: NDArray[Any], ok: ArrayLike, rule: str) -> None:
    """Raise `ValueError` for the first of `values` that is not `ok`."""
    if not np.all(ok):
        index = [int(i) for i in np.argwhere(~np.atleast_1d(ok))[0]]
        value = np.atleast_1d(values)[tuple(index)]
        place = at_index(*index) if values.ndim else ""
        raise ValueError(f"{name} must be {rule}, got {value:.15g}{place}")


def numbers(name: str, value: ArrayLike) -> Floats:
    """Accept any real numbers, infinite ones too, but not NaN or text."""
    try:
        given = np.asarray(value)
        if value is None or given.dtype.kind not in "biufO":
            raise TypeError
        values = given.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must be a number or an array of them, got {reprlib.repr(value)}") from None
    require(name, values, ~np.isnan(values), "a number")
    return values


def non_negative(name: str, value: ArrayLike) -> Floats:
    values = numbers(name, value)
    require(name, values, np.isfinite(values) & (values >= 0), "finite and at least 0")
    return values


def positive(name: str, value: ArrayLike) -> Floats:
    values = numbers(name, value)
    require(name, values, np.isfinite(values) & (values > 0), "finite and above 0")
    return values


def probability(name: str, value: ArrayLike) -> Floats:
    values = numbers(name, value)
    require(name, values, (values >= 0) & (values <= 1), "between 0 and 1 (95 % is 0.95)")
    return values


def whole(name: str, value: ArrayLike, least: int = 0) -> Ints:
    values = numbers(name, value)
    require(
        name, values, (values == np.floor(values)) & (values >= least), f"a whole number, at least {least}"
    )
    require(name, values, np.abs(values) <= 1e15, "at most 1e15 in size")
    return values.astype(np.int64)


def one(name: str, values: NDArray[Any]) -> Any:
    """Return a checked value as a plain number, refusing an array."""
    if values.ndim:
        raise ValueError(f"{name} must be a single number, got an array of shape {values.shape}")
    return values.item()


def same_length(**lists: NDArray[Any]) -> None:
    """Require flat lists of one length."""
    for name, values in lists.items():
        if values.ndim != 1:
            raise ValueError(f"{name} must be a flat list of numbers, got shape {values.shape}")
    if len({len(values) for values in lists.values()}) > 1:
        lengths = " and ".join(str(len(values)) for values in lists.values())
        raise ValueError(f"{' and '.join(lists)} must have the same length, got {lengths}")


def broadcast(**arrays: NDArray[Any]) -> list[NDArray[Any]]:
    """Bring arrays to one shape."""
    try:
        return list(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {values.shape}" for name, values in arrays.items() if values.ndim)
        raise ValueError(f"arguments must have matching lengths, got the shapes {shapes}") from None


def demand(name: str, value: ArrayLike) -> Floats:
    mean = non_negative(name, value)
    rule = f"at most {_LARGEST_MEAN:,.0f} (beyond that, use the normal approximation)"
    require(name, mean, mean <= _LARGEST_MEAN, rule)
    return mean


def variance_ratio(value: ArrayLike) -> Floats:
    ratio = numbers("variance_ratio", value)
    require(
        "variance_ratio", ratio, ratio >= 1, "at least 1 (use 1 for demand that is steadier than Poisson)"
    )
    require("variance_ratio", ratio, ratio <= _LARGEST_RATIO, f"at most {_LARGEST_RATIO:,.0f}")
    return ratio


def price(name: str, value: ArrayLike) -> Floats:
    prices = non_negative(name, value)
    require(name, prices, (prices == 0) | (prices >= 1e-100), "0 or at least 1e-100")
    require(name, prices, prices <= 1e100, "at most 1e100")
    return prices


def budget(value: ArrayLike) -> float:
    money = numbers("budget", value)
    require("budget", money, money >= 0, "at least 0")
    return one("budget", money)


def fleet_size(aircraft: int) -> int:
    size = whole("aircraft", aircraft, least=1)
    rule = f"at most {_LARGEST_FLEET:,} (take a larger fleet base by base)"
    require("aircraft", size, size <= _LARGEST_FLEET, rule)
    return one("aircraft", size)


def lists(**arrays: NDArray[Any]) -> list[NDArray[Any]]:
    """Return flat lists of one length. A single number stands for every part."""
    given = {name: values for name, values in arrays.items() if values.ndim}
    same_length(**given)
    return [np.atleast_1d(values) for values in broadcast(**arrays)]


def _like_frozen(variable: Any) -> SimpleNamespace:
    """Give one of SciPy's newer distribution objects (1.15 on) the method names of a frozen one."""
    renamed = {"sf": "ccdf", "logsf": "logccdf", "ppf": "icdf", "isf": "iccdf"}
    methods = {name: name for name in ("pdf", "cdf", "mean", "median", "support")} | renamed
    return SimpleNamespace(
        **{old: getattr(variable, new) for old, new in methods.items()},
        rvs=lambda size, random_state: variable.sample(size, rng=random_state),
        dist=SimpleNamespace(name=" ".join(str(variable).split()), pdf=variable.pdf),
    )


def life(name: str, value: Any) -> Any:
    """Require one continuous `scipy.stats` distribution with valid parameters, and return it as if frozen."""
    # SciPy does not export the base classes of its newer objects, so they are known by name.
    kinds = {kind.__name__ for kind in type(value).__mro__}
    if kinds & {"ContinuousDistribution", "Mixture"}:
        value = _like_frozen(value)
    if not hasattr(getattr(value, "dist", None), "pdf"):
        raise ValueError(
            f"{name} must be a frozen continuous scipy.stats distribution, such as "
            f"weibull_min(2, scale=1000), or a newer one, such as Normal(mu=1000, sigma=200), "
            f"got {reprlib.repr(value)}"
        )
    with np.errstate(invalid="ignore"):
        median = value.median()
    if np.ndim(median) or not np.isfinite(median):
        given = f" with {value.args} {value.kwds}" if hasattr(value, "kwds") else ""
        raise ValueError(
            f"{name} must be one distribution with valid parameters, got {value.dist.name}{given}"
        )
    return value


def generator(seed: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(f"seed must be a whole number, at least 0, or a Generator, got {seed!r}") from None


def plain(result: ArrayLike) -> Any:
    """Return a plain number for a scalar, and an array otherwise."""
    values = np.asarray(result)
    return values if values.ndim else values.item()
