"""Searches for narrower tuples."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from boundsdb._api.imports import Imports
from boundsdb._core.k_specs import KSpec, one_k

if TYPE_CHECKING:
    from boundsdb._campaign.improve_summary import Summary
    from boundsdb._campaign.replay_task import Replay


class Searches(Imports):
    def improve(
        self,
        k: KSpec,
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
    ) -> "Summary":
        """Search, with the options of `boundsdb improve`. After Ctrl-C it returns as usual."""
        from boundsdb._campaign.improve import improve_loop
        from boundsdb._campaign.improve.improve_options import make_options

        options = make_options(
            k,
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
        self._fill_if_empty()
        return improve_loop.improve(self._write(), options, self._watcher)

    def replay(self, k: int) -> "Replay":
        """Run again the task that found the best k-tuple. Raises `SearchError` if it cannot."""
        from boundsdb._campaign import replay_task

        k = one_k(k)
        return replay_task.replay(self._data(), k, self._watcher, self._database)
