"""Turn the bytes of any text file into clean text, and count what is in it."""

import codecs
import re
from typing import NamedTuple

import numpy as np

from boundsdb._core.errors import InputError
from boundsdb._core.limits import (
    MAX_BRACKETS,
    MAX_DIGITS,
    MAX_JSON_BRACKETS,
    MAX_LINES,
    MAX_LISTED,
    MAX_NUMBERS,
    MAX_SEPARATORS,
)

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_ALL_ZEROS = bytes.maketrans(b"123456789", b"000000000")
_BLOCK = 2**18


class Decoded(NamedTuple):
    text: str
    guessed: bool  # The file marks no encoding and is not UTF-8, so it was read as Windows-1252.


def decode(data: bytes) -> Decoded:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), _unmarked(data))
    try:
        text, guessed = data.decode(encoding), False
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError(f"the text is not valid {encoding} at byte {error.start}") from None
        text, guessed = data.decode("cp1252", errors="replace"), True
    if "\0" in text:
        raise InputError("this is not a text file")
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")
    return Decoded(text, guessed)


def _unmarked(data: bytes) -> str:
    """In UTF-16, every other byte of ASCII text is zero."""
    start = data[:400]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) and start.strip(b"\0"):
            return encoding
    return "utf-8"


def unfenced(text: str) -> str:
    """Without the lines that open and close a block of code in Markdown."""
    return re.sub(r"(?m)^ *```\w* *$", "", text) if "```" in text else text


def check_counts(text: str | bytes, json: bool = False) -> None:
    """Count before parsing, since parsed items take many times the memory of their text."""
    data = text.encode(errors="replace") if isinstance(text, str) else text
    for what, marks, limit in (
        ("lines", b"" if json else b"\n", MAX_LINES),
        ("separators", b",;\t|", MAX_SEPARATORS),
        ("brackets", b"[{(", MAX_JSON_BRACKETS if json else MAX_BRACKETS),
    ):
        check_count(what, sum(map(data.count, marks)), limit)
    check_count("numbers", count_numbers(data), MAX_LISTED if json else MAX_NUMBERS)
    if b"0" * (MAX_DIGITS + 1) in data.translate(_ALL_ZEROS):
        raise InputError(f"a number is past the limit of {MAX_DIGITS} digits")


def check_count(what: str, count: int, limit: int) -> None:
    if count > limit:
        raise InputError(f"the file has {count} {what}, and the limit is {limit}: split it")


def count_numbers(data: bytes) -> int:
    count, codes = int(data[:1].isdigit()), np.frombuffer(data, np.uint8)
    for start in range(0, len(data), _BLOCK):
        digit = codes[start : start + _BLOCK + 1] - np.uint8(ord("0")) < 10
        count += int(np.count_nonzero(digit[1:] > digit[:-1]))
    return count


def quoted(text: str) -> str:
    """A piece of a user's file, short enough for a message."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:40] + "...")
