"""The work of our own exhaustive searches."""

import lzma

from boundsdb._bundled import data_files
from boundsdb._core.records import Source
from boundsdb._core.refutation_records import Share, StoredShare
from boundsdb._sources.refutation_format import read_shares

NAME = "refutations.jsonl.xz"


def source() -> Source:
    return data_files.source(NAME)


def shares() -> list[Share]:
    return data_files.parsed(NAME, _shares)


def as_stored() -> list[StoredShare]:
    through = (source(),)
    return [StoredShare(share, "bundled", through) for share in shares()]


def _shares(packed: bytes) -> list[Share]:
    return read_shares(lzma.decompress(packed), is_ours=True)
