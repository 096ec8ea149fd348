"""Read all of a text, or refuse it.

A text holds lists, and nothing else but comments, stated figures, and a title above the first list.
A list is integers, in at most one pair of brackets, after at most one label. One more pair may
stand around several lists.
"""

import re
from typing import NoReturn

from boundsdb._core import limits
from boundsdb._core.errors import InputError
from boundsdb._sources.basics.cells import SPREADSHEET_ERROR
from boundsdb._sources.basics.counts import check_count
from boundsdb._sources.basics.listings import GAP_NAMES, Contents, Listing, bare, quoted
from boundsdb._sources.text.integers import Integers
from boundsdb._sources.text.lines import IN_BRACKETS, lists_in_lines
from boundsdb._sources.text.titles import figures_in, is_title, not_a_title
from boundsdb._sources.text.tokens import LOST, ONLY_FIGURES, TOKEN

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_GROUPED = r'"?-?(?:0|[1-9][0-9]{0,2}+(?:,[0-9]{3})*+)"?'
_THOUSANDS = re.compile(rf"(?=.{{0,9999}}?[0-9],[0-9]){_GROUPED}(?:[,;]?\s++{_GROUPED})++", re.S)
_ROW = re.compile(r"[-0-9]++[,; \t]++[-0-9]")
_NEXT, _BELOW = re.compile(r"""[-+"'\w]"""), re.compile(r"[#\s,;]{0,999}+-?[0-9]")
_THREE = r'(?>[^"\n]*?[0-9][,; ]++-?[0-9]++[,; ])[^"\n]*+'
_ONE_CELL = re.compile(rf'(?m)"(?<![^\n]")(?!{_GROUPED}[,;]*$)({_THREE})"[,;]*$')
_PARTED = r'"?-?(?:0[0-9]{2}|[0-9]{1,3}(?:[^\w\n ;]{1,3}[0-9]{3})+)\b'
_CAUSES = {
    r".{0,40}(?:\.\.|\u2026|\\[lc]?dots|<<)": "shows that the tuple is abridged",
    SPREADSHEET_ERROR.pattern: "is a spreadsheet's error, where a number was lost",
    rf"[-+]?[0-9]{{{limits.MAX_DIGITS + 1}}}": f"is past the limit of {limits.MAX_DIGITS} digits",
    _PARTED: "is not a plain integer: take out any separators of thousands",
    r"[0-9]+\.$": "could be an element, or the number of an item",
}


def read_text(text: str, gaps: bool) -> Contents:
    text = _ONE_CELL.sub(r"\1", text) if '"' in text else text  # As a spreadsheet saves a list.
    return _Reader(text.replace("\u2212", "-"), gaps).read()


class _Reader:
    def __init__(self, text: str, gaps: bool) -> None:
        self._text, self._gaps = text, gaps
        self._at, self._line, self._count = 0, 1, 0
        self._listings: list[Listing] = []
        self._title: list[str] = []
        self._comments: list[str] = []
        self._figures: list[tuple[str, int, str]] = []  # They wait for the next list.
        self._ended = 0  # The line on which the last list ended.
        self._opened = 0  # That of the first bracket that is still open.
        self._outside = False  # A list in brackets has ended, and no label has come since.
        self._outer = ""  # What closes the brackets around several lists.
        self._begin()

    def _begin(self, name: str = "") -> None:
        self._name, self._integers, self._span = name, Integers(), (0, 0)
        self._closers = ""

    def read(self) -> Contents:
        tokens = 0
        while token := TOKEN.match(self._text, self._at):
            self._at = token.end()
            self._take(token)
            self._line += token[0].count("\n")
            tokens += 1
            check_count("pieces", tokens, limits.MAX_TOKENS)
            check_count("numbers", self._count + self._integers.count, limits.MAX_NUMBERS)
        if self._opened:
            raise InputError(f"line {self._opened}: its bracket is never closed, as if cut short")
        self._end_list()
        if not self._listings:
            raise InputError("it holds no list of integers")
        self._state(self._listings[-1])
        title = " ".join(filter(None, self._title))
        return Contents("text", self._listings, title=title, comments=self._comments)

    def _take(self, token: re.Match[str]) -> None:
        in_list = self._integers.last_line == self._line
        match token.lastgroup:
            case "bulk" | "integer":
                self._add(token)
            case "separator" if in_list and _NEXT.match(self._text, token.end()):
                raise InputError(f"line {self._line}: a cell between two integers is empty")
            case "space" | "separator":
                pass
            case "comment":
                self._take_comment(token)
            case "alignment" if self._opened:
                pass
            case "index" if not in_list and token[0] == f"[{self._integers.count + 1}]":
                pass
            case kind if not (in_list or self._opened) and (kind == "label" or token[0] == "[1]"):
                self._end_list()
                self._begin(token["name"] or "")
                self._outside = False
            case "figure" if not self._opened:
                self._note_figures(token[0])
            case "open" if not (self._integers.count or (self._closers and self._outer)):
                self._outer, self._opened = self._outer or self._closers, self._opened or self._line
                self._closers = "".join(_CLOSERS.get(each, "") for each in reversed(token[0]))
            case "close" if self._close(re.sub(r"[^])}]", "", token[0])):
                pass
            case _:
                self._take_title(token)

    def _close(self, closers: str) -> bool:
        """False if these are not the brackets that are open, or if they hold nothing."""
        is_empty = self._closers and not self._integers.count
        if is_empty or closers not in (self._closers, self._closers + self._outer):
            return False
        is_last = closers == self._closers + self._outer
        self._end_list()
        self._ended, self._outside = self._line, True
        if is_last:
            self._outer, self._opened, self._name, self._figures = "", 0, "", []
        return True

    def _take_comment(self, token: re.Match[str]) -> None:
        text, in_list = token[0], self._integers.count or self._opened
        self._comments.append(text)
        if LOST.fullmatch(text) and (in_list or _BELOW.match(self._text, token.start())):
            self._refuse(token, "could be a number that a spreadsheet had no room to show")
        if ONLY_FIGURES.fullmatch(text):
            self._note_figures(text)
        elif text[0] == "\\" and in_list and re.search("[0-9]", text):
            self._refuse(token, "could start a comment in PARI, or a new row in LaTeX")
        elif bare(text) in GAP_NAMES and not in_list and self._ended != self._line:
            self._name = text

    def _add(self, token: re.Match[str]) -> None:
        if self._outside and not self._closers:
            self._refuse(token, "stands outside the brackets")
        self._span = (self._span[0] if self._integers.count else token.start(), token.end())
        if token.lastgroup == "bulk":
            self._integers.add_bulk(token[0], self._line)
        else:
            self._integers.add(token[0], self._line)

    def _end_list(self) -> None:
        integers, (start, end) = self._integers, self._span
        if not integers.count:
            return
        where = f"line {integers.first_line}"
        if (grouped := _THOUSANDS.match(self._text, start, end)) and end - grouped.end() < 3:
            raise InputError(f"{where}: its commas could be separators of thousands")
        gaps = self._gaps or bare(self._name) in GAP_NAMES
        line_end = self._text.find("\n", start, end)
        wrapped = self._text[max(line_end - 80, start) : line_end + 1].rstrip(" \t\\\n")[-1:] == ","
        parts = [integers.numbers()] if self._closers else lists_in_lines(integers, gaps, wrapped)
        listings = [Listing(part, self._name) for part in parts]
        self._state(listings[0], keep=bool(self._outer))
        if len(shortest := min(parts, key=len)) < 2 and not gaps and listings[0].k != 1:
            raise InputError(f"{where}: {quoted(str(shortest[0]))} stands alone, in no list")
        is_joined = len(parts) == 1 and integers.first_line < integers.last_line
        if is_joined and not (self._closers or wrapped) and _ROW.match(self._text, start):
            listings[0].advice = f". If its lines are several tuples, {IN_BRACKETS}"
        self._listings += listings
        self._count, self._ended = self._count + integers.count, integers.last_line
        check_count("tuples", len(self._listings), limits.MAX_TUPLES)
        self._begin(self._name if self._outer else "")

    def _note_figures(self, text: str) -> None:
        """They are those of a list that ends on their line, or else of the next."""
        if not self._opened:
            self._end_list()
            self._outside &= self._ended == self._line
        self._figures += [(*figure, f"line {self._line}") for figure in figures_in(text)]
        if self._ended == self._line:
            self._state(self._listings[-1])

    def _state(self, listing: Listing, keep: bool = False) -> None:
        for figure in self._figures:
            listing.state(*figure)
        self._figures = self._figures if keep else []

    def _take_title(self, token: re.Match[str]) -> None:
        """The token is no part of a list, so its line is a title or the file is refused."""
        begun = {self._opened, self._integers.first_line} - {0, self._line}
        if self._listings or begun or len(self._title) == limits.MAX_TITLE_LINES:
            self._refuse(token)
        start = self._text.rfind("\n", 0, token.start()) + 1
        line = self._text[start : start + limits.MAX_TEXT + 1].partition("\n")[0]
        is_words = len(line) <= limits.MAX_TEXT and token.lastgroup == "other"
        is_words &= any(map(str.isalpha, line))
        if len(line) > limits.MAX_TEXT or not is_title(line) or "\n" in token[0]:
            if self._integers.count or self._opened or not is_words:
                self._refuse(token)
            raise not_a_title(self._line, line)
        self._at, self._outer, self._opened = start + len(line), "", 0
        self._begin(line if bare(line) in GAP_NAMES else "")
        (self._comments if self._name else self._title).append(line.strip(' \t,;"-=*_'))
        self._note_figures(line)

    def _refuse(self, token: re.Match[str], cause: str = "") -> NoReturn:
        rest = self._text[token.start() : token.start() + limits.MAX_DIGITS + 2].partition("\n")[0]
        shown = re.split(r"[,;]?[ \t]", rest)[0]
        if not cause and token.lastgroup not in ("other", "numbering"):
            cause = "is out of place: a list has at most one label and one pair of brackets"
        cause = cause or next((text for form, text in _CAUSES.items() if re.match(form, shown)), "")
        if not (cause or self._integers.count or self._opened):
            shown, cause = rest, "is not a list, a comment or a stated figure"
        raise InputError(f"line {self._line}: {quoted(shown)} {cause or 'is not an integer'}")
