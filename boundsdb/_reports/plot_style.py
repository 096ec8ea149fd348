"""Matplotlib, as our pictures need it, whatever the user's settings. Import it only from here."""

import io
import os
import sys
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, suppress

from boundsdb._core.bound_records import Bound

# Jupyter names a backend that only its own environment may have, and Matplotlib then fails to
# import. We draw with no backend, but a notebook that imports Matplotlib after us still wants it.
_backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
try:
    import matplotlib.style
    from matplotlib import font_manager as font_manager
    from matplotlib.axes import Axes as Axes
    from matplotlib.figure import Figure as Figure
    from matplotlib.ft2font import FT2Font as FT2Font
    from matplotlib.lines import Line2D
    from matplotlib.text import Text as Text
    from matplotlib.ticker import MaxNLocator
finally:
    if _backend is not None:
        os.environ["MPLBACKEND"] = _backend
if _backend:
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = _backend

COLOURS = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#777777")

_WIDE, _NARROW = (9, 4), (3.6, 4)
"""In inches. A narrow picture has its panels one above the other, and is taller for two."""

_LETTERS_AN_INCH = 10


def own_style(narrow: bool = False) -> AbstractContextManager[None]:
    """Draw and render within this. A user's style may need LaTeX, or fonts that are missing."""
    size = {"figure.figsize": _NARROW if narrow else _WIDE, "savefig.dpi": 180 if narrow else 130}
    return matplotlib.style.context(["default", size])


def render(figure: Figure, kind: str) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format=kind)
    return content.getvalue()


def titled(title: str) -> Figure:
    figure = Figure(layout="constrained")
    letters = int(_LETTERS_AN_INCH * figure.get_figwidth())
    figure.suptitle(
        textwrap.fill(title, letters, break_on_hyphens=False, max_lines=5), parse_math=False
    )
    return figure


def labelled(axes: Axes, across: str, up: str) -> Axes:
    axes.set(xlabel=across, ylabel=up)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    return axes


def round_ticks(most: int = 8, integer: bool = True) -> MaxNLocator:
    return MaxNLocator(most, steps=[1, 2, 5, 10], integer=integer, min_n_ticks=1)


def split_by_k(
    figure: Figure, bounds: Sequence[Bound], last: int, labels: tuple[str, str], width: float = 1
) -> Iterator[tuple[Axes, list[Bound], bool]]:
    """A panel for the k up to `last`, and one for those past it, which call for relative figures.

    Each comes with its bounds, and whether it is the first kind, which is `width` times as wide.
    """
    near = [bound for bound in bounds if bound.k <= last]
    far = [bound for bound in bounds if bound.k > last]
    if not (near and far):
        panels = [figure.subplots()]
    elif _is_narrow(figure):
        figure.set_figheight(1.6 * figure.get_figheight())
        panels = figure.subplots(2, 1)
    else:
        panels = figure.subplots(1, 2, width_ratios=[width, 1])
    if near or not far:
        panels[0].xaxis.set_major_locator(round_ticks(most=4 if _is_narrow(figure) else 8))
        yield labelled(panels[0], "k", labels[0]), near, True
    if far:
        _scale_k(panels[-1], far[0].k, far[-1].k)
        yield labelled(panels[-1], "k", labels[1]), far, False


def add_legend(figure: Figure, colours: Mapping[str, str], line: str | None = None) -> None:
    """Under the panels: a dot for each label, and a black line if one is named."""
    marks = [Line2D([], [], marker="o", linestyle="", color=each) for each in colours.values()]
    marks += [Line2D([], [], color="black", linewidth=0.8)] if line else []
    labels, columns = [*colours, *filter(None, [line])], 1 if _is_narrow(figure) else 3
    legend = figure.legend(marks, labels, loc="outside lower center", ncols=columns, frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)


def _is_narrow(figure: Figure) -> bool:
    return figure.get_figwidth() == _NARROW[0]


def _scale_k(axes: Axes, least: int, most: int) -> None:
    """For k that may be huge."""
    if most > 20 * least:
        axes.set_xscale("log")
    else:
        axes.xaxis.set_major_locator(round_ticks(most=3))
        axes.ticklabel_format(axis="x", style="plain", useOffset=False)
