"""Turn a JSON or JSON Lines file into rows: one for each object and each list, at any depth."""

import json
import re
from typing import Any

import numpy as np

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_NESTING, MAX_ROWS
from boundsdb._sources.basics.counts import LimitError, check_count, check_counts
from boundsdb._sources.basics.listings import CERTIFICATE, Contents, is_named, suggests_tuple
from boundsdb._sources.forms.certificate_files import FIELDS, is_certificate, read_certificate
from boundsdb._sources.forms.long_arrays import TAKEN, take_arrays
from boundsdb._sources.tabular.named_rows import FIGURES, INTEGER, Row, field_of
from boundsdb._sources.tabular.tuples_in_rows import read_rows

_START = re.compile(r'(?:\s++|(?:#|//|```).*+)*+(?=\{\s*"(?![-0-9]+"\s*+(?!:))|\[\s*[\[{])')
_LIST_OR_FIGURE = r"[\[{]|[a-z] *[=:] *[0-9]|[0-9][ ,;]+-?[0-9]+[ ,;]+-?[0-9]"
_BETWEEN_VALUES = re.compile(rf"(?:\s++|(?:#|//|```)(?!.*(?:{_LIST_OR_FIGURE})).*+)*+")
_NOT_JSON = re.compile(r"[^][0-9,\s-]|[0-9]\s+[-0-9]|,\s*\]")
_STATED = re.compile("(?i)(?:k|diameter)=[0-9]")  # As in `meta`. A few show any conflict.
_NESTED = {dict, list, np.ndarray}
_TOO_DEEP = f"brackets are nested past the limit of {MAX_NESTING}"


def is_json(text: str) -> bool:
    """One array of numbers is left to the reader of text, and so are other languages' lists."""
    ends = f"{text[:999]}[{text[-999:]}"
    return bool(_START.match(text)) and ('"' in text or not _NOT_JSON.search(ends))


def read_json(text: str) -> Contents:
    rows = _rows(_values(text), "", 0)
    for number, row in enumerate(rows, 1):
        row.where = f"row {number}"
    return read_rows("JSON", rows, "")


def _values(text: str) -> list[Any]:
    text, arrays = take_arrays(text)
    check_counts(text, json=True)

    def make_object(pairs: list[tuple[str, Any]]) -> Any:
        fields = {key.strip(): value for key, value in pairs}
        if len({key.lower() for key in fields}) < len(pairs):
            raise InputError("a JSON object has the same field twice")
        return arrays[int(fields[TAKEN])] if fields.get(TAKEN) in range(len(arrays)) else fields

    decoder = json.JSONDecoder(object_pairs_hook=make_object)
    values: list[Any] = []
    at = 0
    try:
        while (between := _BETWEEN_VALUES.match(text, at)) and between.end() < len(text):
            value, at = decoder.raw_decode(text, between.end())
            values.append(value)
            check_count("rows", len(values), MAX_ROWS)
    except RecursionError:
        raise LimitError(_TOO_DEEP) from None
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: this is not valid JSON ({error.msg})") from None
    return values


def _rows(value: Any, name: str, depth: int) -> list[Row]:
    """`name` is that of the nearest field."""
    if depth > MAX_NESTING:
        raise LimitError(_TOO_DEEP)
    value = _as_array(value, name) if isinstance(value, dict) else value
    if isinstance(value, dict) or _is_flat(value):
        return _object(value if isinstance(value, dict) else {name: value}, name, depth)
    rows = []
    for item in _items(value):
        rows += _rows(item, name, depth + 1)
        check_count("rows", len(rows), MAX_ROWS)
    return rows


def _object(fields: dict[str, Any], name: str, depth: int) -> list[Row]:
    """Its own row, and those inside it. What it says holds for them, if it has no tuple itself."""
    check_count("rows", len(fields), MAX_ROWS)
    lists: dict[str, Any] = {}
    if is_certificate(fields):
        lists[CERTIFICATE] = read_certificate(fields)
        kept = (n for n in fields if n.lower() not in FIELDS and field_of(n) not in FIGURES)
        fields = {n: fields[n] for n in kept}
    inner = {n: _rows(item, n, depth + 1) for n, item in fields.items() if not _is_flat(item)}
    lists |= {n: item for n, item in fields.items() if n not in inner and _has_integer(item)}
    others = {n: item for n, item in fields.items() if n not in inner and n not in lists}
    cells = {n: "" if item in (None, []) else str(item).strip() for n, item in others.items()}
    row = Row("", cells, lists, name)
    rows = [row, *(each for below in inner.values() for each in below)]
    if any(each.lists for each in rows):
        objects = (below for key, below in inner.items() if isinstance(fields[key], dict))
        settings = [each.cells for each, *more in objects if not (more or each.lists)]
        stated = {(n, s.pop(n)) for s in settings for n in [*s] if _STATED.match(f"{n}={s[n]}")}
        row.around += [Row("the settings", dict([each])) for each in sorted(stated)[:99]]
    has_tuple = any(map(is_named, [*row.lists, *inner]))
    for key, below in inner.items():
        is_unnamed = not any(suggests_tuple(n) for each in below for n in each.lists)
        for each in below:
            each.around += [row, *row.around] if is_named(key) or not has_tuple else []
            if is_unnamed and suggests_tuple(key):
                each.lists = {f"{key}.{n}": item for n, item in each.lists.items()}
    return rows


def _is_flat(value: Any) -> bool:
    """Each text in an array is a row of its own, unless it spells an integer."""
    if isinstance(value, list):
        kinds = set(map(type, value))
        return _NESTED.isdisjoint(kinds) and (kinds != {str} or _has_integer(value))
    return value.ndim == 1 if isinstance(value, np.ndarray) else not isinstance(value, dict)


def _has_integer(flat: Any) -> bool:
    """If it is the tuple, each of its items must be one."""
    return type(flat) in _NESTED and any(INTEGER.fullmatch(str(item)) for item in flat)


def _as_array(fields: dict[str, Any], name: str) -> list[Any] | dict[str, Any]:
    """The items of an object whose keys are an index or k, or of a table as pandas writes it."""
    items = list(fields.values())
    if all(key == str(index) for index, key in enumerate(fields)):
        return items
    all_nested = _NESTED.issuperset(map(type, items))
    if all_nested and all(map(str.isdecimal, fields)):
        rows = [item if isinstance(item, dict) else {name: item} for item in items]
        return [{"k": key} | row for key, row in zip(fields, rows, strict=True)]
    if all_nested and "k" in map(field_of, fields) and len(set(map(len, items))) == 1:
        check_count("rows", len(items[0]), MAX_ROWS)
        columns = map(_items, items)
        return [dict(zip(fields, row, strict=True)) for row in zip(*columns, strict=True)]
    if {"columns", "data"} <= fields.keys():
        raise InputError("the names stand apart from the data: write it with orient='records'")
    return fields


def _items(nested: Any) -> Any:
    items = nested.values() if isinstance(nested, dict) else nested
    return items.tolist() if isinstance(items, np.ndarray) else items
