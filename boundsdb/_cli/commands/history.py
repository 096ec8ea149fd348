"""`boundsdb history`."""

import sys
from collections.abc import Sequence
from dataclasses import fields
from typing import Annotated

import typer

import boundsdb
from boundsdb._cli.bound_sentences import how_found, print_both_bounds
from boundsdb._cli.print_layout import (
    print_fields,
    print_json,
    print_records,
    print_table,
    say,
)
from boundsdb._cli.shared_options import AsJson, NamedK, SomeK, if_single, needed_k, opened, option
from boundsdb._core.bound_records import as_row
from boundsdb._core.errors import UsageError
from boundsdb._core.phrases import UNCHECKED
from boundsdb._core.records import Entry
from boundsdb._reports.text_tables import as_csv


def history(
    context: typer.Context,
    spec: SomeK = None,
    named: NamedK = None,
    format: Annotated[str, option("NAME", "table, or csv for the claims and tuples.")] = "table",
    as_json: AsJson = False,
) -> None:
    """List every claim, tuple and search for a k, and how each came about.

    For several k it lists the claims and tuples alone.

    Example: boundsdb history 3000
    """
    if format not in ("table", "csv") or (as_json and format == "csv"):
        raise UsageError("give --format table, --format csv or --json")
    spec = needed_k(spec, named)
    if format == "table" and (k := if_single(spec)):
        _print_one_k(context, k, as_json)
        return
    with opened(context) as store:
        entries = store.history(spec)
    if as_json:
        print_json(entries)
    elif format == "csv":
        header = [each.name for each in fields(Entry)]
        rows = [list((vars(e) | {"parents": " ".join(e.parents)}).values()) for e in entries]
        sys.stdout.buffer.write(as_csv(header, rows).encode())
    elif entries:
        _print_entries(entries)
    else:
        say("No claim or tuple is stored for these k.")


def _print_one_k(context: typer.Context, k: int, as_json: bool) -> None:
    with opened(context) as store:
        entries, ancestors = store.history(k), store.ancestors(k)
        bound, searched, runs = store.answer(k), store.refutations(k), store.runs(k)
    if as_json:
        listed = {"history": entries, "ancestors": ancestors, "refutations": searched, "runs": runs}
        print_json(as_row(bound) | listed)
        return
    if entries:
        _print_entries(entries)
    else:
        say(f"No claim or tuple is stored for k = {k}.")
    if ancestors:
        print("\nThe tuples that those searches started from:")
        _print_entries(ancestors)
    if searched:
        print("\nExhaustive searches:")
        _print_searches(searched)
    if runs:
        print("\nRuns that included this k, and found nothing narrower for it:")
        print_records(("id", "started", "ended", "by", "method", "k"), runs)
    print()
    print_both_bounds(bound)


def _print_searches(searched: Sequence["boundsdb.Refutation"]) -> None:
    header = ("diameter", "state", "units done", "nodes", "origin", "date", "by", "from")
    rows = [
        (
            each.diameter,
            each.state,
            f"{each.done}/{each.units}",
            each.nodes,
            each.origin,
            each.ended[:10],
            ", ".join(each.by),
            ", ".join([*(f"run {run}" for run in each.runs), *each.sources]),
        )
        for each in searched
    ]
    print_table(header, rows)
    for machine in dict.fromkeys(machine for each in searched for machine in each.machines):
        print_fields(("Run on", machine))


def _print_entries(entries: Sequence["boundsdb.Entry"]) -> None:
    header = ("k", "diameter", "best before", "origin", "by", "date", "digest", "parents", "how")
    rows = [
        (
            e.k,
            e.diameter,
            e.beat,
            "retracted claim" if e.retracted else "ruled-out claim" if e.ruled_out else e.origin,
            e.by,
            e.date,
            (e.digest or "")[:8],
            ",".join(p[:8] for p in e.parents),
            _details(e),
        )
        for e in entries
    ]
    print_table(header, rows)


def _details(entry: "boundsdb.Entry") -> str:
    parts = (
        entry.run and f"run {entry.run}",
        entry.method and f"found by {how_found(entry)}",
        entry.source and not entry.task and f"from {entry.source}",
        entry.merged_from and f"merged from {entry.merged_from}",
        entry.verified_for_release and UNCHECKED,
        entry.fault and f"ITS TUPLE FAILED HERE, SO IT DOES NOT COUNT: {entry.fault}",
        entry.first and f"where it starts at {entry.first}",
        entry.comment or (entry.optimal and "marked optimal"),
    )
    return ", ".join(part for part in parts if isinstance(part, str) and part)
