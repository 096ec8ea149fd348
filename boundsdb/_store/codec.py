"""The canonical form of a tuple: its halved gaps, in whichever direction sorts first."""

import hashlib
import zlib
from typing import NamedTuple

import numpy as np

from boundsdb._ground.errors import StoreError
from boundsdb._ground.limits import MAX_K
from boundsdb._ground.records import Offsets


class Encoded(NamedTuple):
    digest: str
    gaps: bytes
    mirrored: bool


def encode(offsets: Offsets) -> Encoded:
    """Shifted and mirrored copies of an admissible tuple differ in `mirrored` alone."""
    gaps = np.diff(offsets) // 2
    differ = int((gaps != gaps[::-1]).argmax())
    mirrored = bool(gaps[differ] > gaps[-1 - differ])
    if mirrored:
        gaps = gaps[::-1]
    digest = hashlib.sha256(gaps.astype("<u8").tobytes()).hexdigest()[:32]
    size = np.min_scalar_type(gaps.max()).itemsize
    packed = bytes([size]) + zlib.compress(gaps.astype(f"<u{size}").tobytes())
    return Encoded(digest, packed, mirrored)


def decode(packed: bytes, mirrored: bool = False) -> Offsets:
    try:
        unpacker = zlib.decompressobj()
        gaps = np.frombuffer(unpacker.decompress(packed[1:], 8 * MAX_K), f"<u{packed[0]}")
        if not unpacker.eof:
            raise ValueError("its data are cut short or too long")
    except (zlib.error, IndexError, TypeError, ValueError) as error:
        raise StoreError(f"the store is damaged: a tuple cannot be unpacked ({error})") from None
    offsets = np.zeros(len(gaps) + 1, np.int64)
    np.cumsum(gaps[::-1] if mirrored else gaps, dtype=np.int64, out=offsets[1:])
    return 2 * offsets
