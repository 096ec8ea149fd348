"""What the commands share."""

import json
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from typing import Annotated

import typer

import boundsdb
from boundsdb._cli.display import Display

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Gaps = Annotated[bool, typer.Option("--gaps", help="The files list gaps, not elements.")]
OneK = Annotated[int, typer.Argument(metavar="K", help="The size of the tuple.")]
OnlyK = Annotated[
    str | None, typer.Option("--k", metavar="SPEC", help="Only these k, such as 2500..5000.")
]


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
