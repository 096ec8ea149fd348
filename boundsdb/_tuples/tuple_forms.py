"""A verified tuple as it is kept, and its offsets, certificates and witness."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_LISTED
from boundsdb._core.records import Certificate, Classes, Offsets
from boundsdb._core.watcher import Progress
from boundsdb._tuples.exact_certificates import exact_certificate
from boundsdb._tuples.packing import mirror, mirror_offsets
from boundsdb._tuples.short_certificates import shortened, spelled_out
from boundsdb._verifier import verify
from boundsdb._verifier.check_certificate import widest
from boundsdb._verifier.residue_classes import as_witness

_MAX_K_WITH_GAPS = 50_000
"""Past this, a tuple that comes as a certificate is kept as that alone, in a fifth of the space."""


def is_kept_with_gaps(k: int, came_as: object) -> bool:
    return k <= _MAX_K_WITH_GAPS or not isinstance(came_as, Certificate)


def narrowest_window(offsets: Offsets, k: int) -> tuple[int, int]:
    """Where the first of the narrowest k neighbours start, and their width."""
    widths = offsets[k - 1 :] - offsets[: len(offsets) - k + 1]
    return int(widths.argmin()), int(widths.min())


def _shifted(sieve: Certificate, k: int, first: int, width: int) -> Certificate:
    """The same classes for the primes up to k, with 0 where `first` was."""
    classes = sieve.classes[sieve.classes[:, 0] <= k]
    classes[:, 1] = (classes[:, 1] - first) % classes[:, 0]
    centres = sieve.centres[0] + 2 * first, sieve.centres[1] + 2 * first
    return Certificate(k, width, centres, classes, sieve.up_to if sieve.reach < k else None)


class Content(NamedTuple):
    """A tuple as the verifier takes it, with no need of a search.

    If it is a certificate, `survivors` may have its offsets already.
    """

    elements: Offsets | Certificate
    witness: Certificate | None
    survivors: Offsets | None = None

    @property
    def k(self) -> int:
        return self.elements.k if isinstance(self.elements, Certificate) else len(self.elements)

    def sieve(self, progress: Progress | None = None) -> Certificate:
        """One that the tuple survives, with every class. Those not stored are searched for."""
        if isinstance(self.elements, Certificate):
            return spelled_out(self.elements, progress)
        return self.witness or verify(self.elements, progress=progress).certificate

    def offsets(self) -> Offsets:
        if not isinstance(self.elements, Certificate):
            return self.elements
        if self.survivors is not None:
            return self.survivors
        if self.elements.k > MAX_LISTED:
            raise InputError(
                f"the tuple for k = {self.elements.k} is too large to list: "
                "ask for its certificate instead"
            )
        offsets = verify(self.elements).offsets
        assert offsets is not None
        return offsets

    def mirrored(self) -> "Content":
        if isinstance(self.elements, Certificate):
            return Content(mirror(self.elements), None)
        return Content(mirror_offsets(self.elements), self.witness and mirror(self.witness))

    def window(self, k: int) -> "Content":
        """Its narrowest k neighbours, which pass the verifier in their own right."""
        offsets = self.offsets()
        start, width = narrowest_window(offsets, k)
        sieve = _shifted(self.sieve(), k, int(offsets[start]), width)
        found = verify(offsets[start : start + k], k, width, sieve)
        assert found.offsets is not None
        return Content(found.offsets, found.certificate)

    def stretch(self, k: int, first: int, width: int) -> "Content":
        """The k elements from `first` on, of a tuple that is kept as a certificate.

        No prime past k strikes in their certificate. If one did before, more integers may now
        survive. Those are admissible if every other prime strikes, and are otherwise verified.
        """
        whole = self.elements
        assert isinstance(whole, Certificate)
        sieve = _shifted(whole, k, first, min(width, widest(k)))
        if sieve.up_to is not None and len(sieve.classes) < len(whole.classes):
            verify(sieve)
        return Content(sieve, None)

    def stored_certificate(self, progress: Progress | None = None) -> Certificate:
        """A certificate whose tuple is this one. It is short if the tuple is kept so.

        A very poor tuple has none, since no sieve can strike all that lies between its elements.
        It gets one that proves its bound with a narrower tuple.
        """
        if isinstance(self.elements, Certificate):
            return self.elements
        sieve = self.sieve(progress)
        exact = exact_certificate(self.elements, sieve, progress)
        return exact or replace(sieve, diameter=min(sieve.diameter, widest(sieve.k)))

    def certificate(self, progress: Progress | None = None) -> Certificate:
        """With a class for every prime. Raises if that would be too large."""
        return spelled_out(self.stored_certificate(progress), progress)

    def short_certificate(self, progress: Progress | None = None) -> Certificate:
        """With as few rows as we can find."""
        return shortened(self.stored_certificate(progress), progress)

    def missed_classes(self, progress: Progress | None = None) -> Iterator[Classes]:
        """Blocks of rows, one row for each prime up to k: a class that the offsets miss."""
        return as_witness(self.sieve(progress))
