"""The sentences in which several commands say what is known of H(k), and where it comes from."""

from collections.abc import Iterable

from boundsdb._cli.print_layout import print_fields, say
from boundsdb._core.bound_records import Bound, Standing, State, lists_another_finder
from boundsdb._core.locations import SITE
from boundsdb._core.phrases import (
    OPTIMAL_IN_WORDS,
    from_file,
    lower_in_words,
    some_k,
    upper_in_words,
)
from boundsdb._core.records import Entry, Verdict
from boundsdb._core.safe_text import counted

HOW_TO_SUBMIT = (
    "`boundsdb export --mine --output records.zip` packs your records for the maintainer of "
    f"{SITE}, who takes them by email."
)
HOW_TO_VERIFY = "`boundsdb import --bundled --k K` verifies one again, which may take minutes."

_STATES: dict[State, str] = {
    "record": "Your result is a record",
    "published": "Your result is published",
    "tied": "Your result is tied",
    "overtaken": "Your result is overtaken",
}
_MOST_HOLDERS = 6


def print_both_bounds(bound: Bound) -> None:
    k, lower, upper = bound.k, bound.lower, bound.diameter
    between = f"{lower} <= H({k})" + (f" <= {upper}" if upper else "")
    files = " and ".join(dict.fromkeys(filter(None, (bound.lower_file, bound.upper_file))))
    say((f"H({k}) = {upper}" if bound.optimal else between) + from_file(files))
    print()
    credit = f" First reached by {dated(bound.by, bound.date)}." if bound.by else ""
    if lists_another_finder(bound):
        credit += (
            f" Published under the name of {dated(bound.published_by or '', bound.published_date)}."
        )
    print_fields(
        (
            "Upper bound",
            f"{upper}, {upper_in_words(bound)}.{credit}" if upper else "None is known.",
        ),
        (
            "Lower bound",
            f"{lower}, {lower_in_words(bound.lower_from, bound.lower_by, bound.lower_file)}.",
        ),
    )
    if bound.optimal_by:
        verdict = "Yes, proven" if bound.is_proven else f"Only on the word of {files}:"
        print_fields(("Optimal", f"{verdict} {OPTIMAL_IN_WORDS[bound.optimal_by]}."))
    elif upper:
        print_fields(("Optimal", f"Not proven: the bounds are {upper - lower} apart."))


def standings_in_words(standings: Iterable[Standing]) -> list[str]:
    """A sentence for each state, and for each holder of the bound."""
    listed, sentences = list(standings), []
    for state, words in _STATES.items():
        by_whose: dict[str, list[int]] = {}
        for each in (each for each in listed if each.state == state):
            whose = f" ({each.whose})" if state in ("tied", "overtaken") else ""
            by_whose.setdefault(whose, []).append(each.k)
        if len(by_whose) > _MOST_HOLDERS:
            by_whose = {"": sorted(k for ks in by_whose.values() for k in ks)}
        sentences += [f"{words} at {some_k(ks)}{whose}." for whose, ks in by_whose.items()]
    return sentences


def dated(by: str, date: str | None) -> str:
    return f"{by} ({date})" if date else by


def how_found(entry: Entry) -> str:
    """For an entry that has a method."""
    if entry.method == "exhaustive":
        return "the exhaustive search"
    work = f", in {counted(entry.budget or 0, 'iteration')} from the random seed {entry.seed}"
    return f"the method {entry.method}{work if entry.task else ''}"


def comparison_in_words(verdict: Verdict) -> str:
    """How an admissible tuple compares with what was known."""
    diameter, known, published = verdict.diameter or 0, verdict.known, verdict.published
    parts = [f"{_against(diameter, published)} the published {published}"] if published else []
    if known and known != published:
        parts.insert(0, f"{_against(diameter, known)} the best known, {known} ({verdict.whose})")
    if not published:
        parts.append("we know of no published figure for this k")
    text = "; ".join(parts)
    return f"A RECORD: {text}." if verdict.record else f"{text[0].upper()}{text[1:]}."


def _against(diameter: int, other: int) -> str:
    if diameter == other:
        return "equal to"
    return f"{abs(diameter - other)} {'narrower' if diameter < other else 'wider'} than"
