"""The solver's parts against plain recounts. test_install.py reruns it with bounds checked."""

import signal
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boundsdb import check
from boundsdb.solver.bit_sieve import bit_planes, count_columns
from boundsdb.solver.bit_sieve.count_columns import FULL
from boundsdb.solver.bit_sieve.prime_table import odd_primes
from boundsdb.solver.bit_sieve.usual_widths import sieve_scale, usual_width
from boundsdb.solver.families import two_centres
from boundsdb.solver.families.family_interface import Request
from boundsdb.solver.inputs_and_outputs import Target, never_stop
from boundsdb.solver.kernels.jit import kernel
from boundsdb.solver.local_search.band_search import new_workspace
from boundsdb.solver.local_search.counters import MARGIN, OUTSIDE, ROW, open_counters
from boundsdb.solver.local_search.starts import Start, begin, pack
from boundsdb.solver.local_search.state import complete
from boundsdb.solver.local_search.tuning import tuning_for
from boundsdb.solver.local_search.walk import walk
from boundsdb.solver.method_catalogue import FAMILY_NEEDS, PAPER, SCHINZEL, SIEVES
from boundsdb.solver.run_method import solve
from tests.helpers import ROOT, is_admissible, posix, primes_past, slow
from tests.solving import elements_of

SEEDS = st.integers(0, 2**32)


@kernel
def _weigh(plane, weights, unit, p, length):
    count_columns.clear(weights, p)
    count_columns.weigh(weights, plane, unit, p, p, length)
    return count_columns.empty_column(plane, p, p, length)


@given(st.integers(1, 20_000), st.sampled_from(odd_primes(3000).tolist()), st.integers(1, 3), SEEDS)
def test_the_bits_are_counted_by_class(length, p, unit, seed):
    random = np.random.default_rng(seed)
    primes = random.choice(odd_primes(200), random.integers(30)).astype(np.int64)
    classes, origin = (
        random.integers(primes).astype(np.uint32),
        int(random.integers(-(2**40), 2**40)),
    )
    plane, weights = bit_planes.new_plane(length), count_columns.new_weights(p)
    bit_planes.fill(plane, length)
    bit_planes.strike_classes(plane, primes, classes, origin, length)
    x = np.flatnonzero(
        ((origin + np.arange(length)) % primes[:, None] != classes[:, None]).all(axis=0)
    )
    counts = np.bincount(x % p, minlength=p)
    assert _weigh(plane, weights, unit, p, length) == (-1 if counts.all() else counts.argmin())
    assert (weights[:p] == np.minimum(unit * counts, FULL)).all()
    assert bit_planes.count_set(plane, length // 3, length) == (x >= length // 3).sum()
    assert bit_planes.nth_set(plane, p, length) == (x[p] if p < len(x) else length)


def test_the_primes():
    assert odd_primes(30).tolist() == [3, 5, 7, 11, 13, 17, 19, 23, 29]
    assert [len(odd_primes(10**n)) + 1 for n in (7, 3)] == [664_579, 168]


def _walk_from(space, starts, sweeps, heat):
    strip, counters, state, archive, random, _ = space
    begin(strip, state, starts, 0)
    complete(strip, state, random)
    n = len(strip.primes)
    extent = open_counters(counters, strip, state, n % 16, n, random)
    return extent, walk(counters, extent, state, archive, sweeps, heat, random)


def assert_books_match_a_recount(k, start, sweeps, heat, seed):
    space = new_workspace(k, k, tuning_for(k, 0, seed), seed)
    width = usual_width(k)
    starts = pack(
        [Start(k, start, width, (0, 0), int(1.6 * sieve_scale(k)), {})], space.strip.primes
    )
    extent, walked = _walk_from(space, starts, sweeps, heat)
    strip, counters, state = space[:3]
    x = np.arange(start - MARGIN, start + width + MARGIN + 1)
    for p, struck in zip(strip.primes[: strip.fixed], state.struck_class, strict=False):
        x = x[x % p != struck]
    assert (x - start + MARGIN).tolist() == counters.position[: extent.candidates].tolist()
    inside = (x >= start) & (x <= start + width)
    strikes = sum(
        (
            x % strip.primes[i] == state.struck_class[i]
            for i in range(strip.fixed, len(strip.primes))
        ),
        np.zeros(len(x), int),
    )
    assert (counters.strikes[: len(x)] == strikes + OUTSIDE * ~inside).all()
    for row, i in enumerate(counters.prime_index[: extent.rows]):
        residues = x % strip.primes[i]
        others = strikes - (residues == state.struck_class[i])
        costs = np.bincount(residues[inside & (others == 0)], minlength=strip.primes[i])
        options = np.arange(row * ROW, (row + 1) * ROW)
        options = options[counters.cost[options] != FULL]
        assert counters.chosen[row] in options
        assert (counters.cost[options] == costs[counters.residue[options]]).all()
    survivors = x[inside & (strikes == 0)]
    assert check(2 * survivors)[0] == len(survivors)
    assert walked.last == len(survivors)
    if not heat:
        assert extent.survivors <= walked.best == walked.last


@given(
    st.integers(20, 1500),
    st.integers(-5000, 10**7),
    st.integers(1, 40),
    st.sampled_from([0.0, 0.3]),
    SEEDS,
)
def test_the_counters_match_a_recount(k, start, sweeps, heat, seed):
    assert_books_match_a_recount(k, start, sweeps, heat, seed)


def test_no_counter_overflows_past_16_bits():
    assert_books_match_a_recount(70_000, -140_000, 20, 0.05, 1)


@settings(max_examples=40)
@given(st.integers(2, 30) | st.integers(2, 3000), st.integers(1, 12), st.integers(1, 60), SEEDS)
def test_any_budget_gives_a_tuple_for_every_k(least, size, budget, seed):
    ks = list(range(least, least + size))
    outcome = solve(
        "rals", {"family": SCHINZEL}, list(map(Target, ks)), [], seed, budget, never_stop()
    )
    assert [len(elements_of(find)) for find in outcome.finds] == ks


@pytest.mark.parametrize("family", FAMILY_NEEDS)
@pytest.mark.parametrize(("k", "seed"), [(2, 1), (3, 2), (11, 3), (420, 1), (420, 4)])
def test_every_family_runs(k, seed, family):
    (find,) = solve("rals", {"family": family}, [Target(k)], [], seed, 100, never_stop()).finds
    assert len(elements_of(find)) == k


@pytest.mark.parametrize("method", ["rals", slow(PAPER)])
@pytest.mark.parametrize("stretch", [1, 2, 30030, 10**13 + 37])
@pytest.mark.parametrize("size", [2, 290, 300, 310])
def test_any_tuple_can_be_a_seed(method, stretch, size):
    seed_tuple = stretch * np.array(primes_past(size))
    parameters = {"N_I1": 5} if method == PAPER else {"family": SCHINZEL, "any_seed": True}
    (find,) = solve(method, parameters, [Target(300)], [seed_tuple], 1, 150, never_stop()).finds
    assert len(elements_of(find)) == 300


@pytest.mark.parametrize("method", [*SIEVES, slow(PAPER)])
def test_the_other_methods_serve_the_smallest_k(method):
    for k in (*range(2, 40), 97, 256):
        budget = 3 if method == PAPER else 10**6
        (find,) = solve(method, {}, [Target(k)], [], 1, budget, never_stop()).finds
        assert len(elements_of(find)) == k and is_admissible(elements_of(find).tolist())


@settings(max_examples=8)
@given(st.integers(300, 40_000))
def test_a_two_centre_start_promises_what_its_deep_sieve_leaves(k):
    width = usual_width(k)
    starts = two_centres.starts(Request({k: width}, np.random.default_rng(0), never_stop()))
    for start in starts[:: len(starts) // 3]:
        alive = np.ones(width + 1, bool)
        for p in odd_primes(max(k // 12, start.ruled)).tolist():
            if p % 4 == 1 or p <= start.ruled:
                own = -start.centres[p % 4 // 2] * pow(4, -1, p) % p
                alive[start.classes.get(p, own) :: p] = False
        assert alive.sum() == start.promise


@pytest.mark.slow
@pytest.mark.parametrize(
    ("expression", "fault"),
    [
        ("x & (x - 1)", "overflow"),
        ("(1 << 63 + x * 0) - 1", "overflow"),
        ("1 << (x & 1) + 64", "shift"),
    ],
)
@posix
def test_the_check_of_arithmetic_aborts_at_what_is_undefined(expression, fault):
    program = (
        f"import tests.undefined_arithmetic, numba; numba.njit(lambda x: {expression})(-(2**63))"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == -signal.SIGABRT and fault in done.stderr
