"""Tell from its content what a file is, and read it.

Its syntax picks one reader. That reader sees the whole file, and finds tuples or claims.
`tabular/tuples_or_claims.py` has the rule for rows of values, and `freetext/find_tuples.py` the one
for free text.
"""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from boundsdb._core.errors import InputError
from boundsdb._core.records import Claim, Source, Submission
from boundsdb._core.refutation_records import Share
from boundsdb._core.safe_text import printable
from boundsdb._sources.basics.decode_text import check_counts, decode, quoted, unfenced
from boundsdb._sources.basics.listings import BesideError, Contents, Listing
from boundsdb._sources.forms import certificate_files, json_files, numpy_arrays, site_index
from boundsdb._sources.freetext import find_tuples, source_code
from boundsdb._sources.tabular import refuse_other_tables, table_reader, two_columns
from boundsdb._sources.to_submissions import as_submissions


@dataclass(frozen=True)
class Document:
    """Tuples, or claims. Only an index has `links`, from its claims to their tuple files.

    `form` says what it was read as, and `ignored` names the parts that were passed over. Those
    that are lists of integers are also `unchecked`.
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


def source_of(name: str, data: bytes) -> Source:
    return Source(printable(name), hashlib.sha256(data).hexdigest())


def read_document(name: str, data: bytes, gaps: bool = False) -> Document:
    """Raises `InputError` with the cause. The caller adds the name."""
    source = source_of(name, data)
    if data.startswith(numpy_arrays.NPY_MAGIC):
        return _document(source, numpy_arrays.read_npy(data), gaps)
    text, guessed = decode(data)
    if not text or text.isspace():
        raise InputError("the file is empty")
    if site_index.is_html(text):
        check_counts(text)
        links = site_index.read_index(text)
        return Document(source, "the site's index", claims=list(links), links=links)
    read = partial(_read_text, gaps=gaps)
    text = unfenced(text)
    try:
        contents = numpy_arrays.read_around_bulk(text, read) or read(text)
    except InputError as error:
        if guessed and "not valid JSON" in str(error):
            raise InputError(f"{error}, nor is it UTF-8: save it as that") from None
        raise
    credited: list[Claim | Listing] = [*contents.claims, *contents.listings]
    if guessed and not all(f"{each.by}{each.comment}".isascii() for each in credited):
        contents.warnings.append("it is not UTF-8, so its names were read as Windows-1252")
    return _document(source, contents, gaps)


def read_typed(name: str, text: str, gaps: bool) -> Document:
    """Numbers that were typed as a tuple, so that even two of them are no row of a table."""
    check_counts(text)
    contents = find_tuples.read_lists(text, gaps)
    for listing in contents.listings:
        listing.name = "tuple"
    return _document(Source(name, ""), contents, gaps)


def _read_text(text: str, gaps: bool) -> Contents:
    if (values := json_files.json_values(text)) is not None:
        return json_files.read_json(values)
    header = table_reader.find_header(text)
    if not header and certificate_files.witness_header(text):
        raise BesideError("this is a witness: give it with --witness, beside its tuple")
    try:
        check_counts(text)
    except InputError as error:
        raise InputError(f"{error}{numpy_arrays.stray_word(text)}") from None
    if found := source_code.read_program(text, gaps):
        return found
    if header and header.has_figures:
        return table_reader.read_table(text, header)
    if found := two_columns.read_pairs(text, gaps):
        if header and found.claims:
            refuse_other_tables.check_names(header.names, f"line {header.line}")
            column = quoted(header.names[-1])
            found.warnings.append(f"its column {column} was taken for the diameter")
        return found
    if header:
        return table_reader.read_table(text, header)
    refuse_other_tables.check_upright(text)
    return find_tuples.read_lists(text, gaps)


def _document(source: Source, contents: Contents, gaps: bool) -> Document:
    return Document(
        source,
        contents.form,
        as_submissions(source.location, contents.listings, gaps),
        contents.claims,
        ignored=_names(contents.unchecked + contents.ignored),
        unchecked=_names(contents.unchecked),
        warning=printable("; ".join(contents.warnings)) or None,
    )


def _names(names: list[str]) -> list[str]:
    return [printable(name) for name in dict.fromkeys(names) if name]
