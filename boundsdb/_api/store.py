"""`Store`. Its docstrings are the Python reference."""

import os
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Self

from boundsdb._api.lazy_database import LazyDatabase
from boundsdb._bounds import history_of_k
from boundsdb._bounds.chosen_rows import Choice, chosen_rows
from boundsdb._bounds.credit import bounds_of
from boundsdb._bounds.dataset_interface import Status
from boundsdb._bounds.densest_set import Densest, check_x, densest
from boundsdb._bounds.tuple_of_entry import content_of
from boundsdb._bundled import published_figures
from boundsdb._bundled.missing_tuples import note_missing_table, note_missing_tuples
from boundsdb._core.atomic_write import check_output
from boundsdb._core.bound_records import Bound
from boundsdb._core.errors import StoreError, UsageError
from boundsdb._core.finder import checked_name, finder_of
from boundsdb._core.k_specs import KSpec, Selection, one_k, parse_k
from boundsdb._core.limits import MAX_LISTED
from boundsdb._core.locations import user_path
from boundsdb._core.records import Certificate, Entry, ImportedSource, Run, Submission, Verdict
from boundsdb._core.refutation_records import Refutation
from boundsdb._core.watcher import Watcher, warn

if TYPE_CHECKING:
    from boundsdb._campaign.improve_summary import Summary
    from boundsdb._campaign.prove.prove_summary import Proof
    from boundsdb._campaign.prove.recheck_units import Recheck
    from boundsdb._campaign.replay_task import Replay
    from boundsdb._importing.import_report import Imported
    from boundsdb._store.audit import Audit

AnyPath = str | os.PathLike[str]


class Store:
    """The bounds, tuples and searches in one SQLite file. `open_store` makes one.

    It is for one thread at a time, though processes may share its file. Where a method takes
    several k, give a spec such as `"2500..5000"`, an integer, or any iterable of integers. Any
    method raises `UsageError` for an argument that makes no sense, and `StoreError` if the file is
    missing or cannot be used.

    Attributes:
        path: The file.

    Example:
        >>> store = boundsdb.open_store("notebook.db")
        >>> store.import_bundled(k="48..50,3427").failures
        []
    """

    def __init__(self, path: Path, watcher: Watcher, or_bundled: bool = False) -> None:
        self.path = path
        self._watcher, self._db = watcher, LazyDatabase(path, watcher, or_bundled)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the file. A later call opens it again."""
        self._db.close()

    # Looking up

    def answer(self, k: int) -> Bound:
        """Give both bounds on H(k), what each rests on, and the credit.

        Args:
            k: Any k, even one with no tuple or claim of its own.

        Returns:
            A `Bound`.

        Example:
            >>> bound = store.answer(50)
            >>> bound.lower, bound.diameter, bound.by, bound.tuple_by
            (246, 246, 'Engelsma', 'boundsdb')
        """
        k, data = one_k(k), self._db.data()
        (bound,) = bounds_of(data, [k])
        warn(self._watcher, bound.warnings)
        note_missing_tuples(data, [k], self._watcher)
        if not bound.published:
            note_missing_table(data, self._watcher)
        return bound

    def bounds(
        self,
        k: KSpec | None = None,
        *,
        new: bool = False,
        mine: bool = False,
        every: bool = False,
        by: str | None = None,
    ) -> list[Bound]:
        """List the rows of the table. The watcher hears of any k that is named and left out.

        Args:
            k: These k. By default each k that has a tuple or a claim.
            new: Only the rows that are narrower than published.
            mine: Only your own records, which beat the published figures and the bundled data.
            every: Give a row for each k, even if over 100000 are named.
            by: Your name, as the finder of your results. By default `$BOUNDSDB_BY`.

        Returns:
            A `Bound` for each of those k that has an upper bound, ascending.

        Example:
            >>> [(bound.k, bound.published) for bound in store.bounds(new=True)]
            [(3427, 30814)]
        """
        rows = chosen_rows(self._db.data(by), self._choice(k, new, mine, every), self._watcher)
        if not rows.bounds:
            self._watcher.note(f"There are no rows: {rows.why_none}.")
        return rows.bounds

    def densest(self, x: int) -> Densest:
        """Bound the size of an admissible set among x consecutive integers.

        Args:
            x: From 1 to 10^11.

        Returns:
            A `Densest`.

        Example:
            >>> dense = store.densest(247)
            >>> dense.at_least, dense.at_most, dense.primes
            (50, 50, 53)
        """
        x, data = check_x(x), self._db.data()
        result = densest(data, x)
        warn(self._watcher, data.bound_index().warnings([result.at_least, result.at_least + 1]))
        note_missing_table(data, self._watcher)
        return result

    def status(self, *, by: str | None = None) -> Status:
        """Count what the store holds, and say how your results stand.

        Args:
            by: Your name, as the finder of your results. By default `$BOUNDSDB_BY`.

        Returns:
            A `Status`.
        """
        note_missing_table(self._db.data(), self._watcher)
        return self._db.data(by).status()

    # Tuples and certificates

    def best_tuple(self, k: int) -> tuple[int, ...] | None:
        """Give the tuple behind the best verified bound: k's own, or a part of a larger one.

        Args:
            k: The size of the tuple.

        Returns:
            Its elements, ascending from 0, or None if there is no tuple.

        Raises:
            InputError: It has over 10^7 elements, which are too many to list.

        Example:
            >>> store.best_tuple(50)[-1], len(store.best_tuple(3400))
            (246, 3400)
        """
        entry = self.best_entry(k)
        return tuple(content_of(self._db.data(), entry).offsets().tolist()) if entry else None

    def best_entry(self, k: int) -> Entry | None:
        """Say where the tuple of `best_tuple` came from.

        Args:
            k: The size of the tuple.

        Returns:
            An `Entry`, or None.

        Example:
            >>> store.best_entry(3400).from_k
            3427
        """
        k = one_k(k)
        return bounds_of(self._db.data(), [k])[0].provenance

    def certificate(self, k: int, short: bool = False) -> Certificate | None:
        """Give a certificate for the tuple of `best_tuple`.

        Args:
            k: The size of the tuple.
            short: Give a short certificate, in place of a class for every prime.

        Returns:
            A `Certificate`, or None.

        Raises:
            InputError: A short one is stored, and its full form would be over 256 MB.

        Example:
            >>> boundsdb.check(store.certificate(3400, short=True))[0]
            3400
        """
        if not (entry := self.best_entry(k)):
            return None
        content = content_of(self._db.data(), entry)
        certify = content.short_certificate if short else content.certificate
        return certify(partial(self._watcher.progress, "Finding the classes"))

    def tuple_of(self, entry: Entry) -> tuple[int, ...] | Certificate:
        """Give the tuple of any entry, such as a beaten one from `history`.

        Args:
            entry: The `Entry` of a tuple.

        Returns:
            Its elements, ascending from 0. Past k = 10^7, its `Certificate` as it is stored.

        Example:
            >>> store.tuple_of(store.history(50)[-1])[-1]
            246
        """
        content = content_of(self._db.data(), entry)
        if entry.k > MAX_LISTED:
            return content.stored_certificate()
        return tuple(content.offsets().tolist())

    # History

    def history(self, k: KSpec) -> list[Entry]:
        """List every claim and tuple for one k or several.

        Args:
            k: The sizes of the tuples.

        Returns:
            An `Entry` for each: by k, and then in order of arrival.
        """
        ks = Selection(k)
        return history_of_k.history(self._db.data(), ks)

    def ancestors(self, k: int) -> list[Entry]:
        """List the stored tuples from which those for k descend.

        Args:
            k: The size of the tuple.

        Returns:
            An `Entry` for each, the nearest first.
        """
        entries = self.history(one_k(k))
        return history_of_k.ancestors(self._db.data(), entries)

    def refutations(self, k: KSpec | None = None) -> list[Refutation]:
        """List the work of exhaustive searches.

        Args:
            k: Only these k.

        Returns:
            A `Refutation` for each diameter that was worked on, by k and diameter.
        """
        ks = None if k is None else Selection(k)
        return history_of_k.refutations(self._db.data(), ks)

    def runs(self, k: int | None = None) -> list[Run]:
        """List the runs of `improve` and `prove`.

        Args:
            k: Only the runs of `improve` that included this k, and stored no tuple for it.

        Returns:
            A `Run` for each, in order.
        """
        from boundsdb._store.run_records import list_runs

        if k is not None:
            return history_of_k.runs_in_vain(self._db.data(), one_k(k))
        return list_runs(self._db.read())

    def sources(self) -> list[ImportedSource]:
        """List what was imported.

        Returns:
            An `ImportedSource` for each, in order.
        """
        from boundsdb._store import claims_and_retractions

        return claims_and_retractions.list_sources(self._db.read())

    # Importing

    def import_bundled(
        self, *, k: KSpec | None = None, tuples: bool = True, refresh: bool = False
    ) -> "Imported":
        """Load the bundled data.

        Args:
            k: Only these k. The large records among them are then verified.
            tuples: If false, load only the published diameters.
            refresh: Then import the site's index, if it can be reached, and those of its tuples
                that are narrower than the stored ones.

        Returns:
            An `Imported`, which lists any refusals.
        """
        from boundsdb._importing.from_bundled_data import bundled_load, load_bundled
        from boundsdb._importing.loader import Loader

        ks = None if k is None else Selection(k)
        loader = Loader(self._db.write(bundled_load(ks, tuples)), self._watcher, ks, tuples)
        load_bundled(loader, verify=ks is not None)
        if refresh:
            from boundsdb._importing.from_site import refresh_from_site

            refresh_from_site(loader)
        return loader.finish()

    def import_from(
        self,
        *sources: AnyPath,
        k: KSpec | None = None,
        tuples: bool = True,
        by: str | None = None,
        gaps: bool = False,
        scan: bool = False,
        witness: AnyPath | None = None,
    ) -> "Imported":
        """Import tuples, certificates, tables or refutations. Each tuple is verified.

        Args:
            sources: URLs, files, folders, archives or other stores.
            k: Only these k, and the refutations up to the largest.
            tuples: If false, take only the published diameters.
            by: The finder of the tuples and rows that name none. Without it, `$BOUNDSDB_BY`
                signs the tuples of files, but not those of another store.
            gaps: As for `verify_files`.
            scan: As for `verify_files`.
            witness: As for `verify_files`.

        Returns:
            An `Imported`. A source that is refused is listed there, and raises nothing.

        Example:
            >>> with open("five.txt", "w") as file:
            ...     print(0, 2, 6, 8, 12, file=file)
            >>> store.import_from("five.txt", by="A. Name").tuples
            1
        """
        from boundsdb._importing.from_files_and_stores import load_sources
        from boundsdb._importing.loader import Loader

        if not all(isinstance(source, str | os.PathLike) for source in sources):
            raise UsageError("`import_from` takes paths and URLs. `Store.add` takes a tuple itself")
        name = checked_name(by)
        ks = None if k is None else Selection(k)
        classes = None if witness is None else user_path(witness)
        loader = Loader(self._db.write(), self._watcher, ks, tuples, name, gaps, scan)
        load_sources(loader, list(map(user_path, sources)), classes)
        return loader.finish()

    def add(
        self,
        tuple: Iterable[int] | Certificate,
        *,
        by: str | None = None,
        method: str | None = None,
        comment: str | None = None,
    ) -> Verdict:
        """Verify a tuple of your own, and store it with its provenance.

        Args:
            tuple: Any integers, a NumPy array or a `Certificate`.
            by: Your name, as the finder of your results. By default `$BOUNDSDB_BY`.
            method: How it was found.
            comment: Anything else to keep with it.

        Returns:
            A `Verdict`, which compares it with all that was known before.

        Raises:
            NotAdmissibleError: It is not, and so is not stored.

        Example:
            >>> verdict = store.add([0, 2, 6, 8], by="A. Name", method="by hand")
            >>> verdict.diameter, verdict.known, verdict.record
            (8, 8, False)
        """
        from boundsdb._importing.own_tuple import from_python
        from boundsdb._store.caller import Caller
        from boundsdb._store.intake import add_one

        submission, name = from_python(tuple, method, comment), checked_name(by)
        database = self._db.write()
        verdict = add_one(database, submission, Caller(database, self._watcher, name)).verdict
        assert verdict
        return verdict

    def retract(self, source: int | AnyPath) -> list[ImportedSource]:
        """Stop counting a source's claims and refutations. Importing it again undoes this.

        Args:
            source: A source's number, or a location, which stands for all that came from there.

        Returns:
            The sources that are now retracted.

        Raises:
            InputError: The store has no such source.
        """
        from boundsdb._store import claims_and_retractions

        name = user_path(source) if isinstance(source, str | os.PathLike) else source
        numbers = {found.id for found in claims_and_retractions.find_sources(self._db.read(), name)}
        claims_and_retractions.retract(self._db.write(), numbers)
        return [each for each in self.sources() if each.id in numbers]

    # Searching

    def improve(
        self,
        k: KSpec | None = None,
        *,
        time: str | float | None = None,
        iterations: int | None = None,
        until: int | str | None = None,
        method: str = "rals",
        parameters: Mapping[str, float] | None = None,
        from_scratch: bool = False,
        seed: int | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        by: str | None = None,
        start: Iterable[int] | Certificate | AnyPath | None = None,
    ) -> "Summary":
        """Search for narrower tuples, and store them. An empty store first loads the bundled data.

        The defaults and limits are those of the command `improve`.

        Args:
            k: The k to search. By default the size of `start`.
            time: The wall time for all of them, in seconds or as in `"10m"`.
            iterations: The work to do, in place of a time.
            until: Leave a k once it has this diameter, or with `"published"` the published one.
            method: The name of a method or a sieve.
            parameters: Those of the method `rals-2016`, by name.
            from_scratch: Start from no stored tuple.
            seed: The random seed. By default one is drawn.
            workers: How many threads search. By default one for each core.
            scheduler: The address of a Dask cluster, to search there.
            by: Your name, as the finder of your results. By default `$BOUNDSDB_BY`.
            start: A tuple to polish, or its file. The search starts from this and from no other.

        Returns:
            A `Summary`, also after Ctrl-C.

        Raises:
            SearchError: The search cannot go on, as when its cluster has gone.

        Example:
            >>> store.improve(51, iterations=2000, seed=1).results[0].reached
            252
        """
        from boundsdb._api.searching import improve

        return improve(
            self._db.filled,
            self._watcher,
            k,
            start,
            time=time,
            iterations=iterations,
            until=until,
            method=method,
            parameters=parameters,
            from_scratch=from_scratch,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            by=by,
        )

    def prove(
        self,
        k: KSpec,
        *,
        time: str | float | None = None,
        until: int | str | None = None,
        from_scratch: bool = False,
        part: str | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        by: str | None = None,
    ) -> "Proof":
        """Raise lower bounds by exhaustive search. An empty store first loads the bundled data.

        Args:
            k: The k to prove.
            time: Stop after so long. The next call goes on from there.
            until: Leave a k at this lower bound, or with `"primes"` at the k-th prime less 1.
            from_scratch: Repeat the search, or go on with a repeat.
            part: Do only one part of the units, as in `"2/3"`.
            workers: How many threads search. By default one for each core.
            scheduler: The address of a Dask cluster, to search there.
            by: Your name, as the finder of your results. By default `$BOUNDSDB_BY`.

        Returns:
            A `Proof`, also after Ctrl-C.

        Raises:
            SearchError: The search cannot go on.

        Example:
            >>> store.prove("2..20", from_scratch=True).results[-1].lower
            80
        """
        from boundsdb._campaign.prove import prove_loop
        from boundsdb._campaign.prove.proof_plan import Goal
        from boundsdb._campaign.prove.prove_options import Options, part_of
        from boundsdb._campaign.run_options import seconds_of, until_of, workers_of

        ks = parse_k(k)
        until = until_of(until, "primes")
        goal = Goal(ks, published_figures.diameters(), until, from_scratch, part_of(part))
        count = workers_of(workers, scheduler)
        options = Options(goal, seconds_of(time), count, scheduler, finder_of(by))
        return prove_loop.prove(self._db.filled(), options, self._watcher)

    def patterns(
        self,
        k: int,
        *,
        part: str | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
    ) -> list[tuple[int, ...]]:
        """List every admissible k-tuple of the least diameter. Nothing is stored.

        Args:
            k: The size of the tuples.
            part: `"I/N"`, to search only part I of N. Together the parts list every tuple.
            workers: How many threads search. By default one for each core.
            scheduler: The address of a Dask cluster, to search there.

        Returns:
            The tuples in order, each verified, with their mirror images.

        Raises:
            InputError: A part is asked for, and searches have not settled H(k).
            SearchError: The diameter is past the reach of the search.

        Example:
            >>> store.patterns(3)
            [(0, 2, 6), (0, 4, 6)]
        """
        from boundsdb._campaign.prove.list_patterns import patterns
        from boundsdb._campaign.prove.prove_options import part_of
        from boundsdb._campaign.run_options import workers_of

        k, our_part, count = one_k(k), part_of(part), workers_of(workers, scheduler)
        known, guesses = self._db.bound_index(), published_figures.diameters()
        return patterns(known, k, guesses, our_part, count, scheduler, self._watcher)

    # Checking again

    def verify(self) -> "Audit":
        """Check the store's integrity, and verify its tuples again, but for the large records.

        Returns:
            An `Audit`.
        """
        from boundsdb._store import audit

        return audit.audit(self._db.read(), self._watcher)

    def replay(self, k: int, *, run: int | None = None) -> "Replay":
        """Run again the task that found the narrowest tuple that is stored for k.

        Args:
            k: The size of the tuple.
            run: Take the narrowest that this run found.

        Returns:
            A `Replay`.

        Raises:
            SearchError: The tuple was imported, its task is of another version of the solver,
                or a tuple that the task started from is not stored.

        Example:
            >>> store.replay(51).same
            True
        """
        from boundsdb._campaign import replay_task

        k = one_k(k)
        return replay_task.replay(self._db.data(), k, run, self._watcher, self._db.opened)

    def recheck(
        self,
        k: KSpec,
        *,
        diameter: int | None = None,
        units: int | None = None,
        share: float | None = None,
        seed: int | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
    ) -> "Recheck":
        """Search a random sample of the recorded units again, with a second program.

        Args:
            k: The k to draw from.
            diameter: Only the units of this diameter.
            units: Draw so many from each k.
            share: Or draw this fraction of each k's units, rounded up. By default 0.001.
            seed: The random seed. By default one is drawn.
            workers: How many threads search. By default one for each core.
            scheduler: The address of a Dask cluster, to search there.

        Returns:
            A `Recheck`, also after Ctrl-C.

        Raises:
            InputError: No such unit is recorded.

        Example:
            >>> store.recheck("2..20", share=1).disagreements
            0
        """
        from boundsdb._campaign.prove import recheck_units
        from boundsdb._campaign.run_options import workers_of

        ks, count = Selection(k), workers_of(workers, scheduler)
        draw = recheck_units.Draw.checked(units, share, seed)
        recorded = recheck_units.recorded_units(self._db.bound_index(), ks, diameter)
        return recheck_units.recheck(recorded, draw, count, scheduler, self._keep, self._watcher)

    # Writing out

    def export(
        self,
        format: str | None = None,
        output: AnyPath | None = None,
        *,
        k: KSpec | None = None,
        new: bool = False,
        unproven: bool = False,
        mine: bool = False,
        by: str | None = None,
        columns: str | Iterable[str] | None = None,
    ) -> str:
        """Write a table, tuples, certificates, a web page or a zip for a referee.

        Args:
            format: Its name. By default the suffix of `output` decides, or else it is `csv`.
            output: The file, or the folder for a format that has a file for each k.
            k: Only these k.
            new: Only the rows that are narrower than published.
            unproven: In a b-file, include the bounds that are not proven optimal.
            mine: Only your own records, which beat the published figures and the bundled data.
            by: Your name, as the finder of your results. By default `$BOUNDSDB_BY`.
            columns: Those of a table: a list of names, `"k,diameter"`, `"few"` or `"all"`.

        Returns:
            The text, if there is no `output`.

        Raises:
            InputError: There is nothing to write, or the output cannot be written.

        Example:
            >>> store.export("csv", k=50).splitlines()[1][:14]
            '50,246,246,246'
        """
        from boundsdb._reports.export_files import export, report_of
        from boundsdb._reports.formats import choose_format

        path = None if output is None else Path(user_path(output))
        if path:
            check_output(path)
        chosen, choice = choose_format(format, path, columns), self._choice(k, new, mine)
        report = report_of(self._db.data(by), choice, self._watcher, unproven)
        return export(report, chosen, path)

    def plot(
        self,
        kind: str,
        output: AnyPath,
        *,
        k: KSpec | None = None,
        run: int | None = None,
        seed: int = 0,
        mine: bool = False,
        by: str | None = None,
    ) -> None:
        """Draw a picture.

        Args:
            kind: `improvement`, `bounds`, `excess`, `progress` or `landscape`.
            output: A file that ends in `.png`, `.svg` or `.pdf`.
            k: Only these k. A landscape needs just one.
            run: The run whose progress is drawn. By default the last.
            seed: The random seed of the landscape's search.
            mine: Only your own records, which beat the published figures and the bundled data.
            by: Your name, as the finder of your results. By default `$BOUNDSDB_BY`.

        Raises:
            InputError: There is nothing to draw, or the output cannot be written.
        """
        from boundsdb._campaign.trace_landscape import trace_landscape
        from boundsdb._reports import make_plot, plots  # Matplotlib is slow to import.
        from boundsdb._reports.export_files import report_of

        make_plot.check_plot(kind, path := Path(user_path(output)))
        if kind != "landscape":
            choice = self._choice(k, mine=mine)
            report = report_of(self._db.data(by), choice, self._watcher)
            make_plot.save(partial(make_plot.picture, report, kind, run), path)
            return
        if k is None or len(ks := parse_k(k)) != 1:
            raise UsageError("the landscape is of one k: give --k K")
        trace, published = trace_landscape(ks[0], seed, self._watcher), None
        if self._db.file.exists() or self._db.or_bundled:
            published = self._db.bound_index().answer(ks[0], windows=False).published
        make_plot.save(partial(plots.landscape, ks[0], *trace, published), path)

    def _choice(
        self, k: KSpec | None, new: bool = False, mine: bool = False, every: bool = False
    ) -> Choice:
        ks = None if k is None else Selection(k)
        if ks is not None and ks.is_short:
            note_missing_tuples(self._db.data(), ks, self._watcher)
        return Choice(ks, new, mine, every)

    def _keep(self, found: Submission) -> None:
        """Store a tuple that a recheck has found. It is in the result in any case."""
        from boundsdb._importing.loader import Loader

        try:
            Loader(self._db.filled(), self._watcher).add_tuples([found], "Verifying", 1)
        except StoreError as error:
            self._watcher.note(f"Could not store {found.label}: {error}")
