"""Refuse lists that a text joins into one set: each part may be admissible when it is not."""

import re

from boundsdb._core.errors import InputError
from boundsdb._sources.freetext.integer_runs import Run
from boundsdb._sources.freetext.tokens import Token

_UNION = re.compile(r"[\u222a\u22c3\u228e\u2294]|(?:big|sq)?cup")
_CALL = re.compile(r"(?i)(?:\b|set)(?:union|concat|[vh]?cat\b|join|append|extend|update|chain)")
_OPERATORS = {"+", "++", "|", "||", "|=", "@", "<>"}


def check_unjoined(tuples: list[Run], lists: list[Run], tokens: list[Token]) -> None:
    """A union counts beside a tuple or its name, or anywhere if two tuples could be its parts."""
    tuples = [run for run in tuples if not run.is_counted]
    lines = {tokens[at].line for run in tuples for at in (run.start - 2, run.start, run.end + 1)}
    own, names = ({word for run in runs for word in run.name.split()} for runs in (tuples, lists))
    tables = {token.line for token in tokens if token.breaks and token.text == "|"}
    has_parts = len({run.numbers[0] for run in tuples}) > 1
    for at, token in enumerate(tokens[2:-2] if tuples else (), 2):
        is_near = has_parts or token.line in lines or tokens[at - 1].text in own
        is_operator = token.text in _OPERATORS and token.line not in tables
        if is_near and (_names_union(tokens, at) or (is_operator and _has_sets(tokens, at, names))):
            cause = f"{token.text[-20:]!r} joins lists: write all of the elements in one list"
            raise InputError(f"line {token.line}: {cause}")


def _names_union(tokens: list[Token], at: int) -> bool:
    text, (bracket, first) = tokens[at].text[-20:], tokens[at + 1 : at + 3]
    is_call = bracket.kind == "open" and not bracket.breaks
    joins = is_call and (_CALL.search(text) or text == first.text == "c")  # R has c(c(0, 2), ...).
    return bool(joins or _UNION.fullmatch(text))


def _has_sets(tokens: list[Token], at: int, names: set[str]) -> bool:
    """Whether one is on each side. A list from 0 on the right is a pattern, as in `p + [0, 2]`."""
    left, right = tokens[at - 1], [each for each in tokens[at + 1 : at + 6] if each.text != "="]
    first = next((each.numbers[0] for each in right if each.numbers), 0)
    is_list = any(t.kind == "open" and first for t in right[:2]) or tokens[at + 1].text in names
    return is_list and (left.kind == "close" or left.text in names)
