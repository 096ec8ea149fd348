"""The pieces that a text file may be made of. Whatever else stands there is `other`."""

import re

from boundsdb._sources.basics.cells import SPREADSHEET_ERROR
from boundsdb._sources.text.integers import BULK, DTYPE, INTEGER

# A spreadsheet shows a number as ### if its column is too narrow.
LOST = re.compile(r"\s*\#\#[-\#\s,;0-9]*+")

# A thin or an unbreakable space before three digits could group thousands.
GROUPED = r"[0-9]++(?:(?:[^\S\ \t\n]|[~'\u2019]|\\[,;:!\ ]|\{,\})[0-9]{3}\b)++"
_END = r"(?=\Z|[ \t\n,;)\]}]|(?:[\s$`~]|\\.)(?![0-9]{3}\b))"
_QUOTED = "|".join(f"{quote}{INTEGER}{quote}" for quote in "\"'")

_VALUE = r"[0-9]{1,20}+(?![\w/-]|[.:][0-9]|[ \t,;]++[-+]?[0-9])"
FIGURE = rf"""(?<![\w.-])(?i:
    (?P<k>k|k_?0|size)\ *[=:]\ *{_VALUE}
  | (?:diameter|width|span)\ *(?:[=:]|of)?\ *{_VALUE} | (?:diam|d|(?-i:s))\ *[=:]\ *{_VALUE}
  | (?P<count>[0-9]{{1,20}})(?:-tuples?|\ elements)\b
  | H\((?P<of>[0-9]{{1,20}})\)\ *(?:<?=|\u2264)\ *{_VALUE}
)"""
_FIGURE = re.sub(r"\?P<\w+>", "?:", FIGURE)
ONLY_FIGURES = re.compile(rf"\W*+(?:{_FIGURE}\W*+)++", re.VERBOSE)

COMMENT = rf"""
    (?<![^\s;])(?:(?!{SPREADSHEET_ERROR.pattern})\#|%(?![0-9]+\ *=)|//|\\\\(?=\ *[A-Za-z])).*
  | /\*(?s:.*?)\*/ | \(\*(?s:.*?)\*\)
"""

SPACE = rf"""
    (?m:^>(?=\ )|^```\w*$) | \s++ | [$`]
  | \\(?:[][(),;:!\ \\]|$|(?=\n)|q?quad\b|allowbreak\b|(?:begin|end)\{{[a-z]+\*?\}})
  | (?:Name:\ (?:0|[^\W\d]\w*),\ )?dtype:\ {DTYPE}
"""
"""White space, and what LaTeX, Markdown, Mathematica and pandas write that means no more."""

_SIZED = r"(?:\\(?:left|right|[bB]igg?[lr]?)\ *)?"
_CONSTRUCTOR = r"(?:np\.|numpy\.)?array|(?:frozen)?set|Set|List|Vec(?:small)?|vector|Index"
_OPEN = rf"(?:{_CONSTRUCTOR})\(\s*[\[({{] | c\( | {_SIZED}(?:[\[(]|\\?\{{)"
_CLOSE = rf"[\])}}](?:,\s*dtype='?{DTYPE}'?)?\s*\) | {_SIZED}(?:\]~?|\)|\\?\}})"

_WORD = r"(?:[^\W\d]\w{0,80}+'?|\\math[a-z]+(?:\{\w\}|\ \w))(?:_\w+|(?<=_)\{\w+\}|_\{\w+\})?"
_NAME = rf"{_WORD}(?:[ .-]{_WORD}){{0,5}}|(?:In\ ?|Out)\[[0-9]+\]|%[0-9]+"
_LABEL = rf"""
    (?: (?!(?:s|(?i:k|k_?0|size|diam|diameter|width|span|d))\ *[=:]\ *[0-9])
        (?P<name>{_NAME})[ $]*&?(?::?=|:|<-)&? | \(%o[0-9]+\) )
    (?=(?:{COMMENT}|{SPACE}){{0,99}}+(?:{_OPEN}|["']?{INTEGER}))
"""

_KINDS = {
    "numbering": r"(?m:^[0-9]{1,9}\.(?=\ +[-0-9(\[{]))",
    "bulk": BULK,
    "integer": rf"(?:{INTEGER}|{_QUOTED}){_END}[ \t]*+[,;]?+[ \t]*+",
    "figure": rf"\(?{_FIGURE}\)?[:.]?",
    "label": _LABEL,
    "comment": COMMENT,
    "space": rf"(?:{SPACE}){{1,9999}}+",
    "separator": "[,;][,; \t]*+",
    "index": r"\[[0-9]{1,9}\](?=\ +-?[0-9])",  # R starts each line with one.
    "open": _OPEN,
    "close": rf"(?:{_CLOSE})(?:\.(?![.\d]))?",
    "alignment": "[&~]",
    "other": r"[^\s,;]{1,50}",
}
TOKEN = re.compile("|".join(f"(?P<{kind}>{form})" for kind, form in _KINDS.items()), re.VERBOSE)
