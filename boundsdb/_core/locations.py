"""Where a source came from: as it is stored, and as others may be told."""

import os
import re
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

from boundsdb._core.errors import UsageError

SITE = "https://math.mit.edu/~primegaps/"

# A password with a bare / ? or # makes a faulty address, which a message may still have to name.
_LOGIN = r"[^/?#]*@|[^/?#:\[]*:(?![0-9]*(?:[/?#]|$)).*@"
_URL = re.compile(rf"([a-zA-Z]{{2,}}://)(?:{_LOGIN})?([^/?#]*)([^?#]*).*", re.DOTALL)


def user_path(path: str | os.PathLike[str]) -> str:
    """A path that the user gave. No shell expands the `~` of `--output=~/out`, or a program's."""
    if not isinstance(path, str | os.PathLike):
        raise UsageError(f"a path is text or a `Path`, not {path!r:.40}")
    return os.path.expanduser(path)  # noqa: PTH111 It leaves a name such as `~$book.csv` alone.


def source_path(path: str) -> str:
    """As a file is named among a store's sources. The path `-` is standard input."""
    return path if path == "-" else str(Path(path).absolute())


def is_url(location: str) -> bool:
    return bool(_URL.match(location))


def without_credentials(location: str) -> str:
    """An address loses its name and password, and its query, which may hold a key."""
    return _URL.sub(r"\1\2\3", location) if is_url(location) else location


def public_name(location: str) -> str:
    """The name of its file, with no folder and no host."""
    if location.startswith(("bundled ", SITE)):
        return without_credentials(location)
    if url := _URL.match(location):
        return unquote(url[3].rpartition("/")[2]) or "a web page"
    return PureWindowsPath(location).name  # It parts folders by either slash.
