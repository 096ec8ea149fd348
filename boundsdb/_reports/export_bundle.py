"""Choose what a bundle holds: the best that searches have found, and what their replays need."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from boundsdb._bounds.credit import bounds_of
from boundsdb._bounds.dataset_interface import Dataset
from boundsdb._bounds.history_of_k import sound_findings
from boundsdb._bounds.tuple_of_entry import as_submissions
from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_LISTED
from boundsdb._core.phrases import some_k, unchecked_notes
from boundsdb._core.records import Certificate, Entry, Submission
from boundsdb._core.watcher import Progress, paced, warn
from boundsdb._reports.report_data import Report
from boundsdb._sources import bundle_format
from boundsdb._tuples.exact_certificates import exact_certificate
from boundsdb._verifier import verify

MAX_BYTES = 4_900_000
MAX_PARENT_ELEMENTS = 10_000_000
"""Parents are added while the file stays this small, and while they are this quick to verify."""


def as_bundle(report: Report) -> bytes:
    """For each k, the narrowest tuple that a search has found. Never an imported one."""
    data, progress = report.data, partial(report.watcher.progress, "Packing")
    task_of, wanted = cache(data.task), {bound.k for bound in report.bounds}
    found = [e for e in sound_findings(data) if e.task or e.origin == "bundled"]
    # The package has these as large records, since a bundle's tuples are verified on each import.
    found = [e for e in found if e.k > MAX_LISTED or not e.verified_for_release]

    def rank(entry: Entry) -> tuple[int, int]:
        """On a tie the newest solver wins, since only its tasks can be replayed."""
        return entry.diameter, -task_of(entry.task).solver_version if entry.task else 0

    best: dict[int, Entry] = {}
    for entry in found:
        if entry.k in wanted:
            best[entry.k] = min(best.get(entry.k, entry), entry, key=rank)
    if not best:
        why = "no search has found a tuple for these k" if wanted else report.why_none
        raise InputError(f"there is nothing to bundle: {why}")
    is_asked_for = report.choice.ks is not None or report.choice.mine
    if is_asked_for and (left := sorted(wanted - best.keys())):
        report.watcher.note(
            f"Left out {some_k(left)}: a bundle holds only what a search has found."
        )
    warn(report.watcher, unchecked_notes(bound for bound in report.bounds if bound.k in best))
    parents = _parents(data, best.values(), {entry.digest: entry for entry in found[::-1]})
    rows = _as_rows(data, [*best.values(), *parents], progress)
    kept, extra = rows[: len(best)], [replace(row, task=None) for row in rows[len(best) :]]
    listed = [row for row in kept if (row.k or 0) <= MAX_LISTED]  # The rest take no parent's room.
    count, content = len(extra), _packed(listed + extra)
    if len(content) > MAX_BYTES and count:
        least = len(_packed(listed))
        while len(content) > MAX_BYTES and count:
            share = max(MAX_BYTES - least, 0) / max(len(content) - least, 1)
            count = int(0.98 * share * count)
            content = _packed(listed + extra[:count])
    return content if len(listed) == len(kept) else _packed(kept + extra[:count])


def _packed(rows: list[Submission]) -> bytes:
    return bundle_format.pack(sorted(rows, key=lambda row: (row.k, row.diameter)))


def _parents(data: Dataset, best: Collection[Entry], found: dict[str | None, Entry]) -> list[Entry]:
    """The seeds of the best tuples' tasks: first those that let most new bounds replay."""
    new = {bound.k for bound in bounds_of(data) if bound.improvement}
    worth: Counter[int] = Counter()
    for entry in best:
        if entry.task:
            worth[entry.task] += 1000 if entry.k in new else 1
    tasks = {number: data.task(number) for number in worth}
    newest = max((task.solver_version for task in tasks.values()), default=0)
    stored = {entry.digest for entry in best}
    needs = {
        number: [found[digest] for digest in task.parents if digest not in stored]
        for number, task in tasks.items()
        if task.solver_version == newest and all(digest in found for digest in task.parents)
    }
    chosen: dict[str | None, Entry] = {}
    room = MAX_PARENT_ELEMENTS
    for number in sorted(needs, key=lambda number: _elements(needs[number]) / worth[number]):
        more = {entry.digest: entry for entry in needs[number] if entry.digest not in chosen}
        if _elements(more.values()) <= room:
            room -= _elements(more.values())
            chosen |= more
    return list(chosen.values())


def _elements(entries: Iterable[Entry]) -> int:
    return sum(entry.k for entry in entries)


def _as_rows(data: Dataset, entries: list[Entry], progress: Progress | None) -> list[Submission]:
    def refuse(message: str) -> None:
        raise InputError(message)

    rows, tick = [], paced(progress)
    for submission in as_submissions(data, "the bundle", entries, refuse):
        rows.append(_shortest(submission))
        tick(len(rows), len(entries))
    return rows


def _shortest(submission: Submission) -> Submission:
    """As its certificate alone, if it has one."""
    if isinstance(submission.elements, Certificate):
        return submission
    offsets = np.asarray(submission.elements)
    sieve = verify(offsets, witness=submission.witness).certificate
    if exact := exact_certificate(offsets, sieve):
        return replace(submission, elements=exact, witness=None)
    return replace(submission, witness=sieve)
