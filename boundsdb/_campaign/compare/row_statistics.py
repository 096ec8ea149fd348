"""From the runs of one method at one k to their row."""

from collections.abc import Sequence
from math import sqrt
from statistics import NormalDist, fmean

from boundsdb._core.bound_records import Bound
from boundsdb._core.comparison_records import ComparedRun, Comparison

_Z = NormalDist().inv_cdf(0.975)


def row_of(
    runs: Sequence[ComparedRun], known: Bound, is_random: bool, interrupted: bool
) -> Comparison:
    runs = sorted(runs, key=lambda each: each.run)
    diameters = [each.diameter for each in runs if each.diameter]
    successes, seconds = sum(each.success for each in runs), sum(each.seconds for each in runs)
    rate = successes / len(runs)
    low, high = wilson_interval(successes, len(runs)) if is_random else (rate, rate)
    return Comparison(
        k=runs[0].k,
        method=runs[0].method,
        runs=len(runs),
        best=min(diameters, default=None),
        mean=fmean(diameters) if diameters else None,
        successes=successes,
        rate=rate,
        rate_low=low,
        rate_high=high,
        seconds=seconds / len(runs),
        seconds_to_success=seconds / successes if successes else None,
        published=known.published,
        known=known.diameter,
        failures=len(runs) - len(diameters),
        error=next((each.error for each in runs if each.error), None),
        each_run=tuple(runs),
        interrupted=interrupted,
    )


def wilson_interval(successes: int, runs: int) -> tuple[float, float]:
    """The rates from which so many successes are within 1.96 standard deviations."""

    def lower_end(count: int) -> float:
        spread = _Z * sqrt(count * (runs - count) / runs + _Z**2 / 4)
        return (count + _Z**2 / 2 - spread) / (runs + _Z**2) if count else 0.0

    return lower_end(successes), 1 - lower_end(runs - successes)
