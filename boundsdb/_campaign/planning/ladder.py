"""The default method's plan for one large k: rank the starts, try them, and promote the best.

The rungs are ever dearer ways to take a start. A lead climbs when it is among the best third on its
rung, so each rung gets about the same time, and no task waits for another (Li et al.'s ASHA).
"""

from bisect import insort
from collections import defaultdict, deque
from collections.abc import Mapping
from typing import Any

from boundsdb._campaign import costs
from boundsdb._campaign.planning.board import Board, Draft
from boundsdb._ground.records import Task
from boundsdb.solver.catalogue import BARE, FAMILY_NEEDS, PROBE, RANK, WALK
from boundsdb.solver.problem import Outcome

_PROMOTED = 3
_WITHIN = {WALK: 2e-4, PROBE: 2e-3}
"""A lead does not climb if it is wider than its rung's best by this share, by the next means."""

_PARTS = 4
"""The ranking is shared by this many tasks for each family."""

_LEADS, _BARE_LEADS = 48, 4
"""So many are tried. The ranking foretells the bare rule well, and there the ladder then ends."""

_Key = tuple[tuple[str, Any], ...]
"""A lead's parameters."""

_Kind = tuple[int, str]
"""The number of a lead's family, and its kind there."""


class Ladder:
    size = 1

    def __init__(self, board: Board, k: int, memory: int | None) -> None:
        self._board, self._k = board, k
        self._rungs = costs.rungs(k, memory)
        self._at_once = costs.tasks_at_once(k, self._rungs[-1].means, memory)
        self._bare = self._rungs[0].means == BARE
        self._width = costs.first_width(k, self._bare)
        families = [name for name, needs in FAMILY_NEEDS.items() if k <= needs.most_k]
        self._to_rank = deque((name, part) for name in families for part in range(_PARTS))
        self._ranking, self._out = len(self._to_rank), 0
        self._leads: dict[_Kind, list[tuple[int, _Key]]] = defaultdict(list)  # By rising promise.
        self._kind_of: dict[_Key, _Kind] = {}
        self._last_of_kind: dict[_Kind, int] = {}
        # By rung: the leads that were sent up to it, and the diameters that they reached there.
        self._sent: list[set[_Key]] = [set() for _ in self._rungs]
        self._results: list[dict[_Key, int]] = [{} for _ in self._rungs]
        self.best: int | None = None

    def is_satisfied(self) -> bool:
        enough = self._board.enough(self._k) or 0
        return self._board.has_enough(self._k) or (self.best is not None and self.best <= enough)

    def has_work(self) -> bool:
        if self.is_satisfied() or self._out >= self._at_once:
            return False
        if self._ranking:
            return bool(self._to_rank)
        return bool(self._kinds_to_try() or (self._results[0] and not self._bare))

    def is_first_pass(self) -> bool:
        return self.best is None

    def notice(self, k: int, freshness: float) -> None:
        pass

    def draft(self) -> Draft:
        self._out += 1
        target = self._board.target(self._k)
        target = target._replace(held=min(filter(None, (target.held, self.best)), default=None))
        if self._to_rank:
            family, part = self._to_rank.popleft()
            ranking = {"family": family, "means": RANK, "part": part, "parts": _PARTS}
            ranking |= {"width": self._width, "bare": self._bare}
            return Draft(ranking, (target,), (), 0, 0.0)
        height, key = self._next_step()
        self._sent[height].add(key)
        rung = self._rungs[height]
        width = self._width if self.best is None else self.best // 2
        parameters = dict(key) | rung._asdict() | {"width": width}
        walks = rung.effort if rung.means == WALK else 1
        return Draft(parameters, (target,), (), walks, costs.task_seconds(self._k, rung))

    def _next_step(self) -> tuple[int, _Key]:
        """A lead that has earned a higher rung, or else a new one, or else the best one again."""
        for height in reversed(range(len(self._rungs) - 1)):
            for key in self._promoted(height):
                if key not in self._sent[height + 1]:
                    return height + 1, key
        if kinds := self._kinds_to_try():
            # Each kind is tried once. Then the next comes from the kind whose last lead did best.
            kind = min(kinds, key=lambda kind: (self._last_of_kind.get(kind, 0), kind[0]))
            self._last_of_kind.setdefault(kind, 2**62)
            _, key = self._leads[kind].pop()
            self._kind_of[key] = kind
            return 0, key
        height = max(height for height, results in enumerate(self._results) if results)
        return min(height + 1, len(self._rungs) - 1), self._ranked(height)[0]

    def _promoted(self, height: int) -> list[_Key]:
        results, ranked = self._results[height], self._ranked(height)
        widest = min(results.values(), default=0) * (1 + _WITHIN[self._rungs[height + 1].means])
        best = ranked[: max(len(ranked) // _PROMOTED, height > 0)]
        return [key for key in best if results[key] <= widest]

    def _kinds_to_try(self) -> list[_Kind]:
        if len(self._sent[0]) >= (_BARE_LEADS if self._bare else _LEADS):
            return []
        return [kind for kind, leads in self._leads.items() if leads]

    def _ranked(self, height: int) -> list[_Key]:
        return sorted(self._results[height], key=self._results[height].__getitem__)

    def learn(self, task: Task, outcome: Outcome) -> None:
        self._out -= 1
        parameters = dict(task.parameters)
        if parameters["means"] == RANK:
            self._ranking -= 1
            family = parameters["family"]
            for kind, promise, start in outcome.leads:
                same_kind = self._leads[list(FAMILY_NEEDS).index(family), kind]
                insort(same_kind, (promise, _as_key({"family": family, **start})))
        elif diameter := outcome.reached.get(self._k):
            rung = costs.Rung(parameters.pop("means"), parameters.pop("effort"))
            del parameters["width"]
            height, key = self._rungs.index(rung), _as_key(parameters)
            self._results[height][key] = min(diameter, self._results[height].get(key, diameter))
            self.best = min(diameter, self.best or diameter)
            if not height:
                self._last_of_kind[self._kind_of[key]] = diameter


def _as_key(parameters: Mapping[str, Any]) -> _Key:
    return tuple(sorted(parameters.items()))
