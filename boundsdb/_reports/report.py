"""What every export is made from."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from boundsdb._ground.records import Bound, Certificate, Classes, Entry, Offsets, Standing

TABLE_END = 5000
"""The published table has every k up to here, and few past it."""


@dataclass(frozen=True)
class Report:
    standings: Sequence[Standing]
    as_of: str | None
    offsets_of: Callable[[Entry], Offsets]
    certificate_of: Callable[[Entry], Certificate]
    witness_of: Callable[[Entry], Iterator[Classes]]

    @property
    def bounds(self) -> list[Bound]:
        return [standing.bound for standing in self.standings]

    @property
    def new(self) -> list[Bound]:
        return [bound for bound in self.bounds if bound.improvement]


def published_figures(as_of: str | None) -> str:
    """What "new" is measured against."""
    return f"the published figures of {as_of}" if as_of else "the published figures in the store"
