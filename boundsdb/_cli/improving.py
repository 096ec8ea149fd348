"""`boundsdb improve`."""

import shlex
from typing import Annotated

import typer

import boundsdb
from boundsdb._cli import INTERRUPTED
from boundsdb._cli.common import AsJson, opened, print_json
from boundsdb._ground.errors import UsageError
from boundsdb._reports.report import published_figures
from boundsdb._reports.tables import as_table
from boundsdb.solver.catalogue import DEFAULT, LARGEST_K, PAPER

_LIST_ALL = 20
"""The summary of a run on no more k than this lists each of them."""


def _option(metavar: str, help: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(metavar=metavar, help=help)
    return option


def improve(
    context: typer.Context,
    k: Annotated[
        str,
        typer.Option(
            "--k", metavar="SPEC", help="3000, 2500..5000, 1000..5000:500, or a comma list."
        ),
    ],
    time: Annotated[
        str | None, _option("DURATION", "Wall time for all of the k, such as 10m. By default 2m.")
    ] = None,
    iterations: Annotated[
        int | None, _option("N", "Work in place of time: the same results on any workers.")
    ] = None,
    until: Annotated[
        str | None, _option("D", "Leave a k once it is at this diameter, or at `published`.")
    ] = None,
    workers: Annotated[int | None, _option("N", "Local workers. By default one a core.")] = None,
    seed: Annotated[int | None, _option("N", "By default random, and recorded.")] = None,
    from_scratch: Annotated[
        bool, typer.Option("--from-scratch", help="Use no stored tuple as a seed.")
    ] = False,
    method: Annotated[str, _option("NAME", f"One of {', '.join(LARGEST_K)}.")] = DEFAULT,
    param: Annotated[
        list[str] | None, _option("NAME=VALUE", f"Set a parameter of {PAPER}, such as gamma=0.01.")
    ] = None,
    scheduler: Annotated[str | None, _option("ADDRESS", "Run on a Dask cluster.")] = None,
    by: Annotated[
        str | None, _option("NAME", "Who gets the credit. By default your login.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Search for narrower tuples, seeded from the stored ones.

    Example: boundsdb improve --k 2500..5000 --time 10m
    """
    with opened(context) as store:
        summary = store.improve(
            k,
            time=time,
            iterations=iterations,
            until=until,
            method=method,
            parameters=dict(map(_parameter, param or [])),
            from_scratch=from_scratch,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            by=by,
        )
    if as_json:
        print_json(summary)
    else:
        _print_summary(summary, f"--db {shlex.quote(str(context.obj))} " if context.obj else "")
    raise typer.Exit(INTERRUPTED if summary.status == "interrupted" else 0)


def _parameter(setting: str) -> tuple[str, float]:
    name, _, value = setting.partition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        raise UsageError(f"--param takes NAME=NUMBER, not {setting!r}") from None


def _print_summary(summary: "boundsdb.Summary", db_option: str) -> None:
    results = summary.results
    new = [result for result in results if (result.improvement or 0) > 0]
    ours = [result for result in new if result.narrowed]
    if listed := results if len(results) <= _LIST_ALL else ours:
        rows = [
            (r.k, r.reached, r.before, r.published, max(r.improvement or 0, 0) or None)
            for r in listed
        ]
        print(as_table(("k", "this run", "held before", "published", "improvement"), rows))
    print(
        f"Run {summary.run} {summary.status} after {summary.search_seconds:.1f} s "
        f"(seed {summary.seed})."
    )
    print(
        f"This run found narrower tuples than the store held for "
        f"{sum(r.narrowed for r in results)} of {len(results)} k, and {len(ours)} of them are new."
    )
    print(f"Already held before this run: {len(new) - len(ours)} more new bounds among these k.")
    level = sum(result.improvement == 0 for result in results)
    wider = sum((result.improvement or 0) < 0 for result in results)
    missing = sum(result.verified is None for result in results)
    print(
        f"Against {published_figures(summary.published_as_of)}: {len(new)} narrower (new), "
        f"{level} level, {wider} wider" + (f", {missing} with no tuple yet." if missing else ".")
    )
    print(f"For the table of new bounds: boundsdb {db_option}export --new")
