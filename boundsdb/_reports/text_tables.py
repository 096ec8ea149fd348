"""Rows as aligned text, CSV, TSV, JSON and Markdown. A user's text stays text in each."""

import json
import re
import textwrap
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import accumulate

from rich.cells import cell_len

from boundsdb._core.safe_text import guarded, printable

Cell = str | int | float | Decimal | bool | None
Rows = Iterable[Sequence[Cell]]


def as_table(header: Sequence[str], rows: Rows) -> str:
    return "".join("  ".join(line).rstrip() + "\n" for line in _aligned(header, rows))


def as_folded_table(header: Sequence[str], rows: Rows, width: int) -> str:
    """A table for a terminal. What does not fit goes below its row, and is broken at spaces."""
    lines = _aligned(header, rows)
    if sum(cell_len(name) + 2 for name in lines[0]) - 2 > width:
        filled = [i for i in range(len(header)) if any(row[i].strip() != "-" for row in lines[1:])]
        lines = [[line[i] for i in filled] for line in lines] if filled else lines
    names, text = lines[0], []
    fitting = max(sum(end - 2 <= width for end in accumulate(cell_len(n) + 2 for n in names)), 1)
    wrapper = textwrap.TextWrapper(
        width, "    ", "    ", break_long_words=False, break_on_hyphens=False
    )
    for line in lines:
        text.append("  ".join(line[:fitting]).rstrip())
        rest = [(n.strip(), c.strip()) for n, c in zip(names, line, strict=True)][fitting:]
        if line is not names:
            text += wrapper.wrap("; ".join(f"{n}: {cell}" for n, cell in rest if cell != "-"))
    return "".join(line + "\n" for line in text)


def _aligned(header: Sequence[str], rows: Rows) -> list[list[str]]:
    body = list(rows)
    lines = [
        list(header),
        *([" ".join(_text(cell).split()) or "-" for cell in row] for row in body),
    ]
    for column in range(len(header)):
        width = max(cell_len(line[column]) for line in lines)
        numeric = is_numeric(body, column)
        for line in lines:
            padding = " " * (width - cell_len(line[column]))
            line[column] = padding + line[column] if numeric else line[column] + padding
    return lines


def is_numeric(rows: Rows, column: int) -> bool:
    return any(type(row[column]) in (int, float, Decimal) for row in rows)


def as_csv(header: Sequence[str], rows: Rows, delimiter: str = ",") -> str:
    return "".join(as_csv_line(row, delimiter) for row in (header, *rows))


def as_csv_line(row: Sequence[Cell], delimiter: str = ",") -> str:
    return delimiter.join(map(_csv_cell, row)) + "\n"


@lru_cache(1024, typed=True)
def _csv_cell(cell: Cell) -> str:
    if not isinstance(cell, str):
        return _text(cell)
    text = guarded(_text(cell).strip())
    return '"' + text.replace('"', '""') + '"' if re.search('[",;]', text) else text


def as_tsv(header: Sequence[str], rows: Rows) -> str:
    return as_csv(header, rows, "\t")


def as_json(header: Sequence[str], rows: Rows) -> str:
    objects = [json.dumps(dict(zip(header, row, strict=True))) for row in rows]
    return "[\n" + ",\n".join(objects) + "\n]\n" if objects else "[]\n"


def as_markdown(header: Sequence[str], rows: Rows) -> str:
    """Character references are inert in every dialect, which backslashes are not."""
    markup = re.compile(r"[][\\`*_{}<>()|&!~$#@:^]|(?<=www)\.")
    lines = [header, ["---"] * len(header)]
    lines += [
        [markup.sub(lambda m: f"&#{ord(m[0])};", _text(cell)) for cell in row] for row in rows
    ]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _text(cell: Cell) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return "" if cell is None else printable(str(cell))
