"""What the package alone knows of the bounds. A tuple is verified only if it must be listed."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import islice

from boundsdb._bounds import published
from boundsdb._bounds.knowledge import Knowledge
from boundsdb._bounds.windows import Held
from boundsdb._ground.records import Offsets
from boundsdb._ground.refutations import StoredShare
from boundsdb._sources import bundle, large
from boundsdb._verifier import verify


def package_knowledge(searched: Sequence[StoredShare] = ()) -> Knowledge:
    floors = [*published.marks(), *published.lower_bounds()]
    known = Knowledge(published.claims(), floors, searched)
    shipped = bundle.shipped(bundle.TUPLES.read_bytes())
    known.hold(
        Held(k, diameter, partial(_offsets, shipped, row), shipped=True)
        for row, (k, diameter) in enumerate(shipped.sizes)
    )
    known.hold(
        Held(each.k, each.diameter, lambda: None, release=each.release) for each in large.records()
    )
    return known


@lru_cache(32)
def _offsets(shipped: bundle.Bundle, row: int) -> Offsets | None:
    k = shipped.sizes[row][0]
    first = bisect_left(shipped.sizes, (k, 0))
    each = next(islice(shipped.submissions([k]), row - first, None))
    return verify(each.elements, each.k, each.diameter, each.witness).offsets
