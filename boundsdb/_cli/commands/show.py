"""`boundsdb show`."""

import json
import sys
from collections.abc import Sequence
from math import ceil

import typer

import boundsdb
from boundsdb._cli.bound_sentences import dated, print_both_bounds
from boundsdb._cli.bounds_table import print_bounds
from boundsdb._cli.print_layout import print_fields, print_json, text_width
from boundsdb._cli.shared_options import (
    AsJson,
    NamedK,
    SomeK,
    command_line,
    if_single,
    needed_k,
    opened,
)
from boundsdb._core.bound_records import Bound, as_row
from boundsdb._core.limits import LEAST_ESTIMATED, MAX_SHOWN
from boundsdb._core.phrases import part_in_words
from boundsdb._core.records import Certificate, is_unlisted
from boundsdb._core.safe_text import counted
from boundsdb._reports.tuple_files import as_certificate

_SHOWN_ON_A_TERMINAL = 400
_LEAST_GAIN = 0.004
"""An estimate is good to about this share."""


def show(
    context: typer.Context,
    spec: SomeK = None,
    named: NamedK = None,
    as_json: AsJson = False,
) -> None:
    """Print both bounds on H(k), where they come from, and the best tuple.

    Example: boundsdb show 50
    """
    spec = needed_k(spec, named)
    if not (k := if_single(spec)):
        _show_several(context, spec, as_json)
        return
    with opened(context) as store:
        bound = store.answer(k)
        entry = bound.provenance
        found = store.tuple_of(entry) if entry and (as_json or k <= MAX_SHOWN) else None
    if as_json:
        print_json(as_row(bound) | {"provenance": entry} | _as_fields(found))
        return
    print_both_bounds(bound)
    print_fields(("Published", _published(bound)))
    _print_about_the_tuple(context, bound)
    if isinstance(found, tuple):
        print()
        _print_elements(found)


def _show_several(context: typer.Context, spec: str, as_json: bool) -> None:
    with opened(context) as store:
        bounds = store.bounds(spec)
    if not bounds:
        raise typer.Exit(1)
    if as_json:
        print_json(list(map(as_row, bounds)))
    else:
        print_bounds(bounds)


def _as_fields(found: Sequence[int] | Certificate | None) -> dict[str, object]:
    if not isinstance(found, Certificate):
        return {"tuple": found}
    name = "certificate" if found.up_to is None else "short_certificate"
    return {"tuple": None, name: json.loads(b"".join(as_certificate(found)))}


def _published(bound: Bound) -> str:
    if not bound.published:
        return "We know of no published diameter for this k."
    where = (
        f"in {bound.published_file}" if bound.published_file else f"as of {bound.published_as_of}"
    )
    gain = bound.improvement
    new = f" The best tuple is narrower by {gain}: a new bound." if gain else ""
    return f"{bound.published}, {where}.{new}"


def _print_about_the_tuple(context: typer.Context, bound: Bound) -> None:
    k, entry = bound.k, bound.provenance
    if entry:
        which = part_in_words(entry).capitalize() if entry.from_k else f"Its {k} elements"
        wider = f", of the diameter {entry.diameter}" if entry.diameter != bound.diameter else ""
        finder = f", found by {dated(entry.by, entry.date)}" if entry.by else ""
        print_fields(("Tuple", f"{which}{wider}{finder}."))
    else:
        print_fields(("Tuple", "None is stored. A search makes one."))
    if entry and entry.verified_for_release:
        whole = entry.from_k or k
        print_fields(("To verify", command_line(context, f"import --bundled --k {whole}")))
    gain = _gain_of_a_search(bound)
    if gain or not entry or entry.from_k or entry.diameter != bound.diameter:
        print_fields(("To search", command_line(context, f"improve --k {k}") + gain))
    if entry and (entry.from_k or k > MAX_SHOWN):
        line = (
            f"export --format {'short-' if is_unlisted(entry) else ''}certificate --k {k} -o FILE"
        )
        print_fields(("To write it", command_line(context, line)))


def _gain_of_a_search(bound: Bound) -> str:
    """Nothing is said of a tuple of k's own that a search is unlikely to beat."""
    if bound.k <= LEAST_ESTIMATED or not bound.diameter:
        return ""
    diameter, seconds = boundsdb.estimate_search(bound.k)
    share, wait = 1 - diameter / bound.diameter, counted(ceil(seconds / 60), "minute")
    if share < _LEAST_GAIN and not bound.implied_from:
        return ""
    gain = f"about {share:.1%}" if share >= _LEAST_GAIN else f"under {_LEAST_GAIN:.1%}"
    return f" may gain {gain}. Its first result takes up to about {wait}."


def _print_elements(elements: Sequence[int]) -> None:
    abridged = sys.stdout.isatty() and len(elements) > _SHOWN_ON_A_TERMINAL
    words = [*elements[:30], "...", *elements[-30:]] if abridged else elements
    text, width, start = " ".join(map(str, words)), text_width(), 0
    while start < len(text):  # textwrap would take seconds over a million words.
        end = text.rfind(" ", start, start + width + 1) if start + width < len(text) else len(text)
        print(text[start:end])
        start = end + 1
    if abridged:
        print("For every element, use --json or send the output to a file.")
