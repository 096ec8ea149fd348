"""How near to the bundled diameters a run of `improve` comes, beside another release of boundsdb.

Each run starts from the published figures alone, on all cores. The two releases take turns, and the
other one gets twice the time. Past k = 5000 the excess may be negative, since most of the bundled
bounds there are parts of larger tuples.
"""

import argparse
import sys
import tempfile
from pathlib import Path
from statistics import mean

from benchmarks.common import bundled_diameters, command, show
from boundsdb._core.bound_records import margins_of

_RUNS = ("2500..5000:5", "2500..5000:15", "2500..5000:30", "1000..2499:8", "12000..14000:6")


def _figures(python: str, ks: str, seconds: float, seed: int, keep: str | None) -> list[int]:
    with tempfile.TemporaryDirectory() as folder:
        store = Path(folder, "run.db")
        command(store, "import", "--bundled", "--no-tuples", python=python)
        options = f"--k {ks} --time {seconds} --seed {seed} --by boundsdb --json".split()
        results = command(store, "improve", *options, python=python).json["results"]
        if keep:
            command(Path(keep), "import", str(store))
    found = [each for each in results if each["reached"]]
    bundled = bundled_diameters([each["k"] for each in found])
    margins = margins_of((each["reached"], each["published"]) for each in found)
    return [
        sum(each["reached"] - bundled[each["k"]] for each in found),
        margins.new,
        margins.wider,
        len(results) - len(found),
        sum(each["reached"] < bundled[each["k"]] for each in found),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="*", default=_RUNS, metavar="K:SECONDS")
    parser.add_argument("--baseline", metavar="PYTHON", help="One that has the other release.")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--keep", metavar="STORE", help="Merge what is found into this store.")
    options = parser.parse_args()
    header = (
        "release",
        "seconds",
        "excess",
        "narrower",
        "wider",
        "no tuple",
        "records",
        "each excess",
    )
    for run in options.runs:
        ks, seconds = run.split(":")
        releases = {"this": (sys.executable, float(seconds))}
        releases |= {"other": (options.baseline, 2 * float(seconds))} if options.baseline else {}
        figures: dict[str, list[list[int]]] = {name: [] for name in releases}
        for seed in range(1, options.seeds + 1):
            for name, (python, time) in releases.items():
                figures[name].append(_figures(python, ks, time, seed, options.keep))
        rows = [
            (
                *(name, f"{releases[name][1]:g}"),
                *(round(mean(column)) for column in zip(*each, strict=True)),
                " ".join(str(one[0]) for one in each),
            )
            for name, each in figures.items()
        ]
        show(f"improve --k {ks}, as means", header, rows)


if __name__ == "__main__":
    main()
