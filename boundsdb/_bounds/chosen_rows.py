"""The rows that a table, an export or a plot is asked for. It says which k it leaves out."""

import warnings
from collections.abc import Iterator
from typing import NamedTuple

from boundsdb._bounds.credit import bounds_of
from boundsdb._bounds.dataset_interface import Dataset
from boundsdb._core.bound_records import Bound
from boundsdb._core.k_specs import Selection
from boundsdb._core.limits import MAX_ROWS_NAMED
from boundsdb._core.phrases import some_k
from boundsdb._core.safe_text import counted
from boundsdb._core.watcher import Watcher, warn

_NO_NEW = "no tuple is narrower than a published diameter"
_NO_MINE = "no tuple of your own beats both the published figures and the bundled data"
_TOO_MANY = (
    f"Over {MAX_ROWS_NAMED} values of k are named, so only those with a tuple or a claim of their "
    "own get a row. Name fewer to have a row for each."
)
_ROWS_AT_ONCE = 5000


class Choice(NamedTuple):
    """As the arguments of `Store.bounds`."""

    ks: Selection | None = None
    new: bool = False
    mine: bool = False
    every: bool = False


class Rows(NamedTuple):
    bounds: list[Bound]
    why_none: str  # What to say if there are none, or else if none is new.


def chosen_rows(data: Dataset, choice: Choice, watcher: Watcher) -> Rows:
    ks = _ks(data, choice, watcher)
    every = bounds_of(data) if ks is None else list(_with_progress(data, ks, watcher))
    warn(watcher, data.bound_index().warnings(ks))
    known = [bound for bound in every if bound.diameter]
    rows = [b for b in known if (b.improvement or not choice.new) and (b.beat or not choice.mine)]
    cause = _NO_MINE if choice.mine else _NO_NEW if choice.new else "no upper bound is known"
    if rows and ks is not None and (left := sorted({*ks} - {bound.k for bound in rows})):
        watcher.note(f"Left out {some_k(left)}, where {cause}.")
    if rows and choice.new and (more := sum(bool(b.beat and not b.improvement) for b in known)):
        watcher.note(f"--mine has {counted(more, 'record')} at k with no published diameter.")
    where = f"at {some_k(ks)}" if ks else "in this store" if ks is None else "at these k"
    return Rows(rows, f"{_NO_NEW if rows else cause} {where}{_other_flags(known)}")


def _ks(data: Dataset, choice: Choice, watcher: Watcher) -> list[int] | None:
    """All that are named, unless those are too many."""
    if choice.ks is None:
        return None
    if choice.every or (choice.ks.is_short and len(choice.ks) <= MAX_ROWS_NAMED):
        return list(choice.ks)
    if not choice.new:  # A new bound has a claim, so none is left out.
        watcher.note(_TOO_MANY)
        if type(watcher).note is Watcher.note:  # A program that hears no notes must hear this.
            warnings.warn(_TOO_MANY, stacklevel=4)
    return [k for k in data.bound_index().ks() if k in choice.ks]


def _with_progress(data: Dataset, ks: list[int], watcher: Watcher) -> Iterator[Bound]:
    for start in range(0, len(ks), _ROWS_AT_ONCE):
        if start:
            watcher.progress("Working out the rows", start, len(ks))
        yield from bounds_of(data, ks[start : start + _ROWS_AT_ONCE])


def _other_flags(known: list[Bound]) -> str:
    counts = {
        "--mine alone": sum(bool(bound.beat) for bound in known),
        "--new alone": sum(bool(bound.improvement) for bound in known),
        "A table with neither --new nor --mine": len(known),
    }
    return next((f". {flag} has {counted(n, 'row')}" for flag, n in counts.items() if n), "")
