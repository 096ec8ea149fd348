"""Check tuple files, with no store."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from boundsdb._ground.errors import NotAdmissibleError
from boundsdb._ground.records import Submission
from boundsdb._sources import files
from boundsdb._sources.documents import Document
from boundsdb._verifier import verify


@dataclass(frozen=True)
class Verdict:
    """`prime` is the one whose classes are all filled, if that is the `reason` for a failure."""

    source: str
    admissible: bool
    k: int | None = None
    diameter: int | None = None
    reason: str | None = None
    prime: int | None = None


def check_files(paths: Iterable[str], gaps: bool) -> Iterator[Verdict]:
    """A table beside tuple files is passed over. On its own it is refused."""
    for path in paths:
        table, checked = None, False
        for item in files.read_path(path, gaps):
            if isinstance(item, files.Refused):
                checked = True
                yield Verdict(item.name, False, reason=item.reason)
            elif isinstance(item, Document) and item.tuples:
                checked = True
                yield from map(_verdict, item.tuples)
            elif isinstance(item, Document):
                table = item.source.location
        if table and not checked:
            yield Verdict(table, False, reason="this is a table of bounds, not a tuple: import it")


def _verdict(submission: Submission) -> Verdict:
    try:
        verified = verify(submission.elements, submission.k, submission.diameter)
    except NotAdmissibleError as error:
        reason = f"{error}{submission.advice}"
        return Verdict(submission.label, False, reason=reason, prime=error.prime)
    return Verdict(submission.label, True, verified.k, verified.diameter)
