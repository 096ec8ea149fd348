"""`boundsdb show`, `history`, `runs` and `status`."""

import sys
import textwrap
from collections.abc import Sequence

import typer

from boundsdb._cli.common import AsJson, OneK, counted, opened, print_json
from boundsdb._ground.errors import InputError
from boundsdb._ground.records import Entry
from boundsdb._ground.text import printable
from boundsdb._reports.tables import as_table

_SHOWN_ON_A_TERMINAL = 400


def show(context: typer.Context, k: OneK, as_json: AsJson = False) -> None:
    """Print the bounds for K, its best tuple and its provenance.

    Example: boundsdb show 50
    """
    with opened(context) as store:
        bounds, entry, elements = store.bounds(k), store.best_entry(k), store.best_tuple(k)
    if not bounds:
        raise InputError(_nothing_for(k))
    bound = bounds[0]
    if as_json:
        print_json(vars(bound) | {"provenance": entry, "tuple": elements})
        return
    gain = f", narrower by {bound.improvement}" if bound.improvement else ""
    _print_fields(
        ("k", k),
        (
            "best bound",
            f"{bound.diameter} ({bound.by or 'finder unknown'}, {bound.date or 'undated'})",
        ),
        ("published", f"{bound.published or 'none'}{', proven optimal' if bound.optimal else ''}"),
        ("verified", f"{bound.verified}{gain}" if entry else "no tuple is held"),
    )
    if entry and elements:
        _print_fields(("tuple", f"{_name(entry)}, {entry.origin}, {_how(entry)}"))
        _print_elements(elements)


def _print_elements(elements: Sequence[int]) -> None:
    words = list(map(str, elements))
    abridged = sys.stdout.isatty() and len(words) > _SHOWN_ON_A_TERMINAL
    print(textwrap.fill(" ".join([*words[:30], "...", *words[-30:]] if abridged else words), 100))
    if abridged:
        print("For every element, use --json or send the output to a file.")


def history(context: typer.Context, k: OneK, as_json: AsJson = False) -> None:
    """List every bound ever held for K, with its lineage.

    Example: boundsdb history 3000
    """
    with opened(context) as store:
        entries, ancestors = store.history(k), store.ancestors(k)
    if not entries:
        raise InputError(_nothing_for(k))
    if as_json:
        print_json({"k": k, "history": entries, "ancestors": ancestors})
        return
    print(_entries(entries), end="")
    if ancestors:
        print("\nAncestors:\n" + _entries(ancestors), end="")


def _entries(entries: Sequence[Entry]) -> str:
    header = ("k", "diameter", "beat", "origin", "by", "date", "tuple", "parents", "how")
    rows = [
        (
            e.k,
            e.diameter,
            e.beat,
            e.origin,
            e.by,
            e.date,
            _name(e),
            ",".join(p[:8] for p in e.parents),
            _how(e),
        )
        for e in entries
    ]
    return as_table(header, rows)


def _name(entry: Entry) -> str:
    return (entry.digest or "")[:8]


def _how(entry: Entry) -> str:
    parts = (
        entry.run and f"run {entry.run}",
        entry.method and f"{entry.method} with seed {entry.seed} and budget {entry.budget}",
        entry.source and not entry.method and f"from {entry.source}",
        entry.first and f"where it starts at {entry.first}",
        entry.comment or (entry.optimal and "optimal"),
    )
    return ", ".join(part for part in parts if isinstance(part, str) and part)


def runs(context: typer.Context, as_json: AsJson = False) -> None:
    """List the runs of improve.

    Example: boundsdb runs
    """
    with opened(context) as store:
        listed = store.runs()
    if as_json:
        print_json(listed)
        return
    header = ("id", "status", "started", "ended", "by", "method", "k", "seed", "tuples", "records")
    print(as_table(header, [[getattr(run, name) for name in header] for run in listed]), end="")


def status(context: typer.Context, as_json: AsJson = False) -> None:
    """Print the store at a glance.

    Example: boundsdb status
    """
    with opened(context) as store:
        now = store.status()
    if as_json:
        print_json(now)
        return
    as_of = f", as of {now.published_as_of}" if now.published_as_of else ""
    _print_fields(
        ("store", store.path),
        ("published", f"{now.published} k{as_of}; {now.optimal} proven optimal"),
        ("verified", f"{now.verified} k"),
        ("new", f"{now.new} k narrower than published; {now.level} level, {now.wider} wider"),
        (
            "history",
            ", ".join(map(counted, (now.claims, now.tuples, now.runs), ("claim", "tuple", "run"))),
        ),
    )
    for warning in now.warnings:
        print(warning, file=sys.stderr)


def _print_fields(*fields: tuple[str, object]) -> None:
    for name, value in fields:
        print(f"{name:<11} {printable(str(value))}")


def _nothing_for(k: int) -> str:
    return f"the store has no bound for k = {k}: `boundsdb improve --k {k}` searches for one"
