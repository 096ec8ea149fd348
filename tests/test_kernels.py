"""The solver's parts against plain recounts. test_install.py reruns it with bounds checked."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boundsdb import check
from boundsdb.solver.catalogue import PAPER, SIEVES
from boundsdb.solver.kernels.jit import kernel
from boundsdb.solver.methods import solve
from boundsdb.solver.paper import run as paper
from boundsdb.solver.paper.parameters import Parameters
from boundsdb.solver.problem import Target, never_stop
from boundsdb.solver.search.band import new_workspace, search_band
from boundsdb.solver.search.books import MARGIN, OUTSIDE, ROW, open_books
from boundsdb.solver.search.perturb import start_fresh
from boundsdb.solver.search.state import FULL, complete
from boundsdb.solver.search.tuning import Opening, sieve_scale, tuning_for, usual_width
from boundsdb.solver.search.walk import walk
from tests.helpers import is_admissible, primes_past

SEEDS = st.integers(0, 2**32)


@kernel
def _walk_from(space, start, width, zero_up_to, sweeps, heat):
    strip, books, state, archive, random = space
    start_fresh(strip, state, start, width, zero_up_to)
    complete(strip, state, random)
    extent = open_books(books, strip, state, len(strip.primes) % 16, len(books.chosen), random)
    return extent, walk(books, extent, strip, state, archive, sweeps, heat, random)


def assert_books_match_a_recount(k, start, sweeps, heat, seed):
    space = new_workspace(k, k, tuning_for(k, seed), seed)
    width = usual_width(k)
    extent, walked = _walk_from(space, start, width, 1.6 * sieve_scale(k), sweeps, heat)
    strip, books, state = space[:3]
    x = np.arange(start - MARGIN, start + width + MARGIN + 1)
    for p, struck in zip(strip.primes[: strip.fixed], state.struck_class, strict=False):
        x = x[x % p != struck]
    assert x.tolist() == books.position[: extent.candidates].tolist()
    inside = (x >= start) & (x <= start + width)
    strikes = sum(
        (
            x % strip.primes[i] == state.struck_class[i]
            for i in range(strip.fixed, len(strip.primes))
        ),
        np.zeros(len(x), int),
    )
    assert (books.strikes[: len(x)] == strikes + OUTSIDE * ~inside).all()
    for row, i in enumerate(books.prime_index[: extent.rows]):
        residues = x % strip.primes[i]
        others = strikes - (residues == state.struck_class[i])
        costs = np.bincount(residues[inside & (others == 0)], minlength=strip.primes[i])
        options = np.arange(row * ROW, (row + 1) * ROW)
        options = options[books.cost[options] != FULL]
        assert books.chosen[row] in options
        assert (books.cost[options] == costs[books.residue[options]]).all()
    survivors = x[inside & (strikes == 0)]
    assert check(2 * survivors)[0] == len(survivors)
    if not heat:
        assert extent.survivors <= walked.survivors == len(survivors)


@given(
    st.integers(20, 1500),
    st.integers(-5000, 10**7),
    st.integers(1, 40),
    st.sampled_from([0.0, 0.3]),
    SEEDS,
)
def test_the_books_match_a_recount(k, start, sweeps, heat, seed):
    assert_books_match_a_recount(k, start, sweeps, heat, seed)


def test_no_counter_overflows_at_the_largest_k():
    assert_books_match_a_recount(50_000, -140_000, 20, 0.05, 1)


@settings(max_examples=40)
@given(st.integers(2, 30) | st.integers(2, 3000), st.integers(1, 12), st.integers(1, 60), SEEDS)
def test_any_budget_gives_a_tuple_for_every_k(least, size, budget, seed):
    ks = list(range(least, least + size))
    outcome = search_band(list(map(Target, ks)), [], seed, budget, never_stop())
    assert [check(find.offsets)[0] for find in outcome.finds] == ks


@pytest.mark.parametrize("opening", Opening)
@pytest.mark.parametrize("k", [2, 3, 11, 420])
def test_every_opening_runs(k, opening):
    tuning = tuning_for(k, 1)._replace(opening=int(opening), beam_size=50, openings_kept=20)
    (find,) = search_band([Target(k)], [], 1, 100, never_stop(), tuning).finds
    assert check(find.offsets)[0] == k


@pytest.mark.parametrize("method", ["rals", PAPER])
@pytest.mark.parametrize("stretch", [1, 2, 30030, 10**13 + 37])
@pytest.mark.parametrize("size", [2, 290, 300, 310])
def test_any_tuple_can_be_a_seed(method, stretch, size):
    seed_tuple = stretch * np.array(primes_past(size))
    (find,) = solve(method, {"N_I1": 5}, [Target(300)], [seed_tuple], 1, 150, never_stop()).finds
    assert check(find.offsets)[0] == 300


@settings(max_examples=15)
@given(st.integers(2, 400), st.integers(0, 2), SEEDS)
def test_the_papers_matrices_match_a_recount(k, level, seed):
    search = paper.initialise(
        k, None, Parameters(Level=level, N_I1=20, starts=1), seed, never_stop()
    )
    for _ in range(10):
        paper.iterate(search, never_stop())
    H = search.H
    assert is_admissible(H.V[H.member].tolist())
    for i, p in enumerate(H.P):
        counts = np.bincount(H.V[H.member] % p, minlength=p)
        assert (H.M[H.row[i] : H.row[i + 1]] == counts).all()
        assert H.F[i] == (counts == 0).sum()


@pytest.mark.parametrize("method", [*SIEVES, PAPER])
def test_the_other_methods_serve_the_smallest_k(method):
    for k in (*range(2, 40), 97, 256):
        budget = 3 if method == PAPER else 10**6
        (find,) = solve(method, {}, [Target(k)], [], 1, budget, never_stop()).finds
        assert len(find.offsets) == k and is_admissible(find.offsets.tolist())
