"""Read millions of integers at NumPy's speed: from a `.npy` file, or from the bulk of a text."""

import io
import re
import tokenize
from collections.abc import Callable
from math import prod

import numpy as np
from numpy.lib import format as npy

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_DIAMETER, MAX_LISTED
from boundsdb._core.records import Offsets
from boundsdb._sources.basics.decode_text import check_counts, count_numbers, quoted
from boundsdb._sources.basics.listings import Contents, Listing
from boundsdb._sources.freetext.stated_figures import take_figures

NPY_MAGIC = b"\x93NUMPY"

_MARGIN = 2**14
_NUMBER_START = re.compile(r"(?<=[\s,;])-?[0-9]")
_SPACES = bytes.maketrans(b"\t\n,;", b"    ")
_AS_SAVED = re.compile(rb"(?:-?[0-9]\.[0-9]{18}e\+[01][0-9] ++)++")


def read_npy(data: bytes) -> Contents:
    """The header is read on its own, so nothing is unpickled, or allocated on its word."""
    file = io.BytesIO(data)
    try:
        old = npy.read_magic(file) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
    except (ValueError, TypeError, SyntaxError, RecursionError, tokenize.TokenError):
        raise InputError("the header of this NumPy file is damaged") from None
    if dtype.kind not in "iu":
        kind = "Python objects, which are never unpickled" if dtype.hasobject else dtype.name
        raise InputError(f"the array holds {kind}: save integers, with `.astype('int64')`")
    count = prod(shape)
    if min(shape, default=0) < 1 or count != max(shape):
        raise InputError(f"the array has the shape {shape}, and a tuple is one row of integers")
    _check_listed(count)
    if (size := len(data) - file.tell()) != count * dtype.itemsize:
        cause = "is cut short" if size < count * dtype.itemsize else "goes on after its array"
        raise InputError(f"the NumPy file {cause}")
    numbers = np.frombuffer(data, dtype, count, file.tell())
    fits = int(numbers.max()) < 2**63
    return Contents(
        "a NumPy array", [Listing(numbers.astype(np.int64) if fits else numbers.tolist())]
    )


def read_around_bulk(text: str, read: Callable[[str], Contents]) -> Contents | None:
    """Read a long list, if all but its ends is plain numbers.

    NumPy takes that bulk. `read` gets the rest of the text, with one number in the bulk's place,
    and so deals with titles, brackets and fields as it does in a short file.
    """
    first, last = (_NUMBER_START.search(text, at) for at in (_MARGIN, len(text) - _MARGIN))
    if len(text) < 4 * _MARGIN or not (first and last) or first.start() == last.start():
        return None
    data = text[first.start() : last.start()].encode(errors="replace")
    bulk = plain_integers(data)
    if bulk is None or b",," in data or b";;" in data:
        return None
    in_order = _is_monotone(bulk)
    lines = data.count(b"\n")
    if not in_order and (lines not in (0, len(bulk)) or b"\n\n" in data):
        return None  # It could be a table, or several lists.
    mark = int(bulk[0]) if in_order else MAX_DIAMETER
    separator = data[len(data.rstrip(b" \t\n,;")) :].decode()
    try:
        contents = read(f"{text[: first.start()]}{mark}{separator}{text[last.start() :]}")
    except InputError as error:
        try:
            check_counts(text)
        except InputError:  # No second reading will name the line.
            raise InputError(re.sub("^line [0-9]+: ", "", str(error))) from None
        return None
    ends = list(contents.listings[0].numbers) if len(contents.listings) == 1 else []
    if ends.count(mark) != 1 or max(map(abs, ends)) > MAX_DIAMETER:
        return None
    at = ends.index(mark)
    head, tail = (np.array(part, np.int64) for part in (ends[:at], ends[at + 1 :]))
    listing, numbers = contents.listings[0], np.concatenate([head, bulk, tail])
    listing.numbers = numbers
    is_bare = contents.form == "text" and listing.k is None
    if is_bare and numbers[0] in (len(numbers) - 1, len(numbers) - 2):
        take_figures(listing)
    _check_listed(len(numbers))
    return contents


def plain_integers(data: bytes) -> Offsets | None:
    """None unless the data is integers of at most 18 digits, and separators."""
    data = data.translate(_SPACES) + b" "
    if _AS_SAVED.fullmatch(data):  # By `numpy.savetxt`.
        floats = np.fromstring(data, np.float64, sep=" ")
        exact = np.abs(floats).max() < 10**15 and (floats == np.rint(floats)).all()
        return floats.astype(np.int64) if exact else None
    data = data.replace(b".0 ", b" ") if re.match(rb" *-?[0-9]+\.0 ", data) else data
    signs = data.translate(None, b"0123456789 ")
    if signs.strip(b"-") or not data.strip():
        return None
    if signs and (b"- " in data or len(signs) != data.count(b" -") + data.startswith(b"-")):
        return None
    _check_listed(count_numbers(data))
    numbers = np.fromstring(data, np.int64, sep=" ")  # It saturates where a number is too large.
    return numbers if -MAX_DIAMETER < numbers.min() <= numbers.max() < MAX_DIAMETER else None


def stray_word(text: str) -> str:
    """What kept a long file of numbers from being read as one, to add to its refusal."""
    if not re.fullmatch(r"[-0-9\s,;]+", text[_MARGIN : 2 * _MARGIN]):
        return ""
    stray = re.compile(r"(?<![^\s,;])(?!-?[0-9]++[\s,;])[^\s,;]++").search(
        text, _MARGIN, len(text) - _MARGIN
    )
    if not stray:
        return ""
    line = text.count("\n", 0, stray.start()) + 1
    return f". One plain list may be longer, but line {line} has {quoted(stray[0])} in it"


def _is_monotone(numbers: Offsets) -> bool:
    return bool((numbers[1:] > numbers[:-1]).all() or (numbers[1:] < numbers[:-1]).all())


def _check_listed(count: int) -> None:
    if count > MAX_LISTED:
        raise InputError(
            f"it lists more numbers than the limit of {MAX_LISTED}: "
            "give a tuple of that size as a certificate"
        )
