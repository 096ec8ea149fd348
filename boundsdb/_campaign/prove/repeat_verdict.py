"""How far a repeat by `--from-scratch` has come, and whether it agrees with earlier searches."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from boundsdb._bounds.combine_shares import counts_by_unit
from boundsdb._bounds.unit_rule import Proofs, units_of
from boundsdb._core.refutation_records import StoredShare


@dataclass(frozen=True)
class Repeat:
    """How far a repeat of a search has come, in any number of runs and stores.

    Attributes:
        units: The units that it has in all.
        done: Those that are searched again.
        imported: Those of them that were searched for another store.
        compared: Those of them that have an earlier count of nodes.
        differing: The k, diameter and unit of each whose count differs.
        complete: Whether all are done.
        agrees: Whether it is complete, no count differs, and no tuple disproves the first search.
    """

    units: int
    done: int
    imported: int
    compared: int
    differing: tuple[tuple[int, int, int], ...]
    complete: bool
    agrees: bool


def of_repeat(shares: Iterable[StoredShare]) -> list[StoredShare]:
    return [each for each in shares if each.share.in_open_repeat]


def repeat_of(ks: Sequence[int], proofs: Proofs, units_left: int) -> Repeat:
    """`proofs` must have been set against the tuples at these k."""
    done = imported = compared = 0
    differing, disproved = set(), {each.lower_bound.k for each in proofs.disproofs()}
    for k in ks:
        again = of_repeat(each for each in proofs.active(k) if proofs.is_below_tuples(each))
        in_all, own = _count(again), _count(each for each in again if each.origin == "found")
        earlier = counts_by_unit(s for s in proofs.active(k) if not s.share.in_open_repeat)
        both = {u: new | earlier[u] for u, new in counts_by_unit(again).items() if u in earlier}
        done, imported = done + in_all, imported + in_all - own
        compared += len({(unit.layout, unit.number) for unit in both})
        differing |= {(k, u.layout.diameter, u.number) for u, seen in both.items() if len(seen) > 1}
    agrees = not (units_left or differing or disproved.intersection(ks))
    counts = done + units_left, done, imported, compared
    return Repeat(*counts, tuple(sorted(differing)), not units_left, agrees)


def _count(shares: Iterable[StoredShare]) -> int:
    return sum(units.bit_count() for units in units_of(shares).values())
