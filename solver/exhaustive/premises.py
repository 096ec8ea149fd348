"""The inequalities between constants that docs/mathematics/exhaustive-search.md rests on.

They are checked for each question before it is searched.
"""

from functools import lru_cache

from boundsdb.solver.exhaustive.class_counts import THICK
from boundsdb.solver.exhaustive.deep_search import BARRED
from boundsdb.solver.exhaustive.lane_search import MOST_SLACK
from boundsdb.solver.exhaustive.question import BRANCHES, Question
from boundsdb.solver.exhaustive.root_search import MOST_LEAST
from boundsdb.solver.exhaustive.workspace import (
    BATCH,
    DEPTHS,
    MOST_CROWDING,
    NO_CLASS,
    PLACES,
    ROOM,
    Workspace,
    lay_out,
)


@lru_cache(maxsize=8)
def check_premises(question: Question) -> None:
    space = lay_out(question)
    premises = _of_the_deep_search(space) | (_of_the_lanes(space) if space["lanes"] else {})
    if false := [premise for premise, holds in premises.items() if not holds]:
        raise AssertionError(f"for {question} it is false that {', or that '.join(false)}")


def _of_the_deep_search(space: Workspace) -> dict[str, bool]:
    places, open_primes = (
        space["places"],
        space["primes"][space["root_primes"] : space["prime_count"]],
    )
    largest_count = max(-(-places // open_primes), default=0)
    return {
        "a block can be loaded from any place": places + 63 <= PLACES,
        "no count looks barred": largest_count <= BARRED - 2,
        "a barred count fits in a byte": BARRED + largest_count <= 255,
        "a class fits in the list of struck places": largest_count < space["deep_struck"].shape[1],
        "a clipped crowding cancels any least count": largest_count <= MOST_CROWDING <= 127,
        "the survivors can be summed in bytes": PLACES // 64 <= 255,
    }


def _of_the_lanes(space: Workspace) -> dict[str, bool]:
    places, after_root = space["places"], space["primes"][space["root_primes"] :]
    first, second, third = after_root[:3]
    lanes = after_root[3:][: space["lanes"]]
    largest_first_bound = sum(max(MOST_LEAST - rank, 0) for rank in range(8))
    return {
        "no bound refutes a node whose slack is clipped": largest_first_bound <= MOST_SLACK,
        # A bound passes the slack by one at most, and a least count its own term by the rank.
        "a bound and a least count fit in a signed byte": MOST_SLACK + 1 + 7 <= 127,
        "no excess looks barred": THICK < 0b111,
        "a half meets a class of the lanes once at most": places <= 2 * second * lanes[0],
        "classes past the first lane meet once at most": places <= lanes[1] * lanes[2],
        "no lane has the class of the spared places": lanes[-1] <= NO_CLASS < 64,
        "a stack holds the children of a batch": BATCH - 1 + BATCH * lanes[-1] <= ROOM,
        "no node branches at the last depth": space["limits"][DEPTHS - 1] == 0,
        "a path holds all of its choices": space["paths"].shape[1] >= DEPTHS + 1,
        "the first prime fits in a cursor": first < BRANCHES,
        "the third prime fits in its tables": third < len(space["third_sizes"]),
    }
