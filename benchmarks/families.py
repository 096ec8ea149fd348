"""Draw where each family of starts wins: each searches alone, for one task a band, with no seed."""

import argparse
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.common import PUBLISHED
from boundsdb.solver import run_method
from boundsdb.solver.inputs_and_outputs import Target, never_stop
from boundsdb.solver.method_catalogue import DEFAULT, LARGEST_BAND_K, SCHINZEL, TWO_CENTRES

_STYLES = {SCHINZEL: ("Shifted Schinzel", "#b35806"), TWO_CENTRES: ("Two centres", "#2166ac")}
_WALKS = {SCHINZEL: 300, TWO_CENTRES: 100}


def _excess(family: str, ks: range) -> dict[int, int]:
    targets = [Target(k, published=PUBLISHED[k]) for k in ks]
    outcome = run_method.solve(
        DEFAULT, {"family": family}, targets, [], ks[0], _WALKS[family], never_stop()
    )
    return {k: diameter - PUBLISHED[k] for k, diameter in outcome.reached.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("families.png"))
    bands = [range(k, k + 30) for k in range(501, 5000, 30)]
    bands += [range(k, k + 1) for k in sorted(PUBLISHED) if 5000 < k <= LARGEST_BAND_K]
    figure = Figure(figsize=(11, 4.2), layout="constrained")
    table, beyond = figure.subplots(1, 2, width_ratios=[3, 1])
    with ThreadPoolExecutor() as pool:
        for family, (label, colour) in _STYLES.items():
            found = [
                pair for band in pool.map(partial(_excess, family), bands) for pair in band.items()
            ]
            table.plot(
                *zip(*((k, d) for k, d in found if k <= 5000), strict=True),
                ".",
                ms=2,
                c=colour,
                label=label,
            )
            shares = ((k, 100 * d / PUBLISHED[k]) for k, d in found if k > 5000)
            beyond.semilogx(*zip(*shares, strict=True), "o", ms=4, c=colour)
    for axes, unit in ((table, ""), (beyond, ", in %")):
        axes.axhline(0, c="black", lw=0.6)
        axes.set(xlabel="k", ylabel=f"Diameter less the published one{unit}")
    beyond.set_xticks([5000, 10000, 20000, 40000], ["5000", "10000", "20000", "40000"])
    beyond.minorticks_off()
    table.legend(markerscale=5, loc="lower left")
    figure.savefig(parser.parse_args().output, dpi=110)


if __name__ == "__main__":
    main()
