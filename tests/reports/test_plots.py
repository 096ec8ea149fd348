"""The plots."""

import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from matplotlib import font_manager, get_data_path, image
from matplotlib.colors import to_rgb

from boundsdb import Bound, Entry, Run
from boundsdb._reports import make_plot, plots
from boundsdb._reports.bounds_plot import both_sides
from boundsdb._reports.plot_style import COLOURS
from boundsdb._reports.report_data import Gain
from tests.helpers import ROOT, TEN, write


@pytest.fixture
def drawn(monkeypatch):
    """The figures that have been written to files."""
    figures, render = [], make_plot.render
    monkeypatch.setattr(make_plot, "render", lambda f, kind: figures.append(f) or render(f, kind))
    return figures


def texts_in(name):
    """An SVG has each line of text as a comment, before the outlines of its letters."""
    return re.findall(r"<!-- (.*?) -->", Path(name).read_text("utf-8"))


def test_a_png_shows_the_new_bound(filled, drawn):
    filled.plot("improvement", "plot.png")
    (figure,) = drawn
    assert figure.get_suptitle() == "1 bound narrower than the published figures in t.csv"
    assert figure.axes[0].lines[0].get_xydata().tolist() == [[10, 4]]
    pixels = image.imread("plot.png")[::-1, :, :3]
    across, up = figure.axes[0].transData.transform((10, 4)) / figure.bbox.size
    dot = pixels[int(up * len(pixels)), int(across * pixels.shape[1])]
    assert np.allclose(dot, to_rgb(COLOURS[0]), atol=0.01)


def test_an_svg_shows_each_diameter_and_its_finder(filled, drawn):
    filled.plot("excess", "plot.svg", k="2..4")
    assert {"-A", "A", "diameter less (k ln k + k)"} <= {*texts_in("plot.svg")}
    points = [(k, d - k * np.log(k) - k) for k, d in ((2, 2), (3, 6), (4, 8))]
    assert np.allclose(drawn[0].axes[0].collections[0].get_offsets(), points)


def test_a_pdf_shows_the_progress_of_a_run(published, drawn):
    published.improve("30..40", iterations=10, seed=1)
    published.plot("progress", "plot.pdf")
    content = Path("plot.pdf").read_bytes()
    assert content.startswith(b"%PDF") and content.rstrip().endswith(b"%%EOF")
    line = drawn[0].axes[0].lines[0]
    assert (line.get_label(), line.get_ydata()[-1]) == ("with a tuple from this run (11)", 11)


@pytest.mark.slow
def test_the_landscape_is_drawn_over_the_published_diameter(published, drawn):
    published.plot("landscape", "plot.svg", k=100)
    found, line = drawn[0].axes[0].lines
    assert "published: 558" in texts_in("plot.svg") and line.get_ydata()[0] == 558
    assert len(found.get_ydata()) > 10 and 558 <= min(found.get_ydata()) < 600


@pytest.mark.filterwarnings("error")
def test_a_name_takes_letters_from_any_font_or_else_code_points(store, notes, drawn, monkeypatch):
    """Of Matplotlib's fonts, STIX has the letter U+1D81, and none has Chinese."""
    fonts = font_manager.findSystemFonts(get_data_path())
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: fonts)
    store.add(TEN, by="\u1d81 张益唐")
    notes.text = ""
    store.plot("excess", "plot.png")
    (name,) = drawn[0].legends[0].get_texts()
    assert name.get_text() == "\u1d81 [U+5F20][U+76CA][U+5510]"
    assert name.get_fontfamily() == ["DejaVu Sans", "STIXGeneral.ttf"]
    assert notes.text.count("\n") == 1 and "No installed font has" in notes.text


def test_only_a_published_lower_bound_is_called_so(bundled):
    bounds = bundled.bounds()
    dots = Counter()
    for line in (line for axes in both_sides(bounds).axes for line in axes.lines):
        dots[line.get_label()] += len(line.get_xdata())
    kinds = Counter(bound.lower_from for bound in bounds)
    assert dots["lower bound, published"] == kinds["published"] > 0
    assert dots["lower bound, by our search"] == kinds["search"]
    splits = kinds["split of published"] + kinds["split of search"]
    assert dots["lower bound, from smaller k"] == splits > 0


def test_both_sides_are_drawn_against_the_primes(published):
    near, far = both_sides(published.bounds("50,447,1000")).axes
    drawn = {line.get_label(): line.get_ydata() for line in near.lines}
    assert list(drawn["upper bound"]) == [246 - 228, 3158 - 3162]
    assert drawn["lower bound, published"][0] == 246 - 228
    assert [line.get_ydata()[0] for line in far.lines] == [1, 6810 / 7918, 7802 / 7918]


@pytest.mark.slow
def test_the_settings_of_a_notebook_stop_no_picture(filled):
    write("matplotlibrc", "text.usetex: True\ntext.latex.preamble: \\nonsense\n")
    script = (
        "import boundsdb, os; store = boundsdb.open_store(); store.plot('bounds', 'a.png');"
        "store.export(output='a.html'); import matplotlib;"
        "print(os.environ['MPLBACKEND'], matplotlib.rcParams['text.usetex'])"
    )
    backend = "module://matplotlib_inline.backend_inline"
    env = os.environ | {"MPLBACKEND": backend, "PYTHONPATH": str(ROOT)}
    said = subprocess.check_output([sys.executable, "-c", script], env=env, text=True)
    assert said.split() == [backend, "True"]
    assert Path("a.png").read_bytes().startswith(b"\x89PNG") and Path("a.html").exists()


def test_huge_k_get_a_log_axis_and_relative_figures():
    def bound(k, ours, published):
        return Bound(k, ours, ours, published, published - ours, False, "A", None, None, None)

    bounds = [bound(4000, 36000, 36010), bound(6000, 57000, 60000)]
    bounds.append(bound(4 * 10**9, 99 * 10**9, 10**11))
    gains = [Gain(each, each.diameter, each.published) for each in bounds]
    table, beyond = plots.improvement(gains, "the table").axes
    assert (table.get_xscale(), list(table.lines[0].get_ydata())) == ("linear", [10])
    assert (beyond.get_xscale(), list(beyond.lines[0].get_ydata())) == ("log", [5, 1])
    assert max(map(abs, plots.excess(bounds).axes[1].get_ylim())) < 2


def test_the_progress_of_a_fruitless_run_and_of_one_k():
    at = "2026-01-01T00:00:{:02}Z".format
    run = Run(1, "finished", at(0), at(0), "A", "rals", "50", 0, {}, "1", 0, 0)
    (axes,) = plots.progress(run, [], {50: 246}).axes
    assert "found no tuple" in axes.texts[0].get_text()
    assert (len(axes.get_yticks()), round(axes.get_xlim()[1])) == (0, 1)
    found = [Entry(50, d, "found", at(t), *[None] * 5) for t, d in ((1, 260), (5, 252))]
    (axes,) = plots.progress(run, found, {50: 246}).axes
    assert axes.lines[0].get_xydata().tolist() == [[1, 260], [5, 252], [5, 252]]
