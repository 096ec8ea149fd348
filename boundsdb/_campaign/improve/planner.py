"""Share a run among its plans, and turn their drafts into tasks."""

from collections import defaultdict, deque
from collections.abc import Iterable
from typing import Protocol

import numpy as np

from boundsdb._bounds.bound_index import BoundIndex
from boundsdb._campaign.improve.band_plan import BandPlan
from boundsdb._campaign.improve.improve_options import Options
from boundsdb._campaign.improve.search_state import SearchState, TaskDraft
from boundsdb._campaign.improve.single_k_plan import SingleKPlan
from boundsdb._campaign.improve.successive_halving import SuccessiveHalving
from boundsdb._core.records import Task
from boundsdb._core.version import VERSION
from boundsdb._store.intake import Arrival, Identity
from boundsdb.solver.inputs_and_outputs import Outcome
from boundsdb.solver.method_catalogue import DEFAULT, LARGEST_BAND_K, POLISH, SIEVES, SOLVER_VERSION

_STORED, _FOUND = 0.25, 1.0
"""How fresh a record is, by whether this run found it."""

_FIRST_PASS_SHARE = 0.5
"""First turns may take this share of the time that is left."""

_LEAST_SECONDS_A_K = 3e-6
"""Times k, this is enough to try a family's best starts. Rather than take less, leave bands out."""


class Plan(Protocol):
    size: int
    """The bands or single k that it covers. Plans share the time in proportion."""

    def has_work(self) -> bool:
        """Whether it can draft a task now. It may have more once it has learnt from others."""

    def first_turns(self) -> int:
        """How many more tasks it takes before all of its k have had a turn."""

    def draft(self) -> TaskDraft: ...

    def learn(self, task: Task, outcome: Outcome) -> None: ...

    def notice(self, k: int, freshness: float) -> None:
        """The search state has a narrower tuple for k."""


class Planner:
    def __init__(self, options: Options, known: BoundIndex, run_number: int) -> None:
        self._options, self._state = options, SearchState(options, known)
        self.published = self._state.published
        self._random = np.random.default_rng([options.seed, run_number])
        self._blind = options.from_scratch or options.method in (*SIEVES, POLISH)
        self._spent: dict[Plan, float] = {}  # In seconds, as the drafts guess them.
        self._walks: dict[Plan, int] = defaultdict(int)
        self._halvings: dict[int, SuccessiveHalving] = {}
        self._small: Plan | None = None
        self.look_at(known)
        self.skipped = [k for k in options.ks if self._state.has_optimum(k)]
        self._unmet = [k for k in options.ks if not self._state.has_enough(k)]
        large = options.has_large_k
        self._waiting = deque(k for k in self._unmet if large and k > LARGEST_BAND_K)
        if small := self._unmet[: len(self._unmet) - len(self._waiting)]:
            self._small = self._plan_for(small)
            self._spent[self._small] = 0.0
            for k in self._state.stored:
                self._small.notice(k, _STORED)
        self.bands = len(self._waiting) + sum(plan.size for plan in self._spent)

    def _plan_for(self, ks: list[int]) -> Plan:
        if self._options.method == DEFAULT:
            return BandPlan(self._state, ks, self._random, is_timed=bool(self._options.seconds))
        return SingleKPlan(self._state, ks, self._options, self._random)

    def look_at(self, known: BoundIndex) -> None:
        """Take in what the store holds, to which other processes may have added."""
        for k, (best, *_) in () if self._blind else known.own.items():
            self._add(k, best.diameter, best.digest, _STORED)

    def take_in(self, arrivals: Iterable[Arrival | Identity]) -> None:
        """These tuples of the run are now stored."""
        for arrival in arrivals:
            self._add(arrival.k, arrival.diameter, arrival.digest, _FOUND)

    def learn(self, task: Task, outcome: Outcome) -> None:
        """After the task's tuples have been taken in."""
        if plan := self._halvings.get(task.targets[0][0], self._small):
            self._walks[plan] -= max(task.budget - max(outcome.iterations, 1), 0)
            plan.learn(task, outcome)

    def retry_refused(self, refused: Iterable[Task]) -> None:
        """The verifier has refused the results of these tasks for large k."""
        for task in refused:
            self._halvings[task.targets[0][0]].retry_refused(task)

    def _add(self, k: int, diameter: int, digest: str, freshness: float) -> None:
        if self._state.add(k, diameter, digest) and self._small:
            self._small.notice(k, freshness)

    def is_satisfied(self) -> bool:
        """Whether every k has reached the diameter at which its work ends."""
        while self._unmet and self._is_met(self._unmet[-1]):
            self._unmet.pop()
        return not self._unmet

    def _is_met(self, k: int) -> bool:
        return (
            self._halvings[k].is_satisfied() if k in self._halvings else self._state.has_enough(k)
        )

    def has_work(self) -> bool:
        return bool(self._waiting) or any(map(self._is_ready, self._spent))

    def _is_ready(self, plan: Plan) -> bool:
        return plan.has_work() and self._walks_left(plan) > 0

    def _walks_left(self, plan: Plan) -> float:
        """Of --iterations, a plan has its share for itself."""
        if not self._options.iterations or self._options.method in SIEVES:
            return float("inf")
        return max(self._options.iterations * plan.size // self.bands, 1) - self._walks[plan]

    def seconds_for(self, task: Task, left: float, workers: int) -> float | None:
        """A task's limit. In a first pass, each band that is still waiting must get its part."""
        if not self._options.seconds or self._options.method in SIEVES:
            return None
        waiting = self._small.first_turns() if self._small and self._small.has_work() else 0
        if waiting < workers:
            return self._options.seconds
        least = _LEAST_SECONDS_A_K * task.targets[0][0]
        return max(_FIRST_PASS_SHARE * left * workers / (waiting + 1), least)

    def next_task(self) -> Task:
        plan = self._next_plan()
        most = self._walks_left(plan)
        if plan.first_turns() and most < float("inf"):  # Leave every band its part.
            most = max(most // plan.first_turns(), 1)
        draft = plan.draft()
        budget = int(min(draft.budget, most))
        self._walks[plan] += budget
        self._spent[plan] += draft.seconds
        return Task(
            method=self._options.method,
            parameters=draft.parameters,
            targets=tuple((t.k, t.stored, t.published, t.enough) for t in draft.targets),
            parents=draft.parents,
            seed=int(self._random.integers(2**53)),
            budget=budget,
            version=VERSION,
            solver_version=SOLVER_VERSION,
        )

    def _next_plan(self) -> Plan:
        """Every k gets a first result, from the least up. Then the plans take equal time a band."""
        ready = [plan for plan in self._spent if self._is_ready(plan)]
        if first := next((plan for plan in ready if plan.first_turns()), None):
            return first
        if self._waiting:
            k = self._waiting.popleft()
            self._halvings[k] = halving = SuccessiveHalving(
                self._state, k, self._options.strategy_for(k)
            )
            self._spent[halving] = 0.0
            return halving
        return min(ready, key=lambda plan: self._spent[plan] / plan.size)
