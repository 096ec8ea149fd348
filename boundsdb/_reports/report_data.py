"""What every export is made from."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from boundsdb._core.bound_records import IMPORTED_IN_WORDS, Cause, LowerFrom
from boundsdb._core.k_specs import format_k
from boundsdb._core.records import Bound, Certificate, Classes, CreditedBound, Entry, Offsets

LOWER_IN_WORDS: dict[LowerFrom, str] = {
    "search": "by our exhaustive search",
    "imported search": f"by {IMPORTED_IN_WORDS}",
    "published": "published",
    "large sieve": "by the large sieve",
    "split of search": "by a split that rests on our search alone",
    "split of imported search": f"by a split that rests on {IMPORTED_IN_WORDS}",
    "split of published": "by a split that rests on a published figure",
}

OPTIMAL_IN_WORDS: dict[Cause, str] = {
    "search": "by exhaustive search",
    "imported search": "by an imported search",
    "source": "by a source's mark",
    "bounds": "by bounds that meet",
}

DEFERRED_IN_WORDS = "verified for a release and not in this store"


@dataclass(frozen=True)
class Report:
    credited_bounds: Sequence[CreditedBound]
    as_of: str | None
    offsets_of: Callable[[Entry], Offsets]
    certificate_of: Callable[[Entry], Certificate]
    witness_of: Callable[[Entry], Iterator[Classes]]

    @property
    def bounds(self) -> list[Bound]:
        return [credited.bound for credited in self.credited_bounds]

    @property
    def new(self) -> list[Bound]:
        return [bound for bound in self.bounds if bound.improvement]


def verified_in_words(release: str) -> str:
    return f"verified for release {release} and not in this store"


def deferred_note(ks: Iterable[int]) -> str:
    return f"From a tuple {DEFERRED_IN_WORDS}: k = {format_k(ks)}."


def published_figures(as_of: str | None) -> str:
    """What "new" is measured against."""
    return f"the published figures of {as_of}" if as_of else "the published figures in the store"
