"""The tuple that an entry names."""

from collections.abc import Callable, Iterator
from functools import lru_cache

from boundsdb._bounds.dataset_interface import Dataset
from boundsdb._bounds.implied_bounds import part_of
from boundsdb._core.errors import StoreError
from boundsdb._core.records import Entry, Source, Submission
from boundsdb._tuples.tuple_forms import Content


def content_of(data: Dataset, entry: Entry) -> Content:
    """An entry's tuple, the way round that it came. It may be a part of a stored one."""
    content = data.content(entry.digest or "", entry.mirrored)
    if not content:
        raise StoreError(f"no tuple is stored for this entry, at k = {entry.k}")
    if content.k == entry.k:
        return content
    whole = next(each for each in data.bound_index().tuples if each.digest == entry.digest)
    if whole.is_listed:
        return content.window(entry.k)
    return content.stretch(entry.k, *part_of(whole, entry.k, entry.mirrored)[1:])


def as_submissions(
    data: Dataset, place: object, entries: list[Entry], refuse: Callable[[str], None]
) -> Iterator[Submission]:
    """The entries' tuples with all of their provenance, ready for another store."""
    run_keys = {number: key for key, number in data.run_numbers().items()}
    task_of = lru_cache(maxsize=256)(data.task)
    for entry in entries:
        assert entry.origin != "claim"
        label = f"{place}, k = {entry.k}"
        try:
            elements, witness, _ = content_of(data, entry)
        except StoreError as error:
            refuse(f"{label}: {error}")
            continue
        task = task_of(entry.task) if entry.task else None
        yield Submission(
            label=label,
            elements=elements,
            witness=witness,
            shift=entry.first or 0,
            k=entry.k,
            diameter=entry.diameter,
            by=entry.by,
            date=entry.date,
            comment=entry.comment,
            origin=entry.origin,
            source=Source(entry.source, entry.sha256) if entry.source and entry.sha256 else None,
            task=task,
            run=run_keys.get(entry.run or 0),
            parents=entry.parents,
            recorded=entry.recorded,
            beat=entry.beat,
            method=None if task else entry.method,
            key=entry.key,
        )
