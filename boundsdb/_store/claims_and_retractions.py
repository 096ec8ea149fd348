"""Add claims, and retract the sources that made them.

A claim that says nothing new is kept apart, as a *repeat*. It becomes a claim if what it repeated
is retracted. A source is retracted while it has a retraction that no later import has undone. That
takes no clock, so stores can be merged in any order. A claim that came by a merge keeps its source,
and also stops counting if any store that it came through is retracted.
"""

import os
import uuid
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Table, exists, func, insert, select, tuple_, union, union_all

from boundsdb._core.errors import InputError
from boundsdb._core.locations import without_credentials
from boundsdb._core.records import Claim, ImportedSource, Source, now
from boundsdb._store.database import Database
from boundsdb._store.schema import (
    claims,
    columns,
    failed_claims,
    findings,
    reinstatements,
    repeats,
    retractions,
    shares,
    sources,
    tuples,
)

_IN_FORCE = retractions.c.id.not_in(select(reinstatements.c.id))
RETRACTED = select(retractions.c.source_id).where(_IN_FORCE)
"""The numbers of the sources that are retracted."""

_site = sources.alias()
_MENDED = (
    select(tuples.c.id)
    .join(findings, findings.c.tuple_id == tuples.c.id)
    .where(findings.c.origin == "published")
    .where(tuples.c.k == failed_claims.c.k, tuples.c.diameter == failed_claims.c.diameter)
    .exists()
)
FAILED = (
    select(_site.c.id.label("source_id"), *columns(failed_claims, "k", "diameter"))
    .join_from(failed_claims, _site, _site.c.location == failed_claims.c.location)
    .where(~_MENDED)
)
"""The claims whose tuples failed the verifier, in any copy of their index, until one passes."""


def is_retracted(table: Table) -> Any:
    """Whether a row of `claims` or `repeats` is."""
    stores = func.json_each(table.c.via).table_valued("value")
    by_a_merge = table.c.via.is_not(None) & exists().where(stores.c.value.in_(RETRACTED))
    return table.c.source_id.in_(RETRACTED) | by_a_merge


def counts(table: Table) -> Any:
    """Whether a row of `claims` or `repeats` counts."""
    claim = tuple_(*columns(table, "source_id", "k", "diameter"))
    return ~is_retracted(table) & claim.not_in(FAILED)


COUNTS = counts(claims)


def counting(*names: str) -> Any:
    """These columns of the claims and the repeats that count, with those of their sources."""
    both = (
        select(*columns(table, *names), *columns(sources, "location", "as_of"))
        .join_from(table, sources, sources.c.id == table.c.source_id)
        .where(counts(table))
        for table in (claims, repeats)
    )
    return union_all(*both).subquery()


def stated(table: Table) -> Any:
    """A query of `claims` or `repeats`: the source, the merges, and a `Claim`'s fields."""
    fields = "k", "diameter", "finder", "date", "comment", "optimal"
    return select(*columns(table, "source_id", "via", *fields))


def claim_of(row: Any) -> Claim:
    return Claim(*row[2:])


class _ClaimSet:
    """What some claims say between them."""

    def __init__(self, rows: Iterable[Any]) -> None:
        self._claims = defaultdict(list)
        for row in rows:
            self._claims[row.k, row.diameter].append(claim_of(row))

    def add_if_new(self, claim: Claim) -> bool:
        """Take a claim in, if it says anything more."""
        same_bound = self._claims[claim.k, claim.diameter]
        if any(_says_all_of(old, claim) for old in same_bound):
            return False
        same_bound.append(claim)
        return True


def _says_all_of(old: Claim, new: Claim) -> bool:
    pairs = ((old.by, new.by), (old.date, new.date), (old.comment, new.comment))
    return old.optimal >= new.optimal and all(b is None or a == b for a, b in pairs)


def add_claims(
    database: Database,
    source: Source,
    rows: Iterable[Claim],
    imported: str | None = None,
    via: Sequence[Source] = (),
) -> int:
    """Add a source's claims, and return how many say something new.

    That undoes its retraction, unless they come `via` other stores, `imported` there earlier.
    """
    with database.writing() as connection:
        number = source_id(connection, source, imported)
        merges = [source_id(connection, each, None) for each in via]
        restored = 0 if via else reinstate(connection, number)
        own = _ClaimSet(_stored_already(connection, number, merges))
        known = _ClaimSet(connection.execute(stated(claims).where(COUNTS)))
        fresh: list[_Made] = []
        repeated: list[_Made] = []
        for claim in filter(own.add_if_new, rows):
            (fresh if known.add_if_new(claim) else repeated).append((number, merges or None, claim))
        _insert(connection, claims, fresh)
        _insert(connection, repeats, repeated)
    return restored + len(fresh)


def _stored_already(connection: Connection, number: int, merges: Sequence[int]) -> list[Any]:
    """The source's claims that came through no merge but these, and so need no copy."""
    both = (stated(table).where(table.c.source_id == number) for table in (claims, repeats))
    return [row for row in connection.execute(union(*both)) if {*(row.via or ())} <= {*merges}]


def fail_claim(database: Database, location: str, k: int, diameter: int, fault: str) -> None:
    """The tuple that the index at this location gives for a claim has failed the verifier."""
    row = {"location": location, "k": k, "diameter": diameter, "fault": fault}
    with database.writing() as connection:
        connection.execute(
            insert(failed_claims).prefix_with("OR IGNORE"), row | {"recorded": now()}
        )
        promote_repeats(connection)


_Made = tuple[int, list[int] | None, Claim]


def _insert(connection: Connection, table: Table, made: list[_Made]) -> None:
    rows = [{**vars(c), "finder": c.by, "source_id": number, "via": via} for number, via, c in made]
    if rows:
        connection.execute(insert(table), rows)


def source_id(connection: Connection, source: Source, imported: str | None) -> int:
    same = (sources.c.location == source.location) & (sources.c.sha256 == source.sha256)
    known = connection.scalar(select(sources.c.id).where(same))
    row = {**vars(source), "imported": imported or now()}
    return known or connection.execute(insert(sources), row).lastrowid


def reinstate(connection: Connection, number: int) -> int:
    """Undo a source's retractions, and return how many more claims count for it."""
    in_force = select(retractions.c.id).where(_IN_FORCE, retractions.c.source_id == number)
    undone = [{"id": each, "recorded": now()} for each in connection.scalars(in_force)]
    if not undone:
        return 0
    before = count_claims(connection)
    connection.execute(insert(reinstatements), undone)
    promote_repeats(connection)
    return count_claims(connection) - before


def count_claims(connection: Connection) -> int:
    return connection.execute(select(func.count()).select_from(claims).where(COUNTS)).scalar_one()


def promote_repeats(connection: Connection) -> None:
    """After sources are retracted or reinstated: make claims of the repeats that now say more."""
    known = _ClaimSet(connection.execute(stated(claims).where(COUNTS)))
    query = stated(repeats).where(counts(repeats)).order_by(repeats.c.id)
    waiting = ((row.source_id, row.via, claim_of(row)) for row in connection.execute(query))
    _insert(connection, claims, [each for each in waiting if known.add_if_new(each[2])])


def list_sources(database: Database) -> list[ImportedSource]:
    made = union(stated(claims), stated(repeats))
    last = select(retractions.c.source_id, func.max(retractions.c.recorded)).where(_IN_FORCE)
    with database.reading() as connection:
        said = {(n, claim_of(r)) for r in connection.execute(made) for n in (r[0], *(r.via or ()))}
        claimed = Counter(number for number, _ in said)
        found = Counter(connection.scalars(select(findings.c.source_id)))
        found.update(connection.scalars(select(findings.c.merge_id)))
        retracted = {row[0]: row[1] for row in connection.execute(last.group_by("source_id"))}
        rows = connection.execute(select(sources).order_by(sources.c.id)).all()
        units: Counter[int] = Counter()
        for source, via, done in connection.execute(
            select(*columns(shares, "source_id", "via", "done"))
        ):
            units.update(dict.fromkeys((source, *via), int(done, 16).bit_count()))
    return [
        ImportedSource(
            **row._asdict(),
            claims=claimed[row.id],
            tuples=found[row.id],
            retracted=retracted.get(row.id),
            units=units[row.id],
        )
        for row in rows
    ]


def find_sources(database: Database, name: int | str) -> list[ImportedSource]:
    """The source of that number, or else all that were imported from that location."""
    listed, text = list_sources(database), without_credentials(str(name))
    found = [source for source in listed if str(source.id) == text]
    if not found and isinstance(name, str):
        places = text, os.path.normpath(Path(text).absolute())
        found = [s for s in listed if s.location == text or os.path.normpath(s.location) in places]
    if not found:
        raise InputError(f"the store has no source {text}: `boundsdb sources` lists them")
    return found


def retract(database: Database, numbers: Iterable[int]) -> None:
    with database.writing() as connection:
        for number in sorted({*numbers} - {*connection.scalars(RETRACTED)}):
            row = {"key": uuid.uuid4().hex, "source_id": number, "recorded": now()}
            connection.execute(insert(retractions), row)
        promote_repeats(connection)
