"""Find each run of three or more integers, whatever stands around it."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_NUMBERS, MAX_TOKENS, MAX_TUPLES
from boundsdb._sources.basics.counts import check_count
from boundsdb._sources.basics.listings import BesideError, Contents, Listing, quoted
from boundsdb._sources.text.integers import EXACT, EXACT_BULK, Integers, is_numbered
from boundsdb._sources.text.tokens import GROUPED, SPACE

_LEAST = 3

_SHIFT = r"(?: ?[-+] ?[0-9]{1,99}+)?+(?![\w(])"
_SHIFTS = rf"(?P<letter>[a-z]){_SHIFT}(?:(?:[\s,$]|and\b)++(?P=letter){_SHIFT}){{2,99999}}+"
_TERM = re.compile(r"\b[a-z]\b(?: ?([-+]) ?([0-9]+))?")

# An integer is not a part of a word, a decimal, a date, a time or a sum.
_PIECE = re.compile(
    rf"(?<![\w.+^-])(?=[-+0-9a-z[])(?<![0-9][:/*])"
    rf"(?:(?P<bulk>{EXACT_BULK})|(?P<grouped>-?{GROUPED})|{EXACT}(?!\w|[-+.:/^*][0-9])"
    rf"|{_SHIFTS}|(?P<index>(?<!\S)\[[0-9]+\](?= +-?[0-9])))"
)
_BETWEEN = re.compile(rf"""(?:\n\ *[-*]\ |{SPACE}|[,;&~"']|\\n|\band\b)*+""", re.VERBOSE)


def read_runs(text: str, gaps: bool) -> Contents:
    listings = list(islice(find_runs(text, gaps), MAX_TUPLES + 1))
    check_count("runs of integers", len(listings), MAX_TUPLES)
    if not listings:
        raise BesideError(f"it holds no run of {_LEAST} or more integers")
    return Contents("runs of integers", listings)


def find_runs(text: str, gaps: bool) -> Iterator[Listing]:
    text = text.replace("\u2212", "-")
    run, end, line, count = Integers(), 0, 1, 0
    lead, doubt = "", ""  # What stands before the run, and a number in it that could be several.
    for pieces, match in enumerate(_PIECE.finditer(text)):
        if match["letter"] or not (run.count and _BETWEEN.fullmatch(text, end, match.start())):
            before = text[max(match.start() - 80, end) : match.start()].strip(" \t")
            yield from _cut(run, lead, before, doubt, gaps)
            run, lead, doubt, count = Integers(), before, "", count + run.count
        line += text.count("\n", end, match.start())
        if match["letter"]:  # p, p + 2, p + 6
            for sign, shift in _TERM.findall(match[0]):
                run.add(sign + shift or "0", line)
        elif not match["index"]:  # R starts each line with one.
            (run.add_bulk if match["bulk"] else run.add)(match[0], line)
        doubt = f"line {line}: {quoted(match[0])}" if match["grouped"] else doubt
        end, line = match.end(), line + match[0].count("\n")
        check_count("pieces", pieces, MAX_TOKENS)
        check_count("numbers", count + run.count, MAX_NUMBERS)
    yield from _cut(run, lead, "\n", doubt, gaps)


def _cut(run: Integers, before: str, after: str, doubt: str, gaps: bool) -> Iterator[Listing]:
    """A run from 0 ends at the next 0. With no bracket, it ends where a line starts lower down.

    If the same words stand `before` and `after` it, its last line starts the next row of a table.
    """
    if run.count < _LEAST:
        return
    if doubt:
        raise InputError(f"{doubt} could be one integer: take out any separators of thousands")
    numbers, lines = run.numbers(), run.lines()
    if is_numbered(numbers, lines):
        numbers, lines = numbers[1::2], lines[1::2]
    ends = (numbers[1:] == 0) & (numbers[0] == 0)
    if not before.rstrip().endswith(("(", "[", "{")):
        ends |= (lines[1:] > lines[:-1]) & (gaps | (numbers[1:] < numbers[:-1]))
        ends |= (before == after and "\n" not in after) & (np.diff(lines == lines[-1]))
    bounds = np.concatenate([[0], np.flatnonzero(ends) + 1, [len(numbers)]])
    for at in np.flatnonzero(np.diff(bounds) >= _LEAST):
        part = numbers[bounds[at] : bounds[at + 1]]
        first, last = (quoted(str(each))[1:-1] for each in (part[0], part[-1]))
        yield Listing(part, place=f"line {lines[bounds[at]]}, from {first} to {last}")
