import csv

import pytest

from boundsdb import UsageError
from tests.helpers import SHOWN, run, run_json


@pytest.mark.parametrize("spec", ["4..10", "4..4000000000", "10,6,4"])
def test_a_range_lists_each_k_in_turn(filled, spec):
    wanted = [(4, "claim"), (6, "claim"), (6, "imported"), (10, "claim"), (10, "imported")]
    assert [(each.k, each.origin) for each in filled.history(spec)] == wanted
    assert [(each["k"], each["origin"]) for each in run_json("history", spec)] == wanted
    assert [int(line.split()[0]) for line in run("history", spec).stdout.splitlines()[1:]] == [
        k for k, _ in wanted
    ]


def test_csv_has_a_row_for_each_entry_and_no_formula(filled):
    rows = list(csv.DictReader(run("history", 10, "--format", "csv").stdout.splitlines()))
    assert [(row["diameter"], row["by"]) for row in rows] == [("36", "A"), ("32", f"'{SHOWN}")]
    assert rows[1]["digest"] == filled.best_entry(10).digest
    with pytest.raises(UsageError, match="--format csv"):
        run("history", 10, "--format", "xlsx")
