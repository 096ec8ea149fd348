"""Published diameters. Each counts unless a lower bound rules it out."""

from bisect import bisect_right
from collections.abc import Iterable
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from boundsdb._bounds.best_lower_bound import BestLowerBounds
from boundsdb._bounds.implied_bounds import NO_BOUND
from boundsdb._core.bound_records import Implied


class Claims:
    def __init__(self, claims: Iterable[tuple[int, int]]) -> None:
        pairs = sorted(set(claims))
        self._by_k: dict[int, list[int]] = {}
        for k, diameter in pairs:
            self._by_k.setdefault(k, []).append(diameter)
        self._ks = [k for k, _ in pairs]
        self._sizes, self._diameters = np.array(pairs, np.int64).reshape(-1, 2).T.copy()
        # From each claim on: the least width beyond gaps of 2, and the least mean gap.
        self._least_extra = _least_from(self._diameters // 2 * 2 - 2 * (self._sizes - 1))
        self._least_spacing = _least_from(self._diameters / (self._sizes - 1))

    def ks(self) -> Iterable[int]:
        return self._by_k.keys()

    def ruled_out(self, k: int, best_lowers: BestLowerBounds) -> list[int]:
        return [each for each in self._by_k.get(k, ()) if best_lowers.rules_out(k, each)]

    def best(self, k: int, best_lowers: BestLowerBounds) -> int | None:
        return next(
            (each for each in self._by_k.get(k, ()) if not best_lowers.rules_out(k, each)), None
        )

    def implied(
        self, k: int, lower: int, upper_bound: int | None, best_lowers: BestLowerBounds
    ) -> Implied | None:
        """The best that a larger claim implies, if it is under the upper bound."""
        first, upper_bound = bisect_right(self._ks, k), upper_bound or NO_BOUND
        # A claim that is not twice as long only sheds gaps of 2. Rounding takes less than 4.
        if (
            self._least_extra[first] + 2 * (k - 1) >= upper_bound
            and self._least_spacing[bisect_right(self._ks, 2 * k - 2)] * (k - 1) >= upper_bound + 4
        ):
            return None
        widths = _mean_width(k, self._sizes[first:], self._diameters[first:])
        for row in widths.argsort(kind="stable")[: (widths < upper_bound).sum()]:
            size, diameter = self._ks[first + row], int(self._diameters[first + row])
            if widths[row] >= lower and not best_lowers.rules_out(size, diameter):
                return Implied(k, int(widths[row]), size)
        return None


def _mean_width(k: Any, size: Any, diameter: Any) -> Any:
    """A claimed tuple is known by its size alone. It is k-tuples end to end, and spare gaps.

    Each figure may be an integer or an array.
    """
    parts, spare = divmod(size - 1, k - 1)
    return (diameter // 2 - spare) // parts * 2


def _least_from(values: NDArray[np.int64 | np.float64]) -> list[float]:
    return [*np.minimum.accumulate(values[::-1])[::-1].tolist(), inf]
