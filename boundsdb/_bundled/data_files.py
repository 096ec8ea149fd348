"""Read the files in `_data/`, and say so plainly if one is missing or damaged."""

import hashlib
import lzma
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from boundsdb._core.errors import InputError
from boundsdb._core.records import Source

T = TypeVar("T")

FOLDER = Path(__file__).parents[1] / "_data"


def read(name: str) -> bytes:
    try:
        return (FOLDER / name).read_bytes()
    except OSError as error:
        raise damaged(name, str(error.strerror)) from None


def parsed(name: str, parse: Callable[[bytes], T]) -> T:
    """It is parsed once, and again only if the file has changed."""
    try:
        status = (FOLDER / name).stat()
    except OSError as error:
        raise damaged(name, str(error.strerror)) from None
    result: T = _parsed(name, parse, (FOLDER, status.st_ino, status.st_mtime_ns, status.st_size))
    return result


@lru_cache(32)
def _parsed(name: str, parse: Callable[[bytes], Any], _state: object) -> Any:
    content = read(name)
    try:
        return parse(content)
    except (ValueError, LookupError, TypeError, lzma.LZMAError) as error:
        raise damaged(name, str(error)) from None


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def source(name: str, as_of: str | None = None) -> Source:
    return Source(f"bundled {name}", parsed(name, checksum), as_of)


def damaged(name: str, how: str) -> InputError:
    return InputError(f"the bundled {name} is damaged ({how}): install boundsdb again")
