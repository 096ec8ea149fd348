"""Tell a title from a line that could hold an element, and find the figures that it states."""

import re
from collections.abc import Iterator

from boundsdb._core.errors import InputError
from boundsdb._sources.basics.cells import SPREADSHEET_ERROR
from boundsdb._sources.basics.listings import quoted
from boundsdb._sources.text.tokens import COMMENT, FIGURE, LOST

_FIGURE = re.compile(FIGURE, re.VERBOSE)
_COMMENT = re.compile(COMMENT, re.VERBOSE)
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DAY, _YEAR = r"[0-9]{1,2}(?:st|nd|rd|th)?", r"(?:19|20)[0-9]{2}"
_DATE = re.compile(
    rf"""\b(?: {_YEAR}([-/.]){_DAY}\1{_DAY} | {_DAY}([-/.]){_DAY}\2{_YEAR}
             | (?:{_DAY}\ )?{_MONTH}\ (?:{_DAY},?\ )?{_YEAR} | in\ {_YEAR} )
        (?:(?:T|,?\ |\ at\ )[0-9]{{1,2}}(?::[0-9]{{2}}){{1,2}}Z?)?\b""",
    re.VERBOSE | re.IGNORECASE,
)
_RULE = re.compile(r"([-=*_])\1{2,}|sep=.?")
_MISSING = re.compile(rf"(?i:nan|-?inf(?:inity)?|<?na>?|n/a|null|none)|{SPREADSHEET_ERROR.pattern}")
# A word such as Polymath8 may have digits, but not the last: x0 could be a mistyped element.
_MATHEMATICS = re.compile(r"(?<!\w)\d|\d\w*\W*$|[=+{}\u00b1\u2213\u222a]|<-|\\[a-z]|[-*(\[]$")


def is_title(line: str) -> bool:
    """Words, dates and figures, with no other integer and no formula. Or a line under those."""
    line = _COMMENT.sub("", line).strip(" \t,;")
    words = _DATE.sub("date", _FIGURE.sub("figure", line)).strip('*"')
    if not line or _RULE.fullmatch(line):
        return True
    if _MISSING.fullmatch(words) or _MATHEMATICS.search(words):
        return False
    return any(map(str.isalpha, words))


def is_remark(line: str) -> bool:
    """In a table, a comment holds what a title may. With more, it could be a row."""
    is_marked = line.lstrip(' "').startswith("#") and not SPREADSHEET_ERROR.search(line)
    return is_marked and not LOST.fullmatch(line) and is_title(re.sub(r"[#%/*\\]", " ", line))


def not_a_title(number: int, line: str) -> InputError:
    cause = "is neither a list nor a title, which has only words, dates and stated figures"
    return InputError(f"line {number}: {quoted(line)} {cause}. If it is a comment, start it with #")


def figures_in(text: str) -> Iterator[tuple[str, int]]:
    """Each `k` and `diameter` that the text states."""
    for match in _FIGURE.finditer(text):
        if k := match["count"] or match["of"]:
            yield "k", int(k)
        if not match["count"]:
            yield "k" if match["k"] else "diameter", int(re.findall("[0-9]+", match[0])[-1])
