"""Read what a store knows of the bounds, and keep that up to date as the store grows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary, ref

from sqlalchemy import Connection, bindparam, func, select

from boundsdb._bounds.bound_index import BoundIndex
from boundsdb._bounds.implied_bounds import CHEAP, VerifiedTuple
from boundsdb._bounds.unit_rule import Searches
from boundsdb._bundled import published_figures
from boundsdb._bundled.prebuilt_index import bundled_lower_bounds, index
from boundsdb._core.bound_records import LowerBound
from boundsdb._core.errors import InputError, StoreError
from boundsdb._core.locations import public_name
from boundsdb._core.records import Offsets
from boundsdb._store import read_tuple
from boundsdb._store.claims_and_retractions import COUNTS, FAILED, counting
from boundsdb._store.database import Database
from boundsdb._store.refutations.read_shares import stored_shares
from boundsdb._store.schema import (
    claims,
    columns,
    failed_claims,
    open_repeats,
    positions,
    reinstatements,
    rejections,
    repeats,
    retractions,
    shares,
    tuples,
    verifications,
)
from boundsdb._store.unchecked_tuples import RELEASE, STANDS
from boundsdb._tuples.packing import decode

_GROWING = (claims, repeats, retractions, failed_claims, shares)
_COUNTED = (reinstatements, verifications, rejections, open_repeats, positions)
"""Their ids are those of other tables' rows, and so need not grow."""

_STATE = select(
    *(select(func.max(table.c.id)).scalar_subquery() for table in _GROWING),
    select(func.total(shares.c.seconds)).scalar_subquery(),  # A share grows in place.
    *(select(func.count(table.c.id)).scalar_subquery() for table in _COUNTED),
    select(func.count()).select_from(FAILED.subquery()).scalar_subquery(),
)
_CLAIMS = select(*columns(claims, "k", "diameter")).where(COUNTS)
_said = counting("k", "diameter", "finder", "optimal")
_MARKS = (
    select(_said).where(_said.c.optimal).order_by(_said.c.as_of.is_(None), _said.c.finder.is_(None))
)
_TUPLES_AFTER = (
    select(*columns(tuples, "id", "k", "diameter", "digest"), RELEASE, positions.c.steps)
    .outerjoin_from(tuples, positions, positions.c.id == tuples.c.id)
    .where(tuples.c.id > bindparam("last"), STANDS)
    .order_by(tuples.c.id)
)
_GAPS = select(tuples.c.id, tuples.c.gaps).where(
    tuples.c.k <= CHEAP, tuples.c.id.in_(bindparam("ids", expanding=True))
)
_A_QUERY = 10_000


@dataclass
class _Kept:
    state: tuple[object, ...]
    last_tuple: int
    bound_index: BoundIndex


_kept: WeakKeyDictionary[Database, _Kept] = WeakKeyDictionary()


def bound_index(database: Database) -> BoundIndex:
    """History only grows. So unless more than tuples have come, only the new ones are read."""
    kept = _kept.pop(database, None)  # If Ctrl-C falls in here, it is read afresh.
    with database.reading() as connection:
        state = tuple(connection.execute(_STATE).one())
        if kept is None or kept.state != state:
            kept, stated = None, _stated(connection)
        last = kept.last_tuple if kept else 0
        last, stored = _tuples_after(connection, last, partial(_read, ref(database)))
    known = kept.bound_index if kept else stated()
    known.add(stored)
    _kept[database] = _Kept(state, last, known)
    return known


def _tuples_after(
    connection: Connection, last: int, read: Callable[[str], Offsets]
) -> tuple[int, list[VerifiedTuple]]:
    """The new last id, and the tuples. A bundled one is seldom listed, and is `read` only then."""
    rows: Sequence[Any] = connection.execute(_TUPLES_AFTER, {"last": last}).all()
    bundled = index()
    others = [row[0] for row in rows if row[3] not in bundled.numbers]
    gaps: dict[int, bytes] = {}
    for start in range(0, len(others), _A_QUERY):
        found = connection.execute(_GAPS, {"ids": others[start : start + _A_QUERY]})
        gaps |= {row[0]: row[1] for row in found}
    has_all = bundled.dominated_below.keys() <= {row[3] for row in rows}
    dominated = bundled.dominated_below if has_all else {}
    stored = []
    for number, k, diameter, digest, release, steps in rows:
        offsets = partial(_whole, k, diameter, gaps.get(number), read, digest)
        is_bundled = digest in bundled.numbers
        below = dominated.get(digest, 0)
        stored.append(
            VerifiedTuple(k, diameter, offsets, is_bundled, release, below, digest, steps)
        )
    return rows[-1].id if rows else last, stored


def _stated(connection: Connection) -> Callable[[], BoundIndex]:
    marks = {row[:2]: row for row in reversed(connection.execute(_MARKS).all())}
    lower_bounds = list(map(_mark, marks.values()))
    claimed = [(k, diameter) for k, diameter in connection.execute(_CLAIMS)]
    lower_bounds += published_figures.lower_bounds()
    searched = stored_shares(connection)
    return lambda: BoundIndex(claimed, lower_bounds, Searches.of(searched), bundled_lower_bounds())


def _mark(row: Any) -> LowerBound:
    """One that the published table does not make rests on the file that does."""
    by, files = (row.finder, ()) if row.as_of else (None, (public_name(row.location),))
    return LowerBound(row.k, row.diameter, "published", by, True, files)


def _read(owner: Callable[[], Database | None], digest: str) -> Offsets:
    """The owner is weak, or else what is kept for a store would keep that store alive."""
    database = owner()
    assert database
    content = read_tuple.content(database, digest)
    assert content
    return content.offsets()


def _whole(
    k: int, diameter: int, gaps: bytes | None, read: Callable[[str], Offsets], digest: str
) -> Offsets | None:
    """A damaged tuple implies nothing. It is for `verify --store` to report."""
    try:
        offsets = decode(gaps) if gaps else read(digest)
    except (StoreError, InputError):
        return None
    return offsets if (len(offsets), offsets[-1]) == (k, diameter) else None
