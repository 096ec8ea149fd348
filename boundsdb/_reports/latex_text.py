"""Any text as LaTeX that pdflatex prints, with no package and in any font encoding."""

import re
import unicodedata

from boundsdb._core.safe_text import printable

_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307", "`'^~=u.", strict=True))
_ACCENTS |= dict(zip("\u0308\u030a\u030b\u030c\u0323\u0327", '"rHvdc', strict=True))
_LETTERS = {"ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE"}
_LETTERS |= {"ø": "o", "Ø": "O", "ł": "l", "Ł": "L", "\u0131": "i"}
_LONGEST_WORD = 20


def as_latex_text(text: str) -> str:
    """A long word may break after any letter, and an address after a slash."""
    words = re.split(r"(?<=[ /])(?![/)])", unicodedata.normalize("NFC", printable(text)))
    gap = r"\hspace{0pt}"
    return "".join(
        (gap if len(word) > _LONGEST_WORD else "").join(map(_character, word))
        + (gap if word.endswith("/") else "")
        for word in words
    )


def _character(character: str) -> str:
    """One that the basic fonts lack is given by its code point."""
    if re.fullmatch(r"[A-Za-z0-9 .,:;()/'-]", character):
        return character
    if character.isascii():
        return rf"\texttt{{\symbol{{{ord(character)}}}}}"
    if character in _LETTERS:
        return rf"{{\{_LETTERS[character]}}}"
    parts = unicodedata.normalize("NFD", character)
    letter, accent = parts[0], parts[1:]
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return rf"\{_ACCENTS[accent]}{{{letter}}}"
    return rf"\hspace{{0pt}}{code_point(character)}"


def code_point(character: str) -> str:
    return f"[U+{ord(character):04X}]"
