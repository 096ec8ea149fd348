"""Decide what to search next. A plan depends on the store, the seed and past results alone."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from boundsdb._campaign.options import UNLIMITED, Options
from boundsdb._ground.records import Standing, Task
from boundsdb._ground.version import VERSION
from boundsdb._store.intake import Arrival
from boundsdb.solver.catalogue import DEFAULT, PAPER, SIEVES, SOLVER_VERSION
from boundsdb.solver.search.tuning import band_size, task_iterations

_BEHIND_WEIGHT = 5.0
"""A k that is still wider than published gets this many more turns than one that is level."""

_FRESH_WEIGHT, _FRESH_DECAY, _FRESH_REACH = 4.0, 0.7, 8
"""So does a k near a new record, but less with each turn that it takes."""

_SEEDS, _SEED_REACH = 12, 10
_ISLAND_RATE = 0.2
"""The share of tasks that take no seed, so that they can fall into another basin."""


class Planner:
    def __init__(self, options: Options, standings: Sequence[Standing], run_number: int) -> None:
        self._options = options
        self._random = np.random.default_rng([options.seed, run_number])
        self._blind = options.from_scratch or options.method in SIEVES
        self._published = {s.bound.k: s.bound.published for s in standings if s.bound.published}
        self._proven = {s.bound.k for s in standings if s.bound.optimal}
        self._held: dict[int, tuple[int, str]] = {}
        self._ks = np.array(options.ks)
        self._turns = np.zeros(len(self._ks))
        self._fresh = np.zeros(len(self._ks))
        self._open = np.ones(len(self._ks), np.bool_)
        self._behind = np.ones(len(self._ks), np.bool_)
        self._iterations_left = options.iterations or UNLIMITED
        self.look_at(standings)
        self.skipped = [k for k in options.ks if k in self._held and self._is_optimal(k)]
        self.bands = self._count_bands()

    def look_at(self, standings: Iterable[Standing]) -> None:
        """Take in what the store holds, to which other processes may have added."""
        for standing in () if self._blind else standings:
            if standing.best and standing.best.digest:
                self._hold(standing.best.k, standing.best.diameter, standing.best.digest, 0.25)

    def absorb(self, task: Task, iterations: int, arrivals: Iterable[Arrival]) -> None:
        if self._options.iterations:
            self._iterations_left += task.budget - max(iterations, 1)
        for arrival in arrivals:
            self._hold(arrival.k, arrival.diameter, arrival.digest, 1.0)

    def _hold(self, k: int, diameter: int, digest: str, freshness: float) -> None:
        if k in self._held and self._held[k][0] <= diameter:
            return
        self._held[k] = diameter, digest
        if diameter < self._published.get(k, 0):
            near = self._between(k - _FRESH_REACH, k + _FRESH_REACH)
            self._fresh[near] = np.maximum(self._fresh[near], freshness)
        row = self._between(k, k)
        self._behind[row] = diameter > self._published.get(k, diameter)
        self._open[row] &= diameter > (self._enough(k) or 0)

    def _is_optimal(self, k: int) -> bool:
        return k in self._proven and self._held[k][0] <= self._published[k]

    def _enough(self, k: int) -> int | None:
        until = self._options.until
        asked = self._published.get(k) if until == "published" else until
        proven = self._published[k] if k in self._proven else None
        return max((d for d in (asked, proven) if isinstance(d, int)), default=None)

    def _between(self, least: int, most: int) -> slice:
        return slice(*np.searchsorted(self._ks, [least, most + 1]))

    def _band_size(self, k: int) -> int:
        return band_size(k) if self._options.method == DEFAULT else 1

    def _count_bands(self) -> int:
        bands, covered = 0, 0
        for k in self._ks[self._open].tolist():
            if k > covered:
                bands, covered = bands + 1, k + self._band_size(k) - 1
        return bands

    def has_work(self) -> bool:
        return bool(self._open.any()) and self._iterations_left > 0

    def is_first_pass(self) -> bool:
        return bool((self._open & (self._turns == 0)).any())

    def next_task(self) -> Task:
        """A band around the k whose turn is most overdue. Its edges vary, so tuples cross them."""
        weight = 1 + _BEHIND_WEIGHT * self._behind + _FRESH_WEIGHT * self._fresh
        row = int(np.where(self._open, self._turns / weight, np.inf).argmin())
        focus, first_turn = int(self._ks[row]), not self._turns[row]
        size = self._band_size(focus)
        least = focus if first_turn else focus - int(self._random.integers(size))
        band = self._between(least, least + size - 1)
        ks = self._ks[band][self._open[band]].tolist()
        # Where the band has tuples and gaps, one iteration first fills the gaps from those tuples.
        fills_gaps = first_turn and len({k in self._held for k in ks}) == 2
        self._turns[band] += 0.01 if fills_gaps else 1
        self._fresh[band] *= _FRESH_DECAY
        if self._runs_once():
            self._open[band] = False
        island = not first_turn and self._random.random() < _ISLAND_RATE
        return Task(
            method=self._options.method,
            parameters=self._options.parameters,
            targets=tuple(map(self._target, ks)),
            parents=() if island else self._parents(ks[0], ks[-1], focus),
            seed=int(self._random.integers(2**53)),
            budget=self._budget(focus, first_turn, 1 if fills_gaps else UNLIMITED),
            version=VERSION,
            solver_version=SOLVER_VERSION,
        )

    def _runs_once(self) -> bool:
        options = self._options
        no_budget = options.seconds is None and options.iterations is None
        return options.method in SIEVES or no_budget or options.parameters.get("T") == 0

    def _target(self, k: int) -> tuple[int, int | None, int | None, int | None]:
        held = self._held[k][0] if k in self._held else None
        return k, held, self._published.get(k), self._enough(k)

    def _budget(self, k: int, first_turn: bool, most: int) -> int:
        options = self._options
        if options.method in SIEVES:
            return UNLIMITED
        budget = int(options.parameters["T"]) if options.method == PAPER else task_iterations(k)
        budget = min(budget, most)
        if options.iterations:
            share = max(options.iterations // self.bands, 1) if first_turn else budget
            budget = min(budget, share, self._iterations_left)
            self._iterations_left -= budget
        return budget

    def _parents(self, least: int, most: int, focus: int) -> tuple[str, ...]:
        """The best tuple nearest to the focus, and a sample of the others near the band."""
        if self._options.method in SIEVES:
            return ()
        near = self._held_within(least - _SEED_REACH, most + _SEED_REACH)
        if not len(near):
            reach = max(focus // 20, 2 * _SEED_REACH)
            near = self._held_within(least - reach, most + reach)
        near = near[np.argsort(abs(near - focus), kind="stable")]
        others = self._random.permutation(near[1:])[: _SEEDS - 1]
        chosen = [*near[:1], *others] if self._options.method == DEFAULT else near[:1]
        return tuple(self._held[k][1] for k in chosen)

    def _held_within(self, least: int, most: int) -> NDArray[np.int64]:
        return np.array([k for k in range(least, most + 1) if k in self._held], np.int64)
