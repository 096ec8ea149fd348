"""The CSV file with every single run of a comparison, which grows as the runs end."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import astuple
from pathlib import Path

from boundsdb._core.atomic_write import check_output
from boundsdb._core.comparison_records import RUN_COLUMNS, ComparedRun
from boundsdb._core.errors import InputError
from boundsdb._reports.text_tables import as_csv_line


@contextmanager
def saving_runs(
    path: Path | None, note: Callable[[str], None]
) -> Iterator[Callable[[ComparedRun], None]]:
    """A write that fails later, as on a full disk, must not end the comparison."""
    if path is None:
        yield lambda _: None
        return
    check_output(path)
    try:
        file = path.open("wb", buffering=0)
        file.write(as_csv_line(RUN_COLUMNS).encode())
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None

    def save(run: ComparedRun) -> None:
        cells = [int(cell) if isinstance(cell, bool) else cell for cell in astuple(run)]
        try:
            if not file.closed:
                file.write(as_csv_line(cells).encode())
        except OSError as error:
            note(f"No more runs are written to {path}: {error.strerror}")
            with suppress(OSError):
                file.close()

    with file:
        yield save
