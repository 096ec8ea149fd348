"""Make submissions of the lists that a file holds."""

import re
from itertools import accumulate

import numpy as np

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_DIAMETER
from boundsdb._core.records import Offsets, Submission
from boundsdb._sources.basics.cells import looks_like_bound
from boundsdb._sources.basics.listings import GAP_NAMES, OF_GAPS, Contents, Listing, bare, is_named
from boundsdb._sources.text.integers import ascends

_NAMED = re.compile(r"(?:^|[/\\])(?:admissible_([0-9]+)_([0-9]+)[^/\\]*|k([0-9]+)\.\w+)$", re.I)


def as_submissions(name: str, contents: Contents, gaps: bool) -> list[Submission]:
    listings, found = contents.listings, []
    for each in listings:
        if not each.place and (named := _NAMED.search(name)):
            each.state("k", int(named[1] or named[3]), "the file's name")
            if named[2]:
                each.state("diameter", int(named[2]), "the file's name")
    if not gaps:
        _check_meaning(contents)
    for number, each in enumerate(listings, 1):
        place = each.place or (f"tuple {number}" if len(listings) > 1 else "")
        if len(each.listed) and (gaps or bare(each.name) in GAP_NAMES):
            each.numbers = _from_gaps(each.listed)
        stated = each.k, each.diameter, each.by, each.date, each.comment
        label, advice = f"{name}, {place}" if place else name, _advice(each.listed) or each.advice
        found.append(Submission(label, each.numbers, *stated, advice=advice, method=each.method))
    return found


def _check_meaning(contents: Contents) -> None:
    """A list that is not named as a tuple could be something else."""
    if contents.listings and all(map(_could_be_bounds, contents.listings)):
        advice = "For a table, put the header `k,diameter` above its rows. For a tuple, state its k"
        raise InputError(f"these could be elements, or pairs of k and a diameter. {advice}")
    is_said = any(map(OF_GAPS.search, [contents.title, *contents.comments]))
    for each in (each for each in contents.listings if not is_named(each.name)):
        if (is_said or OF_GAPS.search(each.name)) and _could_be_gaps(each.listed):
            raise InputError("a list could be gaps or elements: call it `gaps` or `tuple`")


def _could_be_bounds(listing: Listing) -> bool:
    if len(listing.listed) % 2 or listing.place or listing.k or is_named(listing.name):
        return False
    pairs = listing.listed.reshape(-1, 2)
    return all(looks_like_bound(*pair) for pair in pairs) and ascends(pairs[:, 0])


def _could_be_gaps(values: Offsets) -> bool:
    return bool(values.min() > 0 and not (values % 2).any())


def _advice(values: Offsets) -> str:
    """What to add if the verifier refuses them."""
    if len(values) < 3 or ascends(values):
        return ""
    if values[0] == 0 == values[-1]:
        return ". If the zeros at its end are padding, take them out"
    could_be_gaps = _could_be_gaps(values if values[0] else values[1:])
    return ". If these are the gaps of a tuple, use --gaps" if could_be_gaps else ""


def _from_gaps(values: Offsets) -> Offsets:
    """Gaps may start with a 0, for the first element. A tuple that does is not taken for them."""
    leading_zero = len(values) > 1 and values[0] == 0
    if leading_zero and not (ascends(values) and len(values) > 2 and len(set(values % 3)) < 3):
        values = values[1:]
    if (least := values.min()) <= 0:
        raise InputError(f"{least} cannot be a gap: is this a tuple? Leave out --gaps or `gaps`")
    if int(values.max()) * len(values) > MAX_DIAMETER:
        return np.array(list(accumulate(values.tolist(), initial=0)), dtype=object)
    return np.concatenate([[0], np.cumsum(values.astype(np.int64))])
