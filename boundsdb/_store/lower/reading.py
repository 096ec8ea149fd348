"""Read the work of exhaustive searches: share by share, and summed up for each diameter."""

import json
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from boundsdb._ground.errors import StoreError
from boundsdb._ground.refutations import WORDS, Layout, Refutation, Share, State, Word
from boundsdb._store.database import Database
from boundsdb._store.lower.proofs import Proofs, supports
from boundsdb._store.schema import runs, shares, sources


class Stored(NamedTuple):
    """A share in a store. `sources` are the numbers of those it came through, the last first."""

    id: int
    share: Share
    origin: Word
    sources: tuple[int, ...]


def stored_shares(connection: Connection, ks: Collection[int] | None = None) -> list[Stored]:
    query = select(shares).order_by(shares.c.k, shares.c.diameter, shares.c.id)
    if ks is not None:
        query = query.where(shares.c.k.between(min(ks, default=0), max(ks, default=0)))
    wanted = None if ks is None else set(ks)
    return [_stored(row) for row in connection.execute(query) if not wanted or row.k in wanted]


def _stored(row: Any) -> Stored:
    try:
        made = row.run, row.finder, row.version, row.started, row.ended, row.seconds
        nodes = [*json.loads(row.nodes)]
        share = Share(Layout(*row[1:6]), tuple(row.ends), *made, int(row.done, 16), nodes)
        through = tuple(map(int, (row.source_id, *row.via))) if row.source_id else ()
    except (TypeError, ValueError, OverflowError, RecursionError) as error:
        raise StoreError(f"row {row.id} of shares cannot be read ({error})") from None
    return Stored(row.id, share, row.origin, through)


class Work(NamedTuple):
    """One layout's state, and its shares that have that state: each unit once, by the best word."""

    layout: Layout
    state: State
    parts: list[Stored]


def work(connection: Connection, ks: Collection[int] | None = None) -> list[Work]:
    """In order of k and diameter. An unfinished question that a tuple has answered is left out."""
    proofs = Proofs(connection)
    standing = {share.id for held in proofs.held.values() for share in held}
    false = {each.k: each.diameter for each in proofs.contradictions}
    layouts = defaultdict(list)
    for each in stored_shares(connection, ks):
        layouts[each.share.layout].append(each)
    result = []
    for layout, stored in sorted(layouts.items()):
        stored.sort(key=lambda each: WORDS.index(each.origin))
        kept = [each for each in stored if each.id in standing]
        lower, ceiling = proofs.lower[: layout.k], proofs.ceilings.get(layout.k)
        counting = _once([each for each in kept if supports(lower, each.share.ends)])
        if sum(each.share.done for each in counting) == layout.all_units:
            is_false = layout.diameter >= false.get(layout.k, layout.diameter + 1)
            result.append(Work(layout, "contradicted" if is_false else "refuted", counting))
        elif ceiling and layout.diameter >= ceiling.diameter and kept:
            continue
        elif counting:
            result.append(Work(layout, "partial", counting))
        else:
            result.append(
                Work(layout, "unsupported" if kept else "retracted", _once(kept or stored))
            )
    return result


def _once(stored: Sequence[Stored]) -> list[Stored]:
    seen, parts = 0, []
    for each in stored:
        if each.share.done & ~seen:
            parts.append(each._replace(share=each.share.without(seen)))
            seen |= each.share.done
    return parts


def refutations(database: Database, ks: Collection[int] | None = None) -> list[Refutation]:
    with database.reading() as connection:
        places = {row.id: row.location for row in connection.execute(select(sources))}
        numbers = {row.key: row.id for row in connection.execute(select(runs.c.key, runs.c.id))}
        return [_summed(each, places, numbers) for each in work(connection, ks)]


def _summed(work: Work, places: dict[int, str], numbers: dict[str, int]) -> Refutation:
    layout, parts = work.layout, [each.share for each in work.parts]
    return Refutation(
        k=layout.k,
        diameter=layout.diameter,
        state=work.state,
        units=layout.units,
        done=sum(len(share.nodes) for share in parts),
        nodes=sum(sum(share.nodes) for share in parts),
        seconds=round(sum(share.seconds for share in parts), 3),
        origin=work.parts[-1].origin,
        sources=tuple(dict.fromkeys(places[n] for each in work.parts for n in each.sources)),
        by=tuple(dict.fromkeys(share.by for share in parts)),
        runs=tuple(sorted({numbers[share.run] for share in parts if share.run in numbers})),
        started=min(share.started for share in parts),
        ended=max(share.ended for share in parts),
        versions=tuple(sorted({share.version for share in parts})),
        search_version=layout.search_version,
        up_to=layout.up_to,
        ends=tuple(map(max, zip_longest(*(share.ends for share in parts), fillvalue=0))),
    )
