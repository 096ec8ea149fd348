"""Read certificates and witnesses. Their form is checked here, and their truth by the verifier."""

import json
import re
from typing import Any

import numpy as np

from boundsdb._core.errors import InputError
from boundsdb._core.records import Certificate, Classes
from boundsdb._sources.basics import cells
from boundsdb._sources.basics.decode_text import check_counts, quoted
from boundsdb._sources.basics.listings import bare
from boundsdb._sources.forms import numpy_arrays
from boundsdb._sources.tabular import table_reader

_ALWAYS = ("certificate", "k", "diameter", "centres", "classes")
FIELDS = (*_ALWAYS, "up_to")

TAKEN = "\0classes"
"""Stands in the JSON for the classes that were taken out of it."""

_CLASSES = re.compile(r'"classes"\s*:\s*(?=\[\s*\[)')
_PAIRS_AT_ONCE = 2**24
_PRIME_NAMES = {"prime", "p"}
_CLASS_NAMES = {"missingresidue", "missedresidue", "missingclass", "missing"}
_CLASS_NAMES |= {"residue", "class", "r"}


def take_classes(text: str) -> tuple[str, Classes | None]:
    """Millions of pairs take a tenth of the memory in an array that they would in lists."""
    start = _CLASSES.search(text) if len(text) > 2**16 and '"certificate"' in text else None
    end = start and re.compile(r"\]\s*\]").search(text, start.end())
    if not (start and end) or _CLASSES.search(text, end.end()):
        return text, None
    blocks: list[Classes | None] = []
    at = start.end() + 1
    while at < end.start():
        stop = text.index("]", min(at + _PAIRS_AT_ONCE, end.start())) + 1
        blocks.append(_pairs(("" if blocks else ",") + text[at:stop]))
        if blocks[-1] is None:
            return text, None
        at = stop
    taken = text[: start.end()] + json.dumps(TAKEN) + text[end.end() :]
    return taken, np.concatenate([block for block in blocks if block is not None])


def _pairs(text: str) -> Classes | None:
    """None unless the text is `,[p,r]` over and over."""
    data = text.encode(errors="replace")
    tight = data.translate(None, b" \t\n")
    count = tight.count(b"]")
    if tight.translate(None, b"-0123456789") != b",[,]" * count or tight.count(b"],[") != count - 1:
        return None
    if not tight.startswith(b",[") or b"[," in tight or b",]" in tight:
        return None
    numbers = numpy_arrays.plain_integers(data.translate(bytes.maketrans(b"[]", b"  ")))
    return numbers.reshape(-1, 2) if numbers is not None and len(numbers) == 2 * count else None


def is_certificate(fields: dict[str, Any]) -> bool:
    """Even a damaged one, whose k and diameter must not be taken for a claim."""
    named = {name.lower(): item for name, item in fields.items()}
    if "tuple" in named and "centres" not in named:
        return False
    sieve = {"centres", "centers", "classes"} & set(named)
    numbered = type(named.get("certificate")) in (int, float)
    return numbered or len(sieve) > 1 or bool(sieve and "certificate" in named)


def read_certificate(fields: dict[str, Any]) -> Certificate:
    named = {name.lower(): item for name, item in fields.items()}
    version = _integer(named.get("certificate", 1), "the field `certificate`")
    if version not in (1, 2):
        raise InputError(
            f"the certificate is of format {_shown(version)}, and we know only "
            "formats 1 and 2: is there a newer boundsdb?"
        )
    for name in FIELDS if version == 2 else _ALWAYS:
        if name not in named:
            raise InputError(f"the certificate lacks the field `{name}`")
    centres = named["centres"]
    if not isinstance(centres, dict) or set(centres) != {"1", "3"}:
        raise InputError('the certificate\'s `centres` must be an object with the keys "1" and "3"')
    return Certificate(
        _integer(named["k"], "the certificate's k"),
        _integer(named["diameter"], "the certificate's diameter"),
        (_integer(centres["1"], "a centre"), _integer(centres["3"], "a centre")),
        _classes(named["classes"]),
        _integer(named["up_to"], "the certificate's up_to") if version == 2 else None,
    )


def _integer(value: Any, what: str) -> int:
    if type(value) is not int:
        raise InputError(f"{what} must be an integer, and is {_shown(value)}")
    return value


def _shown(value: Any) -> str:
    text = json.dumps(value, default=str)
    return text if len(text) <= 40 else text[:40] + "..."


def _classes(value: Any) -> Classes:
    if isinstance(value, np.ndarray):
        return value
    if not isinstance(value, list):
        raise InputError("the certificate's `classes` must be a list of pairs [p, r]")
    for pair in value:
        if not isinstance(pair, list) or list(map(type, pair)) != [int, int]:
            raise InputError(f"a class must be a pair of integers [p, r], and is {_shown(pair)}")
        if max(map(abs, pair)) >= 2**63:
            raise InputError(f"the class {_shown(pair)} is out of range")
    return np.array(value, dtype=np.int64).reshape(-1, 2)


def witness_header(text: str) -> tuple[table_reader.Header, int, int] | None:
    """The header, and the columns of the primes and of their classes."""
    for number, line in enumerate(text[:8192].split("\n")[:20], 1):
        for separator in table_reader.SEPARATORS:
            names = list(map(bare, next(table_reader.split(line, separator, 0), (0, []))[1]))
            primes = [at for at, name in enumerate(names) if name in _PRIME_NAMES]
            classes = [at for at, name in enumerate(names) if name in _CLASS_NAMES]
            sentence = separator == " " and len(names) > 3
            if len(primes) == len(classes) == 1 and "k" not in names and not sentence:
                return table_reader.Header(number, separator, names), primes[0], classes[0]
    return None


def read_witness(text: str) -> Classes:
    found = witness_header(text)
    if not found:
        raise InputError("a witness needs the header `prime,missing_residue`")
    header, *columns = found
    body = "".join(text.split("\n", header.line)[header.line :])
    if header.separator == "," and len(header.names) == 2:
        pairs = _pairs(",[" + body.strip().replace("\n", "],[") + "]")
        if pairs is not None:
            return pairs[:, columns]
    check_counts(text)
    lines, values = [], []
    for line, row in table_reader.split(body, header.separator, header.line):
        if any(row) and not row[0].startswith("# ") and list(map(bare, row)) != header.names:
            if any(row[len(header.names) :]):
                raise InputError(f"line {line} has more cells than the header")
            lines.append(line)
            values += [row[at] if at < len(row) else "" for at in columns]
    try:
        numbers = cells.read_integers(values)
    except cells.CellError as error:
        raise InputError(f"line {lines[error.index // 2]}: {error}") from None
    if (largest := max(numbers, default=0)) >= 2**63:
        raise InputError(f"{quoted(str(largest))} is out of range")
    return np.array(numbers, dtype=np.int64).reshape(-1, 2)
