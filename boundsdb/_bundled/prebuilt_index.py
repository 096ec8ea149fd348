"""What is worked out from the other files when they change, so that no answer has to.

It is JSON Lines: the checksum of the rest, a line for each field of `Index`, and a `Row` a tuple.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple

from boundsdb._bundled import bundled_refutations, bundled_tuples, data_files, published_figures
from boundsdb._core.bound_records import LowerBound

NAME = "index.jsonl"

SOURCES = (bundled_tuples.NAME, bundled_refutations.NAME)
"""The files that it answers for. It has their checksums."""


class Row(NamedTuple):
    """The fields of a tuple's `Entry` that are not in `Index`."""

    first: int
    mirrored: bool
    by: str | None
    date: str | None
    task: int | None
    method: str | None
    seed: int | None
    budget: int | None
    version: str | None
    beat: int | None
    parents: Sequence[str]


@dataclass(frozen=True)
class Index:
    """`ks`, `diameters`, `digests` and `rows` have an item for each tuple, in order."""

    checksums: Sequence[str]
    streams: Sequence[Sequence[int]]
    ks: Sequence[int]
    diameters: Sequence[int]
    digests: Sequence[str]
    dominated_below: Mapping[str, int]  # By digest, as in `VerifiedTuple`.
    searched: Sequence[Sequence[int]]  # Each k and the bound that the refutations give.
    stated: Sequence[tuple[int, int]]  # The same for `Proofs.stated`.
    status: Mapping[str, Any]
    rows: Sequence[bytes]  # Each is parsed when it is wanted.

    def row(self, number: int) -> Row:
        return Row(*json.loads(self.rows[number]))

    @cached_property
    def numbers(self) -> dict[str, int]:
        """By digest."""
        return {digest: number for number, digest in enumerate(self.digests)}

    @cached_property
    def lower_bounds(self) -> list[LowerBound]:
        return [LowerBound(k, lower, "search") for k, lower in self.searched]

    def pack(self) -> bytes:
        lines = [compact({each.name: getattr(self, each.name)}) for each in fields(self)[:-1]]
        content = b"".join(line + b"\n" for line in (*lines, *self.rows))
        return compact(data_files.checksum(content)) + b"\n" + content


def compact(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def index() -> Index:
    read = data_files.parsed(NAME, _unpack)
    for name, checksum in zip(SOURCES, read.checksums, strict=True):
        if data_files.source(name).sha256 != checksum:
            raise data_files.damaged(name, f"it does not match its checksum in {NAME}")
    return read


def bundled_lower_bounds() -> list[LowerBound]:
    """Every lower bound that the package states."""
    return [*published_figures.marks(), *published_figures.lower_bounds(), *index().lower_bounds]


def _unpack(packed: bytes) -> Index:
    checksum, _, content = packed.partition(b"\n")
    if checksum != compact(data_files.checksum(content)):
        raise ValueError("it does not match its checksum")
    lines, count = content.splitlines(), len(fields(Index)) - 1
    named = {name: value for line in lines[:count] for name, value in json.loads(line).items()}
    return Index(**named, rows=lines[count:])
