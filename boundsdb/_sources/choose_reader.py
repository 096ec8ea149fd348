"""Tell from its content what a file is, and have the one reader of that kind read all of it."""

import hashlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from boundsdb._core.errors import InputError
from boundsdb._core.records import Claim, Source, Submission
from boundsdb._core.refutation_records import Share
from boundsdb._core.safe_text import printable
from boundsdb._sources.basics.counts import LimitError, check_counts
from boundsdb._sources.basics.decode_text import decode
from boundsdb._sources.basics.listings import BesideError, Contents, Listing
from boundsdb._sources.forms import bfiles, json_files, npy_files, site_index
from boundsdb._sources.tabular import table_reader
from boundsdb._sources.text import grammar
from boundsdb._sources.text.scan import find_runs, read_runs
from boundsdb._sources.to_submissions import as_submissions

_SCANNED = 2_000_000  # Characters, to see whether a scan would find anything.


@dataclass(frozen=True)
class Document:
    """Tuples, or claims. Only an index has `links`, from its claims to their tuple files.

    `form` says what it was read as. `title` was passed over, and so were the fields in `ignored`.
    Those of them that hold lists of integers are also `unchecked`.
    """

    source: Source
    form: str
    tuples: Sequence[Submission] = ()
    claims: Sequence[Claim] = ()
    links: Mapping[Claim, str] = field(default_factory=dict)
    ignored: Sequence[str] = ()
    unchecked: Sequence[str] = ()
    warning: str | None = None
    shares: Sequence[Share] | None = None  # Only a file of refutations has them.
    title: str | None = None


def source_of(name: str, data: bytes) -> Source:
    return Source(printable(name), hashlib.sha256(data).hexdigest())


def read_document(
    name: str, data: bytes, gaps: bool = False, scan: bool = False, dates: bool = True
) -> Document:
    """Raises `InputError` with the cause. Without `dates`, a tuple's date need not be readable."""
    source = source_of(name, data)
    if data.startswith(npy_files.NPY_MAGIC):
        return _document(source, npy_files.read_npy(data), gaps)
    try:
        text, encoding = decode(data)
    except InputError as error:  # A scan tries every file of a folder.
        raise (BesideError if scan else InputError)(str(error)) from None
    if scan:
        return _document(source, read_runs(text, gaps), gaps)
    if not text or text.isspace():
        raise InputError("the file is empty")
    if site_index.is_html(text):
        return read_index(name, data)
    try:
        contents = _read_text(name, text, gaps)
    except InputError as error:
        raise type(error)(f"{error}{_advice(error, text, gaps)}") from None
    if dates and contents.date_fault:
        raise InputError(contents.date_fault)
    credited: list[Claim | Listing] = [*contents.claims, *contents.listings]
    if encoding == "cp1252" and not all(f"{each.by}{each.comment}".isascii() for each in credited):
        warning = "its names were read as Windows-1252: if they are wrong, save it as UTF-8"
        return replace(_document(source, contents, gaps), warning=warning)
    return _document(source, contents, gaps)


def read_index(name: str, data: bytes) -> Document:
    """The site's index, where nothing else will do."""
    check_counts(text := decode(data)[0])
    links = site_index.read_index(text)
    return Document(source_of(name, data), "the site's index", claims=list(links), links=links)


def read_typed(name: str, text: str, gaps: bool) -> Document:
    """Numbers that were typed as a tuple, so that even two of them are no row of a table."""
    contents = grammar.read_text(text, gaps)
    for listing in contents.listings:
        listing.name = "tuple"
    return _document(Source(name, ""), contents, gaps)


def _advice(error: InputError, text: str, gaps: bool) -> str:
    with suppress(InputError):
        if not isinstance(error, LimitError) and next(find_runs(text[:_SCANNED], gaps), None):
            return f"{'.' * (str(error)[-1] != '?')} With --scan, each run of integers is checked"
    return ""


def _read_text(name: str, text: str, gaps: bool) -> Contents:
    if json_files.is_json(text):
        return json_files.read_json(text)
    if header := table_reader.find_header(text):
        return table_reader.read_table(text, header)
    if bfiles.is_bfile(name, text):
        return bfiles.read_bfile(text)
    return grammar.read_text(text, gaps)


def _document(source: Source, contents: Contents, gaps: bool) -> Document:
    tuples = as_submissions(source.location, contents, gaps)
    passed = _names(contents.unchecked + contents.ignored), _names(contents.unchecked)
    title = printable(contents.title) or None
    return Document(source, contents.form, tuples, contents.claims, {}, *passed, title=title)


def _names(names: list[str]) -> list[str]:
    return list(dict.fromkeys(printable(name.strip()) or "(no name)" for name in names))
