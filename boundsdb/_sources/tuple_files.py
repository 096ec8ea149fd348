"""Read the tuples of a text or JSON file."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from typing import Any

from boundsdb._ground.errors import InputError
from boundsdb._ground.limits import MAX_NESTING
from boundsdb._ground.records import Submission
from boundsdb._sources.cells import read_dates, read_text
from boundsdb._sources.lists import read_lists
from boundsdb._sources.text import quoted

_NAMED = re.compile(r"(?:^|[/\\])(?:admissible_([0-9]+)_([0-9]+)[^/\\]*|k([0-9]+)\.\w+)$", re.I)


def tuples_in_text(name: str, text: str, gaps: bool) -> list[Submission]:
    lists, k = read_lists(text, gaps)
    return _finish(name, [Submission(name, numbers, k) for numbers in lists], gaps)


def tuples_in_json(name: str, values: list[Any], gaps: bool) -> list[Submission]:
    return _finish(name, [found for value in values for found in _search(name, value, 0)], gaps)


def _search(name: str, value: Any, depth: int) -> Iterator[Submission]:
    if depth > MAX_NESTING:
        raise InputError(f"brackets are nested past the limit of {MAX_NESTING}")
    if isinstance(value, dict):
        fields = {key.strip().lower(): item for key, item in value.items()}
        if "tuples" in fields and "tuple" not in fields:
            yield from _search(name, fields["tuples"], depth + 1)
        else:
            yield _from_object(name, fields)
    elif not isinstance(value, list):
        raise InputError(f"{quoted(str(value))} stands where a list of integers should")
    elif value and isinstance(value[0], list | dict):
        for item in value:
            yield from _search(name, item, depth + 1)
    else:
        yield Submission(name, list(map(_integer, value)))


def _from_object(name: str, fields: dict[str, Any]) -> Submission:
    if not isinstance(fields.get("tuple"), list):
        raise InputError("a JSON object needs a field `tuple` that holds a list of integers")

    def first(*names: str) -> Any:
        return next((fields[key] for key in names if fields.get(key) not in (None, "")), None)

    # In the output of `show --json`, `diameter` is the best bound and `verified` is the tuple's.
    k, diameter = first("k"), first("verified", "diameter", "width")
    return Submission(
        name,
        list(map(_integer, fields["tuple"])),
        k=None if k is None else _integer(k),
        diameter=None if diameter is None or diameter is True else _integer(diameter),
        by=read_text(str(first("by", "author", "submitter") or "")),
        date=read_dates([str(first("date") or "")])[0],
        comment=read_text(str(first("comment", "note") or "")),
    )


def _integer(value: Any) -> int:
    if type(value) is int:
        return value
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    if isinstance(value, str) and re.fullmatch(r"\s*-?[0-9]{1,4000}\s*", value):
        return int(value)
    if value in ("...", "\u2026"):
        raise InputError("the tuple is abridged, and we need every element")
    raise InputError(f"{quoted(str(value))} is not an integer")


def _finish(name: str, found: list[Submission], gaps: bool) -> list[Submission]:
    result = []
    for number, submission in enumerate(found, 1):
        elements = _elements(list(submission.elements), gaps)
        label = name if len(found) == 1 else f"{name}, tuple {number}"
        could_be_gaps = min(elements) > 0 and elements != sorted(set(elements))
        advice = ". If these are the gaps of a tuple, use --gaps" if could_be_gaps else ""
        _check_name(name, elements, advice)
        result.append(replace(submission, label=label, elements=elements, advice=advice))
    return result


def _elements(numbers: list[int], gaps: bool) -> list[int]:
    if not numbers:
        raise InputError("a list is empty")
    if gaps:
        if min(numbers) <= 0:
            raise InputError(f"{min(numbers)} cannot be a gap: is this a tuple? Leave out --gaps")
        return list(accumulate(numbers, initial=0))
    return numbers


def _check_name(name: str, elements: list[int], advice: str) -> None:
    if match := _NAMED.search(name):
        k, diameter = len(elements), max(elements) - min(elements)
        if int(match[1] or match[3]) != k:
            raise InputError(
                f"the name says k = {match[1] or match[3]}, but there are {k} elements{advice}"
            )
        if match[2] and int(match[2]) != diameter:
            raise InputError(
                f"the name says diameter {match[2]}, but it is {quoted(str(diameter))[1:-1]}"
            )
