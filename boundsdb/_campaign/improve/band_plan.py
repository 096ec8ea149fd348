"""The default method's plan for bands of neighbouring k: which family searches which band next.

Each family has a weight at each k, and the pair whose turn is most overdue goes next. The weights
are learnt: a family that stays far wider than the best at some k gets few turns there.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from boundsdb._campaign.improve.parents import choose_parents
from boundsdb._campaign.improve.search_state import SearchState, TaskDraft
from boundsdb._core.records import Task
from boundsdb.solver.inputs_and_outputs import Outcome
from boundsdb.solver.method_catalogue import FAMILY_NEEDS, SCHINZEL, band_size, task_walks
from boundsdb.solver.task_parameters import BandSearch

_FAMILIES = list(FAMILY_NEEDS)

_BEHIND_WEIGHT = 9.0
"""A k that is still wider than published gets this many more turns than one that is level."""

_FRESH_WEIGHT, _FRESH_DECAY, _FRESH_REACH = 4.0, 0.7, 8
"""So does a k near a new record, but less with each turn that it takes."""

_LAG, _LEAST_SHARE = 0.17, 0.01
"""A family that is wider by this times the root of k gets e times fewer turns, but some."""

_MOST_FRUITLESS = 8

_HEAD_START = 0.5
"""The first family goes first. The others begin as if they had had this much of a turn.

That is for records. To reach a given diameter it is sooner for each to have a first turn at once.
"""

_SEEDS = 12
_UNSEEDED_RATE = 0.2
"""The share of tasks that take no seed, so that they can fall into another basin."""


class BandPlan:
    def __init__(self, state: SearchState, ks: Sequence[int], random: np.random.Generator) -> None:
        self._state, self._random = state, random
        self._ks = np.array(ks)
        self._open = np.ones(len(ks), np.bool_)
        self._behind = np.ones(len(ks), np.bool_)
        self._visited = np.zeros(len(ks), np.bool_)
        self._to_beat = np.array([state.published.get(k, np.inf) for k in ks], float)
        # By family and k:
        needs = FAMILY_NEEDS.values()
        self._serves = np.array([(self._ks >= n.least_k) & (self._ks <= n.most_k) for n in needs])
        head_start = _HEAD_START if state.until is None else 0.0
        self._turns = head_start * (self._serves.cumsum(axis=0) > 1)
        self._fresh, self._fruitless = np.zeros_like(self._turns), np.zeros_like(self._turns)
        self._reached = np.array(
            [self._to_beat if n.in_print else self._to_beat + np.inf for n in needs]
        )
        self._fatigue = np.array([[n.fatigue] for n in needs])
        self.size, covered = 0, 0
        for k in ks:
            if k > covered:
                self.size, covered = self.size + 1, k + band_size(k) - 1

    def has_work(self) -> bool:
        return bool(self._open.any())

    def is_first_pass(self) -> bool:
        return bool((self._open & ~self._visited).any())

    def notice(self, k: int, freshness: float) -> None:
        """The search state has a narrower tuple for k."""
        diameter, published = self._state.stored[k].diameter, self._state.published.get(k)
        if diameter < (published or 0):
            near = self._fresh[:, self._between(k - _FRESH_REACH, k + _FRESH_REACH)]
            np.maximum(near, freshness, out=near)
        row = self._between(k, k)
        self._behind[row] = diameter > (published or diameter)
        self._to_beat[row] = min(diameter, published or diameter)
        self._open[row] = not self._state.has_enough(k)

    def learn(self, task: Task, outcome: Outcome) -> None:
        if task.budget == 1 or not outcome.reached:
            return  # It has only passed seeds on.
        family = _FAMILIES.index(BandSearch(**task.parameters).family)
        rows = self._ks.searchsorted(list(outcome.reached))
        reached = self._reached[family]
        reached[rows] = np.minimum(reached[rows], list(outcome.reached.values()))
        self._fruitless[family, rows] = 0 if outcome.finds else self._fruitless[family, rows] + 1

    def draft(self) -> TaskDraft:
        overdue = self._overdue()
        family, row = map(int, np.unravel_index(overdue.argmin(), overdue.shape))
        name, focus, first_turn = _FAMILIES[family], int(self._ks[row]), not self._visited[row]
        band = self._band_around(focus, overdue[family], first_turn)
        ks = self._ks[band][self._open[band]].tolist()
        stored = sum(k in self._state.stored for k in ks)
        walks = task_walks(name, focus)
        if first_turn and 0 < stored < len(ks):  # One walk first fills the gaps from those tuples.
            walks = 1
        elif first_turn and FAMILY_NEEDS[name].fatigue:  # It shows soon whether it wins here.
            walks = FAMILY_NEEDS[name].trials + 2 * len(ks)
        self._visited[band] |= walks > 1
        self._turns[family, band] += walks / task_walks(SCHINZEL, focus)
        self._fresh[family, band] *= _FRESH_DECAY
        is_unseeded = not first_turn and self._random.random() < _UNSEEDED_RATE
        parents = (
            ()
            if is_unseeded
            else choose_parents(self._state, ks[0], ks[-1], focus, _SEEDS, self._random)
        )
        parameters = BandSearch(name, any_seed=bool(parents) and stored < len(ks)).record()
        return TaskDraft(
            parameters, tuple(map(self._state.target, ks)), parents, walks, walks * focus * 5e-7
        )

    def _overdue(self) -> NDArray[np.float64]:
        """By family and k: the turns taken, over the weight. The least goes next."""
        known = np.isfinite(self._reached) & np.isfinite(self._to_beat)
        lag = np.subtract(self._reached, self._to_beat, where=known, out=np.zeros(known.shape))
        weight = np.exp(-np.maximum(lag, 0) / (_LAG * np.sqrt(self._ks))) + _LEAST_SHARE
        weight *= 1 + _BEHIND_WEIGHT * self._behind + _FRESH_WEIGHT * self._fresh
        weight /= 1 + self._fatigue * np.minimum(self._fruitless, _MOST_FRUITLESS)
        return np.where(self._serves & self._open, self._turns / weight, np.inf)

    def _band_around(self, focus: int, overdue: NDArray[np.float64], first_turn: bool) -> slice:
        """The more overdue of a few. After the first turn the edges vary, so tuples cross them."""
        size = band_size(focus)
        firsts = [focus] if first_turn else (focus - self._random.integers(size, size=3)).tolist()
        bands = [self._between(first, first + size - 1) for first in firsts]
        return max(bands, key=lambda band: (1 / (overdue[band] + 1e-3)).sum())

    def _between(self, least: int, most: int) -> slice:
        return slice(*self._ks.searchsorted([least, most + 1]))
