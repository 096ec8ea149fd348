"""Part a line into a label, a run of integers and a remark.

Any part of an admissible tuple is admissible. So words are passed over only where they are set off
from the numbers, and could not be a damaged element.
"""

import re
from typing import NamedTuple

from boundsdb._ground.errors import InputError
from boundsdb._sources.basics.contents import Listing, names_other_list
from boundsdb._sources.basics.numbers import (
    ELLIPSIS,
    LETTER,
    LIST_START,
    RUN,
    THOUSANDS,
    THREE_NUMBERS,
    ascends,
    integers,
)

_VALUE = r"([1-9][0-9]{0,29}+)(?![\w/]|(?!,0,)[,.][0-9])"
_STATED_K = re.compile(rf"\bk'? *[=:] *{_VALUE}")
_STATED_DIAMETER = re.compile(rf"\b(diameter|diam|width|span|d|s)'? *[=:] *{_VALUE}", re.IGNORECASE)

_NO_ELEMENT = re.compile(
    r"""
      \b[0-9]{4}-[0-9]{2}-[0-9]{2} | (?<![0-9])[0-9]{1,2}:[0-9]{2}:[0-9]{2} (?:[.,][0-9]+)?
    | ^\ *[0-9]+ (?: \) | \.(?=\ +-?[0-9]+[ ,;]) )     # The number of an item.
    | \b(?:k|diameter|width|span) \ *[=:]?\ * [1-9][0-9]*+ (?![\w/]|(?!,0,)[,.][0-9])
    | \b\w{2,}+ \ ?=\ ? [1-9][0-9]*+ (?=,?\ +0[ ,])
    """,
    re.VERBOSE,
)
_LABEL_END = re.compile(r"(?:[:=>|)\]\t\u2192]|\s-) *$")
_WORD_END = re.compile(r"(?<!\w)[^\W\d_]\w+[ ,;]+$")
_BRACKETS = re.compile(r"\([^()]*\)|\[[^][]*\]")
_SET_OFF = re.compile(
    r"[\s,;.#]*+$|[ ,;]*[|\t]| +[-=]>? +[^-0-9]|[ ,;]+\w+ *[=:]"
    r"|[ ,;]+[0-9.]+ ?m?s\b| +[\u2713\u2714]"
)
_WORDS = re.compile(r"\.? +[^\W\d_]{2,}+(?!\w| +-?[0-9]+(?![0-9.]| ?[^\W\d_]))")
LOST = re.compile(r"\b(?:etc|so on|more|truncated|omitted|nan|na|null|none|inf)\b", re.IGNORECASE)
"""Words that stand for elements."""


class Line(NamedTuple):
    """`labelled` starts a tuple. After `words` that end the line, the tuple cannot go on."""

    listing: Listing
    labelled: bool = False
    words: bool = False


class Figures(NamedTuple):
    k: int
    diameter: int | None
    is_width: bool = False

    def state(self, listing: Listing) -> None:
        listing.k = self.k
        # Some count a width as the integers from the first element to the last.
        if not (self.is_width and self.diameter == listing.span + 1):
            listing.diameter = self.diameter


def figures_in(text: str) -> list[Figures]:
    """Each `k = 50`, with the diameter that follows it, if just one does."""
    found = []
    _, *pieces = _STATED_K.split(text)
    for k, rest in zip(pieces[::2], pieces[1::2], strict=True):
        match _STATED_DIAMETER.findall(rest):
            case [(name, diameter)] if not re.search(rf"(?:max|target|best|limit) {name}", rest):
                found.append(Figures(int(k), int(diameter), name.lower() == "width"))
            case _:
                found.append(Figures(int(k), None))
    return found


def read_line(line: str, number: int) -> Line | None:
    """None for a line of words. Raises `InputError` for a list that is damaged or unclear."""
    try:
        plain = _plain(integers(line, number))
    except InputError as error:
        if found := _among_words(line, number):
            return found
        if _looks_like_data(line):
            raise _cause(line, number, error) from None
        return None
    numbered = re.match(r" *[0-9]+\. [^.]*$", line) and _among_words(line, number)
    return numbered or plain


def _plain(numbers: list[int]) -> Line:
    """A row may start with its own k and diameter."""
    rest = numbers[2:]
    if (
        len(rest) > 1
        and numbers[:2] == [len(rest), rest[-1] - rest[0]]
        and ascends(rest)
        and (not ascends(numbers))
    ):
        return Line(Listing(rest, k=numbers[0], diameter=numbers[1]), labelled=True)
    return Line(Listing(numbers))


def _masked(line: str) -> str:
    """Figures, dates and times become bars, which no run crosses. So do tabs between fields."""
    line = _NO_ELEMENT.sub(lambda match: "|" * len(match[0]), line)
    return line.replace("\t", "|") if re.search(r"[0-9][ ,;]+-?[0-9]+[ ,;]+-?[0-9]", line) else line


def _among_words(line: str, number: int) -> Line | None:
    figures, masked = figures_in(line)[:1], _masked(line)
    k = figures[0].k if figures else None
    unbracketed = _BRACKETS.sub(lambda match: "|" * len(match[0]), masked)
    runs = [(run, integers(run[0], number)) for run in RUN.finditer(unbracketed)]
    if not runs:  # A list may have just one element on its first line.
        start = re.search(r"[=:] *(-?[0-9]+) *[,;][\s#]*$", masked)
        if start and not re.search("[=:]", masked[: start.start()]):
            return Line(Listing([int(start[1])], line[: start.start()]), labelled=True)
        return None
    run, numbers = max(runs, key=lambda each: (len(each[1]) == k, len(each[1])))
    label, remark = unbracketed[: run.start()].rstrip("#"), masked[run.end() :]
    if len(numbers) != k and _ends_in_a_count(numbers) and re.match(r" [^\W\d_]+\b", remark):
        numbers, remark = numbers[:-1], "|"
    fits, marked = (
        len(numbers) == k,
        bool(_LABEL_END.search(label) or label.strip(" ,;")[-1:] == "|"),
    )
    if not fits:
        rivals = [other for other, _ in runs if other is not run and THREE_NUMBERS.search(other[0])]
        if any(not names_other_list(line[: other.start()][-20:]) for other in rivals):
            return None
        if THOUSANDS.fullmatch(run[0]) and not (len(numbers) > 2 and ascends(numbers)):
            return None
        if len(numbers) == 2 and numbers[0] and not (marked and not remark.strip(" ,;.#")):
            return None
    named = _WORD_END.search(label[-99:]) and not LIST_START.match(label)
    if label.strip() and not (marked or (named and (fits or numbers[0] == 0))):
        return None
    remark = _BRACKETS.sub("", remark)
    words = not (fits or _SET_OFF.match(remark))
    if ELLIPSIS.match(remark.lstrip(" ,;")) or (words and not _is_remark(remark)):
        return None
    listing = Listing(numbers, line[: run.start()])
    if figures:
        figures[0].state(listing)
    elif pair := re.fullmatch(r"[\s(|]*([0-9]+)[\s,;|]+([0-9]+)[\s):=>|-]+", line[: run.start()]):
        listing.k, listing.diameter = int(pair[1]), int(pair[2])
    return Line(listing, bool(label.strip()), words)


def _ends_in_a_count(numbers: list[int]) -> bool:
    """As in "0 2 6 8, 4 elements"."""
    return len(numbers) > 3 and ascends(numbers[:-1]) and not ascends(numbers[-2:])


def _is_remark(text: str) -> bool:
    return bool(_WORDS.match(text)) and not (LOST.search(text) or ELLIPSIS.search(text))


def starts_as_list(line: str) -> bool:
    """At its start, or from a 0 or a stated k after a label."""
    masked = _masked(line)
    if re.fullmatch(r"\s*-?[0-9.]\S*\s*|\s*\\[lcv]?dots\W*", masked) or LIST_START.match(masked):
        return True
    stated = _STATED_K.search(line) and THREE_NUMBERS.search(masked)
    return bool(stated or re.search(r"[=:|] *0[ ,;]+[0-9]", masked))


def _looks_like_data(line: str) -> bool:
    masked = _masked(line)
    if not LETTER.search(line):
        return bool(masked.strip(" |#"))
    if starts_as_list(line) or re.search(r"[=:] *-?[0-9]+[ ,;]+[0-9]+\.[0-9]+[ ,;]+[0-9]", masked):
        return True
    return bool(THREE_NUMBERS.search(masked)) and not names_other_list(line)


def _cause(line: str, number: int, error: InputError) -> InputError:
    """Blame what spoils the list, and not its label."""
    if start := re.search(r"[=:|] *(?=-?[0-9]+[ ,;]+[^\s|])", _masked(line)):
        try:
            integers(line[start.end() :], number)
        except InputError as inner:
            return inner
    return error
