"""Bounds as booktabs tables, each of which fits a page of article or amsart up to 12pt."""

import re
from collections.abc import Iterator, Mapping, Sequence
from math import ceil
from string import ascii_lowercase
from typing import NamedTuple

from boundsdb._core.bound_records import Bound, as_row
from boundsdb._core.locations import SITE
from boundsdb._core.version import VERSION
from boundsdb._core.watcher import warn
from boundsdb._reports.citations import Citations, bibtex_entry
from boundsdb._reports.columns import caveats, chosen_columns
from boundsdb._reports.latex_text import as_latex_text
from boundsdb._reports.report_data import Report
from boundsdb._reports.text_tables import Cell

# The least room is at 12pt. Widths are in digits, and heights in lines of the table.
_WIDTH, _BETWEEN_COLUMNS, _HEIGHT = 71, 2, 41
_LETTERS_A_LINE = 38
"""So many letters of a caption are as tall as a line of the table."""

_FEW_LINES = 12
"""A table with more rows has them in two groups side by side, if there is room."""

_THE_TABLE = f"Sutherland's table ({SITE})"
_LONGEST_TEXT = 100
_FLOATS_AT_ONCE = 15
_DASH, _DAGGER = "--", r"\rlap{$^\dagger$}"

_OPENING = r"""% Compiles as it is. Or \input it into a paper that loads booktabs.
% To cite this release of boundsdb, copy this entry to your .bib file:
\iffalse
{entry}
\fi
\ifdefined\section\def\boundsdbend{}\else
\documentclass{article}\usepackage{booktabs}\def\boundsdbend{\end{document}}\begin{document}
\fi
"""

_Headings = Mapping[str, str]
"""The heading of each column, by its name. That is a field of a row, or else `gain`."""

_NEW = {"k": "$k$", "published": "published", "verified": "new", "improvement": "gain"}
_MINE = {
    "k": "$k$",
    "published": "published",
    "beat": "previous",
    "verified": "new",
    "gain": "gain",
}
_PLAIN = {"k": "$k$", "lower": "lower bound", "diameter": "upper bound", "improvement": "gain"}


class _Row(NamedTuple):
    bound: Bound
    cells: dict[str, str]
    source: str | None  # Of its published figure, if that is shown.


class _Table(NamedTuple):
    cells: list[list[str]]
    width: int  # Of one group.
    caption: str

    @property
    def groups(self) -> int:
        return 2 if len(self.cells) > _FEW_LINES and 2 * self.width <= _WIDTH else 1

    @property
    def lines(self) -> int:
        return ceil(len(self.cells) / self.groups)


def as_latex(report: Report, columns: str | None = None) -> str:
    bounds, citations = report.named_or_gains(), Citations(report)
    label, headings = _label_and_headings(
        report, chosen_columns(columns, bounds) if columns else None
    )
    warn(report.watcher, caveats(bounds, list(headings)))
    tables = list(_tables([_row(bound, headings, citations) for bound in bounds], headings))
    if any(table.width > _WIDTH for table in tables):
        report.watcher.note("The table may be wider than a page: name fewer --columns.")
    parts, previous = [_OPENING.replace("{entry}", bibtex_entry())], None
    for number, table in enumerate(tables, 1):
        caption = f"{_title(headings)}, continued." if table.caption == previous else table.caption
        parts.append(_typeset(table, headings, caption, f"{label}-{number}" if previous else label))
        if number % _FLOATS_AT_ONCE == 0:  # LaTeX can hold back only so many.
            parts.append("\\clearpage\n")
        previous = table.caption
    return "".join(parts) + "\\boundsdbend\n"


def _label_and_headings(report: Report, columns: Sequence[str] | None) -> tuple[str, _Headings]:
    if not report.is_of_named_k:
        label, headings = ("tab:records", _MINE) if report.choice.mine else ("tab:new-bounds", _NEW)
        return label, _plain(columns) if columns else headings
    filled = (n for n in ("published", "improvement") if any(getattr(b, n) for b in report.bounds))
    return "tab:bounds", _plain(columns or ["k", "diameter", *filled])


def _plain(columns: Sequence[str]) -> _Headings:
    return {name: _PLAIN.get(name, name.replace("_", " ")) for name in columns}


def _row(bound: Bound, headings: _Headings, citations: Citations) -> _Row:
    fields = as_row(bound) | {"gain": bound.beat and bound.beat - (bound.verified or 0)}
    cells = {name: _cell(fields[name]) for name in headings}
    if "diameter" in cells and not bound.is_verified:
        cells["diameter"] += _DAGGER
    is_cited = bound.published and ("published" in cells or "improvement" in cells)
    return _Row(bound, cells, citations.of_published(bound, _THE_TABLE) if is_cited else None)


def _cell(value: Cell) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(
        value, str
    ):  # In braces, or the line break before it could take it for an option.
        return f"{{{_shortened(value)}}}"
    return _DASH if value is None else str(value)


def _tables(rows: Sequence[_Row], headings: _Headings) -> Iterator[_Table]:
    """Each takes as many rows as fit under its caption."""
    start = 0
    while start < len(rows):
        end = min(start + 2 * _HEIGHT, len(rows))
        while not _fits(table := _table(rows[start:end], headings)) and end > start + 1:
            end -= 1
        yield table
        start = end


def _fits(table: _Table) -> bool:
    return table.lines + _letters(table.caption) / _LETTERS_A_LINE <= _HEIGHT


def _letters(latex: str) -> int:
    """About how many it prints."""
    unseen = r"\\hspace\{0pt\}|\\texttt\{\\symbol\{|\\rlap.*|[{}$\\]"
    return len(latex if latex.isdecimal() else re.sub(unseen, "", latex))


def _table(rows: Sequence[_Row], headings: _Headings) -> _Table:
    """If the published figures have several sources, each has the letter of its own."""
    sources = list(dict.fromkeys(row.source for row in rows if row.source))
    marked = "published" if "published" in headings else "improvement"
    cells = [
        [
            f"{cell} {_mark(sources.index(row.source))}"
            if name == marked and row.source and len(sources) > 1
            else cell
            for name, cell in row.cells.items()
        ]
        for row in rows
    ]
    columns = zip(headings.values(), *cells, strict=True)
    width = sum(max(map(_letters, column)) + _BETWEEN_COLUMNS for column in columns)
    return _Table(cells, width, " ".join(_caption(rows, headings, sources)))


def _title(headings: _Headings) -> str:
    return "Bounds on $H(k)$" if "lower" in headings else "Upper bounds on $H(k)$"


def _caption(rows: Sequence[_Row], headings: _Headings, sources: list[str]) -> Iterator[str]:
    bounds = [row.bound for row in rows]
    yield f"{_title(headings)}, from boundsdb {VERSION}."
    if "diameter" in headings and not all(bound.is_verified for bound in bounds):
        yield "An upper bound with a dagger rests on a published diameter alone."
        bounds = [bound for bound in bounds if bound.is_verified]
        if bounds:
            yield "Each of the others is shown by a verified tuple."
    elif "diameter" in headings or "verified" in headings:
        yield "Each upper bound is shown by a verified tuple."
    names = list(dict.fromkeys(bound.tuple_by for bound in bounds if bound.tuple_by))
    if names not in ([], ["boundsdb"]):
        every = "The" if all(bound.tuple_by for bound in bounds) else "Some of the"
        yield f"{every} tuples are due to {_shortened(', '.join(names))}."
    if {"lower", "optimal"} & {*headings} and any("search" in r.bound.lower_from for r in rows):
        yield "Some lower bounds rest on exhaustive searches by computer."
    cited = [_shortened(source) for source in sources]
    if len(cited) > 1:
        cited = [f"{_mark(number)}~{source}" for number, source in enumerate(cited)]
    if cited:
        yield f"The published bounds are from {'; '.join(cited)}."
    if "gain" in headings:
        yield (
            "The gain is on the previous bound: the least that the published figures and the data "
            "of that release give."
        )
    if any(row.cells.get("published") == _DASH for row in rows):
        yield "A dash under ``published'' means that we know of no published bound."


def _mark(number: int) -> str:
    """(a) to (z), and then (aa). A number in brackets would be taken for a citation."""
    return f"({ascii_lowercase[number % 26] * (number // 26 + 1)})"


def _shortened(text: str) -> str:
    return as_latex_text(text[:_LONGEST_TEXT] + "..." * (len(text) > _LONGEST_TEXT))


def _typeset(table: _Table, headings: _Headings, caption: str, label: str) -> str:
    columns = r"@{\qquad}".join(["r" * len(headings)] * table.groups)
    body = (
        " & ".join(cell for row in table.cells[line :: table.lines] for cell in row) + r" \\"
        for line in range(table.lines)
    )
    lines = [
        r"\begin{table*}[tp]\centering\sloppy",
        rf"\caption[{_title(headings)}]{{{caption}}}\label{{{label}}}",
        r"\smallskip\footnotesize\setlength{\tabcolsep}{.5em}",
        rf"\begin{{tabular}}{{@{{}}{columns}@{{}}}}",
        r"\toprule",
        " & ".join([*headings.values()] * table.groups) + r" \\",
        r"\midrule",
        *body,
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table*}",
    ]
    return "\n".join(lines) + "\n"
