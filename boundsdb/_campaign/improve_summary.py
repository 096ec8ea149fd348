"""What a run did."""

from dataclasses import dataclass

from boundsdb._core.records import RunStatus, least


@dataclass(frozen=True)
class Result:
    """The diameters for one k: stored before the run, reached by the run itself, and published.

    `known` was the best bound before the run, which the larger k `implied_from` may have given.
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
        """Whether the run found a tuple narrower than any that the store stored."""
        return self.verified != self.before

    @property
    def improvement(self) -> int | None:
        """The published diameter less the verified one. Negative where ours is wider."""
        if self.published is None or self.verified is None:
            return None
        return self.published - self.verified


@dataclass(frozen=True)
class Summary:
    """`search_seconds` is wall time, less start-up and compiling. `store_seconds` is the CPU time
    spent on verifying and storing. `skipped` are the k whose optimal tuple was already stored.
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
    results: tuple[Result, ...]
