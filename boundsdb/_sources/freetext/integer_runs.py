"""A run is integers with only separators between them."""

import re
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_NESTING
from boundsdb._sources.basics.listings import Listing
from boundsdb._sources.freetext.tokens import INTEGERS, Token

IN_SIGHT = 40
"""A label or a remark is looked at for so many tokens."""

_GROUPED_LIST = re.compile(r"(?:^| )[0-9]{1,3}(?:,[0-9]{3})+[,;]? +[0-9]{1,3},[0-9]{3}\b")


@dataclass(eq=False, slots=True, kw_only=True)
class Run(Listing):
    """The integers of `tokens[start:end]`. Its name is the words of its label."""

    numbers: list[int]
    tokens: list[Token]
    start: int
    end: int

    @property
    def first(self) -> Token:
        return self.tokens[self.start]

    @property
    def left(self) -> Token:
        return self.tokens[self.start - 1]

    @property
    def right(self) -> Token:
        return self.tokens[self.end]

    @property
    def starts_line(self) -> bool:
        return bool(self.first.breaks) or self.left.kind == "bullet"

    @property
    def follows_word(self) -> bool:
        return self.left.kind == "word" and not self.first.breaks

    @property
    def precedes_word(self) -> bool:
        return self.right.kind == "word" and not self.right.breaks

    @property
    def is_counted(self) -> bool:
        return self.k == len(self.numbers)

    @property
    def is_enclosed(self) -> bool:
        """Whether it fills a pair of brackets. They may have a sigil, as in `{@ 0, 2 @}`."""
        left, right = self.left, self.right
        if left.kind in ("sign", "mark") and left.text == right.text:
            left, right = self.tokens[self.start - 2], self.tokens[self.end + 1]
        return left.kind == "open" and right.kind == "close"

    def label(self) -> list[Token]:
        """What stands before it, back to another list or the start of its bracket's line."""
        line = (self.left if self.left.kind == "open" else self.first).line
        before = reversed(self.tokens[max(self.start - IN_SIGHT, 2) : self.start])
        return list(takewhile(lambda t: t.line == line and len(t.numbers) < 2, before))[::-1]


def kinds(tokens: Sequence[Token]) -> set[str]:
    return {token.kind for token in tokens}


def read_runs(tokens: list[Token], is_program: bool = False) -> list[Run]:
    """Each ends with its line, unless it opens a bracket."""
    runs: list[Run] = []
    for at, token in enumerate(tokens):
        if token.kind not in INTEGERS:
            continue
        if runs and runs[-1].end == at and (not token.breaks or runs[-1].left.kind == "open"):
            runs[-1].numbers += token.numbers
            runs[-1].end += 1
        else:
            runs.append(Run(numbers=list(token.numbers), tokens=tokens, start=at, end=at + 1))
    lists = [run for run in runs if run.size > 1]
    for run in lists:
        run.name = " ".join(token.text for token in run.label() if token.kind == "word")
        if not run.could_be_tuple and _GROUPED_LIST.search(run.first.text[:999]):
            run.fault = "its commas look like separators of thousands: take those out"
    _check_brackets(tokens, lists, is_program)
    return runs


def _check_brackets(tokens: list[Token], lists: list[Run], is_program: bool) -> None:
    """Brackets that hold no list need not pair up, and nor need those of an interval."""
    deepest = MAX_NESTING * (50 if is_program else 1)
    sizes = {} if is_program else {run.end: run.size for run in lists}
    opened: list[int] = []
    for at, token in enumerate(tokens):
        if token.kind == "open":
            opened.append(at)
            if len(opened) > deepest:
                cause = f"brackets are nested past the limit of {deepest}"
                raise InputError(f"line {token.line}: {cause}")
        elif token.kind == "close":
            opener = tokens[opened.pop()].text if opened else ""
            if opener + token.text not in ("()", "[]", "{}") and sizes.get(at, 0) > 1 + len(opener):
                raise InputError(f"line {token.line}: {token.text} closes no bracket of its kind")
    for at in opened:
        bracket, first = tokens[at], bisect(lists, at, key=lambda run: run.start)
        for run in lists[first : first + 1]:
            is_next = all(tokens[each].kind != "word" for each in range(at, run.start))
            if is_next or run.first.line == bracket.line:
                cause = f"a {bracket.text} is never closed: is the file cut short?"
                raise InputError(f"line {bracket.line}: {cause}")
