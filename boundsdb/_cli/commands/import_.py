"""`boundsdb import`."""

from pathlib import Path
from typing import Annotated

import typer

import boundsdb
from boundsdb._cli.bound_sentences import (
    HOW_TO_SUBMIT,
    HOW_TO_VERIFY,
    comparison_in_words,
    standings_in_words,
)
from boundsdb._cli.print_layout import say
from boundsdb._cli.shared_options import Gaps, OnlyK, Scan, Witness, any_k, opened
from boundsdb._core.atomic_write import is_sqlite
from boundsdb._core.errors import UsageError
from boundsdb._core.locations import user_path
from boundsdb._core.phrases import UNCHECKED, some_k, values_of_k
from boundsdb._core.safe_text import counted

_SOURCES = "URLs, tables, tuples, certificates, folders, archives or stores. - is standard input."
_COMPARED_AT_MOST = 20


def import_(
    context: typer.Context,
    sources: Annotated[list[str] | None, typer.Argument(help=_SOURCES)] = None,
    bundled: Annotated[
        bool, typer.Option("--bundled", help="Only the bundled data, with no network.")
    ] = False,
    named: OnlyK = None,
    no_tuples: Annotated[
        bool, typer.Option("--no-tuples", help="Only the published diameters.")
    ] = False,
    by: Annotated[
        str | None, typer.Option(metavar="NAME", help="Who found those that name no one.")
    ] = None,
    gaps: Gaps = False,
    scan: Scan = False,
    witness: Witness = None,
) -> None:
    """Load the published table and the bundled results, or your own files.

    With no SOURCES it loads the data that comes with boundsdb, and then the index of the
    table's site, with any tuple that is narrower than those stored. Every tuple is verified.

    Example: boundsdb import my_tuples/ --by "A. Name"
    """
    if sources and bundled:
        raise UsageError("give sources or --bundled, not both")
    if not sources and (by or gaps or scan or witness):
        raise UsageError("--by, --gaps, --scan and --witness describe your own files: name them")
    k = any_k(None, named)
    with opened(context) as store:
        if sources:
            done = store.import_from(
                *sources, k=k, tuples=not no_tuples, by=by, gaps=gaps, scan=scan, witness=witness
            )
        else:
            done = store.import_bundled(k=k, tuples=not no_tuples, refresh=not bundled)
    _print_added(done)
    _print_comparisons(done.compared, scan)
    is_merge = any(is_sqlite(Path(user_path(source))) for source in sources or ())
    if any(each.record for each in done.compared) and not is_merge:
        say(HOW_TO_SUBMIT)
    _print_changes(done.changes)
    for sentence in standings_in_words(done.standings):
        say(sentence)
    raise typer.Exit(1 if done.failures else 0)


def _print_added(done: "boundsdb.Imported") -> None:
    claims = counted(done.claims, "published diameter")
    say(f"Added {claims} and {counted(done.tuples, 'verified tuple')}.")
    if done.units:
        pieces = f"A search is cut into pieces called units, and this added {done.units}."
        say(f"Added the results of exhaustive searches, which give lower bounds. {pieces}")
    if done.deferred:
        large = counted(done.deferred, "very large tuple")
        say(f"Added {large}. Each was {UNCHECKED}. {HOW_TO_VERIFY}")
    if done.already_held:
        say(f"Already stored: {counted(done.already_held, 'tuple')}.")
    if done.signed:
        say(f"Signed {counted(done.signed, 'tuple')} that had no finder.")
    if done.failures:
        say(f"Refused: {len(done.failures)}.")


def _print_comparisons(compared: list["boundsdb.Verdict"], scan: bool) -> None:
    """A line for each k's best, or of many k for the records. A scan has one for each run."""
    widest_first = sorted(compared, key=lambda each: (each.k or 0, -(each.diameter or 0)))
    best = list({each.k: each for each in widest_first}.values())
    records, many = [each for each in best if each.record], len(best) > _COMPARED_AT_MOST
    for each in compared if scan else records[:_COMPARED_AT_MOST] if many else best:
        place = f"{each.source}: " if scan else ""
        say(f"{place}k = {each.k}, diameter {each.diameter}. {comparison_in_words(each)}")
    if many and not scan:
        new = sum((each.diameter or 0) < (each.published or 0) for each in best)
        say(f"Narrower than published: {new} of {values_of_k(len(best))}.")
        ks = [each.k for each in records if each.k]
        say(f"Records at {some_k(ks)}." if ks else "No record.")


def _print_changes(changes: list["boundsdb.Change"]) -> None:
    by_finder: dict[str | None, list[int]] = {}
    for each in changes:
        by_finder.setdefault(each.by, []).append(each.k)
    for by, ks in by_finder.items():
        say(f"The published table has changed at {some_k(ks)}{f', by {by}' if by else ''}.")
    if wider := [each.k for each in changes if each.before and each.published > each.before]:
        say(
            f"At {some_k(wider)} it now lists a wider diameter. The earlier one counts until you "
            "retract its source."
        )
