"""A zip archive of tuples that a referee or a maintainer can check without boundsdb."""

import hashlib
import io
import time
import zipfile
from collections.abc import Sequence
from pathlib import Path

from boundsdb._core.bound_records import Bound
from boundsdb._core.limits import MAX_SHOWN
from boundsdb._reports.citations import Citations
from boundsdb._reports.report_data import Gain, Report
from boundsdb._reports.submission_letter import letter
from boundsdb._reports.submission_readme import contents
from boundsdb._reports.text_tables import as_csv
from boundsdb._reports.tuple_files import File, file_of, list_file

_PROVENANCE = ("date", "origin", "method", "seed", "budget", "version")
_HEADER = (
    *("k", "diameter", "published", "improvement", "file", "sha256", "tuple_by", *_PROVENANCE),
    *("certificate", "certificate_sha256", "verified_for_release", "beat", "from_k"),
)


def as_submission(report: Report) -> bytes:
    chosen = report.named_or_gains()
    tuples, beaten = report.tuples_of(chosen), {gain.bound.k: gain.beaten for gain in report.gains}
    bounds, rows, content = [bound for bound in chosen if bound.k in tuples], [], io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for done, bound in enumerate(bounds):
            report.watcher.progress("Writing", done, len(bounds))
            best, listed = tuples[bound.k], ("", "")
            if best.k <= MAX_SHOWN:
                listed = _add(archive, "tuples", list_file(report, best))
            certificate = report.content(best).stored_certificate(report.progress)
            certified = _add(archive, "certificates", file_of(certificate, best))
            figures = bound.k, best.diameter, bound.published, bound.improvement
            provenance = (getattr(best, field) for field in _PROVENANCE)
            rest = best.verified_for_release, beaten.get(bound.k, bound.beat), best.from_k
            rows.append((*figures, *listed, best.by, *provenance, *certified, *rest))
        archive.writestr("summary.csv", as_csv(_HEADER, rows))
        archive.writestr("check.py", Path(__file__).with_name("check.py").read_bytes())
        archive.writestr("README.txt", _readme(report, bounds))
    return content.getvalue()


def _readme(report: Report, bounds: Sequence[Bound]) -> str:
    """It opens with a letter to the published table's maintainer, if a new bound beats that."""
    citations = Citations(report)
    gains = [
        Gain(bound, bound.verified, claim.diameter)
        for bound in bounds
        if bound.verified and bound.improvement and (claim := citations.in_table(bound.k))
    ]
    opening = [letter(report, gains), "-" * 20] if gains else []
    return "\n\n".join([*opening, contents(bounds, MAX_SHOWN)])


def _add(archive: zipfile.ZipFile, folder: str, file: File) -> tuple[str, str]:
    """Return the file's path in the archive, and its checksum."""
    member = zipfile.ZipInfo(f"{folder}/{file.name}", time.localtime()[:6])
    member.compress_type, checksum = archive.compression, hashlib.sha256()
    with archive.open(member, "w", force_zip64=True) as stream:
        for piece in file.pieces:
            stream.write(piece)
            checksum.update(piece)
    return member.filename, checksum.hexdigest()
