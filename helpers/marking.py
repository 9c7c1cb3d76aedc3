"""For a teacher: give each student of a class a fleet, and mark the stock lists that they hand in."""

import os
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from helpers._files.parts import stock_list
from helpers._numerics import hidden_fleet
from helpers.export import write_table
from helpers.project import score_stock, write_fleet

# The least value of `yours - course` in each band. book/teachers.md gives the measured luck behind them.
_BANDS = {"A": -0.05, "B": -0.20, "C": -0.40, "D": -1.0}
# A file with one of these endings is a student's report or notebook. Any other file is taken for a list.
_REPORTS = {".pdf", ".doc", ".docx", ".odt", ".rtf", ".md", ".ipynb", ".py", ".png", ".jpg", ".jpeg"}
_NUMBERS = ["yours", "course", "difference", "rule", "best", "cost", "budget"]
_COLUMNS = ["student", "status", "band", *_NUMBERS, "files", "note"]


def _words(text: str) -> str:
    """Return a name's words with a space on each side, so that 0417 is not found in 10417."""
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFC", text).casefold())
    return f" {' '.join(words)} "


def _seeds(students: Iterable[str], secret: str) -> dict[str, str]:
    """Return the seed of each student's fleet."""
    if not isinstance(secret, str) or not secret.strip():
        raise ValueError(f"secret must be a phrase in quotes, got {secret!r}")
    names = list(students) if isinstance(students, Iterable) and not isinstance(students, str) else []
    if not names:
        raise ValueError(f'students must be a list of names, such as ["0417", "0418"], got {students!r}')
    seen: dict[str, str] = {}
    for name in names:
        if not isinstance(name, str) or not _words(name).strip():
            raise ValueError(f'each of students must be text in quotes, such as "0417", got {name!r}')
        if _words(name) in seen:
            raise ValueError(f"students must have different names, got {seen[_words(name)]!r} and {name!r}")
        seen[_words(name)] = name
    return {name: f"{secret} {name}" for name in names}


def write_class(folder: str | os.PathLike[str], students: Iterable[str], secret: str) -> None:
    """Write a folder for each student, with the three files of that student's own fleet.

    No file is written over, so you may call this again with a student who has joined late.

    Parameters
    ----------
    folder
        Where to write the students' folders. It is created if need be.
    students
        A name or a student number for each student, as text. It names the student's folder and fleet.
    secret
        A long phrase that only you know. A student's seed is the secret, a space, and the student's name.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_class(folder, ["0417", "0418"], "a long phrase that only you know")
    ...     sorted(os.listdir(folder))
    ['0417', '0418']
    """
    seeds = _seeds(students, secret)
    for student in seeds:
        hidden_fleet.check_name(student)
    # The fleets that exist come first, so that a mistyped secret is found before a new fleet is made from it.
    for student in sorted(seeds, key=lambda name: not Path(folder, name, "parts.csv").expanduser().exists()):
        try:
            write_fleet(Path(folder, student), seeds[student], name=student)
        except ValueError:
            raise ValueError(
                f"secret must be the phrase that made the files in {Path(folder, student)}, but it gives "
                "other files. Check the phrase, letter by letter. For a new class, name a new folder."
            ) from None


def _handed_in(folder: Path) -> list[Path]:
    """Return the files in a folder and below it, but not those that a system or a spreadsheet hides there."""
    paths = sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return [path for path in paths if not any(part.startswith((".", "~$")) for part in path.parts)]


def _named_by(path: Path, students: dict[str, str]) -> list[str]:
    """Return the students whom a file's path names. `students` has the `_words` of each name."""
    text = _words(re.sub(r"\(\d+\)", "", str(path.with_suffix(""))))  # a browser adds (1) to a second copy
    named = []
    for student in sorted(students, key=lambda name: -len(students[name])):  # Ann Lee is not also Ann
        if students[student] in text:
            named.append(student)
            text = text.replace(students[student], " / ")
    return sorted(named)


def _printable(text: str) -> str:
    """Spell out any character that a workbook cannot hold, so that one odd file cannot stop the table."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def _band(difference: float) -> str:
    return next(band for band, least in _BANDS.items() if round(difference, 3) >= least)


def _is_prose(path: Path, seed: str) -> bool:
    """Is this a .txt file that cannot be read as a list? A list and a report may both have that ending."""
    if path.suffix.lower() != ".txt":
        return False
    try:
        stock_list.read(path, hidden_fleet.fleet(seed).parts["part"].tolist())
    except (ValueError, OSError):
        return True
    return False


def _mark(folder: Path, files: list[Path], seed: str) -> dict[str, Any]:
    """Return one student's cells of the table, given all the files that name the student."""
    lists = [file for file in files if file.suffix.lower() not in _REPORTS]
    if not lists:
        return {"status": "missing", "note": "None of these files is a stock list." if files else ""}
    prose = [file for file in lists if _is_prose(folder / file, seed)]
    if prose == lists:  # one of them may be a faulty list, and its fault must be shown
        prose = []
    lists = [file for file in lists if file not in prose]
    if len(lists) > 1:
        names = "; ".join(file.as_posix() for file in lists)
        return {"status": "several files", "note": f"Keep only one of these, and mark again: {names}"}
    try:
        score = score_stock(folder / lists[0], seed)
    except (ValueError, OSError) as fault:
        return {"status": "refused", "note": " ".join(str(fault).split())[:1000]}
    scores = score.plans["availability"].round(3).to_dict()
    difference = round(scores["yours"] - scores["course"], 3)
    money = {"cost": score.cost, "budget": score.budget}
    note = " ".join(f"{file.as_posix()} was taken for a report." for file in prose)
    result = {"band": _band(difference), "difference": difference, **scores, **money}
    return {"status": "scored", **result, "note": note}


def mark_class(
    folder: str | os.PathLike[str],
    students: Iterable[str],
    secret: str,
    *,
    save_as: str | os.PathLike[str] | None = None,
) -> pd.DataFrame:
    """Score each student's stock list, and print who and what could not be scored.

    A file belongs to the student whose name is in the file's name, or in the name of its subfolder. The files
    are only read, and no student's code is run.

    Parameters
    ----------
    folder
        The folder of hand-ins. A list may be any kind of file that `read_parts` takes.
    students
        The names that `write_class` was given.
    secret
        The phrase that `write_class` was given.
    save_as
        A file to save the table in, ending in `.xlsx` or `.csv`. It replaces an earlier file of that name.

    Returns
    -------
    A table with one row for each student, and then one row for each file that is no student's. The `status`
    of a row is "scored", "missing", "several files", "refused" or "unclaimed". A scored row has the four
    availabilities of a `Score`, the `difference` yours − course, and its `band`, from A to D.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "my list.csv").write_text("part,stock")
    ...     marks = mark_class(folder, ["0417"], "a long phrase that only you know")
    Scored 0 of 1 students.
    Missing: 0417
    Unclaimed: my list.csv
    """
    seeds, top = _seeds(students, secret), Path(folder).expanduser()
    if not top.is_dir():
        raise ValueError(f"folder must be a folder of hand-ins, got {os.fspath(folder)!r}")
    words = {student: _words(student) for student in seeds}
    named = {file: _named_by(file, words) for file in _handed_in(top)}
    rows = []
    for student, seed in seeds.items():
        files = [file for file in named if named[file] == [student]]
        names = "; ".join(file.as_posix() for file in files)
        rows.append({"student": student, "files": names, **_mark(top, files, seed)})
    for file, claimants in named.items():
        if len(claimants) != 1:
            note = f"It names {' and '.join(claimants) or 'no student'}. Rename it, and mark again."
            rows.append({"status": "unclaimed", "files": file.as_posix(), "note": note})

    marks = pd.DataFrame(rows, columns=_COLUMNS).astype(dict.fromkeys(_NUMBERS, float))
    for column in ("student", "band", "files", "note"):
        marks[column] = [_printable(text) if isinstance(text, str) else "" for text in marks[column]]
    print(f"Scored {(marks['status'] == 'scored').sum()} of {len(seeds)} students.")
    for status in ("missing", "several files", "refused", "unclaimed"):
        column = "files" if status == "unclaimed" else "student"
        if found := marks.loc[marks["status"] == status, column].tolist():
            print(f"{status.capitalize()}: {', '.join(found)}")
    if save_as is not None:
        write_table(marks, save_as)
    return marks
