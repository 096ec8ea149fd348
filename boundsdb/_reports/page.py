"""Put together one web page that needs no network: the table, its tuples, and two charts."""

import base64
import hashlib
import html
import json
import re
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from string import Template

from boundsdb._bounds.chosen_rows import Choice
from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_K, MAX_SHOWN
from boundsdb._core.locations import SITE
from boundsdb._core.phrases import resting_on_files, some_k, values_of_k
from boundsdb._core.records import today
from boundsdb._core.safe_text import printable
from boundsdb._core.version import VERSION
from boundsdb._reports import plots
from boundsdb._reports.bounds_plot import both_sides
from boundsdb._reports.citations import Citations
from boundsdb._reports.page_rows import check_in_words, row_of
from boundsdb._reports.page_tuples import held_tuples
from boundsdb._reports.plot_fonts import make_legible
from boundsdb._reports.plot_style import Figure, own_style, render
from boundsdb._reports.report_data import Report

_FOLDER = Path(__file__).parent
_SCRIPTS = ("page_search.js", "page_tuples.js", "page.js")


def as_html(report: Report) -> str:
    bounds = report.bounds
    if not bounds:
        raise InputError(f"there is nothing to write: {report.why_none}")
    chunks, places = held_tuples(report)
    data = _rows(report) | {
        "places": [places.get(bound.k) for bound in bounds],
        "selection": _selection(report.choice),
        "largestListed": MAX_SHOWN,
        "largestK": MAX_K,
    }
    script = "\n".join((_FOLDER / name).read_text("utf-8") for name in _SCRIPTS)
    warnings = [*(each for bound in bounds for each in bound.warnings), *resting_on_files(bounds)]
    return Template((_FOLDER / "page.html").read_text("utf-8")).substitute(
        site=SITE,
        version=VERSION,
        today=today(),
        summary=_text(_summary(report)),
        warnings="".join(f'<p class="warning">{_text(each)}</p>' for each in warnings),
        charts="\n".join(_charts(report)),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        script=script,
        script_hash=_base64(hashlib.sha256(script.encode()).digest()),
        chunks="\n".join(
            f'<script id="chunk{number}" type="text/plain">{chunk}</script>'
            for number, chunk in enumerate(chunks)
        ),
    )


def _rows(report: Report) -> dict[str, object]:
    """Most texts recur, so a row holds their numbers. A figure is a text too: it may be huge."""
    citations, gains = Citations(report), {gain.bound.k: gain for gain in report.gains}
    rows = [
        row_of(bound, gains.get(bound.k), citations) | {"check": check_in_words(report, bound)}
        for bound in report.bounds
    ]
    texts: dict[str, int] = {}
    numbered = [
        [texts.setdefault("" if v is None else printable(str(v)), len(texts)) for v in row.values()]
        for row in rows
    ]
    return {"fields": list(rows[0]), "texts": list(texts), "rows": numbered}


def _selection(choice: Choice) -> str:
    """What a page says of itself if it does not have every row."""
    if not (choice.mine or choice.new or choice.ks is not None):
        return ""
    kind = "its maker's records" if choice.mine else "new bounds" if choice.new else "some k"
    return f"This page is a selection: it has only {kind}."


def _summary(report: Report) -> str:
    proven = [bound.k for bound in report.bounds if bound.is_proven]
    sentences = [_selection(report.choice), f"The table has {values_of_k(len(report.bounds))}."]
    if proven:
        which = re.sub(r",(?=\d)", ", ", some_k(proven))  # Or 398,447 would read as one number.
        sentences.append(f"At {len(proven)} of them H(k) is proven: {which}.")
    if count := len(report.gains):
        sentences.append(f"At {count} of them the tuple is narrower than {report.beaten_in_words}.")
    return " ".join(filter(None, sentences))


def _charts(report: Report) -> Iterable[str]:
    yield _picture("Both bounds for each k, against the primes", partial(both_sides, report.bounds))
    if gains := report.gains:
        draw = partial(plots.improvement, gains, report.beaten_in_words)
        yield _picture("By how much each tuple is narrower than the bound that it beat", draw)


def _picture(description: str, draw: Callable[[], Figure]) -> str:
    """It is drawn again for a phone, where the labels of the wide one would be too small."""

    def address(narrow: bool) -> str:
        with own_style(narrow):
            make_legible(figure := draw())
            return f"data:image/png;base64,{_base64(render(figure, 'png'))}"

    return (
        f'<picture><source media="(max-width: 48rem)" srcset="{address(narrow=True)}">'
        f'<img alt="{description}" src="{address(narrow=False)}"></picture>'
    )


def _text(text: str) -> str:
    return html.escape(printable(text))


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()
