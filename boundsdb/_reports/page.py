"""One self-contained web page: a summary, a chart, the table, and the tuples."""

import base64
import hashlib
import html
import json
import zlib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from string import Template

import numpy as np

from boundsdb._core.bound_records import cause_of
from boundsdb._core.limits import MAX_LISTED
from boundsdb._core.phrases import (
    LOWER_IN_WORDS,
    OPTIMAL_IN_WORDS,
    published_as_of_in_words,
    unchecked_in_words,
)
from boundsdb._core.records import TABLE_END, CreditedBound, Entry
from boundsdb._core.version import VERSION
from boundsdb._reports import plots
from boundsdb._reports.bounds_plot import both_sides
from boundsdb._reports.plot_style import own_style, render
from boundsdb._reports.report_data import Report
from boundsdb._reports.tuple_files import as_certificate

_CHUNK = 50
"""Small tuples are compressed in groups, and the page unpacks a group only when it is asked for."""

_LARGEST_LISTED = 100_000
_MOST_CLASSES = 50_000
_ROOM = 4 * 2**20
"""The tuples past the table share this many bytes, least k first. A large one goes in as its
certificate. For one that does not fit, the page gives the command that exports it."""

_PROVENANCE = ("origin", "by", "date", "comment", "source", "method", "run", "seed", "budget")
_PROVENANCE_IN_FULL = (*_PROVENANCE, "version", "beat", "digest", "verified_for_release")


def as_html(report: Report) -> str:
    folder = Path(__file__).parent
    script = (folder / "page.js").read_text("utf-8")
    credited_bounds = report.credited_bounds
    small = [s.best for s in credited_bounds if s.best and s.best.k <= TABLE_END]
    chunks: list[str] = []
    places: dict[int, tuple[int, int]] = {}
    for start in range(0, len(small), _CHUNK):
        group = small[start : start + _CHUNK]
        places |= {entry.k: (len(chunks), line) for line, entry in enumerate(group)}
        chunks.append(_packed("\n".join(_gaps(report, entry) for entry in group)))
    for k, chunk in _large_tuples(report):
        places[k] = len(chunks), 0
        chunks.append(chunk)
    data = {
        "rows": [_row(s) | {"place": places.get(s.bound.k)} for s in credited_bounds],
        "provenance": _PROVENANCE_IN_FULL,
        "chunks": chunks,
        "most_listed": MAX_LISTED,
        "words": {"lower_from": LOWER_IN_WORDS, "cause": OPTIMAL_IN_WORDS},
    }
    with own_style():
        sides = render(both_sides(report.bounds), "png")
        chart = render(plots.improvement(report.bounds, report.as_of), "svg")
    causes = Counter(cause_of(bound.optimal_by, bound.lower_from) for bound in report.bounds)
    told = [f"{causes[by]} {words}" for by, words in OPTIMAL_IN_WORDS.items() if causes[by]]
    warnings = (warning for credited in credited_bounds for warning in credited.answer.warnings)
    deferred = sum(bool(s.best and s.best.verified_for_release) for s in credited_bounds)
    return Template((folder / "page.html").read_text("utf-8")).substitute(
        rows=len(credited_bounds),
        stored=sum(credited.best is not None for credited in credited_bounds),
        deferred=f" ({deferred} {unchecked_in_words()})" if deferred else "",
        proven=sum(bound.optimal for bound in report.bounds),
        new=len(report.new),
        figures=html.escape(published_as_of_in_words(report.as_of)),
        version=VERSION,
        causes=html.escape(f" ({', '.join(told)})" if told else ""),
        warnings="".join(f'<p class="warning">{html.escape(each)}</p>' for each in warnings),
        sides=_base64(sides),
        chart=_base64(chart),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        script=script,
        script_hash=_base64(hashlib.sha256(script.encode()).digest()),
    )


def _row(credited: CreditedBound) -> dict[str, object]:
    """Provenance goes as text, since a seed may be too large for a JavaScript number."""
    values = (getattr(credited.best, field, None) for field in _PROVENANCE_IN_FULL)
    bound, texts = credited.bound, [None if v is None else str(v) for v in values]
    return vars(bound) | {"tuple": texts, "cause": cause_of(bound.optimal_by, bound.lower_from)}


def _large_tuples(report: Report) -> Iterator[tuple[int, str]]:
    room = _ROOM
    for entry in (s.best for s in report.credited_bounds if s.best and s.best.k > TABLE_END):
        if entry.k <= _LARGEST_LISTED:
            chunk = _packed(_gaps(report, entry))
        else:
            sieve = report.certificate_of(entry)
            if sieve.up_to is not None or len(sieve.classes) > _MOST_CLASSES:
                continue
            chunk = _packed(b"".join(as_certificate(sieve, by=entry.by, date=entry.date)).decode())
        room -= len(chunk)
        if room < 0:
            return
        yield entry.k, chunk


def _gaps(report: Report, entry: Entry) -> str:
    return ",".join(map(str, np.diff(report.offsets_of(entry)).tolist()))


def _packed(text: str) -> str:
    return _base64(zlib.compress(text.encode()))


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()
