"""The picture of both sides against the primes."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from boundsdb._bounds.prime_counts import kth_primes
from boundsdb._core.bound_records import Bound
from boundsdb._reports.plot_style import COLOURS, Axes, Figure, add_legend, split_by_k, titled

_NEAR = 500
"""Up to here the two sides and the primes are close, and are drawn as differences."""

_UPPER = "upper bound"
_SERIES = {
    _UPPER: COLOURS[0],
    "lower bound, by our search": COLOURS[2],
    "lower bound, imported search": COLOURS[3],
    "lower bound, published": COLOURS[1],
    "lower bound, from smaller k": COLOURS[6],
    "lower bound, large sieve": COLOURS[4],
}


def both_sides(bounds: Sequence[Bound]) -> Figure:
    """Where an upper bound is under the line, an admissible set is denser than the primes."""
    figure = titled("Both bounds on H(k) against the primes: p is the k-th prime")
    labels = "bound less (p - 1)", "bound / (p - 1)"
    for axes, part, is_near in split_by_k(figure, bounds, _NEAR, labels):
        sides, primes = _sides(part), _primes(part)
        _draw(axes, part, sides - primes if is_near else sides / primes, 0 if is_near else 1)
    drawn = {line.get_label() for axes in figure.axes for line in axes.lines}
    key = {label: colour for label, colour in _SERIES.items() if label in drawn}
    add_legend(figure, key, line="the primes")
    return figure


def _sides(bounds: Sequence[Bound]) -> NDArray[np.int64]:
    return np.array([[b.diameter for b in bounds], [b.lower for b in bounds]], np.int64)


def _primes(bounds: Sequence[Bound]) -> NDArray[np.int64]:
    return kth_primes(np.array([bound.k for bound in bounds], np.int64)) - 1


def _lower_series(bound: Bound) -> str:
    if bound.lower_from.startswith("split of"):
        return "lower bound, from smaller k"
    return f"lower bound, {'by our search' if bound.lower_from == 'search' else bound.lower_from}"


def _draw(
    axes: Axes, bounds: Sequence[Bound], sides: NDArray[np.int64 | np.float64], primes: int
) -> None:
    """The upper bound is the smaller dot, so that both show where they meet."""
    axes.axhline(primes, color="black", linewidth=0.8)
    ks, (upper, lower) = np.array([bound.k for bound in bounds]), sides
    series = np.array([_lower_series(bound) for bound in bounds])
    size = 2.5 if len(bounds) > 100 else 6
    for label, _ in Counter(series.tolist()).most_common():  # A rare kind is drawn on top.
        rows = series == label
        axes.plot(ks[rows], lower[rows], ".", color=_SERIES[label], ms=2.2 * size, label=label)
    if bounds:
        axes.plot(ks, upper, ".", color=_SERIES[_UPPER], ms=size, label=_UPPER)
