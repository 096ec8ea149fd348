"""Turn the bytes of any text file into clean text, within the limits. Every reader starts here."""

import codecs
from typing import NamedTuple

import numpy as np

from boundsdb._ground.errors import InputError
from boundsdb._ground.limits import MAX_BRACKETS, MAX_DIGITS, MAX_LINES, MAX_NUMBERS, MAX_SEPARATORS

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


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
    _check_limits(text)
    return Decoded(text, guessed)


def _unmarked(data: bytes) -> str:
    """In UTF-16, every other byte of ASCII text is zero."""
    start = data[:400]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) and start.strip(b"\0"):
            return encoding
    return "utf-8"


def _check_limits(text: str) -> None:
    """Count before parsing, since parsed items take many times the memory of their text."""
    data = np.frombuffer(b" " + text.encode(errors="replace") + b" ", np.uint8)
    digit = (data >= ord("0")) & (data <= ord("9"))
    edge = digit[1:] != digit[:-1]
    for what, count, limit in (
        ("lines", text.count("\n"), MAX_LINES),
        ("numbers", np.count_nonzero(edge) // 2, MAX_NUMBERS),
        ("separators", sum(map(text.count, ",;\t|")), MAX_SEPARATORS),
        ("brackets", sum(map(text.count, "[{(")), MAX_BRACKETS),
    ):
        if count > limit:
            raise InputError(f"the file has {count} {what}, and the limit is {limit}: split it")
    if np.diff(np.flatnonzero(edge))[::2].max(initial=0) > MAX_DIGITS:
        raise InputError(f"a number is past the limit of {MAX_DIGITS} digits")


def quoted(text: str) -> str:
    """A piece of a user's file, short enough for a message."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:40] + "...")
