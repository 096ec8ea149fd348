"""Read tables of bounds: with a header, in JSON, or as the two bare columns of an OEIS b-file."""

import csv
import html
import io
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, pairwise
from typing import Any

from boundsdb._ground.errors import InputError, UsageError
from boundsdb._ground.limits import MAX_ROWS
from boundsdb._ground.records import UNPUBLISHED_MARK, Claim
from boundsdb._ground.specs import parse_k
from boundsdb._sources import cells

_NAMES = {
    "k": ("k", "k0", "size"),
    "diameter": ("diameter", "diam", "d", "h", "hk", "width", "bound", "upperbound"),
    "published": ("published", "publisheddiameter"),
    "by": ("submitter", "by", "finder", "foundby", "author"),
    "source": ("source",),
    "date": ("date",),
    "optimal": ("optimal", "proven"),
    "comment": ("comment", "comments", "note", "notes"),
}
_FIELD = {name: field for field, names in _NAMES.items() for name in names}

_SEPARATORS = (",", ";", "\t", "|", "  ", " ")
_HEADER_WITHIN = 50
_PAIR = re.compile(r"\s*([0-9]{1,30})[\s,;]+([0-9]{1,30})[\s,;]*")

_Row = tuple[int, dict[str, str]]
"""A line number, and the cells by field."""


def claims_in_text(text: str) -> list[Claim] | None:
    """None if the text is no table."""
    top = text[:65536].split("\n")[:_HEADER_WITHIN]
    for number, line in enumerate(top):
        for separator in _SEPARATORS if re.search("k|size", line, re.IGNORECASE) else ():
            header = _header(next(_split(line, separator, 0), (0, []))[1], separator)
            if header:
                body = text.split("\n", number + 1)[number + 1 :]
                return _claims(_rows("".join(body), separator, header, number + 1))
    return _two_columns(text)


def claims_in_json(values: list[Any]) -> list[Claim] | None:
    rows = values[0] if len(values) == 1 and isinstance(values[0], list) else values
    if not all(isinstance(row, dict) and "tuple" not in map(str.lower, row) for row in rows):
        return None
    read = [
        {_field(key): "" if value is None else str(value) for key, value in row.items()}
        for row in rows
    ]
    if not read or not all({"k", "diameter"} <= row.keys() for row in read):
        return None
    return _claims(enumerate(read, 1), "row")


def _field(name: str) -> str:
    return _FIELD.get(re.sub(r"[\W_]", "", name.lower()), "")


def _header(names: list[str], separator: str) -> list[str] | None:
    fields = list(map(_field, names))
    if "k" not in fields or not {"diameter", "published"} & set(fields):
        return None
    if (
        separator.isspace()
        and separator != "\t"
        and re.search("[0-9=]", "".join(names).replace("k0", ""))
    ):
        return None  # A title such as "k = 50 diameter 246".
    if separator == " " and "" in fields:
        return None  # A sentence.
    for field in _NAMES:
        if fields.count(field) > 1:
            twins = " and ".join(name for name in names if _field(name) == field)
            raise InputError(f"the columns {twins} could each be the {field}: keep one")
    return fields


def _split(text: str, separator: str, above: int) -> Iterator[tuple[int, list[str]]]:
    """Quotes must pair up below the header. Above it, a line may be anything."""
    if separator in ",;\t":
        padless = re.sub(f'" ++(?={separator}|$)', '"', text, flags=re.MULTILINE)
        reader = csv.reader(
            io.StringIO(padless), delimiter=separator, skipinitialspace=True, strict=above > 0
        )
        try:
            for row in reader:
                # Our exports put a quote before text that a spreadsheet would take for a formula.
                yield above + reader.line_num, [re.sub("^'(?=[-=+@'])", "", c.strip()) for c in row]
        except csv.Error as error:
            raise InputError(f"line {above + reader.line_num}: {error}") from None
        return
    for number, line in enumerate(text.split("\n"), above + 1):
        if separator == "|":
            row = [html.unescape(cell.strip()) for cell in line.split("|")]
        else:
            row = re.split(separator + "+", line.strip())
        yield number, ["" if re.fullmatch(":?-+:?", cell) else cell for cell in row]


def _rows(text: str, separator: str, header: list[str], above: int) -> Iterator[_Row]:
    for line, row in _split(text, separator, above):
        if not any(row) or _is_comment(row, header) or list(map(_field, row[:50])) == header:
            continue
        if any(row[len(header) :]):
            raise InputError(
                f"line {line} has more cells than the header: "
                f"is there a {separator!r} in a number or a name that is not in quotes?"
            )
        yield line, dict(zip(header, row + [""] * len(header), strict=False))


def _is_comment(row: list[str], header: list[str]) -> bool:
    has_k = any(field == "k" and cell.isdigit() for field, cell in zip(header, row, strict=False))
    return row[0].startswith("#") and not has_k and not cells.SPREADSHEET_ERROR.match(row[0])


def _two_columns(text: str) -> list[Claim] | None:
    """Pairs are a table, and not a wrapped tuple, if the first column ascends on its own."""
    pairs, unpublished = [], set()
    for number, line in enumerate(io.StringIO(text), 1):
        if cells.SPREADSHEET_ERROR.search(line):
            return None
        if line.startswith(UNPUBLISHED_MARK):
            unpublished |= _marked(line)
        elif pair := _PAIR.fullmatch(line.partition("#")[0]):
            pairs.append((number, int(pair[1]), int(pair[2])))
        elif line.partition("#")[0].strip(" \t\n,;") and (
            pairs or not re.match(r"\W*[^\W\d]", line)
        ):
            return None
    ascending = all(a[1] < b[1] for a, b in pairwise(pairs))
    overlapping = any(b[1] <= a[2] or b[1] == a[1] + 1 for a, b in pairwise(pairs))
    if not (pairs and ascending and (overlapping or "OEIS" in text[:200] or unpublished)):
        return None
    kept = ((n, {"k": str(k), "diameter": str(d)}) for n, k, d in pairs if k not in unpublished)
    return _claims(kept) if len(unpublished) < len(pairs) else []


def _marked(line: str) -> set[int]:
    try:
        return set(parse_k(line.removeprefix(UNPUBLISHED_MARK)))
    except UsageError as error:
        raise InputError(f"the list of unpublished rows is damaged: {error}") from None


def _claims(found: Iterator[_Row], unit: str = "line") -> list[Claim]:
    rows = list(islice(found, MAX_ROWS + 1))
    if not 0 < len(rows) <= MAX_ROWS:
        raise InputError(
            f"the table has {'too many' if rows else 'no'} rows: 1 to {MAX_ROWS} are read"
        )
    rows = [(line, kept) for line, row in rows if (kept := _published_part(row))]

    def column(read: Callable[[Sequence[str]], list[Any]], *fields: str) -> list[Any]:
        try:
            return read([row.get(field, "") for _, row in rows for field in fields])
        except cells.CellError as error:
            raise InputError(f"{unit} {rows[error.index // len(fields)][0]}: {error}") from None

    numbers, dates = column(cells.read_integers, "k", "diameter"), column(cells.read_dates, "date")
    claims = []
    for (line, row), k, diameter, date in zip(
        rows, numbers[::2], numbers[1::2], dates, strict=True
    ):
        try:
            if (k, diameter) != (1, 0):  # OEIS starts there.
                claims.append(_claim(row, k, diameter, date))
        except InputError as error:
            raise InputError(f"{unit} {line}: {error}") from None
    return claims


def _published_part(row: dict[str, str]) -> dict[str, str] | None:
    """A table with a `published` column, such as our own export, claims that column alone."""
    if "published" not in row:
        return row
    if not row["published"]:
        return None
    if row.get("diameter", row["published"]) == row["published"]:
        return row | {"diameter": row["published"]}
    return {"k": row["k"], "diameter": row["published"], "optimal": row.get("optimal", "")}


def _claim(row: dict[str, str], k: int, diameter: int, date: str | None) -> Claim:
    cells.check_bound(k, diameter)
    comment = cells.read_text(row.get("comment", ""))
    optimal = cells.read_flag(row.get("optimal", "")) or cells.says_optimal(comment)
    by = cells.read_text(row.get("by") or row.get("source", ""))
    return Claim(k, diameter, by, date, comment, optimal)
