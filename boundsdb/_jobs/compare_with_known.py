"""Set a user's tuples and claims against what is known: in the package, and in a store."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from threading import get_ident
from typing import TYPE_CHECKING

from boundsdb._bounds.bound_index import BoundIndex
from boundsdb._bounds.implied_bounds import VerifiedTuple
from boundsdb._bounds.prior_bounds import Before, on_arrival
from boundsdb._bundled import data_files
from boundsdb._bundled.bundled_dataset import BundledData
from boundsdb._core.records import Claim, least
from boundsdb._core.watcher import Watcher

if TYPE_CHECKING:  # The store's libraries are slow to import.
    from boundsdb._store.intake import Arrival

SITE = "https://math.mit.edu/~primegaps/"

WARNINGS_AT_MOST = 10


@dataclass(frozen=True)
class Comparison:
    """A verified tuple, the published diameter for its k, and that of the `best` tuple stored.

    `implied` is the bound that the larger k `implied_from` gives, if it is narrower than both. The
    tuple is a `record` if any of the three is known, and it is narrower than them all.
    """

    source: str
    k: int
    diameter: int
    published: int | None
    best: int | None
    record: bool
    implied: int | None = None
    implied_from: int | None = None


class KnownBounds:
    """What the package knows, and the store, if `in_store` gives one."""

    def __init__(self, in_store: Callable[[], BoundIndex | None], watcher: Watcher) -> None:
        self._in_store, self._watcher = in_store, watcher

    @property
    def _package(self) -> BoundIndex:
        return _package_for(get_ident(), data_files.FOLDER)

    def narrower_than_known(self, claims: Sequence[Claim]) -> list[tuple[Claim, int]]:
        """The claims that would count and beat the best bound, each with that bound."""
        stored = self._in_store()
        both = [self._package, *filter(None, [stored])]
        narrow = [(c, 0) for c in claims if not (stored and stored.rules_out(c.k, c.diameter))]
        for windows in (False, True):  # Tuples are listed only for the claims that are left.
            answers = [known.answers({c.k for c, _ in narrow}, windows) for known in both]
            best = ((c, least(*(each[c.k].diameter for each in answers)) or 0) for c, _ in narrow)
            narrow = [(claim, bound) for claim, bound in best if claim.diameter < bound]
        return narrow

    def compare(self, source: str, tuple_: VerifiedTuple) -> Comparison:
        """For a tuple that is not stored."""
        stored = self._in_store()
        return self._compare(source, tuple_, [_before(stored, tuple_)] if stored else [], ())

    def compare_stored(self, arrival: "Arrival") -> Comparison:
        """With what was known before it came. Its own contradictions are taken as told."""
        tuple_, before = VerifiedTuple(arrival.k, arrival.diameter, lambda: None), arrival.before
        return self._compare(
            arrival.label, tuple_, [(before, arrival.stored)], before.contradictions
        )

    def _compare(
        self,
        source: str,
        tuple_: VerifiedTuple,
        known: list[tuple[Before, int | None]],
        told: Iterable[str],
    ) -> Comparison:
        k, diameter = tuple_[:2]
        befores, stored = zip(*known, _before(self._package, tuple_), strict=True)
        published, best = least(*(before.published for before in befores)), least(*stored)
        bound = least(best, *(before.diameter for before in befores))
        implied = [
            (before.implied.diameter, before.implied.from_k)
            for before in befores
            if before.implied and before.implied.diameter == bound != least(published, best)
        ]
        record = diameter < (bound or 0)
        warnings = [each for before in befores for each in before.contradictions]
        warn(self._watcher, [each for each in dict.fromkeys(warnings) if each not in told])
        return Comparison(source, k, diameter, published, best, record, *min(implied, default=()))


@lru_cache(4)
def _package_for(_thread: int, _folder: object) -> BoundIndex:
    """It remembers its answers, so threads do not share it."""
    return BundledData().bound_index()


def _before(known: BoundIndex, tuple_: VerifiedTuple) -> tuple[Before, int | None]:
    return on_arrival(known, [tuple_])[0], known.answer(tuple_.k, windows=False).verified


def warn(watcher: Watcher, warnings: Sequence[str]) -> None:
    for warning in warnings[:WARNINGS_AT_MOST]:
        watcher.note(warning)
    if left := len(warnings[WARNINGS_AT_MOST:]):
        watcher.note(f"And {left} more such. `boundsdb status --json` lists them all.")
