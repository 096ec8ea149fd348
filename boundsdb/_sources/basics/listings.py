"""What a reader finds in a file, and the names by which a list is a tuple."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from boundsdb._core.errors import InputError
from boundsdb._core.records import Certificate, Claim, Offsets

TUPLE_NAMES = {"tuple", "tuples", "offset", "offsets", "element", "elements", "pattern", "patterns"}
GAP_NAMES = {"gap", "gaps", "diffs", "differences"}
CERTIFICATE = "certificate"

_WORD = "(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))(?i:{})(?![a-z])"
OF_GAPS = re.compile(_WORD.format("|".join(sorted(GAP_NAMES))))
_PART = "(?i:tuple|offset|element|pattern|admissible|^certificate$)"
_OF_TUPLES = re.compile(f"{_PART}|{_WORD.format('h|sets?|solutions?')}")


class BesideError(InputError):
    """The file is neither a tuple nor a table, but may well lie beside one."""


@dataclass(eq=False, slots=True)
class Listing:
    """A list of integers or a certificate, its name, and what is said of it."""

    numbers: Offsets | Certificate
    name: str = ""
    k: int | None = None
    diameter: int | None = None
    by: str | None = None
    date: str | None = None
    comment: str | None = None
    method: str | None = None
    place: str = ""  # Where `--scan` found it.
    advice: str = ""  # Follows the reason, if the verifier refuses it.

    @property
    def listed(self) -> Offsets:
        return np.empty(0, np.int64) if isinstance(self.numbers, Certificate) else self.numbers

    def state(self, figure: str, value: int, where: str) -> None:
        """Note its `k` or its `diameter`, for the verifier to check."""
        if (stated := getattr(self, figure)) not in (None, value):
            raise InputError(f"{where}: the {figure} is stated as {stated} and as {value}")
        setattr(self, figure, value)


@dataclass
class Contents:
    """A file holds tuples or claims, never both. The fields are those of a `Document`."""

    form: str
    listings: list[Listing] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    title: str = ""
    comments: list[str] = field(default_factory=list)
    date_fault: str = ""  # Why the dates of the tuples cannot be read.


@lru_cache(maxsize=1024)
def bare(name: str) -> str:
    return re.sub(r"[\W_]", "", name[:99].lower())


def is_named(name: str) -> bool:
    return bare(name) in TUPLE_NAMES or bare(name) in GAP_NAMES or name == CERTIFICATE


@lru_cache(maxsize=1024)
def suggests_tuple(name: str) -> bool:
    """As `best_tuple`, `H` and `primeGaps` do."""
    return bool(_OF_TUPLES.search(name) or OF_GAPS.search(name))


def quoted(text: str) -> str:
    """A piece of a user's file, short enough for a message."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:40] + "...")
