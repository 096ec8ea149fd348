"""The tuples that the page holds, in compressed chunks that it unpacks only on demand."""

import base64
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from boundsdb._core.limits import MAX_SHOWN
from boundsdb._core.records import TABLE_END, Certificate, Entry
from boundsdb._reports.report_data import Report
from boundsdb._reports.tuple_files import file_of

_TUPLES_A_CHUNK = 50
"""Those of the table are compressed in groups, since neighbours are much alike."""

_ROOM = 8 * 2**20
"""The listed tuples past the table share this many bytes, least k first."""

_MOST_CLASSES = 1000
"""In the certificate of a tuple that is too large to list."""

_EXACT = 2**52
"""JavaScript's numbers hold the integers below this, and their sums."""


class Place(NamedTuple):
    """A row's tuple is on a `line` of a `chunk`. If it is a part of that, it has a `start`."""

    chunk: int
    line: int
    start: int | None


def held_tuples(report: Report) -> tuple[list[str], dict[int, Place]]:
    """The chunks, and the place of each row's tuple. The rows that are parts of one share it."""
    diameters = {each.digest: each.diameter for each in report.data.bound_index().tuples}
    entries = [b.provenance for b in report.bounds if b.provenance]
    wholes = {entry.k: _whole(entry, diameters) for entry in entries}
    distinct = {_key(whole): whole for whole in wholes.values() if whole.diameter < _EXACT}
    chunks: list[str] = []
    lines: dict[object, tuple[int, int]] = {}
    for group, chunk in _chunks(report, sorted(distinct.values(), key=lambda entry: entry.k)):
        lines |= {_key(entry): (len(chunks), line) for line, entry in enumerate(group)}
        chunks.append(chunk)
    places = {
        entry.k: Place(*lines[_key(whole)], entry.start if whole.k > entry.k else None)
        for entry in entries
        if _key(whole := wholes[entry.k]) in lines
    }
    return chunks, places


def _whole(entry: Entry, diameters: Mapping[str, int]) -> Entry:
    """The tuple that it is a part of, if the page can list that."""
    diameter = diameters[entry.digest or ""]
    if not entry.from_k or entry.from_k > MAX_SHOWN or diameter >= _EXACT:
        return entry
    return replace(entry, k=entry.from_k, diameter=diameter, from_k=None, start=None)


def _key(entry: Entry) -> tuple[str | None, bool, int]:
    return entry.digest, entry.mirrored, entry.k


def _chunks(report: Report, entries: list[Entry]) -> Iterator[tuple[list[Entry], str]]:
    """Each comes with the entries of its lines. A line is a tuple's gaps, or its certificate."""
    small = [entry for entry in entries if entry.k <= TABLE_END]
    for start in range(0, len(small), _TUPLES_A_CHUNK):
        group = small[start : start + _TUPLES_A_CHUNK]
        yield group, _packed(*(_line(report, entry) for entry in group))
    room = _ROOM
    for entry in entries[len(small) :]:
        if entry.k <= MAX_SHOWN and room > 0:
            chunk = _packed(_line(report, entry))
            room -= len(chunk)
            yield [entry], chunk
        elif entry.k > MAX_SHOWN and not entry.from_k:
            sieve = report.content(entry).elements
            if isinstance(sieve, Certificate) and len(sieve.classes) <= _MOST_CLASSES:
                yield [entry], _packed(_certificate(sieve, entry))


def _line(report: Report, entry: Entry) -> str:
    content = report.content(entry)
    sieve = content.elements
    if isinstance(sieve, Certificate) and max(map(abs, sieve.centres)) < _EXACT:
        return _certificate(sieve, entry)
    return ",".join(map(str, np.diff(content.offsets()).tolist()))


def _certificate(sieve: Certificate, entry: Entry) -> str:
    return b"".join(file_of(sieve, entry).pieces).decode().rstrip()


def _packed(*lines: str) -> str:
    return base64.b64encode(zlib.compress("\n".join(lines).encode())).decode()
