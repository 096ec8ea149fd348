"""A plain exhaustive search, to run again what the solver's search has refuted.

It strikes a class, searches on, and then bars that class. It prunes in three ways: by the end rule,
by the bound, and by closing a prime that has an empty class.
docs/mathematics/exhaustive-search.md proves each.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from math import isqrt, prod
from typing import Any, NamedTuple

import numba
import numpy as np

from boundsdb._core.watcher import Progress

_SLOTS = 7
"""A node keeps the counts of so many open primes, each in a *slot*."""

_PRIME, _LEAST, _TIES = range(3)
"""A slot's fields: the prime's index, its least count, and how many classes have that count."""

_BARRED = 30_000
"""Added to the count of a class that may not be struck."""

_ROW = 64
"""A prime's columns are padded with barred ones to a multiple of this, so that loops vectorise."""

_compiled: Callable[[Any], Callable[..., Any]] = numba.njit(
    nogil=True, error_model="numpy", forceinline=True
)


class _Facts(NamedTuple):
    last: int  # The place of the diameter.
    primes: Any
    ends: Any  # Lower bounds on H(k - 1), H(k - 2) and so on.
    barred: Any
    shared: Any  # [i, j]: the most places that a class of prime i shares with one of prime j.


class _Nodes(NamedTuple):
    """Each has a row for each depth."""

    alive: Any
    slots: Any  # [slot, field]
    counts: Any  # [slot, column]
    lost: Any  # The survivors in the class that is being struck.


def search_unit(
    k: int,
    diameter: int,
    ends: Sequence[int],
    up_to: int,
    units: int,
    unit: int,
    progress: Progress | None = None,
) -> list[tuple[int, ...]]:
    """Admissible k-tuples from 0 to `diameter` in one unit: none only if it holds none."""
    primes, last = _odd_primes(up_to), diameter // 2
    period, found = prod(primes), set()
    roots = [
        root
        for root in range(unit, period, units)
        if root <= (last - root) % period and all(root % p not in (0, last % p) for p in primes)
    ]
    for done, root in enumerate(roots):
        if progress:
            progress(done, len(roots))
        for survivors in search(k, diameter, ends, {p: [root % p] for p in primes}, k):
            found.add((*survivors[: k - 1], diameter))
    return sorted(found)


def search(
    k: int, diameter: int, ends: Sequence[int], only: Mapping[int, Collection[int]], largest: int
) -> Iterator[tuple[int, ...]]:
    """Sets of k or more even integers, with 0 and `diameter`, that miss a class modulo each prime
    up to `largest`. Every such set is within one of these. A prime in `only` misses one of those
    columns.
    """
    primes, last = np.array(_odd_primes(largest), np.int64), diameter // 2
    if _BARRED + last // 3 + 1 > np.iinfo(np.int16).max:
        raise ValueError(f"the counts of diameter {diameter} would overflow")
    barred = np.full((len(primes), largest + _ROW), _BARRED, np.int16)
    for row, p in zip(barred, primes, strict=True):
        row[list(only.get(p, range(p)))] = 0
        row[0] = row[last % p] = _BARRED
    shared = last // np.outer(primes, primes) + 1
    facts = _Facts(last, primes, np.array(ends[: k - 1], np.int64), barred, shared)
    depths = len(primes) + 1
    nodes = _Nodes(
        alive=np.zeros((depths, last + largest + _ROW), np.uint8),
        slots=np.zeros((depths, _SLOTS, 3), np.int64),
        counts=np.zeros((depths, _SLOTS, largest + _ROW), np.int16),
        lost=np.zeros((depths, last + 1), np.uint32),
    )
    nodes.alive[0, : last + 1] = 1
    found = numba.typed.List.empty_list(numba.uint8[::1])
    _search(facts, nodes, 0, 0, 0, last + 1 - k, found)
    return (tuple((2 * np.flatnonzero(places)).tolist()) for places in found)


def _odd_primes(most: int) -> list[int]:
    return [n for n in range(3, most + 1, 2) if all(n % m for m in range(3, isqrt(n) + 1))]


@_compiled
def _search(
    facts: _Facts, nodes: _Nodes, depth: int, used: int, prime: int, slack: int, found: Any
) -> None:
    """Go on from the survivors at this depth, of which `slack` may be lost. The open primes are
    those in the `used` slots, and all from the index `prime` on.
    """
    alive, slots, counts = nodes.alive[depth], nodes.slots[depth], nodes.counts[depth]
    if slack < 0 or not _ends_hold(alive[: facts.last + 1], facts.ends):
        return
    while used < _SLOTS and prime < len(facts.primes):
        _count(alive, facts.last, facts.primes[prime], facts.barred[prime], counts[used])
        _fill(facts, prime, counts[used], slots[used])
        used += _is_open(slots[used])
        prime += 1
    if used == 0:
        found.append(alive.copy())
        return
    while _bound(facts, slots[:used]) <= slack:
        slot = _pick(facts, slots[:used])
        p, least = facts.primes[slots[slot, _PRIME]], slots[slot, _LEAST]
        for column in range(p):
            if counts[slot, column] == least:
                left = _strike(facts, nodes, depth, used, p, column)
                if least + _bound(facts, nodes.slots[depth + 1, :left]) <= slack:
                    after = nodes.alive[depth + 1]
                    for x in range(facts.last + 1):
                        after[x] = alive[x]
                    after[column::p] = 0
                    _search(facts, nodes, depth + 1, left, prime, slack - least, found)
                counts[slot, column] += _BARRED
        _fill(facts, slots[slot, _PRIME], counts[slot], slots[slot])


@_compiled
def _strike(facts: _Facts, nodes: _Nodes, depth: int, used: int, p: int, column: int) -> int:
    """Fill the next depth's slots with the primes that stay open, and return how many do."""
    lost, losses, left = nodes.lost[depth], 0, 0
    for x in range(column, facts.last + 1, p):
        lost[losses] = x
        losses += nodes.alive[depth, x]
    for slot in range(used):
        prime = nodes.slots[depth, slot, _PRIME]
        before, after = nodes.counts[depth, slot], nodes.counts[depth + 1, left]
        for each in range(_padded(facts.primes[prime])):
            after[each] = before[each]
        for x in lost[:losses]:
            after[x % np.uint32(facts.primes[prime])] -= 1
        _fill(facts, prime, after, nodes.slots[depth + 1, left])
        left += _is_open(nodes.slots[depth + 1, left])
    return left


@_compiled
def _bound(facts: _Facts, slots: Any) -> int:
    """How many more survivors must be lost."""
    bound = 0
    for slot in range(len(slots)):
        bound += max(_own_loss(facts, slots, slot), 0)
    return bound


@_compiled
def _own_loss(facts: _Facts, slots: Any, slot: int) -> Any:
    """The least that a slot's prime strikes, less all that the slots before it could share."""
    loss = slots[slot, _LEAST]
    for before in range(slot):
        loss -= facts.shared[slots[before, _PRIME], slots[slot, _PRIME]]
    return loss


@_compiled
def _pick(facts: _Facts, slots: Any) -> int:
    """The slot to branch on: small primes in order, then the fewest ties. Any would be sound."""
    if (facts.primes[slots[0, _PRIME]] + 4) ** 2 <= facts.last:
        return 0
    pick = 0
    for slot in range(len(slots)):
        if _own_loss(facts, slots, slot) >= 0 and slots[slot, _TIES] <= slots[pick, _TIES]:
            pick = slot
    return pick


@_compiled
def _ends_hold(alive: Any, ends: Any) -> bool:
    """Whether, from each end, survivor j leaves room for k - j elements from it on."""
    last = len(alive) - 1
    for side in (0, last):
        j = steps = 0
        while j < len(ends):
            steps += 1
            if 2 * (last - steps) < ends[j] or steps > last:
                return False
            j += alive[abs(side - steps)]
    return True


@_compiled
def _count(alive: Any, last: int, p: int, barred: Any, counts: Any) -> None:
    """Count the survivors in each column modulo p."""
    for column in range(_padded(p)):
        counts[column] = barred[column]
    for x in range(0, last + 1, p):
        row = alive[x:]
        for column in range(_padded(p)):
            counts[column] += row[column]


@_compiled
def _fill(facts: _Facts, prime: int, counts: Any, slot: Any) -> None:
    """Fill a prime's slot from its counts."""
    least, ties = counts[0], np.int16(0)
    for column in range(_padded(facts.primes[prime])):
        least = min(least, counts[column])
    for column in range(_padded(facts.primes[prime])):
        ties = np.int16(ties + (counts[column] == least))
    slot[_PRIME], slot[_LEAST], slot[_TIES] = prime, least, ties


@_compiled
def _is_open(slot: Any) -> bool:
    """Whether the slot's prime has no empty class."""
    return bool(slot[_LEAST] > 0)


@_compiled
def _padded(p: int) -> int:
    return (p // _ROW + 1) * _ROW
