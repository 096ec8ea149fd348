"""The default method's plan for one large k: rank the starts, try them, and promote the best.

The rungs are ever costlier ways to take a start. A start is promoted when it is among the best
third on its rung. So each rung gets about the same time, and no task waits for another. This is
Li et al.'s ASHA.
"""

from collections import deque
from collections.abc import Callable

from boundsdb._campaign import large_k_strategies
from boundsdb._campaign.improve.parents import nearest_stored
from boundsdb._campaign.improve.search_state import SearchState, TaskDraft
from boundsdb._campaign.improve.start_queue import QueuedStart, StartQueue
from boundsdb._core.records import Task, least
from boundsdb.solver.inputs_and_outputs import Outcome
from boundsdb.solver.method_catalogue import ADOPT, BARE, FAMILY_NEEDS, WALK
from boundsdb.solver.task_parameters import Attempt, Ranking, from_record

_PROMOTED = 3

_PARTS = 4
"""The ranking is shared by this many tasks for each family."""

_SPARE = 2**16
"""The survivors over which a window slides in a neighbour's sieve."""

_UP_TO_GROWTH = 1.02


class SuccessiveHalving:
    size = 1

    def __init__(
        self, state: SearchState, k: int, chosen: large_k_strategies.ChosenStrategy
    ) -> None:
        self._state, self._k, self._chosen, self._rungs = state, k, chosen, chosen.strategy.rungs
        self._width = large_k_strategies.first_width(k, self._rungs[0].means)
        self._to_adopt = deque(nearest_stored(state, k))
        sieve = self._width, self._rungs[0].means == BARE, large_k_strategies.ranking_depth(chosen)
        families = [name for name, needs in FAMILY_NEEDS.items() if k <= needs.most_k]
        self._to_rank = deque(
            Ranking(name, part, _PARTS, *sieve) for name in families for part in range(_PARTS)
        )
        self._ranking, self._out = len(self._to_rank), 0
        self._starts, self._repeats = StartQueue(), self._rungs[-1].means == WALK
        self._again: deque[tuple[int, QueuedStart]] = deque()
        self._steps: dict[Attempt, tuple[int, QueuedStart]] = {}  # The rung and the start of each.
        # By rung: the starts that were sent up to it, and the diameters that they reached there.
        self._sent: list[set[QueuedStart]] = [set() for _ in self._rungs]
        self._results: list[dict[QueuedStart, int]] = [{} for _ in self._rungs]
        self.best: int | None = None

    def is_satisfied(self) -> bool:
        enough = self._state.enough(self._k) or 0
        return self._state.has_enough(self._k) or (self.best is not None and self.best <= enough)

    def has_work(self) -> bool:
        if self.is_satisfied() or self._out >= self._chosen.at_once:
            return False
        if self._ranking:
            return bool(self._to_rank)
        return bool(self._again or self._has_starts() or self._has_more_to_gain())

    def _has_starts(self) -> bool:
        return bool(self._starts) and len(self._sent[0]) < self._chosen.strategy.starts

    def _has_more_to_gain(self) -> bool:
        """Only a walk may do better a second time."""
        if self._repeats:
            return bool(self._results[0])
        return self._promotion(self._ranked) is not None

    def first_turns(self) -> int:
        return int(self.best is None)

    def notice(self, k: int, freshness: float) -> None:
        pass

    def draft(self) -> TaskDraft:
        self._out += 1
        target = self._state.target(self._k)
        targets = (target._replace(stored=least(target.stored, self.best)),)
        width, up_to = min(self._width, (self.best or 2**62) // 2), self._chosen.up_to
        if self._to_adopt:
            attempt = Attempt(ADOPT, _SPARE, width, None, up_to)
            return TaskDraft(attempt.record(), targets, (self._to_adopt.popleft(),), 1, 0.0)
        if self._to_rank:
            return TaskDraft(self._to_rank.popleft().record(), targets, (), 0, 0.0)
        height, queued = self._next_step()
        self._sent[height].add(queued)
        rung = self._rungs[height]
        width = self.best // 2 if self._results[0] and self.best else width
        attempt = Attempt(*rung, width, queued.outline, up_to, queued.family)
        self._steps[attempt] = height, queued
        walks = rung.effort if rung.means == WALK else 1
        return TaskDraft(
            attempt.record(), targets, (), walks, large_k_strategies.task_seconds(self._k, rung)
        )

    def _next_step(self) -> tuple[int, QueuedStart]:
        """Each good h, then a start that has earned a higher rung, a new one, or the best left."""
        if self._again:
            return self._again.popleft()
        if self._has_starts() and (queued := self._starts.take_new_h()):
            return 0, queued
        if step := self._promotion(self._promoted):
            return step
        if self._has_starts():
            return 0, self._starts.take()
        if not self._repeats and (step := self._promotion(self._ranked)):
            return step
        height = max(height for height, results in enumerate(self._results) if results)
        return min(height + 1, len(self._rungs) - 1), self._ranked(height)[0]

    def _promotion(
        self, among: Callable[[int], list[QueuedStart]]
    ) -> tuple[int, QueuedStart] | None:
        """The highest step up that one of these starts has not yet taken."""
        for height in reversed(range(len(self._rungs) - 1)):
            for queued in among(height):
                if queued not in self._sent[height + 1]:
                    return height + 1, queued
        return None

    def _promoted(self, height: int) -> list[QueuedStart]:
        return self._ranked(height)[: max(len(self._results[height]) // _PROMOTED, height > 0)]

    def _ranked(self, height: int) -> list[QueuedStart]:
        """The starts that are close to the best on their rung."""
        results = self._results[height]
        widest = min(results.values(), default=0) * (1 + self._chosen.strategy.within)
        close = [each for each in results if results[each] <= widest]
        return sorted(close, key=results.__getitem__)

    def learn(self, task: Task, outcome: Outcome) -> None:
        self._out -= 1
        parameters, diameter = from_record(task.parameters), outcome.reached.get(self._k)
        self._starts.add(parameters.family, outcome.ranked_starts)
        if isinstance(parameters, Ranking):
            self._ranking -= 1
        elif (
            isinstance(parameters, Attempt) and parameters.up_to == self._chosen.up_to and diameter
        ):
            self.best = least(diameter, self.best)
            if parameters in self._steps:
                height, queued = self._steps[parameters]
                results = self._results[height]
                results[queued] = min(diameter, results.get(queued, diameter))
                if not height:
                    self._starts.learn(queued, diameter)

    def retry_refused(self, task: Task) -> None:
        """The verifier found a prime with no empty class. Let more primes strike, and try again."""
        attempt = from_record(task.parameters)
        if isinstance(attempt, Attempt) and attempt.up_to:
            up_to = max(int(attempt.up_to * _UP_TO_GROWTH) + 1, self._chosen.up_to or 0)
            self._chosen, self.best = self._chosen._replace(up_to=min(up_to, self._k)), None
            self._again.extend([self._steps[attempt]] if attempt in self._steps else [])
