"""`boundsdb improve`."""

from collections.abc import Sequence
from typing import Annotated

import typer

import boundsdb
from boundsdb._cli import INTERRUPTED
from boundsdb._cli.bound_sentences import comparison_in_words
from boundsdb._cli.print_layout import print_json, print_table, say
from boundsdb._cli.shared_options import (
    AsJson,
    By,
    NamedK,
    Scheduler,
    SomeK,
    Workers,
    any_k,
    command_line,
    needed_k,
    one_of,
    opened,
    option,
)
from boundsdb._core.bound_records import margins_of
from boundsdb._core.errors import UsageError
from boundsdb._core.phrases import some_k, values_of_k
from boundsdb._core.records import gain
from boundsdb.solver.method_catalogue import DEFAULT, LARGEST_K, PAPER

_LIST_ALL, _LIST_BEST = 20, 10
"""A summary lists each k if there are only so many. Else it lists so many of the largest gains."""

_WHERE = "They come easily past k = 5000, as by `boundsdb improve --k 9990..10010 --time 20s`."


def improve(
    context: typer.Context,
    spec: SomeK = None,
    named: NamedK = None,
    time: Annotated[
        str | None,
        option(
            "DURATION",
            "Wall time for all of the k, such as 10m. By default 2m, or what a huge k needs.",
        ),
    ] = None,
    iterations: Annotated[
        int | None, option("N", "Work to do, in place of a time. The results then repeat.")
    ] = None,
    until: Annotated[
        str | None, option("D", "Leave a k once it is at this diameter, or at `published`.")
    ] = None,
    workers: Workers = None,
    seed: Annotated[int | None, option("N", "The random seed. By default one is drawn.")] = None,
    from_scratch: Annotated[
        bool, typer.Option("--from-scratch", help="Start from no stored tuple.")
    ] = False,
    start: Annotated[
        str | None, option("FILE", "Polish this tuple, and start from no other.")
    ] = None,
    method: Annotated[str, option("NAME", one_of(LARGEST_K))] = DEFAULT,
    param: Annotated[
        list[str] | None, option("NAME=VALUE", f"Set a parameter of {PAPER}, such as gamma=0.01.")
    ] = None,
    scheduler: Scheduler = None,
    by: By = None,
    as_json: AsJson = False,
) -> None:
    """Search for narrower tuples, and store them.

    It starts from the stored tuples, and also from scratch. Ctrl-C ends it, and nothing is lost.

    Example: boundsdb improve --k 2500..5000 --time 10m
    """
    with opened(context) as store:
        summary = store.improve(
            any_k(spec, named) if start else needed_k(spec, named),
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
            start=start,
        )
    if as_json:
        print_json(summary)
    else:
        _print_summary(context, summary)
    raise typer.Exit(INTERRUPTED if summary.status == "interrupted" else 0)


def _parameter(setting: str) -> tuple[str, float]:
    name, _, value = setting.partition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        raise UsageError(f"--param takes NAME=NUMBER, not {setting!r}") from None


def _print_summary(context: typer.Context, summary: "boundsdb.Summary") -> None:
    results = summary.results
    records = [result for result in results if result.record]
    say(
        f"Run {summary.run} {summary.status} after {summary.search_seconds:.1f} s on "
        f"{some_k([result.k for result in results])} (random seed {summary.seed})."
    )
    is_a_record = summary.start_verdict is not None and summary.start_verdict.record
    if summary.start_verdict and is_a_record:
        say(f"Your start is {comparison_in_words(summary.start_verdict)}")
    if start := summary.start:
        reached = f"{results[0].reached} at k = {results[0].k}" if results[0].reached else "nothing"
        say(f"From your {start.k}-tuple of diameter {start.diameter} it reached {reached}.")
    if records:
        say(f"It found records at {len(records)} of {values_of_k(len(results))}.")
    else:
        say("It found no further record." if is_a_record else f"It found no record. {_WHERE}")
    _print_results(results, records)
    if others := sum(result.narrowed and not result.record for result in results):
        say(f"At {values_of_k(others)} it stored a better tuple, which beats no known bound.")
    _print_against_published(summary)
    if any(result.narrowed and result.improvement for result in results):
        say(f"For the table of new bounds: {command_line(context, 'export --new')}")
    if records or is_a_record:
        say(f"For the table of your records: {command_line(context, 'export --mine')}")


def _print_results(
    results: Sequence["boundsdb.SearchResult"], records: list["boundsdb.SearchResult"]
) -> None:
    listed = results if len(results) <= _LIST_ALL else records
    if len(listed) > _LIST_ALL:
        say(f"The {_LIST_BEST} records that gain most:")
        listed = sorted(records, key=lambda each: -(gain(each.reached, each.known) or 0))
        listed = listed[:_LIST_BEST]
    if listed:
        header = "k", "found now", "best before", "narrower by", "published", "whose it was"
        rows = [
            (r.k, r.reached, r.known, gain(r.reached, r.known), r.published, r.whose)
            for r in listed
        ]
        print_table(header, rows)


def _print_against_published(summary: "boundsdb.Summary") -> None:
    results = summary.results
    new, level, wider, gained = margins_of((each.verified, each.published) for each in results)
    if new or level or wider:
        as_of = f" of {summary.published_as_of}" if summary.published_as_of else ""
        total = f", by {gained} in all" if new else ""
        say(f"The stored tuples for these k, against the published figures{as_of}:")
        say(f"{new} narrower (new bounds){total}; {level} equal; {wider} wider.", 2)
    if missing := sum(result.verified is None for result in results):
        say(f"There is no tuple yet for {missing} of these k: give the search more time.")
