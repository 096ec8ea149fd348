"""What a record is: a tuple narrower than all that was known before its run or its import.

That is every bound that is published, bundled or stored, or implied by a larger k.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

from boundsdb._bounds.credit import bounds_of
from boundsdb._bounds.dataset_interface import Dataset
from boundsdb._bounds.implied_bounds import NO_BOUND, VerifiedTuple
from boundsdb._core.bound_records import Bound, beaten_bound
from boundsdb._core.phrases import whose_in_words
from boundsdb._core.records import Claim, Verdict, beaten, least


class KnownBefore:
    """What a store and the package know now. It does not see what the store takes in later."""

    def __init__(self, data: Dataset) -> None:
        self.stored, bundled = data.bound_index().as_it_is_now(), data.bundled()
        self._both = {data: self.stored, bundled: bundled.bound_index()}
        self._known: dict[int, Bound] = {}

    def bounds(self, ks: Collection[int]) -> dict[int, Bound]:
        """The better of the two for each k. Many are looked up at once for little more than one."""
        if missing := sorted({k for k in ks if k not in self._known}):
            each = (bounds_of(data, missing, index) for data, index in self._both.items())
            self._known |= zip(missing, map(_best, zip(*each, strict=True)), strict=True)
        return {k: self._known[k] for k in ks}

    def beaten(self, k: int, diameter: int) -> int | None:
        """The bound that was known, if this diameter is a record."""
        return beaten_bound(diameter, self.bounds([k])[k])

    def beaten_by_claims(self, now: Dataset, claims: Sequence[Claim]) -> dict[tuple[int, int], int]:
        """By k and diameter, the bound that each has beaten, if it now counts with no tuple."""
        rows = now.bound_index().answers({claim.k for claim in claims}, windows=False)
        bare = {(k, row.diameter) for k, row in rows.items() if row.upper_from == "claim"}
        counting = [(each.k, each.diameter) for each in claims if (each.k, each.diameter) in bare]
        before = self.stored.answers({k for k, _ in counting}, windows=False)
        fresh = [(k, diameter) for k, diameter in counting if before[k].published != diameter]
        both = [index.answers([k for k, _ in fresh]) for index in self._both.values()]
        known = {k: least(*(bounds[k].diameter for bounds in both)) for k, _ in fresh}
        return {(k, d): bound for k, d in fresh if (bound := beaten(d, known[k]))}

    def verdict(self, source: str, k: int, diameter: int) -> Verdict:
        """For a tuple that has passed the verifier."""
        known = self.bounds([k])[k]
        return Verdict(
            source,
            True,
            k,
            diameter,
            published=known.published,
            best=known.verified,
            record=self.beaten(k, diameter) is not None,
            known=known.diameter,
            implied_from=known.implied_from,
            whose=whose_in_words(known) if known.diameter else None,
        )

    def contradictions(self, tuple_: VerifiedTuple) -> list[str]:
        """A warning for each lower bound that the tuple disproves."""
        each = (index.contradictions(tuple_) for index in self._both.values())
        return list(dict.fromkeys(warning for warnings in each for warning in warnings))


def _best(bounds: tuple[Bound, ...]) -> Bound:
    best = min(bounds, key=lambda b: (b.diameter or NO_BOUND, b.diameter != b.published))
    published, verified = (
        least(*(getattr(b, f) for b in bounds)) for f in ("published", "verified")
    )
    return replace(best, published=published, verified=verified)
