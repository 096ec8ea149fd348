"""`boundsdb retract`."""

from typing import Annotated

import typer

from boundsdb._cli.print_layout import say
from boundsdb._cli.shared_options import opened
from boundsdb._core.safe_text import counted

_UNITS = "Its {} of exhaustive searches no longer count, nor does any bound that rests on them."


def retract(
    context: typer.Context,
    source: Annotated[str, typer.Argument(help="A number or a location from `boundsdb sources`.")],
) -> None:
    """Stop counting the diameters and searches that came from one source.

    Its tuples were verified, and still count. Importing it again undoes this.

    Example: boundsdb retract 3
    """
    with opened(context) as store:
        retracted = store.retract(source)
    for each in retracted:
        say(
            f"Retracted source {each.id}, {each.location}, "
            + f"with its {counted(each.claims, 'claim')}."
            + (f" {_UNITS.format(counted(each.units, 'unit'))}" if each.units else "")
            + (" Its tuples were verified, and still count." if each.tuples else "")
        )
