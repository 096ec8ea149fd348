"""Envelopes only ever rule out a k whose narrowest window is not under its bound."""

import numpy as np
import pytest

from boundsdb._bounds.implied_bounds import VerifiedTuple, narrow
from boundsdb._bounds.window_widths import coarse_envelope, may_be_under, widths


def offsets_of(size, mean_gap, seed):
    """Their density drifts, and a few are crowded together."""
    random = np.random.default_rng(seed)
    gaps = random.exponential(mean_gap * np.linspace(0.6, 1.4, size - 1)).astype(np.int64) + 1
    gaps[size // 3 : size // 3 + 20] = 1
    return np.append(0, 2 * gaps.cumsum())


def plainly(offsets):
    return np.array([(offsets[n:] - offsets[:-n]).min() for n in range(1, len(offsets))])


CASES = [(2, 3), (17, 5), (129, 5), (1000, 5), (3001, 6), (700, 1e7), (400, 1e15)]


@pytest.mark.parametrize(("size", "mean_gap"), CASES)
@pytest.mark.parametrize("seed", range(3))
def test_no_window_is_narrower_than_an_envelope_says(size, mean_gap, seed):
    offsets, ks = offsets_of(size, mean_gap, seed), np.arange(2, size + 1)
    exact = plainly(offsets)
    assert (widths(offsets, ks) == exact).all()
    assert (widths(offsets, ks[size // 2 :: 3]) == exact[size // 2 :: 3]).all()
    assert (coarse_envelope(offsets).at_least(ks) <= exact).all()
    assert may_be_under(offsets, ks, exact + 1).all()


def test_envelopes_rule_out_what_is_far_wider():
    offsets, ks = offsets_of(3001, 6, 0), np.arange(500, 3001)
    exact = plainly(offsets)[ks - 2]
    assert (coarse_envelope(offsets).at_least(ks) > exact - 800).all()
    assert not may_be_under(offsets, ks, exact - 600).any()


def test_a_tuple_is_not_listed_again_for_k_that_its_envelope_rules_out():
    offsets, ks, listings = offsets_of(3001, 6, 0), np.arange(2, 3001), []

    def listed():
        listings.append(1)
        return offsets

    stored, exact = VerifiedTuple(3001, int(offsets[-1]), listed), plainly(offsets)[:-1]
    bounds = exact + 2 * (ks % 2)
    assert list(narrow([stored], ks, bounds)) == np.flatnonzero(ks % 2).tolist()
    assert (bounds == exact).all()
    others = [VerifiedTuple(4, 8 + n, lambda: np.array([0, 2, 6, 8])) for n in range(3)]
    narrow(others, ks[:1], bounds[:1] + 9)  # These take its place among the last that were listed.
    assert not narrow([stored], ks[1000:], exact[1000:] // 2)
    assert len(listings) == 1
