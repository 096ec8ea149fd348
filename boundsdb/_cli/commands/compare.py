"""`boundsdb compare`."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

import boundsdb
from boundsdb._cli import INTERRUPTED
from boundsdb._cli.print_layout import note, print_table
from boundsdb._cli.progress_display import Display
from boundsdb._cli.shared_options import (
    By,
    NamedK,
    Scheduler,
    SomeK,
    Workers,
    needed_k,
    one_of,
    opened,
    option,
)
from boundsdb._core.errors import BoundsError, UsageError
from boundsdb._core.locations import user_path
from boundsdb._reports import comparison_output
from boundsdb._reports.comparison_tables import FORMATS, as_text, for_reading
from boundsdb.solver.method_catalogue import DEFAULT, LARGEST_K, PAPER

_METHODS = (
    f"{one_of(LARGEST_K)}\n\n\b\nRepeat it for each method. Parameters follow\n"
    f"a colon, as in {PAPER}:Level=1,T=100."
)
_FORMATS = one_of(FORMATS) + "\n\nBy default that of --output, else table."


def compare(
    context: typer.Context,
    spec: SomeK = None,
    named: NamedK = None,
    method: Annotated[list[str] | None, option("NAME", _METHODS)] = None,
    runs: Annotated[int, option("N", "For each k and method.")] = 10,
    time: Annotated[str | None, option("DURATION", "Wall time for each run, such as 10s.")] = None,
    iterations: Annotated[
        int | None,
        option("N", "Work for each run, in place of a time. By default 1000, or the paper's T."),
    ] = None,
    until: Annotated[
        str | None, option("D", "End a run once it is at this diameter, or at `published`.")
    ] = None,
    seed: Annotated[int | None, option("N", "The random seed. By default one is drawn.")] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    format: Annotated[str | None, option("NAME", _FORMATS)] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="A file for the table, or a .png, .svg or .pdf plot."),
    ] = None,
    each_run: Annotated[
        Path | None, option("CSV", "A file that gets a line for each run, as it ends.")
    ] = None,
    by: By = None,
) -> None:
    """Compare methods by many runs of each from scratch.

    It gives their diameters, rates of success and times. A sieve has no randomness, and runs once.
    It needs no store. Ctrl-C prints what is done.

    Example: boundsdb compare --k 1000,2000 --method rals --method schinzel
    """
    k, output = needed_k(spec, named), output and Path(user_path(output))
    format = comparison_output.choose_format(format, output)
    if output and each_run and os.path.realpath(output) == os.path.realpath(user_path(each_run)):
        raise UsageError("--output and --each-run name the same file")
    try:
        with opened(context, display := Display()) as store:
            rows = boundsdb.compare(
                k,
                method or DEFAULT,
                runs=runs,
                time=time,
                iterations=iterations,
                until=until,
                seed=seed,
                workers=workers,
                scheduler=scheduler,
                by=by,
                each_run=each_run,
                store=store,
                watcher=display,
            )
    except boundsdb.ComparisonError as error:
        _show(error.rows, format, output)
        raise
    _show(rows, format, output)
    if not rows or rows[0].interrupted:
        note("Interrupted. Only the runs that had ended are counted.")
        raise typer.Exit(INTERRUPTED)


def _show(rows: Sequence["boundsdb.Comparison"], format: str, output: Path | None) -> None:
    """The table is printed unless it has gone to a file."""
    if not rows:
        return
    is_printed = output is None or comparison_output.is_picture(output)
    try:
        if output:
            comparison_output.write(rows, format, output)
            note(f"Wrote {output}")
    except BoundsError:
        is_printed = True
        raise
    finally:
        if is_printed and format == "table":
            print_table(*for_reading(rows))
        elif is_printed:
            sys.stdout.buffer.write(as_text(rows, format).encode())
