"""Record runs, and tell those that are going on from those that were killed."""

import os
import socket
import uuid
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any, NamedTuple

import psutil
from sqlalchemy import case, distinct, func, insert, select, update

from boundsdb._core.records import Run, RunStatus, now
from boundsdb._core.version import VERSION
from boundsdb._store.database import Database
from boundsdb._store.schema import findings, runs, tasks, tuples

HEARTBEAT = 30.0
"""Seconds between the signs of life that a run gives."""


class RunName(NamedTuple):
    id: int  # In this store.
    key: str  # In every store.


def start_run(
    database: Database,
    by: str | None,
    method: str,
    k: str,
    seed: int,
    parameters: Mapping[str, Any],
) -> RunName:
    key = uuid.uuid4().hex
    row = {"finder": by or "", "method": method, "k": k, "seed": seed, "parameters": parameters}
    row |= {"key": key, "status": "running", "started": now(), "last_seen": now()}
    row |= {"host": socket.gethostname(), "pid": os.getpid(), "version": VERSION}
    with database.writing() as connection:
        return RunName(connection.execute(insert(runs), row).lastrowid, key)


def mark_run(database: Database, run: RunName, status: RunStatus) -> None:
    _update(database, run, status=status, last_seen=now())


def restart_clock(database: Database, run: RunName) -> None:
    moment = now()
    _update(database, run, started=moment, last_seen=moment)


def _update(database: Database, run: RunName, **values: str) -> None:
    with database.writing() as connection:
        connection.execute(update(runs).where(runs.c.id == run.id), values)


def list_runs(database: Database) -> list[Run]:
    record_k = case((findings.c.beat.is_not(None), tuples.c.k))
    yields = (
        select(tasks.c.run_id, func.count(), func.count(distinct(record_k)))
        .join_from(findings, tasks, tasks.c.id == findings.c.task_id)
        .join(tuples, tuples.c.id == findings.c.tuple_id)
        .group_by(tasks.c.run_id)
    )
    with database.reading() as connection:
        found = {run: (stored, records) for run, stored, records in connection.execute(yields)}
        rows = connection.execute(select(runs).order_by(runs.c.id)).all()
    return [_run(row, *found.get(row.id, (0, 0))) for row in rows]


def _run(row: Any, stored: int, records: int) -> Run:
    killed = row.status == "running" and not _is_alive(row)
    status: RunStatus = "interrupted" if killed else row.status
    ended = None if status == "running" else row.last_seen
    options = row.method, row.k, row.seed, row.parameters, row.version
    return Run(row.id, status, row.started, ended, row.finder or None, *options, stored, records)


def _is_alive(row: Any) -> bool:
    """On its own machine we can ask after the process. Elsewhere only its silence tells."""
    silence = datetime.now(UTC) - datetime.fromisoformat(row.last_seen)
    if silence.total_seconds() > 10 * HEARTBEAT:
        return False
    return row.host != socket.gethostname() or psutil.pid_exists(row.pid)
