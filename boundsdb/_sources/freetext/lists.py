"""Find the lists of integers in a text: in brackets, or bare. Words around them are labels."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from boundsdb._ground.errors import InputError
from boundsdb._ground.limits import MAX_TUPLES
from boundsdb._sources.basics.contents import Contents, Listing
from boundsdb._sources.basics.numbers import ABRIDGED, ELLIPSIS, LETTER, THREE_NUMBERS, ascends
from boundsdb._sources.basics.text import quoted
from boundsdb._sources.freetext import labels, notation
from boundsdb._sources.freetext.brackets import TAKEN, Bracketed, take_brackets

_GROUPED = re.compile(r"-?[0-9]{1,3}(?:[,.' ][0-9]{3})*")
_EMPTY_CELL = re.compile(r"[0-9] *[,;] *[,;][ ,;]*+-?[0-9]")
_FIRST_ELEMENT = re.compile(r"(?:[=:] *0|(?:^H|tuple[ 0-9]*+) *[=:] *(-?[0-9]++))[\s#]*$")
_ALTERNATIVE = re.compile(r"(?<=[0-9]),? (?:or|and) (?=0[ ,]+[0-9])")
_OUTSIDE = "some numbers stand in brackets and others outside them"
_NOTHING = "no tuple or table of bounds was found"


def read_lists(text: str, gaps: bool) -> Contents:
    if not re.search(r"[^0-9\n]|\n\n", text) and text.strip():  # The site's format.
        return Contents("text", [Listing(list(map(int, text.split())))])
    plain = notation.plain_text(text)
    bracketed, outside = take_brackets(plain, program=False)
    page = _Page(gaps)
    page.read(_join_thousands(outside.split("\n")), bracketed)
    contents = sorted_out("text", page.listings(), gaps)
    if len(contents.listings) == len(titles := labels.figures_in(page.titles)):
        for figures, listing in zip(titles, contents.listings, strict=True):
            if listing.k is None:
                figures.state(listing)
    contents.unchecked += page.ignored
    if empty := _EMPTY_CELL.search(plain):
        line = plain.count("\n", 0, empty.start()) + 1
        contents.warnings.append(
            f"line {line} has an empty cell between two numbers, so an element may be missing"
        )
    return contents


def sorted_out(
    form: str, found: list[tuple[int, Listing]], gaps: bool, tools: list[Listing] | None = None
) -> Contents:
    """Lists that are plainly something else are passed over, if that leaves any."""
    if not found:
        raise InputError(_NOTHING)
    if len(found) > MAX_TUPLES:
        raise InputError(
            f"the file has {len(found)} tuples, and the limit is {MAX_TUPLES}: split it"
        )
    others = set(tools or ())
    if len(found) > 1 and not gaps:
        others |= {listing for _, listing in found if listing.is_named_otherwise}
    if len(others) == len(found):
        others = {listing for _, listing in found if not listing.could_be_tuple}
    if len(others) == len(found):
        others = set()
    ignored = [f"the list on line {line}" for line, listing in found if listing in others]
    return Contents(form, [each for _, each in found if each not in others], unchecked=ignored)


@dataclass(slots=True)
class _Stretch:
    """Bare numbers that surely belong together, and whether an empty line stands before them."""

    numbers: list[int]
    line: int
    after_blank: bool


@dataclass
class _Section:
    """The stretches under one title or label."""

    first: Listing
    labelled: bool
    above: int | None  # A number that ends the line above, and could be the first element.
    stretches: list[_Stretch] = field(default_factory=list)


class _Page:
    """Reads the lines that are left when the lists in brackets have been taken out."""

    def __init__(self, gaps: bool) -> None:
        self.titles = ""
        self.ignored: list[str] = []
        self._gaps = gaps
        self._bracketed: list[tuple[int, Listing]] = []
        self._sections: list[_Section] = []
        self._unclear: InputError | None = None
        self._title, self._blank, self._goes_on = True, True, False
        self._above: int | None = None
        self._break: InputError | None = None  # Holds if the list goes on after these words.

    def read(self, lines: list[str], bracketed: list[Bracketed]) -> None:
        on_line = defaultdict(list)
        for each in bracketed:
            on_line[each.line].append(each.listing)
        titles = []
        for number, line in enumerate(lines, 1):
            if not line.strip(" \t,;"):
                self._blank, self._above = True, None
            elif number in on_line:
                titles.append(self._beside_brackets(line, number, on_line[number]))
            elif not _is_decoration(line):
                titles += [self._bare(part, number) for part in _ALTERNATIVE.split(line)]
        self.titles = "\n".join(filter(None, titles))

    def listings(self) -> list[tuple[int, Listing]]:
        bare = [found for section in self._sections for found in _divide(section, self._gaps)]
        unlabelled = any(not section.labelled for section in self._sections)
        if self._unclear and (unlabelled or not (bare or self._bracketed)):
            raise self._unclear
        if unlabelled and any(len(each.numbers) > 2 for _, each in self._bracketed):
            raise InputError(_OUTSIDE)
        # Two numbers in brackets are part of a title if they state a tuple's figures, or if
        # that tuple is bare.
        found = bare + self._bracketed
        figures = {(each.size, each.span) for _, each in found if each.size > 2}
        kept = [
            (line, each)
            for line, each in self._bracketed
            if each.size > 2 or not (unlabelled or tuple(each.numbers) in figures)
        ]
        return sorted(bare + kept, key=lambda each: each[0])

    def _beside_brackets(self, line: str, number: int, listings: list[Listing]) -> str:
        """Returns what is left of the line as a title."""
        if all(each.size == 2 for each in listings) and THREE_NUMBERS.search(line):
            pairs = iter(f"({each.numbers[0]}, {each.numbers[1]})" for each in listings)
            return self._bare(re.sub(TAKEN, lambda _: next(pairs), line), number)
        if re.search(rf"{TAKEN} *[,;]? *-?[0-9]+(?: *[,;] *-?[0-9]+)*[\s.#]*$", line) and (
            re.search(rf"{TAKEN}.*[,;]", line)
        ):
            raise InputError(_OUTSIDE)
        self._bracketed += [(number, each) for each in listings]
        if any(each.size > 2 for each in listings):
            self._title = True
        elif LETTER.search(line):
            self._words(line.replace(TAKEN, "()"), number)
        figures = labels.figures_in(line)
        if pair := re.match(rf"[\s|]*([0-9]+)[\s,;|]+([0-9]+)[\s,;:=>|-]+{TAKEN}", line):
            figures = [labels.Figures(int(pair[1]), int(pair[2]))]
        tuples = [each for each in listings if not each.is_named_otherwise] or listings
        if len(figures) == 1 < len(tuples):
            tuples = [each for each in tuples if each.size == figures[0].k][:1]
        if len(figures) != len(tuples) or (tuples[0].size == 2 and figures[0].k != 2):
            return line
        for stated, listing in zip(figures, tuples, strict=True):
            stated.state(listing)
        return ""

    def _bare(self, text: str, number: int) -> str:
        """Returns the line if it is a title."""
        try:
            line = labels.read_line(text, number)
        except InputError as error:
            if labels.starts_as_list(text) or not LETTER.search(text):
                raise
            self._unclear = self._unclear or error
            self.ignored.append(f"line {number}")
            line = None
        if line is None:
            self._words(text, number)
            return text
        numbers = list(line.listing.numbers)
        above, self._above = self._above if len(numbers) == 1 else None, None
        if above is not None and above < numbers[0]:
            raise _unclear_start(number)
        if self._break and not line.labelled:
            start = self._sections[-1].stretches[0].numbers[0]
            if numbers[0] not in (0, start):
                raise self._break
        anew = self._title or line.labelled
        if anew:
            self._sections.append(_Section(line.listing, line.labelled, above))
        if anew or self._blank or not self._goes_on:
            self._sections[-1].stretches.append(_Stretch([], number, self._blank))
        self._sections[-1].stretches[-1].numbers += numbers
        self._title = self._blank = False
        self._goes_on = len(numbers) == 1 or bool(re.search(r"[0-9] *[,;][\s#]*$", text))
        self._break = _not_a_number(text.split()[-1], number) if line.words else None
        return ""

    def _words(self, text: str, number: int) -> None:
        """Words right under a bare list must be a phrase, and the list must not go on."""
        if not (self._title or self._blank or labels.figures_in(text)):
            self._break = _not_a_number(text, number)
            section = self._sections[-1]
            if not section.labelled or len(section.stretches) > 1 or self._goes_on:
                phrase = len(text.split()) > 1 or text.rstrip(" #").endswith((".", ":", "!"))
                if not phrase or labels.LOST.search(text) or ELLIPSIS.search(text):
                    raise self._break
        self._title = True
        ending = _FIRST_ELEMENT.search(text)
        self._above = int(ending[1] or 0) if ending else None


def _unclear_start(line: int) -> InputError:
    return InputError(f"line {line - 1}: if its number is an element, put a comma after it")


def _not_a_number(text: str, line: int) -> InputError:
    cause = ABRIDGED if ELLIPSIS.search(text) else f"{quoted(text)} is not an integer"
    return InputError(f"line {line}: {cause}")


def _is_decoration(line: str) -> bool:
    """A rule under a title, or the punctuation left where a list or a comment was taken out."""
    rest = re.sub(r"[][(){}\s,;#|]", "", line)
    return rest == "" or bool(re.fullmatch(r"[.=]|[-=*_:]{3,}", rest))


def _join_thousands(lines: list[str]) -> list[str]:
    """A spreadsheet's column of 998 and 1,002 ascends only if the commas are dropped."""
    cells = [line.strip(" \t,;") for line in lines if line.strip(" \t,;#")]
    cells = [cell for cell in cells if not LETTER.search(cell)]
    if len(cells) < 3 or not all(map(_GROUPED.fullmatch, cells)):
        return lines
    joined = [int(re.sub("[,.' ]", "", cell)) for cell in cells if len(cell) < 100]
    apart = [int(piece) for cell in cells for piece in re.split("[,.' ]", cell)]
    if ascends(apart) or not ascends(joined):
        return lines
    return [line if LETTER.search(line) else re.sub("[,.' ]", "", line) for line in lines]


def _divide(section: _Section, gaps: bool) -> list[tuple[int, Listing]]:
    """A label's figures go to the first list under it."""
    parts = _parts(section.stretches, gaps)
    first = section.first.numbers = parts[0].numbers
    if section.above is not None and len(first) > 1 and ascends([*first[::-1], section.above]):
        raise _unclear_start(parts[0].line)
    rest = [(part.line, Listing(part.numbers)) for part in parts[1:]]
    return [(parts[0].line, section.first), *rest]


def _parts(stretches: list[_Stretch], gaps: bool) -> list[_Stretch]:
    """Tell one wrapped list from several. Parts of a tuple pass the verifier, so never guess."""
    whole = _joined(stretches, [False] * (len(stretches) - 1))
    numbers = whole[0].numbers
    if gaps:
        return _joined(stretches, [s.after_blank or s.numbers[0] == 0 for s in stretches[1:]])
    if ascends(numbers) or ascends(numbers[::-1]):
        return whole
    blocks = _joined(stretches, [stretch.after_blank for stretch in stretches[1:]])
    runs = _joined(stretches, [b.numbers[0] < a.numbers[-1] for a, b in pairwise(stretches)])
    distinct = len(set(numbers)) == len(numbers)
    if len(runs) > 1 and all(len(run.numbers) > 1 and ascends(run.numbers) for run in runs):
        if distinct and runs != blocks:
            raise InputError(
                "the lines could be one unsorted tuple or several: put each tuple in brackets"
            )
        return runs
    if not distinct and len(blocks) > 1 and len({min(block.numbers) for block in blocks}) == 1:
        return blocks
    return whole


def _joined(stretches: list[_Stretch], apart: list[bool]) -> list[_Stretch]:
    parts: list[_Stretch] = []
    for stretch, starts_anew in zip(stretches, [True, *apart], strict=True):
        if starts_anew:
            parts.append(_Stretch([], stretch.line, stretch.after_blank))
        parts[-1].numbers += stretch.numbers
    return parts
