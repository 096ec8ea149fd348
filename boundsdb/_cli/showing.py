"""`boundsdb show` and `boundsdb densest`."""

import json
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Annotated

import typer

import boundsdb
from boundsdb._cli.print_layout import print_fields, text_width
from boundsdb._cli.reading import LACKS_PUBLISHED, how, name
from boundsdb._cli.shared_options import (
    AsJson,
    NamedK,
    SomeK,
    if_single,
    needed_k,
    opened,
    print_json,
)
from boundsdb._cli.sides import BOUND_FIELDS, both_sides, lower_in_words, print_bounds
from boundsdb._core.bound_records import IMPORTED_IN_WORDS, is_imported
from boundsdb._core.errors import InputError
from boundsdb._core.k_specs import Selection, parse_integer
from boundsdb._core.limits import MAX_LISTED, MOST_IMPLIED
from boundsdb._core.safe_text import counted
from boundsdb._lookup.narrowest_tuple import window_in_words
from boundsdb._reports.report_data import verified_in_words
from boundsdb._reports.tuple_files import as_certificate

_SHOWN_ON_A_TERMINAL = 400
_SHOWN_AS_TEXT = 1_000_000


def show(
    context: typer.Context,
    spec: SomeK = None,
    named: NamedK = None,
    as_json: AsJson = False,
) -> None:
    """Print both bounds for K, its best tuple and its provenance.

    Example: boundsdb show 50
    """
    k = needed_k(spec, named)
    if single := if_single(k):
        _show_one(context, single, as_json)
    else:
        _show_several(context, k, as_json)


def _show_several(context: typer.Context, spec: str, as_json: bool) -> None:
    with opened(context) as store:
        bounds, ks = store.bounds(spec), Selection(spec)
        if not bounds and ks.is_short and len(ks) <= MOST_IMPLIED:
            bounds = store.bounds(spec, every=True)
    if not bounds:
        raise InputError(
            f"the store has no row for k = {spec}: `boundsdb show K` answers for any one k"
        )
    if as_json:
        print_json(bounds)
    else:
        print_bounds(bounds)


def _show_one(context: typer.Context, k: int, as_json: bool) -> None:
    listed = k <= (MAX_LISTED if as_json else _SHOWN_AS_TEXT)
    with opened(context) as store:
        bound = next(iter(store.bounds(k, every=True)), None)
        answer, entry = store.answer(k), store.best_entry(k)
        elements = store.best_tuple(k) if entry and listed else None
        is_within = answer.implied_from and not answer.by_claim
        within = store.narrowest(k) if is_within and k <= MAX_LISTED else None
        within = within if within and within.from_k > k else None
        unlisted = None if listed else entry
        forms = _forms(store, unlisted) if unlisted and as_json else {}
        sketch = store._sketch(unlisted) if unlisted and not as_json else None
        if not answer.published and _lacks_published(store):
            print(LACKS_PUBLISHED, file=sys.stderr)
    if as_json:
        shown = _row(answer, bound) | {"provenance": entry, "tuple": elements} | forms
        if answer.implied_from:
            shown |= {"implied": True, "from_k": answer.implied_from}
        if within:  # `tuple` stays that of k itself, if it has one.
            place = {"from_k": within.from_k, "start": within.start, "provenance": within.entry}
            shown["window"] = place | ({"tuple": within.elements} if entry else {})
            shown["tuple"] = elements or within.elements
        shown["verified_for_release"] = shown.pop("verified_for_release")  # It goes last.
        print_json(shown)
        return
    credit = f" ({bound.by or 'finder unknown'}, {bound.date or 'undated'})" if bound else ""
    gain = f", narrower by {bound.improvement}" if bound and bound.improvement else ""
    release = entry and entry.verified_for_release
    gain += f"; for release {release}, and not in this store" if release else ""
    print_fields(
        ("k", k),
        *both_sides(answer, credit),
        ("published", answer.published or "none"),
        ("verified", f"{answer.verified}{gain}" if entry else "no tuple of its own"),
    )
    if entry:
        print_fields(
            (
                "tuple",
                f"{name(entry)}, {entry.origin}, {how(replace(entry, verified_for_release=None))}",
            )
        )
    if within:
        where = window_in_words(k, within.start, within.entry)
        print_fields(
            (
                "listed" if listed else "its tuple",
                f"{where}, by {within.entry.by or 'an unknown finder'}",
            )
        )
        print_fields(("to write it", f"boundsdb export --format certificate --k {k} -o FILE"))
        elements, sketch = within.elements if listed else None, None
    if answer.implied_from or not entry:
        advice = "for better" if answer.implied_from else "to find one"
        print_fields((advice, f"boundsdb improve --k {k}"))
    if elements:
        _print_elements(elements)
    if sketch:
        _print_sketch(k, *sketch)
    if release:
        print_fields(("to verify", f"boundsdb import --bundled --k {k}"))


def _print_sketch(k: int, centres: tuple[int, int], up_to: int | None, rows: int) -> None:
    (one, three), primes = centres, counted(rows, "prime")
    rule = "" if up_to is None else f" up to {up_to}"
    format = "short-certificate" if rule else "certificate"
    print_fields(
        ("certificate", f"centres {one} and {three}{rule}, with classes listed for {primes}"),
        ("to write it", f"boundsdb export --format {format} --k {k} -o FILE"),
    )


def _forms(store: "boundsdb.Store", entry: "boundsdb.Entry") -> dict[str, object]:
    """The field `certificate` is never a short one.

    It is null if it would be too large, and for a bundled tuple, which is shown with no scan.
    """
    stored = store._certificate(entry)
    forms = {"certificate": stored}
    if stored and stored.up_to is not None:
        forms = {"certificate": None, "short_certificate": stored}
        if entry.origin != "bundled":
            with suppress(InputError):
                forms["certificate"] = store.certificate(entry.k)
    return {key: each and json.loads(b"".join(as_certificate(each))) for key, each in forms.items()}


def _lacks_published(store: "boundsdb.Store") -> bool:
    return store.path.exists() and not any(s.as_of and not s.retracted for s in store.sources())


def _row(answer: "boundsdb.Answer", bound: "boundsdb.Bound | None") -> dict[str, object]:
    """A k with no upper bound has no `Bound`, and still has a lower one."""
    lower = {"lower": answer.lower.diameter, "lower_from": answer.lower.origin}
    unbounded = dict.fromkeys(BOUND_FIELDS) | {"k": answer.k, "optimal": False} | lower
    return dict(vars(bound) if bound else unbounded)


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


def densest(
    context: typer.Context,
    size: Annotated[str, typer.Argument(metavar="X", help="How many consecutive integers.")],
    as_json: AsJson = False,
) -> None:
    """Print the most elements of an admissible set among X integers.

    Example: boundsdb densest 3159
    """
    x = parse_integer(size, "X")
    with opened(context) as store:
        found = store.densest(x)
        if _lacks_published(store):
            print(LACKS_PUBLISHED, file=sys.stderr)
    if as_json:
        print_json(found)
        return
    shown_by = "a verified tuple" if found.verified else "a published bound"
    if found.verified_for_release:
        shown_by = f"a tuple {verified_in_words(found.verified_for_release)}"
    least = f", since H({found.at_least}) <= {found.diameter}, by {shown_by}"
    lower = lower_in_words(found.lower, found.lower_from)
    verdict = "and it is open whether an admissible set can have more"
    if found.at_least > found.primes:
        verdict = (
            f"so an admissible set beats the primes by at least {found.at_least - found.primes}"
        )
    elif found.at_most <= found.primes:
        verdict = "and no admissible set has more"
        verdict += f", by {IMPORTED_IN_WORDS}" if is_imported(found.lower_from) else ""
    print_fields(
        ("X", x),
        ("at least", f"{found.at_least}{least if found.at_least > 1 else ''}"),
        ("at most", f"{found.at_most}, since H({found.at_most + 1}) >= {lower}"),
        ("primes", f"{found.primes} up to X, {verdict}"),
    )
