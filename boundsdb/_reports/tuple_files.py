"""One tuple as a list, a certificate or a witness. It may be huge, so it is in pieces."""

import json
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from boundsdb._core.limits import MAX_LISTED
from boundsdb._core.phrases import part_in_words
from boundsdb._core.records import Certificate, Classes, Entry, Offsets
from boundsdb._reports.report_data import Report

_ROWS_A_PIECE = 2**16


class File(NamedTuple):
    name: str
    pieces: Iterable[bytes]


def list_file(report: Report, entry: Entry) -> File:
    """In the site's format."""
    if entry.k > MAX_LISTED:
        return certificate_file(report, entry)
    offsets = report.content(entry).offsets()
    return File(f"admissible_{entry.k}_{offsets[-1]}.txt", _formatted(offsets, b"%d\n"))


def json_file(report: Report, entry: Entry) -> File:
    """As Thinkpool-Labs/narrow-admissible-tuples takes a record. It allows few other fields."""
    if entry.k > MAX_LISTED:
        return certificate_file(report, entry)
    offsets = report.content(entry).offsets()

    def pieces() -> Iterator[bytes]:
        yield b'{"k": %d, "tuple": [0' % entry.k
        yield from _formatted(offsets[1:], b", %d")
        yield f'], "method": {json.dumps(_how_found(entry))}}}\n'.encode()

    return File(f"k{entry.k}-w{offsets[-1]}.json", pieces())


def certificate_file(report: Report, entry: Entry) -> File:
    return file_of(report.content(entry).certificate(report.progress), entry)


def short_certificate_file(report: Report, entry: Entry) -> File:
    return file_of(report.content(entry).short_certificate(report.progress), entry)


def file_of(certificate: Certificate, entry: Entry) -> File:
    kind = "certificate" if certificate.up_to is None else "short_certificate"
    name = f"{kind}_{entry.k}_{entry.diameter}.json"
    return File(name, as_certificate(certificate, by=entry.by, date=entry.date))


def witness_file(report: Report, entry: Entry) -> File:
    # A refusal comes before the first byte.
    blocks = report.content(entry).missed_classes(report.progress)

    def pieces() -> Iterator[bytes]:
        yield b"prime,missing_residue\n"
        for block in blocks:
            yield from _formatted(block, b"%d,%d\n")

    return File(f"witness_{entry.k}_{entry.diameter}.csv", pieces())


def as_certificate(certificate: Certificate, **further: str | None) -> Iterator[bytes]:
    """The JSON of a certificate, followed by those `further` fields that are known."""
    up_to = b"" if certificate.up_to is None else b'"up_to": %d, ' % certificate.up_to
    head = b'{"certificate": %d, "k": %d, "diameter": %d, "centres": {"1": %d, "3": %d}, '
    figures = 2 if up_to else 1, certificate.k, certificate.diameter, *certificate.centres
    yield head % figures + up_to + b'"classes": ['
    yield from _formatted(certificate.classes[:1], b"[%d,%d]")
    yield from _formatted(certificate.classes[1:], b",[%d,%d]")
    tail = "".join(f', "{name}": {json.dumps(text)}' for name, text in further.items() if text)
    yield f"]{tail}}}\n".encode()


def _formatted(rows: Offsets | Classes, pattern: bytes) -> Iterator[bytes]:
    for start in range(0, len(rows), _ROWS_A_PIECE):
        some = rows[start : start + _ROWS_A_PIECE]
        yield pattern * len(some) % tuple(some.ravel().tolist())


def _how_found(entry: Entry) -> str:
    how = entry.method or entry.comment or "not recorded"
    how = f"boundsdb {entry.version}, method {how}, seed {entry.seed}" if entry.task else how
    return f"{part_in_words(entry)}; {how}" if entry.from_k else how
