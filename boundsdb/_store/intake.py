"""Add tuples. This is their only way in, and here they meet the verifier.

The package's large records alone may meet it later.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from boundsdb._bounds.implied_bounds import VerifiedTuple
from boundsdb._bundled import large_records, published_figures
from boundsdb._bundled.large_records import LargeRecord
from boundsdb._core.errors import NotAdmissibleError, TooCostlyError
from boundsdb._core.finder import signed
from boundsdb._core.records import Certificate, Offsets, Submission
from boundsdb._core.watcher import Progress, Watcher, paced
from boundsdb._store.caller import Caller
from boundsdb._store.database import Database
from boundsdb._store.duplicates import Duplicates
from boundsdb._store.write_tuples import Arrival as Arrival
from boundsdb._store.write_tuples import Passed, write
from boundsdb._tuples.packing import (
    Encoded,
    decode,
    encode,
    encode_unlisted,
    mirror,
    mirror_offsets,
    pack_classes,
    pack_positions,
)
from boundsdb._tuples.short_certificates import spelled_out
from boundsdb._tuples.tuple_forms import is_kept_with_gaps
from boundsdb._verifier import Verified, verify


class Refusal(NamedTuple):
    submission: Submission
    error: NotAdmissibleError

    @property
    def message(self) -> str:
        return f"{self.submission.label}: {self.error}{self.submission.advice}"

    @property
    def too_costly(self) -> bool:
        """Whether it was for want of time or memory, and so says nothing of the tuple."""
        return isinstance(self.error, TooCostlyError)


@dataclass
class Intake:
    arrivals: list[Arrival]
    refusals: list[Refusal]


class Identity(NamedTuple):
    k: int
    diameter: int
    digest: str


def identify(
    elements: Iterable[int] | Certificate,
    progress: Progress | None = None,
    witness: Certificate | None = None,
    database: Database | None = None,
) -> Identity:
    """Verify a tuple, and say what this store, or else a new one, would call it."""
    verified = verify(elements, witness=witness, progress=progress)
    duplicates = Duplicates(database, deferred_too=True) if database else None
    encoded = _encode(verified, False, duplicates, paced(progress))
    return Identity(verified.k, verified.diameter, encoded.digest)


def _encode(
    verified: Verified, with_gaps: bool, duplicates: Duplicates | None, tick: Progress
) -> Encoded:
    if verified.offsets is not None:
        return encode(verified.offsets, with_gaps)
    own = encode_unlisted(verified.certificate)
    return duplicates.named(verified.certificate, own, tick) if duplicates else own


def add_tuples(
    database: Database,
    submissions: Sequence[Submission],
    progress: Progress | None = None,
    caller: Caller | None = None,
) -> Intake:
    """Sign, verify and compare them. Only then take the lock, and store all that passed at once.

    While that takes long, `progress` hears how many are done. If it raises, none is stored.
    """
    caller = caller or Caller(database, Watcher())
    submissions = [signed(each, caller.by) for each in submissions]
    passed, refusals = _verify_all(submissions, Duplicates(database), paced(progress))
    arrivals = write(database, caller.compare(passed))
    for arrival in arrivals:
        caller.hear(arrival)
    return Intake(arrivals, refusals)


def add_one(database: Database, submission: Submission, caller: Caller) -> Arrival:
    """Raises if it fails the verifier."""
    intake = add_tuples(database, [submission], caller=caller)
    for refusal in intake.refusals:
        raise NotAdmissibleError(refusal.message, refusal.error.prime)
    caller.finish()
    return intake.arrivals[0]


def defer(database: Database, records: Iterable[tuple[LargeRecord, bytes]]) -> list[Arrival]:
    """Store the package's own records, with their classes, on the word of their release.

    They go in one write, since the bounds are read afresh after each write that has positions.
    """
    return write(database, [_deferred(*each) for each in records])


def _deferred(record: LargeRecord, classes: bytes) -> Passed:
    submission = Submission(
        f"the bundled tuple for k = {record.k}",
        elements=(),
        by=record.by,
        date=record.date,
        origin="bundled",
        source=large_records.source(record),
        task=record.task,
        parents=record.parents,
        beat=published_figures.beaten_by(record.k, record.diameter),
    )
    stored = large_records.as_verified(record)._replace(bundled=False)
    encoded = Encoded(record.digest, b"", record.mirrored)
    return Passed(
        submission, *stored[:2], 0, encoded, record.centres, classes, record.up_to, stored
    )


def _verify_all(
    submissions: Sequence[Submission], duplicates: Duplicates, tick: Progress
) -> tuple[list[Passed], list[Refusal]]:
    """Those that passed, and why each other did not."""
    passed: list[Passed] = []
    refusals: list[Refusal] = []

    def within(part: float, whole: float) -> None:
        tick(len(passed) + len(refusals) + part / whole, len(submissions))

    for submission in submissions:
        try:
            passed.append(_verify(submission, duplicates, within))
        except NotAdmissibleError as error:
            refusals.append(Refusal(submission, error))
        within(0, 1)
    return passed, refusals


def _verify(submission: Submission, duplicates: Duplicates, progress: Progress) -> Passed:
    elements = submission.elements
    verified = verify(elements, submission.k, submission.diameter, submission.witness, progress)
    with_gaps = is_kept_with_gaps(verified.k, elements)
    encoded = _encode(verified, with_gaps, duplicates, progress)
    sieve = spelled_out(verified.certificate, progress) if with_gaps else verified.certificate
    sieve = mirror(sieve) if encoded.mirrored else sieve
    first, classes = submission.shift + verified.first, pack_classes(sieve.classes)
    # Many may be waiting here, so their offsets are not kept.
    offsets = partial(decode, encoded.gaps) if encoded.gaps else partial(_survivors, sieve)
    stored = VerifiedTuple(sieve.k, sieve.diameter, offsets)
    if (kept := verified.positions) is not None:
        packed = pack_positions(mirror_offsets(kept) if encoded.mirrored else kept)
        stored = stored._replace(positions=packed)
    credit = replace(submission, elements=(), witness=None)
    return Passed(credit, *stored[:2], first, encoded, sieve.centres, classes, sieve.up_to, stored)


def _survivors(sieve: Certificate) -> Offsets | None:
    return verify(sieve).offsets
