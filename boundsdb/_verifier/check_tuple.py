"""Check a list of integers: find, for each prime, a class that it misses."""

from collections.abc import Iterable
from itertools import islice
from operator import index

import numpy as np

from boundsdb._core.errors import NotAdmissibleError
from boundsdb._core.limits import MAX_DIAMETER, MAX_LISTED
from boundsdb._core.records import Certificate, Classes, Offsets
from boundsdb._core.watcher import Progress
from boundsdb._verifier.residue_classes import (
    Integers,
    by_rule,
    filled,
    halve,
    in_order,
    modulo,
    odd_primes,
    positions,
    struck,
)

_MAX_WIDE_K = 10**6
_BLOCK = 8192


def as_offsets(elements: Iterable[int]) -> tuple[int, Offsets]:
    """The least element, and how far each is from it, ascending."""
    if isinstance(elements, np.ndarray) and elements.dtype.kind in "iu" and elements.ndim == 1:
        values = np.sort(elements.astype(f"{elements.dtype.kind}8", copy=False), kind="stable")
    else:
        try:  # Python's integers cannot overflow.
            values = np.array(sorted(map(index, islice(elements, MAX_LISTED + 1))), dtype=object)
        except TypeError as error:
            raise NotAdmissibleError(f"a tuple is a list of integers: {error}") from None
    if not 2 <= len(values) <= MAX_LISTED:
        count = len(values) if len(values) < 2 else "more: give its certificate"
        raise NotAdmissibleError(f"a tuple lists 2 to {MAX_LISTED} elements, and this has {count}")
    if int(values[-1]) - int(values[0]) > MAX_DIAMETER:
        raise NotAdmissibleError(f"the diameter is past the limit of {MAX_DIAMETER}")
    offsets = (values - values[0]).astype(np.int64)
    for repeated in values[1:][offsets[1:] == offsets[:-1]]:
        raise NotAdmissibleError(f"the element {repeated} is repeated")
    return int(values[0]), offsets


def check(
    first: int, offsets: Offsets, witness: Classes | Certificate | None, tick: Progress
) -> Certificate:
    """A sieve that the offsets survive. A stated class must be right, and the rest are sought."""
    k, primes = len(offsets), odd_primes(len(offsets))
    if (offsets & 1).any():
        raise filled(2)
    table = Narrow(offsets // 2) if offsets[-1] <= 100 * k else _Wide(offsets // 2)
    if isinstance(witness, Certificate):
        centres = witness.centres
        residues = struck(centres, in_order(witness.classes), primes)
        _check_stated(table, first, primes, residues, tick)
    else:
        stated, missed = _rows_for_offsets(witness, first)
        _check_stated(table, first, stated, missed, tick)
        centres = _guess_centres(table, primes, int(offsets[-1]))
        residues = by_rule(centres, primes)
        known = positions(stated[stated <= k], primes)
        residues[known] = missed[stated <= k]
        unknown = np.delete(np.arange(len(primes)), known)
        guesses = zip(
            primes[unknown].tolist(), halve(residues, primes)[unknown].tolist(), strict=True
        )
        for done, (p, column) in enumerate(guesses):
            if table.holds(p, column):
                residues[unknown[done]] = 2 * table.empty_column(p) % p
            tick(done, len(unknown))
    listed = np.column_stack([primes, residues])[residues != by_rule(centres, primes)]
    return Certificate(k, int(offsets[-1]), centres, listed)


class _Wide:
    """The places of a tuple, whose columns are found by division."""

    def __init__(self, places: Integers) -> None:
        if len(places) > _MAX_WIDE_K:
            raise NotAdmissibleError(
                f"past k = {_MAX_WIDE_K}, a diameter of over 100 k would take too long to check"
            )
        self.k, self._places = len(places), places

    def holds(self, p: int, column: int) -> bool:
        return column in self._places % p

    def empty_column(self, p: int) -> int:
        counts = np.bincount(self._places % p, minlength=p)
        if counts.all():
            raise filled(p)
        return int(counts.argmin())


class Narrow:
    """The same with no division: a byte for each place, written out in rows of p."""

    def __init__(self, places: Integers) -> None:
        self.k, self._length = len(places), int(places[-1]) + 1
        self._bytes = bytearray(self._length + len(places))
        self._member = np.frombuffer(self._bytes, np.uint8)
        self._member[places] = 1
        self._head = 8 * self._length // len(places)  # These rows hit all but 1 column in e^8.

    def holds(self, p: int, column: int) -> bool:
        return 1 in self._bytes[column::p]

    def empty_column(self, p: int) -> int:
        rows = self._member[: -(-self._length // p) * p].reshape(-1, p)
        for start in range(0, p, _BLOCK):
            hit: bytes = np.bitwise_or.reduce(rows[: self._head, start : start + _BLOCK]).tobytes()
            at = hit.find(0)
            while at >= 0:
                if not self.holds(p, start + at):
                    return start + at
                at = hit.find(0, at + 1)
        raise filled(p)


def _rows_for_offsets(witness: Classes | None, first: int) -> tuple[Integers, Integers]:
    """A witness's odd primes, and their classes less the first element. Checks its row for 2."""
    primes, residues = in_order(np.zeros(0, np.int64) if witness is None else witness).T
    if 2 in primes[:1]:
        if residues[0] == first % 2:
            raise _wrong(first, 2, 0)
        primes, residues = primes[1:], residues[1:]
    for p in primes[primes > MAX_LISTED]:
        raise NotAdmissibleError(f"the witness lists {p}, which is past the limit of {MAX_LISTED}")
    positions(primes, odd_primes(int(primes.max(initial=2))))
    return primes, (residues - modulo(first, primes)) % primes


def _check_stated(
    table: Narrow | _Wide, first: int, primes: Integers, residues: Integers, tick: Progress
) -> None:
    columns = halve(residues, primes).tolist()
    for done, p in enumerate(primes.tolist()):
        if table.holds(p, columns[done]):
            if p <= table.k:
                table.empty_column(p)  # If there is none, that is the better reason.
            raise _wrong(first, p, int(residues[done]))
        if not done % 32:
            tick(done, len(primes))


def _guess_centres(table: Narrow | _Wide, primes: Integers, diameter: int) -> tuple[int, int]:
    """The centres that fit the small primes, by the Chinese remainder theorem.

    A good guess saves search and shortens the certificate. Nothing rests on it.
    """
    centres, products = [0, 0], [1, 1]
    for p in primes[:40].tolist():
        column, kind = table.empty_column(p), p % 4 // 2
        b, product = centres[kind], products[kind]
        if p not in (5, 13) and product < min(32 * diameter, 2**50):  # Sieves often free 5 and 13.
            b += product * ((-4 * column - b) * pow(product, -1, p) % p)
            product *= p
            centres[kind], products[kind] = (b + product // 2) % product - product // 2, product
    return centres[0], centres[1]


def _wrong(first: int, p: int, residue: int) -> NotAdmissibleError:
    return NotAdmissibleError(
        f"the witness is wrong: an element is {(first + residue) % p} modulo {p}, "
        "which it says is missed"
    )
