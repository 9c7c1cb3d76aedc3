"""How a kind of table describes its columns."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from helpers._files.sheets import limits

COMPLETE = 5  # the score of a row of headings that lacks nothing


class Key(NamedTuple):
    """A plain heading: the `column` that it feeds, the `field` whose units it takes, and its own `unit`."""

    column: str
    field: str
    unit: str = ""


class Kind(NamedTuple):
    """A kind of table, such as a parts list.

    `reader` is the function to which a refusal suggests arguments, if there is one that takes any.
    `keys` are its plain headings. The `sought` columns are found by their headings, and any other only if
    the caller names it. `required` gives headings that would do for each column that it cannot lack, and
    `blanks` what a blank means where it is no fault. Given a row of headings and the columns that it names,
    `score` rates it from 0 to `COMPLETE`, and `size` gives the limit for a table under it.
    An `optional` column is read from the first of its headings that the file has and no other column took.
    """

    name: str
    reader: str
    keys: Mapping[str, Key]
    sought: tuple[str, ...]
    required: Mapping[str, str]
    score: Callable[[list[str], set[str]], int]
    size: Callable[[list[str], set[str]], limits.Size] = lambda names, named: limits.PARTS
    blanks: Mapping[str, str] = {}
    optional: Mapping[str, tuple[str, ...]] = {}

    def with_optional(self, wanted: Mapping[str, tuple[str, tuple[str, ...]]]) -> "Kind":
        """Return this kind with optional columns. `wanted` gives the field and the headings of each."""
        keys = {column: Key(column, field) for column, (field, _) in wanted.items()}
        optional = {column: names for column, (_, names) in wanted.items()}
        return self._replace(keys={**self.keys, **keys}, optional=optional)

    def key_for(self, column: str, field: str = "") -> str:
        """Return the plain heading that feeds a column from a field, or else from the usual one."""
        return next(
            name for name, key in self.keys.items() if key.column == column and field in ("", key.field)
        )

    def column_of(self, field: str) -> str:
        return next(key.column for key in self.keys.values() if key.field == field)
