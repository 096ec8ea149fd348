"""Write the work of exhaustive searches: a run's own, and what others have done."""

import json
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, bindparam, delete, select, update
from sqlalchemy.dialects.sqlite import insert

from boundsdb._ground.errors import InputError
from boundsdb._ground.records import Source
from boundsdb._ground.refutations import Checkpoint, Counts, Layout, Share, Word
from boundsdb._store.claiming import RETRACTED, reinstate, source_id
from boundsdb._store.database import Database
from boundsdb._store.schema import checkpoints, columns, shares, sources

Place = tuple[Layout, tuple[int, ...], int]
"""A unit, after its layout and the `ends` with which it is searched. A cursor holds only there."""

_PLACE = (*Layout._fields, "ends", "unit")
_GROWING = ("ended", "seconds", "done", "nodes")


def _row(share: Share, origin: Word, through: Sequence[int]) -> dict[str, Any]:
    row = {**share.layout._asdict(), **vars(share), "finder": share.by, "done": f"{share.done:x}"}
    row["nodes"] = share.nodes.text if isinstance(share.nodes, Counts) else _compact(share.nodes)
    return row | {
        "origin": origin,
        "source_id": through[0] if through else None,
        "via": through[1:],
    }


def _compact(counts: Sequence[int]) -> str:
    return json.dumps(counts, separators=(",", ":"))


def _place(place: Place) -> dict[str, Any]:
    return dict(zip(_PLACE, (*place[0], *place[1:]), strict=True))


def save_own(
    database: Database, grown: Iterable[Share], marks: Mapping[Place, Checkpoint | None]
) -> None:
    """Save a run's shares as they now stand, and set or clear checkpoints, all or nothing."""
    known = select(shares.c.id).filter_by(origin="found", **_bound(*Layout._fields, "ends", "run"))
    with database.writing() as connection:
        fresh = []
        for row in (_row(share, "found", ()) for share in grown):
            if number := connection.scalar(known, row):
                grow = update(shares).filter_by(id=number).where(shares.c.done != row["done"])
                connection.execute(grow.values({name: row[name] for name in _GROWING}))
            else:
                fresh.append(row)
        if fresh:
            connection.execute(insert(shares), fresh)
        if marks:
            connection.execute(
                delete(checkpoints).filter_by(**_bound(*_PLACE)), [*map(_place, marks)]
            )
        if kept := [_place(place) | mark._asdict() for place, mark in marks.items() if mark]:
            connection.execute(insert(checkpoints), kept)


def _bound(*names: str) -> dict[str, Any]:
    return {name: bindparam(name) for name in names}


def read_checkpoints(database: Database) -> dict[Place, Checkpoint]:
    query = select(*columns(checkpoints, *_PLACE, *Checkpoint._fields))
    with database.reading() as connection:
        return {
            (Layout(*row[:5]), tuple(row.ends), row.unit): Checkpoint(*row[-3:])
            for row in connection.execute(query)
        }


def needed_for(ks: Container[int] | None, offered: Iterable[Share]) -> Callable[[Share], bool]:
    """A k needs its own shares, and those of every smaller k."""
    top = max(
        (share.layout.k for share in offered if ks is None or share.layout.k in ks), default=0
    )
    return lambda share: share.layout.k <= top


def add_shares(
    database: Database,
    source: Source,
    origin: Word,
    offered: Sequence[tuple[Share, Sequence[Source]]],
    ks: Container[int] | None = None,
) -> int:
    """Take shares on a source's word, each with the sources from which that one had it.

    Returns how many units are news. This undoes the source's retraction. If any share is faulty,
    none is taken. Those that are bundled were checked for the release.
    """
    for share, _ in offered:
        if origin != "bundled" and (fault := share.fault()):
            k, diameter, *_ = share.layout
            raise InputError(
                f"its refutation of diameter {diameter!r:.20} at k = {k!r:.20} is faulty: {fault}"
            )
    is_needed = needed_for(ks, [share for share, _ in offered])
    offered = [each for each in offered if is_needed(each[0])]
    if not offered:
        return 0
    with database.writing() as connection:
        if number := connection.scalar(
            select(sources.c.id).filter_by(location=source.location, sha256=source.sha256)
        ):
            reinstate(connection, number)
        held = _Held(connection)
        news = [(held.news(share, {source, *via}), via) for share, via in offered]
        news = [(share, via) for share, via in news if share.done]
        needed = dict.fromkeys(each for _, via in news for each in (source, *via))
        numbers = {each: source_id(connection, each, None) for each in needed}
        rows = [_row(share, origin, [numbers[n] for n in (source, *via)]) for share, via in news]
        if rows:
            connection.execute(insert(shares), rows)
    return sum(len(share.nodes) for share, _ in news)


def sources_by_number(connection: Connection) -> dict[int, Source]:
    return {row.id: Source(row.location, row.sha256) for row in connection.execute(select(sources))}


class _Words(NamedTuple):
    """The places on whose word a share is held, and those of its sources that are retracted."""

    places: set[str]
    retracted: set[Source]


class _Held:
    """A unit is no news if we hold it from the same run, on the word of no other places.

    So our own units stay ours when they come back, and stores may be merged again and again.
    """

    def __init__(self, connection: Connection) -> None:
        retracted = set(connection.scalars(RETRACTED))
        known = sources_by_number(connection)
        self._units: dict[Any, list[tuple[_Words, int]]] = defaultdict(list)
        names = *Layout._fields, "ends", "run", "done", "origin", "source_id", "via"
        for *layout, ends, run, done, origin, source, via in connection.execute(
            select(*columns(shares, *names))
        ):
            through = (source, *via) if source else ()
            places = {known[number].location for number in through if origin == "imported"}
            words = _Words(places, {known[number] for number in through if number in retracted})
            self._units[Layout(*layout), tuple(ends), run].append((words, int(done, 16)))

    def news(self, share: Share, through: set[Source]) -> Share:
        places = {source.location for source in through}
        held = self._units[share.layout, share.ends, share.run]
        for words, units in held:
            if words.places <= places and words.retracted <= through:
                share = share.without(units)
        held.append((_Words(places, set()), share.done))
        return share
