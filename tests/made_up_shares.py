"""Refutations that no search made, for tests of what a store does with them."""

from boundsdb._core.records import Source
from boundsdb._core.refutation_records import Share, layout_of, listed
from boundsdb._core.split_rule import Splits
from boundsdb._store.bound_index_cache import bound_index
from boundsdb._store.refutations import write_shares
from boundsdb.solver.exhaustive.question import Question
from tests.helpers import PUBLISHED

WHEN = "2026-01-02T03:04:05Z"
TRUE_CUT = Question.cut.fget


def cut_finely(monkeypatch, units, ks=range(5000)):
    """Small questions get the many units of large ones."""

    def cut(question):
        return TRUE_CUT(question)._replace(units=units if question.k in ks else 1)

    monkeypatch.setattr(Question, "cut", property(cut))


def share(k, diameter, ends=(), done=1, units=1, run="a" * 32, by="A"):
    nodes = [10 + unit for unit in listed(done)]
    layout = layout_of(Question(min(k, 60), 2))._replace(k=k, diameter=diameter, units=units)
    return Share(layout, tuple(ends), run, by, "0.3.0", WHEN, WHEN, 0.5, done, nodes)


def halving(top):
    """The shares that settle each k up to `top`, each resting on the two k before."""
    known = {1: 0} | {k: PUBLISHED[k] for k in range(2, top + 1)}
    splits = Splits({k: known[k] for k in range(2, top + 1)})
    return [
        share(k, diameter, (known[k - 1], known[k - 2]))
        for k in range(3, top + 1)
        for diameter in range(splits.split(k).lower, known[k], 2)
    ]


def add(store, shares, origin="found", location="elsewhere"):
    if origin == "found":
        return write_shares.save_own(store._db.write(), shares, {})
    offered = [(each, ()) for each in shares]
    return write_shares.add_shares(store._db.write(), Source(location, "0" * 64), origin, offered)


def proofs(store, top=None):
    return bound_index(store._db.read()).proofs(top and range(2, top + 1))


def lower(store, k):
    return proofs(store, k).lower[k]
