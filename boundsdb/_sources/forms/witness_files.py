"""Read a witness: a table of primes, each with a class that a tuple is said to miss."""

import re

import numpy as np

from boundsdb._core.errors import InputError
from boundsdb._core.records import Classes
from boundsdb._sources.basics import cells
from boundsdb._sources.basics.counts import check_counts
from boundsdb._sources.basics.listings import quoted
from boundsdb._sources.tabular.named_rows import field_of
from boundsdb._sources.tabular.table_reader import find_header, kind_of, rows_below

_AS_EXPORTED = re.compile(r"(?:[0-9]{1,18}+,[0-9]{1,18}+\n)++")


def read_witness(text: str) -> Classes:
    if not (header := find_header(text)) or kind_of(header.names) != "witness":
        raise InputError("a witness needs the header `prime,missing_residue`")
    body, fields = text.split("\n", header.line)[-1], list(map(field_of, header.names))
    if len(fields) == 2 and _AS_EXPORTED.fullmatch(body):  # It may have millions of rows.
        pairs = np.fromstring(body.replace(",", " "), np.int64, sep=" ").reshape(-1, 2)
        return pairs if fields[0] == "prime" else pairs[:, [1, 0]]
    check_counts(text)
    rows, _ = rows_below(text.split("\n"), header)
    numbers = cells.read_integers([(r.where, r.get(f)) for r in rows for f in ("prime", "class")])
    if abs(largest := max(numbers, key=abs, default=0)) >= 2**63:
        raise InputError(f"{quoted(str(largest))} is out of range")
    return np.array(numbers, dtype=np.int64).reshape(-1, 2)
