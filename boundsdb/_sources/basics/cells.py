"""Read the values in a table's cells, as spreadsheets spell them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from math import log

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_DIAMETER, MAX_DIGITS, MAX_K
from boundsdb._core.records import today
from boundsdb._sources.basics.listings import quoted

_PLAIN = re.compile(rf"([-+]?[0-9]{{1,{MAX_DIGITS}}})(?:[.,]0{{1,2}}|[.,]0{{4,}})?")
THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([,.'\u2019_\s])[0-9]{3}(?:\1[0-9]{3}){0,9}(?:[.,]0{1,2})?")
_UNCLEAR = re.compile(r"[0-9]{1,3}[.,]000")
_SCIENTIFIC = re.compile(r"-?[0-9](?:\.([0-9]{1,30}))?[eE]\+?([0-9]{1,2})")

SPREADSHEET_ERROR = re.compile(r"\#(?:N/A|NV|[A-Z]{3,6}(?:/0)?[!?])(?![A-Za-z])")
"""It starts like a comment, but stands where a number has been lost."""

_YES = {"yes", "y", "true", "1", "optimal", "proven", "wahr", "vrai", "ja", "\u2713"}
_NO = {"", "no", "n", "false", "0", "falsch", "faux", "nein"}
FIRST_DIAMETERS = {1: 0, 2: 2, 3: 6, 4: 8, 5: 12, 6: 16}

_TIME = re.compile(r"(?:T|,? )[0-9]{1,2}:[0-9]{2}.*")
_DAY_AND_MONTH = re.compile(r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})")
_SPELLINGS = ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y", "%Y %b %d")

Cell = tuple[str, str]  # Its place, which a refusal names, and its text.


def read_integers(cells: Sequence[Cell]) -> list[int]:
    """1.000 is a thousand only if another cell, such as 7.802, shows that the mark groups."""
    grouped = [match for _, cell in cells if (match := THOUSANDS.fullmatch(cell))]
    marks = {match[1] for match in grouped if not _UNCLEAR.fullmatch(match[0])}
    numbers = []
    for where, cell in cells:
        if plain := _PLAIN.fullmatch(cell):
            numbers.append(int(plain[1]))
        elif (exact := read_scientific(cell)) is not None:
            numbers.append(exact)
        elif not (match := THOUSANDS.fullmatch(cell)):
            cause = f"{quoted(cell)} is not an integer" if cell else "an integer is missing"
            raise InputError(f"{where}: {cause}")
        elif _UNCLEAR.fullmatch(cell) and match[1] not in marks:
            raise InputError(f"{where}: {cell} could be {cell[:-4]} or {cell[:-4]}000: write one")
        else:
            numbers.append(int(re.sub(r"[.,]0{1,2}$|\D", "", cell)))
    return numbers


def read_scientific(text: str) -> int | None:
    """The integer in 7.802e+03, as NumPy saves it. None for 7.8e+03, which may be rounded."""
    match = _SCIENTIFIC.fullmatch(text)
    if match and int(match[2]) <= min(len(match[1] or ""), 14) and float(text).is_integer():
        return int(float(text))
    return None


def check_bound(where: str, k: int, diameter: int) -> None:
    """Refuse what no tuple could have. Even a misread claim would stay in the history."""
    if not 2 <= k <= MAX_K:
        raise InputError(f"{where}: k = {k} is outside the limits of 2 and {MAX_K}")
    if diameter > MAX_DIAMETER:
        raise InputError(f"{where}: the diameter is past the limit of {MAX_DIAMETER}")
    # The last is the Brun-Titchmarsh inequality: y integers hold at most 2y / ln y of a tuple.
    if diameter % 2 or diameter < 2 * (k - 1) or k * log(diameter + 1) > 2 * (diameter + 1):
        odd = ". Odd widths look like H(k) + 1, as in OEIS A020497: subtract 1 from each"
        advice = odd if diameter % 2 and looks_like_bound(k, diameter - 1) else ""
        raise InputError(f"{where}: no admissible {k}-tuple has the diameter {diameter}{advice}")


def looks_like_bound(k: int, diameter: int) -> bool:
    """H(k) is near k ln k + k."""
    return 2 <= k <= diameter < 10**18 and k * log(k) <= diameter <= 1.5 * (k * log(k) + k)


def read_flag(where: str, cell: str) -> bool:
    if cell.lower() not in _YES | _NO:
        raise InputError(f"{where}: {quoted(cell)} is neither yes nor no")
    return cell.lower() in _YES


def read_dates(cells: Sequence[Cell], future: bool = False) -> list[str | None]:
    """Whether 1/2/2013 puts the day first must show in another cell, such as 27/6/2013."""
    days = {cell: _TIME.sub("", cell) for _, cell in cells}
    pairs = [match for day in days.values() if (match := _DAY_AND_MONTH.fullmatch(day))]
    day_first = any(int(pair[1]) > 12 or pair[2] == "." for pair in pairs)
    month_first = any(int(pair[3]) > 12 for pair in pairs)
    order = None if day_first == month_first else day_first
    tomorrow = str(date.fromisoformat(today()) + timedelta(1))  # It has begun in some time zones.
    read = {"": ""}
    for where, cell in (each for each in cells if each[1] not in read):
        try:
            read[cell] = _date(days[cell], order)
        except ValueError as why:
            raise InputError(f"{where}: the date {quoted(cell)} {why}: write YYYY-MM-DD") from None
        if read[cell] > tomorrow and not future:
            raise InputError(f"{where}: the date {quoted(cell)} is {read[cell]}, in the future")
    return [read[cell] or None for _, cell in cells]


def _date(text: str, day_first: bool | None) -> str:
    if re.fullmatch(r"(19|20)[0-9]{2}", text):
        return text
    if re.fullmatch(r"[3-6][0-9]{4}", text):  # A spreadsheet's count of days.
        return str(date(1899, 12, 30) + timedelta(int(text)))
    spellings: Sequence[str] = ("%Y%m%d",) if re.fullmatch("[0-9]{8}", text) else _SPELLINGS
    if pair := _DAY_AND_MONTH.fullmatch(text):
        if pair[2] == "-" and len(pair[4]) == 2:
            raise ValueError("could have its year first or last")
        if day_first is None and int(pair[1]) != int(pair[3]):
            raise ValueError("could have its day or its month first")
        spellings = [("%d %m " if day_first else "%m %d ") + ("%Y" if pair[4][2:] else "%y")]
    words = re.sub(r"(?<=[0-9])(?:st|nd|rd|th)\b|[-/.,]", " ", text).replace("Sept ", "Sep ")
    for spelling in spellings:
        with suppress(ValueError):
            return str(datetime.strptime(" ".join(words.split()), spelling).date())
    raise ValueError("cannot be read")


def says_optimal(comment: str | None) -> bool:
    """Only in the site's own words, since any others could put it in doubt."""
    form = r"optimal(?: \((?:classical|previously found by [^(),;?]+)\))?"
    return bool(re.fullmatch(form, comment or "", re.IGNORECASE))
