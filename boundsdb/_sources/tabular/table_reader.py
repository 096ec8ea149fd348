"""Read a text table that has a header: as CSV, in Markdown, or in aligned columns."""

import csv
import html
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_FILE_BYTES, MAX_ROWS
from boundsdb._sources.basics import cells
from boundsdb._sources.basics.listings import (
    GAP_NAMES,
    TUPLE_NAMES,
    Contents,
    ascends,
    bare,
    names_tuple,
)
from boundsdb._sources.tabular.lists_in_rows import RUN, lists_in_prose, take_from_cells
from boundsdb._sources.tabular.named_rows import FIGURES, Row, field_of
from boundsdb._sources.tabular.tuples_or_claims import decide

SEPARATORS = (",", ";", "\t", "|", "  ", " ")

_SPACES = ("  ", " ")
_HEADER_WITHIN = 50
_RULE = re.compile(r"[ |:]*-[-|: ]*")

_GUARD = re.compile("^'(?=[-=+@'])")
"""Our exports put a quote before text that a spreadsheet would take for a formula."""


class Header(NamedTuple):
    line: int
    separator: str
    names: list[str]

    @property
    def has_figures(self) -> bool:
        fields = set(map(field_of, self.names))
        return "k" in fields and bool(fields & {"diameter", "published"})


def find_header(text: str) -> Header | None:
    """The first line that names k and a diameter. Else one that names k or a tuple, above a row."""
    top = text[:65536].split("\n")[:_HEADER_WITHIN]
    partial = None
    for number, line in enumerate(top, 1):
        if not (header := _header(line, number)):
            continue
        below = (row for _, row in split("\n".join(top[number:]), header.separator, 0) if any(row))
        first = list(islice(below, 2))
        is_indented = header.separator in _SPACES and line[0] == " "
        if is_indented and [row[0] for row in first] == ["0", "1"]:
            header.names.insert(0, "")  # pandas prints its index under no name.
        if header.has_figures:
            return header
        if first and _is_row(header.names, first):
            partial = partial or header
    return partial


def _is_row(names: list[str], first: list[list[str]]) -> bool:
    """Else the header is a title, and these are the first lines of a wrapped list."""
    if "k" in map(field_of, names):
        pairs = list(zip(names, first[0], strict=False))
        return len(pairs) > 1 and any(field_of(n) == "k" and cell.isdigit() for n, cell in pairs)
    values = [re.fullmatch(r"([-+]?[0-9]{1,4000})\.?0?", c) for row in first for c in row if c]
    wrapped = all(values) and ascends(int(value[1]) for value in values if value)
    return len(first[0]) == len(names) and any(names[1:]) and not wrapped


def _header(line: str, number: int) -> Header | None:
    if not re.search("(?i)k|size|tuple|offset|element|pattern", line):
        return None
    found = []
    for separator in SEPARATORS:
        names = next(split(line, separator, 0), (0, []))[1]
        of_tuples = separator not in _SPACES and any(map(names_tuple, names))
        of_tuples &= not RUN.search(line) or {"0", "1"} < set(names)  # Else it labels its list.
        if len(names) < 2 or not (of_tuples or "k" in map(field_of, names)):
            continue
        if separator in _SPACES and re.search("[0-9=:]", "".join(names).replace("k0", "")):
            continue  # A title such as "k = 50 diameter 246".
        if separator == " " and not all(field_of(n) or bare(n) in TUPLE_NAMES for n in names):
            continue  # A sentence.
        found.append(Header(number, separator, names))
    return max(found, key=lambda header: header.has_figures, default=None)


def read_table(text: str, header: Header) -> Contents:
    contents = Contents("a table")
    rows, prose = _rows(text.split("\n"), header)
    _spell_dates(rows)
    return decide(contents, take_from_cells(rows, contents), lists_in_prose("\n".join(prose)))


def _spell_dates(found: list[Row]) -> None:
    """One cell may show the order of day and month in the others. A fault is met again later."""
    dated = [(row, name) for row in found for name in row.cells if field_of(name) == "date"]
    with suppress(InputError):
        dates = cells.read_dates([row.cells[name] for row, name in dated])
        for (row, name), date in zip(dated, dates, strict=True):
            row.cells[name] = date or ""


def split(text: str, separator: str, above: int) -> Iterator[tuple[int, list[str]]]:
    """Each line's number and cells. Quotes must pair up below the header, and not above it."""
    if separator in ",;\t":
        padless = re.sub(f'" ++(?={separator}|$)', '"', text, flags=re.MULTILINE)
        reader = csv.reader(
            io.StringIO(padless), delimiter=separator, skipinitialspace=True, strict=above > 0
        )
        while True:
            # Nothing is left to undo at the yield: Ctrl-C in a dropped generator's cleanup is lost.
            longest = csv.field_size_limit(MAX_FILE_BYTES)  # A cell may hold a whole tuple.
            try:
                row = next(reader, None)
            except csv.Error as error:
                raise InputError(f"line {above + reader.line_num}: {error}") from None
            finally:
                csv.field_size_limit(longest)
            if row is None:
                return
            yield above + reader.line_num, [_GUARD.sub("", cell.strip()) for cell in row]
    for number, line in enumerate(text.split("\n"), above + 1):
        if separator == "|":
            row = [html.unescape(cell.strip().strip("*`$")) for cell in line.split("|")]
        else:
            row = re.split(separator + "+", line.strip())
        yield number, ["" if re.fullmatch(":?-+:?", cell) else cell for cell in row]


def _rows(lines: list[str], header: Header) -> tuple[list[Row], list[str]]:
    """The rows, and the text around them. Words below the last row are not a bad row."""
    body, prose = lines[header.line :], lines[: header.line - 1]
    if header.separator == "|":
        prose += _take_other_text(body, header)
    fields, names = list(map(field_of, header.names)), _distinct(header.names)
    figures = [index for index, field in enumerate(fields) if field in FIGURES]
    kept, repeated = [], [name.lower() for name in header.names]
    for number, row in islice(split("\n".join(body), header.separator, header.line), 2 * MAX_ROWS):
        if _is_comment(row, fields):
            prose.append(lines[number - 1])
        elif any(row) and list(map(str.lower, row[:50])) != repeated:
            kept.append((number, row))
    end = len(kept)
    for index in range(end - 1, 0, -1):
        if _is_prose(kept[index][1], figures):
            end = index
        elif len(kept[index][1]) == len(fields):
            break
    prose += [lines[number - 1] for number, _ in kept[end:]]
    title, mark = " ".join(lines[: header.line - 1]), header.separator
    return [Row(f"line {n}", _named(n, row, names, mark), title) for n, row in kept[:end]], prose


def _take_other_text(body: list[str], header: Header) -> list[str]:
    """Blank out what Markdown has between and after its tables, and tables of other things."""
    prose, ours = [], True
    for index, line in enumerate(body):
        starts_table = index and not body[index - 1].strip() and "|" in line
        if starts_table and _RULE.fullmatch("".join(body[index + 1 : index + 2])):
            ours = next(split(line, "|", 0))[1] == header.names
        if not (ours and re.search(r"^\s*\||[0-9] *\||\| *[0-9]+ *$", line)):
            prose.append(line)
            body[index] = ""
    return prose


def _distinct(names: list[str]) -> list[str]:
    """A figure that is named twice keeps its meaning, so that its values are compared."""
    seen: dict[str, None] = {}
    for column, name in enumerate(names, 1):
        other = name + " " * min(column, 99) if field_of(name) in FIGURES else f"column {column}"
        seen[other if not name or name in seen else name] = None
    return list(seen)


def _named(number: int, row: list[str], names: list[str], separator: str) -> dict[str, str]:
    """A list in the last column may lack the quotes that would keep it in one cell."""
    last = len(names) - 1
    if any(row[last + 1 :]):
        rest = ", ".join(filter(None, row[last:]))
        named = bare(names[last]) in TUPLE_NAMES | GAP_NAMES
        if not (named or re.fullmatch(r"[(\[{]?0,[-0-9, ]+[])}]?", rest)):
            raise InputError(
                f"line {number} has more cells than the header: "
                f"is there a {separator!r} in a number or a name that is not in quotes?"
            )
        row = [*row[:last], rest]
    return dict(zip(names, row + [""] * len(names), strict=False))


def _is_comment(row: list[str], fields: list[str]) -> bool:
    has_k = any(field == "k" and cell.isdigit() for field, cell in zip(fields, row, strict=False))
    return bool(row) and row[0][:1] == "#" and not (has_k or cells.SPREADSHEET_ERROR.match(row[0]))


def _is_prose(row: list[str], figures: list[int]) -> bool:
    stated = [row[index] for index in figures if index < len(row)] if figures else row
    if any(re.fullmatch(r"[-+0-9](?:[0-9\W]|[eE]\+)*\w?|#\S+", cell) for cell in stated):
        return False
    return any(map(str.isalpha, "".join(row))) and bool(figures or not any(map(RUN.search, row)))
