"""Set a user's tuples and claims against what is known: in the package, and in a store."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass

from boundsdb._ground.records import Bound
from boundsdb._reports.report import TABLE_END
from boundsdb._sources import bundle

SITE = "https://math.mit.edu/~primegaps/"

_SITE_KS = range(2, TABLE_END + 1)

Figures = tuple[int | None, int | None]
"""For one k: the published diameter, and that of the narrowest tuple held."""


@dataclass(frozen=True)
class Comparison:
    """A verified tuple, the published diameter for its k, and that of the `best` tuple held.

    It is a `record` if either is known, and it is narrower than both.
    """

    source: str
    k: int
    diameter: int
    published: int | None
    best: int | None
    record: bool


class Known:
    """The bundled bounds, which are read once, and those that `in_store` gives for some k."""

    def __init__(self, in_store: Callable[[list[int]], Iterable[Bound]]) -> None:
        self._in_store = in_store
        self._bundled: dict[int, Figures] = {}

    def narrowest(self, ks: Collection[int]) -> dict[int, int]:
        """The best bound for each of the k that has one."""
        stored = {bound.k: bound.diameter for bound in self._in_store(sorted(set(ks)))}
        self._read_bundled(ks)
        return {k: least for k in ks if (least := _least(stored.get(k), *self._bundled[k]))}

    def compare(self, source: str, k: int, diameter: int) -> Comparison:
        stored = next(iter(self._in_store([k])), None)
        figures = (stored.published, stored.verified) if stored else (None, None)
        return self.compare_with(source, k, diameter, figures)

    def compare_with(self, source: str, k: int, diameter: int, stored: Figures) -> Comparison:
        """`stored` is what the store had before the tuple came."""
        self._read_bundled([k])
        published, best = map(_least, stored, self._bundled[k])
        bound = _least(published, best)
        return Comparison(source, k, diameter, published, best, diameter < (bound or 0))

    def _read_bundled(self, ks: Collection[int]) -> None:
        if missing := set(ks) - self._bundled.keys():
            self._bundled |= bundled_figures(missing.union(_SITE_KS))


def bundled_figures(ks: Collection[int]) -> dict[int, Figures]:
    """As the package's files state them. No tuple is checked again."""
    published = {c.k: c.diameter for table in bundle.published_tables(ks) for c in table.claims}
    held = dict(sorted(bundle.shipped(bundle.TUPLES.read_bytes()).sizes, reverse=True))
    return {k: (published.get(k), held.get(k)) for k in ks}


def _least(*diameters: int | None) -> int | None:
    return min((diameter for diameter in diameters if diameter is not None), default=None)
