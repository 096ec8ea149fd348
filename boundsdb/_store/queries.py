"""Read bounds and history. The best per k is never stored: it follows from the history."""

from collections import defaultdict
from collections.abc import Collection, Container, Iterable
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, bindparam, exists, func, select, true, tuple_, union

from boundsdb._bounds.shares import summed
from boundsdb._ground.records import Bound, Entry, Standing, Task
from boundsdb._ground.refutations import Refutation
from boundsdb._ground.sides import Answer
from boundsdb._store.claiming import COUNTS, RETRACTED
from boundsdb._store.database import Database
from boundsdb._store.deferrals import FAULT, RELEASE, STANDS
from boundsdb._store.knowing import knowledge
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
        RELEASE,
        FAULT,
    )
    .join_from(tuples, findings, findings.c.tuple_id == tuples.c.id)
    .outerjoin(sources, sources.c.id == findings.c.source_id)
    .outerjoin(tasks, tasks.c.id == findings.c.task_id)
)


def standings(
    database: Database,
    ks: Collection[int] | None = None,
    *,
    every: bool = False,
    windows: bool = True,
) -> list[Standing]:
    """One for each k with a tuple or a claim, ascending. Or for `every` one of `ks` with a bound.

    Without `windows` it is quicker, and leaves out what larger tuples imply.
    """
    with database.reading() as connection:
        found = _narrowest(connection, ks)
        claimed: dict[int, list[Any]] = defaultdict(list)
        query = _CLAIMS.where(COUNTS, _span(claims, ks)).order_by(claims.c.id)
        for row in connection.execute(query):
            claimed[row.k].append(row)
    rows = claimed.keys() | found.keys()
    chosen = sorted(rows if ks is None else set(ks) if every else rows & set(ks))
    return [
        _standing(answer, answer.diameter, claimed[k], found[k])
        for k, answer in knowledge(database).answers(chosen, windows).items()
        if answer.diameter
    ]


def known_ks(database: Database) -> list[int]:
    with database.reading() as connection:
        return sorted(connection.scalars(union(select(claims.c.k), select(tuples.c.k))))


def _span(table: Any, ks: Collection[int] | None) -> Any:
    return table.c.k.between(min(ks), max(ks)) if ks else true()


def _narrowest(connection: Connection, ks: Collection[int] | None) -> dict[int, list[Any]]:
    """The findings of the narrowest tuples for each k."""
    least = select(tuples.c.k, func.min(tuples.c.diameter)).where(_span(tuples, ks), STANDS)
    least = least.group_by(tuples.c.k).correlate(None)
    query = _FINDINGS.where(tuple_(tuples.c.k, tuples.c.diameter).in_(least), STANDS)
    rows: dict[int, list[Any]] = defaultdict(list)
    for row in connection.execute(query.order_by(findings.c.id)):
        rows[row.k].append(row)
    return rows


def _standing(answer: Answer, diameter: int, claims: list[Any], findings: list[Any]) -> Standing:
    """Give an answer its provenance."""
    claimed = [_claim(row) for row in claims if row.diameter == diameter]
    found = [*map(_finding, findings)]
    found = [entry for entry in found if not entry.verified_for_release] or found
    verified, published = answer.verified, answer.published
    if verified and (published is None or verified < published):
        best = min(found, key=_date, default=None)
    else:
        # A tie leaves the credit with the published finder, and shows their tuple if we have it.
        best = min(found, key=lambda entry: _THEIRS_FIRST.index(entry.origin), default=None)
    credited = min(claimed, key=lambda claim: (claim.by is None, _date(claim)), default=best)
    own = credited if answer.implied_from is None else None
    bound = Bound(
        answer.k,
        diameter,
        verified,
        published,
        improvement=published - verified
        if published and verified and verified < published
        else None,
        optimal=answer.optimal_by is not None,
        by=own.by if own else None,
        date=own.date if own else None,
        method=own.method if own else None,
        run=own.run if own else None,
        lower=answer.lower.diameter,
        lower_from=answer.lower.origin,
        optimal_by=answer.optimal_by,
        implied_from=answer.implied_from,
        verified_for_release=answer.verified_for_release,
    )
    return Standing(bound, best, answer)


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
    known = knowledge(database)
    said = [replace(_claim(row), ruled_out=known.rules_out(k, row.diameter)) for row in claimed]
    return sorted([*said, *map(_finding, found)], key=lambda entry: entry.recorded)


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


def refutations(database: Database, ks: Container[int] | None = None) -> list[Refutation]:
    """The work of exhaustive searches, summed up for each diameter."""
    known = knowledge(database)
    searched = {k for k in known.searched_ks() if ks is None or k in ks}
    with database.reading() as connection:
        numbers = {row.key: row.id for row in connection.execute(select(runs.c.key, runs.c.id))}
    return (
        [summed(each, numbers) for each in known.proofs(searched).work(searched)]
        if searched
        else []
    )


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


def has_bundled_tuples(database: Database) -> bool:
    with database.reading() as connection:
        return bool(connection.scalar(select(exists().where(findings.c.origin == "bundled"))))


def all_findings(database: Database) -> list[Entry]:
    """But for those of a tuple that has failed its check."""
    with database.reading() as connection:
        rows = connection.execute(_FINDINGS.where(STANDS).order_by(findings.c.id)).all()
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
