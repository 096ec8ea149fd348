"""Find the tuples among the literals of a Lean, Python or C program."""

import re
from itertools import pairwise

from boundsdb._sources.basics.contents import Contents, Listing
from boundsdb._sources.basics.numbers import ascends
from boundsdb._sources.freetext import notation
from boundsdb._sources.freetext.brackets import Bracketed, take_brackets
from boundsdb._sources.freetext.lists import sorted_out

_JOINED = re.compile(r"=[\s(]*+((?:[\w.']++\s*+(?:\+\+?|\u222a)\s*+)++[\w.']++)")


def read_program(text: str, gaps: bool) -> Contents | None:
    """None if it has no list. Each counts once, however often it is used."""
    bracketed, outside = take_brackets(notation.plain_program(text), program=True)
    bracketed = _join_parts(bracketed, outside)
    distinct: dict[tuple[int, ...], Bracketed] = {}
    for each in sorted(bracketed, key=lambda each: not each.defined):
        distinct.setdefault(tuple(each.listing.numbers), each)
    found = sorted(distinct.values(), key=lambda each: each.line)
    tools = [each.listing for each in found if _is_tool(each, gaps)]
    listings = [(each.line, each.listing) for each in found]
    return sorted_out("a program", listings, gaps, tools) if found else None


def _join_parts(found: list[Bracketed], code: str) -> list[Bracketed]:
    """A long list is often defined in parts, and then as `first ++ second`."""
    named = {each.listing.name: each for each in found if each.defined and not each.listing.fault}
    wholes, used = [], set()
    for joined in _JOINED.findall(code):
        names = re.findall(r"[\w.']+", joined)
        if all(name in named and name not in used for name in names):
            numbers = [number for name in names for number in named[name].listing.numbers]
            if ascends(numbers):
                wholes.append(named[names[0]]._replace(listing=Listing(numbers)))
                used |= set(names)
    return wholes + [each for each in found if each.listing.name not in used]


def _is_tool(found: Bracketed, gaps: bool) -> bool:
    """A list that a proof works with. One that is defined must be far from any tuple.

    A tuple with a slip in it has to reach the verifier.
    """
    listing, numbers = found.listing, list(found.listing.numbers)
    if listing.fault or found.denied:
        return True
    if len(numbers) == 2:
        return not (found.defined and numbers[0] == 0 and listing.could_be_tuple)
    if gaps or listing.could_be_tuple:
        return gaps and any(number % 2 for number in numbers)
    wrong_steps = sum(b <= a or (b - a) % 2 for a, b in pairwise(numbers))
    far = not ascends(numbers) and (wrong_steps > max(2, len(numbers) / 3) or numbers[0] == 1)
    return far or not found.defined or numbers[:3] == [2, 3, 5]
