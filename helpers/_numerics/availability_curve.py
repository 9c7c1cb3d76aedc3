"""A list's spares set against the fleet's availability: the curve, and the best stock for a goal."""

import contextlib

import numpy as np

from helpers._checks import Floats, Ints
from helpers._numerics import availability_factors, spare_gains

_HOPELESS = 1e-290  # below this a part's factor underflows, and the gains of its spares are not known


class Frontier:
    """Every useful spare above the least stock, with its gain in backorders and in log availability."""

    def __init__(self, parts: spare_gains.Catalogue, quantity: Ints, aircraft: int) -> None:
        self.parts, self.quantity, self.aircraft = parts, quantity, aircraft
        self.part, self.removes = spare_gains.useful(parts, "backorders")
        count = parts.count(self.part)
        self.steps = availability_factors.steps(
            parts.means, parts.ratios, parts.least, count, quantity, aircraft
        )
        self.fullest = parts.least + count
        self._known: dict[bytes, float] = {}
        self.highest = self.availability(self.fullest)

    def availability(self, stock: Ints) -> float:
        if (key := stock.tobytes()) not in self._known:
            demand = self.parts.means, self.parts.ratios
            self._known[key] = availability_factors.availability(*demand, stock, self.quantity, self.aircraft)
        return self._known[key]

    def _order(self, objective: str) -> Ints:
        """Return the order in which marginal analysis buys the spares."""
        in_log = np.where(self.steps.before < _HOPELESS, np.inf, self.steps.gain)
        gains = self.removes if objective == "backorders" else in_log
        return spare_gains.by_gain_for_price(self.parts, self.part, gains)

    def _availabilities(self, order: Ints) -> Floats:
        return self.highest * np.exp(-spare_gains.still_to_gain(self.steps.gain[order]))

    def curve(self, objective: str) -> dict[str, Floats]:
        """Return the cost, backorders and availability at each step of marginal analysis."""
        order = self._order(objective)
        cost = spare_gains.spent(self.parts, self.part[order])
        last = np.r_[np.diff(cost) > 0, True]  # free spares come all at once
        return {
            "cost": cost[last],
            "backorders": self.parts.backorders(self.fullest)
            + spare_gains.still_to_gain(self.removes[order])[last],
            "availability": self._availabilities(order)[last],
        }

    def first_reaching(self, target: float) -> Ints:
        """Return the stock at which marginal analysis reaches the target."""
        order = self._order("availability")
        bought = np.searchsorted(self._availabilities(order), target * (1 - 1e-12))
        return self.parts.least + self.parts.count(self.part[order[:bought]])

    def most_available(self, money: float) -> Ints | None:
        """Return the most available stock for `money` beyond the least, or None if every one gives 0."""
        settled = (self.parts.costs[self.part] == 0) | (self.steps.before < _HOPELESS)
        if (money := money - self.parts.prices[self.part[settled]].sum()) < 0:
            return None
        bought = spare_gains.most_gain(self.parts, self.part[~settled], self.steps.gain[~settled], money)
        return self.parts.least + self.parts.count(self.part[settled]) + bought

    def cheapest(self, target: float) -> Ints:
        """Return the cheapest stock whose availability reaches the target."""
        if self.availability(plenty := self.parts.with_free()) >= target:
            return plenty
        # No choice is left about a free spare, nor one without which its part alone would miss the target.
        aim = max(target, _HOPELESS)
        settled = (self.parts.costs[self.part] == 0) | (self.steps.before < aim * (1 - 1e-6))
        base = self.parts.least + self.parts.count(self.part[settled])
        part, gains = self.part[~settled], self.steps.gain[~settled]
        to_spare = float(np.log(self.highest / aim))
        least_money = max(self.parts.cost(base), self.parts.costs[part].min(initial=np.inf))

        # A sum of logarithms and the product round differently. First give a stock the benefit of the doubt,
        # so that one which just meets the target is found. If the product then falls short, take it away.
        doubt = 1e-11 * abs(to_spare) + 4e-16 * (len(base) + 10)
        for margin in (doubt, -doubt, -1e3 * doubt):
            bought = spare_gains.least_cost(self.parts, part, gains, max(to_spare + margin, 0), least_money)
            stocks, money = [base + bought], float(self.parts.prices @ bought)
            with contextlib.suppress(ValueError):  # of equally cheap stocks, prefer the most available
                stocks.append(base + spare_gains.most_gain(self.parts, part, gains, money))
            reached = [self.availability(stock) for stock in stocks]
            if max(reached) >= target:
                return stocks[int(np.argmax(reached))]
        if self.highest < target:
            raise ValueError(f"availability must be at most {self.highest!r} for this list, got {target!r}")
        return self.fullest
