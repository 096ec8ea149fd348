"""Take a run's results to the store, and keep them safe when the store fails."""

import json
import tempfile
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from boundsdb._ground.errors import InputError, NotAdmissibleError, StoreError
from boundsdb._ground.files import write_atomically
from boundsdb._ground.records import Submission, Task, today
from boundsdb._ground.watcher import Watcher
from boundsdb._store.database import Database
from boundsdb._store.intake import Arrival, add_tuples
from boundsdb._store.runs import RunName
from boundsdb._verifier import verify
from boundsdb.solver.problem import Outcome


class Recorder:
    def __init__(self, database: Database, run: RunName, by: str, watcher: Watcher) -> None:
        self._database, self._run, self._by, self._watcher = database, run, by, watcher
        self._unsaved: list[Submission] = []
        self.failure: StoreError | None = None
        self.reached: dict[int, int] = {}
        self.tasks = self.iterations = self.moves = 0
        self.seconds = 0.0

    def record(self, task: Task, outcome: Outcome) -> Sequence[Arrival]:
        """Verify and commit a task's tuples, and only then announce them."""
        self.tasks += 1
        self.iterations += outcome.iterations
        self.moves += outcome.moves
        submissions = self._submissions(replace(task, budget=outcome.iterations), outcome)
        started = time.thread_time()
        try:
            if self.failure:
                raise self.failure
            intake = add_tuples(self._database, submissions)
        except StoreError as error:
            self.failure = error
            self._unsaved += submissions
            return []
        self.seconds += time.thread_time() - started
        for refusal in intake.refusals:
            self._watcher.note(f"WARNING: the verifier refused a result of the solver. {refusal}")
        for arrival in intake.arrivals:
            self._announce(arrival)
        return intake.arrivals

    def _submissions(self, task: Task, outcome: Outcome) -> list[Submission]:
        return [
            Submission(
                label=f"k = {len(find.offsets)}, task seed {task.seed}",
                elements=find.offsets,
                by=self._by,
                date=today(),
                origin="found",
                task=task,
                run=self._run.key,
                parents=tuple(task.parents[index] for index in find.seeds),
            )
            for find in outcome.finds
        ]

    def _announce(self, arrival: Arrival) -> None:
        k, diameter = arrival.k, arrival.diameter
        self.reached[k] = min(diameter, self.reached.get(k, diameter))
        if arrival.beat is not None:
            self._watcher.record(k, diameter, arrival.beat)
        if arrival.contradiction:
            self._watcher.note(arrival.contradiction)

    def rescue(self) -> str:
        """Save the tuples that the store did not take, wherever there is room. Say where."""
        saved = []
        for submission in self._unsaved:
            try:
                checked = verify(submission.elements)
            except NotAdmissibleError:
                continue
            elements = checked.offsets.tolist()
            saved.append({"k": checked.k, "by": self._by, "date": today(), "tuple": elements})
        if not saved:
            return "No result was lost"
        text = json.dumps(saved)
        for folder in (Path, Path.home, tempfile.gettempdir):
            try:
                path = Path(folder(), f"boundsdb-rescued-{self._run.key[:8]}.json")
                write_atomically(path, text.encode())
            except (InputError, OSError, RuntimeError):
                continue
            return f"The {len(saved)} tuples in hand are saved: `boundsdb import {path}` loads them"
        self._watcher.note(text)
        return f"The {len(saved)} tuples in hand are printed above: save that line and import it"
