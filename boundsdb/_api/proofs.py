"""Exhaustive searches, which bound H(k) from below."""

from dataclasses import replace
from typing import TYPE_CHECKING

from boundsdb._api.imports import Imports
from boundsdb._bundled import published_figures
from boundsdb._core.errors import StoreError
from boundsdb._core.k_specs import KSpec, Selection, one_k, parse_k
from boundsdb._core.records import Submission
from boundsdb._core.refutation_records import Refutation
from boundsdb._lookup.history_of_k import refutations

if TYPE_CHECKING:
    from boundsdb._campaign.prove.prove_summary import Proof
    from boundsdb._campaign.prove.recheck_units import Recheck


class Proofs(Imports):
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
        """Raise lower bounds, as `boundsdb prove` does. After Ctrl-C it returns as usual."""
        from boundsdb._campaign.prove import prove_loop
        from boundsdb._campaign.prove.proof_plan import Goal
        from boundsdb._campaign.prove.prove_options import Options, part_of, until_of
        from boundsdb._campaign.run_options import finder_of, seconds_of, workers_of

        ks = parse_k(k)
        goal = Goal(ks, published_figures.diameters(), until_of(until), from_scratch, part_of(part))
        count = workers_of(workers, scheduler)
        options = Options(goal, seconds_of(time), count, scheduler, finder_of(by))
        self._fill_if_empty()
        return prove_loop.prove(self._write(), options, self._watcher)

    def patterns(
        self, k: int, *, workers: int | None = None, scheduler: str | None = None
    ) -> list[tuple[int, ...]]:
        """Every admissible k-tuple of the least diameter, mirror images included, in order."""
        from boundsdb._campaign.prove import list_patterns
        from boundsdb._campaign.run_options import workers_of

        k, count = one_k(k), workers_of(workers, scheduler)
        guesses = published_figures.diameters()
        return list_patterns.patterns(
            self._bound_index(), k, guesses, count, scheduler, self._watcher
        )

    def refutations(self, k: KSpec | None = None) -> list[Refutation]:
        """The work of exhaustive searches, by k and diameter."""
        ks = None if k is None else Selection(k)
        return refutations(self._data(), ks)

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
        """Run some recorded units of each k again. After Ctrl-C it returns as usual."""
        from boundsdb._campaign.prove import recheck_units
        from boundsdb._campaign.run_options import workers_of

        ks, count = Selection(k), workers_of(workers, scheduler)
        draw = recheck_units.Draw.checked(units, share, seed)
        recorded = recheck_units.recorded_units(self._bound_index(), ks, diameter)
        return recheck_units.recheck(recorded, draw, count, scheduler, self._keep, self._watcher)

    def _keep(self, found: Submission) -> None:
        """The tuple is in the result in any case."""
        from boundsdb._campaign.run_options import finder_of
        from boundsdb._jobs.importing.loader import Loader

        try:
            self._fill_if_empty()
            submissions = [replace(found, by=finder_of(None))]
            Loader(self._write(), self._watcher).add_tuples(submissions, "Verifying", 1)
        except StoreError as error:
            self._watcher.note(f"Could not store {found.label}: {error}")
