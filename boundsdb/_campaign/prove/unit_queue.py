"""Hand the units of a plan to the workers, in order, in batches that suit their cost."""

from collections import deque
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from boundsdb._campaign.dispatcher import Dispatcher
from boundsdb._campaign.prove.proof_plan import Step
from boundsdb._campaign.prove.worker_tasks import Searched, run_units
from boundsdb._core.refutation_records import Checkpoint, layout_of
from boundsdb.solver.exhaustive.question import Question, Stretch

SLICE = 10.0
"""Seconds after which a lone unit comes back with a checkpoint."""

_BATCH_SECONDS, _BATCH_SLICE = 0.1, 0.5
"""What a batch should take, and when it comes back in any case, so that it keeps no unit long."""

Checkpoints = Mapping[tuple[Question, int], Checkpoint]


class Batch(NamedTuple):
    question: Question
    starts: list[tuple[int, Checkpoint]]


class Advance(NamedTuple):
    """A stretch of a unit, and what the unit has cost from its start to the end of that stretch."""

    unit: int
    stretch: Stretch
    seconds: float
    checkpoint: Checkpoint
    machine: str


class Queue:
    """Unless it wants `every` tuple, a unit that finds one is not handed out again."""

    def __init__(self, dispatcher: Dispatcher[Batch], every: bool = False) -> None:
        self._dispatcher, self._every = dispatcher, every
        self._waiting: dict[Question, deque[tuple[int, Checkpoint]]] = {}
        self._wanted: set[Question] = set()
        self._unit_seconds = _BATCH_SECONDS
        self._slices: dict[tuple[Question, int], float] = {}

    def load(self, steps: Iterable[Step], checkpoints: Checkpoints) -> None:
        """In place of all that waits. A unit that is out just now is not queued again."""
        out = {(q, unit) for q, starts in self._dispatcher.pending.values() for unit, _ in starts}
        self._waiting, fresh = {}, Checkpoint()
        for question, units, _ in steps:
            places = [(question, unit) for unit in units if (question, unit) not in out]
            self._waiting[question] = deque(
                (place[1], checkpoints.get(place, fresh)) for place in places
            )
        self._wanted = set(self._waiting)

    def drop(self, question: Question) -> None:
        """It is answered: halt what is out for it, too."""
        self._waiting.pop(question, None)
        self._wanted.discard(question)
        if self._is_out(question):
            self._dispatcher.pool.halt(self._name_of(question))

    def wants(self, question: Question) -> bool:
        return question in self._wanted

    def has_finished(self, question: Question) -> bool:
        return not self._waiting.get(question) and not self._is_out(question)

    def _is_out(self, question: Question) -> bool:
        return any(batch.question == question for batch in self._dispatcher.pending.values())

    def _name_of(self, question: Question) -> str:
        return f"{self._dispatcher.name} {question}"

    def feed(self) -> None:
        """Each worker has a batch in hand and one in line, so that none waits for a commit."""
        size = max(self._dispatcher.pool.size(), 1)
        while self._waiting and len(self._dispatcher.pending) < 2 * size:
            question, waiting = next(iter(self._waiting.items()))
            if not waiting:
                del self._waiting[question]
                continue
            count = min(int(_BATCH_SECONDS / self._unit_seconds), len(waiting) // size)
            alone = self._slices.get((question, waiting[0][0]))
            count = 1 if alone or waiting[0][1].cursor else max(count, 1)
            batch = Batch(question, [waiting.popleft() for _ in range(count)])
            starts = [(unit, checkpoint.cursor) for unit, checkpoint in batch.starts]
            names = self._dispatcher.name, self._name_of(question)
            seconds = alone or (SLICE if count == 1 else _BATCH_SLICE)
            asked = layout_of(question), question.ends, starts, self._every
            self._dispatcher.submit(batch, run_units, *asked, names, seconds)

    def absorb(self, batch: Batch, searched: Searched) -> list[Advance]:
        """What a batch left undone goes to the front of the line."""
        done, machine = searched
        advances, left = [], batch.starts[len(done) :]
        for (unit, checkpoint), (stretch, seconds) in zip(batch.starts, done, strict=False):
            # Its next checkpoint is more than a slice away.
            if stretch.cursor == checkpoint.cursor:
                place = batch.question, unit
                self._slices[place] = 2 * self._slices.get(place, SLICE)
            checkpoint = Checkpoint(
                stretch.cursor or 0, checkpoint.nodes + stretch.nodes, checkpoint.seconds + seconds
            )
            advances.append(Advance(unit, stretch, seconds, checkpoint, machine))
            if stretch.cursor is not None and (self._every or not stretch.tuples):
                left.insert(0, (unit, checkpoint))
        if done:
            mean = sum(seconds for _, seconds in done) / len(done)
            self._unit_seconds = max(mean, self._unit_seconds / 4, 1e-5)
        if left and batch.question in self._wanted:
            if batch.question not in self._waiting:
                self._waiting = {batch.question: deque()} | self._waiting
            self._waiting[batch.question].extendleft(reversed(left))
        return advances
