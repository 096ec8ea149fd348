"""Start from the sieve of a held tuple for a nearby k."""

from math import log

import numpy as np

from boundsdb.solver.bit_sieve.prime_table import odd_primes
from boundsdb.solver.bit_sieve.usual_widths import sieve_scale
from boundsdb.solver.inputs_and_outputs import Outline, Sieve
from boundsdb.solver.large_k.sliding_window import Rule
from boundsdb.solver.local_search.starts import LEADING


def rule_of(held: Sieve, k: int, up_to: int | None) -> Rule:
    """Its classes for the primes up to k. It is short only if it was, and if `up_to` allows."""
    primes, residues = held.classes[held.classes[:, 0] <= k].T
    classes = (residues + primes * (residues & 1)) // 2
    reach = min(max(held.up_to or k, up_to or k), k)
    return Rule(held.centres, reach, primes.copy(), classes.astype(np.uint32))


def first_to_try(held: Sieve, k: int, spare: int) -> int:
    """Where about half of the `spare` survivors come before the window that is likely best."""
    return _scaled_first(held, k) - int(spare * log(k)) // 4


def outline_of(held: Sieve, k: int) -> Outline:
    """Its centres, and the classes of its free primes."""
    rule = rule_of(held, int(odd_primes(100)[LEADING - 1]), None)
    classes = zip(rule.listed.tolist(), rule.classes.tolist(), strict=True)
    return Outline(_scaled_first(held, k), held.centres, int(2 * sieve_scale(k)), tuple(classes))


def _scaled_first(held: Sieve, k: int) -> int:
    """A window grows and shrinks about the x at which 4x + b is 0, where it is the densest."""
    densest = min(max(-held.centres[1] // 4, 0), held.diameter // 2)
    return int(densest * (1 - k * log(k) / (held.k * log(held.k))))
