"""The sheets of a workbook, each as rows of cells that are read only when they are asked for."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from helpers._files.sheets import kinds, limits, ods, xls, xlsx
from helpers._files.sheets.tabs import Tab


@contextmanager
def _library() -> Iterator[None]:
    """Silence a library's remarks on styles, and turn its many ways to fail on a bad file into one."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (ImportError, MemoryError, limits.TooLarge):
        raise
    except Exception as error:
        if str(error) == "Workbook is encrypted":
            kinds.refuse(*kinds.LOCKED)
        raise ValueError(kinds.DAMAGED) from error


def _guarded(rows: Iterator[list[str]]) -> Iterator[list[str]]:
    """Yield rows without their empty ends. They come in batches, so that no filter is held across a yield."""
    while True:
        with _library():
            batch = list(islice(rows, 128))
        if not batch:
            return
        for row in batch:
            if not any(row):
                row = []
            while row and not row[-1]:
                row.pop()
            yield row


def tabs(data: bytes, kind: str) -> list[Tab]:
    """Return every sheet of a workbook."""
    sheets = {kinds.XLSX: xlsx.sheets, kinds.XLS: xls.sheets, kinds.ODS: ods.sheets}[kind]
    with _library():
        return [tab._replace(rows=_guarded(tab.rows), filled=_library()(tab.filled)) for tab in sheets(data)]
