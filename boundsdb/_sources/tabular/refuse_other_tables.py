"""Refuse rows that have a k and a diameter, but show signs of being no published bounds.

A column named `published` says what is published, whatever else the table holds.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from boundsdb._core.errors import InputError
from boundsdb._sources.basics.decode_text import quoted
from boundsdb._sources.basics.listings import BesideError, bare
from boundsdb._sources.tabular.named_rows import Row, field_of

_CERTIFICATE = "a damaged certificate"
_LOG = "the record of a search"
_LOWER = "a table of lower bounds"

_NAMES = {
    _CERTIFICATE: "certificate|cent(?:re|er)s?[13]?|classes|upto",
    "the history of a store: import the store itself, or an export": "digest",
    _LOG: "command|cmd|seed|nodes|iterations?|sat|feasible",
}
_VALUES = {
    _LOG: r"(?:un)?sat(?:isfiable)?|(?:in)?feasible|inadmissible|refuted|fail(?:ed)?|timed? ?out"
    r"|not found|no solution",
    _LOWER: r"lower(?:[ _-]?bound)?|>=?|\u2265",
}
_ADVICE = "If its diameters are published ones, call their column `published`"


def check_rows(rows: Sequence[Row]) -> None:
    seen: set[object] = set()
    for row in rows:
        if (shape := (row.title, *row.cells)) not in seen:
            seen.add(shape)
            check_names(list(row.cells), row.where)
            if not (row.has("published") or row.has("lower")):
                _check_title(row.title)
        for name, cell in () if row.has("published") else row.cells.items():
            if field_of(name) in ("", "comment") and cell not in seen:
                seen.add(cell)
                for kind, pattern in _VALUES.items():
                    if re.fullmatch(pattern, cell, re.IGNORECASE):
                        raise _refusal(f"{row.where}: the value {quoted(cell)}", kind)


def check_names(names: Sequence[str], where: str) -> None:
    fields = set(map(field_of, names))
    kinds = _NAMES if "diameter" in fields else _NAMES | {_LOWER: r"\w*lower\w*|lb"}
    for name in () if "published" in fields else names:
        for kind, pattern in kinds.items():
            if re.fullmatch(pattern, bare(name)):
                raise _refusal(f"{where}: the field {quoted(name)}", kind)


def _check_title(title: str) -> None:
    lower = re.search(r"(?i)^lower$|lower[ _-]?bounds?", title)
    if lower and not re.search("(?i)upper|optimal|exact|A008407", title):
        raise _refusal(f"the title {quoted(lower[0])}", _LOWER)


def _refusal(sign: str, kind: str) -> InputError:
    """A log or a table of lower bounds may well lie in a folder of tuples."""
    cause = f"{sign} shows that this is no table of published diameters, but {kind}"
    return BesideError(f"{cause}. {_ADVICE}") if kind in (_LOG, _LOWER) else InputError(cause)


def check_upright(text: str) -> None:
    rows = [re.split(r"[\t;|]|, | +", line.strip(" |")) for line in text[:9999].split("\n")[:50]]
    rows = [row[0].split(",") if len(row) == 1 else row for row in rows if "---" not in row[-1]]
    for above, below in pairwise(rows):
        figures = [re.fullmatch(r"[1-9][0-9,.]*", cell) for cell in (*above[1:], *below[1:][-2:])]
        if field_of(above[0]) == "k" and len(below) >= len(above) > 2 and all(figures):
            raise InputError("its k run along a row, and a table needs k in a column: transpose it")
