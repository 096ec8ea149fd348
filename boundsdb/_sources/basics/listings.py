"""What a reader finds in a file, and how a tuple is told from the lists that accompany it."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

from boundsdb._core.errors import InputError
from boundsdb._core.records import Certificate, Claim, Offsets

TUPLE_NAMES = {"tuple", "tuples", "offsets", "elements", "pattern", "patterns"}
GAP_NAMES = {"gaps", "diffs", "differences"}
ABRIDGED = "the tuple is abridged, and we need every element"

_TUPLE_WORD = re.compile(r"tuple|plet|offset|element|pattern|constellation", re.IGNORECASE)
_OTHER_WORD = re.compile(r"prime|residu|class|witness|miss|gap|diff|\bmod|seed", re.IGNORECASE)


class BesideError(InputError):
    """The file is neither a tuple nor a table, but may well lie beside one."""


@dataclass(eq=False, slots=True)
class Listing:
    """A list of integers, the name that it stands under, and what the file says of it.

    A `fault` refuses the file only if this list is taken for a tuple.
    """

    numbers: list[int] | Offsets
    name: str = ""
    k: int | None = None
    diameter: int | None = None
    by: str | None = None
    date: str | None = None
    comment: str | None = None
    gaps: bool = False
    fault: str | None = None
    certificate: Certificate | None = None

    @property
    def size(self) -> int:
        """The k of the tuple that this would be."""
        return len(self.numbers) + bool(self.gaps and len(self.numbers) and self.numbers[0])

    @property
    def span(self) -> int:
        return int(sum(self.numbers) if self.gaps else max(self.numbers) - min(self.numbers))

    @property
    def could_be_tuple(self) -> bool:
        distinct = len(set(self.numbers)) == len(self.numbers)
        return distinct and len({number % 2 for number in self.numbers}) == 1

    @property
    def has_tuple_name(self) -> bool:
        return bool(_TUPLE_WORD.search(self.name))

    @property
    def has_other_name(self) -> bool:
        return bool(_OTHER_WORD.search(self.name)) and not self.has_tuple_name

    @property
    def is_named_otherwise(self) -> bool:
        """Primes, residues or gaps, say, by its name, and its numbers do not gainsay that."""
        if not self.has_other_name or self.k == self.size:
            return False
        if not self.could_be_tuple or list(self.numbers[:3]) == [3, 5, 7]:
            return True
        return self.numbers[0] != 0 and "prime" not in self.name.lower()


@dataclass
class Contents:
    """A file holds tuples or claims, never both.

    `ignored` names the values that were passed over, and `unchecked` names the lists.
    """

    form: str
    listings: list[Listing] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@lru_cache(maxsize=1024)
def bare(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def names_tuple(name: str) -> bool:
    return bare(name) in TUPLE_NAMES or bare(name) + "s" in TUPLE_NAMES


def ascends(numbers: Iterable[int]) -> bool:
    return all(a < b for a, b in pairwise(numbers))


def is_monotone(numbers: Sequence[int]) -> bool:
    return ascends(numbers) or ascends(reversed(numbers))


def choose(listings: Sequence[Listing], k: int | None) -> list[Listing]:
    """Which of the lists beside one k are tuples. Those that share a name share their fate."""
    if len(listings) < 2:
        return list(listings)
    tests: tuple[Callable[[Listing], bool], ...] = (
        lambda each: bare(each.name) in ("tuple", "tuples"),
        lambda each: bare(each.name) in TUPLE_NAMES and k in (None, each.size),
        lambda each: each.size == k == len(set(each.numbers)) and not each.is_named_otherwise,
        lambda each: each.size == k and not each.is_named_otherwise,
        lambda each: each.size == k and each.gaps,
        lambda each: not each.is_named_otherwise,
    )
    for test in tests:
        if names := {each.name for each in listings if test(each)}:
            return [each for each in listings if each.name in names]
    return list(listings)
