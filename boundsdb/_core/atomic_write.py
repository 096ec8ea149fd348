"""Write files whole or not at all."""

import os
import uuid
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from boundsdb._core.errors import InputError, UsageError

_MOST_LINKS = 40
SQLITE = b"SQLite format 3\0"


def is_sqlite(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(len(SQLITE)) == SQLITE
    return False


def check_output(path: Path) -> None:
    """No output replaces a database, or takes a name that SQLite would delete."""
    if is_sqlite(path):
        raise UsageError(f"{path} is a store or another SQLite file: choose another --output")
    if os.path.realpath(path).lower().endswith(("-journal", "-wal", "-shm")):
        raise UsageError(f"{path} is named as SQLite's own files are: choose another --output")


def write_atomically(path: Path, content: bytes | Iterable[bytes]) -> None:
    """Readers see the old file or the new one. A device or a pipe is simply written to."""
    check_output(path)
    pieces = [content] if isinstance(content, bytes) else content
    descriptor = None
    try:
        if (descriptor := _descriptor(path)) is not None:
            print(end="", flush=True)  # What was printed goes first, if there is a standard output.
            with os.fdopen(descriptor, "wb", closefd=False) as stream:
                stream.writelines(pieces)
        elif path.exists() and not path.is_file():
            with path.open("wb") as stream:
                stream.writelines(pieces)
        else:
            _replace(Path(os.path.realpath(path)), pieces)
    except OSError as error:
        if isinstance(error, BrokenPipeError) and descriptor in (1, 2):
            return  # Our own reader has seen enough, as `head` does.
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def is_stream(path: Path) -> bool:
    return _descriptor(path) is not None


def _descriptor(path: Path) -> int | None:
    """The open stream that a name such as /dev/stdout stands for. Its file may be a log."""
    for _ in range(_MOST_LINKS):
        if path.name.isdecimal() and os.path.realpath(path.parent) == os.path.realpath("/dev/fd"):
            return int(path.name) if path.exists() else None
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def _replace(path: Path, pieces: Iterable[bytes]) -> None:
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            draft.chmod(path.stat().st_mode)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
