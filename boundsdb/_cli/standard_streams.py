"""The standard streams, as every command sees them.

Output that nobody reads is dropped, so a command does all of its work and its exit code is its own.
Printed text cannot act on a terminal. Bytes that are written to `buffer` pass as they are.
"""

import errno
import io
import os
import sys
from typing import Any, TextIO

from boundsdb._core.safe_text import escaped

_NO_READER = {errno.EPIPE, errno.ECONNRESET} | ({errno.EINVAL} if os.name == "nt" else set())


def guard_streams() -> None:
    # In this order each takes its own descriptor, which the store might otherwise be given.
    sys.stdin = sys.stdin or _nothing("r")
    sys.stdout = _Text(sys.stdout or _nothing("w"), is_log=False)
    sys.stderr = _Text(sys.stderr or _nothing("w"), is_log=True)


def unescaped(stream: TextIO) -> TextIO:
    """The way to the terminal for a display that moves the cursor."""
    return stream.plain if isinstance(stream, _Text) else stream


def _nothing(mode: str) -> Any:
    stream = open(os.devnull, mode)  # noqa: PTH123, SIM115 It stays open.
    os.set_inheritable(stream.fileno(), True)
    return stream


class _Text(io.TextIOWrapper):
    def __init__(self, stream: Any, is_log: bool) -> None:
        stream.flush()
        buffer = io.BufferedWriter(_Outlet(stream, is_log))
        form = stream.encoding, "backslashreplace"
        super().__init__(
            buffer, *form, line_buffering=stream.line_buffering or stream.write_through
        )
        self.plain = io.TextIOWrapper(buffer, *form)

    def write(self, text: str) -> int:
        super().write(escaped(text))
        return len(text)


class _Outlet(io.RawIOBase):
    """A full disk is an error for results. A log that fails in any way must not end a search."""

    def __init__(self, stream: Any, is_log: bool) -> None:
        self._stream, self._is_log = stream, is_log
        self._raw: io.RawIOBase = getattr(stream.buffer, "raw", stream.buffer)
        self.name = getattr(stream, "name", "")

    def write(self, data: Any) -> int | None:
        try:
            return self._raw.write(data)
        except OSError as error:
            if self._is_log or error.errno in _NO_READER:
                return len(data)
            raise

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._raw.fileno()

    def isatty(self) -> bool:
        return self._raw.isatty()
