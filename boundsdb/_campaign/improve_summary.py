"""What a run did."""

from dataclasses import dataclass

from boundsdb._core.records import RunStatus, least


@dataclass(frozen=True)
class SearchResult:
    """What a run of `improve` did for one k.

    Attributes:
        k: The size of the tuple.
        before: The diameter of its narrowest tuple before the run.
        reached: That of the narrowest tuple that the run stored.
        published: The published diameter.
        known: The best upper bound until the run's first tuple for k. It may come from the run's
            tuple for a larger k.
        implied_from: The larger k that implied that bound, if one did.
    """

    k: int
    before: int | None
    reached: int | None
    published: int | None
    known: int | None = None
    implied_from: int | None = None

    @property
    def record(self) -> bool:
        return self.reached is not None and self.reached < (self.known or 0)

    @property
    def verified(self) -> int | None:
        return least(self.before, self.reached)

    @property
    def narrowed(self) -> bool:
        """Whether the run found a tuple narrower than any that was stored."""
        return self.verified != self.before

    @property
    def improvement(self) -> int | None:
        """The published diameter less the verified one. Negative where ours is wider."""
        if self.published is None or self.verified is None:
            return None
        return self.published - self.verified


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
        published_as_of: The date of the published figures.
        skipped: The k whose optimal tuple was stored already.
        results: A `SearchResult` for each k.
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
