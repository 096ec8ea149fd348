"""A store as a `Dataset`, and the few other questions that are put to its history."""

from collections.abc import Collection
from typing import Any

from sqlalchemy import Text, bindparam, case, exists, func, select, true

from boundsdb._bounds.bound_index import BoundIndex
from boundsdb._bounds.dataset_interface import Counts, Finder, Status
from boundsdb._bounds.status_counts import status_of
from boundsdb._bundled.bundled_dataset import BundledData, bundled_data
from boundsdb._core.records import Claim, Entry, Run, Task
from boundsdb._store import read_tuple
from boundsdb._store.bound_index_cache import bound_index
from boundsdb._store.claims_and_retractions import FAILED, counting, is_retracted
from boundsdb._store.database import Database
from boundsdb._store.run_records import list_runs
from boundsdb._store.schema import (
    certificates,
    claims,
    columns,
    failed_claims,
    findings,
    runs,
    sources,
    tasks,
    tuples,
)
from boundsdb._store.unchecked_tuples import FAULT, RELEASE
from boundsdb._tuples.tuple_forms import Content

_merges = sources.alias()
_CLAIMS = select(
    *columns(claims, "source_id", "k", "diameter", "date", "comment", "optimal"),
    claims.c.finder.label("by"),
    sources.c.imported.label("recorded"),
    sources.c.location.label("source"),
    sources.c.sha256,
    is_retracted(claims).label("retracted"),
    select(_merges.c.location)
    .where(_merges.c.id == func.json_extract(claims.c.via, "$[0]"))
    .scalar_subquery()
    .label("merged_from"),
).join(sources, sources.c.id == claims.c.source_id)

_USER = bindparam("user", None, Text)
_BY = func.coalesce(findings.c.finder, case((findings.c.login == _USER, _USER))).label("by")
"""A login name that an upgrade has set aside is a finder again for a user who gives it."""

_UNBUNDLED = findings.c.origin != "bundled"
_FINDERS = (
    select(_BY, _merges.c.location, findings.c.signed)
    .outerjoin_from(findings, _merges, _merges.c.id == findings.c.merge_id)
    .where(_UNBUNDLED)
    .distinct()
)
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
            "key",
        ),
        _BY,
        _merges.c.location.label("merged_from"),
        findings.c.task_id.label("task"),
        sources.c.location.label("source"),
        sources.c.sha256,
        func.coalesce(tasks.c.method, findings.c.method).label("method"),
        *columns(tasks, "seed", "budget", "version"),
        tasks.c.run_id.label("run"),
        RELEASE,
        FAULT,
    )
    .join_from(tuples, findings, findings.c.tuple_id == tuples.c.id)
    .outerjoin(sources, sources.c.id == findings.c.source_id)
    .outerjoin(_merges, _merges.c.id == findings.c.merge_id)
    .outerjoin(tasks, tasks.c.id == findings.c.task_id)
    .order_by(findings.c.id)
)
_A_QUERY = 10_000


class StoreData:
    def __init__(self, database: Database, user: str | None = None) -> None:
        self._database, self.user = database, user

    def _rows(self, query: Any) -> list[Any]:
        with self._database.reading() as connection:
            return list(connection.execute(query, {"user": self.user}))

    def _among(self, query: Any, table: Any, ks: Collection[int] | None) -> list[Any]:
        rows, chosen = self._rows(query.where(_span(table, ks))), set(ks or ())
        return [row for row in rows if ks is None or row.k in chosen]

    def bound_index(self) -> BoundIndex:
        return bound_index(self._database)

    def claims(self, ks: Collection[int] | None) -> list[Entry]:
        said = counting("k", "diameter")
        dates = select(said.c.k, said.c.diameter, func.max(said.c.as_of)).group_by("k", "diameter")
        as_of = {(k, diameter): day for k, diameter, day in self._among(dates, said, ks)}
        failed = {
            row[:3]: row.fault for row in self._rows(FAILED.add_columns(failed_claims.c.fault))
        }
        entries = []
        for row in self._among(_CLAIMS.order_by(claims.c.id), claims, ks):
            told, figures = row._asdict(), (row.k, row.diameter)
            fault = failed.get((told.pop("source_id"), *figures))
            entries.append(Entry(origin="claim", as_of=as_of.get(figures), fault=fault, **told))
        return entries

    def findings(self, ks: Collection[int] | None) -> list[Entry]:
        return list(map(_finding, self._among(_FINDINGS, tuples, ks)))

    def findings_of(self, digests: Collection[str]) -> list[Entry]:
        listed = list(digests)
        parts = (listed[start : start + _A_QUERY] for start in range(0, len(listed), _A_QUERY))
        queries = (_FINDINGS.where(tuples.c.digest.in_(part)) for part in parts)
        return [_finding(row) for query in queries for row in self._rows(query)]

    def unbundled_findings(self) -> list[Entry]:
        return list(map(_finding, self._rows(_FINDINGS.where(_UNBUNDLED))))

    def finders(self) -> set[Finder]:
        return set(map(Finder._make, self._rows(_FINDERS)))

    def content(self, digest: str, mirrored: bool = False) -> Content | None:
        return read_tuple.content(self._database, digest, mirrored)

    def contents(self, digests: Collection[str]) -> dict[str, Content]:
        return read_tuple.contents(self._database, digests)

    def task(self, number: int) -> Task:
        names = "method", "parameters", "targets", "parents", "seed", "budget", "version"
        query = select(*columns(tasks, *names, "solver_version")).filter_by(id=number)
        return Task.from_json(self._rows(query)[0]._asdict())

    def runs(self) -> list[Run]:
        return list_runs(self._database)

    def run_numbers(self) -> dict[str, int]:
        return {row.key: row.id for row in self._rows(select(runs.c.key, runs.c.id))}

    def has_published_table(self) -> bool:
        dated = exists().where(counting("k").c.as_of.is_not(None))
        return bool(self._rows(select(dated))[0][0])

    def bundled(self) -> BundledData:
        return bundled_data()

    def counts(self) -> Counts:
        each = (
            select(func.count()).select_from(t).scalar_subquery() for t in (claims, tuples, runs)
        )
        return Counts(*self._rows(select(*each))[0])

    def status(self) -> Status:
        return status_of(self)


def _span(table: Any, ks: Collection[int] | None) -> Any:
    return table.c.k.between(min(ks), max(ks)) if ks else true()


def _finding(row: Any) -> Entry:
    return Entry(**row._asdict() | {"first": int(row.first), "parents": tuple(row.parents)})


def stored_site_tuples(database: Database) -> set[tuple[int, int]]:
    """The k and diameter of each tuple that came from the site."""
    query = _FINDINGS.with_only_columns(tuples.c.k, tuples.c.diameter)
    with database.reading() as connection:
        return {
            (k, d) for k, d in connection.execute(query.where(findings.c.origin == "published"))
        }


def has_bundled_tuples(database: Database) -> bool:
    with database.reading() as connection:
        return bool(connection.scalar(select(exists().where(findings.c.origin == "bundled"))))


def bundled_digests(database: Database) -> set[str]:
    """Of the package's tuples that are stored as such, with their certificates."""
    query = _FINDINGS.with_only_columns(tuples.c.digest).where(~_UNBUNDLED)
    with database.reading() as connection:
        return set(connection.scalars(query.join(certificates, certificates.c.id == tuples.c.id)))


def table_figures(database: Database) -> dict[int, Claim]:
    """For each k, what the published table said when it was last read."""
    said = counting("k", "diameter", "finder", "source_id")
    query = select(said).where(said.c.as_of.is_not(None)).order_by("as_of", "source_id")
    with database.reading() as connection:
        return {row.k: Claim(*row[:3]) for row in connection.execute(query)}


def void_claims(database: Database) -> set[tuple[int, int]]:
    """The k and diameter of each claim whose tuple has failed the verifier."""
    with database.reading() as connection:
        return {(row.k, row.diameter) for row in connection.execute(FAILED)}
