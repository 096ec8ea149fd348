"""The rows of a comparison as a table, in each of its formats."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from boundsdb._core.comparison_records import ROW_COLUMNS, Comparison
from boundsdb._reports import text_tables
from boundsdb._reports.comparison_latex import as_latex_tables
from boundsdb._reports.text_tables import Cell, Rows

Table = tuple[Sequence[str], Rows]


def every_field(rows: Sequence[Comparison]) -> Table:
    """For programs: the same columns every time, with no rounding."""
    return ROW_COLUMNS, [[getattr(row, name) for name in ROW_COLUMNS] for row in rows]


def for_reading(rows: Sequence[Comparison]) -> Table:
    """For people: rounded, and with the failures only if there are any."""
    header = ["k", "method", "runs", "best", "mean", "successes", "rate", "95% interval"]
    header += ["seconds", "to success", "published", "known"]
    header += ["failures", "error"] if any(row.failures for row in rows) else []
    return header, [_rounded(row)[: len(header)] for row in rows]


def _rounded(row: Comparison) -> list[Cell]:
    return [
        row.k,
        row.method,
        row.runs,
        row.best,
        _decimal(row.mean, ".1f"),
        row.successes,
        _decimal(row.rate, ".2f"),
        f"{row.rate_low:.2f} to {row.rate_high:.2f}",
        _decimal(row.seconds, ".3f"),
        _decimal(row.seconds_to_success, ".3f"),
        row.published,
        row.known,
        row.failures,
        row.error,
    ]


def _decimal(value: float | None, form: str) -> Decimal | None:
    return None if value is None else Decimal(format(value, form))


class TableFormat(NamedTuple):
    columns: Callable[[Sequence[Comparison]], Table]
    write: Callable[[Sequence[str], Rows], str]


FORMATS = {
    "table": TableFormat(for_reading, text_tables.as_table),
    "csv": TableFormat(every_field, text_tables.as_csv),
    "json": TableFormat(every_field, text_tables.as_json),
    "markdown": TableFormat(for_reading, text_tables.as_markdown),
    "latex": TableFormat(for_reading, as_latex_tables),
}


def as_text(rows: Sequence[Comparison], format: str) -> str:
    return FORMATS[format].write(*FORMATS[format].columns(rows))
