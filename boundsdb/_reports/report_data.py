"""What every export is made from."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from boundsdb._core.records import Bound, Certificate, Classes, CreditedBound, Entry, Offsets


@dataclass(frozen=True)
class Report:
    credited_bounds: Sequence[CreditedBound]
    as_of: str | None
    offsets_of: Callable[[Entry], Offsets]
    certificate_of: Callable[[Entry], Certificate]
    witness_of: Callable[[Entry], Iterator[Classes]]

    @property
    def bounds(self) -> list[Bound]:
        return [credited.bound for credited in self.credited_bounds]

    @property
    def new(self) -> list[Bound]:
        return [bound for bound in self.bounds if bound.improvement]
