"""The sentences in which several commands say what is known of H(k), and where it comes from."""

import boundsdb
from boundsdb._cli.print_layout import note, print_fields, say
from boundsdb._core.bound_records import Answer, LowerFrom, cause_of, is_imported
from boundsdb._core.phrases import (
    IMPORTED_IN_WORDS,
    LOWER_IN_WORDS,
    OPTIMAL_IN_WORDS,
    SITE,
    unchecked_in_words,
)
from boundsdb._core.records import Entry, Verdict
from boundsdb._core.safe_text import counted

HOW_TO_SUBMIT = (
    "`boundsdb export --format submission --output records.zip` packs the records for the "
    f"maintainer of {SITE}, who takes them by email."
)
HOW_TO_VERIFY = "`boundsdb import --bundled --k K` verifies one again, which may take minutes."
LACKS_PUBLISHED = "This store lacks the published figures: `boundsdb import` adds them."


def note_if_published_is_missing(store: "boundsdb.Store") -> None:
    if store.path.exists() and not any(s.as_of and not s.retracted for s in store.sources()):
        note(LACKS_PUBLISHED)


def print_both_bounds(answer: Answer, credit: str = "") -> None:
    """`credit` says who found k's own bound."""
    k, lower, upper = answer.k, answer.lower, answer.diameter
    cause = cause_of(answer.optimal_by, lower.origin)
    between = f"{lower.diameter} <= H({k})" + (f" <= {upper}" if upper else "")
    whose = f", resting on {IMPORTED_IN_WORDS}" if is_imported(lower.origin) else ""
    say((f"H({k}) = {upper}" if cause else between) + whose)
    print()
    print_fields(
        ("Upper bound", _upper_in_words(answer) + credit),
        ("Lower bound", lower_in_words(lower.diameter, lower.origin, lower.credit) + "."),
    )
    if cause:
        print_fields(("Optimal", f"Yes, proven {OPTIMAL_IN_WORDS[cause]}."))
    elif upper:
        print_fields(("Optimal", f"Not proven: the bounds are {upper - lower.diameter} apart."))


def _upper_in_words(answer: Answer) -> str:
    upper, larger, release = answer.diameter, answer.implied_from, answer.verified_for_release
    if not upper:
        return "None is known."
    if not answer.is_verified:
        whose = f" for k = {larger}, which implies it" if larger else ", whose tuple is not stored"
        return f"{upper}, by a published diameter{whose}."
    kind = "stored tuple" if release else "verified tuple"
    which = f"a part of the {kind} for k = {larger}" if larger else f"a {kind}"
    when = f" It was {unchecked_in_words(release)}." if release else ""
    return f"{upper}, the diameter of {which}.{when}"


def lower_in_words(diameter: int, origin: LowerFrom, credit: str | None = None) -> str:
    return f"{diameter}, {LOWER_IN_WORDS[origin]}{f' ({credit})' if credit else ''}"


def how_found(entry: Entry) -> str:
    """For an entry that has a task."""
    if entry.method == "exhaustive":
        return "the exhaustive search"
    work = counted(entry.budget or 0, "iteration")
    return f"the method {entry.method}, in {work} from the random seed {entry.seed}"


def comparison_in_words(verdict: Verdict) -> str:
    """How an admissible tuple compares with what was known."""
    diameter = verdict.diameter or 0
    known = ((verdict.published, "the published"), (verdict.best, "our best tuple's"))
    parts = [f"{_against(diameter, other)} {whose} {other}" for other, whose in known if other]
    if verdict.published == verdict.best and parts:
        del parts[1:]
    if implied := verdict.implied:
        against = _against(diameter, implied)
        parts.insert(0, f"{against} the {implied} that k = {verdict.implied_from} implies")
    if verdict.published is None:
        parts.append("we know of no published figure for this k")
    text = "; ".join(parts)
    return f"A RECORD: {text}." if verdict.record else f"{text[0].upper()}{text[1:]}."


def _against(diameter: int, other: int) -> str:
    if diameter == other:
        return "equal to"
    return f"{abs(diameter - other)} {'narrower' if diameter < other else 'wider'} than"
