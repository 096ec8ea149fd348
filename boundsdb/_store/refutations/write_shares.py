"""Write the work of exhaustive searches: a run's own, and what others have done."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sqlalchemy import Connection, bindparam, delete, func, insert, select, update

from boundsdb._bounds.combine_shares import each_unit_once, news
from boundsdb._core.errors import InputError
from boundsdb._core.records import Source
from boundsdb._core.refutation_records import (
    Checkpoint,
    Counts,
    Layout,
    Share,
    ShareOrigin,
    StoredShare,
)
from boundsdb._store.claims_and_retractions import reinstate, source_id
from boundsdb._store.database import Database
from boundsdb._store.refutations.checkpoints import Place, set_checkpoints
from boundsdb._store.refutations.read_shares import retracted_sources, stored_shares
from boundsdb._store.schema import open_repeats, shares, sources

_GROWING = ("ended", "seconds", "done", "nodes")
_OWN = select(shares.c.id).filter_by(
    origin="found", **{name: bindparam(name) for name in (*Layout._fields, "ends", "run")}
)


def _row(share: Share, origin: ShareOrigin, through: Sequence[int]) -> dict[str, Any]:
    row = {**share.layout._asdict(), **vars(share), "finder": share.by, "done": f"{share.done:x}"}
    row["nodes"] = share.nodes.text if isinstance(share.nodes, Counts) else _compact(share.nodes)
    return row | {
        "origin": origin,
        "source_id": through[0] if through else None,
        "via": through[1:],
    }


def _compact(counts: Sequence[int]) -> str:
    return json.dumps(counts, separators=(",", ":"))


def _insert(connection: Connection, rows: Sequence[dict[str, Any]]) -> None:
    last = connection.scalar(select(func.max(shares.c.id))) or 0
    numbered = [row | {"id": number} for number, row in enumerate(rows, last + 1)]
    if numbered:
        connection.execute(insert(shares), numbered)
    if repeated := [{"id": row["id"]} for row in numbered if row["in_open_repeat"]]:
        connection.execute(insert(open_repeats), repeated)


def save_own(
    database: Database, grown: Iterable[Share], checkpoints: Mapping[Place, Checkpoint | None]
) -> None:
    """Save a run's shares as they now stand, and set or clear checkpoints, all or nothing."""
    with database.writing() as connection:
        fresh = []
        for row in (_row(share, "found", ()) for share in grown):
            if number := connection.scalar(_OWN.filter_by(machine=row["machine"]), row):
                grow = update(shares).filter_by(id=number).where(shares.c.done != row["done"])
                connection.execute(grow.values({name: row[name] for name in _GROWING}))
            else:
                fresh.append(row)
        _insert(connection, fresh)
        set_checkpoints(connection, checkpoints)


def close_repeats(database: Database, ks: Iterable[int]) -> None:
    """Their repeat has ended, so the next one for these k starts from nothing."""
    of_one_k = select(shares.c.id).filter_by(k=bindparam("k"))
    with database.writing() as connection:
        if rows := [{"k": k} for k in ks]:
            connection.execute(delete(open_repeats).where(open_repeats.c.id.in_(of_one_k)), rows)


def add_shares(
    database: Database,
    source: Source,
    origin: ShareOrigin,
    offered: Sequence[tuple[Share, Sequence[Source]]],
    top: int | None = None,
) -> int:
    """Take shares up to k = `top` on a source's word, each with the sources that it had it from.

    Returns how many units are news. This undoes the source's retraction. If any share is faulty,
    none is taken. Those that are bundled were checked for the release.
    """
    if origin != "bundled":
        refuse_faulty(share for share, _ in offered)
    offered = [each for each in offered if top is None or each[0].layout.k <= top]
    if not offered:
        return 0
    with database.writing() as connection:
        same = select(sources.c.id).filter_by(location=source.location, sha256=source.sha256)
        if number := connection.scalar(same):
            reinstate(connection, number)
        retracted = retracted_sources(connection)
        arriving = (
            StoredShare(share, origin, (source, *via), retracted.intersection(via))
            for share, via in offered
        )
        fresh = news(arriving, stored_shares(connection))
        needed = dict.fromkeys(each for stored in fresh for each in stored.sources)
        numbers = {each: source_id(connection, each, None) for each in needed}
        _insert(
            connection,
            [_row(s.share, origin, [*map(numbers.__getitem__, s.sources)]) for s in fresh],
        )
    return sum(each.share.done.bit_count() for each in each_unit_once(fresh))


def refuse_faulty(offered: Iterable[Share]) -> None:
    for share in offered:
        if fault := share.fault() or share.layout.fault():
            k, diameter, *_ = share.layout
            raise InputError(
                f"its refutation of diameter {diameter!r:.20} at k = {k!r:.20} is faulty: {fault}"
            )
