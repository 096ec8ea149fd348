"""What the paper's method keeps up to date, against its algorithms as they are written."""

from math import log, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boundsdb._tuples.packing import encode
from boundsdb.solver.inputs_and_outputs import Target, never_stop
from boundsdb.solver.kernels.jit import kernel
from boundsdb.solver.method_catalogue import LARGEST_K, PAPER
from boundsdb.solver.paper import paper_loop
from boundsdb.solver.paper.candidates import obtain_v_and_p, upper_end
from boundsdb.solver.paper.occupancy import (
    FREE,
    LEFT,
    MOST,
    RIGHT,
    SIZE,
    Tuple,
    add,
    empty_tuples,
    one_of,
    remove,
)
from boundsdb.solver.paper.paper_loop import initialise, iterate
from boundsdb.solver.paper.paper_parameters import Parameters
from boundsdb.solver.run_method import solve
from tests.helpers import PUBLISHED, is_admissible, primes_below
from tests.solving import elements_of


def violated_rows(C, M, F, v):
    """Algorithm 4, line by line, but it returns the rows that it counts."""
    return [i for i, p in enumerate(C.P) if M[i][C.V[v] % p] == 0 and F[i] == 1]


def assert_is_counted_right(C, H):
    members, rows = np.flatnonzero(H.member), range(len(C.P))
    M = [np.bincount(C.V[members] % p, minlength=p) for p in C.P]
    F = [int((row == 0).sum()) for row in M]
    assert [H.M[i, : C.P[i]].tolist() for i in rows] == [row.tolist() for row in M]
    assert H.F.tolist() == F and 0 not in F and H.ends[SIZE] == len(members)
    violated = [violated_rows(C, M, F, v) for v in range(len(C.V))]
    assert H.violations.tolist() == [*map(len, violated)]
    assert H.row_sum.tolist() == [*map(sum, violated)]
    inside = []
    if len(members):
        assert (H.ends[LEFT], H.ends[RIGHT]) == (members[0], members[-1])
        inside = [violated[v] for v in range(members[0], members[-1]) if not H.member[v]]
        assert all(0 < H.floor[i] <= M[i][M[i] > 0].min() for i in rows)
    assert H.ends[FREE] == inside.count([])
    assert H.Q_size[: len(C.P)].tolist() == [inside.count([i]) for i in rows]


@kernel
def _add_or_remove(C, H, v):
    if H.member[v]:
        remove(C, H, v)
    elif H.violations[v] == 0:
        add(C, H, v)


@pytest.mark.parametrize("k", [30, 150, 400])
def test_the_kept_counts_are_those_of_algorithm_4_after_any_moves(k):
    C, _ = obtain_v_and_p(k, None)
    H, random = one_of(empty_tuples(C, 1), 0), np.random.default_rng(k)
    most_violations = 0
    for step in range(12):
        for v in random.permutation(len(C.V))[: len(C.V) // 3]:
            if step % 4 == 3 or not H.member[v] or random.random() < 0.05:
                _add_or_remove(C, H, v)
        assert_is_counted_right(C, H)
        most_violations = max(most_violations, H.violations.max())
    for v in np.flatnonzero(H.member):
        _add_or_remove(C, H, v)
    assert_is_counted_right(C, H)
    assert most_violations >= min(len(C.P), 2) and not H.member.any()


@pytest.mark.slow
@settings(max_examples=15)
@given(st.integers(2, 1300), st.integers(0, 2), st.integers(0, 2**32))
def test_the_kept_counts_are_those_of_algorithm_4_in_a_search(k, level, seed):
    parameters = Parameters(N_R=2, Level=level, N_I1=50, starts=2)
    search = initialise(k, None, parameters, seed, never_stop())
    assert iterate(search, 20, 0, never_stop()) == 20
    for arrays in zip(*search.working, strict=True):
        H = Tuple(*arrays)
        assert_is_counted_right(search.C, H)
        assert is_admissible(search.C.V[H.member].tolist())


def test_algorithm_1_keeps_just_the_primes_whose_classes_v_fills():
    C, _ = obtain_v_and_p(500, None)
    assert C.P.tolist() == [p for p in primes_below(501) if len({*(C.V % p)}) == p]
    assert (C.V[:, None] % C.P == C.R).all()


def test_a_byte_holds_the_count_of_any_class():
    k = LARGEST_K[PAPER]
    assert upper_end(k) / sqrt(k * log(k)) < PUBLISHED[MOST - 1]


def _found(k, parameters, budget):
    outcome = solve(PAPER, parameters, [Target(k)], [], 5, budget, never_stop())
    return encode(elements_of(outcome.finds[0])).digest[:6], outcome.moves


@pytest.mark.slow
@pytest.mark.parametrize(
    ("k", "parameters", "budget", "expected"),
    [
        (1000, {}, 100, ("d8bc4b", 34670)),
        (1500, {"Level": 1, "tau": 2}, 40, ("5f0a56", 85)),
        (2500, {"N_R": 100, "starts": 1, "gamma": 1}, 20, ("4ca66d", 266)),
    ],
)
def test_it_makes_the_moves_of_release_0_5(k, parameters, budget, expected):
    """That release ran Algorithm 4 for each number. Its tasks must replay."""
    assert _found(k, parameters, budget) == expected


@pytest.mark.slow
def test_regions_that_share_a_working_tuple_make_the_same_moves(monkeypatch):
    each_its_own = _found(700, {}, 60)
    monkeypatch.setattr(paper_loop, "_WORKING_BYTES", 0)
    assert _found(700, {}, 60) == each_its_own


@pytest.mark.slow
def test_random_starts_depend_on_the_seed_and_stay_in_their_regions():
    def starts(seed, **changes):
        search = initialise(2000, None, Parameters(starts=1, **changes), seed, never_stop())
        return search.C.V[search.DB.f != paper_loop.UNKNOWN] / search.DB.region_length

    even, one, other = starts(1), starts(1, random_starts=1), starts(2, random_starts=1)
    assert (even % 1 < 0.1).all()
    assert (one % 1 > 0.2).any() and one.tolist() != other.tolist()
    assert one.tolist() == starts(1, random_starts=1).tolist()
    assert (abs(one[:15] - np.arange(15) - 0.5) < 0.6).all()
