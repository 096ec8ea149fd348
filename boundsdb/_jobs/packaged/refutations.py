"""Write a store's refutations to a file, and read those that ship with the package."""

import hashlib
import lzma
from collections.abc import Container

from boundsdb._bounds.proofs import Proofs
from boundsdb._bounds.shares import each_unit_once
from boundsdb._ground.errors import InputError
from boundsdb._ground.records import Source
from boundsdb._ground.refutations import StoredShare
from boundsdb._sources import bundle, refutations

SHIPPED = bundle.DATA / "refutations.jsonl.xz"


def refutations_of(proofs: Proofs, top: int | None = None) -> bytes:
    """What a merge would carry, up to k = `top`."""
    shares = [each.share for each in each_unit_once(proofs.to_pass_on())]
    shares.sort(key=lambda share: (share.layout, share.started, share.run, share.ends, share.done))
    return refutations.pack(share for share in shares if top is None or share.layout.k <= top)


def shipped_shares() -> list[StoredShare]:
    try:
        packed = SHIPPED.read_bytes()
        shares = refutations.read_shares(lzma.decompress(packed), is_ours=True)
    except (OSError, lzma.LZMAError, InputError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(
            f"the bundled refutations are damaged ({cause}): install boundsdb again"
        ) from None
    source = Source(f"bundled {SHIPPED.name}", hashlib.sha256(packed).hexdigest())
    return [StoredShare(share, "bundled", (source,)) for share in shares]


def published_diameters(ks: Container[int]) -> dict[int, int]:
    """Those of the bundled table, whatever a store holds."""
    return {row.k: row.diameter for table in bundle.published_tables(ks) for row in table.claims}
