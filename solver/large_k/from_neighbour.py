"""Start from the sieve of a stored tuple for a nearby k."""

from math import log

import numpy as np

from boundsdb.solver.bit_sieve.prime_table import odd_primes
from boundsdb.solver.bit_sieve.usual_widths import sieve_scale
from boundsdb.solver.inputs_and_outputs import Outline, SieveCertificate
from boundsdb.solver.large_k.sliding_window import Rule
from boundsdb.solver.local_search.starts import LEADING


def rule_of(stored: SieveCertificate, k: int, up_to: int | None) -> Rule:
    """Its classes for the primes up to k. It is short only if it was, and if `up_to` allows."""
    primes, residues = stored.classes[stored.classes[:, 0] <= k].T
    classes = (residues + primes * (residues & 1)) // 2
    reach = min(max(stored.up_to or k, up_to or k), k)
    return Rule(stored.centres, reach, primes.copy(), classes.astype(np.uint32))


def first_to_try(stored: SieveCertificate, k: int, spare: int) -> int:
    """Where about half of the `spare` survivors come before the window that is likely best."""
    return _scaled_first(stored, k) - int(spare * log(k)) // 4


def outline_of(stored: SieveCertificate, k: int) -> Outline:
    """Its centres, and the classes of its free primes."""
    rule = rule_of(stored, int(odd_primes(100)[LEADING - 1]), None)
    classes = zip(rule.listed.tolist(), rule.classes.tolist(), strict=True)
    return Outline(
        _scaled_first(stored, k), stored.centres, int(2 * sieve_scale(k)), tuple(classes)
    )


def _scaled_first(stored: SieveCertificate, k: int) -> int:
    """A window grows and shrinks about the x at which 4x + b is 0, where it is the densest."""
    densest = min(max(-stored.centres[1] // 4, 0), stored.diameter // 2)
    return int(densest * (1 - k * log(k) / (stored.k * log(stored.k))))
