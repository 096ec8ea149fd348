"""Xie and Wang's experiments: the sieves, the success rates, the variants, and f(v)."""

import argparse
import csv
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path

import boundsdb
from benchmarks.common import PAPER_KS, PUBLISHED, published_store, show, whole_comparison
from boundsdb.solver.method_catalogue import PAPER, SIEVES

Compare = Callable[..., list[boundsdb.Comparison]]

_SEED = 1
_FINER = {"N_R": 100, "starts": 1}
_RANDOM = _FINER | {"random_starts": 1}
_RATES: dict[str, Mapping[str, float]] = {
    "Defaults": {},
    "Defaults, T = 100": {"T": 100},
    "Finer regions": _RANDOM,
    "Finer regions, T = 100": _RANDOM | {"T": 100},
    "Finer regions, even starts": _FINER,
}

_BASE_VERSION = {"gamma": 0.01, "N_I2": 0}
_VARIANTS: list[dict[str, float]] = [
    {},
    {"T": 0},
    {"Level": 0},
    {"Level": 1},
    {"N_I1": 100},
    {"N_I1": 1000},
    {"N_I2": 10},
    {"gamma": 0.001},
    {"gamma": 0.1},
    {"gamma": 1},
]
_PARTS = ("sieves", "rates", "variants", "landscapes")


def _listed(settings: Mapping[str, float], equals: str, comma: str) -> str:
    return comma.join(f"{name}{equals}{value}" for name, value in settings.items())


def _method(settings: Mapping[str, float]) -> str:
    return f"{PAPER}:{_listed(settings, '=', ',')}" if settings else PAPER


def _show_by_k(
    title: str,
    rows: Iterable[boundsdb.Comparison],
    cell: Callable[[boundsdb.Comparison], str],
) -> None:
    """A line for each method, and a column for each k."""
    lines: dict[str, list[str]] = {}
    for row in rows:
        lines.setdefault(row.method, [row.method]).append(cell(row))
    show(title, ("method", *map(str, PAPER_KS)), lines.values())


def _excess(row: boundsdb.Comparison) -> str:
    return f"{row.mean - PUBLISHED[row.k]:.1f}" if row.mean else "-"


def sieves(compare: Compare) -> None:
    with Path(__file__).with_name("sieve-benchmarks.csv").open(encoding="utf-8") as file:
        published = {int(row["k"]): row for row in csv.DictReader(file)}
    rows, lines = compare(list(published), SIEVES), {k: [str(k)] for k in published}
    for row in rows:
        column = "primes_past_k" if row.method == "primes" else row.method.replace("-", "_")
        theirs = published[row.k].get(column)
        excess = f" ({row.best - int(theirs):+})" if theirs and row.best else ""
        lines[row.k].append(f"{row.best}{excess}")
    seconds = ["seconds at the last k", *(f"{row.seconds:.1f}" for row in rows[-len(SIEVES) :])]
    title = "Diameters, and their excess over the published ones"
    show(title, ("k", *SIEVES), [*lines.values(), seconds])


def rates(compare: Compare) -> None:
    def successes(row: boundsdb.Comparison) -> str:
        return f"{row.successes} ({100 * row.rate_low:.0f} to {100 * row.rate_high:.0f}%)"

    rows = compare(PAPER_KS, {name: _method(settings) for name, settings in _RATES.items()})
    _show_by_k("Successes, and the 95% interval of their rate", rows, successes)
    _show_by_k("Mean excess, and CPU seconds", rows, lambda r: f"{_excess(r)} in {r.seconds:.2f} s")


def variants(compare: Compare) -> None:
    methods = {
        _listed(change, " = ", ", ") or "BaseVer": _method(_BASE_VERSION | change)
        for change in _VARIANTS
    }
    rows = compare(PAPER_KS, methods)
    _show_by_k("Mean excess, and successes", rows, lambda r: f"{_excess(r)} ({r.successes})")


def landscapes(folder: Path) -> None:
    with published_store() as store:
        for k in PAPER_KS:
            store.plot("landscape", path := folder / f"landscape-{k}.png", k=k)
            print(f"Wrote {path}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=_PARTS, help=", ".join(_PARTS))
    parser.add_argument("--runs", type=int, default=100, help="By default the paper's 100.")
    parser.add_argument("--jobs", type=int, help="Runs at once. By default one for each core.")
    parser.add_argument("--output", type=Path, default=Path(), help="The folder for the pictures.")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(_PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    compare = partial(whole_comparison, runs=options.runs, seed=_SEED, workers=options.jobs)
    for table in (sieves, rates, variants):
        if table.__name__ in options.parts:
            table(compare)
    if "landscapes" in options.parts:
        landscapes(options.output)


if __name__ == "__main__":
    main()
