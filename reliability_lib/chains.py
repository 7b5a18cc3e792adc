"""Markov chains as lists of transitions. Equations and state graphs come from these."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliability_lib._checks import typed

__all__ = ["Transition", "generator", "states"]


@dataclass(frozen=True)
class Transition:
    """An arrow of a state graph. `rate` is the rate's name as the paper writes it, in LaTeX."""

    source: str
    target: str
    rate: str


@typed
def states(transitions: Iterable[Transition]) -> list[str]:
    """Return the states in order of first mention."""
    return list(dict.fromkeys(end for arrow in transitions for end in (arrow.source, arrow.target)))


@typed
def generator(transitions: Sequence[Transition], rates: Mapping[str, Any]) -> NDArray[Any]:
    """Return the matrix Q of Kolmogorov's equations x' = Q x. Rates are numbers or symbols."""
    index = {state: position for position, state in enumerate(states(transitions))}
    matrix: list[list[Any]] = [[0] * len(index) for _ in index]
    for arrow in transitions:
        source, target = index[arrow.source], index[arrow.target]
        matrix[target][source] += rates[arrow.rate]
        matrix[source][source] -= rates[arrow.rate]
    return np.array(matrix)
