"""Decide whether integers, or a certificate, are an admissible tuple. No code is the solver's.

A tuple's offsets are even, so every part works on their halves: the offset v is at the *place*
x = v / 2, and its class modulo an odd prime p is the *column* x mod p. Only the primes p <= k
matter, since k integers cannot fill more than k classes.

- `check_tuple.py` checks a list. It first tries the classes of centres that fit the small primes.
- `check_certificate.py` checks a certificate, by one sieve in NumPy. Up to k = 2^20 it scans for a
  short one's classes as `check_tuple.py` does, and compiles nothing.
- `segmented_sieve.py` sieves past k = 10^7, on bits: in 8 bytes a prime and up to 512 MB, or for a
  short certificate past k = 2^20 in its whole window.
- `find_empty_classes.py` confirms an empty class there for each prime that struck nothing.
- `guess_empty_classes.py` only proposes those classes, so an auditor may skip it. So may they skip
  `check_costs.py` and `threads.py`, which estimate the work and share it out.
- `residue_classes.py` supplies the primes, and each prime's class.

Their kernels are compiled on each use, and never cached.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from boundsdb._core.errors import NotAdmissibleError
from boundsdb._core.records import Certificate, Classes, Offsets
from boundsdb._core.watcher import Progress, paced
from boundsdb._verifier import check_certificate, check_tuple
from boundsdb._verifier.check_certificate import kept_elements as kept_elements


@dataclass(frozen=True, eq=False)
class Verified:
    """An admissible tuple: its least element `first`, plus each of `offsets`, ascending from 0.

    There are no `offsets` if it is too large to list. They all survive the sieve of `certificate`,
    and if the tuple came as a certificate, nothing else does. In place of the offsets there are
    then `positions`, which are those of the `kept_elements`.
    """

    first: int
    offsets: Offsets | None
    certificate: Certificate
    positions: Offsets | None = None

    @property
    def k(self) -> int:
        return self.certificate.k

    @property
    def diameter(self) -> int:
        return self.certificate.diameter


def verify(
    elements: Iterable[int] | Certificate,
    k: int | None = None,
    diameter: int | None = None,
    witness: Classes | Certificate | None = None,
    progress: Progress | None = None,
) -> Verified:
    """Check a tuple, and whatever is stated of it, or raise `NotAdmissibleError`.

    A `witness` names classes that the elements miss: as rows, or as a sieve of their offsets.
    A long check calls `progress` several times a second, and ends if that raises.
    """
    tick = paced(progress)
    if isinstance(elements, Certificate):
        first, offsets, certificate, positions = check_certificate.check(elements, tick)
        _match(k, certificate.k, "k is stated as {}, but the certificate is for {}")
        if diameter != elements.diameter:  # A certificate's own diameter may be generous.
            _match(diameter, certificate.diameter, _WRONG_DIAMETER)
        if witness is not None:
            if offsets is None:
                raise NotAdmissibleError("a tuple too large to list cannot take a witness")
            check_tuple.check(first, offsets, witness, tick)
    else:
        first, offsets = check_tuple.as_offsets(elements)
        _match(k, len(offsets), "k is stated as {}, but there are {} elements")
        _match(diameter, int(offsets[-1]), _WRONG_DIAMETER)
        certificate, positions = check_tuple.check(first, offsets, witness, tick), None
    if offsets is None:
        return Verified(first, None, certificate, positions)
    offsets.flags.writeable = False
    return Verified(first, offsets, certificate)


_WRONG_DIAMETER = "the diameter is stated as {}, but it is {}"


def _match(stated: int | None, actual: int, complaint: str) -> None:
    if stated is not None and stated != actual:
        raise NotAdmissibleError(complaint.format(stated, actual))
