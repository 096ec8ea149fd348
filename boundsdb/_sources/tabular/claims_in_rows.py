"""Read rows as published claims, where a header says that they are k and a diameter."""

import re
from collections.abc import Iterator
from dataclasses import replace

from boundsdb._core.errors import InputError
from boundsdb._core.records import Claim, today
from boundsdb._core.safe_text import storable
from boundsdb._sources.basics import cells
from boundsdb._sources.basics.listings import BesideError, Contents, bare, quoted
from boundsdb._sources.tabular.named_rows import FREE, NAMES, Row, field_of, passed_over

_FIELDS = NAMES.keys() - {"verified", "method", "tuple_by", "prime", "class"}
_OF_A_SIEVE = "certificate|cent(?:re|er)s?[13]?|classes|upto|tuple|offsets|elements"
_OTHER_NAMES = re.compile(f"{_OF_A_SIEVE}|digest|command|cmd|seed|nodes|sat|feasible")
_OTHER_VALUES = re.compile(
    r"(?i)(?:un)?sat(?:isfiable)?|(?:in)?feasible|inadmissible|refuted|fail(?:ed)?|timed? ?out"
    r"|not found|no solution|lower(?:[ _-]?bound)?|>=?|\u2265"
)
"""These mark a certificate, a store's history, the log of a search, or a table of lower bounds."""

_LOWER_NAME = re.compile(r"(?i)(?<![fs])lower|(?<!-)>|\\ge|[\u2265\u2a7e]|at least|\blb\b")
_LOWER_TITLE = re.compile(r"(?i)lower[ _-]?bounds?|h\(k\) *(?:>|\u2265)")
_UPPER = re.compile("(?i)upper|optimal|exact")


def read_claims(form: str, rows: list[Row], title: str) -> Contents:
    for sign in _signs(rows, title):
        advice = "If they are, take it out"
        raise BesideError(f"{sign} shows that these are no published diameters. {advice}")
    used = [r for r in rows if r.names["k"] and (r.names["diameter"] or r.names["published"])]
    if not used:
        names = "diameter, diam, d, H, H(k), width, bound or upper bound"
        raise InputError(f"no row has a tuple, and no diameter is beside a k: call that {names}")
    contents = passed_over(form, rows, used, _FIELDS)
    stated = [(row, values) for row in used if (values := _published_part(row))]
    figures = [(row.where, values[field]) for row, values in stated for field in ("k", "diameter")]
    numbers = cells.read_integers(figures)
    pairs = list(zip(numbers[::2], numbers[1::2], strict=True))
    _check_figures([row for row, _ in stated], pairs)
    dates = cells.read_dates([(row.where, values["date"]) for row, values in stated])
    claims: dict[Claim, Row] = {}
    for (row, values), (k, diameter), date in zip(stated, pairs, dates, strict=True):
        if k == 1 and diameter in (0, 1):  # OEIS starts there.
            continue
        cells.check_bound(row.where, k, diameter)
        flag, comment = values["optimal"], storable(values["comment"])
        optimal = cells.read_flag(row.where, flag) if flag else cells.says_optimal(comment)
        claim = Claim(k, diameter, storable(values["by"]), date, comment, optimal)
        if claims.setdefault(claim, row).cells != row.cells and not row.names["published"]:
            advice = "If a column lists the elements of a tuple, call it `offset`"
            raise InputError(f"{row.where} makes the same claim as {claims[claim].where}. {advice}")
    return replace(contents, claims=list(claims))


def _signs(rows: list[Row], title: str) -> Iterator[str]:
    """A claim is taken on trust, so any sign that the rows are something else refuses them."""
    title = " ".join([title, *(c for r in rows if not r.names["k"] for c in r.cells.values())])
    if (lower := _LOWER_TITLE.search(title)) and not _UPPER.search(title):
        yield f"the title {quoted(lower[0])}"
    for row in (row for row in rows if not row.names["published"]):
        is_upper = any("upper" in name.lower() for name in row.names["diameter"])
        for name, cell in ({row.name: ""} | row.cells).items():
            if _OTHER_NAMES.fullmatch(bare(name)) or (_LOWER_NAME.search(name) and not is_upper):
                yield f"{row.where}: the field {quoted(name)}"
            elif field_of(name) in FREE and _OTHER_VALUES.fullmatch(cell):
                yield f"{row.where}: the value {quoted(cell)}"


def _check_figures(rows: list[Row], pairs: list[tuple[int, int]]) -> None:
    """A column `published` could hold dates, and a column `h_k` the elements of a tuple."""
    are_years = all(1900 <= diameter <= int(today()[:4]) for _, diameter in pairs)
    for row, (k, d) in zip(rows, pairs, strict=True):
        is_other = row.get("published") not in ("", row.get("diameter"))
        could_be_date = is_other and (are_years or not cells.looks_like_bound(k, d))
        if could_be_date and "improvement" not in row.cells:  # Our own exports have that.
            raise InputError(f"{row.where}: {d} could be a date: call it `date` or `diameter`")
        is_element = pairs[0] == (1, 0) and cells.FIRST_DIAMETERS.get(k, d) != d
        if is_element and not {"h", "hk"}.isdisjoint(map(bare, row.cells)):
            cause = f"{d} could be H({k}), or an element of one tuple"
            raise InputError(f"{row.where}: {cause}: call its column `diameter` or `offset`")


def _published_part(row: Row) -> dict[str, str] | None:
    """A table with a `published` column, such as our own export, claims that column alone.

    Neither our own proof nor a diameter that a larger tuple implies is anything published.
    """
    values = {field: row.get(field) for field in _FIELDS}
    values["by"] = values["by" if row.names["by"] else "source"]
    if row.names["optimal_by"] and values["optimal_by"] != "source":
        values["optimal"] = "no"
    if not row.names["published"]:
        return None if values["implied_from"] else values
    is_same = values["diameter"] == (published := values["published"]) or not row.names["diameter"]
    said = values if is_same else dict.fromkeys(values, "")  # Else it is said of another diameter.
    said |= {f: values[f"published_{f}"] for f in ("by", "date") if row.names["published_by"]}
    return said | {"k": values["k"], "diameter": published} if published else None
