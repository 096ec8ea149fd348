"""A row of named values, from a table or from JSON, and the names that we know."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from boundsdb._core.errors import InputError
from boundsdb._core.safe_text import storable
from boundsdb._sources.basics import cells
from boundsdb._sources.basics.listings import Listing, bare

NAMES = {
    "k": ("k", "k0", "size"),
    "diameter": ("diameter", "width", "diam", "d", "h", "hk", "bound", "upperbound"),
    "published": ("published", "publisheddiameter"),
    "by": ("by", "author", "submitter", "finder", "foundby", "source"),
    "date": ("date",),
    "optimal": ("optimal", "proven", "proved", "provedoptimal", "provenoptimal", "isoptimal"),
    "comment": ("comment", "note", "comments", "notes"),
    "lower": ("lower", "lowerbound"),
    "lower_from": ("lowerfrom",),
    "optimal_by": ("optimalby",),
    "implied_from": ("impliedfrom",),
}
FIGURES = ("k", "diameter", "published")

_FIELD = {name: field for field, names in NAMES.items() for name in names}


@lru_cache(maxsize=1024)
def field_of(name: str) -> str:
    return _FIELD.get(bare(name), "")


@lru_cache(maxsize=64)
def _by_field(names: tuple[str, ...]) -> dict[str, list[str]]:
    """The names that spell each field, the best first."""
    spelt = defaultdict(list)
    for name in names:
        spelt[bare(name)].append(name)
    fields = NAMES | {"verified": ("verified",)}
    return {field: [name for each in fields[field] for name in spelt[each]] for field in fields}


@dataclass(eq=False)
class Row:
    """`cells` holds the values that are not lists, as text, by the names that the file gives."""

    where: str
    cells: dict[str, str]
    title: str = ""

    def __post_init__(self) -> None:
        self._names = _by_field(tuple(self.cells))

    def has(self, field: str) -> bool:
        return any(name in self.cells for name in self._names[field])

    def filled(self, field: str) -> list[str]:
        """The names under which it has a value for the field."""
        return [name for name in self._names[field] if self.cells.get(name)]

    def get(self, field: str) -> str:
        return next(filter(None, map(self.cells.get, self._names[field])), "")

    def number(self, field: str) -> int | None:
        if (text := self.get(field)).isascii() and text.isdigit() and len(text) < 20:
            return int(text)
        with suppress(InputError):
            return cells.read_integers([text])[0]
        return None

    def describe(self, listings: Sequence[Listing]) -> list[str]:
        """Give the listings what they lack. Returns the names of the cells that have no use."""
        # In the output of `show --json`, `diameter` is the best bound, and `verified` the tuple's.
        fields = [["k"], ["verified", "diameter"], ["by"], ["date"], ["comment"]]
        names = list(map(self._of_a_tuple, fields))
        k, diameter, by, date, comment = (name and self.cells[name] for name in names)
        try:
            figures = [cells.read_integers([text])[0] if text else None for text in (k, diameter)]
            day = cells.read_dates([date])[0]
        except InputError as error:
            raise InputError(f"{self.where}: {error}") from None
        for each in listings:
            if each.k is None:
                each.k, each.diameter = figures[0], each.diameter or figures[1]
            each.by, each.comment = each.by or storable(by), each.comment or storable(comment)
            each.date = each.date or day
        return [name for name, cell in self.cells.items() if cell and name not in names]

    def _of_a_tuple(self, fields: list[str]) -> str:
        """The first name that speaks of a tuple. Some do only if the value could be a diameter."""
        for name in (name for field in fields for name in self.filled(field)):
            if bare(name) in ("verified", "d", "h", "hk"):
                if re.fullmatch("[1-9][0-9]*[02468]|[2468]", self.cells[name]):
                    return name
            elif bare(name) not in ("size", "bound", "upperbound", "source"):
                return name
        return ""
