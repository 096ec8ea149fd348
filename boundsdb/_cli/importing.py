"""`boundsdb import`."""

from typing import Annotated

import typer

from boundsdb._cli.comparisons import HOW_TO_SUBMIT, HOW_TO_VERIFY, Witness, standing
from boundsdb._cli.shared_options import Gaps, OnlyK, opened
from boundsdb._core.errors import UsageError
from boundsdb._core.safe_text import counted
from boundsdb._jobs.compare_with_known import Comparison
from boundsdb._reports.report_data import DEFERRED_IN_WORDS

_SOURCES = "URLs, tables, tuples, certificates, folders, archives or stores. - is standard input."
_COMPARED_AT_MOST = 20


def import_(
    context: typer.Context,
    sources: Annotated[list[str] | None, typer.Argument(help=_SOURCES)] = None,
    bundled: Annotated[
        bool, typer.Option("--bundled", help="Only the bundled data, with no network.")
    ] = False,
    k: OnlyK = None,
    no_tuples: Annotated[
        bool, typer.Option("--no-tuples", help="Only the published diameters.")
    ] = False,
    by: Annotated[str | None, typer.Option(metavar="NAME", help="Who found these.")] = None,
    gaps: Gaps = False,
    witness: Witness = None,
) -> None:
    """Load the bundled data and the site, or just the SOURCES.

    Example: boundsdb import my_tuples/ --by "A. Name"
    """
    if sources and bundled:
        raise UsageError("give sources or --bundled, not both")
    if not sources and (by or gaps or witness):
        raise UsageError("--by, --gaps and --witness describe your own files: name them")
    with opened(context) as store:
        if sources:
            done = store.import_from(
                *sources, k=k, tuples=not no_tuples, by=by, gaps=gaps, witness=witness
            )
        else:
            done = store.import_bundled(k=k, tuples=not no_tuples, refresh=not bundled)
    print(
        f"Added {counted(done.claims, 'published bound')} "
        + f"and {counted(done.tuples, 'verified tuple')}."
        + (
            f" Added {counted(done.deferred, 'tuple')} {DEFERRED_IN_WORDS}."
            if done.deferred
            else ""
        )
        + (f" Added {counted(done.units, 'unit')} of exhaustive searches." if done.units else "")
        + (f" Already held: {counted(done.already_held, 'tuple')}." if done.already_held else "")
        + (f" Refused: {len(done.failures)}." if done.failures else "")
    )
    if done.deferred:
        print(HOW_TO_VERIFY)
    _print_standings(done.compared)
    raise typer.Exit(1 if done.failures else 0)


def _print_standings(compared: list[Comparison]) -> None:
    """Of many tuples, only the records are named."""
    records = [each for each in compared if each.record]
    many = len(compared) > _COMPARED_AT_MOST
    for each in records[:_COMPARED_AT_MOST] if many else compared:
        print(f"k = {each.k}, diameter {each.diameter}. {standing(each)}")
    if many:
        new = sum(each.diameter < (each.published or 0) for each in compared)
        print(
            f"Of {len(compared)} tuples, narrower than published: {new}. "
            f"Narrower than every bound known: {len(records)}."
        )
    if any(each.published for each in records):
        print(HOW_TO_SUBMIT)
