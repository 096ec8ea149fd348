"""Carry what the store holds to the reports, and their output to files."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import fields
from functools import partial
from pathlib import Path

from boundsdb._ground.errors import InputError, UsageError
from boundsdb._ground.files import write_atomically
from boundsdb._ground.limits import MAX_LISTED
from boundsdb._ground.records import Bound, Entry
from boundsdb._ground.specs import format_k
from boundsdb._ground.watcher import Watcher
from boundsdb._jobs.bundler import bundle_of
from boundsdb._jobs.comparing import warn
from boundsdb._jobs.packaged.refutations import refutations_of
from boundsdb._reports import formats, tables
from boundsdb._reports.bfile import as_bfile
from boundsdb._reports.latex import as_latex
from boundsdb._reports.report import Report, deferred_note
from boundsdb._reports.submission import as_submission
from boundsdb._reports.tuple_files import MAKERS
from boundsdb._store import contents, queries
from boundsdb._store.database import Database
from boundsdb._store.knowing import knowledge

_TABLES = {
    "table": tables.as_table,
    "csv": tables.as_csv,
    "tsv": tables.as_tsv,
    "json": tables.as_json,
    "markdown": tables.as_markdown,
}

_MARKING = (*_TABLES, "html", "bfile", "submission", "refutations")
"""These show a reader which tuples were not verified in this store, or else hold no tuple."""

_CERTIFIERS = {
    "short-certificate": contents.short_certificate_of,
    "submission": contents.held_certificate_of,
    "html": contents.held_certificate_of,
}
"""Only these formats are given a short certificate."""


def choose_format(format: str | None, output: Path | None, store: Path) -> str:
    if output:
        protect_store(store, output)
    return formats.choose_format(format, output)


def export(
    database: Database,
    format: str,
    output: Path | None,
    ks: Collection[int] | None,
    new: bool,
    unproven: bool,
    watcher: Watcher,
) -> str:
    """Write to `output`, or else return the text."""
    progress = partial(watcher.progress, "Finding the classes")
    standings = queries.standings(database, ks, windows=format not in formats.ROWLESS)
    warn(watcher, knowledge(database).warnings(ks))
    report = Report(
        [standing for standing in standings if standing.bound.improvement or not new],
        queries.published_as_of(database),
        partial(contents.offsets_of, database),
        partial(_CERTIFIERS.get(format, contents.certificate_of), database, progress=progress),
        partial(contents.witness_of, database, progress=progress),
    )
    if format not in _MARKING:
        tell_of_deferred(report.bounds, watcher)
    content: Iterable[bytes]
    if format in MAKERS:
        held = [standing.best for standing in report.standings if standing.best]
        if ks is None or len(ks) > 1 or formats.names_a_folder(format, output):
            if ks is None and output and format != "short-certificate":
                held = _without_large_records(held, watcher)
            _write_folder(report, format, held, output, watcher)
            return ""
        if not held:
            what = "tuple narrower than published" if new else "tuple"
            raise InputError(f"the store holds no {what} for k = {format_k(ks)}")
        if format == "witness" and held[0].k > MAX_LISTED and not output:
            raise UsageError("a witness of this size needs --output")
        content = MAKERS[format](report, held[0]).pieces
    elif format == "submission":
        content = [as_submission(report)]
    elif format == "refutations":
        content = [
            refutations_of(knowledge(database).proofs(), None if ks is None else max(ks, default=0))
        ]
    elif format == "bundle":
        packing = partial(watcher.progress, "Packing")
        content = [bundle_of(database, {bound.k for bound in report.bounds}, packing)]
    else:
        content = [_text(report, format, unproven, watcher).encode()]
    if output is None:
        return b"".join(content).decode()
    write_atomically(output, content)
    return ""


def tell_of_deferred(bounds: Iterable[Bound], watcher: Watcher) -> None:
    if deferred := [bound.k for bound in bounds if bound.verified_for_release]:
        watcher.note(deferred_note(deferred))


def protect_store(store: Path | None, output: Path) -> None:
    if store and store.exists() and output.exists() and output.samefile(store):
        raise UsageError(f"{output} is the store itself: choose another --output")


def _text(report: Report, format: str, unproven: bool, watcher: Watcher) -> str:
    if format == "latex":
        return as_latex(report)
    if format == "bfile":
        return as_bfile(report.bounds, unproven, watcher.note)
    if format == "html":
        from boundsdb._reports.page import as_html  # Matplotlib is slow to import.

        return as_html(report)
    header = [field.name for field in fields(Bound)]
    return _TABLES[format](header, [list(vars(bound).values()) for bound in report.bounds])


def _without_large_records(held: list[Entry], watcher: Watcher) -> list[Entry]:
    """Their classes in full take a long scan, which only their k asks for."""
    left = [entry.k for entry in held if entry.k > MAX_LISTED and entry.origin == "bundled"]
    if left:
        watcher.note(
            f"Left out the large records for k = {format_k(left)}: "
            "name one with --k, or use the format short-certificate."
        )
    return [entry for entry in held if entry.k not in left]


def _write_folder(
    report: Report, format: str, held: Sequence[Entry], folder: Path | None, watcher: Watcher
) -> None:
    if folder is None:
        raise UsageError(f"the format {format} needs --k with one k, or a folder as --output")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None
    if not held:
        watcher.note("The store holds no tuple for the chosen rows, so no file is written.")
    huge = [entry.k for entry in held if entry.k > MAX_LISTED]
    if huge and format in formats.FOLDERS:
        watcher.note(f"Too large to list, and written as certificates: k = {format_k(huge)}.")
    for done, entry in enumerate(held):
        watcher.progress("Writing", done, len(held))
        name, pieces = MAKERS[format](report, entry)
        write_atomically(folder / name, pieces)
