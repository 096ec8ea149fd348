"""`boundsdb export`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from boundsdb._cli.bounds_table import print_bounds
from boundsdb._cli.print_layout import note
from boundsdb._cli.shared_options import Mine, NamedK, SomeK, any_k, one_of, opened, option
from boundsdb._core.locations import user_path
from boundsdb._reports.columns import chosen_columns
from boundsdb._reports.formats import FORMATS

_FORMATS = one_of(FORMATS) + "\n\nBy default table on a terminal, else by --output, else csv."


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
    columns: Annotated[
        str | None, option("NAMES", "The columns of a table, such as k,diameter. Or few, or all.")
    ] = None,
    unproven: Annotated[
        bool, typer.Option("--unproven", help="In an OEIS b-file, include rows not proven optimal.")
    ] = False,
    mine: Mine = False,
    by: Annotated[
        str | None,
        option("NAME", "Your name, for what names no finder. By default $BOUNDSDB_BY."),
    ] = None,
) -> None:
    """Write tables, tuples, certificates, a web page or a zip for a referee.

    Example: boundsdb export --new --format latex --output bounds.tex
    """
    k = any_k(spec, named)
    is_for_a_terminal = format in (None, "table") and output is None and sys.stdout.isatty()
    if is_for_a_terminal and not by:
        if columns is not None:
            chosen_columns(columns, [])
        with opened(context) as store:
            bounds = store.bounds(k, new=new, mine=mine)
        if bounds:
            print_bounds(bounds, columns)
        return
    if is_for_a_terminal:
        format, columns = "table", "few" if columns is None else columns
    with opened(context) as store:
        text = store.export(
            format, output, k=k, new=new, unproven=unproven, mine=mine, by=by, columns=columns
        )
    if format == "table":
        print(text, end="")
    else:
        sys.stdout.buffer.write(text.encode())
    if output and not Path(user_path(output)).is_dir():
        note(f"Wrote {output}")
