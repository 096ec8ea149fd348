"""Remove what PARI/GP, Sage, Mathematica, Lean and LaTeX put around a list."""

import re

from boundsdb._ground.errors import InputError
from boundsdb._sources.cells import SPREADSHEET_ERROR

_CHARACTERS = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u200b\f\v", " ")
    | {"\u27e8": "(", "\u27e9": ")"}
)

_BLOCK_ENDS = {"/*": "*/", "(*": "*)", "/-": "-/"}

_COMMENT = re.compile(
    r"""
      (?P<block> /\* | \(\* | /- )
    | (?P<kept> ^%[0-9]+\ = | =[ ]{0,9}\#(?=\[) )    # PARI/GP's output, and Lean's arrays.
    | (?: \# | % | // | --(?![0-9]) ) .*
    | ^[ \t]{0,99} \\\\ (?![-0-9\ \t&]*+,) .*        # PARI/GP's comment, unless a list goes on.
    | \\\\ [ \t]*+ [^\W\d] .*                        # After a list it must start with a word.
    """,
    re.VERBOSE | re.MULTILINE,
)

_LATEX = re.compile(
    r"""
      \\(?:begin|end)\{[a-zA-Z*]+\} (?:\{[lcr|]+\})?
    | \\(?:left|right|[bB]igg?[lr]?|q?quad|allowbreak|linebreak|newline|nonumber|notag)\b
    | \\[\\,;:!\ \[\]()] | \\(?=[{}]) | [$&~"]
    """,
    re.VERBOSE,
)


def plain_text(text: str) -> str:
    if "\\toprule" in text or "\\begin{tabular}" in text:
        raise InputError("a LaTeX table cannot be read: use CSV")
    if lost := SPREADSHEET_ERROR.search(text):
        raise InputError(f"the spreadsheet error {lost[0]} stands in place of a number")
    text = _without_comments(text.translate(_CHARACTERS))
    # Mathematica breaks long lines with a backslash, even inside a number.
    text = re.sub(r"(?<=[0-9])\\\n(?=[0-9])", "", text)
    text = re.sub(r"(?<!\\)\\$", "", text, flags=re.MULTILINE)
    text = re.sub(r"(?<=[0-9])(?:\{,\}|\\,)(?=[0-9]{3}\b)", "", text)
    return _LATEX.sub(" ", text)


def _without_comments(text: str) -> str:
    """A line that held only a comment becomes `#`, since an empty line can part two tuples."""
    pieces, position = [], 0
    while match := _COMMENT.search(text, position):
        pieces.append(text[position : match.start()])
        position = match.end()
        if match["block"]:
            end = text.find(_BLOCK_ENDS[match["block"]], position)
            if end < 0:
                raise InputError(f"a comment opened with {match['block']} is never closed")
            pieces.append(" # " + "\n # " * text.count("\n", position, end))
            position = end + 2
        else:
            pieces.append("=" if match["kept"] else " #")
    return "".join([*pieces, text[position:]])
