"""Rows as aligned text, CSV, JSON and Markdown. A user's text stays text in each."""

import csv
import io
import json
import re
from collections.abc import Iterable, Sequence

from rich.cells import cell_len

from boundsdb._ground.text import printable

Cell = str | int | bool | None
Rows = Iterable[Sequence[Cell]]


def as_table(header: Sequence[str], rows: Rows) -> str:
    body = list(rows)
    lines = [
        list(header),
        *([" ".join(_text(cell).split()) or "-" for cell in row] for row in body),
    ]
    for column in range(len(header)):
        width = max(cell_len(line[column]) for line in lines)
        numeric = any(type(row[column]) is int for row in body)
        for line in lines:
            padding = " " * (width - cell_len(line[column]))
            line[column] = padding + line[column] if numeric else line[column] + padding
    return "".join("  ".join(line).rstrip() + "\n" for line in lines)


def as_csv(header: Sequence[str], rows: Rows) -> str:
    """A quote goes before text that a spreadsheet would run as a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    for row in rows:
        writer.writerow(re.sub("^(?=[-=+@'])", "'", _text(cell).strip()) for cell in row)
    return text.getvalue()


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
