"""What the search asks of a family of starts."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from boundsdb.solver.inputs_and_outputs import StopFlag
from boundsdb.solver.local_search.starts import Start


class Request(NamedTuple):
    widths: Mapping[int, int]  # For each k, the width of the windows wanted.
    random: np.random.Generator
    stop: StopFlag
    part: slice = slice(None)  # At large k, tasks share the ranking. This one takes this part.
    bare: bool = False  # Every prime will follow the rule: there is no greedy sieve.
    depth: int | None = None  # The sieve will be about as good as the rule that stops here.
    urgent: Sequence[int] = ()  # The k that are still wider than published.

    def draw_k(self) -> int:
        """One of the k. Half of the draws go to the urgent ones, if there are any."""
        ks = self.urgent if self.urgent and self.random.random() < 0.5 else list(self.widths)
        return ks[int(self.random.integers(len(ks)))]


class Family(Protocol):
    def starts(self, request: Request) -> list[Start]:
        """The most promising starts, the best first."""

    def adopts(self, centres: tuple[int, int]) -> bool:
        """Whether a stored tuple with these centres is one of the family."""
