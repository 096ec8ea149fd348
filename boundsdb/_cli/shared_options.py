"""The arguments and options that several commands take, and the store that they name."""

from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from textwrap import wrap
from typing import Annotated

import typer

import boundsdb
from boundsdb._cli.progress_display import Display
from boundsdb._core.errors import UsageError
from boundsdb._core.k_specs import one_k, parse_integer
from boundsdb._core.safe_text import shell_words


def option(metavar: str, help: str) -> typer.models.OptionInfo:
    made: typer.models.OptionInfo = typer.Option(metavar=metavar, help=help)
    return made


def one_of(names: Iterable[str]) -> str:
    """Wrapped here, since the help would break a name at its hyphen."""
    return "\b\nOne of these:\n" + "\n".join(wrap(", ".join(names), 50, break_on_hyphens=False))


AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Gaps = Annotated[bool, typer.Option("--gaps", help="The files list gaps, not elements.")]
Scan = Annotated[
    bool, typer.Option("--scan", help="Take each run of integers in a program, a log or prose.")
]
OneK = Annotated[str | None, typer.Argument(metavar="K", help="The size of the tuple.")]
SomeK = Annotated[
    str | None,
    typer.Argument(metavar="SPEC", help="The k: 3000, 2500..5000, 1000..5000:500 or 50,54."),
]
NamedK = Annotated[
    list[str] | None, typer.Option("--k", metavar="K", help="The same as the argument.")
]
OnlyK = Annotated[
    list[str] | None, typer.Option("--k", metavar="SPEC", help="Only these k, such as 2500..5000.")
]
Mine = Annotated[
    bool,
    typer.Option("--mine", help="Only your own records, which beat print and the bundled data."),
]
Witness = Annotated[str | None, option("CSV", "The class that the elements miss, for each prime.")]
Workers = Annotated[int | None, option("N", "How many threads search. By default one a core.")]
Scheduler = Annotated[str | None, option("ADDRESS", "Search on a Dask cluster.")]
By = Annotated[str | None, option("NAME", "Who gets the credit. By default $BOUNDSDB_BY.")]
YourName = Annotated[str | None, option("NAME", "Your name. By default $BOUNDSDB_BY.")]


def any_k(argument: str | None, options: list[str] | None) -> str | None:
    """A command takes its k as an argument, as --k, or in several such parts."""
    parts = [*([] if argument is None else [argument]), *(options or [])]
    return ", ".join(dict.fromkeys(parts)) if parts else None


def needed_k(argument: str | None, options: list[str] | None) -> str:
    if (spec := any_k(argument, options)) is None:
        raise UsageError("give k, as an argument or with --k")
    return spec


def single_k(argument: str | None, options: list[str] | None) -> int:
    return one_k(parse_integer(needed_k(argument, options), "k"))


def if_single(spec: str) -> int | None:
    """The k of a spec that is one integer."""
    try:
        k = parse_integer(spec, "k")
    except UsageError:
        return None
    return one_k(k)


def command_line(context: typer.Context, words: str) -> str:
    """A command to suggest, for the same store."""
    return f"`boundsdb {shell_words('--db', context.obj) + ' ' if context.obj else ''}{words}`"


@contextmanager
def opened(context: typer.Context, display: Display | None = None) -> Iterator["boundsdb.Store"]:
    """The store, with a display on standard error that is gone when the block ends."""
    with (
        closing(display or Display()) as watcher,
        boundsdb.open_store(context.obj, watcher, or_bundled=True) as store,
    ):
        yield store
