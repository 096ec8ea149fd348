"""Count before parsing, since parsed items take many times the memory of their text."""

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_DIGITS, MAX_JSON_BRACKETS, MAX_LINES, MAX_NUMBERS

_ALL_ZEROS = bytes.maketrans(b"123456789", b"000000000")


class LimitError(InputError):
    """The file is too large, however it is read."""


def check_count(what: str, count: int, limit: int) -> None:
    if count > limit:
        raise LimitError(f"the file has more {what} than the limit of {limit}: split it")


def check_counts(text: str | bytes, json: bool = False) -> None:
    """For JSON, or else for a table."""
    data = text.encode(errors="replace") if isinstance(text, str) else text
    if json:
        check_count("brackets", sum(map(data.count, b"[{")), MAX_JSON_BRACKETS)
    else:
        check_count("lines", data.count(b"\n"), MAX_LINES)
    separators = sum(map(data.count, b"," if json else b",;\t|"))
    check_count("numbers or cells", separators, MAX_NUMBERS)
    if b"0" * (MAX_DIGITS + 1) in data.translate(_ALL_ZEROS):
        raise LimitError(f"a number is past the limit of {MAX_DIGITS} digits")
