"""What the tests of awkward lists share."""

import csv
import dataclasses
import warnings
from pathlib import Path

import openpyxl
import pytest
from advice import pieces_of

from helpers import read_parts
from helpers._files.tables import source


def _typed(cell):
    """Return a cell as a spreadsheet would store it, except that a doubtful 7.400 stays text."""
    try:
        return float(cell) if cell[-1:].isdigit() and cell[-4:-3] != "." else cell or None
    except ValueError:
        return cell


class Saved:
    """A list on disk. Reading it gives the table, and keeps the `warnings` and the `account`."""

    def __init__(self, path, lines):
        self.path = path
        if path.suffix == ".csv":
            path.write_text("\n".join(lines), encoding="utf-8")
            return
        book = openpyxl.Workbook()
        for row in csv.reader(lines):
            book.active.append(list(map(_typed, row)))
        book.save(path)

    def read(self, **arguments):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            table = read_parts(self.path, **arguments)
        self.warnings = [str(each.message) for each in caught if each.category is UserWarning]
        self.account = table.attrs["account"]
        return table

    def numbers(self, **arguments):
        """Return the quantity, life, price and lead time of each part."""
        table = self.read(**arguments)
        table["life"] = (1 / table["failure_rate"]).round(6)
        return table[["quantity", "life", "cost", "lead_days"]].to_numpy().tolist()

    def refusal(self, **arguments):
        with pytest.raises(ValueError) as error:
            read_parts(self.path, **arguments)
        return str(error.value)


@pytest.fixture(params=["csv", "xlsx"])
def save(request, tmp_path):
    """Save lines of CSV, once as they are and once as a workbook."""
    return lambda *lines: Saved(tmp_path / f"list.{request.param}", lines)


def _messages(read, path, options, build):
    """Return the refusal or the warnings."""
    try:
        return read(path, options, build)[1].warnings
    except ValueError as error:
        return [str(error)]


@pytest.fixture(autouse=True)
def advice_is_followed(monkeypatch, tmp_path_factory):
    """Follow each piece of advice that the reader gives on any small file of any test here.

    The argument must be accepted, and must settle what it was given for. `test_advice.py` also holds the
    result to the right table.
    """
    read, advised = source.read, []

    def recording(path, options, build, *rest):
        messages = []
        try:
            table, account = read(path, options, build, *rest)
            messages = account.warnings
            return table, account
        except ValueError as error:
            messages = [str(error)] * ("To go on" in str(error))
            raise
        finally:
            if messages and isinstance(path, Path) and path.stat().st_size < 10_000 and len(advised) < 10:
                advised.append((path.name, path.read_bytes(), options, build, messages))

    monkeypatch.setattr(source, "read", recording)
    yield
    for name, data, options, build, messages in advised:
        path = tmp_path_factory.getbasetemp() / name
        path.write_bytes(data)
        for message in messages:
            for argument, _ in pieces_of(message.rpartition("To go on")[2]):
                after = _messages(read, path, dataclasses.replace(options, **argument), build)
                assert message not in after, f"{argument} did not settle it"
