"""All that one search reads and writes, as one record: a kernel reaches any of it from one pointer.

A tuple's offsets are even, so the search works on their halves, the *places* x = 0 .. diameter / 2.
Primes go by their index among the odd primes. After those of the root come three that are taken in
order, here called the first, the second and the third, and then up to eight in the lanes.
"""

from collections.abc import Collection, Mapping
from functools import lru_cache
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.bit_sieve.prime_table import odd_primes
from boundsdb.solver.exhaustive.question import ENDS, LARGEST_LANE, Question

Workspace = Any
"""A record of `_LAYOUT`. The fields that are read in blocks come first, to be aligned."""

PLACES = 1664
"""Room for the places of the largest diameter, and for 63 more."""

CLASSES = 512
"""Room for the classes of a prime. No admissible set in reach has so many elements, so the larger
primes are left out."""

_PRIMES = odd_primes(CLASSES).astype(np.int64)

NO_CLASS = 63
"""A class that no lane has. It stands for a place that the lane does not count."""

NOWHERE = int.from_bytes(bytes([NO_CLASS] * 8), "little")

SECOND, THIRD = 8, 10
"""A *slot* is one of the eight lanes, or a half of the second or the third prime, from these on."""

DEPTHS, BATCH, ROOM = 7, 64, 64 * 62 + 40
"""Each depth of the lanes has a stack with room for so many nodes, and takes them a batch at a
time. It holds less than one batch, and all the children of another."""

NODE, THIN = 4, 3
"""A node is so many blocks: three planes of excess, and then its thin classes."""

_LEAST_PLACES = 400
"""With fewer, the lanes save no time."""

MOST_CROWDING = 127
"""No least count is higher, so a prime that is so crowded adds nothing to a bound."""

_LIMITS = (100, 100, 12, 6, 3, 2, 0)
"""At each depth, a node with this deficit leaves the lanes for the deep search. A node there costs
some twenty of theirs, but its bound has more primes."""

_DEEP = len(_PRIMES) + 1
_BLOCKS = {
    "rows": (np.int64, (12 * 64, 8)),  # The classes that share a survivor with 64 * slot + class.
    "stack": (np.int64, (DEPTHS * ROOM * NODE, 8)),
    "struck": (np.int64, (BATCH * 64, 8)),  # The classes that each child takes a survivor from.
    "whole_lane": (np.int64, (8, 8)),
    "root_excess": (np.int64, (3, 8)),
    "deficits": (np.uint8, (BATCH, 8)),
    "alive": (np.uint8, PLACES),
    "deep_alive": (np.uint8, PLACES + CLASSES),
    "counts": (np.uint8, len(_PRIMES) * CLASSES),
}
_QUESTION = {
    **dict.fromkeys(("k", "places", "prime_count", "root_primes", "period", "lanes"), np.int64),
    "primes": (np.int64, len(_PRIMES)),
    "crowding": (np.uint8, len(_PRIMES)),  # Meetings past the first, with all larger primes.
    "barred": (np.int64, (len(_PRIMES), CLASSES // 64)),
    "columns": (np.uint16, (PLACES, len(_PRIMES))),  # Where in `counts` each place is counted.
    "true_residues": (np.int64, PLACES),  # A byte for each lane.
    "half_rows": (np.uint16, (PLACES, 2)),  # The place's rows for the second and the third prime.
    "meetings": (np.uint16, (8, 2048)),
    "limits": (np.int64, DEPTHS),
    "end_rules": np.int64,
    "end_places": (np.int64, ENDS),
    "end_counts": (np.int64, ENDS),
    "end_strikes": (np.int64, (10, 32, 2)),  # By prime, class and end: the 64 nearest places.
}
_LANES = {
    # As `true_residues`, for the root's survivors alone. Then again, less those that are spared.
    "residues": (np.int64, 2 * PLACES),
    "third_sizes": (np.int64, 32),
    "heights": (np.int64, DEPTHS),
    **dict.fromkeys(("least", "ties", "slack"), (np.int64, DEPTHS * ROOM)),
    "paths": (np.uint16, (DEPTHS * ROOM, 8)),
    **dict.fromkeys(("counted", "picked"), (np.uint8, BATCH)),
    "untried": (np.int64, BATCH),
    **dict.fromkeys(("children", "passed"), (np.uint16, BATCH * 64)),
    **dict.fromkeys(("first_struck", "second_struck"), (np.uint16, 128)),
}
_DEEP_SEARCH = {
    "also_barred": (np.int64, len(_PRIMES)),
    "trail": (np.int64, int(_PRIMES.sum())),  # Where in `counts` the classes are that it barred.
    **dict.fromkeys(("open_primes", "open_least", "open_crowding"), (np.uint8, (_DEEP, 8))),
    "deep_struck": (np.uint16, (_DEEP, 128)),
    **dict.fromkeys(
        ("next_prime", "deep_slack", "deep_pick", "deep_ties", "deep_lost", "trail_length"),
        (np.int64, _DEEP),
    ),
}
_PROGRESS = {
    "root": np.int64,
    "branch": np.int64,  # The class of the first prime.
    "handed_over": np.int64,  # The deep searches that are complete in this branch,
    "to_skip": np.int64,  # and how many of them an earlier call completed.
    "nodes": np.int64,
    "pending": np.int64,  # The lanes' nodes in this branch, which count once it is complete.
    "found": np.int64,
    "halted": np.int64,
}
_LAYOUT = np.dtype(
    list((_BLOCKS | _QUESTION | _LANES | _DEEP_SEARCH | _PROGRESS).items()), align=True
)


def lay_out(question: Question) -> Workspace:
    """A fresh workspace."""
    memory = np.zeros(_LAYOUT.itemsize + 64, np.uint8)
    start = -memory.ctypes.data % 64
    space = memory[start : start + _LAYOUT.itemsize].view(_LAYOUT)[0]
    for name, value in _tables(question).items():
        space[name] = value
    return space


def restrict(space: Workspace, only: Mapping[int, Collection[int]], largest: int) -> None:
    """Let each prime in `only` strike none but those classes, and none past `largest` any.

    This makes questions of the real widths whose answer is yes.
    """
    space["prime_count"] = _PRIMES.searchsorted(largest, "right")
    space["lanes"] = min(space["lanes"], max(space["prime_count"] - space["root_primes"] - 3, 0))
    for p, classes in only.items():
        others = np.isin(np.arange(CLASSES), list(classes), invert=True)
        space["barred"][_PRIMES.searchsorted(p)] |= _words(others)


@lru_cache(maxsize=8)
def _tables(question: Question) -> dict[str, Any]:
    last = question.diameter // 2
    root_primes = int(_PRIMES.searchsorted(question.cut.up_to, "right"))
    has_lanes = question.k >= LARGEST_LANE and last >= _LEAST_PLACES
    lanes = [int(p) for p in _PRIMES[root_primes + 3 :][:8] if p <= LARGEST_LANE and has_lanes]
    second, third = _PRIMES[root_primes + 1 :][:2].tolist()
    classes, primes = np.arange(CLASSES), _PRIMES[:, None]
    return {
        "k": question.k,
        "places": last + 1,
        "primes": _PRIMES,
        "prime_count": _PRIMES.searchsorted(question.k, "right"),
        "root_primes": root_primes,
        "period": prod(_PRIMES[:root_primes].tolist()),
        "lanes": len(lanes),
        "barred": _words((classes == 0) | (classes == last % primes) | (classes >= primes)),
        "crowding": np.triu(last // (primes * _PRIMES), 1).sum(axis=1).clip(max=MOST_CROWDING),
        "columns": _COLUMNS,
        "whole_lane": -np.eye(8, dtype=np.int64),
        "limits": _LIMITS,
        **_end_tables(question),
        **(_lane_tables(second, third, lanes, last + 1) if lanes else {}),
    }


_COLUMNS = (np.arange(PLACES)[:, None] % _PRIMES + CLASSES * np.arange(len(_PRIMES))).astype("u2")


def _end_tables(question: Question) -> dict[str, Any]:
    """Rule j asks for j + 1 survivors within diameter - H(k - j) of each end."""
    last, near = question.diameter // 2, np.arange(64)
    reaches = [(question.diameter - bound) // 2 for bound in question.ends[:ENDS]]
    rules = [(j, reach) for j, reach in enumerate(reaches[: question.k - 1], 1) if reach < 64]
    unused = [(0, 0)] * (ENDS - len(rules))
    ends = np.array([near, last - near])
    return {
        "end_rules": len(rules),
        "end_places": [_words(near <= reach)[0] for _, reach in rules + unused],
        "end_counts": [j + 1 for j, _ in rules + unused],
        "end_strikes": _words(
            ends % _PRIMES[:10, None, None, None] == np.arange(32)[:, None, None]
        )[..., 0],
    }


def _lane_tables(second: int, third: int, lanes: list[int], places: int) -> dict[str, Any]:
    x = np.arange(PLACES)
    residues = np.full((PLACES, 8), NO_CLASS, np.uint8)
    residues[:, : len(lanes)] = x[:, None] % lanes
    # Within a half, no class meets a class of the lanes twice.
    half_rows = [
        64 * (slot + (x >= p * lanes[0])) + x % p for slot, p in ((SECOND, second), (THIRD, third))
    ]
    # A path names class a of a slot by n = 128 * slot + 64 - a. It first meets class c of a lane
    # at the place `meetings[lane, n + c] - n`. If either is the first lane, that is in the second
    # half of `residues`.
    meetings = np.zeros((8, 16, 128), np.int64)
    spares = places > lanes[0] * lanes[1]
    slots = [*enumerate(lanes), (SECOND, second), (THIRD, third)]
    for lane, q in enumerate(lanes):
        for slot, p in slots:
            if p != q:
                steps = p * ((np.arange(128) - 64) * pow(p, -1, q) % q)
                table = PLACES * (spares and 0 in (lane, slot))
                meetings[lane, slot] = np.minimum(steps, places) + table + 128 * slot + 64
    return {
        "true_residues": residues.view(np.int64)[:, 0],
        "half_rows": np.transpose(half_rows),
        "meetings": meetings.reshape(8, -1),
    }


def _words(bits: NDArray[np.bool_]) -> NDArray[np.int64]:
    return np.packbits(bits, axis=-1, bitorder="little").view(np.int64)
