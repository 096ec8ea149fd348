"""The `boundsdb` command: its help, its own options, and its list of commands."""

from functools import cache, wraps
from importlib import import_module
from inspect import Parameter, signature
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from boundsdb._core.errors import InputError, UsageError
from boundsdb._core.version import VERSION

_Db = Annotated[
    Path | None,
    typer.Option(help="The store, an SQLite file. By default $BOUNDSDB_DB, else bounds.db."),
]

_GROUPS = {
    "The main job": ("import", "improve", "export"),
    "Looking up": ("show", "densest", "status", "history", "plot"),
    "Lower bounds": ("prove", "patterns"),
    "Experiments": ("compare",),
    "Checking": ("verify", "replay", "recheck"),
    "The store": ("runs", "sources", "retract"),
}


COMMANDS = [name for names in _GROUPS.values() for name in names]


class _GroupedCommands(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _refuse_repeats(self, ctx, args)
        return super().parse_args(ctx, args)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        """Only the command that is called is imported. A misspelt name is set against them all."""
        for name in [cmd_name] if cmd_name in COMMANDS else COMMANDS:
            self.commands[name] = command_named(name)
        return self.commands.get(cmd_name)

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        """Under headings, and each with the whole of its first sentence."""
        for heading, names in _GROUPS.items():
            helps = ((name, command_named(name).help or "") for name in names)
            with formatter.section(heading):
                formatter.write_dl([(name.ljust(8), text.split("\n")[0]) for name, text in helps])


def _refuse_repeats(command: Any, ctx: Any, args: list[str]) -> None:
    """An option that takes one value is refused a second, which would replace it in silence."""
    given = command.make_parser(ctx).parse_args(args=[*args])[2]
    for each in given:
        if given.count(each) > 1 and not (each.multiple or getattr(each, "is_flag", False)):
            raise UsageError(f"{each.opts[0]} is given twice, and takes one value")


class _Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _refuse_repeats(self, ctx, args)
        return super().parse_args(ctx, args)


app = typer.Typer(
    cls=_GroupedCommands,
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
    """A set of k integers is admissible if it misses a residue class modulo every prime. H(k) is
    the least diameter of such a set: its largest element less its smallest. boundsdb looks up,
    improves and proves bounds on H(k). Its main job takes three commands:

    \b
      boundsdb import                   Load the published table
      boundsdb improve --k 2500..5000   Search for narrower tuples
      boundsdb export --new             List the bounds that beat the table

    Each command has its own --help, with an example.
    """
    context.obj = db


@cache
def command_named(name: str) -> Any:
    """Every command also takes --db after its name."""
    function = "import_" if name == "import" else name
    command = getattr(import_module(f"boundsdb._cli.commands.{function}"), function)

    @wraps(command)
    def run(context: typer.Context, db: Path | None = None, **options: Any) -> None:
        if db and context.obj:
            raise UsageError("--db is given twice, and takes one value")
        context.obj = db or context.obj
        try:
            command(context, **options)
        except EOFError as error:  # Typer would take it for a prompt's end, and say "Aborted!".
            raise InputError(f"a file or a stream ended too soon ({error!r})") from error

    db = Parameter("db", Parameter.KEYWORD_ONLY, default=None, annotation=_Db)
    own = signature(command)
    run.__signature__ = own.replace(parameters=[*own.parameters.values(), db])  # type: ignore[attr-defined]
    run.__annotations__ = command.__annotations__ | {"db": _Db}
    alone = typer.Typer(add_completion=False, rich_markup_mode=None)
    alone.command(name, cls=_Command)(run)
    return typer.main.get_command(alone)
