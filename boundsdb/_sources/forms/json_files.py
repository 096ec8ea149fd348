"""Find the lists, rows and certificates of a JSON or JSON Lines file, however they are nested."""

import json
import re
from dataclasses import dataclass, field
from typing import Any

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_DIGITS, MAX_NESTING
from boundsdb._sources.basics.cells import looks_like_bound
from boundsdb._sources.basics.decode_text import check_counts, quoted
from boundsdb._sources.basics.listings import (
    ABRIDGED,
    GAP_NAMES,
    TUPLE_NAMES,
    Contents,
    Listing,
    bare,
    choose,
)
from boundsdb._sources.forms import certificate_files
from boundsdb._sources.tabular.lists_in_rows import lists_in_cell, spread_list
from boundsdb._sources.tabular.named_rows import Row, field_of
from boundsdb._sources.tabular.tuples_or_claims import decide

_LEADING_COMMENTS = re.compile(r"\s*+(?:(?:#|//).*+\s*+)*+")
_INTEGER = re.compile(rf"\s*-?[0-9]{{1,{MAX_DIGITS}}}\s*")


def json_values(text: str) -> list[Any] | None:
    """The lists and objects of the file, or None if the text is something else."""
    position = _LEADING_COMMENTS.match(text).end()  # type: ignore[union-attr]
    if not text.startswith(("[", "{"), position):
        return None
    text, classes = certificate_files.take_classes(text)
    check_counts(text, json=True)

    def make_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len({key.lower() for key, _ in pairs}) < len(pairs):
            raise InputError("a JSON object has the same field twice")
        fields = dict(pairs)
        if classes is not None and fields.get("classes") == certificate_files.TAKEN:
            fields["classes"] = classes
        return fields

    decoder, space = json.JSONDecoder(object_pairs_hook=make_object), re.compile(r"\s*")
    values = []
    try:
        while position < len(text):
            value, position = decoder.raw_decode(text, position)
            position = space.match(text, position).end()  # type: ignore[union-attr]
            values.append(value)
    except RecursionError:
        raise InputError(f"brackets are nested past the limit of {MAX_NESTING}") from None
    except json.JSONDecodeError as error:
        if re.match(r'[\[\s]*+\{\s*+"', text):
            raise InputError(f"line {error.lineno}: this is not valid JSON ({error.msg})") from None
        return None
    if isinstance(values[0], list) and not all(isinstance(each, list | dict) for each in values):
        return None
    return values


@dataclass
class _Found:
    """`tuples` are settled. `loose` lists have met no k yet, and `rows` have no list."""

    tuples: list[Listing] = field(default_factory=list)
    loose: list[Listing] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def add(self, other: "_Found") -> bool:
        """Returns whether there was anything to add."""
        self.tuples += other.tuples
        self.loose += other.loose
        self.rows += other.rows
        return bool(other.tuples or other.loose or other.rows)


def read_json(values: list[Any]) -> Contents:
    reader, found = _Reader(), _Found()
    for value in values:
        found.add(reader.search(value, "", None, 0))
    if not (found.tuples or found.rows):
        found.tuples, found.loose = found.loose, []
    if not (found.tuples or found.rows):
        raise InputError(
            "the JSON holds no list of integers, and no object with a k and a diameter (which may "
            "be called diam, d, H, width or bound)"
        )
    contents = Contents("JSON", found.tuples, ignored=reader.ignored, unchecked=reader.unchecked)
    return decide(contents, found.rows, found.loose)


class _Reader:
    def __init__(self) -> None:
        self.ignored: list[str] = []
        self.unchecked: list[str] = []
        self._rows = 0

    def search(self, value: Any, name: str, k: int | None, depth: int) -> _Found:
        """`name` is the nearest field's, and `k` is the nearest that is stated."""
        if depth > MAX_NESTING:
            raise InputError(f"brackets are nested past the limit of {MAX_NESTING}")
        if isinstance(value, str):
            return _Found(loose=lists_in_cell(name, value, k))
        if isinstance(value, dict):
            fields = {key.strip(): item for key, item in value.items()}
            value = _as_list(fields) or _by_k(fields)
            if value is None:
                return self._object(fields, name, k, depth)
        if not isinstance(value, list):
            return _Found()
        if listing := _listing(value, name, k):
            return _Found(loose=[listing]) if name else _Found([listing])
        found = _Found()
        barren = [item for item in value if not found.add(self.search(item, name, k, depth + 1))]
        for item in barren:
            if found.rows and isinstance(item, dict) and "k" in map(field_of, item):
                raise InputError(f"the row {quoted(json.dumps(item))} has no diameter")
            if not name:
                self.ignored.append(quoted(json.dumps(item)))
        return found

    def _object(self, fields: dict[str, Any], title: str, outer: int | None, depth: int) -> _Found:
        if certificate_files.is_certificate(fields):
            return _Found([self._certificate(fields)])
        row = Row(f"row {self._rows + 1}", {n: _text(n, fields[n]) for n in fields}, title)
        k, found = row.number("k"), _Found()
        own = [name for name in fields if name.lower() == "tuple"]
        for name in own if own and fields[own[0]] is not None else fields:
            if found.add(self.search(fields[name], name, k or outer, depth + 1)):
                del row.cells[name]
        if k and not found.loose:
            found.loose = spread_list(row)
        if own and not (found.loose or found.tuples):
            raise InputError(f"{row.where}: the field `tuple` holds no list of integers")
        # An object with a k is a row, unless it has no diameter and only wraps other rows.
        is_row = bool(row.get("k")) and (row.has("diameter") or not found.rows)
        self._rows += is_row
        if not self._settle(row, found, is_row, k or outer):
            if row.has("k") and row.has("diameter"):
                return _Found(rows=[row])
            self.ignored += [name for name, cell in row.cells.items() if cell and depth < 2]
        return _Found(found.tuples) if is_row and found.tuples else found

    def _settle(self, row: Row, found: _Found, is_row: bool, k: int | None) -> bool:
        """Choose among an object's lists, and describe them by it. Returns whether it has any."""
        named = any(bare(each.name) in TUPLE_NAMES for each in found.loose)
        settles = is_row or named or bool(row.get("diameter"))
        if settles or not (found.rows or found.tuples):
            chosen = choose(found.loose, k)
            if is_row and not row.has("diameter"):  # Such as a run's settings, with its seeds.
                chosen = [each for each in chosen if each.size == k or not each.is_named_otherwise]
            self.unchecked += [each.name for each in found.loose if each not in chosen]
            found.loose = chosen
        own = (found.loose if settles or not found.rows else []) + (found.tuples if is_row else [])
        if own:
            self.ignored += row.describe(own)
        if settles:
            found.tuples, found.loose = found.tuples + found.loose, []
        return bool(own)

    def _certificate(self, fields: dict[str, Any]) -> Listing:
        listing = Listing([], certificate=certificate_files.read_certificate(fields))
        others = {
            n: _text(n, fields[n]) for n in fields if n.lower() not in certificate_files.FIELDS
        }
        self.ignored += Row("the certificate", others).describe([listing])
        return listing


def _text(name: str, value: Any) -> str:
    if isinstance(value, list | dict):
        return (str(value) if field_of(name) else "...") if value else ""
    return "" if value is None else str(value).strip()


def _as_list(fields: dict[str, Any]) -> list[Any] | None:
    """What pandas writes as an object: a series by its index, or a frame by its columns."""
    if len(fields) > 1 and all(key == str(index) for index, key in enumerate(fields)):
        return list(fields.values())
    if isinstance(fields.get("columns"), list) and isinstance(fields.get("data"), list):
        names = list(map(str, fields["columns"]))
        if all(isinstance(row, list) and len(row) == len(names) for row in fields["data"]):
            return [dict(zip(names, row, strict=True)) for row in fields["data"]]
    if not isinstance(ks := fields.get("k"), list | dict):
        return None
    columns = {
        name: list(item.values()) if isinstance(item, dict) else item
        for name, item in fields.items()
        if isinstance(item, list | dict) and len(item) == len(ks)
    }
    if len(columns) < len([item for item in fields.values() if isinstance(item, list | dict)]):
        return None
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _by_k(fields: dict[str, Any]) -> list[Any] | None:
    """The rows of an object whose keys are k, if each diameter bears that out."""
    found = []
    for key, item in fields.items():
        row = item if isinstance(item, dict) else {"diameter": item}
        diameter = next((row[name] for name in row if field_of(name) == "diameter"), None)
        if not (re.fullmatch("[0-9]{1,10}", key) and type(diameter) is int):
            return None
        if "k" in map(field_of, row) or not looks_like_bound(int(key), diameter):
            return None
        found.append({"k": int(key), **row})
    return found or None


def _listing(items: list[Any], name: str, k: int | None) -> Listing | None:
    """A list that is mostly integers, or that stands where only a tuple can."""
    gaps = bare(name) in GAP_NAMES
    if set(map(type, items)) == {int}:
        return Listing(items, name, gaps=gaps)
    match items:
        case [int(size), int(), list(inner)] | [int(size), list(inner)] if size == len(inner):
            if listing := _listing(inner, name, k):
                listing.k, listing.diameter = items[:2] if items[2:] else (None, None)
                return listing
    if len(items) == k and (column := _column(items)):
        return Listing(column, name)
    numbers = list(map(_integer, items))
    whole = [number for number in numbers if number is not None]
    nested = any(isinstance(item, list | dict) for item in items)
    due = bare(name) in TUPLE_NAMES or not name
    if due and not items:
        return Listing([], name, fault="a list is empty")
    if not whole or not (due or (2 * len(whole) > len(items) and not nested)):
        return None
    if len(whole) == len(items):
        return Listing(whole, name, gaps=gaps)
    bad = items[numbers.index(None)]
    cause = ABRIDGED if bad in ("...", "\u2026") else f"{quoted(str(bad))} is not an integer"
    return Listing(whole, name, fault=cause)


def _column(items: list[Any]) -> list[int]:
    """The elements of a tuple that has an object, or a list, for each of them."""
    records = [list(item.values()) if isinstance(item, dict) else item for item in items]
    if not all(isinstance(each, list) for each in records) or "k" in str(items[0])[:999].split("'"):
        return []
    if isinstance(items[0], list) and {len(each) for each in records} != {1}:
        return []
    for column in zip(*records, strict=False):
        if (
            set(map(type, column)) == {int}
            and max(column) - min(column) >= len(column)
            and (column[0] == 0 or len(records[0]) == 1)
        ):
            return list(column)
    return []


def _integer(value: Any) -> int | None:
    if type(value) is int:
        return value
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    return int(value) if isinstance(value, str) and _INTEGER.fullmatch(value) else None
