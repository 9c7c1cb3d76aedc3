"""The project's fleet, with its true rates. Reading this spoils nothing unless you also run it on your seed.

A seed must give the same fleet on every platform and in every release, or a class could not be scored. So
each draw comes from `random.random`, the one stream that Python promises to keep; NumPy promises none.
"""

import math
import random
import re
import unicodedata
from typing import NamedTuple

import pandas as pd

NAME = r"[^\W_]([\w .,'’@+-]{0,58}[^\W_])?"  # safe in the name of a file, on every system
PARTS, MONTHS = 40, 36
_NAMES = ["valve", "pump", "sensor", "actuator", "filter"]
_SYSTEMS = ["Fuel", "Hydraulic", "Bleed air", "Oil", "Brake", "Water", "Cooling", "De-icing"]


class Fleet(NamedTuple):
    """The `parts` have their true `yearly_demand` and `variance_ratio`. `removals` has a row for each."""

    aircraft: int
    budget: int
    parts: pd.DataFrame
    removals: pd.DataFrame


def _between(draw: random.Random, low: float, high: float) -> float:
    """Draw evenly on a scale of logarithms."""
    return low * (high / low) ** draw.random()


def _removals(draw: random.Random, mean: float, ratio: float) -> int:
    """Draw a negative binomial count, which is a Poisson number of lumps, by adding up its probabilities."""
    chance = math.exp(-mean) if ratio == 1 else ratio ** (-mean / (ratio - 1))
    count, left = 0, draw.random()
    while left > chance > 0:
        left -= chance
        chance *= (mean + count * (ratio - 1)) / ratio / (count + 1)
        count += 1
    return count


def fleet(seed: str) -> Fleet:
    if not isinstance(seed, str) or not seed:
        raise ValueError(f'seed must be some text, in quotes, such as "0417", got {seed!r}')
    draw = random.Random(unicodedata.normalize("NFC", seed).encode(errors="surrogatepass"))
    aircraft, series = 8 + int(9 * draw.random()), 1000 + int(9000 * draw.random())
    rows, history, budget = [], [], 0.0
    for index, kind in enumerate(sorted(range(PARTS), key=lambda _: draw.random())):
        is_rare, is_lumpy = kind < 12, kind >= 30
        yearly = round(_between(draw, 0.05, 0.6) if is_rare else _between(draw, 2, 30), 3)
        ratio = round(_between(draw, 4, 12), 2) if is_lumpy else 1.0
        cost = 10 * round(_between(draw, 10, 200) if is_lumpy else _between(draw, 20, 3000))
        days = 30 * (1 + int(6 * draw.random()))
        name = f"{_SYSTEMS[index // len(_NAMES)]} {_NAMES[index % len(_NAMES)]}"
        quantity = 1 + int(4 * draw.random())
        rows.append([f"P{series}-{index + 1:02}", name, quantity, cost, days, yearly, ratio])
        history.append([_removals(draw, yearly / 12, ratio) for _ in range(MONTHS)])
        mean = yearly * days / 365
        budget += cost * (mean + 1.2 * math.sqrt(ratio * mean))

    columns = ["part", "description", "quantity", "cost", "lead_days", "yearly_demand", "variance_ratio"]
    parts = pd.DataFrame(rows, columns=columns)
    months = [f"{2023 + month // 12}-{month % 12 + 1:02}" for month in range(MONTHS)]
    return Fleet(aircraft, 1000 * round(budget / 1000), parts, pd.DataFrame(history, parts["part"], months))


def check_name(name: str) -> None:
    """Refuse a name that cannot be part of a file's name. A fleet may have no name."""
    if not isinstance(name, str) or (name and not re.fullmatch(NAME, name)):
        raise ValueError(
            "name must be text that can be part of a file's name: at most 60 letters, digits, spaces, dots "
            f"and hyphens, with a letter or a digit at each end, got {name!r}"
        )
