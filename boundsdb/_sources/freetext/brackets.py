"""Take the lists that stand in brackets out of a text. Other brackets need not even pair up."""

import re
from typing import NamedTuple

from boundsdb._ground.errors import InputError
from boundsdb._ground.limits import MAX_NESTING
from boundsdb._sources.basics.contents import Listing
from boundsdb._sources.basics.numbers import INTEGER, ITEM, LIST_START, THREE_NUMBERS, integers

TAKEN = "\0"
"""Marks the place of a list that was taken out."""

_CLOSER = {"(": ")", "[": "]", "{": "}"}
_ONLY_NUMBERS = re.compile(r"[\s,;#]*+-?[0-9][-0-9\s,;#]*+")
_REMARK = re.compile(r"[\s#]*+[^\W\d_]{2,}+[ :=]")
_LEADING_FIGURES = re.compile(
    r"(?<=[(\[{]) *([2-9]|[1-9][0-9]++), *(?:([0-9]++), *)?(?=[(\[{] *-?[0-9]++[ ,])"
)
_DEFINITION = re.compile(
    r"(?::=|^[ \t]*+(?!have |show |calc )(?:[\w:<>]++ ){0,5}\w++[][0-9]* *=)"
    r"[\s#!(\[{]*+(?:[\w.!]++[ (\[{]++){0,2}\Z",
    re.MULTILINE,
)
_NAME = re.compile(r"(?:def|abbrev|let|have) +([\w.']+)|([\w.']+)[][0-9]* *=(?!=)")


class Bracketed(NamedTuple):
    """`defined` says that a program gives the list a name, and `denied` that it negates it."""

    listing: Listing
    line: int
    defined: bool
    denied: bool = False


def take_brackets(text: str, program: bool) -> tuple[list[Bracketed], str]:
    """The lists in innermost brackets, and the text with them taken out."""
    if not program:
        text = _LEADING_FIGURES.sub(lambda m: f"k={m[1]} " + (f"d={m[2]} " if m[2] else ""), text)
    found, outside = [], []
    opened: list[re.Match[str]] = []
    holding: set[int] = set()  # Where the brackets open that have a list of their own.
    taken = previous = 0
    line = 1
    for bracket in re.finditer(r"[][(){}]", text):
        between, opens = text[previous : bracket.start()], bracket[0] in _CLOSER
        first = bool(opened) and opened[-1].end() == previous
        if first and not opens and _is_list(between):
            start = opened[-1].start()
            if _CLOSER[opened[-1][0]] != bracket[0]:
                raise InputError(f"line {line}: {bracket[0]} closes no bracket of its kind")
            found.append(_bracketed(between, line, text[max(taken, start - 200) : start], program))
            outside += [text[taken:start], f" {TAKEN} " + "\n # " * between.count("\n")]
            taken = bracket.end()
            if len(opened) > 1 and not text[opened[-2].end() : start][:200].strip():
                holding.add(opened[-2].start())
        elif (
            opened
            and (opens or not first)
            and not program
            and _ONLY_NUMBERS.fullmatch(between)
            and ("," in between or opened[-1].start() in holding)
        ):
            raise InputError(f"line {line}: a list holds both numbers and lists")
        line += between.count("\n")
        previous = bracket.end()
        if opens:
            opened.append(bracket)
            if len(opened) > (50 if program else 1) * MAX_NESTING:
                raise InputError(f"brackets are nested past the limit of {MAX_NESTING}")
        elif opened:
            opened.pop()
        elif not program and re.search(r"[0-9][ ,;]+-?[0-9]+\s*$", between[-200:]):
            raise InputError(f"line {line}: {bracket[0]} closes no bracket of its kind")
    for opener in opened:
        if opener.start() in holding or LIST_START.match(text, opener.end()):
            raise InputError(f"a {opener[0]} is never closed: is the file cut short?")
    return found, "".join([*outside, text[taken:]])


def _is_list(text: str) -> bool:
    """Mostly integers. What starts with a word, or is a number and its unit, is a remark."""
    if _REMARK.match(text):
        return False
    if THREE_NUMBERS.search(text):
        return True
    if not LIST_START.match(text) or re.search(r"[0-9] +[^\W\d_]", text):
        return False
    items = ITEM.findall(text)
    whole = sum(bool(INTEGER.fullmatch(item)) or "e+" in item.lower() for item in items)
    return whole >= max(2, len(items) / 2)


def _bracketed(text: str, line: int, before: str, program: bool) -> Bracketed:
    defined = program and bool(_DEFINITION.search(before))
    if program:
        names = _NAME.findall(before) if defined else []
        name = "".join(names[-1]) if names else ""
    else:
        name = before.rpartition("\n")[2]
    try:
        denied = program and bool(re.search(r"\u00ac[\w. (]*$", before))
        return Bracketed(Listing(integers(text, line), name), line, defined, denied)
    except InputError as error:
        if not program:
            raise
        return Bracketed(Listing([], name, fault=str(error)), line, defined)
