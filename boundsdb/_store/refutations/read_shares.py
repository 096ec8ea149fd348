"""Read the shares of a store into plain records. `_bounds/unit_rule.py` says which count."""

import json
from functools import cache

from sqlalchemy import Connection, Text, select, type_coerce

from boundsdb._core.errors import StoreError
from boundsdb._core.records import Source
from boundsdb._core.refutation_records import Counts, Layout, Share, StoredShare
from boundsdb._store.claims_and_retractions import RETRACTED
from boundsdb._store.schema import columns, open_repeats, shares, sources

_SHARES = select(
    *columns(shares, *Layout._fields, "run", "finder", "version", "started", "ended", "seconds"),
    *columns(shares, "id", "origin", "source_id", "done", "nodes", "machine"),
    *(type_coerce(each, Text).label(each.name) for each in columns(shares, "ends", "via")),
    shares.c.id.in_(select(open_repeats.c.id)).label("in_open_repeat"),
).order_by(shares.c.k, shares.c.diameter, shares.c.id)


def stored_shares(connection: Connection) -> list[StoredShare]:
    known, retracted = _sources_by_number(connection), set(connection.scalars(RETRACTED))
    parsed = cache(lambda text: tuple(json.loads(text)))

    @cache
    def route(last: int | None, via: str) -> tuple[tuple[Source, ...], frozenset[Source]]:
        numbers = (last, *parsed(via)) if last else ()
        return tuple(known[n] for n in numbers), frozenset(known[n] for n in retracted & {*numbers})

    stored = []
    for row in connection.execute(_SHARES):
        try:
            work = int(row.done, 16), Counts(str(row.nodes)), row.machine, bool(row.in_open_repeat)
            made = row.run, row.finder, row.version, row.started, row.ended, row.seconds
            share = Share(Layout(*row[:5]), parsed(row.ends), *made, *work)
            stored.append(StoredShare.of(share, row.origin, *route(row.source_id, row.via), row.id))
        except KeyError:
            raise StoreError(f"row {row.id} of shares: a source of it is missing") from None
        except (TypeError, ValueError, OverflowError, RecursionError) as error:
            raise StoreError(f"row {row.id} of shares cannot be read ({error})") from None
    return stored


def retracted_sources(connection: Connection) -> frozenset[Source]:
    known = _sources_by_number(connection)
    return frozenset(known[number] for number in connection.scalars(RETRACTED))


def _sources_by_number(connection: Connection) -> dict[int, Source]:
    return {row.id: Source(row.location, row.sha256) for row in connection.execute(select(sources))}
