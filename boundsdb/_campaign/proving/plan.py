"""Lay out the questions of a proof, from the least k up.

The bounds for smaller k prune the search for k. To wait for them would idle the workers, so the
plan *expects* each k to end at the narrowest diameter known, and asks later questions as if it had.
That is sound: a store counts a refutation only once the bounds that it rests on are proven. If a k
ends elsewhere, the plan is laid anew.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb._bounds.primes import kth_primes
from boundsdb._campaign.proving.tasks import layout_of
from boundsdb._ground.refutations import Layout, listed
from boundsdb._ground.specs import format_k
from boundsdb._ground.splits import best_split
from boundsdb._store.lower.proofs import Proofs, refuted, units_in
from boundsdb.solver.exact.question import ENDS, LARGEST_DIAMETER, Question

LARGEST_K = LARGEST_DIAMETER // 2 + 1
"""No larger tuple fits into the largest diameter."""

_NEVER = 2**62

_NEAR = 20
"""A split that comes this near to the guess prunes about as well as a search would."""


class Step(NamedTuple):
    """The units of a question that are still to do. `gap` is how far below the guess it asks."""

    question: Question
    units: list[int]
    gap: int

    @property
    def seeks(self) -> bool:
        """Whether it is expected to find a tuple."""
        return self.gap <= 0


@dataclass(frozen=True)
class Goal:
    """`guesses` has the published diameter of each k up to `LARGEST_K`. They only steer."""

    ks: Sequence[int]
    guesses: Mapping[int, int]
    until: int | str | None = None
    from_scratch: bool = False
    part: tuple[int, int] = (1, 1)

    @cached_property
    def top(self) -> int:
        return max((k for k in self.ks if k <= LARGEST_K), default=2)

    @cached_property
    def _primes(self) -> NDArray[np.int64]:
        return kth_primes(np.arange(1, self.top + 1))

    def enough(self, k: int) -> int:
        """The lower bound at which to leave k."""
        return int(self._primes[k - 1] - 1 if self.until == "primes" else self.until or _NEVER)

    def our_part(self, step: Step) -> Step:
        """The turn deals out the questions that have a single unit, too."""
        (part, parts), turn = self.part, step.question.k + step.question.diameter // 2
        return step._replace(units=[u for u in step.units if (turn + u) % parts == part - 1])


@dataclass
class Plan:
    """`beyond` are the k past the search's reach, and `unaided` those whose k - 1 lacks a bound."""

    steps: list[Step] = field(default_factory=list)
    beyond: list[int] = field(default_factory=list)
    unaided: list[int] = field(default_factory=list)


def make_plan(goal: Goal, proofs: Proofs, done: Mapping[Question, int]) -> Plan:
    """`done` has the units that this run has finished. `proofs` must reach `goal.top`."""
    plan, wanted = Plan(), set(goal.ks)
    lower, array, is_bare = [0, 0], np.zeros(goal.top + 1, np.int64), False
    for k in range(2, goal.top + 1):
        held = units_in(proofs.held.get(k, ()), lower)
        ceiling = proofs.ceilings.get(k)
        verified = ceiling.diameter if ceiling else _NEVER
        guess, enough = min(goal.guesses[k], verified), min(goal.enough(k), verified)
        start = bound = min(best_split(array, k).lower, verified)
        if k in wanted and min(guess, enough - 1) > LARGEST_DIAMETER + 1:
            plan.beyond.append(k)
        elif k in wanted:
            question = Question(k, start, ends_of(lower))
            counted = {} if goal.from_scratch else held
            steps, bound = _steps(question, guess, enough, counted, done)
            plan.steps += filter(lambda step: step.units, map(goal.our_part, steps))
            plan.unaided += [k] if steps and is_bare else []
        closed = refuted(held)
        while bound in closed and bound < verified:
            bound += 2
        is_bare = k not in wanted and bound == start < guess - _NEAR
        lower.append(bound)
        array[k] = bound
    plan.beyond += sorted(k for k in wanted if k > LARGEST_K)
    return plan


def unaided_note(ks: Sequence[int]) -> str:
    return (
        f"The k just below {format_k(ks)} have no bounds from our own searches in this store, and "
        "published ones do not count. The proof is sound without them, but has more diameters to "
        "refute and less to prune by. `boundsdb import --bundled` brings those that we ship, and "
        f"`boundsdb prove --k 2..{ks[-1]}` makes them, for more work in all."
    )


def ends_of(lower: Sequence[int]) -> tuple[int, ...]:
    """For the k that follows these bounds, which start with H(0)."""
    return tuple(lower[:0:-1][:ENDS])


def _steps(
    first: Question,
    guess: int,
    enough: int,
    held: Mapping[Layout, int],
    done: Mapping[Question, int],
) -> tuple[list[Step], int]:
    """The open questions of one k, and the bound at which they are expected to leave it."""
    steps, bound, closed = [], first.diameter, refuted(held)
    while bound < min(enough, LARGEST_DIAMETER + 1):
        question = first._replace(diameter=bound)
        layout = layout_of(question)
        left = layout.all_units & ~held.get(layout, 0) & ~done.get(question, 0)
        if left and bound not in closed:
            steps.append(Step(question, listed(left), guess - bound))
            if steps[-1].seeks:
                break
        bound += 2
    return steps, bound
