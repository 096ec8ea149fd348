"""`boundsdb improve`."""

import shlex
from collections.abc import Sequence
from textwrap import wrap
from typing import Annotated

import typer

import boundsdb
from boundsdb._cli import INTERRUPTED
from boundsdb._cli.print_layout import print_json, print_table, say
from boundsdb._cli.shared_options import (
    AsJson,
    By,
    NamedK,
    Scheduler,
    SomeK,
    Workers,
    needed_k,
    opened,
    option,
)
from boundsdb._core.errors import UsageError
from boundsdb._core.phrases import published_as_of_in_words, values_of_k
from boundsdb._core.safe_text import counted
from boundsdb.solver.method_catalogue import DEFAULT, LARGEST_K, PAPER

_METHODS = "\b\nOne of these:\n" + "\n".join(wrap(", ".join(LARGEST_K), 50, break_on_hyphens=False))
"""Wrapped here, since the help would break a name at its hyphen."""

_LIST_ALL, _LIST_BEST = 20, 10
"""A summary lists each k if there are only so many. Else it lists so many of the largest gains."""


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
    method: Annotated[str, option("NAME", _METHODS)] = DEFAULT,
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
            needed_k(spec, named),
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
    listed = list(results) if len(results) <= _LIST_ALL else ours
    if len(listed) > _LIST_ALL:
        best = sorted(ours, key=lambda result: -(result.improvement or 0))[:_LIST_BEST]
        say(f"The {_LIST_BEST} diameters that beat the published ones by most:")
        rows = [(each.k, each.reached, each.published, each.improvement) for each in best]
        print_table(("k", "found now", "published", "narrower by"), rows)
    elif listed:
        header = "k", "found now", "best before", "its source", "published", "narrower by"
        print_table(header, list(map(_row, listed)))
    say(
        f"Run {summary.run} {summary.status} after {summary.search_seconds:.1f} s "
        f"(random seed {summary.seed})."
    )
    _print_gains(results, len(ours))
    if earlier := len(new) - len(ours):
        say(f"From before this run, the store has {counted(earlier, 'new bound')} among these k.")
    _print_against_published(summary, new)
    if new:
        say(f"For the table of new bounds: `boundsdb {db_option}export --new`")


def _row(result: "boundsdb.SearchResult") -> tuple[int | str | None, ...]:
    whence = "published" if result.known == result.published else "stored"
    whence = f"from k = {result.implied_from}" if result.implied_from else whence
    gain = max(result.improvement or 0, 0) or None
    return result.k, result.reached, result.known, result.known and whence, result.published, gain


def _print_gains(results: Sequence["boundsdb.SearchResult"], new: int) -> None:
    found = [result for result in results if result.narrowed]
    unpublished = sum(result.record and result.published is None for result in found)
    if new:
        say(f"It found new bounds at {new} of {values_of_k(len(results))}.")
    if unpublished:
        ks = values_of_k(unpublished)
        say(f"It beat the best bound known at {ks} with no published diameter.")
    if others := len(found) - new - unpublished:
        say(
            f"At {values_of_k(others)} it added a first or a narrower tuple, but no new bound: "
            "a published diameter or a part of a larger tuple is as narrow."
        )
    if not found:
        say("It found nothing narrower than the stored tuples.")


def _print_against_published(
    summary: "boundsdb.Summary", new: list["boundsdb.SearchResult"]
) -> None:
    results = summary.results
    if any(result.published for result in results):
        level = sum(result.improvement == 0 for result in results)
        wider = sum((result.improvement or 0) < 0 for result in results)
        total = f", by {sum(result.improvement or 0 for result in new)} in all" if new else ""
        figures = published_as_of_in_words(summary.published_as_of)
        say(f"The stored tuples for these k, against {figures}:")
        say(f"{len(new)} narrower (new bounds){total}; {level} equal; {wider} wider.", indent=2)
    if missing := sum(result.verified is None for result in results):
        say(f"There is no tuple yet for {missing} of these k: give the search more time.")
