"""Find a list in rows: in one cell, across a row, or down a column."""

import re
from collections import defaultdict

from boundsdb._core.errors import InputError
from boundsdb._sources.basics.listings import (
    ABRIDGED,
    GAP_NAMES,
    TUPLE_NAMES,
    Contents,
    Listing,
    ascends,
    bare,
    choose,
    names_tuple,
)
from boundsdb._sources.freetext.find_tuples import read_lists
from boundsdb._sources.freetext.tokens import THOUSANDS
from boundsdb._sources.tabular.named_rows import Row, field_of

_WHOLE = r"[-+]?[0-9]++(?![\w/-]|\.[0-9])"
RUN = re.compile(rf"(?<![\w./+-]){_WHOLE}(?:[\s,;]++{_WHOLE})++")
"""Two or more integers, with only separators between them."""


def lists_in_prose(text: str) -> list[Listing]:
    """Every run, even in a comment. It is a tuple only if some row's k bears that out."""
    runs = RUN.findall(re.sub(r"\\[,;\\ ]|[&#]", " ", text))
    return [Listing(list(map(int, re.findall("-?[0-9]+", run)))) for run in runs]


def _may_hold_list(name: str) -> bool:
    """The site's `preview` looks like a tuple, but skips elements."""
    return bare(name) in ("h", "d") or (
        field_of(name) in ("", "comment") and bare(name) != "preview"
    )


def lists_in_cell(name: str, text: str, k: int | None) -> list[Listing]:
    """A cell holds a list if it is one throughout, or has a run of k integers among words."""
    field, named = field_of(name), bare(name) in TUPLE_NAMES | GAP_NAMES
    if not _may_hold_list(name):
        return []
    if not re.search(r"[0-9][^0-9]+[0-9]", text[:999]) and not (named and "+" in text):
        return []
    if joined := re.fullmatch(r"0([-/])[0-9]+(?:\1[0-9]+)++|[-0-9]+(\|)[-0-9|]+", text):
        text = text.replace(joined[1] or joined[2], " ")
    gaps = bare(name) in GAP_NAMES
    try:
        found = read_lists(text, gaps).listings
    except InputError as error:
        is_list = named or re.match(r"(?:\w*[ =]*[(\[{])* *-?[0-9]+[ ,;]+[0-9]", text)
        found, named = lists_in_prose(text), False
        if is_list and (sum(each.size for each in found) > 2 or ABRIDGED in str(error)):
            return [Listing([], name, fault=f"in {name!r}, {str(error).removeprefix('line 1: ')}")]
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
            for name in names:
                del row.cells[name]
            return [Listing(numbers, stem)]
    return []


def take_from_cells(rows: list[Row], contents: Contents) -> list[Row]:
    """A tuple may fill a cell of a table's row, or several. Returns the other rows."""
    names = [name for name in rows[0].cells if _may_hold_list(name)] if rows else []
    taken = set()
    for row in rows if names else ():
        k, lists = row.number("k"), []
        for name in names:
            if inside := lists_in_cell(name, row.cells[name], k):
                lists += inside
                del row.cells[name]
        lists = lists or spread_list(row)
        if chosen := choose(lists, k):
            contents.ignored += row.describe(chosen)
            contents.unchecked += [each.name for each in lists if each not in chosen]
            contents.listings += chosen
            taken.add(row)
    return [row for row in rows if row not in taken]


def take_stacked(rows: list[Row], contents: Contents) -> list[Row]:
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
            if _may_hold_list(name)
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
