"""The new bounds as booktabs tables. They hold no user's text, so nothing needs escaping."""

from collections.abc import Sequence
from math import ceil

from boundsdb._core.phrases import published_as_of_in_words, unchecked_note
from boundsdb._core.records import Bound
from boundsdb._reports.report_data import Report

_GROUPS, _LINES = 3, 40
_WIDE_FROM = 100_000
"""From this k the figures are too long to stand side by side."""

_OPENING = r"""% Compiles as it is. Or \input it into a paper that loads booktabs.
\ifdefined\section\def\boundsdbend{}\else
\documentclass{article}\usepackage{booktabs}\def\boundsdbend{\end{document}}\begin{document}
\fi
"""


def as_latex(report: Report) -> str:
    figures = published_as_of_in_words(report.as_of)
    caption = rf"Upper bounds on $H(k)$ that are narrower, by $\delta d$, than {figures}."
    narrow = [bound for bound in report.new if bound.k < _WIDE_FROM]
    parts = [
        (bounds[start : start + most * _LINES], most)
        for bounds, most in ((narrow, _GROUPS), (report.new[len(narrow) :], 1))
        for start in range(0, len(bounds), most * _LINES)
    ]
    tables = [
        _table(bounds, most, "Upper bounds on $H(k)$, continued." if index else caption)
        for index, (bounds, most) in enumerate(parts or [([], 1)])
    ]
    deferred = [bound.k for bound in report.new if bound.verified_for_release]
    mark = f"% {unchecked_note(deferred)}\n" if deferred else ""
    return _OPENING + mark + "".join(tables) + "\\boundsdbend\n"


def _table(bounds: Sequence[Bound], most_groups: int, caption: str) -> str:
    groups = min(max(ceil(len(bounds) / 12), 1), most_groups)
    height = ceil(len(bounds) / groups)
    rows = [
        " & ".join(f"{b.k} & {b.verified} & {b.improvement}" for b in bounds[line::height]) + r" \\"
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
