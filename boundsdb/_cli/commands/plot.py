"""`boundsdb plot`."""

from pathlib import Path
from typing import Annotated

import typer

from boundsdb._cli.print_layout import note
from boundsdb._cli.shared_options import Mine, NamedK, SomeK, YourName, any_k, opened


def plot(
    context: typer.Context,
    kind: Annotated[
        str, typer.Argument(help="improvement, bounds, excess, progress or landscape.")
    ] = "improvement",
    spec: SomeK = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="A .png, .svg or .pdf. By default KIND.png."),
    ] = None,
    named: NamedK = None,
    run: Annotated[int | None, typer.Option(help="For progress. By default the last run.")] = None,
    seed: Annotated[int, typer.Option(help="The random seed of the landscape's search.")] = 0,
    mine: Mine = False,
    by: YourName = None,
) -> None:
    """Draw the new bounds, or another picture.

    Example: boundsdb plot landscape --k 1000 --output landscape.svg
    """
    output = output or Path(f"{kind}.png")
    with opened(context) as store:
        store.plot(kind, output, k=any_k(spec, named), run=run, seed=seed, mine=mine, by=by)
    note(f"Wrote {output}")
