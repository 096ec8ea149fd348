"""Write the rows of the tuples that `intake.py` has let in."""

import hashlib
import json
import uuid
from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from typing import Any, NamedTuple

from sqlalchemy import Connection, Table, Update, bindparam, func, insert, select, update

from boundsdb._bounds.implied_bounds import VerifiedTuple
from boundsdb._core.records import USERS_ORIGINS, Source, Submission, Task, Verdict, now
from boundsdb._store.bound_index_cache import bound_index
from boundsdb._store.claims_and_retractions import source_id
from boundsdb._store.database import Database
from boundsdb._store.same_finding import Finding, repeats, signs
from boundsdb._store.schema import (
    certificates,
    columns,
    deferrals,
    findings,
    positions,
    runs,
    sources,
    tasks,
    tuples,
)
from boundsdb._store.unchecked_tuples import mark_verified
from boundsdb._tuples.packing import Encoded

_A_QUERY = 500


class Arrival(NamedTuple):
    """A tuple that passed the verifier, with a warning for each lower bound that it disproves.

    Its finding was `added` to the history, or `signed` one that had no finder, or was there.
    """

    submission: Submission
    k: int
    diameter: int
    digest: str
    added: bool
    signed: bool
    contradictions: Sequence[str]
    verdict: Verdict | None


class Passed(NamedTuple):
    """A tuple that the verifier has passed, here or for `verified.release`, as it is stored."""

    submission: Submission
    k: int
    diameter: int
    first: int
    encoded: Encoded
    centres: tuple[int, int]
    classes: bytes
    up_to: int | None
    verified: VerifiedTuple
    verdict: Verdict | None = None


def write(database: Database, passed: Sequence[Passed]) -> list[Arrival]:
    """All of them, or none."""
    if not passed:
        return []
    known, arrivals = bound_index(database), []
    contradictions = [known.contradictions(each.verified) for each in passed]
    with database.writing() as connection:
        for start in range(0, len(passed), _A_QUERY):
            some = slice(start, start + _A_QUERY)
            arrivals += _Writer(connection, passed[some]).write(contradictions[some])
    return arrivals


_EARLIER = (
    select(
        tuples.c.digest,
        certificates.c.id.label("certified"),
        findings,
        *columns(sources, "location", "sha256"),
        tasks.c.key.label("task"),
        tasks.c.method.label("task_method"),
        runs.c.key.label("run"),
    )
    .join_from(tuples, findings, tuples.c.id == findings.c.tuple_id)
    .outerjoin(certificates, certificates.c.id == tuples.c.id)
    .outerjoin(sources, sources.c.id == findings.c.source_id)
    .outerjoin(tasks, tasks.c.id == findings.c.task_id)
    .outerjoin(runs, runs.c.id == tasks.c.run_id)
    .where(tuples.c.digest.in_(bindparam("digests", expanding=True)))
)


def _stored(row: Any) -> Finding:
    return Finding(
        *(row.key, row.origin, row.task, row.run),
        source=row.location and Source(row.location, row.sha256),
        merged=row.merge_id is not None,
        by=row.finder,
        signed=row.signed,
        method=row.task_method or row.method,
        comment=row.comment,
        day=row.date or row.recorded[:10],
        mirrored=row.mirrored,
    )


class _Writer:
    """Writes a batch of tuples, with one query for each thing to know and one insert a table."""

    def __init__(self, connection: Connection, batch: Sequence[Passed]) -> None:
        self._connection, self._batch, self._now = connection, batch, now()
        self._ids: dict[str, int] = {}
        self._certified: set[int | None] = set()
        self._earlier: dict[str, list[Finding]] = defaultdict(list)
        for row in connection.execute(_EARLIER, {"digests": [t.encoded.digest for t in batch]}):
            self._ids[row.digest] = row.tuple_id
            self._certified.add(row.certified)
            self._earlier[row.digest].append(_stored(row))
        self._new_ids = count((connection.scalar(select(func.max(tuples.c.id))) or 0) + 1)
        tables = tuples, certificates, positions, deferrals, findings
        self._rows: dict[Table, list[dict[str, Any]]] = {table: [] for table in tables}
        self._signatures: list[Update] = []
        self._task_keys: dict[tuple[int, str | None], str] = {}
        self._task_ids: dict[str, int] = {}
        self._source_ids: dict[Source, int] = {}

    def write(self, contradictions: Sequence[Sequence[str]]) -> list[Arrival]:
        arrivals = list(map(self._add, self._batch, contradictions))
        for table, rows in self._rows.items():
            if rows:
                adding = (
                    insert(table).prefix_with("OR IGNORE") if table is positions else insert(table)
                )
                self._connection.execute(adding, rows)
        for signature in self._signatures:
            self._connection.execute(signature)
        verified = [
            self._ids[each.encoded.digest] for each in self._batch if not each.verified.release
        ]
        mark_verified(self._connection, verified)
        return arrivals

    def _add(self, passed: Passed, contradictions: Sequence[str]) -> Arrival:
        submission, digest = passed.submission, passed.encoded.digest
        new, earlier, tuple_id = (
            self._finding(passed),
            self._earlier[digest],
            self._tuple_id(passed),
        )
        unsigned = next((old for old in earlier if signs(new, old)), None)
        is_its_own_start = bool(earlier) and digest in submission.parents
        added = not (unsigned or is_its_own_start or any(repeats(new, old) for old in earlier))
        if unsigned:
            earlier[earlier.index(unsigned)] = unsigned._replace(by=new.by, signed=new.signed)
            row = update(findings).filter_by(tuple_id=tuple_id, key=unsigned.key)
            self._signatures.append(row.values(finder=new.by, signed=new.signed))
        if added:
            earlier.append(new)
            finding = {
                "key": new.key,
                "tuple_id": tuple_id,
                "origin": submission.origin,
                "task_id": self._task_id(submission, new.task),
                "source_id": self._source_id(submission.source, submission.recorded),
                "merge_id": self._source_id(submission.merged_from, None),
                "recorded": submission.recorded or self._now,
                "finder": submission.by,
                "signed": submission.signed,
                "date": submission.date,
                "comment": submission.comment,
                "beat": submission.beat,
                "method": submission.method,
                "first": str(passed.first),
                "mirrored": new.mirrored,
                "parents": submission.parents,
            }
            self._rows[findings].append(finding)
        figures = passed.k, passed.diameter, digest
        return Arrival(submission, *figures, added, bool(unsigned), contradictions, passed.verdict)

    def _finding(self, passed: Passed) -> Finding:
        each = passed.submission
        key = each.key or (uuid.uuid4().hex if each.origin in USERS_ORIGINS else None)
        return Finding(
            *(key, each.origin, self._task_key(each), each.run),
            source=each.source and Source(each.source.location, each.source.sha256),
            merged=each.merged_from is not None,
            by=each.by,
            signed=each.signed,
            method=each.task.method if each.task else each.method,
            comment=each.comment,
            day=each.date or (each.recorded or self._now)[:10],
            mirrored=passed.encoded.mirrored,
        )

    def _tuple_id(self, passed: Passed) -> int:
        """Also give a certificate and positions to a stored tuple that is older than those."""
        digest, gaps, _ = passed.encoded
        if digest not in self._ids:
            self._ids[digest] = next(self._new_ids)
            row = {"digest": digest, "k": passed.k, "diameter": passed.diameter, "gaps": gaps}
            self._rows[tuples].append({"id": self._ids[digest], **row})
            if release := passed.verified.release:
                mark = {"id": self._ids[digest], "version": release, "recorded": self._now}
                self._rows[deferrals].append(mark)
        number = self._ids[digest]
        if passed.verified.positions:
            self._rows[positions].append({"id": number, "steps": passed.verified.positions})
        if number not in self._certified:
            self._certified.add(number)
            row = {"id": number, "centres": passed.centres, "classes": passed.classes}
            self._rows[certificates].append(row | {"up_to": passed.up_to})
        return number

    def _source_id(self, source: Source | None, imported: str | None) -> int | None:
        if source is None:
            return None
        if source not in self._source_ids:
            self._source_ids[source] = source_id(self._connection, source, imported)
        return self._source_ids[source]

    def _task_key(self, submission: Submission) -> str | None:
        if submission.task is None:
            return None
        which = id(submission.task), submission.run
        if which not in self._task_keys:
            text = json.dumps([submission.run, vars(submission.task)], sort_keys=True)
            self._task_keys[which] = hashlib.sha256(text.encode()).hexdigest()[:32]
        return self._task_keys[which]

    def _task_id(self, submission: Submission, key: str | None) -> int | None:
        if key is None or submission.task is None:
            return None
        if key not in self._task_ids:
            self._task_ids[key] = _task_id(self._connection, key, submission.task, submission.run)
        return self._task_ids[key]


_TASK, _NEW_TASK = select(tasks.c.id).where(tasks.c.key == bindparam("key")), insert(tasks)


def _task_id(connection: Connection, key: str, task: Task, run: str | None) -> int:
    if known := connection.scalar(_TASK, {"key": key}):
        return int(known)
    run_id = run and connection.scalar(select(runs.c.id).where(runs.c.key == run))
    row = {**vars(task), "key": key, "run_id": run_id}
    return connection.execute(_NEW_TASK, row).lastrowid
