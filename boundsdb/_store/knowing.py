"""Read what a store knows of the bounds, and keep that up to date as the store grows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary, ref

from sqlalchemy import Connection, bindparam, case, exists, func, select

from boundsdb._bounds import published
from boundsdb._bounds.knowledge import Knowledge
from boundsdb._bounds.windows import CHEAP, Held
from boundsdb._ground.errors import InputError, StoreError
from boundsdb._ground.records import Offsets
from boundsdb._ground.sides import Floor
from boundsdb._store import contents
from boundsdb._store.claiming import COUNTS
from boundsdb._store.codec import decode
from boundsdb._store.database import Database
from boundsdb._store.deferrals import RELEASE, STANDS
from boundsdb._store.lower.reading import stored_shares
from boundsdb._store.schema import (
    claims,
    columns,
    findings,
    open_repeats,
    reinstatements,
    rejections,
    retractions,
    shares,
    sources,
    tuples,
    verifications,
)

_GROWING = (claims, retractions, reinstatements, shares)
_COUNTED = (verifications, rejections, open_repeats)
_STATE = select(
    *(select(func.max(table.c.id)).scalar_subquery() for table in _GROWING),
    select(func.total(shares.c.seconds)).scalar_subquery(),  # A share grows in place.
    *(select(func.count(table.c.id)).scalar_subquery() for table in _COUNTED),
)
_CLAIMS = select(*columns(claims, "k", "diameter")).where(COUNTS)
_MARKS = (
    _CLAIMS.add_columns(func.coalesce(claims.c.finder, sources.c.location))
    .join(sources, sources.c.id == claims.c.source_id)
    .where(claims.c.optimal)
    .order_by(claims.c.finder.is_(None), claims.c.id)
)
_IS_SHIPPED = exists().where(
    findings.c.tuple_id == tuples.c.id,
    findings.c.origin == "bundled",
    findings.c.source_id.in_(select(sources.c.id).where(sources.c.sha256 == bindparam("bundle"))),
)
_TUPLES_AFTER = (
    select(
        *columns(tuples, "id", "k", "diameter", "digest"),
        case((tuples.c.k <= CHEAP, tuples.c.gaps)).label("gaps"),
        _IS_SHIPPED.label("shipped"),
        RELEASE,
    )
    .where(tuples.c.id > bindparam("last"), STANDS)
    .order_by(tuples.c.id)
)


@dataclass
class _Kept:
    state: tuple[object, ...]
    last_tuple: int
    knowledge: Knowledge


_kept: WeakKeyDictionary[Database, _Kept] = WeakKeyDictionary()
_lent: WeakKeyDictionary[Database, Knowledge] = WeakKeyDictionary()


def lend(database: Database, known: Knowledge) -> None:
    """Answer for a store that stands for more than it holds."""
    _lent[database] = known


def knowledge(database: Database) -> Knowledge:
    return _lent.get(database) or own_knowledge(database)


def own_knowledge(database: Database) -> Knowledge:
    """History only grows. So unless more than tuples have come, only the new ones are read."""
    kept = _kept.pop(database, None)  # If Ctrl-C falls in here, it is read afresh.
    with database.reading() as connection:
        state = tuple(connection.execute(_STATE).one())
        if kept is None or kept.state != state:
            kept, stated = None, _stated(connection)
        last = kept.last_tuple if kept else 0
        after = {"last": last, "bundle": published.bundle_digest()}
        rows = connection.execute(_TUPLES_AFTER, after).all()
    held = [_held(database, row) for row in rows]
    known = kept.knowledge if kept else stated()
    known.hold(held)
    _kept[database] = _Kept(state, rows[-1].id if rows else last, known)
    return known


def _stated(connection: Connection) -> Callable[[], Knowledge]:
    marks = {row[:2]: row[2] for row in reversed(connection.execute(_MARKS).all())}
    floors = [Floor(k, d, "published", by, marked=True) for (k, d), by in marks.items()]
    claimed = [(k, diameter) for k, diameter in connection.execute(_CLAIMS)]
    return partial(
        Knowledge, claimed, [*floors, *published.lower_bounds()], stored_shares(connection)
    )


def _held(database: Database, row: Any) -> Held:
    _, k, diameter, digest, gaps, shipped, release = row
    read = partial(decode, gaps) if gaps else partial(_read, ref(database), digest)
    return Held(k, diameter, partial(_whole, k, diameter, read), shipped, release)


def _read(owner: Callable[[], Database | None], digest: str) -> Offsets:
    """The owner is weak, or else what is kept for a store would keep that store alive."""
    database = owner()
    assert database
    return contents.canonical_offsets(database, [digest])[digest]


def _whole(k: int, diameter: int, read: Callable[[], Offsets]) -> Offsets | None:
    """A damaged tuple implies nothing. It is for `verify --store` to report."""
    try:
        offsets = read()
    except (StoreError, InputError):
        return None
    return offsets if (len(offsets), offsets[-1]) == (k, diameter) else None
