"""Print a table: whole lines to a file or a pipe, and fitted to its width on a terminal."""

import shutil
import sys
from collections.abc import Sequence

from boundsdb._reports.tables import Rows, as_folded_table, as_table


def print_table(header: Sequence[str], rows: Rows) -> None:
    if sys.stdout.isatty():
        print(as_folded_table(header, rows, shutil.get_terminal_size().columns), end="")
    else:
        print(as_table(header, rows), end="")
