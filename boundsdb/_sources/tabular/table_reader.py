"""Find the header of a text table, and read the rows below it."""

import re
from itertools import islice
from typing import NamedTuple

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_HEADER_TEXT, MAX_NUMBERS, MAX_ROWS, MAX_TITLE_LINES
from boundsdb._sources.basics.counts import check_count, check_counts
from boundsdb._sources.basics.listings import BesideError, Contents, is_named, quoted
from boundsdb._sources.tabular.named_rows import FIGURES, Row, field_of, numbered
from boundsdb._sources.tabular.split_cells import SEPARATORS, SPACES, cells_of, split, trimmed
from boundsdb._sources.tabular.tuples_in_rows import read_rows
from boundsdb._sources.text.scan import find_runs
from boundsdb._sources.text.titles import figures_in, is_remark, is_title, not_a_title

_RULE = re.compile(r"[ |:+]*+(?:--|(?<=[|:])-)[-|:+ ]*+|```\w*")
_DATA = re.compile(r"^\W*[0-9]|(?:[=:(\[{]|<-)[^0-9]{0,20}[0-9]")
_LINE = re.compile(".+")


class Header(NamedTuple):
    line: int
    separator: str
    names: list[str]


def find_header(text: str) -> Header | None:
    """The first line that names the columns of a known kind. Else one that heads those below it."""
    found, end = None, 0
    top = text[:MAX_HEADER_TEXT].split("\n", MAX_TITLE_LINES)[:MAX_TITLE_LINES]
    for number, whole in enumerate(top, 1):
        line, end = whole.removeprefix("# "), end + len(whole) + 1
        has_name = re.search(r"[^\W\d]|^[,;\t]", line[:999] + line[-99:])
        for separator in SEPARATORS if has_name else ():
            start = trimmed(cells_of(line[:9999], separator))  # The line could be a long list.
            data = list(filter(_DATA.search, start))  # Numbers are names only if they count.
            if data and data[:2] != ["0", "1"] and start != ["", "0"] and not kind_of(start):
                continue
            names = trimmed(cells_of(line, separator))
            if not _are_names(names, separator, line):
                continue
            if kind_of(names):
                return Header(number, separator, names)
            if not found and line == whole and _heads(names, separator, text, end):
                found = Header(number, separator, names)
    return found


def kind_of(names: list[str]) -> str:
    fields = set(map(field_of, names))
    if "k" in fields:
        return "bounds" if fields & {"diameter", "published"} else ""
    return "witness" if fields >= {"prime", "class"} else ""


def _are_names(names: list[str], separator: str, line: str) -> bool:
    """Words that are parted by spaces could be a title, so there we must know them."""
    if not any(names[1:]):
        return len(names) == 1 and separator == line[0] == "|"
    counted = {name for _, each in numbered(tuple(names)) for name in each}
    known = (field_of(name) or is_named(name) or name in counted for name in names)
    return all(known) if separator == " " else separator not in SPACES or any(known)


def _heads(names: list[str], separator: str, text: str, end: int) -> bool:
    """Else it is a title, above a list that may be wrapped. Its line ends at `end`."""
    below = (line[0] for line in islice(_LINE.finditer(text, end), MAX_TITLE_LINES))
    lines = list(islice(filter(_is_row, below), 3))
    if separator == "|" or not lines:
        return bool(lines) and "|" in lines[0]
    rows = [cells_of(line, separator, 99 * len(names)) for line in lines]
    filled, fields = [cell for row in rows for cell in row if cell], set(map(field_of, names))
    is_short = len(rows[0]) < len(names) and lines[0].count('"') % 2 == 0  # Else the row goes on.
    if is_short or "k" in fields or numbered(tuple(names)):
        return not is_short
    numbers = [int(cell) for cell in filled if re.fullmatch("[-+]?[0-9]+", cell)]
    ascend = "index" not in fields and len(numbers) == len(filled) and numbers == sorted({*numbers})
    if ascend and numbers and any(map(is_named, names[1:])):
        raise InputError(f"{quoted(separator.join(names))} could be a header, or a list's title")
    fits = is_named(names[-1]) or not any(rows[0][len(names) :])
    return fits and not ascend and any(map(_DATA.search, rows[0]))


def _is_row(line: str) -> bool:
    return bool(line.strip(" \t,;")) and not (_RULE.fullmatch(line) or is_remark(line))


def read_table(text: str, header: Header) -> Contents:
    if kind_of(header.names) == "witness":
        raise BesideError("this is a witness: give it with --witness, beside its tuple")
    check_counts(text)
    lines = text.split("\n")
    above = lines[: header.line - 1]
    rows, remarks = rows_below(lines, header)
    if not rows:
        raise InputError("the table has no rows")
    title = " ".join(re.findall(r'[^\s,;"]+', " ".join(above)))
    contents = read_rows("a table", rows, " ".join([title, *remarks]).strip())
    for number, line in enumerate(above, 1):
        # Above claims there may be any prose, but no tuple that they would stand for.
        if next(find_runs(line, False), None) if contents.claims else not is_title(line):
            raise not_a_title(number, line)
        for figure in figures_in(line) if contents.listings else ():
            contents.listings[0].state(*figure, f"line {number}")
    contents.title, contents.comments = title, remarks
    contents.unchecked += map(quoted, remarks)
    return contents


def rows_below(lines: list[str], header: Header) -> tuple[list[Row], list[str]]:
    """The rows, and the remarks. A last paragraph with no digit is a remark too."""
    body = lines[header.line :]
    end = len(body)
    for at in reversed(range(len(body))):
        if re.search("[0-9]|##", body[at]):
            break
        end = end if body[at].strip(" \t,;") else at
    footer = [line for line in body[end:] if line.strip(" \t,;")]
    remarks = [*filter(is_remark, body[:end]), *footer]
    body = [line if _is_row(line) else "" for line in body[:end]]
    rows: list[Row] = []
    names = _distinct(header.names)
    for number, row in split(body, header.separator, header.line):
        if not any(row) or (row[: len(names)] == header.names and not any(row[len(names) :])):
            continue
        if header.separator in SPACES and not rows and (row[0], len(row)) == ("0", len(names) + 1):
            names.insert(0, "")  # pandas prints its index under no name.
        rows.append(Row(f"line {number}", _named(number, row, names, header.separator)))
        check_count("rows", len(rows), MAX_ROWS)
        check_count("numbers or cells", len(rows) * len(names), MAX_NUMBERS)
    return rows, remarks


def _distinct(names: list[str]) -> list[str]:
    """So that no column hides another."""
    seen: dict[str, None] = {}
    for column, name in enumerate(names, 1):
        if name in seen and field_of(name) in FIGURES:
            raise InputError(f"two columns could each be the {field_of(name)}: keep one")
        is_new = name not in seen and (name or column == 1)
        seen[name if is_new else f"{name} column {column}".strip()] = None
    return list(seen)


def _named(number: int, row: list[str], names: list[str], separator: str) -> dict[str, str]:
    """A list in the last column may lack the quotes that would keep it in one cell."""
    last = len(names) - 1
    if separator in SPACES and len(row) <= last:
        raise InputError(f"line {number} has fewer cells than the header: write - for an empty one")
    if any(row[last + 1 :]):
        if not is_named(names[last]):
            cause = f"is there a {separator!r} in a number or a name that is not in quotes?"
            raise InputError(f"line {number} has more cells than the header: {cause}")
        row = [*row[:last], ", ".join(trimmed(row[last:]))]
    return dict(zip(names, row + [""] * len(names), strict=False))
