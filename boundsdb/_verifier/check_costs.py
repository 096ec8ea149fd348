"""Foresee what a short certificate takes to check. No certificate passes on these estimates."""

from math import exp, log
from typing import NamedTuple

from boundsdb._core.errors import TooCostlyError
from boundsdb._core.free_memory import free_memory
from boundsdb._core.records import Certificate
from boundsdb._verifier.residue_classes import listed_between

_MOST_WORDS = 5e13
_SPARE_BYTES = 2**28

MANY_COLUMNS, WHEEL_SHARE = 2**16, 0.6
"""If a prime must try more columns than the first, this share of the window is copied."""


class Stretch(NamedTuple):
    """The primes with low <= p < high, and about how many columns each tries.

    A plain scan would read `words` for them. Ours takes about `seconds` of one core.
    """

    low: int
    high: int
    columns: float
    words: float
    seconds: float


def columns_to_try(k: int, p: float) -> float:
    """About how many columns of p there are to each empty one.

    A column holds k / p elements on average. The small primes make the columns more alike than
    chance would, by a factor that is fitted to sieves with two centres from k = 5e6 to 3e9.
    """
    mean = k / p
    return exp(min(mean * (1 + 4.42 / log(k) + 0.004 * (mean - 10)), 30))


def stretches(short: Certificate) -> list[Stretch]:
    """They cover the primes past `up_to`, and reckon that each one not listed needs a scan."""
    k, low, result = short.k, (short.reach + 1) | 1, []
    while low <= k:
        high = min(low + 2 * max(low // 512, 512), k + 1)
        count = max((high - low) / log(high) - len(listed_between(low, high, short.classes)), 1)
        columns = min(low, 256 + columns_to_try(k, low))
        rows = count * (short.diameter / low + 2) / 2
        words = rows * columns / 64
        seconds = 3e-11 * words + 2.5e-8 * rows * (columns / 256) ** 0.3
        result.append(Stretch(low, high, columns, words, seconds))
        low = high
    return result


def core_seconds(short: Certificate) -> tuple[float, float]:
    """For its sieve and for its scan."""
    return 3e-9 * short.diameter, sum(stretch.seconds for stretch in stretches(short))


def bytes_to_check(diameter: int, primes: float) -> float:
    """The window, its copy without what 3, 5 and 7 strike, and the primes that strike."""
    return diameter / 16 * (1 + WHEEL_SHARE * 48 / 105) + 8 * primes


def refuse_the_costly(short: Certificate) -> None:
    words = sum(stretch.words for stretch in stretches(short))
    if words > _MOST_WORDS:
        raise TooCostlyError(
            f"its scan would take too long: with up_to = {short.up_to} it would read about "
            f"{words:.0e} words, and the limit is {_MOST_WORDS:.0e}. Raise up_to to "
            f"{short.k // 12} or more, and list the classes below it that are not the rule's"
        )
    primes = 1.2 * short.reach / log(short.reach) + len(short.classes)
    need_memory(bytes_to_check(short.diameter, primes), "its scan")


def need_memory(size: float, what: str) -> None:
    needed, free = size + _SPARE_BYTES, free_memory()
    if needed > free:
        raise TooCostlyError(
            f"{what} needs {needed / 1e9:.1f} GB of memory, and only {free / 1e9:.1f} GB is free"
        )
