"""Say whether lines of integers, with no brackets around them, are one list or several."""

import numpy as np

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_TUPLES
from boundsdb._core.records import Offsets
from boundsdb._sources.basics.cells import FIRST_DIAMETERS, looks_like_bound
from boundsdb._sources.basics.counts import check_count
from boundsdb._sources.text.integers import Integers, ascends, in_two_columns, is_numbered

IN_BRACKETS = "put each tuple in brackets"


def lists_in_lines(integers: Integers, gaps: bool, wrapped: bool) -> list[Offsets]:
    """A line starts a new list if it starts as the first did. In a column it must follow a blank.

    `wrapped` says that the first line ends in a comma.
    """
    numbers = integers.numbers()
    height = integers.last_line - integers.first_line + 1
    is_one = height == len(numbers) if gaps else ascends(numbers) or ascends(numbers[::-1])
    if is_one or height == 1:
        return [numbers]
    lines = integers.lines()
    head = len(numbers) % 2  # pandas prints a column beside its index, and may head it with a 0.
    if not numbers[: head + 1].any() and is_numbered(numbers[head:], lines[head:]):
        return [numbers[head + 1 :: 2]]
    if in_two_columns(numbers, lines) and not wrapped:
        raise _without_header(numbers, lines[0])
    breaks = np.diff(lines)
    is_row = np.append(breaks[1:] == 0, False)
    rows = np.flatnonzero((breaks > 1) | ((breaks == 1) & is_row)) + 1
    starts = rows[numbers[rows] == (0 if gaps else numbers[0])]
    if gaps and not wrapped and len(starts) < len(rows):
        cause = "the lines could be the gaps of one tuple or of several"
        raise InputError(f"line {lines[rows[0]]}: {cause}: {IN_BRACKETS}")
    heading = int((lines[:3] == lines[0]).sum())
    if not (gaps or wrapped or len(starts)) and heading < 3 and ascends(numbers[heading:]):
        cause = f"line {lines[0]}: {numbers[0]} could be an element, or a figure above the list"
        raise InputError(f"{cause}: state k as `k = {len(numbers) - heading}`, or {IN_BRACKETS}")
    check_count("tuples", len(starts) + 1, MAX_TUPLES)
    return np.split(numbers, starts)


def _without_header(numbers: Offsets, line: int) -> InputError:
    cause = f"line {line}: these two columns have no header to say what they are"
    pairs = numbers[:200].reshape(-1, 2).tolist()
    if all(FIRST_DIAMETERS.get(k, d) == d and (k == 1 or looks_like_bound(k, d)) for k, d in pairs):
        return InputError(f"{cause}. For published diameters, put `k diameter` above them")
    if all(0 <= residue < prime for prime, residue in pairs):
        advice = "A witness has the header `prime,missing_residue`, and goes with --witness"
        return InputError(f"{cause}. {advice}")
    return InputError(cause)
