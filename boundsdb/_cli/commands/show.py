"""`boundsdb show`."""

import json
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import typer

import boundsdb
from boundsdb._cli.bound_sentences import (
    note_if_published_is_missing,
    print_both_bounds,
)
from boundsdb._cli.bounds_table import BOUND_FIELDS, print_bounds
from boundsdb._cli.print_layout import (
    print_fields,
    print_json,
    text_width,
)
from boundsdb._cli.shared_options import (
    AsJson,
    NamedK,
    SomeK,
    if_single,
    needed_k,
    opened,
)
from boundsdb._core.errors import InputError
from boundsdb._core.k_specs import Selection
from boundsdb._core.limits import MAX_LISTED, MOST_IMPLIED
from boundsdb._core.phrases import (
    window_in_words,
)
from boundsdb._core.safe_text import counted
from boundsdb._reports.tuple_files import as_certificate

_SHOWN_ON_A_TERMINAL = 400
_SHOWN_AS_TEXT = 1_000_000


def show(
    context: typer.Context,
    spec: SomeK = None,
    named: NamedK = None,
    as_json: AsJson = False,
) -> None:
    """Print both bounds on H(k), where they come from, and the best tuple.

    Example: boundsdb show 50
    """
    k = needed_k(spec, named)
    if single := if_single(k):
        with opened(context) as store:
            shown = _look_up(store, single, as_json)
        if as_json:
            print_json(_as_json(shown))
        else:
            _print(shown)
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


class _Shown(NamedTuple):
    answer: "boundsdb.Answer"
    bound: "boundsdb.Bound | None"
    entry: "boundsdb.Entry | None"  # These three are of k's own tuple.
    elements: Sequence[int] | None
    certificates: Mapping[str, "boundsdb.Certificate | None"]  # If it is too long to list.
    within: "boundsdb.Narrowest | None"  # The part of a larger tuple that gives the bound.


def _look_up(store: "boundsdb.Store", k: int, as_json: bool) -> _Shown:
    is_listed = k <= (MAX_LISTED if as_json else _SHOWN_AS_TEXT)
    bound = next(iter(store.bounds(k, every=True)), None)
    answer, entry = store.answer(k), store.best_entry(k)
    elements = store.best_tuple(k) if entry and is_listed else None
    certificates = _certificates(store, entry, as_json) if entry and not is_listed else {}
    is_within = answer.implied_from and not answer.by_claim and k <= MAX_LISTED
    within = store.narrowest(k) if is_within else None
    within = within if within and within.from_k > k else None
    if not answer.published:
        note_if_published_is_missing(store)
    return _Shown(answer, bound, entry, elements, certificates, within)


def _certificates(
    store: "boundsdb.Store", entry: "boundsdb.Entry", in_full_too: bool
) -> dict[str, "boundsdb.Certificate | None"]:
    """The field `certificate` is never a short one.

    It is null if it would be too large, and for a bundled tuple, which is shown with no scan.
    """
    stored, full = store.stored_certificate(entry.k), None
    if not stored or stored.up_to is None:
        return {"certificate": stored}
    if in_full_too and entry.origin != "bundled":
        with suppress(InputError):
            full = store.certificate(entry.k)
    return {"certificate": full, "short_certificate": stored}


def _as_json(shown: _Shown) -> dict[str, object]:
    answer, bound, entry, elements, certificates, within = shown
    lower = {"lower": answer.lower.diameter, "lower_from": answer.lower.origin}
    unbounded = dict.fromkeys(BOUND_FIELDS) | {"k": answer.k, "optimal": False} | lower
    fields = (vars(bound) if bound else unbounded) | {"provenance": entry, "tuple": elements}
    for name, each in certificates.items():
        fields[name] = each and json.loads(b"".join(as_certificate(each)))
    if answer.implied_from:
        fields |= {"implied": True, "from_k": answer.implied_from}
    if within:  # `tuple` stays that of k itself, if it has one.
        place = {"from_k": within.from_k, "start": within.start, "provenance": within.entry}
        fields["window"] = place | ({"tuple": within.elements} if entry else {})
        fields["tuple"] = elements or within.elements
    fields["verified_for_release"] = fields.pop("verified_for_release")  # It goes last.
    return fields


def _print(shown: _Shown) -> None:
    answer, bound, entry, elements, certificates, within = shown
    k, finder = answer.k, within.entry if within else bound
    credit = f" Found by {finder.by}" if finder and finder.by else ""
    credit += f" ({finder.date})" if credit and finder and finder.date else ""
    print_both_bounds(answer, credit and f"{credit}.")
    print_fields(("Published", _published(answer)))
    if entry and answer.verified != answer.diameter:
        own = f"The narrowest that is stored for this k has the diameter {answer.verified}."
        print_fields(("Own tuple", own))
    if entry and entry.verified_for_release:
        print_fields(("To verify", f"`boundsdb import --bundled --k {k}` may take minutes."))
    if answer.implied_from or not entry:
        print_fields(("To search", f"`boundsdb improve --k {k}`"))
    if within:
        print_fields(("Tuple", f"The {window_in_words(k, within.start, within.entry)}."))
        print_fields(("To write it", f"`boundsdb export --format certificate --k {k} -o FILE`"))
        elements = within.elements if k <= _SHOWN_AS_TEXT else None
    elif certificate := certificates.get("short_certificate") or certificates.get("certificate"):
        _print_outline(certificate)
    elif elements:
        print_fields(("Tuple", f"Its {k} elements follow. `boundsdb history {k}` tells more."))
    if elements:
        print()
        _print_elements(elements)


def _published(answer: "boundsdb.Answer") -> str:
    published, verified = answer.published, answer.verified
    if published and verified and verified < published:
        return f"{published}. Our tuple is narrower by {published - verified}: a new bound."
    return f"{published}." if published else "We know of no published diameter for this k."


def _print_outline(certificate: "boundsdb.Certificate") -> None:
    k, rows = certificate.k, counted(len(certificate.classes), "prime")
    format = "certificate" if certificate.up_to is None else "short-certificate"
    told = f"Too long to list. Its certificate is a sieve, with a class listed for {rows}."
    print_fields(
        ("Tuple", told), ("To write it", f"`boundsdb export --format {format} --k {k} -o FILE`")
    )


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
