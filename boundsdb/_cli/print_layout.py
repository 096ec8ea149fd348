"""Print tables and fields: whole lines to a file or a pipe, and fitted to a terminal's width."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence

from boundsdb._core.safe_text import printable
from boundsdb._reports.text_tables import Rows, as_folded_table, as_table


def print_table(header: Sequence[str], rows: Rows) -> None:
    if sys.stdout.isatty():
        print(as_folded_table(header, rows, shutil.get_terminal_size().columns), end="")
    else:
        print(as_table(header, rows), end="")


def print_records(names: Sequence[str], records: Iterable[object]) -> None:
    print_table(names, [[getattr(record, name) for name in names] for record in records])


def text_width() -> int:
    return min(max(shutil.get_terminal_size().columns, 30), 100)


def print_fields(*named: tuple[str, object]) -> None:
    """A line each. On a terminal a long one is folded at its spaces."""
    folder = textwrap.TextWrapper(
        text_width(), subsequent_indent=" " * 12, break_long_words=False, break_on_hyphens=False
    )
    for name, value in named:
        line = f"{name:<11} {printable(str(value))}"
        print(folder.fill(line) if sys.stdout.isatty() else line)
