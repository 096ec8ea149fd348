"""Where the rows of a comparison go: as a table to a file or to standard output, or a picture."""

import os
from collections.abc import Sequence
from pathlib import Path

from boundsdb._core.atomic_write import check_output, write_atomically
from boundsdb._core.comparison_records import Comparison
from boundsdb._core.errors import InputError, UsageError
from boundsdb._reports import formats
from boundsdb._reports.comparison_tables import FORMATS, as_text


def is_picture(output: Path | None) -> bool:
    if output is None:
        return False
    from boundsdb._reports.make_plot import FILE_TYPES  # Matplotlib is slow to import.

    return output.suffix.lower()[1:] in FILE_TYPES


def choose_format(name: str | None, output: Path | None) -> str:
    """That of the table. An output that cannot be written is refused now, before the runs."""
    if name is not None and name not in FORMATS:
        raise UsageError(f"there is no format {name!r}: choose from {', '.join(FORMATS)}")
    if output:
        _check_writable(output)
    if output is None or is_picture(output):
        return name or "table"
    by_suffix = formats.choose_format(name, output)
    for each in FORMATS:
        if formats.FORMATS[each] is by_suffix:
            return each
    raise UsageError(f"a comparison is no {output.suffix} file: give --output another suffix")


def _check_writable(output: Path) -> None:
    check_output(output)
    if os.path.isdir(output):  # noqa: PTH112 It never raises.
        raise InputError(f"cannot write {output}: it is a folder")
    if not os.path.isdir(output.parent):  # noqa: PTH112
        raise InputError(f"cannot write {output}: there is no folder {output.parent}")
    if not (os.access(output, os.W_OK) or os.access(output.parent, os.W_OK)):
        raise InputError(f"cannot write {output}: its folder is not writable")


def write(rows: Sequence[Comparison], format: str, output: Path) -> None:
    if is_picture(output):
        from boundsdb._reports.comparison_plot import excess_of_methods
        from boundsdb._reports.make_plot import save

        save(lambda: excess_of_methods(rows), output)
    else:
        write_atomically(output, as_text(rows, format).encode())
