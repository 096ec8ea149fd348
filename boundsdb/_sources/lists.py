"""Find the lists of integers in a text: in brackets, or bare."""

import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from boundsdb._ground.errors import InputError
from boundsdb._ground.limits import MAX_DIGITS, MAX_NESTING, MAX_TUPLES
from boundsdb._sources.cells import read_scientific
from boundsdb._sources.notation import plain_text
from boundsdb._sources.text import quoted

# `#` is what is left of a comment.
_ITEM = re.compile(r"[^\s,;#]+")
_INTEGER = re.compile(rf"([-+]?[0-9]{{1,{MAX_DIGITS}}})(?:\.0?)?")
_LIST_START = re.compile(r"[\s#]*+[-+]?[0-9][0-9.]*+(?:\s*+[,;]|\s++[-+0-9.])")
_THREE_NUMBERS = re.compile(r"[0-9][\s,;]++-?[0-9]++[\s,;]++-?[0-9]")
_ELLIPSIS = re.compile(r"\.\.|\u2026|\u22ef|\\[lcv]?dots|<<[0-9]+>>")
_GROUPED = re.compile(r"-?[0-9]{1,3}(?:[,.' ][0-9]{3})*")
_STATED_K = re.compile(r"\bk *[=:] *([0-9]+)(?![0-9]|[,.][0-9])")
_LETTER = re.compile(r"[^\W\d_]")
_CLOSER = {"(": ")", "[": "]", "{": "}"}


def read_lists(text: str, gaps: bool) -> tuple[list[list[int]], int | None]:
    """The lists, and the k that a title states for a file's only list."""
    if not re.search(r"[^0-9\n]|\n\n", text) and text.strip():  # The site's format.
        return [list(map(int, text.split()))], None
    text = plain_text(text)
    bracketed, outside = _take_brackets(text)
    bare = _bare_lists(outside, gaps)
    if bracketed and bare:
        # Two numbers in brackets above a bare list are part of its title.
        if any(len(numbers) > 2 for numbers in bracketed):
            raise InputError("some numbers stand in brackets and others outside them")
        bracketed = []
    lists = bracketed or bare
    if not lists:
        raise InputError("no tuple or table of bounds was found")
    if len(lists) > MAX_TUPLES:
        raise InputError(
            f"the file has {len(lists)} tuples, and the limit is {MAX_TUPLES}: split it"
        )
    stated = _STATED_K.findall(outside)
    return lists, int(stated[0]) if len(stated) == len(lists) == 1 else None


def _integers(text: str, line: int) -> list[int]:
    if not re.search(r"[^-0-9\s,;#]", text):
        with suppress(ValueError):  # The loop below names the cause.
            return list(map(int, _ITEM.findall(text)))
    numbers = []
    for item in _ITEM.finditer(text):
        if integer := _INTEGER.fullmatch(item[0]):
            numbers.append(int(integer[1]))
            continue
        if (exact := read_scientific(item[0])) is not None:
            numbers.append(exact)
            continue
        where = line + text.count("\n", 0, item.start())
        if _ELLIPSIS.search(item[0]):
            raise InputError(f"line {where}: the tuple is abridged, and we need every element")
        raise InputError(f"line {where}: {quoted(item[0])} is not an integer")
    return numbers


def _take_brackets(text: str) -> tuple[list[list[int]], str]:
    """The lists in innermost brackets, and the text with them taken out."""
    lists, outside = [], []
    opened: list[re.Match[str]] = []
    taken = previous = 0
    line = 1
    for bracket in re.finditer(r"[][(){}]", text):
        between = text[previous : bracket.start()]
        innermost = bool(opened) and opened[-1].end() == previous and bracket[0] not in _CLOSER
        if innermost and (_LIST_START.match(between) or _THREE_NUMBERS.search(between)):
            lists.append(_integers(between, line))
            outside += [text[taken:previous], " # " + "\n # " * between.count("\n")]
            taken = bracket.start()
        elif opened and not innermost and re.fullmatch(r"[\s,;#]*+-?[0-9][-0-9\s,;#]*+", between):
            raise InputError(f"line {line}: a list holds both numbers and lists")
        line += between.count("\n")
        previous = bracket.end()
        if bracket[0] in _CLOSER:
            opened.append(bracket)
            if len(opened) > MAX_NESTING:
                raise InputError(f"brackets are nested past the limit of {MAX_NESTING}")
        elif not opened or _CLOSER[opened.pop()[0]] != bracket[0]:
            raise InputError(f"line {line}: {bracket[0]} closes no bracket of its kind")
    if opened:
        raise InputError(f"a {opened[-1][0]} is never closed: is the file cut short?")
    return lists, "".join([*outside, text[taken:]])


@dataclass(slots=True)
class _Stretch:
    """Numbers that surely belong together, and what parts them from those before."""

    numbers: list[int]
    after_title: bool
    after_blank: bool


def _bare_lists(text: str, gaps: bool) -> list[list[int]]:
    sections: list[list[_Stretch]] = []
    for stretch in _stretches(_join_thousands(text.split("\n"))):
        if stretch.after_title:
            sections.append([])
        sections[-1].append(stretch)
    return [numbers for section in sections for numbers in _divide(section, gaps)]


def _join_thousands(lines: list[str]) -> list[str]:
    """A spreadsheet's column of 998 and 1,002 ascends only if the commas are dropped."""
    cells = [line.strip(" \t,;") for line in lines if line.strip(" \t,;#")]
    cells = [cell for cell in cells if not _LETTER.search(cell)]
    if len(cells) < 3 or not all(map(_GROUPED.fullmatch, cells)):
        return lines
    joined = [int(re.sub("[,.' ]", "", cell)) for cell in cells if len(cell) < 100]
    apart = [int(piece) for cell in cells for piece in re.split("[,.' ]", cell)]
    if _ascends(apart) or not _ascends(joined):
        return lines
    return [line if _LETTER.search(line) else re.sub("[,.' ]", "", line) for line in lines]


def _stretches(lines: list[str]) -> list[_Stretch]:
    stretches: list[_Stretch] = []
    title, blank, goes_on = True, True, False
    for number, line in enumerate(lines, 1):
        label, _, rest = line.replace("=", ":").rpartition(":")
        labelled = bool(_LETTER.search(label) and _LIST_START.match(rest)) and not _LETTER.search(
            rest
        )
        if not line.strip(" \t,;"):
            blank = True
        elif not labelled and _is_title(line):
            if not (title or blank or _STATED_K.search(line)):
                raise InputError(f"line {number}: {quoted(line)} is not an integer")
            title = True
        elif not _is_decoration(line):
            numbers = _integers(rest if labelled else line, number)
            if title or labelled or blank or not goes_on:
                stretches.append(_Stretch([], title or labelled, blank))
            stretches[-1].numbers += numbers
            title = blank = False
            goes_on = len(numbers) == 1 or bool(re.search(r"[0-9] *[,;][\s#]*$", line))
    return stretches


def _is_decoration(line: str) -> bool:
    """A rule under a title, or the punctuation left where a list or a comment was taken out."""
    rest = re.sub(r"[][(){}\s,;#]", "", line)
    return rest == "" or bool(re.fullmatch(r"[.=]|[-=*_]{3,}", rest))


def _is_title(line: str) -> bool:
    looks_like_data = _LIST_START.match(line) or _THREE_NUMBERS.search(line)
    looks_like_data = looks_like_data or re.fullmatch(r"\s*-?[0-9.]\S*\s*|\s*\\[lcv]?dots\W*", line)
    return bool(_LETTER.search(line)) and not looks_like_data


def _divide(section: list[_Stretch], gaps: bool) -> list[list[int]]:
    """Tell one wrapped list from several. Parts of a tuple pass the verifier, so never guess."""
    whole = [number for stretch in section for number in stretch.numbers]
    blocks = _split(section, [stretch.after_blank for stretch in section[1:]])
    if gaps:
        return blocks
    if _ascends(whole) or _ascends(whole[::-1]):
        return [whole]
    runs = _split(section, [b.numbers[0] < a.numbers[-1] for a, b in pairwise(section)])
    distinct = len(set(whole)) == len(whole)
    if len(runs) > 1 and all(len(run) > 1 and _ascends(run) for run in runs):
        if distinct and runs != blocks:
            raise InputError(
                "the lines could be one unsorted tuple or several: put each tuple in brackets"
            )
        return runs
    if not distinct and len(blocks) > 1 and len({min(block) for block in blocks}) == 1:
        return blocks
    return [whole]


def _split(section: list[_Stretch], before: list[bool]) -> list[list[int]]:
    lists: list[list[int]] = []
    for stretch, starts_anew in zip(section, [True, *before], strict=True):
        if starts_anew:
            lists.append([])
        lists[-1] += stretch.numbers
    return lists


def _ascends(numbers: list[int]) -> bool:
    return all(a < b for a, b in pairwise(numbers))
