"""Make submissions of the lists that a file holds."""

import re
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_DIAMETER
from boundsdb._core.records import Certificate, Offsets, Submission
from boundsdb._sources.basics.cells import looks_like_bound
from boundsdb._sources.basics.decode_text import quoted
from boundsdb._sources.basics.listings import Listing
from boundsdb._sources.tabular.two_columns import UNCLEAR

_NAMED = re.compile(r"(?:^|[/\\])(?:admissible_([0-9]+)_([0-9]+)[^/\\]*|k([0-9]+)\.\w+)$", re.I)


def as_submissions(name: str, listings: Sequence[Listing], gaps: bool) -> list[Submission]:
    if not gaps and not _NAMED.search(name) and listings and all(map(_could_be_bound, listings)):
        raise InputError(UNCLEAR)
    found = []
    for number, each in enumerate(listings, 1):
        if each.fault:
            raise InputError(each.fault)
        label = name if len(listings) == 1 else f"{name}, tuple {number}"
        elements: Sequence[int] | Offsets | Certificate
        if each.certificate:
            elements, advice = each.certificate, ""
        else:
            values = _array(each.numbers)
            values = _from_gaps(values) if gaps or each.gaps else values
            advice = _advice(values)
            _check_name(name, values, advice)
            elements = values if isinstance(each.numbers, np.ndarray) else values.tolist()
        stated = each.k, each.diameter, each.by, each.date, each.comment
        found.append(Submission(label, elements, *stated, advice=advice))
    return found


def _could_be_bound(listing: Listing) -> bool:
    named = listing.k is not None or "tuple" in listing.name.lower()
    return len(listing.numbers) == 2 and not named and looks_like_bound(*listing.numbers)


def _array(numbers: list[int] | Offsets) -> Offsets:
    """Python's own integers stay as they are, since they may be of any size."""
    if not len(numbers):
        raise InputError("a list is empty")
    return numbers if isinstance(numbers, np.ndarray) else np.array(numbers, dtype=object)


def _advice(values: Offsets) -> str:
    """What to add if the verifier refuses them."""
    if len(values) > 2 and values[0] == 0 == values[-1]:
        return ". If the zeros at its end are padding, take them out"
    falls = (values[1:] <= values[:-1]) if values[0] else (values[1:] < values[:-1])
    could_be_gaps = falls.any() and not (values % 2).any() and values[0] >= 0 < values[1:].min()
    return ". If these are the gaps of a tuple, use --gaps" if could_be_gaps else ""


def _from_gaps(values: Offsets) -> Offsets:
    """Gaps may start with a 0, for the first element. A tuple that does is not taken for them."""
    leading_zero = len(values) > 1 and values[0] == 0
    ascending = bool((values[1:] > values[:-1]).all())
    if leading_zero and not (ascending and len(values) > 2 and len(set(values % 3)) < 3):
        values = values[1:]
    if (least := values.min()) <= 0:
        raise InputError(f"{least} cannot be a gap: is this a tuple? Leave out --gaps")
    if int(values.max()) * len(values) > MAX_DIAMETER:
        return np.array(list(accumulate(values.tolist(), initial=0)), dtype=object)
    return np.concatenate([[0], np.cumsum(values.astype(np.int64))])


def _check_name(name: str, values: Offsets, advice: str) -> None:
    if match := _NAMED.search(name):
        k, diameter = len(values), int(values.max()) - int(values.min())
        if (named := int(match[1] or match[3])) != k:
            raise InputError(f"the name says k = {named}, but there are {k} elements{advice}")
        if match[2] and int(match[2]) != diameter:
            shown = quoted(str(diameter))[1:-1]
            raise InputError(f"the name says diameter {match[2]}, but it is {shown}")
