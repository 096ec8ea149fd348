"""What the search asks of a family of starts."""

from collections.abc import Mapping
from typing import NamedTuple, Protocol

import numpy as np

from boundsdb.solver.problem import StopFlag
from boundsdb.solver.search.starts import Start


class Request(NamedTuple):
    widths: Mapping[int, int]  # For each k, the width of the windows wanted.
    random: np.random.Generator
    stop: StopFlag
    part: slice = slice(None)  # At large k, tasks share the ranking. This one takes this part.
    bare: bool = False  # Every prime will follow the rule: there is no greedy sieve.


class Family(Protocol):
    def starts(self, request: Request) -> list[Start]:
        """The most promising starts, the best first."""

    def adopts(self, centres: tuple[int, int]) -> bool:
        """Whether a stored tuple with these centres is one of the family."""
