"""The whole `Bound` for a k: its figures, whose they are, and its best tuple.

It is never stored. It follows from the history. The credit for a diameter goes to the earliest date
that we know: of a claim, of a tuple, or of a larger tuple that has such a part.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

from boundsdb._bounds.bound_index import BoundIndex, Figures
from boundsdb._bounds.dataset_interface import Dataset
from boundsdb._bounds.earlier_parts import earlier_parts
from boundsdb._bounds.implied_bounds import VerifiedTuple, part_of
from boundsdb._bounds.user_rule import User
from boundsdb._core.bound_records import Bound
from boundsdb._core.locations import public_name
from boundsdb._core.records import Entry, beaten, least

_THEIRS_FIRST = ("published", "imported", "found", "bundled")
_when = attrgetter("when")


def bounds_of(
    data: Dataset,
    ks: Collection[int] | None = None,
    then: BoundIndex | None = None,
    wide_parts: bool = True,
) -> list[Bound]:
    """For these k in order, or for each k with a tuple or a claim. It may be as things were `then`.

    A part that is wider than the bound is costly to find. A comparison has no need of it.
    """
    index = then or data.bound_index()
    asked = index.ks() if ks is None else ks
    figures = index.figures(asked, wide_parts=wide_parts and not then).values()
    larger = {each.bound.implied_from for each in figures if each.bound.implied_from}
    found = _findings(data, (t for each in figures for t in each.tuples))
    claims = defaultdict(list)
    for claim in data.claims(None if ks is None else {*ks, *larger}):
        if not (claim.retracted or claim.fault or index.rules_out(claim.k, claim.diameter)):
            claims[claim.k].append(claim)
    credited = [_credited(each, found, claims) for each in figures]
    return [bound for bound, _ in credited] if then else _with_users_results(data, credited)


def _findings(data: Dataset, tuples: Iterable[VerifiedTuple]) -> dict[str | None, list[Entry]]:
    grouped = defaultdict(list)
    for entry in data.findings_of({each.digest for each in tuples}):
        grouped[entry.digest].append(entry)
    return grouped


def _credited(
    figures: Figures,
    found: dict[str | None, list[Entry]],
    claims: dict[int, list[Entry]],
) -> tuple[Bound, Entry | None]:
    """With the entry that first reached its diameter."""
    bound, tuples = figures
    arrivals = [entry for each in tuples for entry in found[each.digest]]
    earliest = best = min(arrivals, key=_when, default=None)
    if arrivals and bound.published and not bound.improvement:
        best = _as_published(arrivals)
    if best and best.k > bound.k:
        best = _part(bound.k, tuples[0], best)
    published = _first_claim(claims[bound.k])
    if bound.upper_from == "larger claim":
        first = _first_claim(claims[bound.implied_from or 0])
    else:
        reached = (
            published if bound.diameter == bound.published else None,
            earliest if bound.diameter == bound.verified else None,
        )
        first = min(filter(None, reached), key=_when, default=None)
    bound = replace(
        bound,
        **_credit(first),
        upper_file=_file(first) if not bound.is_verified else None,
        published_as_of=published.as_of if published else None,
        published_file=_file(published),
        published_by=published.by if published else None,
        published_date=published.date if published else None,
        provenance=best,
    )
    return bound, first


def _credit(first: Entry | None) -> dict[str, Any]:
    return {name: first and getattr(first, name) for name in ("by", "date", "method", "run")}


def _as_published(arrivals: Sequence[Entry]) -> Entry:
    """For a row that is no new bound, we show the published tuple if we have it."""
    shown = min(arrivals, key=lambda entry: _THEIRS_FIRST.index(entry.origin))
    same = (e for e in arrivals if (e.digest, e.mirrored) == (shown.digest, shown.mirrored))
    return min(same, key=_when)


def _first_claim(claims: Sequence[Entry]) -> Entry | None:
    """Of the narrowest, the earliest that has a name."""
    return min(claims, key=lambda c: (c.diameter, c.by is None, c.when), default=None)


def _file(claim: Entry | None) -> str | None:
    """The imported file that makes a claim, unless the published table makes it too."""
    return public_name(claim.source) if claim and claim.source and not claim.as_of else None


def _part(k: int, tuple_: VerifiedTuple, entry: Entry) -> Entry:
    """The narrowest k neighbours in a tuple, taken the way round that its entry has it."""
    start, _, width = part_of(tuple_, k, entry.mirrored)
    return replace(entry, k=k, diameter=width, first=None, beat=None, from_k=entry.k, start=start)


def _with_users_results(data: Dataset, credited: list[tuple[Bound, Entry | None]]) -> list[Bound]:
    """Of the rows whose tuple is not the package's: was a part earlier, and is it the user's?"""
    firsts = {
        b.k: replace(first, diameter=b.diameter) if first.k > b.k else first
        for b, first in credited
        if first and b.provenance and b.provenance.origin != "bundled" and b.diameter
        if b.verified == b.diameter
    }
    if not firsts:
        return [bound for bound, _ in credited]
    finders, bundled = data.finders(), data.bundled().bound_index().answers(firsts)
    tied = {b.implied_from for k, b in bundled.items() if b.diameter == firsts[k].diameter}
    larger = data.findings(sizes) if (sizes := {k for k in tied if k}) else []
    if len(finders) > 1 or not all(first.is_users for first in firsts.values()):
        larger += data.unbundled_findings()
    tuples = {each.digest: each for each in data.bound_index().tuples} if larger else {}
    parts = earlier_parts(firsts, ((tuples[e.digest], e) for e in larger if e.digest in tuples))
    user = User(data.user, finders)

    def finished(bound: Bound) -> Bound:
        k, first = bound.k, firsts[bound.k]
        if k in parts:
            first = _part(k, *parts[k])
            bound = replace(bound, **_credit(first))
            if bound.diameter != bound.published:
                bound = replace(
                    bound, provenance=first, upper_from="larger tuple", implied_from=first.from_k
                )
        if user.found(first) and beaten(first.diameter, least(bundled[k].to_beat, bound.published)):
            return replace(bound, beat=least(bundled[k].diameter, bound.published))
        return bound

    return [finished(bound) if bound.k in firsts else bound for bound, _ in credited]
