"""Check a notebook's inputs, so that a slip stops at once and is named as the cell spells it."""

from collections.abc import Callable
from typing import Any

from helpers import _checks

# Each kind of input has a test, and the rule in words.
_KINDS: dict[str, tuple[Callable[[float], bool], str]] = {
    "count": (lambda x: x >= 1 and x.is_integer(), "a whole number, at least 1"),
    "whole": (lambda x: x >= 0 and x.is_integer(), "a whole number, at least 0"),
    "positive": (lambda x: 0 < x < float("inf"), "finite and above 0"),
    "non_negative": (lambda x: 0 <= x < float("inf"), "finite and at least 0"),
    "share": (lambda x: 0 < x < 1, "above 0 and below 1 (95 % is 0.95)"),
    "probability": (lambda x: 0 <= x <= 1, "between 0 and 1 (95 % is 0.95)"),
    "limit": (lambda x: x > 0, "above 0 (or infinite, for no limit)"),
}


def _checked(name: str, value: Any, kind: str) -> Any:
    if isinstance(value, list | tuple | dict) and not value:
        raise ValueError(f"{name} must not be empty")
    if isinstance(value, dict):
        return {key: _checked(f"{name}[{key!r}]", item, kind) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(_checked(f"{name}[{at}]", item, kind) for at, item in enumerate(value))
    holds, rule = _KINDS[kind]
    number = _checks.numbers(name, value)
    _checks.require(name, number, [holds(float(x)) for x in number.flat], rule)
    return _checks.plain(number.astype("int64")) if kind in ("count", "whole") else value


def check_inputs(inputs: dict[str, Any], *, same_length: str = "", **kinds: str) -> None:
    """Raise `ValueError` for the first input that breaks its rule. In a notebook, `inputs` is `globals()`.

    Each keyword lists names, with spaces between them. An input may be a number, or lists and dicts of them.

    | Keyword | Rule |
    |---|---|
    | `count`, `whole` | A whole number, from 1 or from 0. In `inputs`, 12.0 is replaced by 12. |
    | `positive`, `non_negative` | Finite, and above 0 or at least 0 |
    | `share`, `probability` | Between 0 and 1. Only a `probability` may be 0 or 1 itself. |
    | `limit` | Above 0, and possibly infinite |
    | `same_length` | Lists of one length |

    >>> check_inputs({"aircraft": 12, "risk": 5}, count="aircraft", share="risk")
    Traceback (most recent call last):
    ValueError: risk must be above 0 and below 1 (95 % is 0.95), got 5
    """
    for kind, names in kinds.items():
        if kind not in _KINDS:
            raise ValueError(f"a kind of input must be same_length or one of {', '.join(_KINDS)}, got {kind}")
        for name in names.split():
            inputs[name] = _checked(name, inputs[name], kind)
    lists = {name: inputs[name] for name in same_length.split()}
    lengths = [len(value) if hasattr(value, "__len__") else "no list" for value in lists.values()]
    if len(set(lengths)) > 1 or "no list" in lengths:
        found = " and ".join(map(str, lengths))
        raise ValueError(f"{' and '.join(lists)} must be lists of the same length, got {found}")
