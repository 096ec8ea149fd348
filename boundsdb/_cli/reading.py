"""`boundsdb history`, `runs` and `status`."""

import sys
from collections import Counter
from collections.abc import Mapping, Sequence

import typer

from boundsdb._cli.print_layout import print_fields, print_records, print_table
from boundsdb._cli.progress_display import Display
from boundsdb._cli.shared_options import AsJson, NamedK, OneK, opened, print_json, single_k
from boundsdb._cli.sides import both_sides
from boundsdb._core.records import Entry
from boundsdb._core.refutation_records import Refutation
from boundsdb._core.safe_text import counted
from boundsdb._jobs.compare_with_known import warn
from boundsdb._reports.report_data import DEFERRED_IN_WORDS, OPTIMAL_IN_WORDS, verified_in_words

LACKS_PUBLISHED = "This store lacks the published figures: `boundsdb import` adds them."


def history(
    context: typer.Context, size: OneK = None, named: NamedK = None, as_json: AsJson = False
) -> None:
    """List every bound ever stored for K, with its lineage.

    Example: boundsdb history 3000
    """
    k = single_k(size, named)
    with opened(context) as store:
        entries, ancestors = store.history(k), store.ancestors(k)
        answer, searched = store.answer(k), store.refutations(k)
    for warning in answer.warnings:
        print(warning, file=sys.stderr)
    if as_json:
        lower = {"lower": answer.lower.diameter, "lower_from": answer.lower.origin}
        listed = {"k": k, "history": entries, "ancestors": ancestors, "refutations": searched}
        print_json(listed | {"diameter": answer.diameter} | lower)
        return
    if entries:
        _print_entries(entries)
    else:
        print(f"No claim or tuple is held for k = {k}.")
    if ancestors:
        print("\nAncestors:")
        _print_entries(ancestors)
    if searched:
        print("\nExhaustive searches:")
        _print_searches(searched)
    print()
    print_fields(*both_sides(answer))


def _print_searches(searched: Sequence[Refutation]) -> None:
    header = ("diameter", "state", "units", "nodes", "origin", "date", "by", "from")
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
        print_fields(("run on", machine))


def _print_entries(entries: Sequence[Entry]) -> None:
    header = ("k", "diameter", "beat", "origin", "by", "date", "tuple", "parents", "how")
    rows = [
        (
            e.k,
            e.diameter,
            e.beat,
            "retracted claim" if e.retracted else "ruled-out claim" if e.ruled_out else e.origin,
            e.by,
            e.date,
            name(e),
            ",".join(p[:8] for p in e.parents),
            how(e),
        )
        for e in entries
    ]
    print_table(header, rows)


def name(entry: Entry) -> str:
    return (entry.digest or "")[:8]


def how(entry: Entry) -> str:
    parts = (
        entry.run and f"run {entry.run}",
        entry.method and f"{entry.method} with seed {entry.seed} and budget {entry.budget}",
        entry.source and not entry.method and f"from {entry.source}",
        entry.verified_for_release and verified_in_words(entry.verified_for_release),
        entry.fault and f"WHERE IT FAILED AND DOES NOT COUNT: {entry.fault}",
        entry.first and f"where it starts at {entry.first}",
        entry.comment or (entry.optimal and "optimal"),
    )
    return ", ".join(part for part in parts if isinstance(part, str) and part)


def runs(context: typer.Context, as_json: AsJson = False) -> None:
    """List the runs of improve and prove.

    Example: boundsdb runs
    """
    with opened(context) as store:
        listed = store.runs()
    if as_json:
        print_json(listed)
        return
    header = ("id", "status", "started", "ended", "by", "method", "k", "seed", "tuples", "records")
    print_records(header, listed)


def status(context: typer.Context, as_json: AsJson = False) -> None:
    """Print the store at a glance.

    Example: boundsdb status
    """
    with opened(context) as store:
        now = store.status()
    if as_json:
        print_json(now)
        return
    counts = Counter(now.optimal_by)
    counts.update({"search": -now.optimal_imported, "imported search": now.optimal_imported})
    causes = {words: counts[by] for by, words in OPTIMAL_IN_WORDS.items() if counts[by]}
    as_of = f", as of {now.published_as_of}" if now.published_as_of else ""
    deferred = f", {now.verified_for_release} of them {DEFERRED_IN_WORDS}"
    print_fields(
        ("store", store.path if store.path.exists() else "none, so this is the bundled data"),
        ("published", f"{now.published} k{as_of}"),
        ("verified", f"{now.verified} k{deferred if now.verified_for_release else ''}"),
        ("new", f"{now.new} k narrower than published; {now.level} level, {now.wider} wider"),
        ("optimal", f"{now.optimal} k proven optimal{': ' if causes else ''}{_listed(causes)}"),
        ("lower bound", _listed(now.lower_from) or "the store has no rows"),
        ("searched", f"diameters: {_listed(now.refutations)}" if now.refutations else "nothing"),
        (
            "history",
            ", ".join(map(counted, (now.claims, now.tuples, now.runs), ("claim", "tuple", "run"))),
        ),
    )
    if not now.published_as_of:
        print(LACKS_PUBLISHED, file=sys.stderr)
    warn(Display(), now.warnings)


def _listed(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count} {kind}" for kind, count in counts.items())
