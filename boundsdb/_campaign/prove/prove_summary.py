"""What a run of `prove` did."""

from collections.abc import Collection
from dataclasses import dataclass

from boundsdb._bounds.bound_index import BoundIndex
from boundsdb._bounds.combine_shares import each_unit_once
from boundsdb._bounds.implied_bounds import NO_BOUND
from boundsdb._bounds.unit_rule import Proofs, refuted
from boundsdb._campaign.prove.repeat_verdict import Repeat, of_repeat
from boundsdb._core.bound_records import LowerFrom
from boundsdb._core.records import RunStatus
from boundsdb._core.refutation_records import ShareOrigin


@dataclass(frozen=True)
class Raised:
    """The lower bound for one k that rests on searches alone: `before` the run, and now.

    `upper` is the narrowest diameter that a verified tuple shows, and `optimal` says that the two
    meet. `origin` is the least trusted search that `lower` needs. `units` and `nodes` are those of
    the diameters refuted for k, by whichever run; or in a repeat, those that it has done. For a k
    that is not `in_reach`, both bounds are the best known, and `lower_from` names their source.
    """

    k: int
    before: int
    lower: int
    upper: int | None = None
    optimal: bool = False
    units: int = 0
    nodes: int = 0
    in_reach: bool = True
    origin: ShareOrigin | None = None
    lower_from: LowerFrom | None = None
    verified_for_release: str | None = None


@dataclass(frozen=True)
class Proof:
    """`search_seconds` is wall time, less start-up, compiling and the sample. `cpu_seconds`,
    `nodes` and `units` are the work of this run alone. `units_left` are still needed for what was
    asked, in this part or another. `repeat` is there if the run was from scratch.
    """

    run: int
    status: RunStatus
    search_seconds: float
    cpu_seconds: float
    nodes: int
    units: int
    results: tuple[Raised, ...]
    units_left: int = 0
    repeat: Repeat | None = None


def raised(k: int, before: Proofs, after: Proofs, is_repeat: bool) -> Raised:
    counting, lower, upper = after.counting(k), after.lower[k], after.upper(k)
    closed = refuted(counting)
    whole = [s for s in counting if s.share.layout.diameter in closed and after.is_below_tuples(s)]
    parts = each_unit_once(of_repeat(counting) if is_repeat else whole, lambda share: share.layout)
    nodes = [count for each in parts for count in each.share.nodes]
    return Raised(
        k,
        before.lower[k],
        lower,
        upper if upper < NO_BOUND else None,
        optimal=lower == upper,
        units=len(nodes),
        nodes=sum(nodes),
        origin=after.origin(k),
    )


def out_of_reach(ks: Collection[int], known: BoundIndex) -> dict[int, Raised]:
    return {
        k: Raised(
            k,
            answer.lower.diameter,
            answer.lower.diameter,
            answer.verified,
            in_reach=False,
            lower_from=answer.lower.origin,
            verified_for_release=answer.verified_for_release,
        )
        for k, answer in known.answers(ks, windows=False).items()
    }
