"""How the bounds for a k came about: its claims and tuples, their ancestors, and its searches."""

from collections.abc import Container, Iterable
from dataclasses import replace

from boundsdb._bounds.combine_shares import summed
from boundsdb._bounds.dataset_interface import Dataset
from boundsdb._core.k_specs import Selection
from boundsdb._core.records import Entry, Run
from boundsdb._core.refutation_records import Refutation


def history(data: Dataset, k: int | Selection) -> list[Entry]:
    """Every claim and tuple for these k: by k, and then in order of arrival."""
    known, ks = data.bound_index(), Selection(k) if isinstance(k, int) else k
    listed = ks if ks.is_short else None
    said = [replace(e, ruled_out=known.rules_out(e.k, e.diameter)) for e in data.claims(listed)]
    entries = (entry for entry in (*said, *data.findings(listed)) if entry.k in ks)
    return sorted(entries, key=lambda entry: (entry.k, entry.recorded))


def ancestors(data: Dataset, entries: Iterable[Entry]) -> list[Entry]:
    """The first arrival of each stored tuple that these descend from, the nearest first."""
    waiting = list(dict.fromkeys(parent for entry in entries for parent in entry.parents))
    seen, result = set(waiting), []
    for digest in waiting:
        for entry in data.findings_of([digest])[:1]:
            result.append(entry)
            waiting += [parent for parent in entry.parents if parent not in seen]
            seen.update(entry.parents)
    return result


def runs_in_vain(data: Dataset, k: int) -> list[Run]:
    """The runs of `improve` that included k, and stored no tuple for it."""
    fruitful = {entry.run for entry in data.findings([k])}
    searches = (run for run in data.runs() if run.method != "exhaustive" and run.id not in fruitful)
    return [run for run in searches if k in Selection(run.k)]


def sound_findings(data: Dataset) -> list[Entry]:
    """All, but for those of a tuple that has failed its check."""
    return [entry for entry in data.findings(None) if not entry.fault]


def refutations(data: Dataset, ks: Container[int] | None = None) -> list[Refutation]:
    """The work of exhaustive searches, summed up for each diameter."""
    known = data.bound_index()
    searched = {k for k in known.searched_ks() if ks is None or k in ks}
    work, numbers = known.proofs(searched).work(searched) if searched else [], data.run_numbers()
    return [summed(each, numbers) for each in work]
