"""Check a notebook's inputs: name a slip at once, and say when the text no longer describes them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from helpers import _checks, _short_errors

_CHANGES = "_changed_inputs"  # the variable in which a notebook keeps its notes
_LONGEST = 60  # characters of a value that a note will quote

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
    """Raise `ValueError` for the first input that breaks its rule.

    In a notebook, this also changes how a refusal is shown from then on. A `ValueError` that `helpers` or a
    cell raises on purpose shows its message first, and no long traceback. Other errors are shown as usual.

    Parameters
    ----------
    inputs
        The notebook's variables by name: `globals()`. An input is a number, or lists and dicts of numbers.
    same_length
        The names of lists that must have one length, with spaces between the names.
    **kinds
        Each keyword is a kind of input, and its value names such inputs, with spaces between the names.

        - `count`: a whole number, at least 1. In `inputs`, 12.0 is replaced by 12.
        - `whole`: the same, but 0 is allowed.
        - `positive`: finite, and above 0.
        - `non_negative`: finite, and at least 0.
        - `share`: above 0 and below 1.
        - `probability`: from 0 to 1, and either end is allowed.
        - `limit`: above 0, and possibly infinite.

    Examples
    --------
    >>> check_inputs({"aircraft": 12, "risk": 5}, count="aircraft", share="risk")
    Traceback (most recent call last):
    ValueError: risk must be above 0 and below 1 (95 % is 0.95), got 5
    """
    _short_errors.install()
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


def text_describes(inputs: dict[str, Any], /, **published: Any) -> None:
    """Record the values that a chapter's text describes, and print a note if an input has another value.

    Call this straight after a cell of inputs, before any code changes them.

    Parameters
    ----------
    inputs
        The notebook's variables by name: `globals()`. The notes are kept there for `note_changed_inputs`.
    **published
        Each input of that cell, with the value that the text was written for.

    Examples
    --------
    >>> text_describes({"aircraft": 12, "risk": 0.1}, aircraft=5, risk=0.1)
    Note: you changed aircraft from 5 to 12.
    The outputs follow your inputs. The text around them still describes the original inputs.
    """
    changes = inputs.setdefault(_CHANGES, {})
    for name, value in published.items():
        if name not in inputs:
            raise ValueError(f"{name} must be set before text_describes names it: run the cell of inputs")
        changes.pop(name, None)
        if not _is_same(inputs[name], value):
            changes[name] = _change(name, value, inputs[name])
    _print_note([changes[name] for name in published if name in changes])


def note_changed_inputs(inputs: dict[str, Any]) -> None:
    """Name every input so far that differs from the text's value. If none differs, print nothing.

    A chapter calls this where it prints the answer to its opening question.

    Parameters
    ----------
    inputs
        The notebook's variables by name: `globals()`.

    Examples
    --------
    >>> notebook = {"aircraft": 5}
    >>> text_describes(notebook, aircraft=5)
    >>> note_changed_inputs(notebook)
    """
    _print_note(list(inputs.get(_CHANGES, {}).values()))


def _is_same(value: Any, published: Any) -> bool:
    try:
        return bool(value == published)
    except (TypeError, ValueError):  # an array has no single truth value
        return np.array_equal(value, published)


def _change(name: str, published: Any, value: Any) -> str:
    """Give both values if they are short. Cut down to fit, two long lists could look the same."""
    old, new = (repr(item) for item in (published, value))
    return name if max(len(old), len(new)) > _LONGEST or "\n" in new else f"{name} from {old} to {new}"


def _print_note(changes: list[str]) -> None:
    if changes:
        print(f"Note: you changed {', and '.join(changes)}.")
        print("The outputs follow your inputs. The text around them still describes the original inputs.")
