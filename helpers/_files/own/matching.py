"""Matching the part numbers of another file to those of the list."""

import re
from collections import defaultdict
from collections.abc import Sequence

import pandas as pd

from helpers._files.own.findings import Findings, some
from helpers._files.sheets import cells

_LOOK_ALIKE = str.maketrans("авекмнорстухіo", "abekmh0pctyxi0")  # Cyrillic letters, and the letter O
_JOIN = "To count each near number as that part, give join_near_matches=True."


def _loose_keys(number: str) -> set[str]:
    """Return what is left of a number without its leading zeros, and without its punctuation.

    >>> sorted(_loose_keys("0210.07")), sorted(_loose_keys("417.0"))
    (['210-7', '21007'], ['417'])
    """
    groups = re.findall(r"[^\W_]+", cells.part_key(number).removesuffix(".0").translate(_LOOK_ALIKE))
    return {"-".join(group.lstrip("0") for group in groups), "".join(groups).lstrip("0")} - {""}


def _near(parts: Sequence[str], strangers: Sequence[str]) -> dict[str, list[str]]:
    """Return, for each of the `strangers`, the `parts` whose numbers are nearly the same."""
    alike = defaultdict(list)
    for part in parts if strangers else ():
        for key in _loose_keys(part):
            alike[key].append(part)
    return {one: sorted({part for key in _loose_keys(one) for part in alike[key]}) for one in strangers}


def by_list(
    table: pd.DataFrame, parts: pd.Series, argument: str, join_near: bool, findings: Findings
) -> tuple[pd.DataFrame, pd.Series]:
    """Return the rows of a `table` added up under the list's part numbers, and each part's near matches.

    The table's index holds its part numbers. Those that the list lacks are reported, and left out. A part's
    near matches are a text, which is empty if it has none that was left out.
    """
    file, numbers = {"stock": "stock report", "usage": "log"}[argument], list(map(str, table.index))
    known = dict(zip(map(cells.part_key, parts), parts, strict=True))
    found = {number: known.get(cells.part_key(number)) for number in numbers}
    near = _near(parts.tolist(), [number for number in found if found[number] is None])
    if join_near:
        joined = {number: near.pop(number)[0] for number in list(near) if len(near[number]) == 1}
        findings.about(f"Joined from the {file}", joined, [f"as {part}" for part in joined.values()])
        found |= joined
    advice = _JOIN * any(len(matches) == 1 for matches in near.values())
    if not any(found.values()):
        raise ValueError(
            f"{argument} must have a part number of the list, such as {parts.iloc[0]!r}, got only "
            f"{some(numbers)}. {advice or f'Is it the {file} of these parts?'}"
        )
    strangers = sorted(near, key=lambda number: not near[number])  # those with a near match first
    details = [f"near {' or '.join(near[number])}" * bool(near[number]) for number in strangers]
    findings.about(f"In the {file}, but not in the list, so not counted", strangers, details, advice)
    hints = {part: f"near {number}" for number in near for part in near[number]}
    rows = table.groupby(pd.Series(numbers).map(found).to_numpy()).sum(min_count=1)
    return rows, parts.map(lambda part: hints.get(part, ""))
