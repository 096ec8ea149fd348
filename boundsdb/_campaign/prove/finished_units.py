"""Keep a run's finished units and its checkpoints, and save them every few seconds."""

import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from boundsdb._campaign.prove.unit_queue import Advance
from boundsdb._core.records import now
from boundsdb._core.refutation_records import Checkpoint, Share, layout_of
from boundsdb._core.version import VERSION
from boundsdb._store.database import Database
from boundsdb._store.refutations import write_shares
from boundsdb._store.refutations.checkpoints import Place, read_checkpoints
from boundsdb.solver.exhaustive.question import Question

SAVE_SECONDS = 2.0


@dataclass
class _Tally:
    nodes: dict[int, int] = field(default_factory=dict)
    seconds: float = 0.0
    started: str = field(default_factory=now)


class FinishedUnits:
    """There is a share for each question and machine."""

    def __init__(self, database: Database, run: str, by: str, is_repeat: bool) -> None:
        self._database, self._run, self._by, self._is_repeat = database, run, by, is_repeat
        self.checkpoints: dict[tuple[Question, int], Checkpoint] = {}
        self.nodes = 0
        self._done: set[tuple[Question, int]] = set()
        self._tallies: dict[tuple[Question, str], _Tally] = defaultdict(_Tally)
        self._grown: set[tuple[Question, str]] = set()
        self._moved: dict[Place, Checkpoint | None] = {}
        self._saved = time.monotonic()
        for (layout, ends, unit), checkpoint in read_checkpoints(database).items():
            question = Question(layout.k, layout.diameter, ends)
            if layout == layout_of(question):
                self.checkpoints[question, unit] = checkpoint

    @property
    def units(self) -> int:
        return len(self._done)

    def add(self, question: Question, advance: Advance) -> None:
        """A unit that has found a tuple is never done, and its checkpoint stays before that."""
        unit, stretch, _, checkpoint, machine = advance
        self.nodes += stretch.nodes
        tally = self._tallies[question, machine]
        if stretch.tuples or (question, unit) in self._done:
            return
        if stretch.cursor is not None:
            self._move(question, unit, checkpoint)
            return
        tally.nodes[unit] = checkpoint.nodes
        # By this, a reader sees that a share has grown.
        tally.seconds += max(checkpoint.seconds, 1e-6)
        self._done.add((question, unit))
        self._grown.add((question, machine))
        if (question, unit) in self.checkpoints:
            self._move(question, unit, None)

    def _move(self, question: Question, unit: int, checkpoint: Checkpoint | None) -> None:
        self._moved[layout_of(question), question.ends, unit] = checkpoint
        if checkpoint:
            self.checkpoints[question, unit] = checkpoint
        else:
            del self.checkpoints[question, unit]

    def forget(self, is_answered: Callable[[Question], bool]) -> None:
        """Clear the checkpoints of those questions."""
        for question, unit in list(self.checkpoints):
            if is_answered(question):
                self._move(question, unit, None)

    @property
    def is_due(self) -> bool:
        return time.monotonic() - self._saved > SAVE_SECONDS

    def save(self) -> None:
        if self._grown or self._moved:
            grown = [self._share(*each) for each in sorted(self._grown)]
            write_shares.save_own(self._database, grown, self._moved)
        self._grown, self._moved, self._saved = set(), {}, time.monotonic()

    def _share(self, question: Question, machine: str) -> Share:
        tally = self._tallies[question, machine]
        made = self._run, self._by, VERSION, tally.started, now(), tally.seconds
        units = sorted(tally.nodes)
        work = sum(1 << unit for unit in units), [tally.nodes[unit] for unit in units]
        return Share(layout_of(question), question.ends, *made, *work, machine, self._is_repeat)
