"""What a run did."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from boundsdb._bounds.bound_index import BoundIndex
from boundsdb._core.bound_records import Bound, beaten_bound
from boundsdb._core.phrases import whose_in_words
from boundsdb._core.records import Entry, RunStatus, Verdict, gain, least


@dataclass(frozen=True)
class SearchResult:
    """What a run of `improve` did for one k.

    Attributes:
        k: The size of the tuple.
        before: The diameter of the narrowest tuple that was stored for k itself before the run.
        reached: That of the narrowest tuple that the run stored.
        published: The least published diameter that counts.
        known: The best upper bound that was known before, from any source.
        implied_from: The larger k that implies the upper bound, if one does.
        whose: Whose bound `known` is, in words.
        record: Whether `reached` is a record against `known`.
    """

    k: int
    before: int | None
    reached: int | None
    published: int | None
    known: int | None = None
    implied_from: int | None = None
    whose: str | None = None
    record: bool = False

    @property
    def verified(self) -> int | None:
        return least(self.before, self.reached)

    @property
    def narrowed(self) -> bool:
        """Whether the run found a tuple narrower than any that was stored."""
        return self.verified != self.before

    @property
    def improvement(self) -> int | None:
        """As in a `Bound`."""
        return gain(self.verified, self.published)


def results_of(
    ks: Sequence[int], reached: Mapping[int, int], known: Mapping[int, Bound], stored: BoundIndex
) -> tuple[SearchResult, ...]:
    """`known` and `stored` are as they were before the run."""
    results = []
    for k in ks:
        own, bound = stored.own.get(k), known.get(k, Bound(k))
        result = SearchResult(
            k,
            before=own[0].diameter if own else None,
            reached=reached.get(k),
            published=bound.published,
            known=bound.diameter,
            implied_from=bound.implied_from,
            whose=whose_in_words(bound) if bound.diameter else None,
            record=k in reached and beaten_bound(reached[k], bound) is not None,
        )
        results.append(result)
    return tuple(results)


@dataclass(frozen=True)
class Summary:
    """What a run of `improve` did.

    Attributes:
        run: Its number.
        status: `finished` or `interrupted`.
        seed: Its random seed.
        search_seconds: Its wall time, less start-up and compiling.
        store_seconds: The CPU time that it spent on verifying and storing.
        tasks: How many tasks it ran.
        iterations: Their iterations.
        moves: How often they moved a prime to another class.
        published_as_of: The oldest date of the published figures for these k.
        skipped: The k whose optimal tuple was stored already.
        results: A `SearchResult` for each k.
        start: The `Entry` of the tuple that it was told to start from, if any.
        start_verdict: The `Verdict` on that tuple, which says whether it is a record itself.
    """

    run: int
    status: RunStatus
    seed: int
    search_seconds: float
    store_seconds: float
    tasks: int
    iterations: int
    moves: int
    published_as_of: str | None
    skipped: tuple[int, ...]
    results: tuple[SearchResult, ...]
    start: Entry | None = None
    start_verdict: Verdict | None = None
