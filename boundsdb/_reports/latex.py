"""The new bounds as booktabs tables. They hold no user's text, so nothing needs escaping."""

from collections.abc import Sequence
from math import ceil

from boundsdb._ground.records import Bound
from boundsdb._reports.report import Report, published_figures

_GROUPS, _LINES = 3, 40

_OPENING = r"""% Compiles as it is. Or \input it into a paper that loads booktabs.
\ifdefined\section\def\boundsdbend{}\else
\documentclass{article}\usepackage{booktabs}\def\boundsdbend{\end{document}}\begin{document}
\fi
"""


def as_latex(report: Report) -> str:
    new, figures, size = report.new, published_figures(report.as_of), _GROUPS * _LINES
    caption = rf"Upper bounds on $H(k)$ that are narrower, by $\delta d$, than {figures}."
    tables = [
        _table(
            new[start : start + size], "Upper bounds on $H(k)$, continued." if start else caption
        )
        for start in range(0, max(len(new), 1), size)
    ]
    return _OPENING + "".join(tables) + "\\boundsdbend\n"


def _table(bounds: Sequence[Bound], caption: str) -> str:
    groups = min(max(ceil(len(bounds) / 12), 1), _GROUPS)
    height = ceil(len(bounds) / groups)
    rows = [
        " & ".join(f"{b.k} & {b.diameter} & {b.improvement}" for b in bounds[line::height]) + r" \\"
        for line in range(height)
    ]
    lines = [
        r"\begin{table*}[tp]\centering\small",
        rf"\caption{{{caption}}}\smallskip",
        r"\begin{tabular}{" + r"@{\qquad}".join(["rrr"] * groups) + "}",
        r"\toprule",
        " & ".join([r"$k$ & new bound & $\delta d$"] * groups) + r" \\",
        r"\midrule",
        *rows,
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table*}",
    ]
    return "\n".join(lines) + "\n"
