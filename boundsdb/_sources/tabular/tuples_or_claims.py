"""The one rule that says what rows are.

If a list of integers stands beside a k, the file holds tuples and claims nothing. Otherwise each
row with a k and a diameter is a claim.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_ROWS
from boundsdb._core.records import Claim
from boundsdb._core.safe_text import storable
from boundsdb._sources.basics import cells
from boundsdb._sources.basics.listings import Contents, Listing, bare
from boundsdb._sources.tabular.lists_in_rows import take_stacked
from boundsdb._sources.tabular.named_rows import FIGURES, NAMES, Row
from boundsdb._sources.tabular.refuse_other_tables import check_rows


def decide(contents: Contents, rows: list[Row], loose: list[Listing]) -> Contents:
    """Complete `contents` from `rows` with no list of their own, and lists outside every row."""
    if not contents.listings:
        rows = take_stacked(rows, contents)
    by_k: defaultdict[int | None, list[Row]] = defaultdict(list)
    for row in rows if loose else ():
        by_k[row.number("k")].append(row)
    served = set()
    for each in loose:
        # A field that holds a list from 0 goes with a file's only row, even if its k is another.
        only = len(rows) == 1 and each.name and each.size > 2 and each.numbers[0] == 0
        if row_of_it := rows[0] if only else _row_of(each, by_k[each.size], len(rows) == 1):
            row_of_it.describe([each])
            served.add(row_of_it)
            contents.listings.append(each)
        else:
            contents.unchecked.append(each.name)
    if not contents.listings:
        contents.claims = _read_claims(rows)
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


def _unused(rows: list[Row]) -> Iterator[str]:
    for row in {tuple(name for name in row.cells if row.cells[name]): row for row in rows}.values():
        used = {name for field in NAMES for name in row.filled(field)[:1]}
        yield from (name for name, cell in row.cells.items() if cell and name not in used)


def _read_claims(rows: list[Row]) -> list[Claim]:
    if not 0 < len(rows) <= MAX_ROWS:
        raise InputError(
            f"the table has {'too many' if rows else 'no'} rows: 1 to {MAX_ROWS} are read"
        )
    if not rows[0].has("k"):
        raise InputError("the table has no column of integers that is a tuple, and none for k")
    check_rows(rows)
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
            if k != 1 or diameter > 1:  # OEIS starts there.
                claims.append(_claim(values, k, diameter, date))
        except InputError as error:
            raise InputError(f"{where}: {error}") from None
    return claims


def _published_part(row: Row) -> dict[str, str] | None:
    """A table with a `published` column, such as our own export, claims that column alone.

    Neither our own proof nor a diameter that a larger tuple implies is anything published.
    """
    for field in FIGURES:
        names = [name for name in row.filled(field) if bare(name) != "size"]
        if len({row.cells[name] for name in names}) > 1:
            duplicates = " and ".join(repr(name.strip()) for name in names)
            raise InputError(f"{row.where}: {duplicates} could each be the {field}: keep one")
    values = {field: row.get(field) for field in NAMES}
    if row.has("optimal_by") and values["optimal_by"] != "source":
        values["optimal"] = ""
        values["comment"] = "" if cells.says_optimal(values["comment"]) else values["comment"]
    if not row.has("published"):
        for field in ("k", "diameter"):
            if not values[field]:
                raise InputError(f"{row.where}: the {field} is missing")
        return None if values["implied_from"] else values
    if not values["published"]:
        return None
    same = not row.has("diameter") or values["diameter"] == values["published"]
    if same and not values["implied_from"]:
        return values | {"diameter": values["published"]}
    return {"k": values["k"], "diameter": values["published"], "optimal": values["optimal"]}


def _claim(values: dict[str, str], k: int, diameter: int, date: str | None) -> Claim:
    cells.check_bound(k, diameter)
    comment = storable(values.get("comment", ""))
    optimal = cells.read_flag(values["optimal"]) or cells.says_optimal(comment)
    return Claim(k, diameter, storable(values.get("by", "")), date, comment, optimal)
