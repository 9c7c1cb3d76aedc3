"""Which rows describe a part, and which are titles, sections, totals or notes."""

import math
import re
from collections import Counter

from helpers._files import vocabulary
from helpers._files.faults import quoted
from helpers._files.sheets import cells
from helpers._files.tables import layout
from helpers._files.tables.account import row_list
from helpers._files.tables.kind import COMPLETE
from helpers._files.tables.reading import Reading

TITLE, NOTE, TOTAL = "above the headings", "a section or a note", "a summary"
_NUMBERING = "the numbers of the columns"
_TOTAL = vocabulary.pattern(r"(<total>|<total_of> .*) ?:?")
_ENDS_AS_SUMMARY = vocabulary.pattern(r"[\W_]*(<summary>|<total>|.*\s<summary_ending>)[\W_]*")
_HAS_SUMMARY_WORD = vocabulary.pattern(r"(?<![\w-])<summary>(?![\w-])")
_CHAPTER = vocabulary.pattern(r"<section>\b.*|ata\d+|\d\d?\.?|\d\d-00(-00)?|[\d./-]{8,10} [\d:]+")
_ADDS_UP = "holds the sums of the rows above"
_MODEL = re.compile(r"(?i)(max|min) \d.*")
_SUBCHAPTER = re.compile(r"\d\d-\d\d(-\d\d)?|\d\d00")
_SAYS_TOTAL = vocabulary.pattern("<summary_beginning>")
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}")
_RULE = re.compile(r"[-=_*+|—– ]*")
_DIGIT = re.compile(r"\d")
_UNREADABLE: dict[type, str] = {
    cells.Unclosed: "holds other rows; is a quotation mark left open?",
    cells.Uncalculated: "is a formula without its result; open the workbook in a spreadsheet and save it",
}


def _looks_like_a_part_number(text: str) -> bool:
    is_prose = ":" in text or any(word.isalpha() and len(word) > 3 for word in re.split(r"[\s,.]+", text))
    is_other = isinstance(text, cells.Date) or _DATE.fullmatch(text) or _CHAPTER.fullmatch(text)
    return bool(_DIGIT.search(text)) and not is_prose and not is_other


def _choices(reading: Reading, row: int) -> str:
    return f"{reading.options.keeping([row])} if it is a part, or {reading.options.skipping([row])} if not"


def _shape(text: str) -> str:
    """Return the pattern of a part number: 99-999 for 24-015."""
    return _DIGIT.sub("9", text)


def _readings(cell: str) -> list[float]:
    found = cells.amount(cell)
    return [found.readings.get(mark, max(found.readings.values())) for mark in ".,"] if found else []


class _Sums:
    """The sums of the numeric columns over the parts so far, under each decimal mark."""

    def __init__(self, numeric: list[int], run: list[int]) -> None:
        self.rows: list[list[str]] = []
        self.group = 0  # where the rows since the last section or summary begin
        self._numeric, self._is_run = run or numeric, bool(run)
        self._running = [[0.0] * 2 * len(self._numeric)]

    def matches(self, row: list[str], *, means: bool) -> int:
        """Return how many numbers of a row are the sum, or the mean, of the last group or of all parts."""
        for part in self.rows[len(self._running) - 1 :]:
            values = [value for at in self._numeric for value in _readings(part[at]) or (0, 0)]
            self._running.append([sum(pair) for pair in zip(self._running[-1], values, strict=True)])
        best = 0
        for start in (0, self.group):
            count = len(self.rows) - start
            sums = [end - begin for begin, end in zip(self._running[start], self._running[-1], strict=True)]
            for divisor in {1, count if means else 1} if count >= (1 if means else 2) else ():
                agree = [
                    any(
                        value > 0 and math.isclose(value, total / divisor, rel_tol=1e-3 if means else 1e-9)
                        for value, total in zip(_readings(row[at]), sums[2 * k : 2 * k + 2], strict=False)
                    )
                    for k, at in enumerate(self._numeric)
                ]
                # Among the many small counts of a run, a few agree by chance.
                if not self._is_run or sum(agree) == sum(map(bool, sums[::2])) == sum(
                    any(_readings(row[at])) for at in self._numeric
                ):
                    best = max(best, sum(agree))
        return best


class _Sorter:
    """Sorts the rows under the headings, one after another."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        places = {column: at for column, (at, _) in reading.chosen.items()}
        self.part, self.description, self.date = map(places.get, ("part", "description", "date"))
        sought = reading.options.kind.sought
        self.numeric = [places[column] for column in reading.amounts if column in sought] + reading.run
        self.sums = _Sums(self.numeric, reading.run)
        self.headings = [reading.rows[number] for number in reading.heading_rows]
        self.numbering: list[str] = []
        numbers = [] if self.part is None else reading.sample(self.part)
        self.shapes = set(map(_shape, numbers))
        self.parts_are_numbers = 2 * sum(map(str.isdecimal, numbers)) > len(numbers)
        self.parts_are_codes = 2 * sum(bool(_DIGIT.search(cell)) for cell in numbers) >= len(numbers)

    def _numbers(self, row: list[str]) -> int:
        return sum(cells.is_number(row[at]) for at in self.numeric)

    def _is_complete(self, row: list[str]) -> bool:
        return self._numbers(row) == len(self.numeric) and (self.date is None or bool(row[self.date]))

    def _is_named(self, row: list[str]) -> bool:
        """Tell whether a row has the description of a part, as one that is called MAX does."""
        description = self._description(row)
        return bool(description) and not _ENDS_AS_SUMMARY.fullmatch(description)

    def _is_summary(self, number: int, row: list[str], label: str) -> bool:
        """Judge a row by its label, and by whether its numbers add up the rows above."""
        if _TOTAL.fullmatch(label):
            return True
        if self._is_complete(row) and (
            self.reading.is_final or (self.parts_are_numbers and label.isdecimal())
        ):
            return False
        if _RULE.fullmatch(label):  # no part number, or SAP's asterisks
            return self._is_summary_with_no_label(row, label)
        if _ENDS_AS_SUMMARY.fullmatch(label):
            return self._is_summary_by_its_label(number, row, label)
        described = _ENDS_AS_SUMMARY.fullmatch(self._description(row)) and not _looks_like_a_part_number(
            label
        )
        if _HAS_SUMMARY_WORD.search(label) or described:
            return self._is_summary_by_a_word(number, row, label)
        return self._is_summary_by_its_sums(number, row, label)

    def _is_summary_with_no_label(self, row: list[str], label: str) -> bool:
        texts, numbers = [cell for cell in row if cell and not cells.is_number(cell)], self._numbers(row)
        if any(_ENDS_AS_SUMMARY.fullmatch(text) or _TOTAL.fullmatch(text) for text in texts):
            return True
        if any(isinstance(cell, cells.Uncalculated) and "SUM" in cell.upper() for cell in row):
            return True
        if any(map(_HAS_SUMMARY_WORD.search, texts)):
            return numbers <= 2 or self.sums.matches(row, means=True) > 1
        if self.date is not None and _DIGIT.search(row[self.date]) and not label:
            return False  # an issue of the part above, even if it equals the sum of those before it
        is_marked = bool(label) and not label.strip("* ")
        return numbers > 0 and (is_marked or self.sums.matches(row, means=False) >= min(numbers, 3))

    def _is_summary_by_its_label(self, number: int, row: list[str], label: str) -> bool:
        """Judge a row with a label such as "Average" or "Fuel total"."""
        enough = 2 if self.parts_are_codes and not self._is_named(row) else self._numbers(row)
        if not self._is_complete(row) or self.sums.matches(row, means=True) >= enough:
            return True
        if self._is_named(row):
            return False
        return self._in_doubt(number, label, "may be a summary", leave_out=self.parts_are_codes)

    def _is_summary_by_a_word(self, number: int, row: list[str], label: str) -> bool:
        """Judge a row that has such a word among others, as "Total air probe" does."""
        numbers, complete = self._numbers(row), self._is_complete(row)
        if complete and (self._is_named(row) or _MODEL.fullmatch(label) or not self.parts_are_codes):
            adds_up = self.sums.matches(row, means=False) == numbers
            return adds_up and self._in_doubt(number, label, _ADDS_UP, leave_out=True)
        if self.sums.matches(row, means=True) > 2 or (0 < numbers <= 2 and not complete):
            return True
        if 0 < numbers <= 2:
            return self._in_doubt(number, label, "may be a summary", leave_out=True)
        if complete and self.parts_are_codes and (self.reading.run or not _DIGIT.search(label)):
            return self._in_doubt(number, label, "may be a summary", leave_out=False)
        return False

    def _is_summary_by_its_sums(self, number: int, row: list[str], label: str) -> bool:
        """Judge a row whose label says nothing to the reader, such as "Carried forward"."""
        if _looks_like_a_part_number(label) and not _SAYS_TOTAL.match(label):
            return False
        numbers, sums = self._numbers(row), self.sums.matches(row, means=False)
        is_unlike = (
            bool(self.shapes)
            and self.parts_are_codes
            and not (self._description(row) or self.reading.is_final)
        )
        is_unlike = is_unlike and numbers > 0 and not self._is_complete(row) and not label.endswith(":")
        if sums >= 3 or (is_unlike and sums == numbers):
            return self._in_doubt(number, label, _ADDS_UP, leave_out=self.parts_are_codes)
        if is_unlike and not self._is_note(number, row, label):
            self._in_doubt(number, label, "lacks a number and is unlike the other parts", leave_out=False)
        return False

    def _in_doubt(self, number: int, label: str, doubt: str, *, leave_out: bool) -> bool:
        fate = "is left out" if leave_out else "is read as a part"
        choices = _choices(self.reading, number)
        self.reading.warn(f"row {number}, {quoted(label)}, {doubt}, and {fate}; give {choices}")
        return leave_out

    def _description(self, row: list[str]) -> str:
        return "" if self.description is None else row[self.description]

    def _is_note(self, number: int, row: list[str], label: str) -> bool:
        numbers = self._numbers(row)
        placeholders = sum(0 < len(row[at]) < 5 and not cells.is_number(row[at]) for at in self.numeric)
        if _SUBCHAPTER.fullmatch(label) and not numbers and not placeholders:
            return _shape(label) not in self.shapes
        is_described = bool(label and self._description(row)) and not _CHAPTER.fullmatch(label)
        is_described = is_described and not label.endswith(":")
        if is_described and (numbers or _looks_like_a_part_number(label.split()[0])):
            return False
        if _looks_like_a_part_number(label) or (label and placeholders > 1) or not self.numeric:
            return False
        if numbers:  # "Records: | 25", or a sentence that a comma has split
            first = next(filter(None, row))
            is_prose = first.endswith(":") or (self.parts_are_codes and first == label and " " in label)
            return (
                numbers == 1
                and is_prose
                and len(self.numeric) > 2
                and (first[-1] == ":" or not self.reading.run)
            )
        is_split = self.reading.delimiter == "," and label.count(" ") > 1
        is_name = label and not self.parts_are_codes and not _CHAPTER.fullmatch(label)
        if is_name or (is_described and not is_split):
            return self._in_doubt(number, label, "has no numbers", leave_out=True)
        return True

    def _is_shifted(self, row: list[str]) -> bool:
        """Tell whether a delimiter inside a value may have pushed the cells of a text file to the right."""
        width, delimiter = len(self.reading.names), self.reading.delimiter
        if not delimiter or len(row) <= width:
            return False
        # If the last column was empty, an unquoted 1,250 shows only in a number just after the last of ours.
        after = row[max(self.numeric, default=0) + 1]
        return any(row[width:]) or (delimiter == "," and bool(cells.amount(after)))

    def _repeats_headings(self, row: list[str]) -> bool:
        shown = [cells.plain(cell) for cell in row if cell]
        return any(shown == [cells.plain(cell) for cell in names if cell] for names in self.headings)

    def _is_plainly_a_part(self, row: list[str], label: str) -> bool:
        if self.date is not None:
            return bool(
                label
                and _DIGIT.search(row[self.date])
                and not _TOTAL.fullmatch(label)
                and not (" " in label and _SAYS_TOTAL.search(label))
                and not _SAYS_TOTAL.search(row[self.date])
            )
        if self.reading.run and self.parts_are_numbers and label.isdecimal():
            return True
        return (
            label[-1:].isdigit()
            and " " not in label
            and len(label) > 3
            and not _DATE.fullmatch(label)
            and all(_DIGIT.search(row[at]) for at in self.numeric)
            and not _HAS_SUMMARY_WORD.match(label)
            and not _SAYS_TOTAL.match(label)
        )

    def kind(self, number: int, row: list[str]) -> str | None:
        """Return what a row is if no part, an empty string for a part, or None after reporting a fault."""
        reading = self.reading
        label = next(filter(None, row)) if self.part is None else row[self.part]
        unreadable = [at for at, cell in enumerate(row) if type(cell) in _UNREADABLE]
        swallows = any(isinstance(row[at], cells.Unclosed) for at in unreadable)
        is_kept = number in reading.options.keep_rows
        if not swallows and not is_kept and not self._is_plainly_a_part(row, label):
            if self._repeats_headings(row):
                return "the headings again"
            may_number = not reading.parts and not reading.is_final and number < max(reading.rows)
            may_number = may_number and (not reading.run or label.strip("(.)").isdecimal())
            if row == self.numbering or (may_number and not self.numbering and layout.numbers_columns(row)):
                self.numbering = row
                return _NUMBERING
            if all(map(_RULE.fullmatch, row)):
                return "a ruled line"
            if self._is_summary(number, row, label):
                return TOTAL
            if not any(map(cells.is_number, row)) and layout.score(row, reading.options) >= COMPLETE - 1:
                rest = range(number, max(reading.rows) + 1)
                argument = f"{reading.options.skipping(rest)}, to read the first table alone"
                reading.faults.add(number, None, next(filter(None, row)), "begins another row of headings")
                reading.faults.suggest(argument)
                return None
            if not any(at in (self.part, *self.numeric) for at in unreadable) and self._is_note(
                number, row, label
            ):
                return NOTE
        for at in unreadable:
            reading.fault_in(number, at, _UNREADABLE[type(row[at])])
        if not unreadable and not is_kept and self._is_shifted(row):
            last = max(at for at, cell in enumerate(row) if cell)
            cause = "ends a row with more cells than headings; quote any value that holds the delimiter"
            reading.fault_in(number, last, cause, detail=", or add a heading")
            return None
        return None if unreadable else ""

    def kind_above(self, number: int, row: list[str]) -> str:
        """Return what a row above the headings is. One that looks like a part is a fault."""
        if self.reading.run or self._numbers(row) < 4:
            return TITLE
        if layout.numbers_columns(row):
            return _NUMBERING
        label = ("" if self.part is None else row[self.part]) or next(filter(None, row))
        cause = f"looks like a part, above the headings in row {self.reading.heading_rows[0]}"
        self.reading.faults.add(number, None, label, cause)
        self.reading.faults.suggest(_choices(self.reading, number))
        return TITLE


def sort_rows(reading: Reading) -> None:
    """Fill `reading.parts` and `reading.notes`, and put the rows that are no part in the account."""
    sorter, width, options = _Sorter(reading), len(reading.names), reading.options
    for number, row in reading.rows.items():
        if len(row) < width:
            row = row + [""] * (width - len(row))
        if number in reading.heading_rows:
            continue
        if number in options.skip_rows:
            kind: str | None = "as skip_rows says"
        elif number < reading.heading_rows[0] and number not in options.keep_rows:
            kind = sorter.kind_above(number, row)
        else:
            kind = sorter.kind(number, row)
        if kind == "":
            reading.parts[number] = row
            sorter.sums.rows.append(row)
        elif kind:
            reading.account.leave_out(number, kind, row)
            if kind in (NOTE, TOTAL):
                sorter.sums.group = len(sorter.sums.rows)
            if kind in (TITLE, NOTE):
                reading.notes.append(number)


def check_lengths(reading: Reading) -> None:
    """Warn of a few rows of a text file that are longer than the rest, as an unquoted 21,500 makes them.

    Such a row is no longer than the headings if the last column is mostly left off.
    """
    if reading.delimiter != "," or len(reading.parts) < 3:
        return
    usual, count = Counter(len(reading.rows[number]) for number in reading.parts).most_common(1)[0]
    after = 1 + max([*reading.run, *(at for at, _ in reading.amounts.values())], default=0)
    longer = [
        number
        for number in reading.parts
        if len(row := reading.rows[number]) > max(usual, after)
        and cells.is_number(row[after])
        and number not in reading.options.keep_rows
    ]
    if longer and 2 * len(longer) <= count:
        reading.warn(
            f"there are more cells in {row_list(longer)} than in the rest, so a comma may have split a "
            "number; put such a number in quotation marks, "
            f"or give {reading.options.keeping(longer)} if none is split"
        )
