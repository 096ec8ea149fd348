"""Take one tuple from the user's program, or from the file that a search is to start from."""

from collections.abc import Iterable
from dataclasses import replace

from boundsdb._core.arguments import as_integers, as_text
from boundsdb._core.errors import InputError
from boundsdb._core.locations import source_path
from boundsdb._core.records import Certificate, Source, Submission, today
from boundsdb._sources import read_paths

Elements = Iterable[int] | Certificate

_PYTHON = Source("a Python program", "0" * 64)


def from_python(
    elements: Elements, method: str | None = None, comment: str | None = None
) -> Submission:
    return Submission(
        "the tuple",
        as_integers(elements),
        date=today(),
        comment=as_text("comment", comment),
        method=as_text("method", method),
        source=_PYTHON,
    )


def from_file(path: str) -> Submission:
    found = []
    for item in read_paths.read_path(source_path(path), False):
        if isinstance(item, read_paths.Refused):
            raise InputError(f"{item.name}: {item.reason}")
        if not isinstance(item, read_paths.Skipped):
            found += [replace(each, source=item.source) for each in item.tuples]
    if len(found) != 1:
        raise InputError(f"{path} holds {len(found)} tuples, and a search starts from one")
    return found[0]
