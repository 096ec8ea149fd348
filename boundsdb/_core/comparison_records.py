"""The plain records of a comparison of methods."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields

from boundsdb._core.errors import SearchError


@dataclass(frozen=True)
class ComparedRun:
    """One run of one method at one k, from scratch.

    Attributes:
        k: The size of the tuple.
        method: The name of the method.
        seed: The random seed of the whole comparison.
        run: Its number in its row, from 1.
        diameter: That of its narrowest tuple, or None if the run failed.
        success: Whether it reached the published diameter, or with none the best bound known.
        seconds: The CPU time of its thread, without compiling and verifying.
        iterations: How many it made, or None for a function of yours.
        error: Why it failed, if it did.
    """

    k: int
    method: str
    seed: int
    run: int
    diameter: int | None
    success: bool
    seconds: float
    iterations: int | None
    error: str | None


@dataclass(frozen=True)
class Comparison:
    """The row of one method at one k. A failed run counts as a run with no success.

    Attributes:
        k: The size of the tuple.
        method: The name of the method.
        runs: How many runs have ended.
        best: The least of their diameters.
        mean: The mean of their diameters.
        successes: How many reached `published`, or `known` if none is published.
        rate: The successes over the runs.
        rate_low: The ends of Wilson's 95% interval. With no randomness, both are the rate.
        rate_high: The ends of Wilson's 95% interval. With no randomness, both are the rate.
        seconds: The mean CPU time of a run.
        seconds_to_success: The CPU time of all of the runs, over the successes.
        published: The least published diameter that counts.
        known: The best upper bound that was known before, from any source.
        failures: How many runs gave no admissible k-tuple.
        error: Why the first of those failed.
        each_run: A `ComparedRun` for each run, in order.
        interrupted: Whether the comparison ended early.
    """

    k: int
    method: str
    runs: int
    best: int | None
    mean: float | None
    successes: int
    rate: float
    rate_low: float
    rate_high: float
    seconds: float
    seconds_to_success: float | None
    published: int | None
    known: int | None
    failures: int
    error: str | None
    each_run: tuple[ComparedRun, ...] = field(default=(), repr=False)
    interrupted: bool = field(default=False, repr=False)


class ComparisonError(SearchError):
    """A comparison cannot go on, as when its cluster has gone. `rows` has the runs that ended."""

    def __init__(self, message: str, rows: Sequence[Comparison] = ()) -> None:
        super().__init__(message)
        self.rows = list(rows)


ROW_COLUMNS = tuple(each.name for each in fields(Comparison) if each.repr)
RUN_COLUMNS = tuple(each.name for each in fields(ComparedRun))


def to_reach(published: int | None, known: int | None) -> int | None:
    """The diameter at which a run succeeds."""
    return published or known
