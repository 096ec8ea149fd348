"""The export formats. A new one takes an entry here, and a function that writes it."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from boundsdb._core.errors import UsageError
from boundsdb._core.records import Entry
from boundsdb._core.watcher import warn
from boundsdb._reports import text_tables, tuple_files
from boundsdb._reports.bfile import as_bfile
from boundsdb._reports.columns import caveats, chosen_columns
from boundsdb._reports.export_bundle import as_bundle
from boundsdb._reports.export_refutations import as_refutations
from boundsdb._reports.latex import as_latex
from boundsdb._reports.report_data import Report
from boundsdb._reports.submission_zip import as_submission


class OneFile(NamedTuple):
    """A format that puts all of the rows into one file. Its `suffixes` choose it."""

    write: Callable[..., str | bytes]  # It takes a `Report`, and for a table any `columns`.
    suffixes: tuple[str, ...] = ()
    is_text: bool = True
    is_table: bool = False


class FilePerK(NamedTuple):
    """A format that has a file for each tuple. For one k, its output may name that file."""

    write: Callable[[Report, Entry], tuple_files.File]
    is_list: bool = False  # Then it goes to a folder, unless the name is like a text file's.
    is_short: bool = False  # Then even a large record is quick to write.
    is_long: bool = False  # Then a large record runs to gigabytes, and needs an output.


def _table(lay_out: Callable[..., str], *suffixes: str, default: str = "all") -> OneFile:
    def write(report: Report, columns: str = default) -> str:
        names = chosen_columns(columns, report.bounds)
        warn(report.watcher, caveats(report.bounds, names))
        return lay_out(names, [[getattr(b, name) for name in names] for b in report.bounds])

    return OneFile(write, suffixes, is_table=True)


def _page(report: Report) -> str:
    from boundsdb._reports.page import as_html  # Matplotlib is slow to import.

    return as_html(report)


FORMATS: dict[str, OneFile | FilePerK] = {
    "table": _table(text_tables.as_table),
    "csv": _table(text_tables.as_csv, "", ".csv", ".txt", ".dat", ".out", ".log"),
    "tsv": _table(text_tables.as_tsv, ".tsv"),
    "json": _table(text_tables.as_json, ".json"),
    "markdown": _table(text_tables.as_markdown, ".md", default="few"),
    "latex": OneFile(as_latex, (".tex",), is_table=True),
    "bfile": OneFile(as_bfile),
    "html": OneFile(_page, (".html", ".htm")),
    "certificate": FilePerK(tuple_files.certificate_file),
    "short-certificate": FilePerK(tuple_files.short_certificate_file, is_short=True),
    "witness": FilePerK(tuple_files.witness_file, is_long=True),
    "tuples": FilePerK(tuple_files.list_file, is_list=True),
    "tuples-json": FilePerK(tuple_files.json_file, is_list=True),
    "submission": OneFile(as_submission, (".zip",), is_text=False),
    "bundle": OneFile(as_bundle, (".xz",), is_text=False),
    "refutations": OneFile(as_refutations, (".xz",), is_text=False),
}

_RESERVED = [
    ".tsv",
    ".zip",
    ".xz",
    ".xlsx",
    ".xlsm",
    ".xls",
    ".ods",
    ".numbers",
    ".docx",
    ".odt",
    ".pdf",
    ".gz",
    ".tgz",
    ".bz2",
    ".zst",
    ".7z",
    ".tar",
    ".png",
    ".svg",
    ".jpg",
    ".parquet",
    ".feather",
    ".npy",
    ".npz",
    ".pkl",
    ".db",
    ".sqlite",
]
"""Other programs could not open a file with such a suffix, unless its format has that suffix."""


def _named_by(suffix: str) -> list[str]:
    return [name for name, each in FORMATS.items() if suffix in getattr(each, "suffixes", ())]


def choose_format(
    name: str | None, output: Path | None, columns: str | Iterable[str] | None = None
) -> OneFile | FilePerK:
    suffix = output.suffix.lower() if output else ""
    named = _named_by(suffix)
    if not name and len(named) != 1:
        raise UsageError(f"the suffix {suffix} names no one format: give --format")
    name = name or named[0]
    if name not in FORMATS:
        raise UsageError(f"there is no format {name!r}: choose from {', '.join(FORMATS)}")
    format = FORMATS[name]
    is_list = isinstance(format, FilePerK) and format.is_list
    if output is None and (is_list or (isinstance(format, OneFile) and not format.is_text)):
        raise UsageError(f"the format {name} needs --output")
    if suffix in _RESERVED and name not in named and not is_list:
        raise UsageError(f"the format {name} is no {suffix} file: give --output another suffix")
    if columns is None:
        return format
    if not (isinstance(format, OneFile) and format.is_table):
        tables = (name for name, each in FORMATS.items() if getattr(each, "is_table", False))
        raise UsageError(
            f"the format {name} takes no --columns: those that do are {', '.join(tables)}"
        )
    are_names = isinstance(columns, Iterable) and not isinstance(columns, str)
    spec = ",".join(map(str, columns)) if are_names else str(columns)
    chosen_columns(spec, [])  # So that a mistake is named before the rows are worked out.
    return format._replace(write=partial(format.write, columns=spec))


def names_a_folder(format: FilePerK, output: Path | None) -> bool:
    """Where one k is written."""
    if output is None or output.is_dir():
        return output is not None
    suffix = output.suffix.lower()
    return format.is_list and not (suffix and _named_by(suffix) and suffix not in (".zip", ".xz"))
