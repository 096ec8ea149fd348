"""Read a text once, into tokens. Nothing else in this folder looks at the text.

    integers  one or more, on one line; or a plain `column`; or an `amount` such as 1,234
    open      a bracket, and so is `close`
    mark      what sets a label or a remark off: `:`, `=`, a bar, a tab, the number of an item
    figure    a number that is no element: `k = 50`, a date, a time
    blot      what may be a damaged element, such as `2.5` or `1O`
    lost      what stands for missing ones, such as `NaN` or `47 more`; or an `ellipsis`
    word      one or more. A `bullet` starts a line, and any other character is a `sign`

Comments, markup and prompts leave no token. Separators are counted on the token that follows them.
"""

import re
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_TOKENS
from boundsdb._sources.basics.cells import SPREADSHEET_ERROR, read_scientific
from boundsdb._sources.basics.decode_text import check_counts
from boundsdb._sources.basics.listings import ascends

INTEGERS = ("integers", "column", "amount")
DAMAGE = ("blot", "lost", "ellipsis")
THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([,\s])[0-9]{3}(?:\1[0-9]{3})*")


class Token(NamedTuple):
    kind: str
    text: str
    numbers: Sequence[int]
    line: int
    commas: int  # Or semicolons, since the last token.
    breaks: int  # 1 if it starts a line, and 2 if it starts a paragraph.
    name: str = ""  # Of a figure that is stated: "k", "diameter" or "width".


_CHARACTERS = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u200b\f\v`", " ")
    | {"\u27e8": "(", "\u27e9": ")"}
)
_MARKUP = str.maketrans(dict.fromkeys('$&~"', " "))
_BLOCK_ENDS = {"/*": "*/", "(*": "*)", "/-": "-/", '"""': '"""', "'''": "'''"}

_LEAN = re.compile(
    r"(?m)^ *(?:@\[.{0,99}\] *)?(?:(?:private|protected|noncomputable|public) )*+"
    r"(?:def|abbrev|theorem|lemma|example|instance)\b"
)
_SCRIPT = re.compile(
    r"(?m)^(?:def \w+\(.*:|import [\w.]+(?: as \w+|;|$(?=[^=]{0,999}=))"
    r"|from [\w.]+ import |#include\b|fn \w+\()"
)

_STRING = r'"(?:[^"\\\n]|\\.){0,500}+"'
_WORD = r"[^\W\d]\w*+ (?:[-.']\w++)*+ (?:[!?]|'(?!')|\.(?!\.))?"
_LOST = r"(?i:etc|so\ on|more|truncated|omitted|nan|n/?a|null|none|inf)\b"
_VALUE = r"[1-9][0-9]{0,29}+ (?![\w/]|(?!,0,)[,.][0-9])"
_SHIFT = r"(?:\ *[-+]\ *[0-9]++)?(?![\w(])"
_GROUPED = r"-?[0-9]{1,3}(?:[,.'\ ][0-9]{3})*+"
_JOINT = r"\{,\}|\\,(?=[0-9]{3}\b)|\\\n"  # Within a number, in LaTeX and Mathematica.
_INTEGER = rf"""[-+]?[0-9]++ (?:(?:{_JOINT})[0-9]++)*+ (?:\.0?(?!\.)|U?LL?)?
    (?![\w/?-]|\.[0-9]|:[0-9]{{2}}:|(?<=\.)[0-9])"""

# The first pattern that matches wins. Its name, up to any underscore, is the kind of the token.
_OF_A_LANGUAGE = {
    "lean": rf"(?P<block>/-) | (?P<skip>--.*|\#) | (?P<word_quoted>{_STRING})",
    "script": rf"""(?P<block>/\*|"{{3}}|'{{3}}) | (?P<word_quoted>{_STRING})
        | (?P<skip>(?:\#|(?<![\w)]\ )(?<![\w)])//).*)""",
    "text": rf"""
      (?P<figure_stated> \b(?P<limit>(?:max|target|best|limit)\ )?
        (?P<name> k | (?i:diameter|width|span) | (?i:diam|d|s)(?='?\ *+[=:]\ *+[0-9]++
                                                   (?!(?:\ |[,;]\s*+)++-?[1-9])) )
        '?\ *+(?P<equals>[=:]?)\ *+ (?P<value>{_VALUE}) )
    | (?P<figure> [0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}T? | [0-9]++\.[0-9]++\ ?m?s\b
        | [0-9]{{1,2}}:[0-9]{{2}}:[0-9]{{2}} (?:[.,][0-9]+)? | ^\ *+[0-9]{{1,3}}%
        | (?!tuple|offset|pattern|element)[^\W\d]\w++ \ ?=\ ? [1-9][0-9]*+ (?=\ +0,|,?\ +0\ ) )
    | (?P<mark_item> ^\ *+(?: [0-9]++(?:[.)]|\ *:)(?=\ +-?[0-9]+[ ,;]) | %[0-9]++\ = )
        | =\ {{0,9}}\#(?=\[) | (?<=[0-9])\#(?=\ *[-+*/]\ *\w) | (?<=\w\ )\#(?=[0-9]+:) )
    | (?P<block> /\* | \(\* | /- )
    | (?P<skip_comment> (?: [\#%] | (?<!:)// | --(?![0-9>]) | \\\\(?=[ \t]*+[^\W\d])
        | ^[ \t]*+\\\\(?![-0-9\ \t]*+,) ) .* )
    | (?P<skip_markup> \\(?:begin|end)\{{[a-zA-Z*]+\}} (?:\{{[lcr|]+\}})?
        | \\(?:left|right|[bB]igg?[lr]?|q?quad|allowbreak|linebreak|newline|nonumber|notag)\b
        | \\(?=\[[-0-9,\s]*+\]) | \\[\\,;:!\ \[\]()] | \\(?=[{{}}]) | (?<![0-9])\*\*|\*\*(?![0-9])
        | (?:(?<=[0-9]\ )|(?<=[0-9],\ ))and(?=\ [0-9]++\.?[])}}]*+\ *$) )
    | (?P<skip_prompt> ^\ *+(?: \[[0-9]++\](?=\ +-?[0-9]+(?:\ |$)) | [.>]{{0,4}}[>:+](?=\ ) ) )
    | (?P<bullet> ^\ *+[-*\u2022](?=\ ++\S) )
    | (?P<lost> (?:[0-9]++\ (?=more))?{_LOST} | \? | ^\ *+[-_*]\ *+$ )
    | (?P<integers_shifts> (?<!\\)(?P<letter>[a-zA-Z]){_SHIFT}
        (?:(?:\s*+[,;]\s*+|\ ++)(?:\\[,;\ ]\ *)?(?:and\ )?(?P=letter){_SHIFT})++ )
    | (?P<word_phrase> [^\W\d_]{{2,}}+ (?:\ (?!{_LOST})[^\W\d_]{{2,}}+(?=\ [^\W\d_]{{2}}|$))++ )
    """,
}
_OF_ALL = rf"""
      (?P<skip_joint> (?<=[0-9])\]\s*+\+\+?\s*+\[(?=-?[0-9]) | \\$ )
    | (?P<integers_typed> (?:np\.|numpy\.)?(?:u?int[0-9pc]{{0,2}}|float64|Integer|ZZ|mpz|big)
        \(-?[0-9]++(?:\.0?)?\)
        | (?<![\w)])\(-?[0-9]++(?:\ *:\ *\w+)?\)(?=\ *[],}}]) | (?<![\w'])'-?[0-9]++' )
    | (?<![\w.^/+-]) (?: (?P<integers_scientific> -?[0-9](?:\.[0-9]++)?[eE]\+?[0-9]++(?![\w.]) )
        | (?P<column> ^-?[0-9]++(?:\n-?[0-9]++$)++ )
        | (?P<integers> {_INTEGER} (?:(?:\ *+[,;]\ *+|\ ++){_INTEGER})*+ ) )
    | (?P<ellipsis> (?:\.\.|\u2026|\u22ef|\\[lcv]?dots|<<[0-9]+>>)\.*+ )
    | (?P<word> {_WORD} | [0-9]++(?:-[^\W\d]|[a-z]{{2}})\w*+ )
    | (?P<blot> [-/]?\.?[0-9] (?:[-+./^]?\w)*+ \?? )
    | (?P<open>[(\[{{]) | (?P<close>[])}}])
    | (?P<mark> -?[:=|<>\u2192\u2713\u2714]++ | (?<=[\w)\]]\ )-(?=\ ) | \. | \t )
    | (?P<sign> \+\+ | \S )
"""
_SEPARATORS = r"(?P<separators> (?=[,;\n]) [ \t,;]*+ (?:\n(?:[ \t,;]*+\n)*+)? )"


def language_of(text: str) -> str:
    if ":=" in text and _LEAN.search(text) and not re.search(r"(?m)^def \w+\(.*:$", text):
        return "lean"
    return "script" if _SCRIPT.search(text) else "text"


@cache
def _pattern(language: str, grouped: bool) -> re.Pattern[str]:
    cell = rf"(?P<integers_grouped>^[ \t,;]*+{_GROUPED}(?=[ \t,;]*+(?:\#|$))) |" if grouped else ""
    patterns = f"{cell}{_SEPARATORS}|{_OF_A_LANGUAGE[language]}|{_OF_ALL}"
    return re.compile(rf"(?:^|(?!\ ))(?:{patterns})", re.VERBOSE | re.MULTILINE)


def tokenise(text: str, language: str = "text") -> list[Token]:
    """Two tokens of the kind `edge` stand at each end, so that every other has its neighbours."""
    text = text.translate(_CHARACTERS)
    if language == "text":
        if "\\toprule" in text or "\\begin{tabular}" in text:
            raise InputError("a LaTeX table cannot be read: use CSV")
        if lost := SPREADSHEET_ERROR.search(text):
            raise InputError(f"the spreadsheet error {lost[0]} stands in place of a number")
        text = text.translate(_MARKUP)
    text = re.sub(r"\t[ \t]++", "\t ", text)
    search = _pattern(language, language == "text" and _groups_thousands(text)).search
    tokens = [Token("edge", "", (), 1, 0, 2)] * 2
    position, line, commas, breaks = 0, 1, 0, 2
    for _ in range(MAX_TOKENS):
        if not (match := search(text, position)):
            tokens += [Token("edge", "", (), line, 0, 2)] * 2
            return _with_tabs_settled(tokens) if "\t" in text else tokens
        kind = str(match.lastgroup).partition("_")[0]
        position = _end_of_block(text, match, line) if kind == "block" else match.end()
        found = text[match.start() : position]
        if kind == "separators":
            commas += sum(map(found.partition("\n")[0].count, ",;"))
            breaks = max(breaks, min(found.count("\n"), 2))
        elif kind not in ("skip", "block") and not (found == "\t" and breaks):
            kind, numbers, name = _value(kind, match)
            tokens.append(Token(kind, found.strip(" "), numbers, line, commas, breaks, name))
            commas = breaks = 0
        line += found.count("\n")
    raise InputError(f"the file is past the limit of {MAX_TOKENS} pieces of text: split it")


def _value(kind: str, match: re.Match[str]) -> tuple[str, Sequence[int], str]:
    """The kind, numbers and name of a token. Its value may show it to be of another kind."""
    text = match[0]
    match match.lastgroup:
        case "integers" | "column":
            digits = text
            if "\\" in text or "{" in text:
                check_counts(digits := re.sub(_JOINT, "", text))
            numbers = list(map(int, re.findall(r"(?<!\.)-?[0-9]++", digits)))
            is_amount = kind == "integers" and THOUSANDS.fullmatch(text)
            kind = "amount" if is_amount and not (numbers[2:] and ascends(numbers)) else kind
            return kind, numbers, ""
        case "integers_typed":
            return kind, [int(re.findall("[('](-?[0-9]+)", text)[0])], ""
        case "integers_grouped":
            return kind, [int(re.sub("[^-0-9]", "", text))], ""
        case "integers_scientific":
            exact = read_scientific(text)
            return ("blot", (), "") if exact is None else (kind, [exact], "")
        case "integers_shifts":  # p, p + 4 is 0, 4.
            shifts = re.findall(r"\b[a-zA-Z]\b(?: *([-+]) *([0-9]+))?", text)
            numbers = [int(sign + digits or 0) for sign, digits in shifts]
            return (kind, numbers, "") if any(numbers) else ("word", (), "")
        case "figure_stated" if match["equals"]:
            name = match["name"].lower()
            name = name if name in ("k", "width") else "diameter"
            return kind, [int(match["value"])], "" if match["limit"] and name != "k" else name
    return kind, (), ""


def _with_tabs_settled(tokens: list[Token]) -> list[Token]:
    """A tab is a mark after a label, and in a line of fields. Elsewhere it is a separator."""
    fielded = {token.line for token in tokens if token.kind in ("word", "figure")}
    fielded &= {token.line for token in tokens if len(token.numbers) > 1}
    kept = tokens[:2]
    for token, following in pairwise(tokens[2:]):
        labelled = kept[-1].kind == "word" and (kept[-1].breaks or kept[-2].kind not in INTEGERS)
        if token.text != "\t" or (not following.breaks and (labelled or token.line in fielded)):
            kept.append(token)
    return [*kept, tokens[-1]]


def _groups_thousands(text: str) -> bool:
    """A spreadsheet's column of 998 and 1,002 ascends only if the commas are dropped."""
    cells = []
    for row in re.finditer(r"(?m)^[ \t,;]*+(-?[0-9][-0-9,.;' \t]*+)(?:#|$)", text):
        cells.append(row[1].strip(" \t,;"))
        if len(cells[-1]) > 99 or not re.fullmatch(_GROUPED, cells[-1]):
            return False
    apart = [int(piece) for cell in cells for piece in re.split("[,.' ]", cell)]
    joined = [int(re.sub("[,.' ]", "", cell)) for cell in cells]
    return len(cells) > 2 and ascends(joined) and not ascends(apart)


def _end_of_block(text: str, opener: re.Match[str], line: int) -> int:
    """Lean's comments nest."""
    closer, depth = _BLOCK_ENDS[opener[0]], 1
    marks = re.compile(re.escape(closer) + ("|/-" if opener[0] == "/-" else ""))
    for mark in marks.finditer(text, opener.end()):
        depth += -1 if mark[0] == closer else 1
        if not depth:
            return mark.end()
    raise InputError(f"line {line}: a comment opened with {opener[0]} is never closed")
