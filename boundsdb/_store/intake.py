"""Add claims and tuples. This is a tuple's only way in, and here it meets the verifier."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Connection, Integer, Table, bindparam, func, insert, select

from boundsdb._ground.errors import NotAdmissibleError
from boundsdb._ground.records import Claim, Source, Submission, Task, contradiction, now
from boundsdb._store.codec import Encoded, encode
from boundsdb._store.database import Database
from boundsdb._store.schema import claims, columns, findings, runs, sources, tasks, tuples
from boundsdb._verifier import Verified, verify


@dataclass(frozen=True)
class Arrival:
    """A tuple that passed the verifier, and what the store knew of its k before it came."""

    label: str
    k: int
    diameter: int
    digest: str
    added: bool
    held: int | None
    published: int | None
    optimal: bool

    @property
    def beat(self) -> int | None:
        """The best bound that was known, if this tuple is narrower."""
        best = min((d for d in (self.held, self.published) if d is not None), default=0)
        return best if self.diameter < best else None

    @property
    def contradiction(self) -> str | None:
        return contradiction(self.k, self.diameter, self.published if self.optimal else None)


@dataclass
class Intake:
    arrivals: list[Arrival] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)


def add_claims(
    database: Database, source: Source, rows: Iterable[Claim], imported: str | None = None
) -> int:
    """Add the claims that say something new, and return how many there were."""
    with database.writing() as connection:
        source_id = _source_id(connection, source, imported)
        known = defaultdict(list)
        names = columns(claims, "k", "diameter", "finder", "date", "comment", "optimal")
        for row in connection.execute(select(*names)):
            known[row.k, row.diameter].append(Claim(*row))
        fresh = []
        for claim in rows:
            same_bound = known[claim.k, claim.diameter]
            if not any(_says_all_of(old, claim) for old in same_bound):
                same_bound.append(claim)
                fresh.append({**vars(claim), "finder": claim.by, "source_id": source_id})
        if fresh:
            connection.execute(insert(claims), fresh)
    return len(fresh)


def _says_all_of(old: Claim, new: Claim) -> bool:
    pairs = ((old.by, new.by), (old.date, new.date), (old.comment, new.comment))
    return old.optimal >= new.optimal and all(b is None or a == b for a, b in pairs)


def add_tuples(database: Database, submissions: Sequence[Submission]) -> Intake:
    """Verify the tuples, and only then take the lock and store those that passed, all at once."""
    intake = Intake()
    passed = []
    for submission in submissions:
        try:
            verified = verify(submission.elements, submission.k, submission.diameter)
        except NotAdmissibleError as error:
            intake.refusals.append(f"{submission.label}: {error}{submission.advice}")
        else:
            passed.append((submission, verified, encode(verified.offsets)))
    if passed:
        with database.writing() as connection:
            writer = _Writer(connection)
            intake.arrivals = [writer.add(*each) for each in passed]
    return intake


_K = bindparam("k", type_=Integer)
_PUBLISHED = select(claims.c.diameter, claims.c.optimal).where(claims.c.k == _K)
_PUBLISHED = _PUBLISHED.order_by(claims.c.diameter, claims.c.optimal.desc()).limit(1)
_HELD = select(func.min(tuples.c.diameter)).where(tuples.c.k == _K)
_EARLIER = (
    select(findings.c.tuple_id, findings.c.origin, findings.c.task_id, findings.c.mirrored)
    .join(tuples, tuples.c.id == findings.c.tuple_id)
    .where(tuples.c.digest == bindparam("digest"))
)


class _Writer:
    """Writes the tuples of one transaction, and the tasks and sources that they share."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._task_ids: dict[tuple[int, str | None], int] = {}
        self._source_ids: dict[Source, int] = {}

    def add(self, submission: Submission, verified: Verified, encoded: Encoded) -> Arrival:
        k, diameter, execute = verified.k, verified.diameter, self._connection.execute
        held = execute(_HELD, {"k": k}).scalar()
        published, optimal = execute(_PUBLISHED, {"k": k}).first() or (None, False)
        earlier = execute(_EARLIER, {"digest": encoded.digest}).all()
        added = not earlier or self._adds_provenance(submission, encoded.mirrored, earlier)
        label, digest = submission.label, encoded.digest
        arrival = Arrival(label, k, diameter, digest, added, held, published, optimal)
        if added:
            row = {"digest": digest, "k": k, "diameter": diameter, "gaps": encoded.gaps}
            finding = {
                "tuple_id": earlier[0].tuple_id if earlier else _add(self._connection, tuples, row),
                "origin": submission.origin,
                "source_id": self._source_id(submission),
                "task_id": self._task_id(submission),
                "recorded": submission.recorded or now(),
                "finder": submission.by,
                "date": submission.date,
                "comment": submission.comment,
                "beat": submission.beat if submission.recorded else arrival.beat,
                "first": str(verified.first),
                "mirrored": encoded.mirrored,
                "parents": submission.parents,
            }
            _add(self._connection, findings, finding)
        return arrival

    def _adds_provenance(
        self, submission: Submission, mirrored: bool, earlier: Sequence[Any]
    ) -> bool:
        """A tuple that we hold is news if the site now lists it, or another store found it too.

        So is the first imported copy of a search's tuple, if it is the other way round: that copy
        must export as it came.
        """
        if submission.origin != "published" and submission.recorded is None:
            turned = all(row.task_id and row.mirrored != mirrored for row in earlier)
            return submission.origin == "imported" and turned
        arrival = submission.origin, self._task_id(submission)
        return all((row.origin, row.task_id) != arrival for row in earlier)

    def _source_id(self, submission: Submission) -> int | None:
        source = submission.source
        if source is None:
            return None
        if source not in self._source_ids:
            self._source_ids[source] = _source_id(self._connection, source, submission.recorded)
        return self._source_ids[source]

    def _task_id(self, submission: Submission) -> int | None:
        if submission.task is None:
            return None
        key = id(submission.task), submission.run
        if key not in self._task_ids:
            self._task_ids[key] = _task_id(self._connection, submission.task, submission.run)
        return self._task_ids[key]


def _source_id(connection: Connection, source: Source, imported: str | None) -> int:
    same = (sources.c.location == source.location) & (sources.c.sha256 == source.sha256)
    known = connection.scalar(select(sources.c.id).where(same))
    return known or _add(connection, sources, {**vars(source), "imported": imported or now()})


def _task_id(connection: Connection, task: Task, run: str | None) -> int:
    key = hashlib.sha256(json.dumps([run, vars(task)], sort_keys=True).encode()).hexdigest()[:32]
    if known := connection.scalar(select(tasks.c.id).where(tasks.c.key == key)):
        return int(known)
    run_id = run and connection.scalar(select(runs.c.id).where(runs.c.key == run))
    return _add(connection, tasks, {**vars(task), "key": key, "run_id": run_id})


def _add(connection: Connection, table: Table, row: dict[str, Any]) -> int:
    return connection.execute(insert(table), row).lastrowid
