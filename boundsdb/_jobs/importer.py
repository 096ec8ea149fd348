"""Carry what the sources read to the store."""

import os
import re
import time
from collections.abc import Container, Iterable, Iterator
from concurrent.futures import Future
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePosixPath

from boundsdb._ground.errors import InputError, StoreError, UnreachableError
from boundsdb._ground.records import Bound, Certificate, Claim, Classes, Submission, today
from boundsdb._ground.text import counted, printable
from boundsdb._ground.watcher import Watcher
from boundsdb._jobs.comparing import SITE, Comparison, Known
from boundsdb._jobs.readings import Reading
from boundsdb._sources import bundle, files
from boundsdb._sources.documents import Document
from boundsdb._store import merge, queries
from boundsdb._store.claiming import add_claims
from boundsdb._store.database import Database
from boundsdb._store.intake import add_tuples
from boundsdb._store.opening import open_to_read

_BATCH_ELEMENTS, _BATCH_SECONDS = 500_000, 0.5
_GIVE_UP_AFTER = 8
"""When this many tuple files in a row are out of reach, the site has gone."""

_WARNINGS_AT_MOST = 10


@dataclass
class Imported:
    """The claims and tuples that were new, the tuples that were not, and each refusal's cause.

    `compared` sets each tuple of a user's file against what was known before it came.
    """

    claims: int = 0
    tuples: int = 0
    already_held: int = 0
    failures: list[str] = field(default_factory=list)
    compared: list[Comparison] = field(default_factory=list)


@dataclass
class Importer:
    database: Database
    watcher: Watcher
    ks: Container[int] | None = None
    with_tuples: bool = True
    by: str | None = None
    gaps: bool = False
    witness: str | None = None
    report: Imported = field(default_factory=Imported)

    @cached_property
    def _known(self) -> Known:
        return Known(self._bounds)

    @cached_property
    def _classes(self) -> Classes | None:
        return None if self.witness is None else files.read_witness(self.witness)

    def _bounds(self, ks: list[int]) -> list[Bound]:
        return [standing.bound for standing in queries.standings(self.database, ks)]

    def bundled(self) -> None:
        for document in bundle.published_tables():
            self._add_claims(document)
        if self.with_tuples:
            count, submissions = bundle.unpack(bundle.TUPLES.read_bytes(), self.ks)
            self._add_tuples(submissions, "Verifying the bundled tuples", count)

    def refresh(self) -> None:
        """Import the site. Its being out of reach is no failure."""
        url = os.environ.get("BOUNDSDB_SOURCE_URL") or SITE
        try:
            self._url(url, index_only=True)
        except UnreachableError as error:
            date = queries.published_as_of(self.database)
            self.watcher.note(
                printable(f"The site {url} is out of reach: {error}. ")
                + f"The published figures are those of the snapshot of {date}."
            )
        except InputError as error:
            self._fail(f"{url}: {error}")

    def sources(self, names: Iterable[str]) -> None:
        try:
            _ = self._classes
        except InputError as error:
            self._fail(str(error))
            return
        paths = []
        for name in names:
            try:
                if re.match(r"[a-zA-Z]{2,}://", name):
                    suffixes = files.DATA_SUFFIXES | files.COMPRESSED_SUFFIXES
                    self._url(name, PurePosixPath(name).suffix not in suffixes)
                elif files.is_store(Path(name)):
                    self._store(Path(name))
                else:
                    paths.append(name if name == "-" else str(Path(name).absolute()))
            except InputError as error:
                self._fail(f"{name}: {error}")
        self._add_tuples(self._in_paths(paths), "Importing tuples", 0, compare=True)
        counts = self.report.claims, self.report.tuples, self.report.already_held
        if any(counts) and queries.published_as_of(self.database) is None:
            self.watcher.note(
                "This store lacks the table of published figures, so it cannot tell which of its "
                "bounds are new. `boundsdb import --bundled` adds them."
            )

    def _in_paths(self, paths: list[str]) -> Iterator[Submission]:
        for path in paths:
            reading, name = Reading(), "standard input" if path == "-" else printable(path)
            for item in files.read_path(path, self.gaps):
                if isinstance(item, files.Refused):
                    self._fail(f"{item.name}: {item.reason}")
                elif isinstance(item, files.Skipped):
                    self.watcher.note(f"Skipped {item.name}: not a kind of file that holds tuples.")
                else:
                    # A table is always named, since its claims are taken on trust.
                    if item.tuples and item.source.location != name:
                        reading.add(item)
                    else:
                        self._tell(item)
                    yield from self._take(item)
                    yield from self._beside_saved_index(item)
            if reading:
                self.watcher.note(reading.sentence(name))

    def _tell(self, document: Document) -> None:
        reading = Reading()
        reading.add(document)
        self.watcher.note(reading.sentence(document.source.location))

    def _take(self, document: Document) -> list[Submission]:
        """Store a document's claims, and return its tuples with their provenance."""
        if document.warning:
            self.watcher.note(f"{document.source.location}: {document.warning}.")
        if not document.tuples:
            as_of = document.source.as_of or bundle.snapshot_date_of(document.source)
            self._warn_of_narrow_claims(document)
            self._add_claims(replace(document, source=replace(document.source, as_of=as_of)))
        return [
            replace(
                each,
                source=document.source,
                by=self.by or each.by,
                witness=each.witness if self._classes is None else self._classes,
            )
            for each in document.tuples
        ]

    def _warn_of_narrow_claims(self, document: Document) -> None:
        """Such a claim is news, or else a mistake that will hide the true bound."""
        claims = [claim for claim in document.claims if self._wants(claim.k)]
        known = self._known.narrowest([claim.k for claim in claims])
        narrow = [claim for claim in claims if claim.diameter < known.get(claim.k, 0)]
        for claim in narrow[:_WARNINGS_AT_MOST]:
            self.watcher.note(
                f"Warning: the claim of diameter {claim.diameter} at k = {claim.k} is narrower "
                f"than every bound known ({known[claim.k]}), and no tuple has been checked for it."
            )
        if narrow:
            self.watcher.note(
                f"{document.source.location} has {counted(len(narrow), 'such claim')}, which will "
                "count as published. If that is wrong, `boundsdb retract` takes a source's back."
            )

    def _beside_saved_index(self, index: Document) -> Iterator[Submission]:
        """A saved copy of the site may have its tuple files with it."""
        folder = Path(index.source.location).parent.resolve()
        for claim, link in self._missing(index).items():
            path = Path(os.path.normpath(folder / link))
            if path.is_relative_to(folder) and os.path.isfile(path):  # noqa: PTH113 It never raises.
                for item in files.read_path(str(path), gaps=False):
                    if isinstance(item, files.Refused):
                        self._fail(f"{item.name}: {item.reason}")
                    elif isinstance(item, Document):
                        yield from self._as_published(item, claim)

    def _url(self, url: str, index_only: bool) -> None:
        from boundsdb._sources.site import Site  # Importing requests would slow every command.

        with closing(Site(url)) as site:
            base, content = site.fetch(url)
            document = files.read_download(url, content, self.gaps)
            if document.links:
                document = replace(document, source=replace(document.source, as_of=today()))
            elif index_only:
                raise InputError(
                    "the page holds no table of tuples: an error page, or a new layout?"
                )
            self._tell(document)
            self._add_tuples(self._take(document), "Importing tuples", 0, compare=True)
            missing = self._missing(document)
            fetched = self._fetched(missing, site.fetch_all(base, missing.values()))
            self._add_tuples(fetched, "Fetching the site's tuples", len(missing))

    def _missing(self, index: Document) -> dict[Claim, str]:
        if not (index.links and self.with_tuples):
            return {}
        held = queries.site_tuples_held(self.database)
        return {
            claim: link
            for claim, link in index.links.items()
            if self._wants(claim.k) and (claim.k, claim.diameter) not in held
        }

    def _fetched(
        self, missing: dict[Claim, str], fetches: Iterator[Future[tuple[str, bytes]]]
    ) -> Iterator[Submission]:
        silent = 0
        for (claim, link), fetch in zip(missing.items(), fetches, strict=True):
            try:
                yield from self._as_published(
                    files.read_download(*fetch.result(), gaps=False), claim
                )
                silent = 0
            except InputError as error:
                self._fail(f"{link}: {error}")
                silent = silent + 1 if isinstance(error, UnreachableError) else 0
            if silent == _GIVE_UP_AFTER:
                self._fail("the site has stopped answering. Import again later to fetch the rest")
                return

    def _as_published(self, document: Document, claim: Claim) -> Iterator[Submission]:
        source = document.source
        if len(document.tuples) != 1:
            self._fail(f"{source.location}: the file does not hold one tuple")
            return
        stated = claim.k, claim.diameter, claim.by, claim.date, claim.comment
        elements = document.tuples[0].elements
        yield Submission(source.location, elements, *stated, origin="published", source=source)

    def _store(self, path: Path) -> None:
        try:
            other = open_to_read(path.absolute())
        except StoreError as error:
            self._fail(str(error))
            return
        with closing(other):
            # Findings first: a run that is still going on may add more, and each needs its run.
            entries = [entry for entry in queries.all_findings(other) if self._wants(entry.k)]
            self.report.claims += merge.copy_claims(other, self.database, self._wants)
            merge.copy_runs(other, self.database)
            submissions = merge.as_submissions(other, entries, self._fail)
            self._add_tuples(submissions, "Merging tuples", len(entries))

    def _wants(self, k: int) -> bool:
        return self.ks is None or k in self.ks

    def _add_claims(self, document: Document) -> None:
        claims = [
            claim if claim.by or not self.by else replace(claim, by=self.by)
            for claim in document.claims
            if self._wants(claim.k)
        ]
        added = add_claims(self.database, document.source, claims)
        self.report.claims += added
        for standing in queries.standings(self.database, [c.k for c in claims]) if added else ():
            if warning := standing.contradiction:
                self.watcher.note(warning)

    def _add_tuples(
        self, submissions: Iterable[Submission], what: str, total: int, compare: bool = False
    ) -> None:
        """Commit in batches, so that an import that is cut short keeps what it has done."""
        if not self.with_tuples:
            for _ in submissions:  # Reading the files also stores their claims.
                pass
            return
        batch: list[Submission] = []
        done, elements, due = 0, 0, time.monotonic() + _BATCH_SECONDS
        try:
            for done, submission in enumerate(submissions, 1):
                if self._wants(submission.k or _size(submission)):
                    batch.append(submission)
                    elements += _size(submission)
                if elements > _BATCH_ELEMENTS or time.monotonic() > due or done == total:
                    full, batch = batch, []
                    self._commit(full, compare, what, done, total)
                    self.watcher.progress(what, done, total)
                    elements, due = 0, time.monotonic() + _BATCH_SECONDS
        finally:
            self._commit(batch, compare, what, done, total)

    def _commit(
        self, batch: list[Submission], compare: bool, what: str, done: int, total: int
    ) -> None:
        def progress(part: float, whole: float) -> None:
            if total:
                self.watcher.progress(what, done - whole + part, total)
            elif max(map(_size, batch)) > _BATCH_ELEMENTS:
                self.watcher.progress("Verifying", part, whole)

        intake = add_tuples(self.database, batch, progress)
        for refusal in intake.refusals:
            self._fail(refusal)
        for arrival in intake.arrivals:
            self.report.tuples += arrival.added
            self.report.already_held += not arrival.added
            if arrival.contradiction:
                self.watcher.note(arrival.contradiction)
            if compare:
                figures = arrival.k, arrival.diameter, arrival.published, arrival.held
                self.report.compared.append(self._known.compare_with(arrival.label, *figures))

    def _fail(self, message: str) -> None:
        self.report.failures.append(printable(message))
        self.watcher.note(f"Refused {printable(message)}")


def _size(submission: Submission) -> int:
    elements = submission.elements
    return elements.k if isinstance(elements, Certificate) else len(elements)
