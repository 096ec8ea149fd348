"""The words in which every command and export says what a bound rests on."""

from collections.abc import Collection, Iterable

from boundsdb._core.bound_records import Bound, LowerFrom, OptimalBy
from boundsdb._core.k_specs import format_k
from boundsdb._core.records import Entry
from boundsdb._core.safe_text import counted

IMPORTED_IN_WORDS = "an imported search, which was not run here"
UNCHECKED = "verified when it was bundled, and not again since"
_SPLIT = "since H(a+b-1) >= H(a)+H(b)"
_LOWER: dict[LowerFrom, str] = {
    "search": "by our exhaustive search, which found no narrower tuple",
    "imported search": f"by {IMPORTED_IN_WORDS}",
    "published": "by a published result",
    "large sieve": "by the large sieve inequality",
    "split of search": f"by our exhaustive searches for smaller k, {_SPLIT}",
    "split of imported search": (
        f"by bounds for smaller k, {_SPLIT}. Those rest on {IMPORTED_IN_WORDS}"
    ),
    "split of published": f"by lower bounds for smaller k, some of them published, {_SPLIT}",
}
OPTIMAL_IN_WORDS: dict[OptimalBy, str] = {
    "search": "by exhaustive search",
    "source": "according to a published table",
    "bounds": "by a lower bound that meets the upper one",
}


def upper_in_words(bound: Bound) -> str:
    """What its upper bound rests on."""
    larger = bound.implied_from
    words = {
        "tuple": "by a tuple" if bound.verified_for_release else "by a verified tuple",
        "larger tuple": f"by a part of a verified tuple for k = {larger}",
        "claim": "by a published diameter",
        "larger claim": f"by the published diameter for k = {larger}, which implies it",
    }[bound.upper_from or "claim"]
    unchecked = f", which was {UNCHECKED}" if bound.verified_for_release else ""
    return words + (unchecked if bound.is_verified else from_file(bound.upper_file))


def lower_in_words(basis: LowerFrom, by: str | None, file: str | None) -> str:
    """What a lower bound rests on, given those three fields of a `Bound`."""
    return _LOWER[basis] + (f" ({by})" if by else "") + from_file(file)


def from_file(name: str | None) -> str:
    return f", taken on trust from {name}" if name else ""


def resting_on_files(bounds: Iterable[Bound]) -> list[str]:
    """A sentence for each imported file that one of these bounds rests on."""
    ks: dict[str, list[int]] = {}
    for bound in bounds:
        for name in dict.fromkeys(filter(None, (bound.upper_file, bound.lower_file))):
            ks.setdefault(name, []).append(bound.k)
    return [f"A bound is taken on trust from {name} at {some_k(ks[name])}." for name in ks]


def whose_in_words(bound: Bound) -> str:
    """Whose its upper bound is."""
    entry, is_published = bound.provenance, bound.diameter == bound.published
    if is_published or not bound.is_verified:
        file = bound.published_file if is_published else bound.upper_file
        place = f"in {file}" if file else "published"
    else:
        origin = entry.origin if entry else "bundled" if bound.verified_for_release else None
        place = origin if origin in ("bundled", "published") else "stored"
    implied = f" for k = {bound.implied_from}" if bound.implied_from and not is_published else ""
    by = bound.published_by if is_published else bound.by
    return place + implied + (f", by {by}" if by else "")


def figures_in_words(bounds: Collection[Bound]) -> str:
    """The published figures of these rows, each with the date or the file that it has."""
    dates = sorted({bound.published_as_of for bound in bounds if bound.published_as_of})
    files = sorted({bound.published_file for bound in bounds if bound.published_file})
    parts = [f"of {' to '.join(dict.fromkeys([dates[0], dates[-1]]))}"] if dates else []
    parts += [f"in {', '.join(files)}"] if files else []
    return f"the published figures {' and those '.join(parts)}".strip()


def unchecked_notes(bounds: Iterable[Bound]) -> list[str]:
    """Of the large records among them, which are stored without passing the verifier again."""
    ks = [bound.k for bound in bounds if bound.verified_for_release]
    return [f"At {some_k(ks)} the bound rests on a tuple that was {UNCHECKED}."] if ks else []


def part_in_words(entry: Entry) -> str:
    """For a part of a larger tuple."""
    start = entry.start or 0
    return f"elements {start + 1} to {start + entry.k} of the {entry.from_k}-tuple"


def no_tuple_in_words(bound: Bound) -> str:
    """Why the tuple of a bound cannot be given, and what would make one."""
    rests = f"its bound is given {upper_in_words(bound)}" if bound.diameter else "no bound is known"
    return (
        f"there is no tuple for k = {bound.k}: {rests}. `boundsdb improve --k {bound.k}` makes one"
    )


def some_k(ks: Collection[int]) -> str:
    """Ascending k, of which there may be too many to name."""
    spans = format_k(ks).split(",")
    more = f" and others, {len(ks)} in all" if len(spans) > 12 else ""
    return f"k = {','.join(spans[:12])}{more}"


def values_of_k(count: int) -> str:
    return f"{counted(count, 'value')} of k"
