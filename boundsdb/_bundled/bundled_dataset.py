"""Answer from the bundled data, with no store. A tuple is verified before it is handed out."""

from collections.abc import Collection
from functools import cached_property, lru_cache, partial
from threading import get_ident
from typing import Any

from boundsdb._bounds.bound_index import BoundIndex
from boundsdb._bounds.dataset_interface import Counts, Finder, Status
from boundsdb._bounds.implied_bounds import VerifiedTuple
from boundsdb._bounds.unit_rule import Searches
from boundsdb._bundled import (
    bundled_refutations,
    bundled_tuples,
    data_files,
    large_records,
    published_figures,
)
from boundsdb._bundled.prebuilt_index import Index, index
from boundsdb._core.errors import NotAdmissibleError
from boundsdb._core.records import Certificate, Entry, Offsets, Run, Task, now
from boundsdb._sources.bundle_format import Bundle
from boundsdb._tuples.packing import encode, mirror, mirror_offsets, unpack_classes
from boundsdb._tuples.short_certificates import spelled_out
from boundsdb._tuples.tuple_forms import Content, is_kept_with_gaps
from boundsdb._verifier import verify


class BundledData:
    """A `Dataset` that holds what a new store does after `import --bundled`."""

    user: str | None = None

    def __init__(self, built: Index | None = None) -> None:
        self._index, self._large, self._now = built or index(), large_records.records(), now()
        self._verified = lru_cache(8)(self._verify)

    @cached_property
    def _bundle(self) -> Bundle:
        return bundled_tuples.bundle(self._index.streams)

    @cached_property
    def _bound_index(self) -> BoundIndex:
        built, lower_bounds = (
            self._index,
            [*published_figures.marks(), *published_figures.lower_bounds()],
        )
        searches = Searches(built.lower_bounds, dict(built.stated), bundled_refutations.as_stored)
        known = BoundIndex(
            published_figures.diameters().items(),
            lower_bounds,
            searches,
            [*lower_bounds, *built.lower_bounds],
        )
        known.add(
            VerifiedTuple(
                built.ks[number],
                built.diameters[number],
                partial(self._offsets, number),
                bundled=True,
                dominated_below=built.dominated_below.get(digest, 0),
                digest=digest,
            )
            for number, digest in enumerate(built.digests)
        )
        known.add(map(large_records.as_verified, self._large))
        return known

    def bound_index(self) -> BoundIndex:
        return self._bound_index

    def claims(self, ks: Collection[int] | None) -> list[Entry]:
        return [
            Entry(
                origin="claim",
                recorded=self._now,
                source=source.location,
                sha256=source.sha256,
                as_of=source.as_of,
                **vars(claim),
            )
            for source, claims in published_figures.tables(None if ks is None else set(ks))
            for claim in claims
        ]

    def findings(self, ks: Collection[int] | None) -> list[Entry]:
        chosen = None if ks is None else set(ks)
        tuples = self._bound_index.tuples
        return self.findings_of({t.digest for t in tuples if chosen is None or t.k in chosen})

    def findings_of(self, digests: Collection[str]) -> list[Entry]:
        numbers = self._index.numbers
        listed = sorted(numbers[digest] for digest in digests if digest in numbers)
        records = (record for record in self._large if record.digest in digests)
        return [*map(self._entry, listed), *map(self._large_entry, records)]

    def unbundled_findings(self) -> list[Entry]:
        return []

    def finders(self) -> set[Finder]:
        return set()

    @cached_property
    def _provenance(self) -> dict[str, Any]:
        source = data_files.source(bundled_tuples.NAME)
        named = {"source": source.location, "sha256": source.sha256}
        return {"origin": "bundled", "recorded": self._now, "comment": None} | named

    def _entry(self, number: int) -> Entry:
        built, row = self._index, self._index.row(number)
        told: dict[str, Any] = self._provenance | row._asdict() | {"parents": tuple(row.parents)}
        return Entry(
            built.ks[number], built.diameters[number], digest=built.digests[number], **told
        )

    def _large_entry(self, record: large_records.LargeRecord) -> Entry:
        task, source = record.task, large_records.source(record)
        search = ("method", "seed", "budget", "version") if task else ()
        return Entry(
            *(record.k, record.diameter, "bundled", self._now, record.by, record.date, None),
            source.location,
            source.sha256,
            digest=record.digest,
            first=0,
            mirrored=record.mirrored,
            task=self._bundle.tasks + 1 + self._large.index(record) if task else None,
            beat=published_figures.beaten_by(record.k, record.diameter),
            parents=record.parents,
            verified_for_release=record.release,
            **{name: getattr(task, name) for name in search},
        )

    def contents(self, digests: Collection[str]) -> dict[str, Content]:
        return {digest: content for digest in digests if (content := self.content(digest))}

    def content(self, digest: str, mirrored: bool = False) -> Content | None:
        if digest in self._index.numbers:
            number = self._index.numbers[digest]
            content = self._verified(number)
            return content if mirrored == self._index.row(number).mirrored else content.mirrored()
        for record in self._large:
            if record.digest == digest:
                classes = unpack_classes(large_records.classes(record))
                sieve = Certificate(
                    record.k, record.diameter, record.centres, classes, record.up_to
                )
                return Content(mirror(sieve) if mirrored else sieve, None)
        return None

    def _offsets(self, number: int) -> Offsets:
        offsets = self._verified(number).offsets()
        return mirror_offsets(offsets) if self._index.row(number).mirrored else offsets

    def _verify(self, number: int) -> Content:
        each, built = self._bundle.submission(number), self._index
        try:
            found = verify(each.elements, built.ks[number], built.diameters[number], each.witness)
        except NotAdmissibleError as error:
            raise data_files.damaged(bundled_tuples.NAME, f"{each.label}: {error}") from None
        assert found.offsets is not None
        if encode(found.offsets, with_gaps=False).digest != built.digests[number]:
            raise data_files.damaged(
                bundled_tuples.NAME, f"{each.label} is not the one in the index"
            )
        if is_kept_with_gaps(found.k, each.elements):
            return Content(found.offsets, spelled_out(found.certificate))
        return Content(found.certificate, None, found.offsets)

    def task(self, number: int) -> Task:
        if number <= self._bundle.tasks:
            return self._bundle.task(number - 1)
        task = self._large[number - self._bundle.tasks - 1].task
        assert task
        return task

    def runs(self) -> list[Run]:
        return []

    def run_numbers(self) -> dict[str, int]:
        return {}

    def has_published_table(self) -> bool:
        return True

    def bundled(self) -> "BundledData":
        return self

    def counts(self) -> Counts:
        return Counts(
            len(published_figures.diameters()), len(self._index.numbers) + len(self._large), 0
        )

    def status(self) -> Status:
        told = self._index.status
        return Status(**{**told, "warnings": tuple(told["warnings"]), "standings": ()})


def bundled_data() -> BundledData:
    """One that is kept for this thread, since it remembers its answers."""
    return _kept(get_ident(), data_files.FOLDER)


@lru_cache(4)
def _kept(_thread: int, _folder: object) -> BundledData:
    return BundledData()
