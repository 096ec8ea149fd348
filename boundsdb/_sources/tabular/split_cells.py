"""Split text into rows of cells: as CSV, in Markdown, or in aligned columns."""

import csv
import html
import re
from collections.abc import Iterator

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_FILE_BYTES, MAX_NUMBERS
from boundsdb._core.safe_text import unguarded

SPACES = ("  ", " ")
SEPARATORS = (",", ";", "\t", "|", *SPACES)

_QUOTED = re.compile(r'("[^"]{0,99})[^"]*+"?')


def split(lines: list[str], separator: str, above: int = 0) -> Iterator[tuple[int, list[str]]]:
    """Each row's line and cells. Quotes must pair up if there are lines `above` these."""
    if separator in ",;\t":
        yield from _split_csv(lines, separator, above)
        return
    for number, line in enumerate(lines, above + 1):
        if separator == "|":
            row = line.strip().removeprefix("|").removesuffix("|").split("|")
            yield number, [html.unescape(cell.strip().strip("*`$")) for cell in row]
        else:
            row = re.split(separator + "+", line.strip(), maxsplit=MAX_NUMBERS)
            yield number, ["" if cell == "-" else cell for cell in row]


def _split_csv(lines: list[str], separator: str, above: int) -> Iterator[tuple[int, list[str]]]:
    padding = re.compile(f'" ++(?={separator}|$)')
    padless = (padding.sub('"', line) + "\n" for line in lines)
    reader = csv.reader(padless, delimiter=separator, skipinitialspace=True, strict=above > 0)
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
        yield above + reader.line_num, [unguarded(cell.strip()) for cell in row]


def cells_of(line: str, separator: str, most: int = MAX_NUMBERS) -> list[str]:
    """The starts of one row's first cells, which are quick to find in a row of any length."""
    line = _QUOTED.sub(r'\1"', line).strip(" ")
    pieces = re.split(re.escape(separator) + "+" * (separator in SPACES), line, maxsplit=most)
    return next(split([separator.join(piece[:999] for piece in pieces[:most])], separator))[1]


def trimmed(row: list[str]) -> list[str]:
    """Up to the last cell that holds something."""
    return row[: max((at + 1 for at, cell in enumerate(row) if cell), default=0)]
