"""How the user's results stand. `status` and the report of an import both ask here."""

from collections.abc import Iterable, Mapping

from boundsdb._bounds.credit import bounds_of
from boundsdb._bounds.dataset_interface import Dataset
from boundsdb._bounds.implied_bounds import narrowest
from boundsdb._bounds.user_rule import User
from boundsdb._core.bound_records import Bound, Standing, State
from boundsdb._core.phrases import whose_in_words
from boundsdb._core.records import Entry, beaten


def standings(data: Dataset, bounds: Iterable[Bound] | None = None) -> list[Standing]:
    """For each k at which a tuple of the user's beats the bundled data, or was once a record.

    `bounds` are all of the rows, if the caller has them.
    """
    findings, user = data.unbundled_findings(), User(data.user, data.finders())
    own = [entry for entry in findings if user.found(entry) and not entry.fault]
    best = {e.k: e for e in sorted(own, key=lambda e: (e.diameter, e.when), reverse=True)}
    if not best:
        return []
    every = bounds_of(data, sorted(best), wide_parts=False) if bounds is None else bounds
    rows = [row for row in every if row.k in best]
    others = {row.k: row.diameter or 0 for row in rows if not row.beat}
    bundled = {k: b.to_beat for k, b in data.bundled().bound_index().answers(others).items()}
    notable = {entry.k for entry in own if entry.beat}
    asked = (k for k, diameter in others.items() if k in notable or beaten(diameter, bundled[k]))
    reached = _reached(data, own, {k: best[k].diameter for k in asked})
    notable |= {k for k, diameter in reached.items() if beaten(diameter, bundled[k])}
    on_the_site = {entry.digest for entry in findings if entry.origin == "published"}

    def standing(row: Bound) -> Standing:
        entry, diameter = best[row.k], reached.get(row.k) or row.verified
        assert diameter and row.diameter
        # The table may list another finder of the same tuple, so a name decides where there is one.
        is_listed = row.published_by in user.names | {entry.by} - {None} or (
            not entry.by and entry.digest in on_the_site
        )
        state = _state(row, diameter, is_listed)
        return Standing(row.k, diameter, state, row.diameter, whose_in_words(row))

    return [standing(row) for row in rows if row.beat or row.k in notable]


def _reached(data: Dataset, own: list[Entry], diameters: Mapping[int, int]) -> dict[int, int]:
    """These diameters, or less where a larger tuple of the user's has a narrower part."""
    digests = {entry.digest for entry in own}
    tuples = [each for each in data.bound_index().tuples if each.digest in digests]
    return {**diameters, **{k: each.diameter for k, each in narrowest(tuples, diameters).items()}}


def _state(row: Bound, diameter: int, is_listed: bool) -> State:
    if row.beat:
        return "record"
    if diameter != row.diameter:
        return "overtaken"
    return "published" if diameter == row.published and is_listed else "tied"
