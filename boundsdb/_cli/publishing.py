"""`boundsdb export` and `boundsdb plot`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from boundsdb._cli.shared_options import NamedK, SomeK, any_k, opened
from boundsdb._cli.sides import print_bounds
from boundsdb._reports.format_names import FORMATS

_FORMATS = (
    f"One of {', '.join(FORMATS)}. "
    "By default table on a terminal, else by the suffix of --output, else csv."
)


def export(
    context: typer.Context,
    spec: SomeK = None,
    new: Annotated[bool, typer.Option("--new", help="Only rows narrower than published.")] = False,
    named: NamedK = None,
    format: Annotated[str | None, typer.Option(metavar="NAME", help=_FORMATS)] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The file, or the folder for a file per k."),
    ] = None,
    unproven: Annotated[
        bool, typer.Option("--unproven", help="In a b-file, include rows that are not proven.")
    ] = False,
    own: Annotated[
        bool, typer.Option("--own", help="Write k's own tuple, though a larger one holds better.")
    ] = False,
) -> None:
    """Write tables, tuples, certificates, a web page or a submission.

    Example: boundsdb export --new --format latex --output bounds.tex
    """
    k = any_k(spec, named)
    if format in (None, "table") and output is None and sys.stdout.isatty():
        with opened(context) as store:
            bounds = store.bounds(k, new=new)
        print_bounds(bounds)
        return
    with opened(context) as store:
        text = store.export(format, output, k=k, new=new, unproven=unproven, own=own)
    if format == "table":
        print(text, end="")
    else:
        sys.stdout.buffer.write(text.encode())
    if output and not output.is_dir():
        print(f"Wrote {output}", file=sys.stderr)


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
    seed: Annotated[int, typer.Option(help="For the landscape's search.")] = 0,
) -> None:
    """Draw a picture.

    Example: boundsdb plot landscape --k 1000 --output landscape.svg
    """
    output = output or Path(f"{kind}.png")
    with opened(context) as store:
        store.plot(kind, output, k=any_k(spec, named), run=run, seed=seed)
    print(f"Wrote {output}", file=sys.stderr)
