"""Private names that are also columns or JSON keys of released files. None may be renamed."""

from dataclasses import fields

import pytest

from boundsdb._bundled.large_records import LargeRecord
from boundsdb._core.records import Claim, Source, Task
from boundsdb._core.refutation_records import Checkpoint, Layout
from boundsdb._store.unfinished_loads import Load
from boundsdb.solver.inputs_and_outputs import Outline, Target
from boundsdb.solver.local_search.tuning import ADJUSTABLE
from boundsdb.solver.task_parameters import Attempt, BandSearch, Ranking, from_record


@pytest.mark.parametrize(
    ("record", "names"),
    [
        (Layout, "k diameter up_to units search_version"),
        (Checkpoint, "cursor nodes seconds"),
        (Load, "kind k tuples"),
        (Source, "location sha256 as_of"),
        (Claim, "k diameter by date comment optimal"),
        (Task, "method parameters targets parents seed budget version solver_version"),
        (
            LargeRecord,
            "k diameter digest centres up_to rows mirrored by date task parents release sha256 "
            "positions",
        ),
    ],
)
def test_the_fields_of_stored_records(record, names):
    assert [*(getattr(record, "_fields", ()) or (f.name for f in fields(record)))] == names.split()


@pytest.mark.parametrize(
    ("parameters", "record"),
    [
        (BandSearch("beam", True), {"family": "beam", "any_seed": True}),
        (
            BandSearch("schinzel", settings=dict.fromkeys(ADJUSTABLE, 1)),
            {"family": "schinzel", "fixed_below": 1, "trials": 1, "fresh": 1, "regions": 1}
            | {"noise": 1, "focus": 1, "near": 1, "tries": 1, "kick": 1, "sweeps": 1}
            | {"slack": 1, "reopen": 1, "patience": 1},
        ),
        (
            Ranking("schinzel", 1, 4, 99, True, 7),
            {"means": "rank", "family": "schinzel", "part": 1, "parts": 4, "width": 99}
            | {"bare": True, "depth": 7},
        ),
        (
            Attempt("thin", 9, 99, Outline(3, (5, 1), 7, ((13, 2),)), 50, "two-centres"),
            {"means": "thin", "effort": 9, "width": 99, "up_to": 50, "family": "two-centres"}
            | {"centre_1": 5, "centre_3": 1, "first": 3, "ruled": 7, "class_13": 2},
        ),
    ],
)
def test_the_keys_of_a_tasks_parameters(parameters, record):
    assert parameters.record() == record and from_record(record) == parameters


def test_a_stored_target_is_k_then_the_best_then_the_published_diameter():
    assert Target(50, 248, 246, None).is_behind and not Target(50, 246, 248, None).is_behind
