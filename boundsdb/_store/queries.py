"""Read bounds and history. The best per k is never stored: it follows from the history."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

from sqlalchemy import ColumnElement, Connection, bindparam, func, select, true, tuple_, union

from boundsdb._ground.records import Bound, Entry, Standing, Task
from boundsdb._store.claiming import COUNTS, RETRACTED
from boundsdb._store.database import Database
from boundsdb._store.schema import claims, columns, findings, runs, sources, tasks, tuples

_CLAIMS = select(
    *columns(claims, "k", "diameter", "date", "comment", "optimal"),
    claims.c.finder.label("by"),
    sources.c.imported.label("recorded"),
    sources.c.location.label("source"),
    sources.c.sha256,
    claims.c.source_id.in_(RETRACTED).label("retracted"),
).join(sources, sources.c.id == claims.c.source_id)

_FINDINGS = (
    select(
        *columns(tuples, "k", "diameter", "digest"),
        *columns(
            findings,
            "origin",
            "recorded",
            "date",
            "comment",
            "first",
            "mirrored",
            "beat",
            "parents",
        ),
        findings.c.finder.label("by"),
        findings.c.task_id.label("task"),
        sources.c.location.label("source"),
        sources.c.sha256,
        *columns(tasks, "method", "seed", "budget", "version"),
        tasks.c.run_id.label("run"),
    )
    .join_from(tuples, findings, findings.c.tuple_id == tuples.c.id)
    .outerjoin(sources, sources.c.id == findings.c.source_id)
    .outerjoin(tasks, tasks.c.id == findings.c.task_id)
)

_PROVEN = (
    select(claims.c.k, func.max(claims.c.diameter))
    .where(claims.c.optimal, COUNTS)
    .group_by(claims.c.k)
)


def standings(database: Database, ks: Collection[int] | None = None) -> list[Standing]:
    """One for each k that the store knows of, ascending."""
    with database.reading() as connection:
        claimed = _narrowest(connection, _CLAIMS.where(COUNTS).order_by(claims.c.id), claims, ks)
        found = _narrowest(connection, _FINDINGS.order_by(findings.c.id), tuples, ks)
        proven = {row[0]: row[1] for row in connection.execute(_PROVEN)}
    return [
        _standing(k, [*map(_claim, claimed[k])], [*map(_finding, found[k])], proven.get(k))
        for k in sorted(claimed.keys() | found.keys())
    ]


def narrowest_larger(database: Database, k: int) -> Entry | None:
    """The narrowest tuple of more than k elements."""
    query = _FINDINGS.where(tuples.c.k > k).order_by(tuples.c.diameter, tuples.c.k.desc()).limit(1)
    with database.reading() as connection:
        return next(map(_finding, connection.execute(query)), None)


def known_ks(database: Database) -> list[int]:
    with database.reading() as connection:
        return sorted(connection.scalars(union(select(claims.c.k), select(tuples.c.k))))


def _narrowest(
    connection: Connection, query: Any, table: Any, ks: Collection[int] | None
) -> dict[int, list[Any]]:
    """Of the rows of a query, those with the least diameter for their k."""
    wanted = None if ks is None else set(ks)
    each = table.alias()
    span: ColumnElement[bool] = each.c.k.between(min(wanted), max(wanted)) if wanted else true()
    if table is claims:
        span &= each.c.source_id.not_in(RETRACTED)
    least = select(each.c.k, func.min(each.c.diameter)).where(span).group_by(each.c.k)
    rows: dict[int, list[Any]] = defaultdict(list)
    for row in connection.execute(query.where(tuple_(table.c.k, table.c.diameter).in_(least))):
        if wanted is None or row.k in wanted:
            rows[row.k].append(row)
    return rows


def _standing(k: int, claimed: list[Entry], found: list[Entry], proven: int | None) -> Standing:
    published = claimed[0].diameter if claimed else None
    verified = found[0].diameter if found else None
    best: Entry | None
    if verified is not None and (published is None or verified < published):
        credited = best = min(found, key=_date)
    else:
        # A tie leaves the credit with the published finder, and shows their tuple if we have it.
        credited = min(claimed, key=lambda claim: (claim.by is None, _date(claim)))
        best = min(found, key=lambda entry: _THEIRS_FIRST.index(entry.origin), default=None)
    gain = max(published - verified, 0) if published and verified else 0
    optimal = any(claim.optimal for claim in claimed)
    provenance = credited.by, credited.date, credited.method, credited.run
    bound = Bound(k, credited.diameter, verified, published, gain or None, optimal, *provenance)
    return Standing(bound, best, proven)


_THEIRS_FIRST = ("published", "imported", "found", "bundled")


def _date(entry: Entry) -> tuple[str, str]:
    return entry.date or entry.recorded[:10], entry.recorded


def _claim(row: Any) -> Entry:
    return Entry(origin="claim", **row._asdict())


def _finding(row: Any) -> Entry:
    return Entry(**row._asdict() | {"first": int(row.first), "parents": tuple(row.parents)})


def history(database: Database, k: int) -> list[Entry]:
    """Every claim and tuple for k, in order of arrival."""
    with database.reading() as connection:
        claimed = connection.execute(_CLAIMS.where(claims.c.k == k).order_by(claims.c.id)).all()
        found = connection.execute(_FINDINGS.where(tuples.c.k == k).order_by(findings.c.id)).all()
    return sorted([*map(_claim, claimed), *map(_finding, found)], key=lambda entry: entry.recorded)


def ancestors(database: Database, entries: Iterable[Entry]) -> list[Entry]:
    """The first arrival of each held tuple that these descend from, the nearest first."""
    query = _FINDINGS.where(tuples.c.digest == bindparam("digest")).order_by(findings.c.id)
    waiting = list(dict.fromkeys(parent for entry in entries for parent in entry.parents))
    seen = set(waiting)
    result = []
    with database.reading() as connection:
        for digest in waiting:
            if row := connection.execute(query, {"digest": digest}).first():
                result.append(_finding(row))
                waiting += [parent for parent in row.parents if parent not in seen]
                seen.update(row.parents)
    return result


def task_of(database: Database, task_id: int) -> Task:
    names = columns(tasks, "method", "parameters", "targets", "parents", "seed", "budget")
    query = select(*names, *columns(tasks, "version", "solver_version")).where(
        tasks.c.id == task_id
    )
    with database.reading() as connection:
        return Task.from_json(connection.execute(query).one()._asdict())


def site_tuples_held(database: Database) -> set[tuple[int, int]]:
    """The k and diameter of each tuple that came from the site."""
    query = _FINDINGS.with_only_columns(tuples.c.k, tuples.c.diameter)
    with database.reading() as connection:
        return {
            (k, d) for k, d in connection.execute(query.where(findings.c.origin == "published"))
        }


def all_findings(database: Database) -> list[Entry]:
    with database.reading() as connection:
        rows = connection.execute(_FINDINGS.order_by(findings.c.id)).all()
    return list(map(_finding, rows))


def published_as_of(database: Database) -> str | None:
    """The date of the newest copy of the published table that was imported."""
    with database.reading() as connection:
        query = select(func.max(sources.c.as_of)).where(sources.c.id.not_in(RETRACTED))
        newest: str | None = connection.scalar(query)
    return newest


def counts(database: Database) -> dict[str, int]:
    with database.reading() as connection:
        return {
            table.name: connection.execute(select(func.count()).select_from(table)).scalar_one()
            for table in (claims, tuples, runs)
        }
