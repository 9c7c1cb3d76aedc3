"""Block diagrams in logarithms, so that neither a tiny probability nor a tiny risk loses its digits."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from helpers._checks import Floats

Name = str | int
Logs = tuple[Floats, Floats]  # log P(works) and log P(fails)


class Gate(NamedTuple):
    """It works while at least `k` of its `inputs` do."""

    k: int
    inputs: Sequence["Gate | Name"]


def logs_of(working: Floats) -> Logs:
    with np.errstate(divide="ignore"):
        return np.log(working), np.log1p(-working)


def probability(logs: Logs) -> Floats:
    works, fails = logs
    return np.where(works < fails, np.exp(works), -np.expm1(fails))


def standby(mean: Floats, stock: Any) -> Logs:
    """An element with cold-standby spares works while its Poisson count of failures is at most its stock."""
    with np.errstate(divide="ignore"):
        return np.log(special.pdtr(stock, mean)), np.log(special.pdtrc(stock, mean))


def system(gate: Gate, logs: Mapping[Name, Logs], repeated: list[Name]) -> Logs:
    """Inputs that share an element are independent once its state is known, so average over its states."""
    if not repeated:
        return _independent(gate, logs)
    name, *rest = repeated
    works, fails = logs[name]
    certain, never = np.zeros_like(works), np.full_like(works, -np.inf)
    up = system(gate, {**logs, name: (certain, never)}, rest)
    down = system(gate, {**logs, name: (never, certain)}, rest)
    return np.logaddexp(works + up[0], fails + down[0]), np.logaddexp(works + up[1], fails + down[1])


def _independent(gate: Gate | Name, logs: Mapping[Name, Logs]) -> Logs:
    if not isinstance(gate, Gate):
        return logs[gate]
    inner = [_independent(each, logs) for each in gate.inputs]
    fatal = len(inner) - gate.k + 1  # this many failures stop it; count whichever is fewer
    if gate.k <= fatal:
        return _at_least(gate.k, inner)
    return _at_least(fatal, [pair[::-1] for pair in inner])[::-1]


def _at_least(k: int, events: list[Logs]) -> Logs:
    """The logs of P(at least k of the independent events happen) and of P(fewer do)."""
    exactly = np.full((k + 1, *events[0][0].shape), -np.inf)  # row j: j so far; the last row: k or more
    exactly[0] = 0
    for happens, does_not in events:
        one_more = exactly[:-1] + happens
        exactly[:-1] += does_not
        exactly[1:] = np.logaddexp(exactly[1:], one_more)
    return exactly[-1], np.logaddexp.reduce(exactly[:-1])


class GrowingKit:
    """A system whose `stock` of spares starts empty and grows one at a time, and its `probability`."""

    def __init__(self, gate: Gate, repeated: list[Name], means: Mapping[Name, float]) -> None:
        self.gate, self.repeated = gate, repeated
        self.names, self.means = list(means), np.array(list(means.values()))
        self.stock = np.zeros(len(means), dtype=np.int64)
        self.now = -self.means, standby(self.means, self.stock)[1]
        empty = self._one_at_a_time(self.now, self.now)
        self.probability, self.can_fail = probability(empty)[0], empty[1][0] > -np.inf

    def _one_at_a_time(self, new: Logs, others: Logs) -> Logs:
        """Entry j is the system in which element j alone has its new value."""
        changed = np.eye(len(self.names), dtype=bool)
        works, fails = (np.where(changed, a[:, None], b[:, None]) for a, b in zip(new, others, strict=True))
        logs = {name: (works[i], fails[i]) for i, name in enumerate(self.names)}
        return system(self.gate, logs, self.repeated)

    def fewest_spares(self, target: float, plenty: int) -> int:
        """A lower bound: bisect for what each element needs even if all the others have `plenty`."""
        needed, others = np.zeros_like(self.stock), standby(self.means, plenty)
        for step in 2 ** np.arange(plenty.bit_length())[::-1]:
            trials = self._one_at_a_time(standby(self.means, needed + step - 1), others)
            needed += step * (probability(trials) < target)
        return int(needed.sum())

    def try_each(self) -> Floats:
        """Return the system's log odds with one more spare of each element in turn.

        They rise with its probability, and tell kits apart both near 0 and near 1.
        """
        works, fails = standby(self.means, self.stock + 1)
        # Where the cdf underflows, add its next term to the logarithm that we already have.
        term = special.xlogy(self.stock + 1, self.means) - self.means - special.gammaln(self.stock + 2)
        self.next = np.where(works < -600, np.logaddexp(self.now[0], term), works), fails
        self.trials = self._one_at_a_time(self.next, self.now)
        return self.trials[0] - self.trials[1]

    def keep(self, element: int) -> None:
        """Keep one of the spares that `try_each` has just tried."""
        self.stock[element] += 1
        self.now[0][element], self.now[1][element] = self.next[0][element], self.next[1][element]
        self.probability = probability(self.trials)[element]
