"""Check the types of what a program passes, so that a wrong one is named as wrong usage."""

import os
from collections.abc import Iterable, Sequence
from itertools import islice
from operator import index

import numpy as np

from boundsdb._core.errors import InputError, UsageError
from boundsdb._core.limits import MAX_LISTED
from boundsdb._core.records import Certificate, Offsets
from boundsdb._core.safe_text import storable


def as_integers(elements: Iterable[int] | Certificate) -> Sequence[int] | Offsets | Certificate:
    """A tuple in a form that can be read twice. The verifier refuses one that is too long."""
    if isinstance(elements, str | bytes | os.PathLike):
        raise InputError("give the integers themselves. `Store.import_from` reads a file")
    if isinstance(elements, Certificate):
        return elements
    if isinstance(elements, np.ndarray) and elements.dtype.kind in "iu" and elements.ndim == 1:
        return elements
    try:
        return list(map(index, islice(elements, MAX_LISTED + 1)))
    except TypeError as error:
        raise UsageError(f"a tuple is a list of integers: {error}") from None


def as_text(name: str, text: str | None) -> str | None:
    if not isinstance(text, str | None):
        raise UsageError(f"{name} takes text, not {text!r:.40}")
    return storable(text or "")
