"""The default method's plan for bands of neighbouring k: which family searches which band next.

A first pass gives each band a quick task of the first family that serves it. If that leaves a k
wider than published, a quick Schinzel task follows. After that the most overdue goes next.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from boundsdb._campaign.improve.band_weights import BandWeights
from boundsdb._campaign.improve.parents import choose_parents
from boundsdb._campaign.improve.search_state import SearchState, TaskDraft
from boundsdb._campaign.improve.task_sizes import Size, size_of
from boundsdb._core.records import Task
from boundsdb.solver.inputs_and_outputs import Outcome, Target
from boundsdb.solver.method_catalogue import FAMILY_NEEDS, SCHINZEL, band_size
from boundsdb.solver.task_parameters import BandSearch

_FAMILIES = list(FAMILY_NEEDS)
_SCHINZEL = _FAMILIES.index(SCHINZEL)

_SEEDS, _FIRST_SEEDS = 8, 4
_UNSEEDED_RATE = 0.3
"""The share of later tasks that take no seed, so that they can fall into another basin."""


class _Turn(NamedTuple):
    family: int
    band: slice  # Of the plan's k.
    focus: int  # The index of the k for whose sake it is taken.
    is_first: bool = True
    fills_gaps: bool = False  # It is one walk, which passes stored tuples on to the k between them.


class BandPlan:
    def __init__(
        self, state: SearchState, ks: Sequence[int], random: np.random.Generator, is_timed: bool
    ) -> None:
        self._state, self._random = state, random
        self._ks = np.array(ks)
        self._open = np.ones(len(ks), np.bool_)
        self._weights = BandWeights(self._ks, state.published, races=state.until is not None)
        bands = list(self._bands())
        self.size, self._is_hurried = len(bands), is_timed and len(bands) > 1
        self._first_pass = deque(self._first_turns_of(_coarse_to_fine(bands)))

    def _bands(self) -> Iterator[slice]:
        band = slice(0, 0)
        while band.stop < len(self._ks):
            k = int(self._ks[band.stop])
            yield (band := self._weights.between(k, k + band_size(k) - 1))

    def _first_turns_of(self, bands: list[slice]) -> Iterator[_Turn]:
        """The bands that lack a tuple go first, so that a second short run covers more."""
        stored = [{k in self._state.stored for k in self._ks[band].tolist()} for band in bands]
        for band, has_tuple in sorted(zip(bands, stored, strict=True), key=lambda b: all(b[1])):
            turn = _Turn(int(self._weights.serves[:, band.start].argmax()), band, band.start)
            if len(has_tuple) > 1:
                yield turn._replace(fills_gaps=True)
            yield turn

    def has_work(self) -> bool:
        return bool(self._open.any())

    def first_turns(self) -> int:
        while self._first_pass and not self._is_waiting(self._first_pass[0]):
            self._first_pass.popleft()
        return len(self._first_pass)

    def _is_waiting(self, turn: _Turn) -> bool:
        untried = self._weights.turns[turn.family, turn.band] == 0
        return bool((self._open[turn.band] & untried).any())

    def notice(self, k: int, freshness: float) -> None:
        """The search state has a narrower tuple for k."""
        self._weights.notice(k, self._state.stored[k].diameter, freshness)
        self._open[self._weights.between(k, k)] = not self._state.has_enough(k)

    def learn(self, task: Task, outcome: Outcome) -> None:
        family = _FAMILIES.index(task.parameters["family"])
        band = self._weights.between(task.targets[0][0], task.targets[-1][0])
        if family < _SCHINZEL and self._weights.behind[band].any():
            self._first_pass.appendleft(_Turn(_SCHINZEL, band, band.start))
        if task.budget > 1 and outcome.reached:  # Or else it has only passed seeds on.
            self._weights.learn(family, outcome.reached, bool(outcome.finds))

    def draft(self) -> TaskDraft:
        turn = self._first_pass.popleft() if self.first_turns() else self._most_overdue()
        name, focus = _FAMILIES[turn.family], int(self._ks[turn.focus])
        targets = list(map(self._state.target, self._ks[turn.band][self._open[turn.band]].tolist()))
        size = Size(walks=1, settings={}, turns=0)
        if not turn.fills_gaps:
            size = size_of(name, focus, self._weights.turns[turn.family, turn.focus], self._random)
            if self._is_hurried and turn.is_first and turn.family < _SCHINZEL:
                targets = list(map(_no_wider_than_published, targets))
        self._weights.spend(turn.family, turn.band, size.turns)
        parents: tuple[str, ...] = ()
        if turn.is_first or self._random.random() >= _UNSEEDED_RATE:
            count = _FIRST_SEEDS if turn.is_first and not turn.fills_gaps else _SEEDS
            ends = targets[0].k, targets[-1].k
            parents = choose_parents(self._state, *ends, focus, count, self._random)
        any_seed = bool(parents) and any(target.stored is None for target in targets)
        parameters = BandSearch(name, any_seed, size.settings).record()
        return TaskDraft(parameters, tuple(targets), parents, size.walks, size.walks * focus * 5e-7)

    def _most_overdue(self) -> _Turn:
        """Its band is the most overdue of a few. Their edges vary, so that tuples cross them."""
        overdue = np.where(self._open, self._weights.overdue(), np.inf)
        family, focus = map(int, np.unravel_index(overdue.argmin(), overdue.shape))
        k = int(self._ks[focus])
        firsts = (k - self._random.integers(band_size(k), size=3)).tolist()
        bands = [self._weights.between(first, first + band_size(k) - 1) for first in firsts]
        band = max(bands, key=lambda band: (1 / (overdue[family, band] + 1e-3)).sum())
        return _Turn(family, band, focus, is_first=False)


def _coarse_to_fine(bands: list[slice]) -> list[slice]:
    """In such an order that a run that ends early has covered the whole range evenly."""
    return [bands[n] for n in sorted(range(len(bands)), key=lambda n: f"{n:032b}"[::-1])]


def _no_wider_than_published(target: Target) -> Target:
    """To store a wider tuple would be a waste of time, since the next family will beat it."""
    if target.stored is None and target.published:
        return target._replace(stored=target.published + 2)
    return target
