"""Check a whole store again: the file, its keys, every tuple, and its refutations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from sqlalchemy import select

from boundsdb._bounds.combine_shares import counts_by_unit
from boundsdb._bounds.unit_rule import Proofs
from boundsdb._bundled.bundled_dataset import bundled_data
from boundsdb._core.errors import NotAdmissibleError, StoreError
from boundsdb._core.limits import MAX_LISTED
from boundsdb._core.records import Certificate
from boundsdb._core.refutation_records import StoredShare
from boundsdb._core.watcher import Progress, Watcher, paced
from boundsdb._store.bound_index_cache import bound_index
from boundsdb._store.database import Database, Note
from boundsdb._store.intake import identify
from boundsdb._store.read_tuple import ROWS, unpack
from boundsdb._store.refutations.checkpoints import damaged_checkpoints
from boundsdb._store.refutations.read_shares import stored_shares
from boundsdb._store.schema import findings, tuples
from boundsdb._store.unchecked_tuples import Deferred, unverified
from boundsdb._tuples.packing import encode_unlisted

_PAGE = 200
_MISMATCH = "its content does not match its k, diameter and digest"


@dataclass(frozen=True)
class Audit:
    """What a check of a whole store found.

    Attributes:
        tuples: How many tuples were verified again.
        problems: A sentence for each thing that is wrong.
        refutations: How many diameters had their records checked. No search is run again.
        deferred: The k of each large record that was only compared with its digest.
    """

    tuples: int
    problems: tuple[str, ...]
    refutations: int = 0
    deferred: tuple[int, ...] = ()


def audit(database: Database, watcher: Watcher) -> Audit:
    orphans = select(tuples.c.digest).where(tuples.c.id.not_in(select(findings.c.tuple_id)))
    with database.reading() as connection:
        faults = connection.exec_driver_sql("PRAGMA integrity_check").scalars()
        problems = [f"the file is damaged: {fault}" for fault in faults if fault != "ok"]
        for table, row, parent, _ in connection.exec_driver_sql("PRAGMA foreign_key_check"):
            problems.append(f"row {row} of {table} refers to a missing row of {parent}")
        problems += [f"tuple {digest} has no provenance" for digest in connection.scalars(orphans)]
        sizes = connection.execute(select(tuples.c.id, tuples.c.k).order_by(tuples.c.id)).all()
    waiting = {each.id: each for each in unverified(database)}
    problems += _faults_of_tuples(database, sizes, waiting, watcher)
    with database.reading() as connection:
        problems += [
            f"row {number} of checkpoints is damaged: `boundsdb prove` starts its unit again"
            for number in damaged_checkpoints(connection)
        ]
        try:
            shares = stored_shares(connection)
        except StoreError as error:
            shares, problems = [], [*problems, str(error)]
    if shares:
        problems += faults_of_shares(shares) or _conflicts(bound_index(database).proofs())
    diameters = len({each.share.layout[:2] for each in shares})
    deferred = tuple(each.k for each in waiting.values() if not each.fault)
    return Audit(len(sizes) - len(waiting), tuple(problems), diameters, deferred)


def _faults_of_tuples(
    database: Database, sizes: Sequence[Any], waiting: Mapping[int, Deferred], watcher: Watcher
) -> list[str]:
    """A tuple that is `waiting` for its first check here is only set against its digest."""
    tick, faults = paced(partial(watcher.progress, "Verifying")), []
    done, total = 0, sum(k for number, k in sizes if number not in waiting) or 1

    def within(part: float, whole: float) -> None:
        tick(done + stored.k * part / whole, total)

    for start in range(0, len(sizes), _PAGE):  # Writers get their turn while we verify.
        for stored in stored_rows(database, [number for number, _ in sizes[start : start + _PAGE]]):
            try:
                if stored.id in waiting:
                    _compare_row(stored, waiting[stored.id])
                else:
                    verify_row(stored, watcher.note, within)
            except (NotAdmissibleError, StoreError) as error:
                faults.append(f"tuple {stored.digest} (k = {stored.k}): {error}")
            done += 0 if stored.id in waiting else stored.k
        watcher.progress("Verifying", done, total)
    return faults


def stored_rows(database: Database, tuple_ids: Sequence[int]) -> Sequence[Any]:
    query = ROWS.add_columns(tuples.c.id).where(tuples.c.id.in_(tuple_ids))
    with database.reading() as connection:
        return connection.execute(query).all()


def verify_row(stored: Any, note: Note, progress: Progress) -> None:
    """Raises unless it is an admissible tuple, and the one that the store takes it for."""
    elements, witness, _ = unpack(stored)
    if stored.k > MAX_LISTED:
        memory = f" and over {stored.diameter / 16e9:.1f} GB" if stored.up_to else ""
        note(f"Verifying the tuple for k = {stored.k}, which may take minutes{memory}.")
    if identify(elements, progress, witness) != (stored.k, stored.diameter, stored.digest):
        raise StoreError(_MISMATCH)


def _compare_row(stored: Any, deferred: Deferred) -> None:
    if deferred.fault:
        raise StoreError(f"it failed its check here, and does not count: {deferred.fault}")
    sieve = unpack(stored).elements
    if not isinstance(sieve, Certificate) or not _is_named(sieve, stored):
        raise StoreError(_MISMATCH)


def _is_named(sieve: Certificate, stored: Any) -> bool:
    """Up to k = 10^7 a digest takes a sieve, which the package's own copy of the tuple spares."""
    if stored.k > MAX_LISTED:
        return bool(encode_unlisted(sieve).digest == stored.digest)
    ours = bundled_data().content(stored.digest)
    if ours and isinstance(ours.elements, Certificate):
        return encode_unlisted(sieve) == encode_unlisted(ours.elements)
    return bool(identify(sieve).digest == stored.digest)


def faults_of_shares(stored: Sequence[StoredShare]) -> list[str]:
    """One that is retracted is no fault of the store."""
    faults = []
    for each in (each for each in stored if not each.retracted):
        try:
            fault = each.share.fault() or each.fault
        except StoreError as error:
            fault = str(error)
        if fault:
            whose = f", from {each.sources[0].location}" if each.sources else ""
            faults.append(f"row {each.id} of shares{whose}: {fault}")
    return faults


def _conflicts(proofs: Proofs) -> list[str]:
    """Units that were counted differently twice, and refuted tuples."""
    faults = {}
    for k in range(proofs.top + 1):
        for unit, counts in counts_by_unit(proofs.active(k)).items():
            if len(counts) > 1 and unit.layout not in faults:
                faults[unit.layout] = (
                    f"two searches counted different nodes in unit {unit.number} of k = {k}, "
                    f"diameter {unit.layout.diameter}: one of them is faulty"
                )
    return [*faults.values(), *(each.warning for each in proofs.disproofs())]
