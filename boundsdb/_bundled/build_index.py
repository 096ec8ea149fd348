"""Work out the index from the other bundled files. Every tuple passes the verifier on the way."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial

import numpy as np

from boundsdb._bounds.implied_bounds import NO_BOUND, VerifiedTuple, narrow
from boundsdb._bounds.status_counts import status_of
from boundsdb._bounds.unit_rule import Proofs
from boundsdb._bounds.window_widths import Integers
from boundsdb._bundled import (
    bundled_refutations,
    bundled_tuples,
    data_files,
    prebuilt_index,
    published_figures,
)
from boundsdb._bundled.bundled_dataset import BundledData
from boundsdb._bundled.prebuilt_index import Index, Row
from boundsdb._core.atomic_write import write_atomically
from boundsdb._core.records import TABLE_END, Submission
from boundsdb._tuples.packing import decode, encode
from boundsdb._verifier import verify

_STEP = 1.001
"""From one k to the next at which two tuples are compared."""


def write_index() -> None:
    write_atomically(data_files.FOLDER / prebuilt_index.NAME, build_index().pack())


def build_index() -> Index:
    streams = bundled_tuples.streams()
    bundle = bundled_tuples.bundle(streams)
    verified: list[VerifiedTuple] = []
    digests, rows = [], []
    for number in range(bundle.size):
        each = bundle.submission(number)
        found = verify(each.elements, each.k, each.diameter, each.witness)
        assert found.offsets is not None
        encoded = encode(found.offsets)
        is_best = not verified or verified[-1].k < found.k
        beat = published_figures.beaten_by(found.k, found.diameter) if is_best else None
        row = _row(each, bundle.task_of_row(number), found.first, encoded.mirrored, beat)
        verified.append(VerifiedTuple(found.k, found.diameter, partial(decode, encoded.gaps)))
        digests.append(encoded.digest)
        rows.append(prebuilt_index.compact(row))
    if verified != sorted(verified, key=lambda each: each[:2]):
        raise data_files.damaged(bundled_tuples.NAME, "its tuples are not in order")
    proofs = Proofs(bundled_refutations.as_stored(), {})
    built = Index(
        checksums=[data_files.source(name).sha256 for name in prebuilt_index.SOURCES],
        streams=streams,
        ks=[each.k for each in verified],
        diameters=[each.diameter for each in verified],
        digests=digests,
        dominated_below={digests[number]: k for number, k in _dominated_below(verified).items()},
        searched=[lower_bound[:2] for lower_bound in proofs.lower_bounds()],
        stated=sorted(proofs.stated().items()),
        status={},
        rows=rows,
    )
    return replace(built, status=asdict(status_of(BundledData(built))))


def _row(each: Submission, number: int | None, first: int, mirrored: bool, beat: int | None) -> Row:
    task = each.task
    return Row(
        first,
        mirrored,
        each.by,
        each.date,
        task=None if number is None else number + 1,
        method=task.method if task else None,
        seed=task.seed if task else None,
        budget=task.budget if task else None,
        version=task.version if task else None,
        beat=beat,
        parents=each.parents,
    )


def _dominated_below(verified: Sequence[VerifiedTuple]) -> dict[int, int]:
    """For each large tuple: up to which k past the table the nearest larger tuple does as well.

    Windows widen with k. So if this tuple's at one k is no narrower than the nearest tuple's at a
    later k, it is no narrower at any k between, and few of its windows need be measured.
    """
    ks, widths = _nearest_windows(verified)
    found = {}
    for number, each in enumerate(verified):
        offsets, at = each.offsets() if each.k > TABLE_END else None, 0
        if offsets is None:
            continue
        smaller = int(
            ks.searchsorted(max((t.k for t in verified[:number] if t.k < each.k), default=0))
        )
        k = TABLE_END + 1
        while at < smaller:
            width = (offsets[k - 1 :] - offsets[: 1 - k]).min()
            wider = np.flatnonzero(widths[at:smaller] > width)
            if (reached := at + int(wider[0]) if len(wider) else smaller) == at:
                break
            at, k = reached, int(ks[reached - 1]) + 1
        found[number] = k
    return found


def _nearest_windows(verified: Sequence[VerifiedTuple]) -> tuple[Integers, Integers]:
    """Some k past the table, with the last before each tuple, and the nearest tuple's windows."""
    ks, widths, low = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)], TABLE_END + 1
    for each in verified:
        if each.k > low:
            count = int(np.log(each.k / low) / np.log(_STEP)) + 2
            ks.append(np.unique(np.geomspace(low, each.k - 1, count).round().astype(np.int64)))
            widths.append(np.full(len(ks[-1]), NO_BOUND))
            narrow([each], ks[-1], widths[-1])
            low = each.k
    return np.concatenate(ks), np.concatenate(widths)
