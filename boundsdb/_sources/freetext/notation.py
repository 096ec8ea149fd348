"""Remove what programming languages, LaTeX and Markdown put around a list and its numbers."""

import re

from boundsdb._ground.errors import InputError
from boundsdb._sources.basics.cells import SPREADSHEET_ERROR

_CHARACTERS = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u200b\f\v`", " ")
    | {"\u27e8": "(", "\u27e9": ")"}
)

_LEAN = re.compile(
    r"^ *(?:@\[.{0,99}\] *)?(?:(?:private|protected|noncomputable|public) )*+"
    r"(?:def|abbrev|theorem|lemma|example|instance)\b",
    re.MULTILINE,
)
_SCRIPT = re.compile(
    r"^(?:def \w+\(.*:|import [\w.]+(?: as \w+|;|$(?=[^=]{0,999}=))"
    r"|from [\w.]+ import |#include\b|fn \w+\()",
    re.MULTILINE,
)

_BLOCK_ENDS = {"/*": "*/", "(*": "*)", "/-": "-/", '"""': '"""', "'''": "'''"}

_STRING = r'"(?:[^"\\\n]|\\.){0,500}+"'
_LEAN_COMMENT = re.compile(rf"(?P<block>/-)|(?P<kept>(?!))|--.*|{_STRING}|#")
_SCRIPT_COMMENT = re.compile(
    rf"(?P<block>/\*|\"\"\"|''')|(?P<kept>(?!))|{_STRING}|(?:\#|(?<![\w)] )(?<![\w)])//).*"
)
_COMMENT = re.compile(
    r"""
      (?P<block> /\* | \(\* | /- )
    | (?P<kept> ^%[0-9]+\ = | =[ ]{0,9}\#(?=\[) )    # PARI/GP's output, and Lean's arrays.
    | (?: (?<!\w\ )\# | \#(?![0-9]+:) | % | (?<!:)// ) .*
    | --(?![0-9>]) .*
    | ^[ \t]{0,99} \\\\ (?![-0-9\ \t&]*+,) .*        # PARI/GP's comment, unless a list goes on.
    | \\\\ [ \t]*+ [^\W\d] .*                        # After a list it must start with a word.
    """,
    re.VERBOSE | re.MULTILINE,
)

_LATEX = re.compile(
    r"""
      \\(?:begin|end)\{[a-zA-Z*]+\} (?:\{[lcr|]+\})?
    | \\(?:left|right|[bB]igg?[lr]?|q?quad|allowbreak|linebreak|newline|nonumber|notag)\b
    | \\[\\,;:!\ \[\]()] | \\(?=[{}]) | [$&~"] | (?<![0-9])\*\*|\*\*(?![0-9])
    """,
    re.VERBOSE,
)

_TYPED = re.compile(
    r"""
      \b (?:np\.|numpy\.)? (?:u?int[0-9pc]{0,2}|float64|Integer|ZZ|mpz|big) \( (-?[0-9.]++) \)
    | (?<![\w)]) \( (-?[0-9]++) (?:\ *:\ *\w+)? \) (?=\ *[],}])
    | (?<![\w']) ' (-?[0-9]++) '
    """,
    re.VERBOSE,
)
_SHIFT = r"(?: *[-+] *[0-9]++)?(?![\w(])"
_SHIFTS = re.compile(rf"(?<![\w\\])([a-zA-Z]){_SHIFT}(?:(?:\s*[,;]\s*| +)(?:and )?\1{_SHIFT})++")
_FENCE = re.compile(r"^ *```\w* *$", re.MULTILINE)
_FRAME = re.compile(r",0,1(?:,[0-9]+)*+(?=\n0,)")  # From pandas, with a tuple in each row.
_BULLET = re.compile(r"^ *[-*\u2022] +(?=\S)", re.MULTILINE)
_R_INDEX = re.compile(r"^ *\[[0-9]+\](?= +-?[0-9]+(?: |$))", re.MULTILINE)


def unfenced(text: str) -> str:
    """Without the lines that open and close a block of code in Markdown."""
    return _FENCE.sub("", text) if "```" in text else text


def is_program(text: str) -> bool:
    return _is_lean(text) or bool(_SCRIPT.search(text))


def _is_lean(text: str) -> bool:
    return (
        ":=" in text and bool(_LEAN.search(text)) and not re.search(r"^def \w+\(.*:$", text, re.M)
    )


def plain_text(text: str) -> str:
    if "\\toprule" in text or "\\begin{tabular}" in text:
        raise InputError("a LaTeX table cannot be read: use CSV")
    if lost := SPREADSHEET_ERROR.search(text):
        raise InputError(f"the spreadsheet error {lost[0]} stands in place of a number")
    if frame := _FRAME.match(text):
        text = re.sub(r"(?m)^[0-9]+,(.*)", r"[\1]", text[frame.end() :])
    text = re.sub(r"(?m)^( *[0-9]{1,3})%", r"\1 percent", text.translate(_CHARACTERS))
    text = _without_comments(text, _COMMENT)
    # Mathematica breaks long lines with a backslash, even inside a number.
    text = re.sub(r"(?<=[0-9])\\\n(?=[0-9])", "", text)
    text = re.sub(r"(?<!\\)\\$", "", text, flags=re.MULTILINE)
    text = re.sub(r"(?<=[0-9])(?:\{,\}|\\,)(?=[0-9]{3}\b)", "", text)
    text = _SHIFTS.sub(_offsets, _untyped(_LATEX.sub(" ", text)))
    if not re.search(r"^ *[0-9]", text, re.MULTILINE):  # Else a dash could be a minus.
        text = _BULLET.sub("", text)
    return _R_INDEX.sub("", text)


def plain_program(text: str) -> str:
    """Here `%` is a remainder, and a string is no more a list than a comment is."""
    comments = _LEAN_COMMENT if _is_lean(text) else _SCRIPT_COMMENT
    text = _without_comments(text.translate(_CHARACTERS), comments).replace("\\\n", "\n")
    return re.sub(r"(?<=[0-9])\](\s*+)\+\+?(\s*+)\[(?=-?[0-9])", r",\1\2", _untyped(text))


def _untyped(text: str) -> str:
    return _TYPED.sub(lambda match: match[1] or match[2] or match[3], text)


def _offsets(match: re.Match[str]) -> str:
    """p, p + 4, p + 6 is 0, 4, 6."""
    if not re.search("[0-9]", match[0]):
        return match[0]
    signed = re.sub(rf"{match[1]} *([-+]) *", r"\1", match[0].replace("and ", ""))
    return signed.replace(match[1], "0").replace("+", "")


def _without_comments(text: str, comments: re.Pattern[str]) -> str:
    """A line that held only a comment becomes `#`, since an empty line can part two tuples."""
    pieces, position = [], 0
    while match := comments.search(text, position):
        pieces.append(text[position : match.start()])
        position = match.end()
        if match["block"]:
            end = _end_of_block(text, match["block"], position)
            pieces.append(" # " + "\n # " * text.count("\n", position, end))
            position = end
        else:
            pieces.append("=" if match["kept"] else " #")
    return "".join([*pieces, text[position:]])


def _end_of_block(text: str, opener: str, position: int) -> int:
    """Lean's comments nest."""
    closer, depth = _BLOCK_ENDS[opener], 1
    marks = re.compile(re.escape(closer) + ("|/-" if opener == "/-" else ""))
    for mark in marks.finditer(text, position):
        depth += -1 if mark[0] == closer else 1
        if not depth:
            return mark.end()
    raise InputError(f"a comment opened with {opener} is never closed")
