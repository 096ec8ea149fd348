"""What every export is made from."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from boundsdb._ground.records import Bound, Entry, Offsets, Standing


@dataclass(frozen=True)
class Report:
    standings: Sequence[Standing]
    as_of: str | None
    offsets_of: Callable[[Entry], Offsets]

    @property
    def bounds(self) -> list[Bound]:
        return [standing.bound for standing in self.standings]

    @property
    def new(self) -> list[Bound]:
        return [bound for bound in self.bounds if bound.improvement]

    def tuple_files(self) -> Iterator[tuple[Standing, str, bytes]]:
        """The name and content of each best tuple's file, in the site's format."""
        for standing in self.standings:
            if best := standing.best:
                text = "\n".join(map(str, self.offsets_of(best).tolist())) + "\n"
                yield standing, f"admissible_{best.k}_{best.diameter}.txt", text.encode()


def published_figures(as_of: str | None) -> str:
    """What "new" is measured against."""
    return f"the published figures of {as_of}" if as_of else "the published figures in the store"
