"""The canonical form of a tuple: its halved gaps, in whichever direction sorts first.

One that is too large to list has its certificate for a form, with the greater centres.
"""

import hashlib
import zlib
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from boundsdb._core.errors import StoreError
from boundsdb._core.limits import MAX_DIGITS, MAX_K, MAX_LISTED
from boundsdb._core.records import Certificate, Classes, Offsets
from boundsdb._verifier.residue_classes import striking_between

_UNREADABLE = 10**MAX_DIGITS


class Encoded(NamedTuple):
    digest: str
    gaps: bytes
    mirrored: bool


def encode(offsets: Offsets, with_gaps: bool = True) -> Encoded:
    """Shifted and mirrored copies of an admissible tuple differ in `mirrored` alone."""
    gaps = (offsets[1:] - offsets[:-1]) >> 1
    differ = int((gaps != gaps[::-1]).argmax())
    mirrored = bool(gaps[differ] > gaps[-1 - differ])
    if mirrored:
        gaps = gaps[::-1]
    digest = hashlib.sha256(np.ascontiguousarray(gaps, "<u8").data).hexdigest()[:32]
    if not with_gaps:
        return Encoded(digest, b"", mirrored)
    size = np.min_scalar_type(gaps.max()).itemsize
    packed = bytes([size]) + _deflate(gaps.astype(f"<u{size}").tobytes())
    return Encoded(digest, packed, mirrored)


def encode_unlisted(certificate: Certificate) -> Encoded:
    """For a certificate as the verifier returns it: shifted to start at 0, cut to end at the k-th
    survivor, and without the rows that only repeat the class that the centres give.

    Stores keep these digests, so the bytes that are hashed must never change.
    """
    image = mirror(certificate)
    mirrored = image.centres > certificate.centres
    form = image if mirrored else certificate
    words = np.concatenate([[form.k, form.diameter, *form.centres], form.classes.ravel()])
    kind = b"certificate" if form.up_to is None else b"up to %d certificate" % form.up_to
    digest = hashlib.sha256(kind + words.astype("<i8").tobytes()).hexdigest()[:32]
    return Encoded(digest, b"", mirrored)


def mirror(certificate: Certificate) -> Certificate:
    """The sieve that leaves diameter - v, where this one leaves v."""
    diameter, classes = certificate.diameter, certificate.classes.copy()
    classes[:, 1] = (diameter - classes[:, 1]) % classes[:, 0]
    centres = mirror_centres(certificate.centres, diameter)
    return replace(certificate, centres=centres, classes=classes)


def mirror_offsets(offsets: Offsets) -> Offsets:
    mirrored: Offsets = offsets[-1] - offsets[::-1]
    return mirrored


def mirror_centres(centres: tuple[int, int], diameter: int) -> tuple[int, int]:
    return -2 * diameter - centres[0], -2 * diameter - centres[1]


def readable(sieve: Certificate) -> Certificate:
    """The same sieve, in numbers that a file may hold. A shift can add a digit to a centre."""
    if max(map(abs, sieve.centres)) < _UNREADABLE or sieve.k > MAX_LISTED:
        return sieve
    return without_centres(sieve)


def without_centres(sieve: Certificate) -> Certificate:
    """The same sieve, with a row for every prime that strikes."""
    listed = np.column_stack(striking_between(3, sieve.k + 1, sieve))
    return replace(sieve, centres=(0, 0), classes=listed)


def decode(packed: bytes, mirrored: bool = False) -> Offsets:
    size = packed[0] if packed else 0
    gaps = np.frombuffer(_inflate(packed[1:], size, MAX_LISTED), f"<u{size}")
    offsets = np.zeros(len(gaps) + 1, np.int64)
    np.cumsum(gaps[::-1] if mirrored else gaps, dtype=np.int64, out=offsets[1:])
    return 2 * offsets


def pack_classes(classes: Classes) -> bytes:
    """Each row's step in p and its r, as 32-bit words. Like bytes go together, and so shrink."""
    words = classes.astype("<u4", order="C")
    words[1:, 0] = classes[1:, 0] - classes[:-1, 0]
    return _deflate(words.view(np.uint8).T.tobytes())


def unpack_classes(packed: bytes) -> Classes:
    planes = np.frombuffer(_inflate(packed, 8, MAX_K // 20), np.uint8).reshape(8, -1)
    classes = np.frombuffer(planes.T.tobytes(), "<u4").reshape(-1, 2).astype(np.int64)
    classes[:, 0] = classes[:, 0].cumsum()
    return classes


def pack_positions(positions: Offsets) -> bytes:
    """Half of each step, as 64-bit words, with like bytes together."""
    steps = (np.diff(positions) // 2).astype("<u8")
    return zlib.compress(steps.view(np.uint8).reshape(-1, 8).T.tobytes())


def unpack_positions(packed: bytes) -> Offsets:
    planes = np.frombuffer(_inflate(packed, 8, MAX_LISTED), np.uint8).reshape(8, -1)
    return np.append(0, 2 * np.frombuffer(planes.T.tobytes(), "<i8").cumsum())


def _deflate(content: bytes) -> bytes:
    """Gaps and classes do not repeat, so to look for repeats is slower and packs worse."""
    packer = zlib.compressobj(strategy=zlib.Z_HUFFMAN_ONLY)
    return packer.compress(content) + packer.flush()


def _inflate(packed: bytes, size: int, most: int) -> bytes:
    """Up to `most` items of `size` bytes."""
    try:
        unpacker = zlib.decompressobj()
        content = unpacker.decompress(packed, 8 * most)
        if not unpacker.eof or size not in (1, 2, 4, 8) or len(content) % size:
            raise ValueError("its data are cut short or too long")
    except (zlib.error, TypeError, ValueError) as error:
        raise StoreError(f"a stored tuple cannot be unpacked ({error})") from None
    return content
