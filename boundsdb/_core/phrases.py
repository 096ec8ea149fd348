"""The words in which every command and export says what a bound rests on."""

from collections.abc import Iterable

from boundsdb._core.bound_records import Cause, LowerFrom
from boundsdb._core.k_specs import format_k
from boundsdb._core.records import Entry
from boundsdb._core.safe_text import counted

SITE = "https://math.mit.edu/~primegaps/"

IMPORTED_IN_WORDS = "an imported search, which was not run here"

_SPLIT = "since H(a+b-1) >= H(a)+H(b)"

LOWER_IN_WORDS: dict[LowerFrom, str] = {
    "search": "by our exhaustive search, which found no narrower tuple",
    "imported search": f"by {IMPORTED_IN_WORDS}",
    "published": "by a published result",
    "large sieve": "by the large sieve inequality",
    "split of search": f"by our exhaustive searches for smaller k, {_SPLIT}",
    "split of imported search": (
        f"by bounds for smaller k, {_SPLIT}. Those rest on {IMPORTED_IN_WORDS}"
    ),
    "split of published": f"by published lower bounds for smaller k, {_SPLIT}",
}

OPTIMAL_IN_WORDS: dict[Cause, str] = {
    "search": "by exhaustive search",
    "imported search": "by an imported search",
    "source": "according to a published table",
    "bounds": "by a lower bound that meets the upper one",
}


def unchecked_in_words(release: str | None = None) -> str:
    """Of a large record, which is stored without passing the verifier again."""
    return f"verified for {f'release {release}' if release else 'the release'}, not again here"


def unchecked_note(ks: Iterable[int]) -> str:
    return f"From a very large tuple that was {unchecked_in_words()}: k = {format_k(ks)}."


def published_as_of_in_words(as_of: str | None) -> str:
    """What "new" is measured against."""
    return f"the published figures of {as_of}" if as_of else "the published figures in the store"


def window_in_words(k: int, start: int, larger: Entry) -> str:
    return (
        f"elements {start + 1} to {start + k} of the {larger.k}-tuple of diameter {larger.diameter}"
    )


def values_of_k(count: int) -> str:
    return f"{counted(count, 'value')} of k"
