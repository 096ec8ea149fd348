"""What the commands share."""

import json
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from typing import Annotated

import typer

import boundsdb
from boundsdb._cli.progress_display import Display
from boundsdb._core.errors import UsageError
from boundsdb._core.k_specs import one_k, parse_integer

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Gaps = Annotated[bool, typer.Option("--gaps", help="The files list gaps, not elements.")]
OneK = Annotated[str | None, typer.Argument(metavar="K", help="The size of the tuple.")]
SomeK = Annotated[
    str | None,
    typer.Argument(metavar="SPEC", help="3000, 2500..5000, 1000..5000:500, or a comma list."),
]
NamedK = Annotated[str | None, typer.Option("--k", metavar="K", help="The same as the argument.")]
OnlyK = Annotated[
    str | None, typer.Option("--k", metavar="SPEC", help="Only these k, such as 2500..5000.")
]


def any_k(argument: str | None, option: str | None) -> str | None:
    """A command takes its k as an argument or as --k."""
    if argument is not None and option not in (None, argument):
        raise UsageError(f"k is given twice, as {argument} and as --k {option}")
    return option if argument is None else argument


def needed_k(argument: str | None, option: str | None) -> str:
    if (spec := any_k(argument, option)) is None:
        raise UsageError("give k, as an argument or with --k")
    return spec


def single_k(argument: str | None, option: str | None) -> int:
    return one_k(parse_integer(needed_k(argument, option), "k"))


def if_single(spec: str) -> int | None:
    """The k of a spec that is one integer."""
    try:
        k = parse_integer(spec, "k")
    except UsageError:
        return None
    return one_k(k)


@contextmanager
def opened(context: typer.Context) -> Iterator["boundsdb.Store"]:
    """The store, with a display on standard error that is gone when the block ends."""
    with (
        closing(Display()) as display,
        boundsdb.open_store(context.obj, display, or_bundled=True) as store,
    ):
        yield store


def print_json(value: object) -> None:
    print(json.dumps(value, default=asdict))
