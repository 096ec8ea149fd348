"""The inverse question: the most elements of an admissible set among x consecutive integers."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from operator import index

from boundsdb._bounds.credit import bounds_of
from boundsdb._bounds.dataset_interface import Dataset
from boundsdb._bounds.prime_counts import count_primes
from boundsdb._core.bound_records import Bound, LowerFrom
from boundsdb._core.errors import UsageError

MOST_X = 10**11
"""The widest published tuple fits. Past this, counting the primes takes seconds."""


@dataclass(frozen=True)
class Densest:
    """How many elements an admissible set can have among x consecutive integers.

    Attributes:
        x: How many integers there are.
        at_least: So many elements fit.
        at_most: No more than so many fit.
        primes: The number of primes up to x.
        diameter: The diameter in which `at_least` elements fit.
        verified: Whether a verified tuple shows that, and not only a claim.
        lower: The diameter that one more than `at_most` elements need.
        lower_from: What that rests on, as in a `Bound`.
        verified_for_release: The release that verified its large record, if you have not.
        upper_file: The imported file that `diameter` rests on, if no tuple shows it.
        lower_file: The imported files that `lower` rests on.
        implied_from: The larger k that implies the upper bound, if one does.
    """

    x: int
    at_least: int
    at_most: int
    primes: int
    diameter: int
    verified: bool
    lower: int
    lower_from: LowerFrom
    verified_for_release: str | None = None
    upper_file: str | None = None
    lower_file: str | None = None
    implied_from: int | None = None


def check_x(x: int) -> int:
    try:
        x = index(x)
    except TypeError:
        raise UsageError(f"X must be an integer, not {x!r}") from None
    if x < 1:
        raise UsageError(f"X counts consecutive integers, so it must be at least 1, not {x}")
    if x > MOST_X:
        raise UsageError(f"X = {x} is out of reach: the primes are counted up to 10^11")
    return x


def densest(data: Dataset, x: int) -> Densest:
    """The largest k with H(k) < x, from both sides."""
    bound_index = data.bound_index()

    def fits(k: int, windows: bool = True) -> bool:
        return (bound_index.answer(k, windows).diameter or x) < x

    # Listing tuples is costly, so that starts from a k that is known to fit without it.
    own = (k for k in reversed(bound_index.ks()) if 2 * (k - 1) < x)
    at_least = _last(fits, next((k for k in own if fits(k, windows=False)), 1))
    at_most = _last(lambda k: not bound_index.rules_out(k, (x - 1) // 2 * 2), at_least)
    past = bound_index.answer(at_most + 1, windows=False)
    (best,) = bounds_of(data, [at_least]) if at_least > 1 else [Bound(1, 0, upper_from="tuple")]
    return Densest(
        x,
        at_least,
        at_most,
        primes=count_primes(x),
        diameter=best.diameter or 0,
        verified=best.is_verified,
        lower=past.lower,
        lower_from=past.lower_from,
        verified_for_release=best.verified_for_release if best.is_verified else None,
        upper_file=best.upper_file,
        lower_file=past.lower_file,
        implied_from=best.implied_from,
    )


def _last(holds: Callable[[int], bool], start: int) -> int:
    """The last k for which something holds, which does from `start` up to there."""
    step = 1
    while holds(start + step):
        start, step = start + step, 2 * step
    return start + bisect_left(range(start + 1, start + step), True, key=lambda k: not holds(k))
