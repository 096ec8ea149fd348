"""`boundsdb import`."""

from typing import Annotated

import typer

from boundsdb._cli.common import Gaps, OnlyK, counted, opened
from boundsdb._ground.errors import UsageError

_SOURCES = "URLs, tables, tuple files, folders, archives or stores. - is standard input."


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
) -> None:
    """Load the bundled data and the site, or just the SOURCES.

    Example: boundsdb import my_tuples/ --by "A. Name"
    """
    if sources and bundled:
        raise UsageError("give sources or --bundled, not both")
    if not sources and (by or gaps):
        raise UsageError("--by and --gaps describe your own files: name them")
    with opened(context) as store:
        if sources:
            done = store.import_from(*sources, k=k, tuples=not no_tuples, by=by, gaps=gaps)
        else:
            done = store.import_bundled(k=k, tuples=not no_tuples, refresh=not bundled)
    print(
        f"Added {counted(done.claims, 'published bound')} "
        + f"and {counted(done.tuples, 'verified tuple')}."
        + (f" Already held: {counted(done.already_held, 'tuple')}." if done.already_held else "")
        + (f" Refused: {len(done.failures)}." if done.failures else "")
    )
    raise typer.Exit(1 if done.failures else 0)
