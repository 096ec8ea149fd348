"""The tuples up to k = 10^7. Their file is a bundle, of which only the wanted part is unpacked."""

import lzma
from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from boundsdb._bundled import data_files
from boundsdb._sources.bundle_format import Bundle

NAME = "tuples.jsonl.xz"


class Stream(NamedTuple):
    """One of the file's xz streams: where it starts, and the number of its first line."""

    offset: int
    line: int


def streams() -> list[Stream]:
    """This unpacks all of them. The last marks the end of the file."""
    packed, found = data_files.read(NAME), [Stream(0, 0)]
    while found[-1].offset < len(packed):
        unpacker = lzma.LZMADecompressor()
        lines = unpacker.decompress(packed[found[-1].offset :]).count(b"\n")
        found.append(Stream(len(packed) - len(unpacker.unused_data), found[-1].line + lines))
    return found


def bundle(found: Sequence[Sequence[int]]) -> Bundle:
    """Given what `streams` found."""
    parts = [Stream(*each) for each in found]
    packed, firsts = data_files.parsed(NAME, bytes), [part.line for part in parts]

    @lru_cache(8)
    def unpacked(number: int) -> list[bytes]:
        return lzma.decompress(packed[parts[number].offset : parts[number + 1].offset]).splitlines()

    def line(number: int) -> bytes:
        part = bisect_right(firsts, number) - 1
        return unpacked(part)[number - firsts[part]]

    return Bundle(line, data_files.source(NAME), "bundled")
