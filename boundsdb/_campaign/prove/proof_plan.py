"""Lay out the questions of a proof, from the least k up.

The bounds for smaller k prune the search for k. To wait for them would idle the workers, so the
plan *expects* each k to end at the narrowest diameter known, and asks later questions as if it had.
That is sound: a store counts a refutation only once the bounds that it rests on are proven. If a k
ends elsewhere, the plan is laid anew.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb._bounds.implied_bounds import NO_BOUND
from boundsdb._bounds.prime_counts import kth_primes
from boundsdb._bounds.unit_rule import BoundSequence, Proofs, refuted, units_of
from boundsdb._campaign.prove.repeat_verdict import of_repeat
from boundsdb._core.k_specs import format_k
from boundsdb._core.refutation_records import StoredShare, layout_of, listed
from boundsdb.solver.exhaustive.question import ENDS, LARGEST_DIAMETER, Question

LARGEST_K = LARGEST_DIAMETER // 2 + 1
"""No larger tuple fits into the largest diameter."""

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


class Part(NamedTuple):
    """What `--part I/N` asks for: every N-th unit."""

    number: int = 1
    parts: int = 1

    def of(self, steps: Iterable[Step]) -> list[Step]:
        """The turn deals out the questions that have a single unit, too."""
        ours = []
        for step in steps:
            turn = step.question.k + step.question.diameter // 2
            if units := [u for u in step.units if (turn + u) % self.parts == self.number - 1]:
                ours.append(step._replace(units=units))
        return ours


WHOLE = Part()


@dataclass(frozen=True)
class Goal:
    """`guesses` has the published diameter of each k up to `LARGEST_K`. They only steer."""

    ks: Sequence[int]
    guesses: Mapping[int, int]
    until: int | str | None = None
    from_scratch: bool = False
    part: Part = WHOLE

    @cached_property
    def top(self) -> int:
        return max((k for k in self.ks if k <= LARGEST_K), default=2)

    @cached_property
    def _primes(self) -> NDArray[np.int64]:
        return kth_primes(np.arange(1, self.top + 1))

    def enough(self, k: int) -> int:
        """The lower bound at which to leave k."""
        return int(self._primes[k - 1] - 1 if self.until == "primes" else self.until or NO_BOUND)


@dataclass
class Plan:
    """`beyond` are the k past the search's reach, and `unaided` those whose k - 1 lacks a bound."""

    steps: list[Step] = field(default_factory=list)
    beyond: list[int] = field(default_factory=list)
    unaided: list[int] = field(default_factory=list)

    @property
    def units(self) -> int:
        return sum(len(step.units) for step in self.steps)


def make_plan(goal: Goal, proofs: Proofs) -> Plan:
    """For all of the parts. `proofs` must have been set against the tuples up to `goal.top`."""
    plan, wanted, expected, is_bare = Plan(), set(goal.ks), BoundSequence(goal.top), False
    for k in range(2, goal.top + 1):
        counting, verified = expected.counting(proofs.active(k)), proofs.upper(k)
        guess, enough = min(goal.guesses[k], verified), min(goal.enough(k), verified)
        start = bound = min(expected.split(), verified)
        if k in wanted and min(guess, enough - 1) > LARGEST_DIAMETER + 1:
            plan.beyond.append(k)
        elif k in wanted:
            question = Question(k, start, ends_of(expected.lower))
            done = of_repeat(counting) if goal.from_scratch else counting
            steps, bound = _steps(question, guess, enough, done)
            if goal.from_scratch:
                steps = [each for step in steps for each in _as_before(step, counting)]
            plan.steps += steps
            plan.unaided += [k] if steps and is_bare else []
        bound = expected.append(bound, counting, verified)
        is_bare = k not in wanted and bound == start < guess - _NEAR
    plan.beyond += sorted(k for k in wanted if k > LARGEST_K)
    return plan


def unaided_note(ks: Sequence[int]) -> str:
    return (
        f"This store has no lower bounds from our own searches just below k = {format_k(ks)}, and "
        "a proof uses no published ones. It is valid without such bounds, but slower. Load them "
        f"with `boundsdb import --bundled`. To prove them, run `boundsdb prove --k 2..{ks[-1]}`, "
        "which takes longer than this run."
    )


def ends_of(lower: Sequence[int]) -> tuple[int, ...]:
    """For the k that follows these bounds, which start with H(0)."""
    return tuple(lower[:0:-1][:ENDS])


def _steps(
    first: Question, guess: int, enough: int, done: Sequence[StoredShare]
) -> tuple[list[Step], int]:
    """The open questions of one k, and the bound at which they are expected to leave it."""
    steps, bound, stored, closed = [], first.diameter, units_of(done), refuted(done)
    while bound < min(enough, LARGEST_DIAMETER + 1):
        if bound not in closed:
            question = first._replace(diameter=bound)
            layout = layout_of(question)
            steps.append(Step(question, listed(layout.all_units & ~stored[layout]), guess - bound))
            if steps[-1].seeks:
                break
        bound += 2
    return steps, bound


def _as_before(step: Step, counting: Sequence[StoredShare]) -> list[Step]:
    """Give each unit of a repeat the `ends` that it had before, so that its nodes compare."""
    if step.seeks:
        return [step]
    layout = layout_of(step.question)
    earlier: dict[int, tuple[int, ...]] = {}
    for share in (each.share for each in reversed(counting) if each.share.layout == layout):
        earlier |= dict.fromkeys(listed(share.done), share.ends)
    units = defaultdict(list)
    for unit in step.units:
        units[earlier.get(unit, step.question.ends)].append(unit)
    return [Step(step.question._replace(ends=ends), units[ends], step.gap) for ends in units]
