"""The default method's plan for one large k: rank the starts, try them, and promote the best.

The rungs are ever dearer ways to take a start. A lead climbs when it is among the best third on its
rung, so each rung gets about the same time, and no task waits for another (Li et al.'s ASHA).
"""

from collections import deque
from collections.abc import Callable

from boundsdb._campaign import large_k_strategies
from boundsdb._campaign.improve.parents import nearest_held
from boundsdb._campaign.improve.search_state import Board, Draft
from boundsdb._campaign.improve.start_queue import Entrant, Leads
from boundsdb._core.records import Task, least
from boundsdb.solver.inputs_and_outputs import Outcome
from boundsdb.solver.method_catalogue import ADOPT, BARE, FAMILY_NEEDS, WALK
from boundsdb.solver.task_parameters import Attempt, Ranking, from_record

_PROMOTED = 3

_PARTS = 4
"""The ranking is shared by this many tasks for each family."""

_SPARE = 2**16
"""The survivors over which a window slides in a neighbour's sieve."""

_RETREAT = 1.02


class Ladder:
    size = 1

    def __init__(self, board: Board, k: int, means: large_k_strategies.Means) -> None:
        self._board, self._k, self._means, self._rungs = board, k, means, means.way.rungs
        self._width = large_k_strategies.first_width(k, self._rungs[0].means)
        self._to_adopt = deque(nearest_held(board, k))
        sieve = self._width, self._rungs[0].means == BARE, large_k_strategies.ranking_depth(means)
        families = [name for name, needs in FAMILY_NEEDS.items() if k <= needs.most_k]
        self._to_rank = deque(
            Ranking(name, part, _PARTS, *sieve) for name in families for part in range(_PARTS)
        )
        self._ranking, self._out = len(self._to_rank), 0
        self._leads, self._repeats = Leads(), self._rungs[-1].means == WALK
        self._again: deque[tuple[int, Entrant]] = deque()
        self._steps: dict[Attempt, tuple[int, Entrant]] = {}  # The rung and the lead of each.
        # By rung: the leads that were sent up to it, and the diameters that they reached there.
        self._sent: list[set[Entrant]] = [set() for _ in self._rungs]
        self._results: list[dict[Entrant, int]] = [{} for _ in self._rungs]
        self.best: int | None = None

    def is_satisfied(self) -> bool:
        enough = self._board.enough(self._k) or 0
        return self._board.has_enough(self._k) or (self.best is not None and self.best <= enough)

    def has_work(self) -> bool:
        if self.is_satisfied() or self._out >= self._means.at_once:
            return False
        if self._ranking:
            return bool(self._to_rank)
        return bool(self._again or self._has_leads() or self._has_more_to_gain())

    def _has_leads(self) -> bool:
        return bool(self._leads) and len(self._sent[0]) < self._means.way.leads

    def _has_more_to_gain(self) -> bool:
        """Only a walk may do better a second time."""
        if self._repeats:
            return bool(self._results[0])
        return self._promotion(self._ranked) is not None

    def is_first_pass(self) -> bool:
        return self.best is None

    def notice(self, k: int, freshness: float) -> None:
        pass

    def draft(self) -> Draft:
        self._out += 1
        target = self._board.target(self._k)
        targets = (target._replace(held=least(target.held, self.best)),)
        width, up_to = min(self._width, (self.best or 2**62) // 2), self._means.up_to
        if self._to_adopt:
            attempt = Attempt(ADOPT, _SPARE, width, None, up_to)
            return Draft(attempt.record(), targets, (self._to_adopt.popleft(),), 1, 0.0)
        if self._to_rank:
            return Draft(self._to_rank.popleft().record(), targets, (), 0, 0.0)
        height, entrant = self._next_step()
        self._sent[height].add(entrant)
        rung = self._rungs[height]
        width = self.best // 2 if self._results[0] and self.best else width
        attempt = Attempt(*rung, width, entrant.outline, up_to, entrant.family)
        self._steps[attempt] = height, entrant
        walks = rung.effort if rung.means == WALK else 1
        return Draft(
            attempt.record(), targets, (), walks, large_k_strategies.task_seconds(self._k, rung)
        )

    def _next_step(self) -> tuple[int, Entrant]:
        """Each good h, then a lead that has earned a higher rung, a new one, or the best left."""
        if self._again:
            return self._again.popleft()
        if self._has_leads() and (entrant := self._leads.take_new_h()):
            return 0, entrant
        if step := self._promotion(self._promoted):
            return step
        if self._has_leads():
            return 0, self._leads.take()
        if not self._repeats and (step := self._promotion(self._ranked)):
            return step
        height = max(height for height, results in enumerate(self._results) if results)
        return min(height + 1, len(self._rungs) - 1), self._ranked(height)[0]

    def _promotion(self, among: Callable[[int], list[Entrant]]) -> tuple[int, Entrant] | None:
        """The highest step up that one of these leads has not yet taken."""
        for height in reversed(range(len(self._rungs) - 1)):
            for entrant in among(height):
                if entrant not in self._sent[height + 1]:
                    return height + 1, entrant
        return None

    def _promoted(self, height: int) -> list[Entrant]:
        return self._ranked(height)[: max(len(self._results[height]) // _PROMOTED, height > 0)]

    def _ranked(self, height: int) -> list[Entrant]:
        """The leads that are close to the best on their rung."""
        results = self._results[height]
        widest = min(results.values(), default=0) * (1 + self._means.way.within)
        close = [each for each in results if results[each] <= widest]
        return sorted(close, key=results.__getitem__)

    def learn(self, task: Task, outcome: Outcome) -> None:
        self._out -= 1
        parameters, diameter = from_record(task.parameters), outcome.reached.get(self._k)
        self._leads.add(parameters.family, outcome.leads)
        if isinstance(parameters, Ranking):
            self._ranking -= 1
        elif isinstance(parameters, Attempt) and parameters.up_to == self._means.up_to and diameter:
            self.best = least(diameter, self.best)
            if parameters in self._steps:
                height, entrant = self._steps[parameters]
                results = self._results[height]
                results[entrant] = min(diameter, results.get(entrant, diameter))
                if not height:
                    self._leads.learn(entrant, diameter)

    def retreat(self, task: Task) -> None:
        """The verifier found a prime with no empty class. Let more primes strike, and try again."""
        attempt = from_record(task.parameters)
        if isinstance(attempt, Attempt) and attempt.up_to:
            up_to = max(int(attempt.up_to * _RETREAT) + 1, self._means.up_to or 0)
            self._means, self.best = self._means._replace(up_to=min(up_to, self._k)), None
            self._again.extend([self._steps[attempt]] if attempt in self._steps else [])
