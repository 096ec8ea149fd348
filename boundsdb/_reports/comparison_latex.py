"""A comparison as booktabs tables, each of which fits a page."""

from collections.abc import Sequence

from boundsdb._reports.latex_text import as_latex_text
from boundsdb._reports.text_tables import Cell, Rows, is_numeric

_ROWS_A_PAGE = 36
_LONGEST_TEXT = 80

_OPENING = r"""% Compiles as it is. Or \input it into a paper that loads booktabs and graphicx.
\ifdefined\section\def\boundsdbend{}\else
\documentclass{article}\usepackage{booktabs,graphicx}\def\boundsdbend{\end{document}}
\begin{document}
\fi
"""


def as_latex_tables(header: Sequence[str], rows: Rows) -> str:
    """They are no floats, so that they stand where the author puts them. A wide one shrinks."""
    body, lines = list(rows), []
    columns = "".join("r" if is_numeric(body, column) else "l" for column in range(len(header)))
    for first in range(0, len(body) or 1, _ROWS_A_PAGE):
        lines += [
            r"\begin{center}\small",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{columns}}}",
            r"\toprule",
            " & ".join(header).replace("%", r"\%") + r" \\",
            r"\midrule",
            *(" & ".join(map(_cell, row)) + r" \\" for row in body[first : first + _ROWS_A_PAGE]),
            r"\bottomrule",
            r"\end{tabular}}",
            r"\end{center}",
        ]
    return _OPENING + "\n".join(lines) + "\n\\boundsdbend\n"


def _cell(cell: Cell) -> str:
    text = "--" if cell is None else str(cell)
    return as_latex_text(text[:_LONGEST_TEXT] + "..." * (len(text) > _LONGEST_TEXT))
