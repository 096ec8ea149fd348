"""The sieves, by name. None depends on the seed or on a stored tuple."""

from collections.abc import Callable, Iterator
from itertools import islice

from boundsdb.solver.inputs_and_outputs import Find, Offsets, Outcome, SieveCertificate, StopFlag
from boundsdb.solver.sieve_methods import consecutive, shifted_greedy, two_centre_sieve

_SIEVES: dict[str, Callable[[int, StopFlag], Iterator[Offsets | SieveCertificate | None]]] = {
    "primes": consecutive.primes_past_k,
    "eratosthenes": consecutive.eratosthenes,
    "hensley-richards": consecutive.hensley_richards,
    "asymmetric-hensley-richards": consecutive.asymmetric_hensley_richards,
    "schinzel": consecutive.schinzel,
    "shifted-schinzel": consecutive.shifted_schinzel,
    "shifted-greedy": shifted_greedy.shifted_greedy,
    "two-centres": two_centre_sieve.two_centres,
}


def run_sieve(name: str, k: int, budget: int, stop: StopFlag) -> Outcome:
    """A sieve yields its best so far after each step. A step that `stop` cuts short is dropped."""
    best, steps = None, 0
    for found in islice(_SIEVES[name](k, stop), budget):
        if stop[0]:
            break
        best, steps = found, steps + 1
    if best is None:
        return Outcome([], steps)
    return Outcome([Find(best if isinstance(best, SieveCertificate) else best - best[0])], steps)
