"""What was known of each tuple's k when it came: what it must beat to be a record."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from boundsdb._bounds.bound_index import BoundIndex
from boundsdb._bounds.implied_bounds import NO_BOUND, VerifiedTuple, narrow


class PriorBounds(NamedTuple):
    diameter: int | None  # The best upper bound.
    verified: int | None  # That of the narrowest tuple for k itself.
    published: int | None
    implied_from: int | None  # The larger k that gives `diameter`, if one does.
    contradictions: Sequence[str]  # A warning for each lower bound that the new tuple disproves.

    def with_tuple(self, verified: int | None) -> "PriorBounds":
        """Once a tuple of that diameter has come for k itself."""
        if verified is None:
            return self
        best = min(verified, self.diameter or verified)
        from_k = self.implied_from if best == self.diameter else None
        return self._replace(diameter=best, verified=verified, implied_from=from_k)


def on_arrival(bound_index: BoundIndex, tuples: Sequence[VerifiedTuple]) -> list[PriorBounds]:
    """The tuples come in order, so each must also beat what earlier, larger ones imply.

    No larger tuple is listed for one that fails to beat the figures of a published k.
    """
    answers = bound_index.answers({tuple_.k for tuple_ in tuples}, windows=False)
    closer = {
        k
        for k, diameter, *_ in tuples
        if answers[k].published is None or diameter < (answers[k].diameter or NO_BOUND)
    }
    answers |= bound_index.answers([k for k in closer if bound_index.has_larger(k)])
    result, largest = [], 0
    for index, tuple_ in enumerate(tuples):
        k, answer = tuple_.k, answers[tuple_.k]
        best, from_k = answer.diameter, answer.implied_from
        if k in closer and k < largest:
            bounds = np.array([best or NO_BOUND])
            if credit := narrow(tuples[:index], np.array([k]), bounds):
                best, from_k = int(bounds[0]), credit[0].k
        warnings = bound_index.contradictions(tuple_)
        result.append(PriorBounds(best, answer.verified, answer.published, from_k, warnings))
        largest = max(largest, k)
    return result
