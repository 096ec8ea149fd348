"""Tell from its content what a file is, and read it."""

import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from boundsdb._ground.errors import InputError
from boundsdb._ground.limits import MAX_NESTING
from boundsdb._ground.records import Claim, Source, Submission
from boundsdb._ground.text import printable
from boundsdb._sources import index, tables, tuple_files
from boundsdb._sources.text import decode

_LEADING_COMMENTS = re.compile(r"(?:(?:#|//).*+\s*+)*+")


@dataclass(frozen=True)
class Document:
    """Tuples, or claims. Only an index has `links`, from its claims to their tuple files."""

    source: Source
    tuples: Sequence[Submission] = ()
    claims: Sequence[Claim] = ()
    links: Mapping[Claim, str] = field(default_factory=dict)
    warning: str | None = None


def read_document(name: str, data: bytes, gaps: bool = False) -> Document:
    """Raises `InputError` with the cause. The caller adds the name."""
    name = printable(name)
    source = Source(name, hashlib.sha256(data).hexdigest())
    text, guessed = decode(data)
    if not text.strip():
        raise InputError("the file is empty")
    if index.is_html(text):
        links = index.read_index(text)
        return Document(source, claims=list(links), links=links)
    values = _json_values(text.strip())
    claims = tables.claims_in_text(text) if values is None else tables.claims_in_json(values)
    if claims is not None:
        foreign = guessed and not all(f"{c.by}{c.comment}".isascii() for c in claims)
        warning = "it is not UTF-8, so its names were read as Windows-1252" if foreign else None
        return Document(source, claims=claims, warning=warning)
    if values is None:
        return Document(source, tuple_files.tuples_in_text(name, text, gaps))
    return Document(source, tuple_files.tuples_in_json(name, values, gaps))


def _json_values(text: str) -> list[Any] | None:
    """The lists and objects of a JSON or JSON Lines file, or None if the text is something else."""
    position = _LEADING_COMMENTS.match(text).end()  # type: ignore[union-attr]
    if not text.startswith(("[", "{"), position):
        return None
    decoder, space = json.JSONDecoder(object_pairs_hook=_object), re.compile(r"\s*")
    values = []
    try:
        while position < len(text):
            value, position = decoder.raw_decode(text, position)
            position = space.match(text, position).end()  # type: ignore[union-attr]
            values.append(value)
    except RecursionError:
        raise InputError(f"brackets are nested past the limit of {MAX_NESTING}") from None
    except json.JSONDecodeError as error:
        if re.match(r'[\[\s]*+\{\s*+"', text):
            raise InputError(f"line {error.lineno}: this is not valid JSON ({error.msg})") from None
        return None
    return values


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len({key.lower() for key, _ in pairs}) < len(pairs):
        raise InputError("a JSON object has the same field twice")
    return dict(pairs)
