"""The pictures."""

import io
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime
from math import log

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, LogLocator, MaxNLocator, NullFormatter

from boundsdb._ground.records import Bound, Entry, Offsets, Run
from boundsdb._ground.text import printable
from boundsdb._reports.report import published_figures

_TABLE_END = 5000
"""The published table is dense up to here. The few k past it get a panel of their own."""

_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#777777")


def render(figure: Figure, kind: str) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format=kind, dpi=130)
    return content.getvalue()


def improvement(bounds: Sequence[Bound], as_of: str | None) -> Figure:
    new = [bound for bound in bounds if bound.improvement]
    figure = _figure(f"{len(new)} bounds narrower than {published_figures(as_of)}")
    for axes, part in _panels(figure, new, "published diameter less ours"):
        ks, gains = [b.k for b in part], [b.improvement or 0 for b in part]
        axes.vlines(ks, 0, gains, color=_COLOURS[0], linewidth=0.6)
        axes.plot(ks, gains, ".", color=_COLOURS[0], markersize=4)
        axes.set_ylim(bottom=0)
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    return figure


def excess(bounds: Sequence[Bound]) -> Figure:
    figure = _figure("The best known diameters against k ln k + k, by finder")
    panels = _panels(figure, bounds, "diameter less (k ln k + k)")
    named = [by for by, _ in Counter(b.by for b in panels[0][1]).most_common(len(_COLOURS) - 1)]
    colours = dict(zip(named, _COLOURS, strict=False))
    for axes, part in panels:
        ks, over = [b.k for b in part], [b.diameter - b.k * (log(b.k) + 1) for b in part]
        painted = [colours.get(bound.by, _COLOURS[-1]) for bound in part]
        axes.scatter(ks, over, s=3 if len(part) > 200 else 15, c=painted, linewidths=0)
    key = {printable(by or "unknown")[:40]: colour for by, colour in colours.items()}
    if any(bound.by not in colours for bound in bounds):
        key["others"] = _COLOURS[-1]
    dots = [Line2D([], [], marker="o", linestyle="", color=colour) for colour in key.values()]
    for text in panels[0][0].legend(dots, list(key), frameon=False).get_texts():
        text.set_parse_math(False)
    return figure


def progress(run: Run, entries: Sequence[Entry], published: Mapping[int, int | None]) -> Figure:
    """How many k had a tuple from the run, one level with published, and one narrower."""
    figure = _figure(f"Run {run.id}: {run.method} on k = {run.k[:40]}")
    axes = _axes(figure.subplots(), "seconds", "values of k")
    series = {
        "with a tuple from this run": entries,
        "at or below published": [e for e in entries if e.diameter <= (published.get(e.k) or 0)],
        "below published": [e for e in entries if e.diameter < (published.get(e.k) or 0)],
    }

    def since_start(time: str) -> float:
        return (datetime.fromisoformat(time) - datetime.fromisoformat(run.started)).total_seconds()

    for (label, counted), colour in zip(series.items(), _COLOURS, strict=False):
        first = {e.k: since_start(e.recorded) for e in reversed(counted)}
        times = [0, *sorted(first.values())]
        times.append(max(times[-1], since_start(run.ended or run.started)))
        counts = [*range(len(first) + 1), len(first)]
        axes.step(times, counts, where="post", color=colour, label=f"{label} ({len(first)})")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(frameon=False)
    return figure


def landscape(k: int, starts: Offsets, diameters: Offsets, published: int | None) -> Figure:
    figure = _figure(f"The landscape f(v) for k = {k}")
    axes = _axes(figure.subplots(), "first element v", "least diameter found, f(v)")
    axes.plot(starts, diameters, ".", color=_COLOURS[0], markersize=4)
    if published:
        axes.axhline(published, color=_COLOURS[3], linewidth=1, label=f"published: {published}")
        axes.legend(frameon=False)
    return figure


def _figure(title: str) -> Figure:
    figure = Figure(figsize=(9, 4), layout="constrained")
    figure.suptitle(title, parse_math=False)
    return figure


def _axes(axes: Axes, across: str, up: str) -> Axes:
    axes.set(xlabel=across, ylabel=up)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    return axes


def _panels(figure: Figure, bounds: Sequence[Bound], up: str) -> list[tuple[Axes, list[Bound]]]:
    table = [bound for bound in bounds if bound.k <= _TABLE_END]
    beyond = [bound for bound in bounds if bound.k > _TABLE_END]
    if not (table and beyond):
        return [(_axes(figure.subplots(), "k", up), table or beyond)]
    left, right = figure.subplots(1, 2, width_ratios=[3, 1])
    right.set_xscale("log")
    right.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    right.xaxis.set_major_formatter(EngFormatter(sep=""))
    right.xaxis.set_minor_formatter(NullFormatter())
    return [(_axes(left, "k", up), table), (_axes(right, "k", ""), beyond)]
