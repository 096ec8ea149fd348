"""The picture of a comparison: each method's excess against k."""

from collections.abc import Sequence
from itertools import cycle

from boundsdb._core.comparison_records import Comparison, to_reach
from boundsdb._core.safe_text import printable
from boundsdb._reports.plot_style import COLOURS, Figure, labelled, round_ticks, titled

_MARKERS = "os^Dv"
"""With the seven colours, these tell 35 methods apart."""

_CROWD = 50
_LONGEST_NAME = 45

_LINEAR_UP_TO, _LINEAR_PART = 500, 10
"""If an excess is past the first, the scale is logarithmic but for the second's distance from 0."""


def excess_of_methods(rows: Sequence[Comparison]) -> Figure:
    figure = titled("Mean diameter less the published one, or with none the best known")
    axes = labelled(figure.subplots(), "k", "mean excess")
    axes.axhline(0, color="black", linewidth=0.8)
    excess: dict[str, dict[int, float]] = {row.method: {} for row in rows}
    for row in rows:
        if row.mean and (success := to_reach(row.published, row.known)):
            excess[row.method][row.k] = row.mean - success
    ks, lines, names = sorted({row.k for row in rows}), [], []
    size = 2 if len(ks) > _CROWD else 5
    for (name, by_k), colour, marker in zip(excess.items(), cycle(COLOURS), cycle(_MARKERS)):
        lines += axes.plot([*by_k], [*by_k.values()], color=colour, marker=marker, ms=size, lw=1)
        shown = printable(name[:_LONGEST_NAME]) + "..." * (len(name) > _LONGEST_NAME)
        names.append(shown if by_k else f"{shown} (no tuple)")
    if any(abs(each) > _LINEAR_UP_TO for by_k in excess.values() for each in by_k.values()):
        axes.set_yscale("symlog", linthresh=_LINEAR_PART)
        axes.yaxis.set_major_formatter("{x:.0f}")
    if ks[-1] > 20 * ks[0]:
        axes.set_xscale("log")
    else:
        axes.xaxis.set_major_locator(round_ticks())
        axes.ticklabel_format(axis="x", style="plain", useOffset=False)
    legend = figure.legend(lines, names, loc="outside lower center", ncols=2, frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)
    figure.set_figheight(figure.get_figheight() + 0.11 * len(names))
    return figure
