"""Store the claims and tuples of one import, and keep its account."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

from boundsdb._bounds.record_rule import KnownBefore
from boundsdb._bounds.standings import standings
from boundsdb._bundled.published_figures import snapshot_date_of
from boundsdb._core.bound_records import Standing
from boundsdb._core.errors import InputError
from boundsdb._core.finder import finder_of
from boundsdb._core.k_specs import Selection
from boundsdb._core.records import Certificate, Claim, Classes, Source, Submission
from boundsdb._core.safe_text import counted, printable
from boundsdb._core.watcher import WARNINGS_AT_MOST, Watcher, warn
from boundsdb._importing.import_report import Imported
from boundsdb._store.caller import Caller
from boundsdb._store.claims_and_retractions import add_claims, fail_claim
from boundsdb._store.database import Database
from boundsdb._store.intake import Refusal, add_tuples
from boundsdb._store.refutations.write_shares import add_shares
from boundsdb._store.store_dataset import StoreData

if TYPE_CHECKING:  # The readers are slow to import, and the bundled data needs none.
    from boundsdb._sources.choose_reader import Document

_BATCH_ELEMENTS, _BATCH_SECONDS = 500_000, 0.5


@dataclass
class Loader:
    """`by` is the name that was given for this import alone."""

    database: Database
    watcher: Watcher
    ks: Selection | None = None
    with_tuples: bool = True
    by: str | None = None
    gaps: bool = False
    scan: bool = False
    witness: Classes | None = None
    report: Imported = field(default_factory=Imported)

    def __post_init__(self) -> None:
        self.data = StoreData(self.database, finder_of(None))
        self.caller = Caller(self.database, self.watcher, self.by)
        self.stood: dict[int, Standing] | None = None  # Before the first claims or merge.

    def finish(self) -> Imported:
        self.caller.finish()
        if self.stood:
            now = (each for each in standings(self.data) if each.k in self.stood)
            self.report.standings = [s for s in now if s.state != self.stood[s.k].state]
        return self.report

    def take(self, document: "Document") -> list[Submission]:
        """Store a document's claims, and return its tuples with their source."""
        source = document.source
        if document.warning:
            self.watcher.note(f"{source.location}: {document.warning}.")
        if document.shares is not None:
            offered = [(share, ()) for share in document.shares]
            add = partial(add_shares, self.database, source, "imported", offered)
            self.add_refutations(add, source.location)
        elif not document.tuples:
            as_of = source.as_of or snapshot_date_of(source)
            with self.taking_on_trust(source.location, document.claims):
                self.add_claims(replace(source, as_of=as_of), document.claims)
        tuples = [replace(each, source=source) for each in document.tuples]
        return (
            tuples if self.witness is None else [replace(t, witness=self.witness) for t in tuples]
        )

    @contextmanager
    def taking_on_trust(self, location: str, claims: Iterable[Claim]) -> Iterator[None]:
        """The block adds these claims. Warn of any that would hide the true bound, if wrong."""
        if self.stood is None:
            self.stood = {each.k: each for each in standings(self.data)}
        known = KnownBefore(self.data)
        yield
        narrow = known.beaten_by_claims(self.data, [each for each in claims if self.wants(each.k)])
        for (k, diameter), bound in list(narrow.items())[:WARNINGS_AT_MOST]:
            self.watcher.note(
                f"Warning: the claim of diameter {diameter} at k = {k} is narrower than every "
                f"bound known ({bound}), and no tuple has been checked for it."
            )
        if narrow:
            self.watcher.note(
                f"{location} has {counted(len(narrow), 'such claim')}, which will "
                "count as published. If that is wrong, `boundsdb retract` takes a source's back."
            )

    def wants(self, k: int) -> bool:
        return self.ks is None or k in self.ks

    def add_claims(self, source: Source, stated: Iterable[Claim]) -> None:
        wanted = (claim for claim in stated if self.wants(claim.k))
        claims = [each if each.by or not self.by else replace(each, by=self.by) for each in wanted]
        with self.changing_bounds():
            self.report.claims += add_claims(self.database, source, claims)

    @contextmanager
    def changing_bounds(self) -> Iterator[None]:
        """The block adds claims or refutations. Warn of each conflict that they bring."""
        told = set(self.data.bound_index().warnings())
        yield
        self.caller.look_again()
        warn(self.watcher, [w for w in self.data.bound_index().warnings() if w not in told])

    def add_refutations(
        self, add: Callable[[int | None], int], imported_from: str | None = None
    ) -> None:
        """`add` stores those up to some k, since a bound may rest on any for a smaller k.

        They are the package's own, or else `imported_from` a source.
        """
        top = None if self.ks is None else self.ks.largest
        try:
            with self.changing_bounds():
                added = add(top) if self.with_tuples else 0
        except InputError as error:
            self.fail(f"{imported_from}: {error}" if imported_from else str(error))
            return
        self.report.units += added
        if added and imported_from:
            self.watcher.note(
                f"Took {counted(added, 'unit')} of exhaustive searches from "
                f"{printable(imported_from)}. They are not checked here: `boundsdb recheck` runs "
                "a sample of them again, and `boundsdb retract` takes them back."
            )

    def add_tuples(self, submissions: Iterable[Submission], what: str, total: int) -> None:
        """Commit in batches, so that an import that is cut short keeps what it has done."""
        if not self.with_tuples:
            for _ in submissions:  # Reading the files also stores their claims.
                pass
            return
        batch: list[Submission] = []
        done, elements, due = 0, 0, time.monotonic() + _BATCH_SECONDS
        try:
            for done, submission in enumerate(submissions, 1):
                if self.wants(submission.k or _size(submission)):
                    batch.append(submission)
                    elements += _size(submission)
                if elements > _BATCH_ELEMENTS or time.monotonic() > due or done == total:
                    full, batch = batch, []
                    self._commit(full, what, done, total)
                    self.watcher.progress(what, done, total)
                    elements, due = 0, time.monotonic() + _BATCH_SECONDS
        finally:
            self._commit(batch, what, done, total)

    def _commit(self, batch: list[Submission], what: str, done: int, total: int) -> None:
        def progress(part: float, whole: float) -> None:
            if total:
                self.watcher.progress(what, done - whole + part, total)
            elif max(map(_size, batch)) > _BATCH_ELEMENTS:
                self.watcher.progress("Verifying", part, whole)

        intake = add_tuples(self.database, batch, progress, self.caller)
        for refusal in intake.refusals:
            self._refuse(refusal)
        for arrival in intake.arrivals:
            self.report.tuples += arrival.added
            self.report.already_held += not arrival.added
            self.report.signed += arrival.signed
            self.report.compared += [arrival.verdict] if arrival.verdict else []

    def _refuse(self, refusal: Refusal) -> None:
        """The site's tuple for a claim takes that claim with it."""
        each, message = refusal.submission, refusal.message
        is_for_claim = each.origin == "published" and not each.recorded and not refusal.too_costly
        if is_for_claim and each.source and each.k and each.diameter:
            fail_claim(
                self.database, each.source.location, each.k, each.diameter, str(refusal.error)
            )
            message += ". So its claim does not count"
        self.fail(message)

    def fail(self, message: str) -> None:
        self.report.failures.append(printable(message))
        self.watcher.note(f"Refused {printable(message)}")


def _size(submission: Submission) -> int:
    elements = submission.elements
    return elements.k if isinstance(elements, Certificate) else len(elements)
