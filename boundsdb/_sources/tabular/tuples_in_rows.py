"""Find the tuples in rows. A list is a tuple by its name, or because it is the only one."""

import re
from collections import defaultdict
from typing import Any

import numpy as np

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_NUMBERS, MAX_TUPLES
from boundsdb._core.safe_text import storable
from boundsdb._sources.basics import cells, listings
from boundsdb._sources.basics.counts import check_count
from boundsdb._sources.basics.listings import OF_GAPS, Contents, Listing, bare, is_named, quoted
from boundsdb._sources.tabular.claims_in_rows import read_claims
from boundsdb._sources.tabular.named_rows import INTEGER, Listed, Row, field_of, passed_over
from boundsdb._sources.text.grammar import read_text
from boundsdb._sources.text.integers import as_array

_DESCRIBING = ("k", "diameter", "verified", "by", "tuple_by", "date", "comment", "method")


def read_rows(form: str, rows: list[Row], title: str) -> Contents:
    """Rows that hold a list give tuples. Only where there is none do they give claims."""
    names = list(dict.fromkeys(name for row in rows for name in row.lists))
    if not (chosen := _choose_lists(rows, names) if names else _gather_columns(rows)):
        return read_claims(form, rows, title)
    used = [row for row in rows if not chosen.isdisjoint(row.lists)]
    contents = passed_over(form, rows, used, _DESCRIBING)
    contents.unchecked += [name for name in names if name not in chosen]
    dates: list[str | None] = [None] * len(used)
    try:
        dates = cells.read_dates([(row.where, row.said("date")) for row in used])
    except InputError as error:
        contents.date_fault = str(error)
    found, count, above = contents.listings, 0, used[0]
    for row, date in zip(used, dates, strict=True):
        has_named = any(map(is_named, row.lists))
        for listing in _listings(row, chosen):
            if is_named(listing.name) or not has_named:
                _describe(listing, row, date)
            else:
                listing.advice = f". It stands under {quoted(listing.name)}"
            if found and _could_go_on(found[-1], above, listing, row):
                cause = "this could be a tuple, or the rest of the one before it"
                raise InputError(f"{row.where}: {cause}: join them, or state the k of each")
            found.append(listing)
            count, above = count + len(listing.listed), row
        check_count("tuples", len(found), MAX_TUPLES)
        check_count("numbers", count, MAX_NUMBERS)
    return contents


def _choose(names: list[str], what: str) -> list[str]:
    """Each whose name suggests a tuple. Only one that is named as the tuple rules others out."""
    likely = [name for name in names if not name or listings.suggests_tuple(name)]
    if len(names) > 1 and likely != names and not any(map(is_named, names)):
        shown = ", ".join(map(quoted, names[:6]))
        raise InputError(f"any of the {what} {shown} could be the tuple: call that one `tuple`")
    return likely or names


def _choose_lists(rows: list[Row], names: list[str]) -> set[str]:
    """The file is refused if its tuples could also run down its columns."""
    chosen = set(_choose(names, "lists"))
    others = (row.cells.items() for row in rows if not any(map(is_named, row.lists)))
    down = [n for each in others for n, cell in each if is_named(n) and INTEGER.fullmatch(cell)]
    if len(down) > 1 and not OF_GAPS.search(down[0]):
        raise InputError(f"{quoted(down[0])} and {quoted(names[0])} could each be the tuple")
    unstated = (row.lists for row in rows if not (row.said("k") or row.said("diameter")))
    across = (cells for each in unstated for name, cells in each.items() if name in chosen)
    if len({each[0][1] for each in across if isinstance(each, tuple)}) > 1:
        advice = "For rows, add a column `k`. For columns, put each in a file of its own"
        raise InputError(f"each row could be a tuple, or each of the numbered columns. {advice}")
    return chosen


def _gather_columns(rows: list[Row]) -> set[str]:
    """With an element in each row, make a list of the rows of each k and diameter, in the first.

    Returns the names of its column and of any gaps. Beside a k, the column must be named.
    """
    names = list(dict.fromkeys(n for row in rows for n in row.cells if field_of(n) != "index"))
    if "k" in map(field_of, names) and listings.TUPLE_NAMES.isdisjoint(map(bare, names)):
        return set()
    chosen = [name for name in _choose(names, "columns") if len(names) == 1 or not field_of(name)]
    filled = [n for n in chosen if any(re.search("[0-9]", row.cells.get(n, "")) for row in rows)]
    if chosen and not filled:
        raise InputError(f"{rows[0].where}: {quoted(chosen[0])} holds no list of integers")
    if len(columns := [name for name in filled if not OF_GAPS.search(name)]) > 1:
        raise InputError(f"{quoted(columns[0])} and {quoted(columns[1])} could each be the tuple")
    groups = defaultdict(list)
    for row in (row for row in rows if any(name in row.cells for name in filled)):
        groups[row.name, row.get("k"), row.get("diameter"), *row.around].append(row)
    for first, *rest in groups.values():
        _check_index([first, *rest])
        first.around += rest
        for name in filled:
            column = [(row.where, row.cells.pop(name, "")) for row in (first, *rest)]
            if cells.THOUSANDS.fullmatch(cell := column[0][1]):
                raise InputError(f"{quoted(cell)} could be one number, or a list: use brackets")
            is_gaps = columns and name not in columns  # They are one fewer than the rows.
            first.lists[name] = tuple([c for c in column if c[1] or not is_gaps] or column)
    return set(filled)


def _check_index(rows: list[Row]) -> None:
    """A row that it skips could have held an element."""
    index = cells.read_integers([(r.where, r.get("index")) for r in rows if r.names["index"]])
    for row in (rows[at] for at, number in enumerate(index) if number != index[0] + at):
        raise InputError(f"{row.where}: the index does not count on: is a row missing?")


def _listings(row: Row, chosen: set[str]) -> list[Listing]:
    """Gaps that are those of the list beside them are checked with it."""
    names = sorted((n for n in row.lists if n in chosen), key=lambda n: bool(OF_GAPS.search(n)))
    found = [each for name in names for each in _read_list(row.where, name, row.lists[name])]
    if len(found) < 2 or not OF_GAPS.search(found[-1].name):
        return found
    gaps = np.diff(np.sort(found[0].listed))
    return found[:-1] if np.array_equal(gaps, np.trim_zeros(found[-1].listed)) else found


def _read_list(where: str, name: str, value: Listed) -> list[Listing]:
    if isinstance(value, tuple):
        return [Listing(as_array(cells.read_integers(value)), name)]
    try:
        if isinstance(value, list):
            value = as_array(value if set(map(type, value)) == {int} else [*map(_integer, value)])
        if not isinstance(value, str):
            return [Listing(value, name)]
        contents = read_text(value, bare(name) in listings.GAP_NAMES)
        for text in filter(None, [contents.title, *contents.comments]):
            raise InputError(f"{quoted(text)} is not an integer")
    except InputError as error:
        raise InputError(f"{where}: {str(error).removeprefix('line 1: ')}") from None
    for listing in contents.listings:
        listing.name = listing.name if OF_GAPS.search(listing.name) else name
    return contents.listings


def _integer(item: Any) -> int:
    exact = isinstance(item, float) and item.is_integer() and abs(item) < 2**53
    if type(item) is int or exact or (isinstance(item, str) and re.fullmatch("-?[0-9]+", item)):
        return int(item)
    abridged = ": the tuple is abridged" if item in ("...", "\u2026") else ""
    raise InputError(f"{quoted(str(item))} is not an integer{abridged}")


def _describe(listing: Listing, row: Row, date: str | None) -> None:
    for each in (row, *row.around):
        # In the output of `show --json`, `diameter` is the best bound, and `verified` the tuple's.
        is_shown = each.names["published"] and each.get("verified").isdecimal()
        for figure, field in (("k", "k"), ("diameter", "verified" if is_shown else "diameter")):
            if cell := each.get(field):
                listing.state(figure, cells.read_integers([(each.where, cell)])[0], each.where)
    listing.by, listing.date = storable(row.said("by")), date
    if row.names["tuple_by"] and storable(row.get("tuple_by")) != listing.by:
        listing.by, listing.date = storable(row.get("tuple_by")), None  # `by` is the bound's.
    listing.comment, listing.method = storable(row.said("comment")), storable(row.said("method"))


def _could_go_on(first: Listing, above: Row, second: Listing, row: Row) -> bool:
    """In the next field. Or in the next row, after a comma or if that holds nothing else."""
    end = text[-1] if isinstance(text := above.lists.get(first.name), str) else ""
    is_open = end == "," or (end.isdigit() and not any(row.cells.values()))
    is_higher = bool((second.listed[:1] > first.listed[-1:]).any())
    is_next = first.name != second.name if row is above else is_open
    return is_next and is_higher and not (first.k or first.diameter)
