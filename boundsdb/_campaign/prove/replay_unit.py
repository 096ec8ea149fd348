"""A tuple that an exhaustive search finds has a task like any other, which finds it again."""

from concurrent.futures import Future
from typing import Any

from boundsdb._campaign.compile_kernels import EXHAUSTIVE as EXHAUSTIVE
from boundsdb._campaign.dispatcher import open_dispatcher
from boundsdb._campaign.prove.worker_tasks import run_plain, run_units
from boundsdb._core.errors import SearchError
from boundsdb._core.records import Task
from boundsdb._core.refutation_records import Layout, Share, layout_of
from boundsdb._core.version import VERSION
from boundsdb._core.watcher import Watcher
from boundsdb.solver.exhaustive.question import LARGEST_DIAMETER, Question
from boundsdb.solver.method_catalogue import SOLVER_VERSION


def task_for(layout: Layout, ends: tuple[int, ...], unit: int, plain: bool = False) -> Task:
    """It stands for the first tuple in that unit: of the fast search, or of the `plain` one."""
    parameters = layout._asdict() | {"ends": list(ends), "unit": unit, "plain": plain}
    targets = ((layout.k, None, None, None),)
    return Task(EXHAUSTIVE, parameters, targets, (), 0, 0, VERSION, SOLVER_VERSION)


def find_again(task: Task, watcher: Watcher) -> tuple[int, ...] | None:
    layout, ends, unit = _unit_of(task)
    plain = task.parameters.get("plain")
    if not plain and layout != layout_of(Question(layout.k, layout.diameter)):
        raise SearchError(
            f"cannot replay k = {layout.k}: its tuple was found by version {layout.search_version} "
            f"of the exhaustive search (boundsdb {task.version}), and this is another"
        )
    with open_dispatcher(1, watcher) as dispatcher:
        dispatcher.prepare(EXHAUSTIVE, (layout.k, layout.k))
        future: Future[Any]
        if plain:
            future = dispatcher.pool.submit(run_plain, layout, ends, unit, dispatcher.name)
        else:
            future = dispatcher.pool.submit(
                run_units, layout, ends, [(unit, 0)], False, [dispatcher.name], None
            )
        results = dispatcher.results([future])
    if results is None:
        raise KeyboardInterrupt
    return next(iter(results[0] if plain else results[0].stretches[0][0].tuples), None)


def _unit_of(task: Task) -> tuple[Layout, tuple[int, ...], int]:
    """The task may have come in anyone's bundle."""
    try:
        layout = Layout(*(task.parameters[name] for name in Layout._fields))
        ends, unit = tuple(task.parameters["ends"]), task.parameters["unit"]
        if not 0 <= unit < min(layout.units, 2**16) or layout.diameter > LARGEST_DIAMETER:
            raise ValueError
        if Share(layout, ends, "", "", "", "", "", 0, 1 << unit, [0]).fault():
            raise ValueError
    except (KeyError, TypeError, ValueError):
        raise SearchError("cannot replay: its task is not one that a search records") from None
    return layout, ends, unit
