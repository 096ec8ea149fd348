"""Read a witness: a table of primes, each with a class that a tuple is said to miss."""

import re

import numpy as np

from boundsdb._core.errors import InputError
from boundsdb._core.records import Classes
from boundsdb._sources.basics import cells
from boundsdb._sources.basics.counts import check_counts
from boundsdb._sources.basics.listings import bare, quoted
from boundsdb._sources.tabular.split_cells import SEPARATORS, cells_of
from boundsdb._sources.tabular.table_reader import Header, rows_below, top_lines

_PRIME_NAMES = {"prime", "p"}
_CLASS_NAMES = {"missingresidue", "missedresidue", "missingclass", "missing"}
_CLASS_NAMES |= {"residue", "class", "r"}
_AS_EXPORTED = re.compile(r"(?:[0-9]{1,18}+,[0-9]{1,18}+\n)++")


def witness_header(text: str) -> tuple[Header, list[int]] | None:
    """The header, and the columns of the primes and of their classes."""
    for number, line in enumerate(top_lines(text), 1):
        for separator in SEPARATORS if "p" in line[:999].lower() else ():
            names = cells_of(line[:999], separator)
            primes = [at for at, name in enumerate(names) if bare(name) in _PRIME_NAMES]
            classes = [at for at, name in enumerate(names) if bare(name) in _CLASS_NAMES]
            sentence = separator == " " and len(names) > 3
            if len(primes) == len(classes) == 1 and "k" not in names and not sentence:
                return Header(number, separator, names), primes + classes
    return None


def read_witness(text: str) -> Classes:
    if not (found := witness_header(text)):
        raise InputError("a witness needs the header `prime,missing_residue`")
    header, columns = found
    body = text.split("\n", header.line)[-1]
    if len(header.names) == 2 and _AS_EXPORTED.fullmatch(body):  # It may have millions of rows.
        return np.fromstring(body.replace(",", " "), np.int64, sep=" ").reshape(-1, 2)[:, columns]
    check_counts(text)
    rows, _ = rows_below(text.split("\n"), header)
    pairs = [(row.where, row.cells.get(header.names[at], "")) for row in rows for at in columns]
    numbers = cells.read_integers(pairs)
    if abs(largest := max(numbers, key=abs, default=0)) >= 2**63:
        raise InputError(f"{quoted(str(largest))} is out of range")
    return np.array(numbers, dtype=np.int64).reshape(-1, 2)
