"""The table of bounds that `show` and `export` print."""

import shutil
import sys
from collections.abc import Sequence

from rich.cells import cell_len, set_cell_size

from boundsdb._cli.print_layout import note, print_table
from boundsdb._core.bound_records import Bound, as_row
from boundsdb._core.safe_text import printable
from boundsdb._reports.columns import caveats, chosen_columns
from boundsdb._reports.text_tables import Cell

_LEAST_FOR_A_NAME = 8


def print_bounds(bounds: Sequence[Bound], columns: str | None = None) -> None:
    """Unless the columns are named, a terminal gets the few that fit it, and so a line a row."""
    rows: list[dict[str, Cell]] = [
        as_row(bound) | {"optimal": "yes" if bound.optimal else "unproven"} for bound in bounds
    ]
    names = chosen_columns(columns or ("few" if sys.stdout.isatty() else "all"), bounds)
    if sys.stdout.isatty() and columns in (None, "few"):
        names = _fit(names, rows, shutil.get_terminal_size().columns)
    print_table(names, [[row[name] for name in names] for row in rows])
    sys.stdout.flush()
    for sentence in caveats(bounds, names):
        note(sentence)


def _fit(wanted: Sequence[str], rows: Sequence[dict[str, Cell]], room: int) -> list[str]:
    """Choose the columns, and cut the names that are too long for theirs.

    To save room, `by` gives the larger k of an implied bound, and `optimal_by` is left out.
    """
    for row in rows:
        implied = row["implied_from"] and f"k = {row['implied_from']}"
        row["by"] = implied or printable(str(row["by"] or ""))
    names: list[str] = []
    in_place = dict.fromkeys("by" if name == "implied_from" else name for name in wanted)
    for name in (name for name in in_place if name != "optimal_by"):
        cells = [str(row[name]) for row in rows if row[name]]
        width = max(map(cell_len, [name, *cells]))
        if name == "by" and _LEAST_FOR_A_NAME <= room < width:
            for row in rows:
                if cell_len(by := str(row["by"])) > room:
                    row["by"] = set_cell_size(by, room - 3) + "..."
            width = room
        if cells and width <= room:
            names.append(name)
            room -= width + 2
    return names
