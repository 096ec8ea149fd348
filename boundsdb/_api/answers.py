"""What a store is asked."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from boundsdb._api.handle import AnyPath, Handle
from boundsdb._bounds.densest import Densest, check_x, densest
from boundsdb._ground.records import Bound, Certificate, Entry, Run
from boundsdb._ground.sides import Answer, Implied
from boundsdb._ground.specs import KSpec, one_k, parse_k
from boundsdb._jobs import exporter
from boundsdb._jobs.comparing import warn
from boundsdb._jobs.packaged.large import Sketch, sketch, tell_of_lacking
from boundsdb._jobs.status import Status, status
from boundsdb._store import contents, queries, runs
from boundsdb._store.knowing import knowledge


class Answers(Handle):
    def bounds(
        self, k: KSpec | None = None, *, new: bool = False, every: bool = False
    ) -> list[Bound]:
        """A row for each k with a tuple or a claim. With `new`, those narrower than published.

        With `every`, also each other k of the spec for which a larger one implies a bound.
        """
        ks = parse_k(k) if every and k is not None else self._ks(k)
        database = self._about(ks)
        standings = queries.standings(database, ks, every=every)
        warn(self._watcher, knowledge(database).warnings(ks))
        tell_of_lacking(database, ks or (), self._watcher.note)
        return [s.bound for s in standings if s.bound.improvement or not new]

    def answer(self, k: int) -> Answer:
        """Both sides, for any k."""
        k = one_k(k)
        return self._knowledge().answer(k)

    def densest(self, x: int) -> Densest:
        """How many elements an admissible set can have among x consecutive integers."""
        x, known = check_x(x), self._knowledge()
        result = densest(known, x)
        warn(self._watcher, known.warnings(range(result.at_least, result.at_least + 2)))
        return result

    def best_entry(self, k: int) -> Entry | None:
        """Where the narrowest verified k-tuple came from."""
        ks = [one_k(k)]
        return next((s.best for s in queries.standings(self._about(ks), ks, windows=False)), None)

    def best_tuple(self, k: int) -> tuple[int, ...] | None:
        """The narrowest verified k-tuple, ascending from 0. Raises if it is too large to list."""
        entry = self.best_entry(k)
        return tuple(contents.offsets_of(self._about([k]), entry).tolist()) if entry else None

    def certificate(self, k: int) -> Certificate | None:
        """A certificate for the narrowest verified k-tuple. Raises if it would be too large."""
        return self._certificate(k, contents.certificate_of)

    def short_certificate(self, k: int) -> Certificate | None:
        """The same in the short form, at any k."""
        return self._certificate(k, contents.short_certificate_of)

    def _certificate(
        self, k: int, make: Callable[..., Certificate] = contents.held_certificate_of
    ) -> Certificate | None:
        entry = self.best_entry(k)
        progress = partial(self._watcher.progress, "Finding the classes")
        return make(self._about([k]), entry, progress) if entry else None

    def _sketch(self, entry: Entry) -> Sketch:
        return sketch(self._about([entry.k]), entry)

    def implied(self, k: int) -> Implied | None:
        """The best bound for k that a larger verified tuple implies."""
        k = one_k(k)
        return self._knowledge().implied(k)

    def history(self, k: int) -> list[Entry]:
        """Every claim and tuple for k, in order of arrival."""
        k = one_k(k)
        return queries.history(self._about([k]), k)

    def ancestors(self, k: int) -> list[Entry]:
        """The held tuples from which those for k descend, the nearest first."""
        entries = self.history(k)
        return queries.ancestors(self._around(k), entries)

    def runs(self) -> list[Run]:
        return runs.list_runs(self._read())

    def status(self) -> Status:
        return status(self._about(None))

    def export(
        self,
        format: str | None = None,
        output: AnyPath | None = None,
        *,
        k: KSpec | None = None,
        new: bool = False,
        unproven: bool = False,
    ) -> str:
        """Write to `output`, or with none return the text. The format defaults by its suffix."""
        path, ks = None if output is None else Path(output), self._ks(k)
        format = exporter.choose_format(format, path, self._file)
        database = self._bare() if format == "refutations" else self._about(ks)
        if format != "refutations":
            tell_of_lacking(database, ks or (), self._watcher.note)
        return exporter.export(database, format, path, ks, new, unproven, self._watcher)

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
        from boundsdb._jobs.plotter import plot  # Matplotlib is slow to import.

        ks = self._ks(k)
        read, has_store = partial(self._about, ks), self._file.exists() or self._or_bundled
        plot(read, has_store, kind, Path(output), ks, run, seed, self._watcher)
