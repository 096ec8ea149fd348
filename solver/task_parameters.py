"""What a task of the default method is to do. Loads no Numba.

A store records each as a flat JSON object. That form is released, and is spelled out here alone.
"""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from boundsdb.solver.inputs_and_outputs import Outline
from boundsdb.solver.local_search.tuning import ADJUSTABLE, Settings
from boundsdb.solver.method_catalogue import RANK

Record = Mapping[str, Any]


class BandSearch(NamedTuple):
    """Search neighbouring k from one family's starts, and from its seeds or else from all.

    `settings` are those that the plan has chosen. The others follow from k and the task's seed.
    """

    family: str
    any_seed: bool = False
    settings: Settings = MappingProxyType({})

    def record(self) -> Record:
        any_seed = {"any_seed": True} if self.any_seed else {}
        return {"family": self.family, **any_seed, **self.settings}


class Ranking(NamedTuple):
    """Rank one part of a family's starts for a large k. `bare` and `depth` are a `Request`'s."""

    family: str
    part: int
    parts: int
    width: int
    bare: bool = False
    depth: int | None = None

    def record(self) -> Record:
        return {"means": RANK} | self._asdict()


class Attempt(NamedTuple):
    """Take one start for a large k. With no `outline`, the start is the task's parent."""

    means: str
    effort: int  # A descent's walks, the classes that a prime probes, or the spare survivors.
    width: int
    outline: Outline | None = None
    up_to: int | None = None  # That of its certificate, if this is to be short.
    family: str | None = None

    def record(self) -> Record:
        fields = self._asdict()
        if outline := fields.pop("outline"):
            fields |= {"centre_1": outline.centres[0], "centre_3": outline.centres[1]}
            fields |= {"first": outline.first, "ruled": outline.ruled}
            fields |= {f"class_{p}": r for p, r in outline.classes}
        return {name: value for name, value in fields.items() if value is not None}


def from_record(record: Record) -> BandSearch | Ranking | Attempt:
    """Raises `ValueError` if it is not one that a task has recorded."""
    fields = dict(record)
    try:
        if "means" not in fields:
            settings = {name: fields.pop(name) for name in ADJUSTABLE if name in fields}
            return BandSearch(**fields, settings=settings)
        if fields["means"] == RANK:
            del fields["means"]
            return Ranking(**fields)
        if "first" in fields:
            named = [name for name in fields if name.startswith("class_")]
            classes = sorted((int(name.removeprefix("class_")), fields.pop(name)) for name in named)
            centres = fields.pop("centre_1"), fields.pop("centre_3")
            first, ruled = fields.pop("first"), fields.pop("ruled")
            fields["outline"] = Outline(first, centres, ruled, tuple(classes))
        return Attempt(**fields)
    except (KeyError, TypeError) as error:
        raise ValueError(f"its parameters are not those of this solver ({error})") from None
