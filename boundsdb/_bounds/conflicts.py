"""Find the floors that verified tuples show to be false, and put such conflicts into words."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from boundsdb._bounds.best_lower_bound import Carried
from boundsdb._core.bound_records import Floor, Implied, Lower


class Disproof(NamedTuple):
    """A verified tuple of `from_k` elements holds one of this diameter, which is under a floor."""

    floor: Floor
    diameter: int
    from_k: int

    @property
    def warning(self) -> str:
        floor = self.floor
        within = f", within the verified {self.from_k}-tuple," if self.from_k > floor.k else ""
        if floor.basis != "published":
            return (
                f"WARNING: at k = {floor.k} a tuple{within} has the diameter {self.diameter}, "
                "WHICH A SEARCH HAD REFUTED. THAT REFUTATION IS FALSE, and neither it nor anything "
                f"that rests on it counts. `boundsdb history {floor.k}` says whose it is: retract "
                "that source, or if it is ours, please report it."
            )
        what = "MARKED OPTIMAL" if floor.marked else "A PUBLISHED LOWER BOUND"
        return (
            f"WARNING: at k = {floor.k} the verified diameter {self.diameter}{within} is NARROWER "
            f"THAN {floor.diameter}, WHICH IS {what}{f' ({floor.credit})' if floor.credit else ''}"
            ". THAT LOWER BOUND IS FALSE, and neither it nor anything that rests on it counts."
        )


def disproofs(floors: Iterable[Floor], verified: Mapping[int, Implied]) -> list[Disproof]:
    """Given the narrowest diameter that a verified tuple shows, for any k."""
    pairs = ((floor, verified[floor.k]) for floor in floors if floor.k in verified)
    false = (Disproof(f, t.diameter, t.from_k) for f, t in pairs if t.diameter < f.diameter)
    return sorted(false, key=lambda each: each.floor[:3])


def unvouched(stated: Mapping[int, int], vouched: Sequence[Floor]) -> dict[int, int]:
    """The lower bounds that say more than the package does.

    They are set against every window of every tuple. The rest are doubted only when a tuple is
    narrower than a bound that they give.
    """
    same, carried = {floor[:2] for floor in vouched}, Carried(vouched)
    return {k: d for k, d in stated.items() if (k, d) not in same and d > carried.at(k)}


def ruled_out(diameter: int, lower: Lower, marked: bool) -> str:
    what = "WHICH IS MARKED OPTIMAL" if marked else f"A LOWER BOUND ({lower.origin})"
    return (
        f"WARNING: at k = {lower.k} the claimed diameter {diameter} is NARROWER THAN "
        f"{lower.diameter}, {what}. The claim is ruled out, and does not count."
    )


def crossed(diameter: int, lower: Lower) -> str:
    return (
        f"WARNING: at k = {lower.k} the verified diameter {diameter} is NARROWER THAN THE LOWER "
        f"BOUND {lower.diameter} ({lower.origin}). A BOUND THAT THIS RESTS ON IS FALSE."
    )
