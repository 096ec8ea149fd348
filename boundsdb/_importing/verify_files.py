"""Check tuples and certificates, and store nothing."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

from boundsdb._bounds.dataset_interface import Dataset
from boundsdb._bounds.implied_bounds import VerifiedTuple
from boundsdb._bounds.record_rule import KnownBefore
from boundsdb._bundled.bundled_dataset import bundled_data
from boundsdb._core.errors import InputError, NotAdmissibleError, StoreError
from boundsdb._core.records import Classes, Submission, Verdict
from boundsdb._core.watcher import Watcher, warn
from boundsdb._importing.summary_of_reading import passed_over
from boundsdb._sources import read_paths
from boundsdb._sources.choose_reader import Document, read_typed
from boundsdb._verifier import verify

_TYPED = re.compile(r"[-+0-9\s,;()\[\]{}]*")


def check_files(
    paths: Sequence[str],
    gaps: bool,
    witness: str | None = None,
    read: Callable[[], Dataset] = bundled_data,
    watcher: Watcher | None = None,
    scan: bool = False,
) -> Iterator[Verdict]:
    """A table beside tuple files is passed over. On its own it is refused."""
    watcher = watcher or Watcher()
    known = cache(partial(_known, read, watcher))
    classes = None if witness is None else read_paths.read_witness(witness)
    typed = [[_typed(" ".join(paths), gaps)]] if _are_numbers(paths) else []
    for items in typed or (read_paths.read_path(path, gaps, scan, dates=False) for path in paths):
        table, checked = None, False
        for item in items:
            if isinstance(item, read_paths.Refused):
                checked = True
                yield Verdict(item.name, False, reason=item.reason)
            elif isinstance(item, Document) and item.tuples:
                checked = True
                for each in item.tuples:
                    verdict = _verdict(each, classes, known, watcher)
                    yield replace(verdict, title=item.title, unchecked=tuple(item.unchecked))
            elif isinstance(item, Document) and item.shares is not None:
                checked = True
                reason = "refutations cannot be verified: import them, and run `boundsdb recheck`"
                yield Verdict(item.source.location, False, reason=reason)
            elif isinstance(item, Document):
                table = item
        if table and not checked:
            ignored = f". {passed_over(list(table.ignored))[:-1]}" if table.ignored else ""
            reason = "this is a table of bounds, with no tuple to check"
            advice = "If its figures are published ones, import it"
            yield Verdict(table.source.location, False, reason=f"{reason}. {advice}{ignored}")


def _known(read: Callable[[], Dataset], watcher: Watcher) -> KnownBefore:
    try:
        return KnownBefore(read())
    except StoreError as error:
        watcher.note(f"Comparing with the bundled bounds alone, since {error}")
        return KnownBefore(bundled_data())


def _are_numbers(arguments: Sequence[str]) -> bool:
    """Two numbers or more, where no file has such a name."""
    text = " ".join(arguments)
    several = _TYPED.fullmatch(text) and re.search(r"[0-9][\s,;]+[-+]?[0-9]", text)
    return bool(several) and not any(map(os.path.lexists, arguments))


def _typed(text: str, gaps: bool) -> read_paths.Item:
    name = " ".join(text.split()) if len(text) <= 40 else "the arguments"
    try:
        return read_typed(name, text, gaps)
    except InputError as error:
        return read_paths.Refused(name, str(error))


def _verdict(
    submission: Submission,
    witness: Classes | None,
    known: Callable[[], KnownBefore],
    watcher: Watcher,
) -> Verdict:
    stated = submission.k, submission.diameter, submission.witness if witness is None else witness
    try:
        verified = verify(submission.elements, *stated, partial(watcher.progress, "Verifying"))
    except NotAdmissibleError as error:
        reason = f"{error}{submission.advice}"
        return Verdict(submission.label, False, reason=reason, prime=error.prime)
    tuple_ = VerifiedTuple(verified.k, verified.diameter, lambda: verified.offsets)
    warn(watcher, known().contradictions(tuple_))
    return known().verdict(submission.label, verified.k, verified.diameter)
