"""Gather the integers of one list, each with its line. NumPy takes those that come in bulk."""

import re
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_DIAMETER, MAX_DIGITS
from boundsdb._core.records import Offsets
from boundsdb._sources.basics.cells import read_scientific

_DIGITS = rf"(?!0[0-9])[0-9]{{1,{MAX_DIGITS}}}+"
_ZEROS = r"\.(?!000(?!0))0*+"  # 1.000 could be a thousand.
_AS_SAVED = r"[0-9]\.[0-9]{15,30}+e\+(?:0[0-9]|1[0-4])"  # By `numpy.savetxt`.
_SCIENTIFIC = r"[0-9]\.[0-9]{1,30}+[eE]\+[0-9]{1,2}+"
_BITS = "(?:8|16|32|64)"
_PARTING = r"[,; \t\n][ \t\n]{0,80}+"

DTYPE = rf"(?:np\.)?(?:u?int|Int|float){_BITS}"
EXACT = rf"(?:[-+]?{_DIGITS}(?:{_ZEROS}|L)?|{DTYPE}\(-?{_DIGITS}(?:\.0)?\))"
INTEGER = rf"(?:[-+]?{_SCIENTIFIC}|{EXACT})"
"""One integer, as any of the languages writes it. With an exponent, it may turn out to be none."""

_PLAIN = "[1-9][0-9]{0,17}+"
_FORMS = [_PLAIN + each for each in (r"\n", r",\ ", ",")]  # The next covers them, more slowly.
_FORMS += [f"-?+{_PLAIN}{_PARTING}", rf"-?+{_PLAIN}\.0{_PARTING}"]
EXACT_BULK = "|".join(f"(?:{form}){{16,8192}}+" for form in _FORMS)
BULK = f"{EXACT_BULK}|(?:-?+{_AS_SAVED}{_PARTING}){{16,8192}}+"
"""Many integers of one plain form, each with the separator after it."""

_NUMBER = re.compile(rf"(?:{DTYPE}\()?([-+]?[0-9]+)(\.[0-9]+[eE]\+[0-9]+)?")
_IS_DOTTED = re.compile(rb"-?[0-9]+\.0\b")
_SPACES = bytes.maketrans(b"\t\n,;", b"    ")


def as_array(numbers: Sequence[int]) -> Offsets:
    """Of Python's own integers, if NumPy's could overflow."""
    array = np.array(numbers)
    fits = array.dtype == np.int64 and -MAX_DIAMETER < array.min() <= array.max() < MAX_DIAMETER
    return array if fits else np.array(numbers, object)


class Integers:
    def __init__(self) -> None:
        self.count = 0
        self.first_line = self.last_line = 0
        self._blocks: list[Offsets] = []
        self._block_lines: list[Callable[[], Offsets]] = []  # Most long lists never need them.
        self._numbers: list[int] = []
        self._lines: list[int] = []

    def add(self, text: str, line: int) -> None:
        """`text` holds one `INTEGER`."""
        match = _NUMBER.search(text)
        assert match
        number = read_scientific(match[1].lstrip("+") + match[2]) if match[2] else int(match[1])
        if number is None:
            raise InputError(f"line {line}: {match[0]!r} is not an integer, or may be rounded")
        self._numbers.append(number)
        self._lines.append(line)
        self._counted(1, line, line)

    def add_bulk(self, text: str, line: int) -> None:
        data = text.rstrip(",; \t\n").encode()
        spaced = (data.replace(b".0", b"") if _IS_DOTTED.match(data) else data).translate(_SPACES)
        numbers = np.fromstring(spaced, np.float64 if b"e" in data else np.int64, sep=" ")
        whole = numbers.astype(np.int64, copy=False)
        lines = partial(_lines_of, data, line, len(whole))
        for at in np.flatnonzero(whole != numbers)[:1]:
            raise InputError(f"line {lines()[at]}: {numbers[at]} is not an integer")
        self._end_block()
        self._blocks.append(whole)
        self._block_lines.append(lines)
        self._counted(len(whole), line, line + data.count(b"\n"))

    def numbers(self) -> Offsets:
        self._end_block()
        return np.concatenate(self._blocks)

    def lines(self) -> Offsets:
        """The line of each number."""
        self._end_block()
        return np.concatenate([lines() for lines in self._block_lines])

    def _counted(self, count: int, first_line: int, last_line: int) -> None:
        self.count += count
        self.first_line, self.last_line = self.first_line or first_line, last_line

    def _end_block(self) -> None:
        if self._numbers:
            self._blocks.append(as_array(self._numbers))
            self._block_lines.append(partial(np.array, self._lines))
            self._numbers, self._lines = [], []


def _lines_of(data: bytes, first: int, count: int) -> Offsets:
    if data.count(b"\n") == count - 1 and not any(mark in data for mark in b",; \t"):
        return np.arange(first, first + count)
    is_space = np.frombuffer(data.translate(_SPACES) + b" ", np.uint8) == ord(" ")
    ends = np.flatnonzero(is_space[1:] > is_space[:-1])
    breaks = np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n"))
    return first + np.searchsorted(breaks, ends).astype(np.int64)


def in_two_columns(numbers: Offsets, lines: Offsets) -> bool:
    """Whether each of several lines holds two integers, of which the first ascend."""
    if len(numbers) < 4 or not np.array_equal(lines[::2], lines[1::2]):
        return False
    return ascends(lines[::2]) and ascends(numbers[::2])


def is_numbered(numbers: Offsets, lines: Offsets) -> bool:
    """Whether they are two columns, of which the first counts the lines."""
    return in_two_columns(numbers, lines) and numbers[-2] - numbers[0] == len(numbers) // 2 - 1


def ascends(numbers: Offsets) -> bool:
    return bool((numbers[1:] > numbers[:-1]).all())
