"""A workbook's sheet, as the reader of each format hands it over."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple


class Tab(NamedTuple):
    """A sheet. `filled` counts the rows that surely hold something, without reading them."""

    name: str
    hidden: bool
    rows: Iterator[list[str]]
    filled: Callable[[], int] = int


class Struck(list[str]):
    """A row in which the cells `at` some positions are struck through."""

    def __init__(self, row: Iterable[str], at: list[int]) -> None:
        super().__init__(row)
        self.at = at
