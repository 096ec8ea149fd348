"""Carry what the store holds to the reports, and their output to files."""

from collections.abc import Collection
from dataclasses import fields
from functools import partial
from pathlib import Path

from boundsdb._ground.errors import InputError, UsageError
from boundsdb._ground.files import write_atomically
from boundsdb._ground.records import Bound, Entry
from boundsdb._reports import tables
from boundsdb._reports.bfile import as_bfile
from boundsdb._reports.latex import as_latex
from boundsdb._reports.report import Report
from boundsdb._reports.submission import as_submission
from boundsdb._sources import bundle
from boundsdb._store import merge, queries
from boundsdb._store.database import Database

_TABLES = {
    "table": tables.as_table,
    "csv": tables.as_csv,
    "json": tables.as_json,
    "markdown": tables.as_markdown,
}
_NEED_A_PATH = ("tuples", "submission", "bundle")
FORMATS = (*_TABLES, "latex", "bfile", "html", *_NEED_A_PATH)

_BY_SUFFIX = {".json": "json", ".md": "markdown", ".tex": "latex", ".html": "html"}
_BY_SUFFIX |= {".zip": "submission"}


def choose_format(format: str | None, output: Path | None) -> str:
    format = format or _BY_SUFFIX.get(output.suffix.lower() if output else "", "csv")
    if format not in FORMATS:
        raise UsageError(f"there is no format {format!r}: choose from {', '.join(FORMATS)}")
    if format in _NEED_A_PATH and output is None:
        raise UsageError(f"the format {format} needs --output")
    return format


def export(
    database: Database,
    format: str,
    output: Path | None,
    ks: Collection[int] | None,
    new: bool,
    unproven: bool,
) -> str:
    """Write to `output`, or else return the text."""
    standings = [s for s in queries.standings(database, ks) if s.bound.improvement or not new]
    as_of = queries.published_as_of(database)
    report = Report(standings, as_of, partial(queries.offsets_of, database))
    if output is None:
        return _text(report, format, unproven, consecutive=ks is None and not new)
    protect_store(database, output)
    if format == "tuples":
        _write_tuples(report, output)
    elif format == "submission":
        write_atomically(output, as_submission(report))
    elif format == "bundle":
        write_atomically(output, _bundle(database, {bound.k for bound in report.bounds}))
    else:
        text = _text(report, format, unproven, consecutive=ks is None and not new)
        write_atomically(output, text.encode())
    return ""


def protect_store(database: Database, output: Path) -> None:
    if database.path and output.exists() and output.samefile(database.path):
        raise UsageError(f"{output} is the store itself: choose another --output")


def _text(report: Report, format: str, unproven: bool, consecutive: bool) -> str:
    if format == "latex":
        return as_latex(report)
    if format == "bfile":
        return as_bfile(report.bounds, unproven, consecutive)
    if format == "html":
        from boundsdb._reports.page import as_html  # Matplotlib is slow to import.

        return as_html(report)
    header = [field.name for field in fields(Bound)]
    return _TABLES[format](header, [list(vars(bound).values()) for bound in report.bounds])


def _write_tuples(report: Report, folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None
    for _, name, content in report.tuple_files():
        write_atomically(folder / name, content)


def _bundle(database: Database, ks: Collection[int]) -> bytes:
    """For each k, the narrowest tuple that a search has found. Never an imported one."""
    best: dict[int, Entry] = {}
    for entry in queries.all_findings(database):
        if entry.task and entry.k in ks:
            best[entry.k] = min(best.get(entry.k, entry), entry, key=lambda e: e.diameter)

    def refuse(message: str) -> None:
        raise InputError(message)

    return bundle.pack(merge.as_submissions(database, [best[k] for k in sorted(best)], refuse))
