"""Gather what a picture shows, and write it to a file."""

from collections.abc import Callable
from pathlib import Path

from boundsdb._bounds.history_of_k import sound_findings
from boundsdb._core.atomic_write import check_output, write_atomically
from boundsdb._core.errors import InputError, UsageError
from boundsdb._core.phrases import resting_on_files, unchecked_notes
from boundsdb._core.watcher import warn
from boundsdb._reports import plots
from boundsdb._reports.bounds_plot import both_sides
from boundsdb._reports.plot_fonts import make_legible
from boundsdb._reports.plot_style import Figure, own_style, render
from boundsdb._reports.report_data import Report

_KINDS = ("improvement", "bounds", "excess", "progress", "landscape")
FILE_TYPES = ("png", "svg", "pdf")


def check_plot(kind: str, output: Path) -> None:
    check_output(output)
    if kind not in _KINDS:
        raise UsageError(f"there is no plot {kind!r}: choose from {', '.join(_KINDS)}")
    if output.suffix.lower()[1:] not in FILE_TYPES:
        raise UsageError(f"--output must end in one of .{', .'.join(FILE_TYPES)}")


def save(draw: Callable[[], Figure], output: Path) -> None:
    with own_style():
        write_atomically(output, render(draw(), output.suffix.lower()[1:]))


def picture(report: Report, kind: str, run: int | None) -> Figure:
    """Any kind but the landscape, which takes a search and no rows."""
    figure = _figure(report, kind, run)
    if make_legible(figure):
        report.watcher.note("No installed font has every letter, so some appear as code points.")
    return figure


def _figure(report: Report, kind: str, run: int | None) -> Figure:
    if kind == "progress":
        return _progress(report, run)
    if not report.bounds:
        raise InputError(f"there is nothing to draw: {report.why_none}")
    drawn = [gain.bound for gain in report.need_gains()] if kind == "improvement" else report.bounds
    warn(report.watcher, unchecked_notes(drawn) + resting_on_files(drawn))
    if kind == "improvement":
        return plots.improvement(report.gains, report.beaten_in_words)
    return both_sides(drawn) if kind == "bounds" else plots.excess(drawn)


def _progress(report: Report, number: int | None) -> Figure:
    chosen = [run for run in report.data.runs() if number in (None, run.id)]
    if not chosen:
        raise InputError(f"the store has no run{'' if number is None else f' {number}'}")
    run, published = chosen[-1], {bound.k: bound.published for bound in report.bounds}
    entries = [e for e in sound_findings(report.data) if e.run == run.id and e.k in published]
    return plots.progress(run, entries, published)
