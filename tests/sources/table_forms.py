"""Write a tuple in each form of table and of JSON that is read."""

import csv
import io
import json
from itertools import pairwise

PLACES = ("first", "middle", "last")

LAYOUTS = {
    "a list": lambda elements: [{"tuple": elements}],
    "the only list": lambda elements: [{"xs": elements}],
    "commas": lambda elements: [{"offsets": ",".join(map(str, elements))}],
    "spaces": lambda elements: [{"pattern": " ".join(map(str, elements))}],
    "gaps": lambda elements: [{"gaps": [b - a for a, b in pairwise(elements)]}],
    "numbered": lambda elements: [{f"h{i}": e for i, e in enumerate(elements, 1)}],
    "a row each": lambda elements: [{"offset": e} for e in elements],
}


def records(layout, elements, place, stated=True):
    """The rows, with the tuple's columns at that place among two others."""
    others = [("k", len(elements)) if stated else ("run", "a"), ("seconds", 1.5)]
    at = PLACES.index(place)
    return [dict([*others[:at], *row.items(), *others[at:]]) for row in LAYOUTS[layout](elements)]


def _cells(rows, empty=""):
    names = list(dict.fromkeys(name for row in rows for name in row))
    return [list(map(str, names)), *([str(row.get(name, empty)) for name in names] for row in rows)]


def _csv(separator, **options):
    def write(rows):
        text = io.StringIO()
        csv.writer(text, delimiter=separator, **options).writerows(_cells(rows))
        return text.getvalue()

    return write


def _padded(cells):
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [list(map(str.ljust, row, widths)) for row in cells]


def _markdown(rows):
    names, *body = _padded(_cells(rows))
    return "".join(f"| {' | '.join(row)} |\n" for row in [names, ["---"] * len(names), *body])


def _by_columns(rows):
    names = dict.fromkeys(name for row in rows for name in row)
    return json.dumps({name: dict(enumerate(row.get(name) for row in rows)) for name in names})


TABLES = {
    "CSV": _csv(","),
    "quoted CSV": _csv(",", quoting=csv.QUOTE_ALL),
    "semicolons": _csv(";"),
    "TSV": _csv("\t"),
    "Markdown": _markdown,
    "aligned": lambda rows: "".join("  ".join(row) + "\n" for row in _padded(_cells(rows, "-"))),
}
JSON = {
    "JSON": json.dumps,
    "JSON Lines": lambda rows: "\n".join(map(json.dumps, rows)),
    "nested JSON": lambda rows: json.dumps({"about": "mine", "all": {"results": rows}}, indent=1),
    "JSON by columns": _by_columns,
}
WRITERS = TABLES | JSON
