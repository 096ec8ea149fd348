"""Turn the bytes of a text file into text whose lines end in a newline."""

import io
import logging

from bs4 import UnicodeDammit

from boundsdb._core.errors import InputError

logging.getLogger("bs4.dammit").addHandler(logging.NullHandler())  # It warns of an empty file.


def decode(data: bytes) -> tuple[str, str]:
    """The text and its encoding: that of a byte-order mark, or else the first of two that fits."""
    found = UnicodeDammit(data, user_encodings=["utf-8", "cp1252"])
    text, encoding = found.unicode_markup or "", found.original_encoding or ""
    is_read = encoding.startswith(("utf-", "cp1252")) and not found.contains_replacement_characters
    if "\0" in text or (text and not is_read):
        raise InputError("this is not a text file in an encoding that we read: save it as UTF-8")
    text = io.IncrementalNewlineDecoder(None, translate=True).decode(text, final=True)
    return text.replace("\ufeff", "").rstrip("\x1a"), encoding
