"""Look up the bundled bounds at once, with no store."""

from collections.abc import Collection

from boundsdb._ground.records import Bound, Claim
from boundsdb._sources import bundle


def bundled_bounds(ks: Collection[int]) -> dict[int, Bound]:
    """What the package knows of these k, as its files state it. No tuple is checked again."""
    wanted = set(ks)
    claimed: dict[int, Claim] = {
        claim.k: claim for table in bundle.published_tables(wanted) for claim in table.claims
    }
    sizes = bundle.shipped(bundle.TUPLES.read_bytes()).sizes
    held = {k: diameter for k, diameter in sorted(sizes, reverse=True) if k in wanted}
    return {k: _bound(k, claimed.get(k), held.get(k)) for k in sorted({*claimed, *held})}


def _bound(k: int, claim: Claim | None, held: int | None) -> Bound:
    if claim and (held is None or claim.diameter <= held):
        figures = claim.diameter, held, claim.diameter, None
        return Bound(k, *figures, claim.optimal, claim.by, claim.date, None, None)
    assert held is not None
    published, gain = (claim.diameter, claim.diameter - held) if claim else (None, None)
    return Bound(k, held, held, published, gain, False, "boundsdb", None, None, None)
