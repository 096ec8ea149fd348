"""One self-contained web page: a summary, a chart, the table, and every tuple."""

import base64
import hashlib
import html
import json
import zlib
from pathlib import Path
from string import Template

import numpy as np

from boundsdb._ground.records import Standing
from boundsdb._ground.version import VERSION
from boundsdb._reports import plots
from boundsdb._reports.report import Report, published_figures

_CHUNK = 50
"""Tuples are compressed in groups, and the page unpacks a group only when it is asked for."""

_PROVENANCE = ("origin", "by", "date", "comment", "source", "method", "run", "seed", "budget")
_PROVENANCE_IN_FULL = (*_PROVENANCE, "version", "beat", "digest")


def as_html(report: Report) -> str:
    folder = Path(__file__).parent
    script = (folder / "page.js").read_text("utf-8")
    standings = report.standings
    data = {
        "rows": [_row(standing) for standing in standings],
        "provenance": _PROVENANCE_IN_FULL,
        "chunkSize": _CHUNK,
        "chunks": [_chunk(report, start) for start in range(0, len(standings), _CHUNK)],
    }
    return Template((folder / "page.html").read_text("utf-8")).substitute(
        rows=len(standings),
        held=sum(standing.best is not None for standing in standings),
        proven=sum(bound.optimal for bound in report.bounds),
        new=len(report.new),
        figures=html.escape(published_figures(report.as_of)),
        version=VERSION,
        chart=_base64(plots.render(plots.improvement(report.bounds, report.as_of), "svg")),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        script=script,
        script_hash=_base64(hashlib.sha256(script.encode()).digest()),
    )


def _row(standing: Standing) -> dict[str, object]:
    """Provenance goes as text, since a seed may be too large for a JavaScript number."""
    values = (getattr(standing.best, field, None) for field in _PROVENANCE_IN_FULL)
    return vars(standing.bound) | {"tuple": [None if v is None else str(v) for v in values]}


def _chunk(report: Report, start: int) -> str:
    lines = [
        ",".join(map(str, np.diff(report.offsets_of(s.best)).tolist())) if s.best else ""
        for s in report.standings[start : start + _CHUNK]
    ]
    return _base64(zlib.compress("\n".join(lines).encode()))


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()
