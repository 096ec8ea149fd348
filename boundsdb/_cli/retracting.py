"""`boundsdb sources` and `boundsdb retract`."""

from typing import Annotated

import typer

from boundsdb._cli.print_layout import print_records
from boundsdb._cli.shared_options import AsJson, opened, print_json
from boundsdb._core.safe_text import counted, printable

_UNITS = "Its {} of exhaustive searches no longer count, nor does any bound that rests on them."


def sources(context: typer.Context, as_json: AsJson = False) -> None:
    """List what was imported.

    Example: boundsdb sources
    """
    with opened(context) as store:
        listed = store.sources()
    if as_json:
        print_json(listed)
        return
    header = ("id", "imported", "claims", "tuples", "units", "retracted", "location")
    print_records(header, listed)


def retract(
    context: typer.Context,
    source: Annotated[str, typer.Argument(help="A number or a location from `boundsdb sources`.")],
) -> None:
    """Stop counting a source's claims and refutations. Importing it again undoes this.

    Example: boundsdb retract 3
    """
    with opened(context) as store:
        retracted = store.retract(source)
    for each in retracted:
        print(
            f"Retracted source {each.id}, {printable(each.location)}, "
            + f"with its {counted(each.claims, 'claim')}."
            + (f" {_UNITS.format(counted(each.units, 'unit'))}" if each.units else "")
            + (" Its tuples were verified, and still count." if each.tuples else "")
        )
