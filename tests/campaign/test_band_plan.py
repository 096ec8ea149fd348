"""How the default method shares out a run. Tasks are run here one by one, with no clock."""

from dataclasses import replace

import pytest

from boundsdb._bounds.bound_index import BoundIndex
from boundsdb._campaign import worker
from boundsdb._campaign.improve.improve_options import make_options
from boundsdb._campaign.improve.planner import Planner
from boundsdb._store.intake import Identity
from boundsdb.solver.inputs_and_outputs import Outcome, never_stop
from boundsdb.solver.method_catalogue import SCHINZEL, TWO_CENTRES, task_walks
from tests.helpers import PUBLISHED


def planner_for(ks, **options):
    options = make_options(ks, seed=1, **options or {"time": "1h"})
    claims = [(k, PUBLISHED[k]) for k in options.ks if k in PUBLISHED]
    return Planner(options, BoundIndex(claims, []), 1)


def answer(planner, diameter_of):
    """The next task, as if it reached `diameter_of(family, k)`."""
    task = planner.next_task()
    reached = {k: diameter_of(task.parameters["family"], k) for k, *_ in task.targets}
    news = [k for k, stored, *_ in task.targets if not stored or reached[k] < stored]
    planner.take_in(Identity(k, reached[k], f"{k}") for k in news)
    planner.learn(task, Outcome(news, task.budget, reached=reached))
    return task


def ks_of(task):
    return [target[0] for target in task.targets]


def test_a_first_pass_is_quick_and_is_spread_over_the_range_from_its_start():
    planner = planner_for("3000..3479")
    tasks = [answer(planner, lambda _, k: PUBLISHED[k] - 100) for _ in range(16)]
    assert [ks_of(task)[0] for task in tasks[:4]] == [3000, 3240, 3120, 3360]
    assert sorted(k for task in tasks for k in ks_of(task)) == list(range(3000, 3480))
    assert sum(task.budget for task in tasks) < 2 * task_walks(SCHINZEL, 3000)


def test_schinzel_follows_at_once_only_where_two_centres_stay_wider_than_published():
    def reached(family, k):
        return PUBLISHED[k] + (0 if family == SCHINZEL else 50 if k < 3060 else -50)

    planner = planner_for("3000..3119")
    tasks = [answer(planner, reached) for _ in range(6)]
    assert [(ks_of(task)[0], task.parameters["family"]) for task in tasks] == [
        *((3000, TWO_CENTRES), (3000, SCHINZEL), (3060, TWO_CENTRES)),
        *((3030, TWO_CENTRES), (3030, SCHINZEL), (3090, TWO_CENTRES)),
    ]


@pytest.mark.parametrize(
    ("ks", "options", "finds"),
    [
        ("3000..3059", {"time": "1h"}, 0),
        ("3000..3029", {"time": "1h"}, 30),
        ("3000..3059", {"iterations": 2}, 30),
    ],
)
def test_only_a_timed_run_of_many_bands_withholds_a_first_tuple_that_is_too_wide(
    ks, options, finds
):
    outcome = worker.solve(planner_for(ks, **options).next_task(), [], never_stop())
    assert all(outcome.reached[k] > PUBLISHED[k] for k in range(3000, 3030))
    assert len(outcome.finds) == finds


def test_later_tasks_grow_and_go_to_the_k_that_are_furthest_behind():
    def reached(family, k):
        behind = 12 if 3100 <= k < 3110 else 2 if k == 3300 else 0
        return PUBLISHED[k] + (behind if family == SCHINZEL else 500)

    planner = planner_for("3000..3479")
    later = [answer(planner, reached) for _ in range(72)][32:]
    far, near, level = ([task for task in later if k in ks_of(task)] for k in (3105, 3300, 3400))
    assert len(far) > len(near) > len(level)
    assert far[0].budget < far[-1].budget == task_walks(SCHINZEL, 3105)


def test_a_family_that_is_far_wider_at_one_band_is_not_tried_at_each():
    planner = planner_for("20000..20999")
    tasks = [answer(planner, lambda f, k: 11 * k + 2000 * (f == SCHINZEL)) for _ in range(600)]
    assert sum(task.parameters["family"] == SCHINZEL for task in tasks) in (1, 2, 3)


def test_first_tasks_share_the_time_that_is_left_but_get_enough_to_be_of_use():
    planner = planner_for("3000..3479")
    task = planner.next_task()
    assert planner.seconds_for(task, 8.0, 2) == 2 * planner.seconds_for(task, 4.0, 2) < 8.0 * 2 / 16
    assert planner.seconds_for(task, 1e-6, 2) == planner.seconds_for(task, 1e-9, 2) > 0.005
    assert planner.seconds_for(task, 8.0, 16) == 3600


def test_few_iterations_reach_every_band(published):
    summary = published.improve("1000..1119", iterations=4, seed=1)
    assert summary.iterations == 4 and all(each.reached for each in summary.results)


def test_a_second_run_first_takes_the_bands_that_have_no_tuple(published):
    runs = [published.improve("1000..1119", iterations=2, seed=1) for _ in range(2)]
    first, second = ({each.k for each in run.results if each.reached} for run in runs)
    assert len(first) == 60 and second == set(range(1000, 1120)) - first


def test_a_task_runs_with_the_settings_that_it_records():
    planner = planner_for("1500..1529")
    answer(planner, lambda _, k: PUBLISHED[k] + 500)
    task = replace(planner.next_task(), budget=40)

    def sweeps(**settings):
        stated = replace(task, parameters={**task.parameters, "trials": 0, **settings})
        return worker.solve(stated, [], never_stop()).sweeps

    assert sweeps() == 40 * task.parameters["sweeps"] and sweeps(sweeps=7) == 40 * 7
    for absurd in ({"regions": 0}, {"near": 10**9}, {"slack": float("nan")}):
        with pytest.raises(ValueError, match="is not between"):
            sweeps(**absurd)
