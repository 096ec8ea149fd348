"""A row of named values, from a table or from JSON, and the names that we know."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from boundsdb._core.errors import InputError
from boundsdb._core.records import Certificate, Offsets
from boundsdb._sources.basics.cells import THOUSANDS, Cell
from boundsdb._sources.basics.listings import Contents, bare, quoted, suggests_tuple
from boundsdb._sources.tabular.split_cells import trimmed

_OF_CLASS = ("missingresidue", "missedresidue", "missingclass", "missing", "residue", "class", "r")
_ONE_NAME = ("verified", "source", "tuple_by", "date", "method", "optimal_by", "implied_from")
NAMES: dict[str, tuple[str, ...]] = {
    **{field: (bare(field),) for field in _ONE_NAME},
    **{field: (bare(field),) for field in ("published_by", "published_date")},
    "k": ("k", "k0", "size"),
    "diameter": ("diameter", "width", "diam", "d", "h", "hk", "bound", "upperbound"),
    "published": ("published", "publisheddiameter"),
    "by": ("by", "author", "submitter", "finder", "foundby"),
    "optimal": ("optimal", "proven", "proved", "provedoptimal", "provenoptimal", "isoptimal"),
    "comment": ("comment", "note", "comments", "notes"),
    "prime": ("prime", "p"),
    "class": _OF_CLASS,
    "index": ("", "i", "idx", "index"),
}
FIGURES = ("k", "diameter", "published", "optimal")  # Each must be the same under all its names.
FREE = ("", "comment", "prime", "class")  # Outside a witness, these may hold anything.
INTEGER = re.compile(r"-?[0-9]+(?:\.0)?")

_FIELD = {name: field for field, names in NAMES.items() for name in names}
_TWO_INTEGERS = re.compile(r"""(?<![\w.])[0-9]++(?:\.0|L)?["']?[\s,;]++["']?[-+]?[0-9]""")
_LIST = re.compile(
    r"""(?<![\w./:-])(?:[$\\\w.]{0,12}[(\[{]+ *(?:np\.|[a-z],|["']?-?[0-9]+["']?[ ,;])"""
    r"|-?[0-9]+[\s,;]+-?[0-9]+[\s,;]+[-.0-9]|0(?:,? +|[-|/][0-9]+[-|/])[0-9])"
)

Listed = list[Any] | Offsets | Certificate | str | tuple[Cell, ...]
"""An array or a certificate of JSON, the text of one cell, or a cell for each element."""


@lru_cache(maxsize=1024)
def field_of(name: str) -> str:
    """The name `H(k) >=` is not that of the diameter."""
    is_plain = not re.search("[>\u2265\u2a7e]", name) if bare(name) else not name.strip(" #")
    return _FIELD.get(bare(name), "") if is_plain else ""


@lru_cache(maxsize=64)
def _by_field(names: tuple[str, ...]) -> dict[str, list[str]]:
    """The names that spell each field, the best first."""
    known = [name for name in names if field_of(name)]
    return {f: [n for each in NAMES[f] for n in known if bare(n) == each] for f in NAMES}


@lru_cache(maxsize=64)
def numbered(names: tuple[str, ...]) -> list[tuple[str, list[str]]]:
    """Columns such as h1, h2, h3 are one list, which is named by their stem."""
    stems = defaultdict(list)
    for name in sorted(names, key=lambda name: (len(name), name)):
        if name[-1:].isdigit() and not field_of(name):
            stems[name.rstrip("0123456789")].append(name)
    return [(s, each) for s, each in stems.items() if len({f"{s}{n}" for n in "012"} & {*each}) > 1]


def _is_list(name: str, cell: str) -> bool:
    """The site's `preview` starts as a list does, but skips elements."""
    is_free = field_of(name) in FREE or bare(name) == "h"
    if not is_free or bare(name) == "preview" or THOUSANDS.fullmatch(cell.lstrip("-")):
        return False
    return bool(_LIST.match(cell) or (suggests_tuple(name) and _TWO_INTEGERS.search(cell)))


@dataclass(eq=False, slots=True)
class Row:
    """`cells` holds text, and `lists` whatever holds a list, by the file's names.

    In JSON it stands under a `name`, and what the rows `around` it say holds for it too.
    """

    where: str
    cells: dict[str, str]
    lists: dict[str, Listed] = field(default_factory=dict)
    name: str = ""
    around: list["Row"] = field(default_factory=list)
    names: dict[str, list[str]] = field(init=False)  # Those of its cells that spell each field.

    def __post_init__(self) -> None:
        for stem, names in numbered(tuple(self.cells)):
            if stem not in self.lists and any(INTEGER.fullmatch(self.cells[n]) for n in names):
                cells = trimmed([self.cells.pop(name) for name in names])
                self.lists[stem] = tuple((self.where, cell) for cell in cells)
        for name in [name for name, cell in self.cells.items() if _is_list(name, cell)]:
            if suggests_tuple(name) or "published" not in self.cells:  # Ours has names of files.
                self.lists[name + " " * (name in self.lists)] = self.cells.pop(name)
        self.names = _by_field(tuple(self.cells))

    def get(self, field: str) -> str:
        if len(names := self.names[field]) < 2 or field not in FIGURES:
            return self.cells.get(names[0], "") if names else ""
        filled = {self.cells[name]: name.strip() for name in names if self.cells.get(name)}
        if len(filled) > 1:
            both = " and ".join(quoted(f"{name}: {cell}") for cell, name in filled.items())
            raise InputError(f"{self.where}: {both} could each be the {field}: keep one")
        return next(iter(filled), "")

    def said(self, field: str) -> str:
        return next(filter(None, (row.get(field) for row in (self, *self.around))), "")


def passed_over(form: str, rows: list[Row], used: list[Row], fields: Collection[str]) -> Contents:
    """Name all but those fields of the used rows. Rows that stand together must all be used."""
    read = {each for row in used for each in (row, *row.around)}
    is_sure = any(suggests_tuple(name) for row in used for name in row.lists)
    arrays, columns, contents = {row.name for row in read}, defaultdict(list), Contents(form)
    for row in rows:
        if row not in read and (row.name in arrays or (row.get("k") and not is_sure)):
            lack = "tuple" if used[0].lists else "k and diameter"
            raise InputError(f"{row.where} has no {lack}, as others have: keep them apart")
        for name, cell in row.cells.items():
            if row not in read and re.search("[0-9]", cell):
                contents.unchecked.append(row.name)
            elif cell:
                columns[name].append(cell)
    for name, column in columns.items():
        is_ignored = field_of(name) not in (*fields, "index")
        contents.ignored += [name] * is_ignored
        integers = sum(bool(INTEGER.fullmatch(cell)) for cell in column) if is_ignored else 0
        is_list = integers + suggests_tuple(name) > 1 or any(map(_LIST.search, {name, *column}))
        contents.unchecked += [name] * is_list
    return contents
