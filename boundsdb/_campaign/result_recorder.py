"""Take a run's results to the store, and keep in hand those that it does not take."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from boundsdb._campaign import large_k_strategies
from boundsdb._core.errors import StoreError
from boundsdb._core.finder import signed
from boundsdb._core.records import (
    Certificate,
    Offsets,
    Submission,
    Task,
    today,
)
from boundsdb._core.watcher import Progress, Watcher
from boundsdb._store.caller import Caller
from boundsdb._store.database import Database
from boundsdb._store.intake import Arrival, add_tuples
from boundsdb._store.run_records import RunName
from boundsdb.solver.inputs_and_outputs import Find, Outcome, SieveCertificate
from boundsdb.solver.method_catalogue import is_past_the_bands

_LEAST_PAUSE = 10.0
_REFUSED = "WARNING: the verifier refused a result of the solver."


class GivenUp(Exception):
    """Raised through a `progress`, it ends a verification. The tuples stay in hand."""


def as_submitted(find: Find) -> Offsets | Certificate:
    return (
        Certificate(*find.elements)
        if isinstance(find.elements, SieveCertificate)
        else find.elements
    )


class _PendingResult(NamedTuple):
    diameter: int
    seconds: float  # To verify it.
    submission: Submission


class Recorder:
    """History is never deleted, and at large k most results are soon beaten. So those are pending.

    The first is stored once the run is as old as verifying it takes. After that, the best so far is
    stored each time that the run has doubled in age, and once more at the end.
    """

    def __init__(self, database: Database, run: RunName, by: str | None, watcher: Watcher) -> None:
        self._database, self._run, self._watcher = database, run, watcher
        self.caller = Caller(database, watcher, by, announces=True)
        self.known = self.caller.known
        self._started = time.monotonic()
        self._pending: dict[int, _PendingResult] = {}
        self._due: dict[int, float] = {}
        self.unsaved: list[Submission] = []
        self.failure: StoreError | None = None
        self.reached: dict[int, int] = {}
        self.tasks = self.iterations = self.moves = 0
        self.seconds = 0.0

    def record(self, results: Iterable[tuple[Task, Outcome]]) -> Sequence[Arrival]:
        """Verify the tasks' tuples, commit them together, and only then announce them."""
        submissions: list[Submission] = []
        for task, outcome in results:
            self.tasks += 1
            self.iterations += outcome.iterations
            self.moves += outcome.moves
            as_run = replace(task, budget=outcome.iterations)
            if is_past_the_bands(task.method, task.targets[0][0]):
                self._hold(as_run, outcome)
            else:
                submissions += (self._submission(as_run, find) for find in outcome.finds)
        return self._store(submissions, None) if submissions else []

    def _hold(self, task: Task, outcome: Outcome) -> None:
        for find in outcome.finds:
            sieve = find.elements
            assert isinstance(sieve, SieveCertificate)
            if sieve.diameter < self._best(sieve.k):
                seconds = large_k_strategies.verifying_seconds(sieve.k, sieve.up_to)
                self._pending[sieve.k] = _PendingResult(
                    sieve.diameter, seconds, self._submission(task, find)
                )

    def _best(self, k: int) -> float:
        return (
            self._pending[k].diameter if k in self._pending else self.reached.get(k, float("inf"))
        )

    def seconds_owed(self) -> float:
        """About how long verifying what is pending will take."""
        return sum(each.seconds for each in self._pending.values())

    def store_due(self, progress: Progress) -> list[Task]:
        """Returns the tasks whose results the verifier refused."""
        age = time.monotonic() - self._started
        due = [k for k, each in self._pending.items() if age >= self._due.get(k, each.seconds)]
        return self._store_pending(due, progress)

    def store_rest(self, progress: Progress) -> list[Task]:
        return self._store_pending(list(self._pending), progress)

    def _store_pending(self, ks: list[int], progress: Progress) -> list[Task]:
        refused = []
        for k in ks:
            submission, unsaved = self._pending.pop(k).submission, len(self.unsaved)
            if not self._store([submission], progress) and len(self.unsaved) == unsaved:
                refused.append(submission.task)
            age = time.monotonic() - self._started
            self._due[k] = age + max(age, _LEAST_PAUSE)
        return [task for task in refused if task]

    def _store(self, submissions: list[Submission], progress: Progress | None) -> list[Arrival]:
        started = time.thread_time()
        try:
            if self.failure:
                raise self.failure
            intake = add_tuples(self._database, submissions, progress, self.caller)
        except (StoreError, GivenUp) as error:
            if isinstance(error, StoreError):
                self.failure = error
            self.unsaved += self._signed(submissions)
            return []
        self.seconds += time.thread_time() - started
        for each in intake.refusals:
            self._watcher.note(f"{_REFUSED} {each.message}")
        if any(refusal.too_costly for refusal in intake.refusals):
            self.unsaved += self._signed(submissions)
        for _, k, diameter, *_ in intake.arrivals:
            self.reached[k] = min(diameter, self.reached.get(k, diameter))
        return intake.arrivals

    def _signed(self, submissions: Iterable[Submission]) -> list[Submission]:
        return [signed(each, self.caller.by) for each in submissions]

    def _submission(self, task: Task, find: Find) -> Submission:
        return Submission(
            label=f"k = {find.k}, task seed {task.seed}",
            elements=as_submitted(find),
            date=today(),
            origin="found",
            task=task,
            run=self._run.key,
            parents=tuple(task.parents[index] for index in find.seeds),
        )
