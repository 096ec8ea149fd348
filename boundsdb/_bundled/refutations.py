"""The work of our own exhaustive searches."""

import lzma

from boundsdb._bundled import files
from boundsdb._ground.records import Source
from boundsdb._ground.refutations import Share, StoredShare
from boundsdb._sources.refutations import read_shares

NAME = "refutations.jsonl.xz"


def source() -> Source:
    return files.source(NAME)


def shares() -> list[Share]:
    return files.parsed(NAME, _shares)


def as_stored() -> list[StoredShare]:
    through = (source(),)
    return [StoredShare(share, "bundled", through) for share in shares()]


def _shares(packed: bytes) -> list[Share]:
    return read_shares(lzma.decompress(packed), is_ours=True)
