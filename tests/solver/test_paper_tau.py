"""The parameter tau of the published algorithm: how far DBInit's sieve strikes class 0."""

from math import log, sqrt

import numpy as np
import pytest

from boundsdb import UsageError
from boundsdb.solver.inputs_and_outputs import Target, never_stop
from boundsdb.solver.method_catalogue import PAPER
from boundsdb.solver.paper.paper_loop import initialise
from boundsdb.solver.paper.paper_parameters import Parameters
from boundsdb.solver.run_method import solve
from tests.helpers import is_admissible, primes_below, run
from tests.solving import elements_of


@pytest.mark.parametrize("name", ["tau", "TAU", "\N{GREEK SMALL LETTER TAU}"])
def test_tau_is_read_in_any_spelling(name):
    assert Parameters.from_mapping({name: 2.5}) == Parameters(tau=2.5)


def test_a_task_that_recorded_no_tau_has_tau_1():
    assert Parameters.from_mapping({"T": 5}).tau == 1


@pytest.mark.parametrize("tau", [0, 0.99, -3, 101, float("nan"), float("inf"), "3", None])
def test_a_tau_that_makes_no_sense_is_refused(store, tau):
    with pytest.raises(UsageError, match="tau must be a number from 1 to 100, not "):
        store.improve(100, method=PAPER, parameters={"tau": tau})


@pytest.mark.slow
@pytest.mark.parametrize("tau", [1.5, 2, 3])
def test_the_sieve_leaves_multiples_only_of_the_primes_past_the_bound(tau):
    k = 1000
    search = initialise(k, None, Parameters(tau=tau), 1, never_stop())
    elements = search.C.V[search.DB.member.any(axis=0)]
    primes, bound = primes_below(k)[1:], tau * sqrt(k * log(k))
    least = next(p for p in primes if (elements % p == 0).any())
    assert least == next(p for p in primes if p >= bound)


@pytest.mark.slow
@pytest.mark.parametrize("seed_tuples", [[], [np.array([0, 2, 6])]])
def test_the_largest_tau_serves_the_smallest_k(seed_tuples):
    for k in (*range(2, 40), 97, 256):
        (find,) = solve(PAPER, {"tau": 100}, [Target(k)], seed_tuples, 1, 3, never_stop()).finds
        assert len(elements_of(find)) == k and is_admissible(elements_of(find).tolist())


@pytest.mark.slow
def test_tau_reaches_the_sieve_and_is_replayed(published):
    options = "--method", PAPER, "--param", "T=0", "--param", "tau=3", "--seed", "1"
    run("--db", published.path, "improve", "--k", "600", *options)
    usual = solve(PAPER, {}, [Target(600)], [], 1, 0, never_stop()).finds[0]
    assert published.best_entry(600).diameter > elements_of(usual)[-1] + 20
    assert published.replay(600).same
