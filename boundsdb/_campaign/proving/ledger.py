"""Keep a run's finished units and its checkpoints, and save them every few seconds."""

import time
from collections import defaultdict
from dataclasses import dataclass, field

from boundsdb._campaign.proving.queue import Advance
from boundsdb._campaign.proving.tasks import layout_of
from boundsdb._ground.records import now
from boundsdb._ground.refutations import Checkpoint, Share
from boundsdb._ground.version import VERSION
from boundsdb._store.database import Database
from boundsdb._store.lower import writing
from boundsdb._store.lower.proofs import Proofs
from boundsdb.solver.exact.question import Question

SAVE_SECONDS = 2.0


@dataclass
class _Tally:
    nodes: dict[int, int] = field(default_factory=dict)
    seconds: float = 0.0
    started: str = field(default_factory=now)


class Ledger:
    """`done` has this run's units of each question, and `marks` the checkpoints to go on from."""

    def __init__(self, database: Database, run: str, by: str, resume: bool) -> None:
        self._database, self._run, self._by = database, run, by
        self.done: dict[Question, int] = defaultdict(int)
        self.marks: dict[tuple[Question, int], Checkpoint] = {}
        self.nodes = self.units = 0
        self._tallies: dict[Question, _Tally] = defaultdict(_Tally)
        self._grown: set[Question] = set()
        self._moved: dict[writing.Place, Checkpoint | None] = {}
        self._saved = time.monotonic()
        for (layout, ends, unit), mark in writing.read_checkpoints(database).items():
            question = Question(layout.k, layout.diameter, ends)
            if resume and layout == layout_of(question):
                self.marks[question, unit] = mark

    def add(self, question: Question, advance: Advance) -> None:
        """A unit that has found a tuple is never done, and its checkpoint stays before that."""
        unit, stretch, _, mark = advance
        self.nodes += stretch.nodes
        tally = self._tallies[question]
        if stretch.tuples or unit in tally.nodes:
            return
        if stretch.cursor is not None:
            self._move(question, unit, mark)
            return
        tally.nodes[unit] = mark.nodes
        tally.seconds += max(mark.seconds, 1e-6)  # By this, a reader sees that a share has grown.
        self.done[question] |= 1 << unit
        self.units += 1
        self._grown.add(question)
        if (question, unit) in self.marks:
            self._move(question, unit, None)

    def _move(self, question: Question, unit: int, mark: Checkpoint | None) -> None:
        self._moved[layout_of(question), question.ends, unit] = mark
        if mark:
            self.marks[question, unit] = mark
        else:
            del self.marks[question, unit]

    def forget(self, proofs: Proofs) -> None:
        """Clear the checkpoints of the questions that have their answer."""
        for question, unit in list(self.marks):
            k, diameter, _ = question
            is_refuted = k <= proofs.top and diameter < proofs.lower[k]
            ceiling = proofs.ceilings.get(k)
            if is_refuted or (ceiling and diameter >= ceiling.diameter):
                self._move(question, unit, None)

    @property
    def is_due(self) -> bool:
        return time.monotonic() - self._saved > SAVE_SECONDS

    def save(self) -> None:
        if self._grown or self._moved:
            grown = [self._share(question) for question in sorted(self._grown)]
            writing.save_own(self._database, grown, self._moved)
        self._grown, self._moved, self._saved = set(), {}, time.monotonic()

    def _share(self, question: Question) -> Share:
        tally = self._tallies[question]
        made = self._run, self._by, VERSION, tally.started, now(), tally.seconds
        nodes = [tally.nodes[unit] for unit in sorted(tally.nodes)]
        return Share(layout_of(question), question.ends, *made, self.done[question], nodes)
