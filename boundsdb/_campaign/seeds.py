"""A task's parents, in the form in which the solver takes them."""

from boundsdb._core.records import Certificate, Offsets, Task
from boundsdb._lookup.dataset_interface import Dataset
from boundsdb._lookup.narrowest_tuple import contents_by_digest
from boundsdb._tuples.packing import without_centres
from boundsdb._tuples.tuple_forms import Content
from boundsdb.solver.inputs_and_outputs import SieveCertificate
from boundsdb.solver.method_catalogue import is_past_the_bands

_MOST_CENTRE = 2**61


def seeds_of(data: Dataset, task: Task) -> dict[str, Offsets | SieveCertificate]:
    """Those that are stored, by their digests."""
    stored = contents_by_digest(data, task.parents)
    if not is_past_the_bands(task.method, task.targets[0][0]):
        return {digest: content.offsets() for digest, content in stored.items()}
    return {digest: _as_sieve(content) for digest, content in stored.items()}


def _as_sieve(content: Content) -> SieveCertificate:
    """The solver's integers have 64 bits, and those of an imported certificate may have more."""
    sieve = content.elements if isinstance(content.elements, Certificate) else content.sieve()
    if max(map(abs, sieve.centres)) >= _MOST_CENTRE:
        sieve = without_centres(sieve)
    return SieveCertificate(sieve.k, sieve.diameter, sieve.centres, sieve.classes, sieve.up_to)
