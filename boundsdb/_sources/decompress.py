"""Unpack gzip, bzip2 and xz, and refuse a file of which any part is damaged."""

import bz2
import gzip
import io
import lzma
from collections.abc import Callable
from functools import partial
from typing import IO, Any, cast

_DECOMPRESSORS: dict[bytes, Callable[[], bz2.BZ2Decompressor | lzma.LZMADecompressor]] = {
    b"BZh": bz2.BZ2Decompressor,
    b"\xfd7zXZ": partial(lzma.LZMADecompressor, lzma.FORMAT_XZ, memlimit=2**31),
}


def uncompressed(file: IO[bytes]) -> IO[bytes]:
    """From its start, wherever it was."""
    file.seek(0)
    start = file.read(8)
    file.seek(0)
    if start.startswith(b"\x1f\x8b"):
        return cast(IO[bytes], gzip.open(file))
    magic = next((each for each in _DECOMPRESSORS if start.startswith(each)), None)
    return io.BufferedReader(_Streams(file, magic)) if magic else file


class _Streams(io.RawIOBase):
    """The standard library takes a damaged second stream for padding, and ends without a word."""

    def __init__(self, file: IO[bytes], magic: bytes) -> None:
        self._file, self._new = file, _DECOMPRESSORS[magic]
        self._decompressor = self._new()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while True:
            packed = b""
            if self._decompressor.eof:
                packed = self._decompressor.unused_data.lstrip(b"\0")
                while not packed and (more := self._file.read(2**16)):
                    packed = more.lstrip(b"\0")
                if not packed:
                    return 0
                self._decompressor = self._new()
            elif self._decompressor.needs_input and not (packed := self._file.read(2**16)):
                raise EOFError("it ends before its last stream does")
            if data := self._decompressor.decompress(packed, len(buffer)):
                buffer[: len(data)] = data
                return len(data)
