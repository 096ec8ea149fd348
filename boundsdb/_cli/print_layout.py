"""Print sentences, fields and tables: whole lines to a file, and fitted to a terminal's width."""

import json
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import TextIO

from boundsdb._core.safe_text import printable
from boundsdb._reports.text_tables import Rows, as_folded_table, as_table

_NAME_WIDTH = 13
_KEPT_TOGETHER = re.compile(r"`[^`]{1,64}`|\bk = \d+|H\([^)]+\) [<>]?= \S+")


def text_width() -> int:
    return min(max(shutil.get_terminal_size().columns, 30), 100)


def fitted(text: str, stream: TextIO, indent: int = 0) -> str:
    """On a terminal, a long line is broken at spaces, but not within a command or an equation."""
    if not stream.isatty():
        return text
    joined = _KEPT_TOGETHER.sub(lambda match: match[0].replace(" ", "\0"), text)
    wrapper = textwrap.TextWrapper(
        text_width(), subsequent_indent=" " * indent, break_long_words=False, break_on_hyphens=False
    )
    return wrapper.fill(joined).replace("\0", " ")


def say(sentence: str, indent: int = 0) -> None:
    """A result, on standard output."""
    print(fitted(" " * indent + printable(sentence), sys.stdout, indent))


def note(sentence: str) -> None:
    """A remark or a warning, on standard error."""
    print(fitted(printable(sentence), sys.stderr), file=sys.stderr, flush=True)


def print_fields(*named: tuple[str, object]) -> None:
    for name, value in named:
        line = f"{name:<{_NAME_WIDTH}} {printable(str(value))}"
        print(fitted(line, sys.stdout, _NAME_WIDTH + 1))


def print_table(header: Sequence[str], rows: Rows) -> None:
    if sys.stdout.isatty():
        print(as_folded_table(header, rows, shutil.get_terminal_size().columns), end="")
    else:
        print(as_table(header, rows), end="")


def print_records(names: Sequence[str], records: Iterable[object]) -> None:
    print_table(names, [[getattr(record, name) for name in names] for record in records])


def print_json(value: object) -> None:
    print(json.dumps(value, default=asdict))
