"""What a run of `prove` did."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from boundsdb._ground.records import RunStatus
from boundsdb._ground.refutations import Refutation
from boundsdb._store.lower.proofs import Proofs


@dataclass(frozen=True)
class Raised:
    """The lower bound for one k that rests on searches alone: `before` the run, and now.

    `upper` is the narrowest diameter that a verified tuple shows, and `optimal` says that the two
    meet. `units` and `nodes` are those of the diameters refuted for k, by whichever run. For a k
    that is not `in_reach`, both bounds are the best known from any source.
    """

    k: int
    before: int
    lower: int
    upper: int | None = None
    optimal: bool = False
    units: int = 0
    nodes: int = 0
    in_reach: bool = True


@dataclass(frozen=True)
class Proof:
    """`search_seconds` is wall time, less start-up, compiling and the sample. `cpu_seconds`,
    `nodes` and `units` are the work of this run alone.
    """

    run: int
    status: RunStatus
    search_seconds: float
    cpu_seconds: float
    nodes: int
    units: int
    results: tuple[Raised, ...]


def summarise(
    ks: Iterable[int],
    before: Proofs,
    after: Proofs,
    refutations: Iterable[Refutation],
    beyond: Mapping[int, int],
) -> tuple[Raised, ...]:
    units: Counter[int] = Counter()
    nodes: Counter[int] = Counter()
    for each in refutations:
        if each.state == "refuted":
            units[each.k] += each.units
            nodes[each.k] += each.nodes

    def raised(k: int) -> Raised:
        if k in beyond:
            return Raised(k, beyond[k], beyond[k], in_reach=False)
        ceiling, lower = after.ceilings.get(k), after.lower[k]
        upper = ceiling.diameter if ceiling else None
        return Raised(k, before.lower[k], lower, upper, lower == upper, units[k], nodes[k])

    return tuple(map(raised, ks))
