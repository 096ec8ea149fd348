"""The plan for the sieves, the paper's method and polishing: each k in turn, by itself."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from boundsdb._campaign.improve.improve_options import UNLIMITED, Options
from boundsdb._campaign.improve.parents import choose_parents
from boundsdb._campaign.improve.search_state import SearchState, TaskDraft
from boundsdb._core.records import Task
from boundsdb.solver.inputs_and_outputs import Outcome
from boundsdb.solver.method_catalogue import SCHINZEL, SIEVES, task_walks

_GROWTH = 1.25
"""Every task that polishes begins at the given tuple. So each is longer than the last, by this."""


class SingleKPlan:
    def __init__(
        self, state: SearchState, ks: Sequence[int], options: Options, random: np.random.Generator
    ) -> None:
        self._state, self._options, self._random = state, options, random
        self._line = deque(ks)
        self._first_turns = self.size = len(ks)
        no_budget = options.seconds is None and options.iterations is None
        self._once = options.method in SIEVES or no_budget or options.parameters.get("T") == 0
        self._walks = float(task_walks(SCHINZEL, ks[0]))

    def has_work(self) -> bool:
        while self._line and self._state.has_enough(self._line[0]):
            self._line.popleft()
            self._first_turns -= 1
        return bool(self._line)

    def first_turns(self) -> int:
        return max(self._first_turns, 0)

    def draft(self) -> TaskDraft:
        k, options = self._line.popleft(), self._options
        self._first_turns -= 1
        if not self._once:
            self._line.append(k)
        targets = (self._state.target(k),)
        if options.method in SIEVES:
            return TaskDraft({}, targets, (), UNLIMITED, 0.0)
        if options.start:
            self._walks *= _GROWTH ** (1 / self.size)
            return TaskDraft({}, targets, (options.start,), int(min(self._walks, UNLIMITED)), 0.0)
        parents = choose_parents(self._state, k, k, k, 1, self._random)
        return TaskDraft(options.parameters, targets, parents, int(options.parameters["T"]), 0.0)

    def learn(self, task: Task, outcome: Outcome) -> None:
        pass

    def notice(self, k: int, freshness: float) -> None:
        pass
