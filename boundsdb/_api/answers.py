"""What a store is asked."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from boundsdb._api.handle import AnyPath, Handle
from boundsdb._bounds.densest_set import Densest, check_x, densest
from boundsdb._bundled import large_records
from boundsdb._core.bound_records import Answer, Implied
from boundsdb._core.k_specs import KSpec, one_k, parse_k
from boundsdb._core.records import Bound, Certificate, CreditedBound, Entry, Run
from boundsdb._core.watcher import Progress
from boundsdb._jobs.compare_with_known import warn
from boundsdb._jobs.missing_bundled_tuples import note_missing_tuples
from boundsdb._lookup import history_of_k, narrowest_tuple
from boundsdb._lookup.credited_bounds import credited_bounds
from boundsdb._lookup.dataset_interface import Status
from boundsdb._lookup.narrowest_tuple import Narrowest, content_of
from boundsdb._tuples.packing import mirror_centres
from boundsdb._tuples.tuple_forms import Content

_Certify = Callable[[Content, Progress], Certificate]


class Sketch(NamedTuple):
    """A certificate, with a count in place of its rows."""

    centres: tuple[int, int]
    up_to: int | None
    rows: int


class Answers(Handle):
    def bounds(
        self, k: KSpec | None = None, *, new: bool = False, every: bool = False
    ) -> list[Bound]:
        """A row for each k with a tuple or a claim. With `new`, those narrower than published.

        With `every`, also each other k of the spec for which a larger one implies a bound.
        """
        ks = parse_k(k) if every and k is not None else self._ks(k)
        data = self._data()
        rows = credited_bounds(data, ks, every=every)
        warn(self._watcher, data.bound_index().warnings(ks))
        note_missing_tuples(data, ks or (), self._watcher)
        return [row.bound for row in rows if row.bound.improvement or not new]

    def answer(self, k: int) -> Answer:
        """Both sides, for any k."""
        k = one_k(k)
        return self._bound_index().answer(k)

    def densest(self, x: int) -> Densest:
        """How many elements an admissible set can have among x consecutive integers."""
        x, known = check_x(x), self._bound_index()
        result = densest(known, x)
        warn(self._watcher, known.warnings(range(result.at_least, result.at_least + 2)))
        return result

    def best_entry(self, k: int) -> Entry | None:
        """Where the narrowest verified k-tuple came from."""
        rows = credited_bounds(self._data(), [one_k(k)], windows=False)
        return rows[0].best if rows else None

    def best_tuple(self, k: int) -> tuple[int, ...] | None:
        """The narrowest tuple stored for k itself, from 0. Raises if it is too large to list."""
        entry = self.best_entry(k)
        return tuple(content_of(self._data(), entry).offsets().tolist()) if entry else None

    def certificate(self, k: int) -> Certificate | None:
        """A certificate for that tuple. Raises if it would be too large."""
        return self._certificate(self.best_entry(k), Content.certificate)

    def short_certificate(self, k: int) -> Certificate | None:
        """The same in the short form, at any k."""
        return self._certificate(self.best_entry(k), Content.short_certificate)

    def narrowest(self, k: int) -> Narrowest | None:
        """The tuple behind k's best verified bound: its own, or k neighbours in a larger one."""
        credited = self._credited(k)
        return narrowest_tuple.narrowest(self._data(), credited) if credited else None

    def narrowest_certificate(self, k: int, *, short: bool = False) -> Certificate | None:
        """A certificate for that tuple."""
        credited = self._credited(k)
        entry = narrowest_tuple.narrowest_entry(self._data(), credited) if credited else None
        return self._certificate(entry, Content.short_certificate if short else Content.certificate)

    def _credited(self, k: int) -> CreditedBound | None:
        return next(iter(credited_bounds(self._data(), [one_k(k)], every=True)), None)

    def _certificate(
        self, entry: Entry | None, certify: _Certify = Content.stored_certificate
    ) -> Certificate | None:
        progress = partial(self._watcher.progress, "Finding the classes")
        return certify(content_of(self._data(), entry), progress) if entry else None

    def _sketch(self, entry: Entry) -> Sketch:
        """That of a large record is in its index, which spares unpacking it."""
        if record := large_records.among([entry]).get(entry):
            centres = mirror_centres(record.centres, record.diameter)
            return Sketch(centres if entry.mirrored else record.centres, record.up_to, record.rows)
        sieve = content_of(self._data(), entry).stored_certificate()
        return Sketch(sieve.centres, sieve.up_to, len(sieve.classes))

    def implied(self, k: int) -> Implied | None:
        """The best bound for k that a larger verified tuple implies."""
        k = one_k(k)
        return self._bound_index().implied(k)

    def history(self, k: int) -> list[Entry]:
        """Every claim and tuple for k, in order of arrival."""
        k = one_k(k)
        return history_of_k.history(self._data(), k)

    def ancestors(self, k: int) -> list[Entry]:
        """The stored tuples from which those for k descend, the nearest first."""
        entries = self.history(k)
        return history_of_k.ancestors(self._data(), entries)

    def runs(self) -> list[Run]:
        from boundsdb._store.run_records import list_runs

        return list_runs(self._read())

    def status(self) -> Status:
        return self._data().status()

    def export(
        self,
        format: str | None = None,
        output: AnyPath | None = None,
        *,
        k: KSpec | None = None,
        new: bool = False,
        unproven: bool = False,
        own: bool = True,
    ) -> str:
        """Write to `output`, or with none return the text. The format defaults by its suffix.

        With `own`, tuples within larger ones are written only if no chosen k has one of its own.
        """
        from boundsdb._jobs import export_files

        path, ks = None if output is None else Path(output), self._ks(k)
        format, data = export_files.choose_format(format, path, self._file), self._data()
        if format != "refutations":
            note_missing_tuples(data, ks or (), self._watcher)
        options = {"new": new, "unproven": unproven, "own": own}
        return export_files.export(data, format, path, ks, self._watcher, **options)

    def plot(
        self,
        kind: str,
        output: AnyPath,
        *,
        k: KSpec | None = None,
        run: int | None = None,
        seed: int = 0,
    ) -> None:
        """Draw `improvement`, `bounds`, `excess`, `progress` or `landscape` to a file."""
        from boundsdb._jobs.export_files import protect_store
        from boundsdb._jobs.make_plot import plot  # Matplotlib is slow to import.

        protect_store(self._file, Path(output))
        ks, has_store = self._ks(k), self._file.exists() or self._or_bundled
        plot(self._data, has_store, kind, Path(output), ks, run, seed, self._watcher)
