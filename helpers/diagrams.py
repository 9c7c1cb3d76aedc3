"""Block diagrams: the probability that a system works, and where its next spare does most good.

Elements fail independently. Whatever is given per element may be a dict or a pandas column indexed by the
elements' names, or a list if the elements are named 0, 1, 2, ….
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks
from helpers._checks import Floats
from helpers._numerics import diagram_logs

_Name = diagram_logs.Name
_PerElement = Mapping[Any, ArrayLike] | ArrayLike

_MOST_PLACES = 300
_MOST_REPEATED = 8
_MOST_SPARES = 10_000


@dataclass(frozen=True)
class Diagram:
    """A system that works while at least k of its blocks work.

    Build a diagram with `series`, `parallel` or `k_out_of_n`. A name that stands in several places is one
    element, as in a bridge. Up to 8 elements may stand in several places, and the result is still exact.

    Parameters
    ----------
    k
        The number of blocks that must work.
    blocks
        The blocks. A block is another diagram, or the name of an element: text or a whole number.

    Examples
    --------
    >>> series("tank", parallel("left pump", "right pump")).elements
    ('tank', 'left pump', 'right pump')
    """

    k: int
    blocks: tuple["Diagram | _Name", ...]

    def __post_init__(self) -> None:
        if not self.blocks:
            raise ValueError("blocks must hold at least 1 element or diagram, got none")
        for block in self.blocks:
            if not isinstance(block, Diagram | str | Integral):
                raise ValueError(f"blocks must each be a name, a whole number or a diagram, got {block!r}")
        object.__setattr__(self, "k", _checks.one("k", _checks.whole("k", self.k, least=1)))
        if self.k > len(self.blocks):
            raise ValueError(f"k must be at most the number of blocks, {len(self.blocks)}, got {self.k}")
        places = Counter(self._places())
        if places.total() > _MOST_PLACES:
            raise ValueError(
                f"blocks must hold at most {_MOST_PLACES} elements in all, got {places.total()}; "
                "for a long series of parts, use best_kit or cheapest_kit"
            )
        if len(self._repeated()) > _MOST_REPEATED:
            raise ValueError(
                f"blocks must repeat at most {_MOST_REPEATED} elements, got {len(self._repeated())}; "
                "take the shared elements out in series, or simulate the system"
            )

    def _places(self) -> Iterator[_Name]:
        for block in self.blocks:
            yield from block._places() if isinstance(block, Diagram) else [block]

    def _repeated(self) -> list[_Name]:
        return [name for name, count in Counter(self._places()).items() if count > 1]

    def _gate(self) -> diagram_logs.Gate:
        return diagram_logs.Gate(self.k, [b._gate() if isinstance(b, Diagram) else b for b in self.blocks])

    def _probability(self, logs: Mapping[_Name, diagram_logs.Logs]) -> float | Floats:
        return _checks.plain(
            diagram_logs.probability(diagram_logs.system(self._gate(), logs, self._repeated()))
        )

    @property
    def elements(self) -> tuple[_Name, ...]:
        """The names of the elements, each once, in order of appearance."""
        return tuple(dict.fromkeys(self._places()))

    def probability(self, working: _PerElement) -> float | Floats:
        """Return the probability that the system works.

        Parameters
        ----------
        working
            The probability that each element works (P_i). Give an array for each element to try many cases at
            once.

        Returns
        -------
        The system's probability, P_sys.

        Examples
        --------
        >>> round(parallel("a", "b").probability({"a": 0.9, "b": 0.8}), 4)
        0.98
        """
        given = _per_element("working", working, self, _checks.probability)
        arrays = _checks.broadcast(**{f"working[{name!r}]": p for name, p in given.items()})
        return self._probability(
            {name: diagram_logs.logs_of(p) for name, p in zip(given, arrays, strict=True)}
        )


def series(*blocks: Diagram | _Name) -> Diagram:
    """Return a diagram that needs every one of its blocks.

    Parameters
    ----------
    *blocks
        The blocks. A block is another diagram, or the name of an element: text or a whole number.

    Returns
    -------
    A `Diagram`.

    Examples
    --------
    >>> round(series(0, 1).probability([0.9, 0.8]), 4)
    0.72
    """
    return Diagram(len(blocks), blocks)


def parallel(*blocks: Diagram | _Name) -> Diagram:
    """Return a diagram that needs any one of its blocks.

    Parameters
    ----------
    *blocks
        The blocks. A block is another diagram, or the name of an element: text or a whole number.

    Returns
    -------
    A `Diagram`.

    Examples
    --------
    >>> round(parallel(0, series(1, 2)).probability([0.5, 0.9, 0.8]), 4)
    0.86
    """
    return Diagram(1, blocks)


def k_out_of_n(k: int, *blocks: Diagram | _Name) -> Diagram:
    """Return a diagram that needs at least k of its blocks.

    Parameters
    ----------
    k
        The number of blocks that must work.
    *blocks
        The n blocks. A block is another diagram, or the name of an element: text or a whole number.

    Returns
    -------
    A `Diagram`.

    Examples
    --------
    >>> round(k_out_of_n(2, 0, 1, 2).probability([0.9, 0.9, 0.9]), 4)
    0.972
    """
    return Diagram(k, blocks)


def _per_element(
    name: str, values: Any, diagram: Diagram, check: Callable[[str, Any], Any]
) -> dict[_Name, Any]:
    """Check one value per element, and keep the order in which they were given."""
    if not isinstance(diagram, Diagram):
        raise ValueError(f"diagram must come from series, parallel or k_out_of_n, got {diagram!r}")
    if isinstance(values, str) or not np.iterable(values):
        raise ValueError(f"{name} must hold a value for each element, got {values!r}")
    pairs = list(values.items() if hasattr(values, "items") else enumerate(values))
    keys = [key for key, _ in pairs]
    if Counter(keys) != Counter(diagram.elements):
        raise ValueError(f"{name} must name each of the elements {list(diagram.elements)} once, got {keys}")
    return {key: check(f"{name}[{key!r}]", value) for key, value in pairs}


def system_probability(diagram: Diagram, means: _PerElement, stock: _PerElement) -> float | Floats:
    """Return the probability that a system works through the period, when its elements have spares.

    The spares are in cold standby: a spare does not age on the shelf, and is fitted at once. So an element
    works with the Poisson probability P_i = P(X_i ≤ S_i). Give an array for each element to try many kits at
    once.

    Parameters
    ----------
    diagram
        The system, from `series`, `parallel` or `k_out_of_n`.
    means
        The expected number of failures of each element over the period (μ_i = λ_i·t).
    stock
        The spares of each element (S_i, which the article calls m_i).

    Returns
    -------
    The system's probability, P_sys.

    Examples
    --------
    >>> round(system_probability(series("computer"), {"computer": 24 / 30}, {"computer": 1}), 2)
    0.81
    """
    demand = _per_element("means", means, diagram, _checks.demand)
    spares = _per_element("stock", stock, diagram, _checks.whole)
    arrays = _checks.broadcast(
        **{f"means[{name!r}]": demand[name] for name in demand},
        **{f"stock[{name!r}]": spares[name] for name in demand},
    )
    logs = {name: diagram_logs.standby(arrays[i], arrays[i + len(demand)]) for i, name in enumerate(demand)}
    return diagram._probability(logs)


@dataclass(frozen=True)
class SparesAdded:
    """The steps of `add_spares`, and the kit at which it stopped.

    Attributes
    ----------
    order
        For each spare in turn, the name of the element that got the spare.
    stock
        The final spares of each element (S_i).
    probabilities
        P_sys with 0, 1, 2, … spares. This array has one entry more than `order`.
    """

    order: list[_Name]
    stock: dict[_Name, int]
    probabilities: Floats


def add_spares(diagram: Diagram, means: _PerElement, probability: float) -> SparesAdded:
    """Add spares one at a time, each where the system gains most, until the system reaches a probability.

    This is Kucher and Vlasenko's rule for the fuel system, with spares in cold standby. The rule looks only
    one spare ahead, and it ignores prices. So a smaller kit may exist. A target that takes more than 10,000
    spares is refused.

    Parameters
    ----------
    diagram
        The system, from `series`, `parallel` or `k_out_of_n`.
    means
        The expected number of failures of each element over the period (μ_i = λ_i·t). A tie goes to the
        element that stands first here.
    probability
        The required probability that the system works (P_sys), below 1.

    Returns
    -------
    A `SparesAdded`, with the order of the spares, the final stock, and P_sys after each step.

    Examples
    --------
    >>> added = add_spares(series("a", parallel("b", "c")), {"a": 0.5, "b": 1, "c": 1}, 0.9)
    >>> added.order, added.stock
    (['a', 'b', 'b', 'a'], {'a': 2, 'b': 2, 'c': 0})
    """
    given = _per_element(
        "means", means, diagram, lambda name, mean: _checks.one(name, _checks.demand(name, mean))
    )
    target = _checks.one("probability", _checks.probability("probability", probability))
    kit = diagram_logs.GrowingKit(diagram._gate(), diagram._repeated(), given)
    if target == 1 and kit.can_fail:
        raise ValueError("probability must be below 1, as no stock is always enough, got 1")
    fewest = kit.fewest_spares(target, plenty=_MOST_SPARES)  # known at once, so that we can refuse early

    order: list[_Name] = []
    reached = [kit.probability]
    while kit.probability < target:
        if max(len(order) + 1, fewest) > _MOST_SPARES:
            raise ValueError(
                f"probability must be within reach of {_MOST_SPARES:,} spares, got {target}; "
                "shorten the period, or use cheapest_kit for parts in series"
            )
        log_odds = kit.try_each()
        best = int(np.argmax(log_odds >= log_odds.max() - 1e-9))  # the first of equals
        kit.keep(best)
        order.append(kit.names[best])
        reached.append(kit.probability)
    return SparesAdded(order, dict(zip(given, kit.stock.tolist(), strict=True)), np.array(reached))
