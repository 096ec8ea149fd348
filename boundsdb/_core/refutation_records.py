"""The plain records of exhaustive searches. docs/reference/store.md says when their work counts.

A *question* asks for an admissible set of k even integers with the ends 0 and d. It is cut into
*units*, and a set of units is an integer with a bit for each.
"""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self

from boundsdb._core.errors import StoreError
from boundsdb._core.records import Source
from boundsdb._core.safe_text import counted, printable
from boundsdb.solver.exhaustive.question import LARGEST_DIAMETER, SEARCH_VERSION, Question

ShareOrigin = Literal["found", "bundled", "imported"]
"""Who vouches for a search: a run on this store, the package, or another store or a file."""

BY_TRUST: tuple[ShareOrigin, ...] = ("found", "bundled", "imported")

State = Literal["refuted", "partial", "unsupported", "retracted", "contradicted", "faulty"]

# Far past the search's reach. They keep a faulty file from costing time or memory.
_MOST_K, _MOST_DIAMETER, _MOST_UNITS, _MOST_UP_TO = 5000, 50_000, 2**16, 29
_MOST_NODES, _MOST_SECONDS = 2**62, 1e15


class Layout(NamedTuple):
    """A question as one version of the search cuts it. Only units of one layout add up."""

    k: int
    diameter: int
    up_to: int
    units: int
    search_version: int

    @property
    def all_units(self) -> int:
        return (1 << self.units) - 1

    def fault(self) -> str | None:
        """Why the search cannot have cut a question so, if it cannot."""
        if self.search_version != SEARCH_VERSION:
            return f"this release has no version {self.search_version} of the search"
        if self.diameter > LARGEST_DIAMETER:
            return f"the search serves diameters up to {LARGEST_DIAMETER}"
        up_to, units = Question(self.k, self.diameter).cut
        if self.units != units:
            return f"the search cuts that question into {counted(units, 'unit')}, not {self.units}"
        # A single unit is the whole question, by however few primes its roots are named.
        if self.up_to > up_to or (self.up_to < up_to and units > 1):
            return f"the search cuts that question by the primes up to {up_to}, not {self.up_to}"
        return None


def layout_of(question: Question) -> Layout:
    return Layout(question.k, question.diameter, *question.cut, SEARCH_VERSION)


def listed(units: int) -> list[int]:
    return [unit for unit, bit in enumerate(f"{units:b}"[::-1]) if bit == "1"]


class Counts(Sequence[int]):
    """A list of integers as JSON, parsed only if it is read. Very many are bundled."""

    def __init__(self, text: str) -> None:
        self.text = text

    @cached_property
    def _values(self) -> list[int]:
        with suppress(ValueError, RecursionError):
            values = json.loads(self.text)
            if type(values) is list and {*map(type, values)} == {int}:
                return values
        raise StoreError(f"the counts of nodes {self.text!r:.40} cannot be read")

    def __len__(self) -> int:
        return self.text.count(",") + 1

    def __iter__(self) -> Iterator[int]:
        return iter(self._values)

    def __getitem__(self, index: Any) -> Any:
        return self._values[index]


@dataclass(frozen=True)
class Share:
    """The units of one question that one run searched out, and in which it found nothing.

    They rest on `ends[j - 1]` as a lower bound on H(k - j). `run` is the run's key, `nodes` has a
    count for each unit of `done`, and `seconds` is the CPU time of them all. `machine` names the
    processor and the compiler, if they were recorded. A share is `in_open_repeat` if
    `--from-scratch` made it, and no run has yet seen that repeat to its end.
    """

    layout: Layout
    ends: tuple[int, ...]
    run: str
    by: str
    version: str
    started: str
    ended: str
    seconds: float
    done: int
    nodes: Sequence[int]
    machine: str | None = None
    in_open_repeat: bool = False

    def by_unit(self) -> dict[int, int]:
        return dict(zip(listed(self.done), self.nodes, strict=True))

    def without(self, units: int) -> Self:
        if not self.done & units:
            return self
        if not self.done & ~units:
            return replace(self, done=0, nodes=[], seconds=0.0)
        nodes = [count for unit, count in self.by_unit().items() if not units >> unit & 1]
        seconds = self.seconds * sum(nodes) / max(sum(self.nodes), 1)
        return replace(self, done=self.done & ~units, nodes=nodes, seconds=seconds)

    def fault(self) -> str | None:
        """Why no search can have recorded this, if so."""
        k, diameter, up_to, units, search_version = self.layout
        texts = self.run, self.by, self.version, self.started, self.ended, self.machine or ""
        if {*map(type, self.layout), *map(type, self.ends), *map(type, self.nodes)} != {int}:
            return "its figures are not all integers"
        if not (2 <= k <= _MOST_K and 2 * (k - 1) <= diameter <= _MOST_DIAMETER) or diameter % 2:
            return "no search asks that question"
        if (
            not (2 <= up_to <= min(k, _MOST_UP_TO) and units <= _MOST_UNITS)
            or units.bit_count() != 1
        ):
            return "no search cuts a question so"
        if fault := self.fault_of_units():
            return fault
        if not 0 <= min(self.nodes) <= max(self.nodes) <= _MOST_NODES:
            return "a count of nodes is out of range"
        if len(self.ends) >= k or not all(0 <= end <= _MOST_DIAMETER for end in self.ends):
            return "it rests on bounds that cannot be"
        if type(self.seconds) not in (int, float) or not 0 <= self.seconds <= _MOST_SECONDS:
            return "its CPU time is out of range"
        if not 0 < search_version < 2**31 or not all(map(_is_text, texts)):
            return "its provenance is not as a run records it"
        return None

    def fault_of_units(self) -> str | None:
        """The part of `fault` that is quick enough for every command."""
        if not 0 < self.layout.units <= _MOST_UNITS or not 0 < self.done <= self.layout.all_units:
            return "its units are not those of its cut"
        if len(self.nodes) != self.done.bit_count():
            return "it lacks a count of nodes for each unit"
        return None


def _is_text(value: object) -> bool:
    return type(value) is str and len(value) <= 10_000 and value == printable(value)


class StoredShare(NamedTuple):
    """A share in a store, with the `sources` that it came through, the last first.

    `retracted` are those of them that are, and `fault` says why it cannot be what it claims.
    """

    share: Share
    origin: ShareOrigin
    sources: tuple[Source, ...] = ()
    retracted: frozenset[Source] = frozenset()
    id: int = 0
    fault: str | None = None

    @classmethod
    def of(
        cls,
        share: Share,
        origin: ShareOrigin,
        sources: tuple[Source, ...],
        retracted: frozenset[Source],
        id: int,
    ) -> Self:
        """Release 0.3.0 took a share of any cut from a file, so its stores may hold such."""
        fault = share.fault_of_units() or (share.layout.fault() if origin == "imported" else None)
        return cls(share, origin, sources, retracted, id, fault)


class Checkpoint(NamedTuple):
    """How far a unit has come, and what that has cost."""

    cursor: int = 0
    nodes: int = 0
    seconds: float = 0.0


@dataclass(frozen=True)
class Refutation:
    """The work of exhaustive searches on one diameter for one k.

    Attributes:
        k: The size of the tuple.
        diameter: The diameter that is to be ruled out.
        state: `refuted` if it is. Else `partial`, `unsupported`, `retracted`, `contradicted` or
            `faulty`.
        units: Into how many units the work is cut.
        done: How many of them are searched.
        nodes: Their nodes of the search tree.
        seconds: Their CPU time.
        origin: The least trusted of their origins: `found`, `bundled` or `imported`.
        sources: The files and stores that they came through.
        by: Who searched them.
        runs: The numbers of those runs, if they are in this store.
        started: When the first began.
        ended: When the last ended.
        versions: The releases of boundsdb that searched them.
        search_version: The version of the search.
        up_to: The largest prime whose classes decide the units.
        ends: The lower bounds on H(k - 1), H(k - 2) and so on that the work rests on.
        machines: The processors and compilers that are on record.
    """

    k: int
    diameter: int
    state: State
    units: int
    done: int
    nodes: int
    seconds: float
    origin: ShareOrigin
    sources: tuple[str, ...]
    by: tuple[str, ...]
    runs: tuple[int, ...]
    started: str
    ended: str
    versions: tuple[str, ...]
    search_version: int
    up_to: int
    ends: tuple[int, ...]
    machines: tuple[str, ...] = ()
