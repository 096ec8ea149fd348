"""Stop real searches, and count again what the lanes hold for each waiting node: rule 10."""

import random

import numpy as np
import pytest
from numpy.lib.stride_tricks import as_strided

from boundsdb.solver.exhaustive import premises
from boundsdb.solver.exhaustive.lane_search import MOST_SLACK
from boundsdb.solver.exhaustive.question import LARGEST_DIAMETER, Question
from boundsdb.solver.exhaustive.root_search import search_roots
from boundsdb.solver.exhaustive.workspace import DEPTHS, NODE, PLACES, ROOM, SECOND, THIRD, lay_out
from tests.solver.test_exhaustive_search import ROUNDS, WIDTHS, H, ask

NARROWEST = 800
"""Narrower questions have no lanes."""


def stopped(question, chance):
    """A search of one random root, stopped after some thousands of nodes.

    Its stop flag is the third byte of its own count of nodes, so the same seed stops it alike.
    """
    for asked in (question, question._replace(ends=())):  # The end rule may leave next to no root.
        space = lay_out(asked)
        at, period = space.dtype.fields["pending"][1] + 2, int(space["period"])
        stop = as_strided(space["rows"][0].view(np.uint8), [space.itemsize])[at : at + 1]
        for _ in range(3000):
            space["root"], space["branch"] = chance.randrange(period), chance.randrange(1, 12)
            space["pending"] = 2**16 - int(2 ** chance.uniform(5, 16))
            search_roots(space, period, np.zeros((1, PLACES), np.uint8), stop)
            if space["halted"] and space["heights"].any():
                return space
            space["halted"] = space["found"] = 0
    raise AssertionError(f"no root of {question} has enough nodes")


def recount(space, path):
    """The survivors of a path, and those of them that the first lane does not spare."""
    x, primes = np.arange(space["places"]), space["primes"][space["root_primes"] :]
    alive = np.all([x % p != space["root"] % p for p in space["primes"][: space["root_primes"]]], 0)
    spared = np.zeros_like(alive)
    for q in primes[4 : 3 + space["lanes"]]:
        spared[primes[3] * q :] |= alive[: max(len(x) - primes[3] * q, 0)]
    alive &= x % primes[0] != space["branch"]
    for name in map(int, path):
        slot, column = name // 128, 64 - name % 128
        p = primes[{SECOND: 1, THIRD: 2}.get(slot, 3 + slot)]
        alive &= (x % p != column) | (spared & (slot == 0))
    return x[alive], x[alive & ~spared]


def faults(space, node, depth):
    survivors, in_first_lane = recount(space, space["paths"][node, : 2 + depth])
    slack, true_slack = space["slack"][node], len(survivors) - space["k"]
    found = [f"slack {slack} < {true_slack}"] if slack < min(true_slack, MOST_SLACK) else []
    planes = space["stack"][NODE * node :][:3, :, None] >> np.arange(64) & 1
    excess = planes[0] + 2 * planes[1] + 4 * planes[2]
    for lane, p in enumerate(space["primes"][space["root_primes"] + 3 :][: space["lanes"]]):
        least = space["least"][node] >> 8 * lane & 255
        counts = np.bincount((survivors if lane else in_first_lane) % p, minlength=64)
        if least and ((excess[lane] < 7) & (least + excess[lane] > counts)).any():
            found.append(f"a count modulo {p} is overstated")
    return found


def assert_nothing_is_overstated(diameter, searches):
    question = ask(min(k for k in range(2, 500) if H[k] > diameter), diameter)
    chance, depths = random.Random(diameter), set()
    for _ in range(searches):
        space = stopped(question, chance)
        for depth in range(DEPTHS):
            height = space["heights"][depth]
            for node in chance.sample(range(height), min(height, 8)):
                assert faults(space, depth * ROOM + node, depth) == []
                depths.add(depth)
    return depths


@pytest.mark.parametrize("diameter", [d for d in WIDTHS if d >= NARROWEST])
def test_the_lanes_overstate_no_count_and_understate_no_slack(diameter):
    assert assert_nothing_is_overstated(diameter, 12 * ROUNDS) >= {0, 1}


@pytest.mark.slow
def test_so_it_is_at_every_width():
    widths = range(NARROWEST, LARGEST_DIAMETER + 1, 2)
    depths = set().union(*(assert_nothing_is_overstated(d, 2 * ROUNDS) for d in widths))
    assert depths >= set(range(DEPTHS - 1))


def test_the_premises_hold_at_every_width():
    for diameter in range(2, LARGEST_DIAMETER + 1, 2):
        for k in (2, 60, 61) if diameter == LARGEST_DIAMETER else (500,):
            assert premises.check_premises(Question(k, diameter)) is None


@pytest.mark.parametrize(
    ("constant", "value", "premise"),
    [
        ("MOST_LEAST", 17, "slack is clipped"),
        ("MOST_SLACK", 91, "slack is clipped"),
        ("MOST_SLACK", 120, "signed byte"),
        ("THICK", 7, "no excess looks barred"),
        ("BARRED", 64, "no count looks barred"),
        ("MOST_CROWDING", 63, "clipped crowding"),
        ("PLACES", 1600, "any place"),
        ("NO_CLASS", 60, "spared places"),
        ("ROOM", 64 * 61, "children of a batch"),
        ("BRANCHES", 16, "cursor"),
    ],
)
def test_a_false_premise_stops_the_search(monkeypatch, constant, value, premise):
    monkeypatch.setattr(premises, constant, value)
    with pytest.raises(AssertionError, match=premise):
        premises.check_premises.__wrapped__(Question(450, LARGEST_DIAMETER))
