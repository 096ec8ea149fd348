"""Write a store's refutations to a file, and load those that ship with the package."""

import hashlib
import lzma
from collections.abc import Container

from boundsdb._ground.errors import InputError
from boundsdb._ground.records import Source
from boundsdb._sources import bundle, refutations
from boundsdb._store.database import Database
from boundsdb._store.lower.reading import work
from boundsdb._store.lower.writing import add_shares, needed_for

SHIPPED = bundle.DATA / "refutations.jsonl.xz"


def refutations_of(database: Database, ks: Container[int] | None = None) -> bytes:
    """All that these k may rest on, finished or not. Nothing that is retracted or false."""
    with database.reading() as connection:
        kept = [w for w in work(connection) if w.state not in ("retracted", "contradicted")]
    shares = [part.share for each in kept for part in each.parts]
    shares.sort(key=lambda share: (share.layout, share.started, share.run, share.done))
    return refutations.pack(filter(needed_for(ks, shares), shares))


def load_shipped(database: Database, ks: Container[int] | None = None) -> int:
    """Returns how many units are news."""
    if not SHIPPED.exists():
        return 0
    packed = SHIPPED.read_bytes()
    source = Source(f"bundled {SHIPPED.name}", hashlib.sha256(packed).hexdigest())
    try:
        shares = refutations.read_shares(lzma.decompress(packed), is_ours=True)
        return add_shares(database, source, "bundled", [(each, ()) for each in shares], ks)
    except (lzma.LZMAError, InputError) as error:
        raise InputError(
            f"the bundled refutations are damaged ({error}): install boundsdb again"
        ) from None


def published_diameters(ks: Container[int]) -> dict[int, int]:
    """Those of the bundled table, whatever a store holds."""
    return {row.k: row.diameter for table in bundle.published_tables(ks) for row in table.claims}
