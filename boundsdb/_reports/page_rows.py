"""All that the page says of one row. Its script lays this out, and adds no judgement."""

from math import log

from boundsdb._core.bound_records import Bound, lists_another_finder
from boundsdb._core.limits import MAX_LISTED
from boundsdb._core.phrases import lower_in_words, part_in_words, upper_in_words
from boundsdb._core.records import Entry
from boundsdb._core.safe_text import counted
from boundsdb._reports.citations import BUNDLED, Citations
from boundsdb._reports.report_data import Gain, Report
from boundsdb._verifier.check_costs import bytes_to_check, core_seconds


def row_of(bound: Bound, gain: Gain | None, citations: Citations) -> dict[str, object]:
    """A field whose name ends in `_note` is shown under the figure or the name that it explains."""
    entry = bound.provenance
    if not gain and entry and bound.beat:  # A record at a k with no published figure.
        gain = Gain(bound, entry.diameter, bound.beat)
    status = {"proven": bound.is_proven, "new": bound.improvement, "record": bound.beat}
    return {
        "k": bound.k,
        "k_note": ", ".join(word for word, holds in status.items() if holds),
        "lower": bound.lower,
        "lower_note": _lower_note(bound, citations),
        "upper": bound.diameter,
        "upper_note": upper_in_words(bound),
        "published": bound.published,
        "published_note": bound.published and _published_note(bound, citations),
        "gain": gain and gain.beaten - gain.diameter,
        "gain_note": gain and _gain_note(gain),
        "by": bound.by,
        "date": bound.date,
        "finder": entry and (entry.by or "not named"),
        "finder_note": _tuple_note(bound, entry) if entry else "no tuple is stored",
        "tuple_diameter": bound.verified,
        "origin": entry and entry.origin,
        "method": entry and entry.method,
        "seed": entry and entry.seed,
        "iterations": entry and entry.budget,
        "release": entry and entry.version,
        "before": entry and entry.beat,
        "source": entry and entry.source,
        "comment": entry and entry.comment,
        "digest": entry.digest if entry and not entry.from_k else None,
    }


def check_in_words(report: Report, bound: Bound) -> str | None:
    """What it takes to verify a tuple that is too large to list."""
    entry = bound.provenance
    if not entry or entry.from_k or entry.k <= MAX_LISTED:
        return None
    sieve = report.content(entry).stored_certificate()
    minutes = round(sum(core_seconds(sieve)) / 2 / 60)
    time = f"about {counted(minutes, 'minute')}" if minutes else "under a minute"
    size = bytes_to_check(sieve.diameter, sieve.reach / log(sieve.reach + 2))
    is_large = sieve.up_to is not None and size > 1e9  # Only a scan holds the whole window.
    memory = f", and about {size / 1e9:.0f} GB of memory" if is_large else ""
    return f"Checking it with boundsdb verify takes {time} on two cores{memory}."


def _lower_note(bound: Bound, citations: Citations) -> str:
    words = lower_in_words(bound.lower_from, bound.lower_by, bound.lower_file)
    if bound.lower_from not in ("search", "split of search"):
        return words
    if bound.optimal and citations.is_marked(bound):
        return f"{words}. The published table marks it optimal too"
    return f"{words}. No one else has repeated this computation"


def _published_note(bound: Bound, citations: Citations) -> str:
    words, by = citations.of_published(bound, "the table"), bound.published_by
    return f"{words}, under the name of {by}" if lists_another_finder(bound) else words


def _gain_note(gain: Gain) -> str:
    if gain.beaten == gain.bound.published:
        return "than published"
    return f"than {gain.beaten}, from {BUNDLED}"


def _tuple_note(bound: Bound, entry: Entry) -> str:
    part = entry.from_k and part_in_words(entry)
    wider = entry.diameter != bound.diameter and f"wider: its diameter is {entry.diameter}"
    return ", ".join(words for words in (entry.date, part, wider) if words)
