"""Set a user's tuples and claims against what is known: in the package, and in a store."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass

from boundsdb._ground.records import Bound
from boundsdb._jobs.bundled import bundled_bounds
from boundsdb._reports.report import TABLE_END

SITE = "https://math.mit.edu/~primegaps/"

_SITE_KS = range(2, TABLE_END + 1)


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

    def __init__(self, in_store: Callable[[list[int]], Iterable[Bound]] = lambda _: ()) -> None:
        self._in_store = in_store
        self._bundled: dict[int, Bound | None] = {}

    def narrowest(self, ks: Collection[int]) -> dict[int, int]:
        """The best bound for each of the k that has one."""
        bounds = [*self._in_package(ks), *self._in_store(sorted(set(ks)))]
        return {b.k: b.diameter for b in sorted(bounds, key=lambda b: b.diameter, reverse=True)}

    def compare(self, source: str, k: int, diameter: int) -> Comparison:
        stored = next(iter(self._in_store([k])), None)
        figures = (stored.published, stored.verified) if stored else (None, None)
        return self.compare_with(source, k, diameter, *figures)

    def compare_with(
        self, source: str, k: int, diameter: int, published: int | None, best: int | None
    ) -> Comparison:
        """The last two are the store's, from before the tuple came."""
        for bundled in self._in_package([k]):
            published, best = _least(published, bundled.published), _least(best, bundled.verified)
        bound = _least(published, best)
        return Comparison(source, k, diameter, published, best, diameter < (bound or 0))

    def _in_package(self, ks: Collection[int]) -> list[Bound]:
        if missing := set(ks) - self._bundled.keys():
            missing.update(_SITE_KS)
            self._bundled |= dict.fromkeys(missing) | bundled_bounds(missing)
        return [bound for k in ks if (bound := self._bundled[k])]


def _least(*diameters: int | None) -> int | None:
    return min((diameter for diameter in diameters if diameter is not None), default=None)
