"""Whole runs on all cores, from the published figures alone."""

import argparse

from benchmarks.common import command, published_store, show

_RUNS = {
    "optima": "--k 2..342 --until published --time 120s",
    "5511": "--k 5511 --time 60s",
    "35265": "--k 35265 --time 10s",
    "110070": "--k 110070 --time 15s",
    "309661": "--k 309661 --time 30s",
    "1624545": "--k 1624545 --time 2m",
    "5089150": "--k 5089150 --time 5m",
    "73807570": "--k 73807570 --time 5m",
    "3340375663": "--k 3340375663 --time 45m",
}


def _result(results: list[dict[str, int]]) -> dict[str, int | None]:
    if len(results) == 1:
        return {"diameter": results[0]["reached"], "published": results[0]["published"]}
    gains = [r["published"] - r["reached"] for r in results if r["reached"]]
    return {
        "verified": len(gains),
        "narrower": sum(gain > 0 for gain in gains),
        "in all": sum(gain for gain in gains if gain > 0),
        "best gain": max(gains),
        "wider": sum(gain < 0 for gain in gains),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="*", default=list(_RUNS), help=", ".join(_RUNS))
    parser.add_argument("--seed", default="1")
    parser.add_argument("--by", default="benchmark", help="Who gets the credit.")
    parser.add_argument("--keep", metavar="STORE", help="Merge what is found into this store.")
    options = parser.parse_args()
    for name in options.runs:
        with published_store() as store:
            line = (*_RUNS[name].split(), "--seed", options.seed, "--by", options.by, "--json")
            measured = command(store.path, "improve", *line)
            if options.keep:
                command(options.keep, "import", str(store.path))
        run = measured.json
        figures: dict[str, int | str | None] = {
            **_result(run["results"]),
            "seconds": f"{run['search_seconds']:.1f}",
            "cores busy": f"{measured.cpu_seconds / measured.seconds:.2f}",
            "peak MB": measured.megabytes,
            "verify and store": f"{run['store_seconds'] / measured.cpu_seconds:.1%}",
        }
        show(f"improve {_RUNS[name]}", list(figures), [list(figures.values())])


if __name__ == "__main__":
    main()
