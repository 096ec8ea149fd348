"""The rule by which refutations count."""

import random
from dataclasses import replace

import numpy as np
import pytest

from boundsdb import InputError
from boundsdb._core.split_rule import Splits, best_split
from tests.helpers import PUBLISHED, TEN, lines, write
from tests.made_up_shares import add, halving, lower, proofs, share


def states(store, k):
    return {each.diameter: each.state for each in store.refutations(k)}


def test_splits_are_the_best_and_never_pass_a_known_tuple():
    known = {k: PUBLISHED[k] for k in range(2, 41)}
    splits, best = Splits(known), dict(known)
    for k in range(41, 200):
        best[k] = max(best[a] + best[k + 1 - a] for a in range(2, k))
        bound, a, b = splits.split(k)
        assert bound == best[k] == best[a] + best[b] <= PUBLISHED[k] and a + b == k + 1
    assert [Splits({}).lower(k) for k in (1, 2, 3, 100)] == [0, 2, 4, 198]


def test_a_published_mark_supports_no_search(published):
    add(published, [share(10, d, ends=(30,)) for d in range(18, 32, 2)])
    assert lower(published, 10) == 18 and set(states(published, 10).values()) == {"unsupported"}
    add(published, halving(9))
    assert lower(published, 10) == 32 and set(states(published, 10).values()) == {"refuted"}


def test_a_diameter_needs_every_unit_of_one_cut_and_no_gap_below(store):
    add(store, [share(3, 4, done=0b0111, units=4), share(3, 4, done=0b10, units=2), share(3, 6)])
    assert lower(store, 3) == 4
    add(store, [share(3, 4, ends=(4,), done=0b1000, units=4, run="b")])
    assert lower(store, 3) == 4
    add(store, [share(3, 4, ends=(2,), done=0b1100, units=4, run="c")])
    assert lower(store, 3) == 8
    whole = store.refutations(3)[1]
    assert (whole.state, whole.done, whole.nodes, whole.ends) == ("refuted", 4, 46, (2,))


def test_an_origin_is_passed_on_to_all_that_rests_on_it_and_can_be_retracted(store):
    shares = halving(10)
    add(store, [each for each in shares if each.layout.k < 6], "bundled", "package")
    add(store, [each for each in shares if each.layout.k == 6], "imported")
    add(store, [each for each in shares if each.layout.k > 6])
    origins = [proofs(store, 10).origin(k) for k in (2, 3, 5, 6, 10)]
    assert origins == ["found", "bundled", "bundled", "imported", "imported"]
    store.retract("elsewhere")
    assert [lower(store, k) for k in (5, 6, 7, 10)] == [12, 14, 18, 26]
    assert (states(store, 6), states(store, 7)) == ({14: "retracted"}, {18: "unsupported"})
    assert add(store, [each for each in shares if each.layout.k == 6], "imported") == 0
    assert lower(store, 10) == 32


@pytest.mark.parametrize(("elements", "from_k"), [(TEN[:9], 9), (TEN, 10)])
def test_a_tuple_below_a_bound_voids_it_and_its_dependants(store, elements, from_k):
    """The first nine of TEN span 30, and the last nine too."""
    add(store, [*halving(9), share(9, 30), share(10, 32, ends=(32,)), share(10, 34, ends=(32,))])
    assert (lower(store, 9), lower(store, 10)) == (32, 36)
    store.import_from(write("t.txt", lines(elements)))
    assert [(each.lower_bound.k, *each[1:]) for each in proofs(store).disproofs()] == [
        (9, 30, from_k)
    ]
    assert (lower(store, 9), lower(store, 10)) == (30, 32)
    assert states(store, 9)[30] == "contradicted"


@pytest.mark.parametrize(
    "faulty",
    [
        share(3, 4, done=0b100, units=2),
        share(3, 4, done=0b111, units=3),
        replace(share(3, 4), done=0, nodes=[]),
        replace(share(3, 4, units=0), done=0, nodes=[]),
        replace(share(3, 4), done=-1),
        replace(share(3, 4), nodes=[1, 2]),
        replace(share(3, 4), nodes=[-1]),
        replace(share(3, 4), nodes=[1.5]),
        replace(share(3, 4), seconds=float("nan")),
        share(3, 4, ends=(2, 0, 0)),
        share(3, 5),
        share(10**9, 4 * 10**9),
        share(3, 4, by="\x1b[2J"),
    ],
)
def test_a_faulty_share_is_refused_with_all_beside_it(store, faulty):
    with pytest.raises(InputError, match="is faulty"):
        add(store, [share(3, 4, run="b"), faulty], "imported")
    assert lower(store, 3) == 4


@pytest.mark.parametrize("seed", range(8))
def test_splits_by_blocks_are_those_made_one_by_one(seed):
    chance = random.Random(seed)
    ks = chance.sample(range(2, chance.choice([40, 300, 1200])), 30)
    known = {k: 2 * int(k * chance.uniform(1, 2) * (1 + seed % 2 * k / 300)) for k in ks}
    lower = np.zeros(1300, np.int64)
    for k in range(2, 1300):
        lower[k] = max(best_split(lower, k).lower, known.get(k, 0))
    assert list(map(Splits(known).lower, range(1300))) == lower.tolist()
