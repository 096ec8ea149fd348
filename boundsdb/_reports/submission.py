"""A zip archive of the new tuples that a maintainer or a referee can check without boundsdb."""

import hashlib
import io
import zipfile
from dataclasses import replace
from pathlib import Path

from boundsdb._ground.errors import InputError
from boundsdb._reports.report import Report, published_figures
from boundsdb._reports.tables import as_csv

_PROVENANCE = ("by", "date", "origin", "method", "seed", "budget", "version")
_HEADER = ("k", "diameter", "published", "improvement", "file", "sha256", *_PROVENANCE)

_README = """\
{count} admissible k-tuples, each narrower than {figures}.

tuples/       One file per tuple: an integer a line, ascending from 0.
summary.csv   For each, the two diameters, the file's SHA-256 checksum, and who found it and how.
check.py      Checks all of this. Run `python3 check.py`; it needs only the standard library.

These are upper bounds on H(k). None is claimed to be optimal.
"""


def as_submission(report: Report) -> bytes:
    new = [standing for standing in report.standings if standing.bound.improvement]
    if not new:
        raise InputError("there is nothing to submit: no tuple is narrower than published")
    rows, content = [], io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for standing, name, data in replace(report, standings=new).tuple_files():
            bound, path = standing.bound, f"tuples/{name}"
            archive.writestr(path, data)
            figures = bound.k, bound.diameter, bound.published, bound.improvement
            provenance = (getattr(standing.best, field) for field in _PROVENANCE)
            rows.append((*figures, path, hashlib.sha256(data).hexdigest(), *provenance))
        archive.writestr("summary.csv", as_csv(_HEADER, rows))
        archive.writestr("check.py", Path(__file__).with_name("check.py").read_bytes())
        readme = _README.format(count=len(new), figures=published_figures(report.as_of))
        archive.writestr("README.txt", readme)
    return content.getvalue()
