"""The loop of `prove`."""

import time
from contextlib import closing

import numpy as np

from boundsdb._bounds.unit_rule import Proofs
from boundsdb._campaign.dispatcher import open_pool
from boundsdb._campaign.prove.cost_estimate import CostEstimate
from boundsdb._campaign.prove.finished_units import FinishedUnits
from boundsdb._campaign.prove.proof_plan import Plan, make_plan, unaided_note
from boundsdb._campaign.prove.prove_options import Options
from boundsdb._campaign.prove.prove_summary import Proof, out_of_reach, raised
from boundsdb._campaign.prove.repeat_verdict import repeat_of
from boundsdb._campaign.prove.replay_unit import EXHAUSTIVE, task_for
from boundsdb._campaign.prove.unit_queue import Advance, Batch, Queue
from boundsdb._campaign.prove.worker_tasks import Searched
from boundsdb._campaign.recorded_run import RecordedRun
from boundsdb._campaign.worker_pool import Pool
from boundsdb._core.errors import SearchError, StoreError
from boundsdb._core.k_specs import format_k, parse_k
from boundsdb._core.records import RunStatus
from boundsdb._core.refutation_records import layout_of
from boundsdb._core.safe_text import counted
from boundsdb._core.watcher import Watcher
from boundsdb._store import run_records
from boundsdb._store.bound_index_cache import bound_index
from boundsdb._store.database import Database
from boundsdb._store.refutations.checkpoints import drop_damaged_checkpoints
from boundsdb._store.refutations.write_shares import close_repeats
from boundsdb.solver.exhaustive.question import LARGEST_DIAMETER, Question
from boundsdb.solver.inputs_and_outputs import Find, Outcome


def prove(database: Database, options: Options, watcher: Watcher) -> Proof:
    with closing(open_pool(options.workers, options.scheduler)) as pool:
        run = _Run(database, options, pool, watcher)
        return run.summary(run.execute())


class _Run(RecordedRun[Batch]):
    def __init__(self, database: Database, options: Options, pool: Pool, watcher: Watcher) -> None:
        self._options, self._goal = options, options.goal
        spec, recorded = format_k(self._goal.ks), options.for_the_record()
        name = run_records.start_run(database, options.by, EXHAUSTIVE, spec, 0, recorded)
        super().__init__(database, name, options.by, pool, watcher)
        if damaged := drop_damaged_checkpoints(database):
            watcher.note(
                f"Found {counted(damaged, 'damaged checkpoint')}. Each such unit starts again."
            )
        self._finished = FinishedUnits(
            database, name.key, options.by or "", self._goal.from_scratch
        )
        self._queue, self._estimate = Queue(self._dispatcher), CostEstimate([])
        self._warned: set[str] = set()
        self._before = self._look()
        self._plan = self._lay_plan(self._before)
        self._seconds = 0.0

    def _look(self) -> Proofs:
        found = bound_index(self._database).proofs(range(2, self._goal.top + 1))
        for each in found.disproofs():
            self._warn_once(each.warning)
        return found

    def _warn_once(self, warning: str) -> None:
        if warning not in self._warned:
            self._watcher.note(warning)
            self._warned.add(warning)

    def _lay_plan(self, proofs: Proofs) -> Plan:
        plan = make_plan(self._goal, proofs)
        plan.steps = self._goal.part.of(plan.steps)
        self._seeking = {step.question for step in plan.steps if step.seeks}
        self._is_stale = self._has_found = False
        self._queue.load(plan.steps, self._finished.checkpoints)
        self._estimate.load(plan.steps)
        return plan

    def _read_other_runs(self) -> None:
        """Two runs on one store would each do every unit, unless they are different parts."""
        part, parts = self._goal.part
        for run in run_records.list_runs(self._database):
            if (run.method, run.status) == (EXHAUSTIVE, "running") and run.id != self._name.id:
                its_part, its_parts = run.parameters["part"]
                both = sorted({*parse_k(run.k)}.intersection(self._goal.ks))
                if both and (its_part == part or its_parts != parts):
                    self._warn_once(
                        f"Run {run.id} is also proving k = {format_k(both)} in this store, so both "
                        "may search the same units. Stop one, or give them --part 1/2 and 2/2."
                    )

    def _introduce(self) -> None:
        if self._plan.beyond:
            self._watcher.note(
                f"k = {format_k(self._plan.beyond)} is past the reach of the search, which serves "
                f"diameters up to {LARGEST_DIAMETER}. The result gives the best bound known."
            )
        if self._plan.unaided:
            self._watcher.note(unaided_note(self._plan.unaided))

    def _search(self) -> None:
        dispatcher = self._dispatcher
        self._introduce()
        if not self._plan.steps:
            return
        self._prepare(EXHAUSTIVE, (self._goal.ks[0], self._goal.top))
        if not dispatcher.interrupted:
            self._read_other_runs()
            self._estimate.sample(dispatcher)
        if not dispatcher.interrupted:
            self._watcher.note(self._estimate.sentence(dispatcher.pool.size()))
        self._started = time.monotonic()
        while not (dispatcher.interrupted or self._recorder.failure or self._time_left() <= 0):
            if self._is_stale:
                self._finished.save()
                self._lay_plan(self._look())
            self._queue.feed()
            if not dispatcher.pending:
                if not self._has_found:
                    return
                # A k may have leant on a larger tuple that is no longer the nearest.
                self._is_stale = True
                continue
            if self._finished.is_due:
                self._finished.save()
            for future in dispatcher.finished(self._time_left()):
                self._collect(*dispatcher.take(future))
            self._watcher.progress("Proving", *self._progress())
            self._heartbeat()

    def _time_left(self) -> float:
        return self._started + (self._options.seconds or float("inf")) - time.monotonic()

    def _progress(self) -> tuple[float, float]:
        """Towards the end of the work or of the time, whichever is nearer."""
        (done, total), seconds = self._estimate.progress(), self._options.seconds
        if seconds and (seconds - self._time_left()) / seconds > done / total:
            return min(seconds - self._time_left(), seconds), seconds
        return done, total

    def _collect(self, batch: Batch, done: Searched) -> None:
        question = batch.question
        for advance in self._queue.absorb(batch, done):
            self._finished.add(question, advance)
            self._estimate.advance(question, advance.stretch.cursor is None, advance.seconds)
            if advance.stretch.tuples:
                self._record(question, advance)
        # A question that was to find a tuple may instead be refuted by now, with others' units.
        if question in self._seeking and self._queue.has_finished(question):
            self._is_stale = True

    def _record(self, question: Question, advance: Advance) -> None:
        task = task_for(layout_of(question), question.ends, advance.unit)
        find = Find(np.array(advance.stretch.tuples[0], np.int64))
        arrivals = self._recorder.record([(task, Outcome([find]))])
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
        self._estimate.drop(question)

    def _store_rest(self) -> None:
        self._seconds = time.monotonic() - self._started
        try:
            self._finished.save()
            self._after = self._look()
            self._finished.forget(self._is_answered)
            self._finished.save()
        except StoreError as error:
            self._recorder.failure = self._recorder.failure or error

    def _is_answered(self, question: Question) -> bool:
        """A repeat goes on with a question that is refuted already."""
        k, diameter, _ = question
        if k not in self._goal.ks or k > self._after.top:
            return False
        is_refuted = diameter < self._after.lower[k] and not self._goal.from_scratch
        return is_refuted or diameter >= self._after.upper(k)

    def _rescue(self) -> str:
        go_on = "The next run goes on from the units that were saved"
        return f"{go_on}. {super()._rescue()}" if self._recorder.unsaved else go_on

    def summary(self, status: RunStatus) -> Proof:
        """A repeat that it finds complete is closed, so that its verdict is given just once."""
        goal, after = self._goal, self._after
        left = make_plan(goal, after)
        beyond = out_of_reach(left.beyond, bound_index(self._database))
        in_reach = [k for k in goal.ks if k not in beyond]
        results = beyond | {k: raised(k, self._before, after, goal.from_scratch) for k in in_reach}
        repeat = repeat_of(in_reach, after, left.units) if goal.from_scratch else None
        if repeat and repeat.complete:
            close_repeats(self._database, in_reach)
        return Proof(
            run=self._name.id,
            status=status,
            search_seconds=round(self._seconds, 4),
            cpu_seconds=round(self._estimate.spent, 4),
            nodes=self._finished.nodes,
            units=self._finished.units,
            results=tuple(results[k] for k in goal.ks),
            units_left=left.units,
            repeat=repeat,
        )
