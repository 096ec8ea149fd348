"""Carry the chosen rows to a format, and its output to a file or a folder."""

import re
from collections.abc import Iterable
from pathlib import Path

from boundsdb._bounds.chosen_rows import Choice, chosen_rows
from boundsdb._bounds.dataset_interface import Dataset
from boundsdb._core.atomic_write import is_stream, write_atomically
from boundsdb._core.errors import InputError, UsageError
from boundsdb._core.finder import of_unsigned
from boundsdb._core.limits import MAX_LISTED
from boundsdb._core.phrases import part_in_words, some_k, unchecked_notes
from boundsdb._core.records import Entry, is_unlisted
from boundsdb._core.safe_text import counted
from boundsdb._core.watcher import Watcher, warn
from boundsdb._reports.formats import FilePerK, OneFile, names_a_folder
from boundsdb._reports.publishable import Publishable
from boundsdb._reports.report_data import Report

_TUPLE_FILE = re.compile(r"([a-z_]+[0-9]+(?:_|-w))([0-9]+)(\.\w+)")


def report_of(data: Dataset, choice: Choice, watcher: Watcher, unproven: bool = False) -> Report:
    publishable = Publishable(data)
    report = Report(
        publishable, choice, *chosen_rows(publishable, choice, watcher), watcher, unproven
    )
    records = filter(None, (bound.provenance for bound in report.bounds if bound.beat))
    warn(watcher, of_unsigned((e.k, bool(e.merged_from)) for e in records if not e.by))
    return report


def export(report: Report, format: OneFile | FilePerK, output: Path | None) -> str:
    """Write to `output`, or else return the text."""
    pieces: Iterable[bytes]
    if isinstance(format, OneFile):
        content = format.write(report)
        pieces = [content.encode() if isinstance(content, str) else content]
        if not report.bounds and format.is_text:
            if output and output.is_file() and not is_stream(output):
                raise InputError(
                    f"there are no rows, so {output} stays as it is: {report.why_none}"
                )
            report.watcher.note(f"There are no rows: {report.why_none}.")
    else:
        entries, ks = _entries(report, format), report.choice.ks
        if not (ks is not None and ks.is_short and len(ks) == 1) or names_a_folder(format, output):
            _write_folder(report, format, entries, output)
            return ""
        if output is None and format.is_long and entries[0].k > MAX_LISTED:
            raise UsageError("a file of this size needs --output")
        pieces = format.write(report, entries[0]).pieces
    if output is None:
        return b"".join(pieces).decode()
    write_atomically(output, pieces)
    return ""


def _entries(report: Report, format: FilePerK) -> list[Entry]:
    """The best tuple of each row. It says which are parts of others, and which rows have none."""
    bounds, note, is_named = report.bounds, report.watcher.note, report.choice.ks is not None
    if not bounds:
        raise InputError(f"there is no tuple to write: {report.why_none}")
    found = report.tuples_of(bounds)
    bundled = (entry for entry in found.values() if entry.origin == "bundled")
    large = [entry.k for entry in bundled if is_unlisted(entry)]
    if large and not (is_named or format.is_short):  # Their classes in full take a long scan.
        note(f"Left out {some_k(large)}: name one with --k, or use the format short-certificate.")
        found = {k: entry for k, entry in found.items() if k not in large}
    written = [bound for bound in bounds if bound.k in found]
    if parts := [entry for entry in found.values() if entry.from_k]:
        others = f" {len(parts) - 1} more are parts of larger tuples." * (len(parts) > 1)
        note(f"The tuple for k = {parts[0].k} is {part_in_words(parts[0])}.{others}")
    warn(report.watcher, unchecked_notes(written))
    return [found[bound.k] for bound in written]


def _write_folder(
    report: Report, format: FilePerK, entries: list[Entry], folder: Path | None
) -> None:
    if folder is None:
        raise UsageError("this format needs --k with one k, or a folder as --output")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        earlier = sorted(path.name for path in folder.iterdir())
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None
    watcher, names = report.watcher, []
    if format.is_list and (huge := [entry.k for entry in entries if entry.k > MAX_LISTED]):
        watcher.note(f"Too large to list, and written as certificates: {some_k(huge)}.")
    for done, entry in enumerate(entries):
        watcher.progress("Writing", done, len(entries))
        name, pieces = format.write(report, entry)
        write_atomically(folder / name, pieces)
        names.append(name)
    watcher.note(f"Wrote {counted(len(entries), 'file')} in the folder {folder}")
    if others := _for_the_same_k(earlier, names):
        more = f" and {len(others) - 5} more" * (len(others) > 5)
        watcher.note(f"It still has other diameters for these k: {', '.join(others[:5])}{more}.")


def _for_the_same_k(earlier: list[str], written: list[str]) -> list[str]:
    """The earlier files whose names differ from a written one only in the diameter."""
    kinds, fresh = {_TUPLE_FILE.sub(r"\1\3", name) for name in written}, set(written)
    named = filter(None, map(_TUPLE_FILE.fullmatch, earlier))
    return [each[0] for each in named if each[0] not in fresh and each[1] + each[3] in kinds]
