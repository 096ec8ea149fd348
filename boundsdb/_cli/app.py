"""The commands, and the options that they share."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from pathlib import Path
from typing import Annotated, Any

import typer

from boundsdb._cli import (
    importing,
    improving,
    proving,
    publishing,
    reading,
    retracting,
    showing,
    verifying,
)
from boundsdb._core.errors import InputError
from boundsdb._core.version import VERSION

_Db = Annotated[
    Path | None, typer.Option(help="The store. By default $BOUNDSDB_DB, else bounds.db.")
]

app = typer.Typer(
    add_completion=False,
    context_settings={"max_content_width": 120, "help_option_names": ["-h", "--help"]},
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
    db: _Db = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Track, verify and improve the narrowest known admissible k-tuples, and prove them optimal."""
    context.obj = db


def _add(command: Callable[..., None]) -> None:
    """Every command also takes --db after its name."""

    @wraps(command)
    def run(context: typer.Context, db: Path | None = None, **options: Any) -> None:
        context.obj = db or context.obj
        try:
            command(context, **options)
        except EOFError as error:  # Typer would take it for a prompt's end, and say "Aborted!".
            raise InputError(f"a file or a stream ended too soon ({error!r})") from error

    db = Parameter("db", Parameter.KEYWORD_ONLY, default=None, annotation=_Db)
    own = signature(command)
    run.__signature__ = own.replace(parameters=[*own.parameters.values(), db])  # type: ignore[attr-defined]
    run.__annotations__ = command.__annotations__ | {"db": _Db}
    app.command(command.__name__.rstrip("_"))(run)


_add(importing.import_)
_add(improving.improve)
_add(proving.prove)
_add(proving.patterns)
_add(verifying.verify)
_add(proving.recheck)
_add(showing.show)
_add(showing.densest)
_add(reading.history)
_add(reading.runs)
_add(reading.status)
_add(retracting.sources)
_add(retracting.retract)
_add(verifying.replay)
_add(publishing.export)
_add(publishing.plot)
