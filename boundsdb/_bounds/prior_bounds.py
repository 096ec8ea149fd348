"""What was known of each tuple's k when it came: what it must beat to be a record."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from boundsdb._bounds.bound_index import BoundIndex
from boundsdb._bounds.implied_bounds import NO_BOUND, VerifiedTuple, narrow
from boundsdb._core.bound_records import Implied


class Before(NamedTuple):
    """The best bound, the published one, and the best where that is `implied` by a larger k.

    `contradictions` warn of the lower bounds that the tuple disproves.
    """

    diameter: int | None
    published: int | None
    implied: Implied | None
    contradictions: Sequence[str]


def on_arrival(bound_index: BoundIndex, tuples: Sequence[VerifiedTuple]) -> list[Before]:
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
        implied = Implied(k, best, from_k) if best and from_k else None
        result.append(Before(best, answer.published, implied, bound_index.contradictions(tuple_)))
        largest = max(largest, k)
    return result
