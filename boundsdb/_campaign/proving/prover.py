"""The loop of `prove`."""

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing

import numpy as np

from boundsdb._campaign.crew import open_pool
from boundsdb._campaign.pool import Pool
from boundsdb._campaign.proving.finds import EXHAUSTIVE, task_for
from boundsdb._campaign.proving.forecast import Forecast
from boundsdb._campaign.proving.ledger import Ledger
from boundsdb._campaign.proving.options import Options
from boundsdb._campaign.proving.plan import Plan, make_plan, unaided_note
from boundsdb._campaign.proving.queue import Advance, Batch, Queue
from boundsdb._campaign.proving.summary import Proof, summarise
from boundsdb._campaign.proving.tasks import layout_of
from boundsdb._campaign.run import RecordedRun
from boundsdb._ground.errors import SearchError, StoreError
from boundsdb._ground.records import RunStatus
from boundsdb._ground.specs import format_k
from boundsdb._ground.watcher import Watcher
from boundsdb._store import runs
from boundsdb._store.database import Database
from boundsdb._store.lower.proofs import Proofs, proofs
from boundsdb._store.lower.reading import refutations
from boundsdb.solver.exact.question import LARGEST_DIAMETER, Question, Stretch
from boundsdb.solver.problem import Find, Outcome

Known = Callable[[Sequence[int]], Mapping[int, int]]
"""The best lower bounds from any source, for some k."""


def prove(database: Database, options: Options, known: Known, watcher: Watcher) -> Proof:
    with closing(open_pool(options.workers, options.scheduler)) as pool:
        run = _Run(database, options, pool, watcher)
        return run.summary(run.execute(), known)


class _Run(RecordedRun[Batch]):
    def __init__(self, database: Database, options: Options, pool: Pool, watcher: Watcher) -> None:
        self._options, self._goal = options, options.goal
        spec, recorded = format_k(self._goal.ks), options.for_the_record()
        name = runs.start_run(database, options.by, EXHAUSTIVE, spec, 0, recorded)
        super().__init__(database, name, options.by, pool, watcher)
        self._ledger = Ledger(database, name.key, options.by, resume=not self._goal.from_scratch)
        self._queue, self._forecast = Queue(self._crew), Forecast([])
        self._warned: set[str] = set()
        self._before = self._look()
        self._plan = self._lay_plan(self._before)
        self._seconds = 0.0

    def _look(self) -> Proofs:
        found = proofs(self._database, self._goal.top)
        for warning in {each.warning for each in found.contradictions} - self._warned:
            self._watcher.note(warning)
            self._warned.add(warning)
        return found

    def _lay_plan(self, held: Proofs) -> Plan:
        plan = make_plan(self._goal, held, self._ledger.done)
        self._seeking = {step.question for step in plan.steps if step.seeks}
        self._is_stale = self._has_found = False
        self._queue.load(plan.steps, self._ledger.marks)
        self._forecast.load(plan.steps)
        return plan

    def _introduce(self) -> None:
        if self._plan.beyond:
            self._watcher.note(
                f"k = {format_k(self._plan.beyond)} is past the reach of the search, which serves "
                f"diameters up to {LARGEST_DIAMETER}. The result gives the best bound known."
            )
        if self._plan.unaided:
            self._watcher.note(unaided_note(self._plan.unaided))

    def _search(self) -> None:
        crew = self._crew
        self._introduce()
        if not self._plan.steps:
            return
        self._prepare(EXHAUSTIVE, (self._goal.ks[0], self._goal.top))
        if not crew.interrupted:
            self._forecast.sample(crew)
        if not crew.interrupted:
            self._watcher.note(self._forecast.sentence(crew.pool.size()))
        self._started = time.monotonic()
        while not (crew.interrupted or self._recorder.failure or self._time_left() <= 0):
            if self._is_stale:
                self._ledger.save()
                self._lay_plan(self._look())
            self._queue.feed()
            if not crew.pending:
                if not self._has_found:
                    return
                # A k may have leant on a larger tuple that is no longer the nearest.
                self._is_stale = True
                continue
            if self._ledger.is_due:
                self._ledger.save()
            for future in crew.finished(self._time_left()):
                self._collect(*crew.take(future))
            self._watcher.progress("Proving", *self._progress())
            self._heartbeat()

    def _time_left(self) -> float:
        return self._started + (self._options.seconds or float("inf")) - time.monotonic()

    def _progress(self) -> tuple[float, float]:
        """Towards the end of the work or of the time, whichever is nearer."""
        (done, total), seconds = self._forecast.progress(), self._options.seconds
        if seconds and (seconds - self._time_left()) / seconds > done / total:
            return min(seconds - self._time_left(), seconds), seconds
        return done, total

    def _collect(self, batch: Batch, done: list[tuple[Stretch, float]]) -> None:
        question = batch.question
        for advance in self._queue.absorb(batch, done):
            self._ledger.add(question, advance)
            self._forecast.advance(question, advance.stretch.cursor is None, advance.seconds)
            if advance.stretch.tuples:
                self._record(question, advance)
        # A question that was to find a tuple may instead be refuted by now, with others' units.
        if question in self._seeking and self._queue.has_finished(question):
            self._is_stale = True

    def _record(self, question: Question, advance: Advance) -> None:
        task = task_for(layout_of(question), question.ends, advance.unit)
        find = Find(np.array(advance.stretch.tuples[0], np.int64))
        arrivals = self._recorder.record(task, Outcome([find]))
        if [(each.k, each.diameter) for each in arrivals] != [question[:2]]:
            if self._recorder.failure:
                return
            raise SearchError(
                f"the search is faulty: what it found at k = {question.k}, diameter "
                f"{question.diameter} is no such tuple. Please report it"
            )
        self._is_stale |= question not in self._seeking and self._queue.wants(question)
        self._has_found = True
        self._seeking.discard(question)
        self._queue.drop(question)
        self._forecast.drop(question)

    def _store_rest(self) -> None:
        self._seconds = time.monotonic() - self._started
        try:
            self._ledger.save()
            self._after = self._look()
            self._ledger.forget(self._after)
            self._ledger.save()
        except StoreError as error:
            self._recorder.failure = self._recorder.failure or error

    def _rescue(self) -> str:
        go_on = "The next run goes on from the units that were saved"
        return f"{go_on}. {super()._rescue()}" if self._recorder.unsaved else go_on

    def summary(self, status: RunStatus, known: Known) -> Proof:
        beyond = known(self._plan.beyond) if self._plan.beyond else {}
        refuted = refutations(self._database, [k for k in self._goal.ks if k <= self._goal.top])
        return Proof(
            run=self._name.id,
            status=status,
            search_seconds=round(self._seconds, 4),
            cpu_seconds=round(self._forecast.spent, 4),
            nodes=self._ledger.nodes,
            units=self._ledger.units,
            results=summarise(self._goal.ks, self._before, self._after, refuted, beyond),
        )
