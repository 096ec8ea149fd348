"""Rows of named values, from a table or from JSON, and the one rule that says what they are.

If a list of integers stands beside a k, the file holds tuples and claims nothing. Otherwise each
row with a k and a diameter is a claim.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from boundsdb._ground.errors import InputError
from boundsdb._ground.limits import MAX_ROWS
from boundsdb._ground.records import Claim
from boundsdb._sources import cells
from boundsdb._sources.contents import GAP_NAMES, TUPLE_NAMES, Contents, Listing, bare, names_tuple
from boundsdb._sources.lists import read_lists
from boundsdb._sources.runs import (
    ABRIDGED,
    ELLIPSIS,
    RUN,
    THOUSANDS,
    THREE_NUMBERS,
    ascends,
    integers,
)

NAMES = {
    "k": ("k", "k0", "size"),
    "diameter": ("diameter", "width", "diam", "d", "h", "hk", "bound", "upperbound"),
    "published": ("published", "publisheddiameter"),
    "by": ("by", "author", "submitter", "finder", "foundby", "source"),
    "date": ("date",),
    "optimal": ("optimal", "proven", "proved", "provedoptimal", "provenoptimal", "isoptimal"),
    "comment": ("comment", "note", "comments", "notes"),
}
_FIELD = {name: field for field, names in NAMES.items() for name in names}

_OF_A_TUPLE = {
    "k": ("k", "k0"),
    "diameter": ("diameter", "width", "diam"),
    "by": NAMES["by"][:-1],
    "date": NAMES["date"],
    "comment": NAMES["comment"],
}


@lru_cache(maxsize=1024)
def _bare(name: str) -> str:
    return bare(name)


@lru_cache(maxsize=1024)
def field_of(name: str) -> str:
    return _FIELD.get(_bare(name), "")


@lru_cache(maxsize=64)
def _fields_of(names: tuple[str, ...]) -> set[str]:
    return set(map(field_of, names))


@dataclass(eq=False)
class Row:
    """`cells` holds the values that are not lists, as text, by the names that the file gives."""

    where: str
    cells: dict[str, str]

    @cached_property
    def _names(self) -> dict[str, str]:
        return {_bare(name): name for name, cell in self.cells.items() if cell}

    def remove(self, names: Iterable[str]) -> None:
        for name in names:
            del self.cells[name]
            self._names.pop(_bare(name), None)

    def name_among(self, spellings: Iterable[str]) -> str | None:
        for each in spellings:
            if each in self._names:
                return self._names[each]
        return None

    def get(self, field: str) -> str:
        name = self.name_among(NAMES[field])
        return "" if name is None else self.cells[name]

    def has(self, field: str) -> bool:
        return field in _fields_of(tuple(self.cells))

    def number(self, field: str) -> int | None:
        if (text := self.get(field)).isascii() and text.isdigit() and len(text) < 20:
            return int(text)
        with suppress(InputError):
            return cells.read_integers([text])[0]
        return None

    def _figure(self, *spellings: str) -> str | None:
        """These names may mean other things, so the value must look like a diameter."""
        name = self.name_among(spellings)
        return (
            name if name and re.fullmatch("[1-9][0-9]*[02468]|[2468]", self.cells[name]) else None
        )

    def describe(self, listings: Sequence[Listing]) -> list[str]:
        """Give the listings what they lack. Returns the names of the cells that have no use."""
        names = {field: self.name_among(spellings) for field, spellings in _OF_A_TUPLE.items()}
        # In the output of `show --json`, `diameter` is the best bound, and `verified` the tuple's.
        names["diameter"] = (
            self._figure("verified") or names["diameter"] or self._figure("hk", "h", "d")
        )
        text = {field: "" if name is None else self.cells[name] for field, name in names.items()}
        try:
            k, diameter = (
                cells.read_integers([text[field]])[0] if text[field] else None
                for field in ("k", "diameter")
            )
            by, comment = cells.read_text(text["by"]), cells.read_text(text["comment"])
            date = cells.read_dates([text["date"]])[0]
        except InputError as error:
            raise InputError(f"{self.where}: {error}") from None
        for each in listings:
            if each.k is None and each.diameter is None:
                each.diameter = diameter
            each.k = k if each.k is None else each.k
            each.by, each.date, each.comment = (
                each.by or by,
                each.date or date,
                each.comment or comment,
            )
        return [name for name in self._names.values() if name not in names.values()]


def may_hold_list(name: str) -> bool:
    """The site's `preview` looks like a tuple, but skips elements."""
    return _bare(name) in ("h", "d") or (
        field_of(name) in ("", "comment") and _bare(name) != "preview"
    )


def lists_in_cell(name: str, text: str, k: int | None) -> list[Listing]:
    """A cell holds a list if it is one throughout, or has a run of k integers among words."""
    field, named = field_of(name), _bare(name) in TUPLE_NAMES | GAP_NAMES
    if not may_hold_list(name):
        return []
    if not re.search(r"[0-9][^0-9]+[0-9]", text[:999]) and not (named and "+" in text):
        return []
    if joined := re.fullmatch(r"0([-/])[0-9]+(?:\1[0-9]+)++|[-0-9]+(\|)[-0-9|]+", text):
        text = text.replace(joined[1] or joined[2], " ")
    gaps = _bare(name) in GAP_NAMES
    try:
        found = read_lists(text, gaps).listings
    except InputError as error:
        damaged = len(RUN.findall(text)) > 1 or THREE_NUMBERS.search(text) or ELLIPSIS.search(text)
        if damaged and (named or re.match(r"(?:\w*[ =]*[(\[{])* *-?[0-9]+[ ,;]+[0-9]", text)):
            cause = ABRIDGED if ELLIPSIS.search(text) else str(error).removeprefix("line 1: ")
            return [Listing([], name, fault=f"in {name!r}, {cause}")]
        found = [Listing(integers(run[0], 1)) for run in RUN.finditer(text)]
        named = False
    for each in found:
        each.name, each.gaps = name, gaps
    if named:
        return [each for each in found if each.size > 1]
    if re.fullmatch("[0-9]+,[0-9]+", text):  # A decimal.
        return []
    whole = not (field or re.search(r"[^\W\d_]{2,} ", text) or THOUSANDS.fullmatch(text))
    return [each for each in found if _is_meant(each, k, whole)]


def _is_meant(listing: Listing, k: int | None, whole: bool) -> bool:
    """Two or three numbers may well be a date, or pages, and so may a run among words."""
    from_zero, fits = listing.numbers[0] == 0, listing.size == k
    if listing.size < 3:
        return from_zero and listing.could_be_tuple and (fits or (whole and k is None))
    if not whole:
        return fits and (from_zero or listing.could_be_tuple)
    ordered = fits and ascends(list(listing.numbers))
    return listing.size > 3 or from_zero or ordered or listing.could_be_tuple


def spread_list(row: Row) -> list[Listing]:
    """A tuple may fill the columns h1, h2, h3, ... of a row."""
    stems = defaultdict(list)
    for name, cell in row.cells.items():
        if name[-1:].isdigit() and not field_of(name) and re.fullmatch(r"-?[0-9]+(?:\.0)?", cell):
            stems[name.rstrip("0123456789")].append(name)
    for stem, names in stems.items():
        numbers = [int(row.cells[name].removesuffix(".0")) for name in names]
        if len(names) > 1 and (numbers[0] == 0 < numbers[1] or len(names) == row.number("k") != 2):
            row.remove(names)
            return [Listing(numbers, stem)]
    return []


def decide(form: str, tuples: list[Listing], rows: list[Row], loose: list[Listing]) -> Contents:
    """`rows` have no list of their own, and `loose` lists stand outside every row."""
    contents = Contents(form, tuples)
    if not tuples:
        rows = _take_stacked(rows, contents)
    by_k: defaultdict[int | None, list[Row]] = defaultdict(list)
    for row in rows if loose else ():
        by_k[row.number("k")].append(row)
    served = set()
    for each in loose:
        if row_of_it := _row_of(each, by_k[each.size], alone=len(rows) == 1):
            row_of_it.describe([each])
            served.add(row_of_it)
            contents.listings.append(each)
        else:
            contents.unchecked.append(each.name)
    if not contents.listings:
        contents.claims = read_claims(rows)
        contents.ignored += _unused(rows)
    elif left := len(rows) - len(served):
        contents.warnings.append(
            f"it holds tuples, so no claim is taken from the rows that have none ({left}, from "
            f"{next(row for row in rows if row not in served).where})"
        )
    return contents


def _row_of(listing: Listing, rows: list[Row], alone: bool) -> Row | None:
    """The row, among those with its k, that a list elsewhere in the file is the tuple of."""
    if not rows or listing.fault or (listing.size < 3 and not alone):
        return None
    exact = next((row for row in rows if row.number("diameter") == listing.span), None)
    likely = listing.numbers[0] == 0 or (alone and listing.could_be_tuple and listing.size > 2)
    return exact or (rows[0] if likely else None)


def _take_stacked(rows: list[Row], contents: Contents) -> list[Row]:
    """A tuple may fill a column, with its k and diameter in each row. Returns the other rows."""
    groups = defaultdict(list)
    for row in rows:
        groups[row.get("k"), row.get("diameter")].append(row)
    taken = set()
    for group in groups.values():
        if len(group) < 2 or (len(group) != group[0].number("k") and len(groups) > 1):
            continue
        columns = [
            Listing([int(row.cells[name]) for row in group], name)
            for name in group[0].cells
            if may_hold_list(name)
            and all(re.fullmatch("-?[0-9]+", row.cells.get(name, "")) for row in group)
        ]
        varied = [each for each in columns if each.span >= each.size]  # A count is narrower.
        likely = [each for each in columns if names_tuple(each.name)]
        likely += [each for each in varied if each.span == group[0].number("diameter")]
        likely += [
            each
            for each in varied
            if each.numbers[0] == 0
            or (each.size == group[0].number("k") and each.could_be_tuple and each.size > 2)
        ]
        if likely:
            contents.ignored += [n for n in group[0].describe(likely[:1]) if n != likely[0].name]
            contents.listings.append(likely[0])
            taken |= set(group)
    return [row for row in rows if row not in taken]


def _unused(rows: list[Row]) -> list[str]:
    unused: dict[str, bool] = {}
    for row in {tuple(name for name in row.cells if row.cells[name]): row for row in rows}.values():
        used = {row.name_among(spellings) for spellings in NAMES.values()}
        unused |= {name: True for name, cell in row.cells.items() if cell and name not in used}
    return list(unused)


def read_claims(rows: list[Row]) -> list[Claim]:
    if not 0 < len(rows) <= MAX_ROWS:
        raise InputError(
            f"the table has {'too many' if rows else 'no'} rows: 1 to {MAX_ROWS} are read"
        )
    if not rows[0].has("k"):
        raise InputError("the table has no column of integers that is a tuple, and none for k")
    if not (rows[0].has("diameter") or rows[0].has("published")):
        raise InputError(
            "the table has k but no tuple, and no column for the diameter: call it diameter, "
            "diam, d, H, H(k), width, bound or upper bound"
        )
    read = [(row.where, kept) for row in rows if (kept := _published_part(row))]

    def column(reader: Callable[[Sequence[str]], list[Any]], *fields: str) -> list[Any]:
        try:
            return reader([values.get(field, "") for _, values in read for field in fields])
        except cells.CellError as error:
            raise InputError(f"{read[error.index // len(fields)][0]}: {error}") from None

    numbers, dates = column(cells.read_integers, "k", "diameter"), column(cells.read_dates, "date")
    claims = []
    for (where, values), k, diameter, date in zip(
        read, numbers[::2], numbers[1::2], dates, strict=True
    ):
        try:
            if (k, diameter) != (1, 0):  # OEIS starts there.
                claims.append(_claim(values, k, diameter, date))
        except InputError as error:
            raise InputError(f"{where}: {error}") from None
    return claims


def _published_part(row: Row) -> dict[str, str] | None:
    """A table with a `published` column, such as our own export, claims that column alone."""
    values = {field: row.get(field) for field in NAMES}
    if not row.has("published"):
        for field in ("k", "diameter"):
            if not values[field]:
                raise InputError(f"{row.where}: the {field} is missing")
        return values
    if not values["published"]:
        return None
    if not row.has("diameter") or values["diameter"] == values["published"]:
        return values | {"diameter": values["published"]}
    return {"k": values["k"], "diameter": values["published"], "optimal": values["optimal"]}


def _claim(values: dict[str, str], k: int, diameter: int, date: str | None) -> Claim:
    cells.check_bound(k, diameter)
    comment = cells.read_text(values.get("comment", ""))
    optimal = cells.read_flag(values["optimal"]) or cells.says_optimal(comment)
    return Claim(k, diameter, cells.read_text(values.get("by", "")), date, comment, optimal)
