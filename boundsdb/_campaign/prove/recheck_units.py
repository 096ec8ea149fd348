"""Run a random sample of recorded units again, with the verifier's own search and the fast one."""

import random
import secrets
from collections import defaultdict
from collections.abc import Callable, Container
from dataclasses import dataclass
from functools import partial
from math import ceil
from typing import NamedTuple

from boundsdb._bounds.bound_index import BoundIndex
from boundsdb._bounds.combine_shares import parts_of
from boundsdb._campaign.dispatcher import open_dispatcher
from boundsdb._campaign.prove.cost_estimate import roughly
from boundsdb._campaign.prove.replay_unit import EXHAUSTIVE, task_for
from boundsdb._campaign.prove.worker_tasks import run_plain, run_units
from boundsdb._campaign.run_options import whole
from boundsdb._core.errors import InputError, UsageError
from boundsdb._core.records import RunStatus, Submission, today
from boundsdb._core.refutation_records import Layout, layout_of
from boundsdb._core.safe_text import counted
from boundsdb._core.watcher import Progress, Watcher
from boundsdb.solver.exhaustive.question import Question

DEFAULT_SHARE = 0.001

_PLAIN_IS_SLOWER = 50
"""About so many times. It only sets what is said of the cost."""


@dataclass(frozen=True)
class RecheckedUnit:
    """One unit that was searched again.

    Attributes:
        k: The size of the tuple.
        diameter: The diameter that was ruled out.
        unit: The unit's number.
        nodes: Its recorded count of nodes.
        nodes_again: The count of the fast search now, or None if that is of another version.
        found: A tuple that either search found in it.
        agrees: Whether none was found, and the counts are equal.
    """

    k: int
    diameter: int
    unit: int
    nodes: int
    nodes_again: int | None
    found: tuple[int, ...] | None
    agrees: bool


@dataclass(frozen=True)
class Recheck:
    """What `recheck` found.

    Attributes:
        status: `finished` or `interrupted`.
        seed: The random seed of the sample.
        recorded: How many units there were to draw from.
        drawn: How many were drawn.
        disagreements: How many did not agree.
        units: A `RecheckedUnit` for each that was searched to its end.
    """

    status: RunStatus
    seed: int
    recorded: int
    drawn: int
    disagreements: int
    units: tuple[RecheckedUnit, ...]


class Unit(NamedTuple):
    layout: Layout
    ends: tuple[int, ...]
    unit: int
    nodes: int
    seconds: float


@dataclass(frozen=True)
class Draw:
    """From each k: so many `units`, or else that `share` of them, rounded up."""

    units: int | None
    share: float
    seed: int

    @classmethod
    def checked(cls, units: int | None, share: float | None, seed: int | None) -> "Draw":
        if units is not None and share is not None:
            raise UsageError("give --units or --share, not both")
        if share is not None and not 0 < share <= 1:
            raise UsageError(f"--share must be above 0 and at most 1, not {share}")
        return cls(
            None if units is None else whole("units", units, 1, 2**62),
            share or DEFAULT_SHARE,
            secrets.randbits(32) if seed is None else whole("seed", seed, 0, 2**63 - 1),
        )

    def from_one_k(self, k: int, units: list[Unit]) -> list[Unit]:
        """The draw for one k does not depend on which others are chosen."""
        count = min(self.units or max(ceil(round(self.share * len(units), 9)), 1), len(units))
        return sorted(random.Random(f"{self.seed} {k}").sample(sorted(units), count))


def recorded_units(
    known: BoundIndex, ks: Container[int], diameter: int | None
) -> dict[int, list[Unit]]:
    searched = {k for k in known.searched_ks() if k in ks}
    work = known.proofs(searched).work(searched)
    chosen = [each for each in work if each.state not in ("retracted", "faulty")]
    units: dict[int, list[Unit]] = defaultdict(list)
    for share in (part.share for each in chosen for part in parts_of(each)):
        if diameter in (None, share.layout.diameter):
            pace = share.seconds / max(sum(share.nodes), 1)
            units[share.layout.k] += [
                Unit(share.layout, share.ends, unit, nodes, pace * nodes)
                for unit, nodes in share.by_unit().items()
            ]
    if not units:
        raise InputError(
            "the store holds no such refutation. A k that follows from smaller k needs none, and "
            "one that is retracted or faulty is not run. `boundsdb history K` lists those of one k"
        )
    return units


def recheck(
    recorded: dict[int, list[Unit]],
    draw: Draw,
    workers: int,
    scheduler: str | None,
    keep: Callable[[Submission], None],
    watcher: Watcher,
) -> Recheck:
    """`keep` is given each tuple that turns up, to verify and store."""
    drawn = [unit for k, units in recorded.items() for unit in draw.from_one_k(k, units)]
    total = sum(map(len, recorded.values()))
    waiting = sorted(drawn, key=lambda unit: unit.nodes)  # The longest goes first.
    results: dict[Unit, RecheckedUnit] = {}
    begun: dict[Unit, float] = {}
    done, weight = 0, sum(unit.nodes + 1 for unit in drawn)

    def within(unit: Unit, part: float, whole: float) -> None:
        begun[unit] = (unit.nodes + 1) * part / max(whole, 1)

    with open_dispatcher(workers, watcher, scheduler) as dispatcher:
        dispatcher.prepare(EXHAUSTIVE, (min(recorded), max(recorded)))
        watcher.note(_announcement(drawn, total, draw.seed, max(dispatcher.pool.size(), 1)))
        while (waiting or dispatcher.pending) and not dispatcher.interrupted:
            room = 2 * max(dispatcher.pool.size(), 1)
            while waiting and len(dispatcher.pending) < room:
                unit = waiting.pop()
                progress = None if scheduler else partial(within, unit)
                dispatcher.submit(unit, _run_both, unit, dispatcher.name, progress)
            for unit, (result, plain) in map(dispatcher.take, dispatcher.finished()):
                results[unit], done = result, done + unit.nodes + 1
                begun.pop(unit, None)
                if result.found:
                    keep(_submission(unit, result.found, plain))
            watcher.progress("Rechecking", done + sum(begun.copy().values()), weight)
    units = tuple(results[unit] for unit in drawn if unit in results)
    status: RunStatus = "finished" if len(units) == len(drawn) else "interrupted"
    return Recheck(status, draw.seed, total, len(drawn), sum(not u.agrees for u in units), units)


def _announcement(drawn: list[Unit], total: int, seed: int, workers: int) -> str:
    seconds = _PLAIN_IS_SLOWER * sum(unit.seconds for unit in drawn) / min(workers, len(drawn))
    cost = f" That may take some {roughly(seconds)}." if seconds > 5 else ""
    return f"Drew {len(drawn)} of {counted(total, 'unit')}, with the random seed {seed}.{cost}"


def _run_both(unit: Unit, name: str, progress: Progress | None) -> tuple[RecheckedUnit, bool]:
    """The result, and whether the plain search found a tuple. Once halted, no one reads it."""
    layout, ends, number, nodes, _ = unit
    plain = run_plain(layout, ends, number, name, progress) or []
    fast, again = [], None
    if not layout.fault() and layout == layout_of(Question(layout.k, layout.diameter)):
        for stretch, _ in run_units(layout, ends, [(number, 0)], False, [name], None).stretches:
            fast, again = stretch.tuples, stretch.nodes
    found = next((tuple(map(int, each)) for each in (*plain, *fast)), None)
    agrees = not found and again in (None, nodes)
    return RecheckedUnit(layout.k, layout.diameter, number, nodes, again, found, agrees), bool(
        plain
    )


def _submission(unit: Unit, elements: tuple[int, ...], plain: bool) -> Submission:
    k, diameter, *_ = unit.layout
    return Submission(
        f"the tuple in unit {unit.unit} of k = {k}, diameter {diameter}",
        elements,
        date=today(),
        origin="found",
        task=task_for(unit.layout, unit.ends, unit.unit, plain),
    )
