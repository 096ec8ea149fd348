"""Read k specs and durations."""

import math
import re
from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from itertools import islice
from operator import index

from boundsdb._core.errors import UsageError
from boundsdb._core.limits import MAX_K

KSpec = int | str | Iterable[int]

_POWER = r"(?:([0-9]{1,30}(?:\.[0-9]{1,30})?)(?:[eE]\+?|\*10(?:\^|\*\*))|10(?:\^|\*\*))([0-9]{1,2})"
_RANGE = re.compile(r"([0-9]{1,130})(?:\s*(?:\.\.|-)\s*([0-9]{1,130})(?::([0-9]{1,130}))?)?")
_THOUSANDS = re.compile(r"[0-9]{1,3}(?:,[0-9]{3})+")
_DURATION = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)\s*([smhd]?)")
_SECONDS = {"": 1, "s": 1, "m": 60, "h": 3600, "d": 86400}
_MAX_SECONDS = 366 * 86400
_MAX_NAMED = 1_000_000
_TOO_MANY = f"at most {_MAX_NAMED} values of k can be worked on at once: narrow the spec"


class Selection(Collection[int]):
    """The k of a spec, kept as ranges, so that `2..4000000000` takes no room."""

    def __init__(self, spec: KSpec) -> None:
        self._ranges: list[range] = []
        self._singles: set[int] = set()
        if isinstance(spec, str):
            if _THOUSANDS.fullmatch(spec) and re.search("^1,|,0", spec):
                raise _commas(spec, "they separate the k of a list")
            self._ranges = [_range(part.strip()) for part in dict.fromkeys(spec.split(","))]
        elif isinstance(spec, range) and spec:
            first, last = sorted((spec[0], spec[-1]))
            self._ranges = [range(one_k(first), one_k(last) + 1, abs(spec.step))]
        else:
            given = spec if isinstance(spec, Iterable) else [spec]
            self._singles = set(map(one_k, islice(given, _MAX_NAMED + 1)))
            if len(self._singles) > _MAX_NAMED:
                raise UsageError(_TOO_MANY)
        if self.is_short:
            self._singles, self._ranges = self._singles.union(*self._ranges), []
        if not (self._singles or self._ranges):
            raise UsageError("no k was given")

    @property
    def is_short(self) -> bool:
        """Whether its k can be listed. Otherwise one can only ask which are among them."""
        return sum(map(len, self._ranges)) <= _MAX_NAMED

    @property
    def largest(self) -> int:
        return max([*self._singles, *(each[-1] for each in self._ranges)])

    def __str__(self) -> str:
        """A spec for the same k."""
        ranges = (f"{each[0]}..{each[-1]}:{each.step}" for each in self._ranges)
        return ",".join(ranges) or format_k(self)

    def __contains__(self, k: object) -> bool:
        return k in self._singles or any(k in each for each in self._ranges)

    def __iter__(self) -> Iterator[int]:
        return iter(sorted(self._listed()))

    def __len__(self) -> int:
        return len(self._listed())

    def _listed(self) -> set[int]:
        if not self.is_short:
            raise UsageError(_TOO_MANY)
        return self._singles


def parse_k(spec: KSpec) -> list[int]:
    """The k of `3000`, `2500..5000`, `1000..5000:500`, a comma list, or integers; ascending."""
    return list(Selection(spec))


def one_k(k: int) -> int:
    try:
        k = index(k)
    except TypeError:
        raise UsageError(f"k must be an integer, not {k!r}") from None
    if not 2 <= k <= MAX_K:
        raise UsageError(f"k must be from 2 to {MAX_K}, not {k}")
    return k


def parse_integer(text: str, name: str) -> int:
    """Digits, or a power of ten such as `1e6`, `10^6` or `4*10^9`."""
    if _THOUSANDS.fullmatch(text):
        raise _commas(text, f"{name} is one integer")
    if not re.fullmatch(r"[-+]?[0-9]{1,130}", digits := _written_out(text.strip())):
        raise UsageError(f"{name} must be one integer, not {text!r}")
    return int(digits)


def _written_out(text: str) -> str:
    def digits(power: re.Match[str]) -> str:
        value = Fraction(power[1] or 1) * 10 ** int(power[2])
        return str(value) if value.denominator == 1 else power[0]

    return re.sub(rf"(?<![0-9]){_POWER}(?![0-9])", digits, text)


def _commas(text: str, why: str) -> UsageError:
    return UsageError(f"write {text} without its commas, as {text.replace(',', '')}: {why}")


def _range(part: str) -> range:
    match = _RANGE.fullmatch(_written_out(part))
    if not match:
        raise UsageError(f"{part!r} is not a k spec, such as 3000, 2500..5000 or 1000..5000:500")
    first, last, step = one_k(int(match[1])), one_k(int(match[2] or match[1])), int(match[3] or 1)
    if last < first:
        raise UsageError(f"the range {part} runs backwards")
    if not step:
        raise UsageError(f"the range {part} has a step of 0")
    return range(first, last + 1, step)


def format_k(ks: Iterable[int]) -> str:
    """A spec for ascending k."""
    spans: list[list[int]] = []
    for k in ks:
        if spans and spans[-1][1] == k - 1:
            spans[-1][1] = k
        else:
            spans.append([k, k])
    return ",".join(str(a) if a == b else f"{a}..{b}" for a, b in spans)


def parse_duration(duration: str | float) -> float:
    """The seconds in `90`, `90s`, `10m`, `2h` or `7d`."""
    if isinstance(duration, str):
        match = _DURATION.fullmatch(duration.strip().lower())
        seconds = float(match[1]) * _SECONDS[match[2]] if match else math.nan
    else:
        seconds = float(duration)
    if not 0 < seconds <= _MAX_SECONDS:
        raise UsageError(f"{duration!r} is not a duration of up to a year, such as 90s, 10m or 2h")
    return seconds
