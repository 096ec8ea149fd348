"""The commands, and the options that they share."""

from pathlib import Path
from typing import Annotated

import typer

from boundsdb._cli import importing, improving, publishing, reading, verifying
from boundsdb._ground.version import VERSION

app = typer.Typer(
    add_completion=False,
    context_settings={"max_content_width": 120},
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"boundsdb {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    db: Annotated[
        Path | None, typer.Option(help="The store. By default $BOUNDSDB_DB, else bounds.db.")
    ] = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Track, verify and improve the narrowest known admissible k-tuples."""
    context.obj = db


app.command("import")(importing.import_)
app.command()(improving.improve)
app.command()(verifying.verify)
app.command()(reading.show)
app.command()(reading.history)
app.command()(reading.runs)
app.command()(reading.status)
app.command()(verifying.replay)
app.command()(publishing.export)
app.command()(publishing.plot)
