"""Read two bare columns of numbers: an OEIS b-file, or a numbered tuple."""

import io
import re
from itertools import pairwise

from boundsdb._core.errors import InputError, UsageError
from boundsdb._core.k_specs import parse_k
from boundsdb._core.records import UNPUBLISHED_MARK
from boundsdb._sources.basics import cells
from boundsdb._sources.basics.listings import BesideError, Contents, Listing
from boundsdb._sources.freetext.find_tuples import read_lists
from boundsdb._sources.tabular.lists_in_rows import lists_in_prose
from boundsdb._sources.tabular.named_rows import Row
from boundsdb._sources.tabular.tuples_or_claims import decide

UNCLEAR = (
    "these pairs could be 2-tuples, or k and a diameter. For a table, put the header `k,diameter` "
    "above its rows. For a tuple, start from 0"
)

_PAIR = re.compile(r'[\s"|]*+([0-9]{1,30})(?:[.)](?= ))?[\s,;"|]++(-?[0-9]{1,30})[\s,;"|]*+')
_ITEM = re.compile(r"(?m)^ *2[.)] +-?[0-9]+ *$")
_TITLE = re.compile(r'\W*[^\W\d]|[\s"]*[,;\t][\s"]*0\W*$|\s{2,}0\s*$|[-|: ]{3,}$')
_FRAME = re.compile(r",0,1(?:,[0-9]+)*+(?=\n0,)")  # From pandas, with a tuple in each row.
_INDEX_HEADER = re.compile(r'(?:"?(?:i|idx|index)?"?[,;\t] *"?\w+"?|\w+\W+(?:offset|element)s?)\s*')

_FIRST_DIAMETERS = [0, 2, 6, 8, 12, 16]
"""H(1) to H(6). No tuple starts like this, since it fills every class modulo 3."""


def read_pairs(text: str, gaps: bool) -> Contents | None:
    """None if the text is something else, such as a tuple that is wrapped two to a line."""
    if frame := _FRAME.match(text):
        return read_lists(re.sub(r"(?m)^[0-9]+,(.*)", r"[\1]", text[frame.end() :]), gaps)
    lines, pairs, prose, unpublished = [], [], [], set()
    ended = False
    for number, line in enumerate(io.StringIO(text), 1):
        content = line.partition("#")[0]
        if cells.SPREADSHEET_ERROR.search(line):
            return None
        if line.startswith(UNPUBLISHED_MARK):
            unpublished |= _marked(line)
        elif (pair := _PAIR.fullmatch(content)) and not ended:
            lines.append(number)
            pairs.append((int(pair[1]), int(pair[2])))
        elif not content.strip(" \t\n,;"):
            prose.append(line)
        elif _TITLE.match(content) and (not pairs or len(content.split()) > 1):
            prose.append(line)
            ended = bool(pairs)
        else:
            return None
    ours = bool(unpublished) or "OEIS" in text[:200]
    indexed = any(map(_INDEX_HEADER.fullmatch, prose)) or bool(_ITEM.search(text[:9999]))
    if numbered := _numbered(pairs, bool(unpublished), indexed):
        return numbered
    ascending = all(a[0] < b[0] for a, b in pairwise(pairs))
    residues = all(0 <= r < p and (p % 2 or p == 2) for p, r in pairs)
    if len(pairs) > 1 and pairs[0][0] < 4 and ascending and residues:
        raise BesideError(
            "it looks like a witness: put the header `prime,missing_residue` above it, and "
            "give it with --witness, beside its tuple"
        )
    overlapping = any(b[0] <= a[1] or b[0] == a[0] + 1 for a, b in pairwise(pairs))
    if not (pairs and ascending and (overlapping or ours)) or (pairs[0][0] == 0 and not ours):
        if len(pairs) > 1 and all(cells.looks_like_bound(*pair) for pair in pairs):
            raise InputError(UNCLEAR)
        return None
    title, contents = "".join(prose), Contents("two columns of k and diameter")
    kept = [
        Row(f"line {number}", {"k": str(k), "diameter": str(diameter)}, title)
        for number, (k, diameter) in zip(lines, pairs, strict=True)
        if k not in unpublished
    ]
    return decide(contents, kept, lists_in_prose(title)) if kept else contents


def _numbered(pairs: list[tuple[int, int]], marked: bool, indexed: bool) -> Contents | None:
    """A first column that counts from 0 or 1 is an index, unless the second is H(k) itself."""
    if len(pairs) < 2:
        return None
    start, values = pairs[0][0], [value for _, value in pairs]
    if start > 1 or [index for index, _ in pairs] != list(range(start, start + len(pairs))):
        return None
    diameters = [value - values[0] % 2 for value in values[:6]]  # They may be H(k) + 1.
    if start == 1 and not indexed and (marked or diameters == _FIRST_DIAMETERS[: len(values)]):
        return None
    if len({*values}) < len(values) and len({value % 2 for value in values}) > 1:
        raise BesideError(
            "its second column has repeats and both parities, so this is neither a numbered "
            "tuple nor a table of H(k): is it a table of another function?"
        )
    doubt = "its first column was taken for an index. If it is a table, add the header `k,diameter`"
    return Contents(
        "a numbered list", [Listing(values)], warnings=[] if indexed or not start else [doubt]
    )


def _marked(line: str) -> set[int]:
    try:
        return set(parse_k(line.removeprefix(UNPUBLISHED_MARK)))
    except UsageError as error:
        raise InputError(f"the list of unpublished rows is damaged: {error}") from None
