"""`boundsdb status`."""

from collections.abc import Mapping

import typer

import boundsdb
from boundsdb._cli.bound_sentences import standings_in_words
from boundsdb._cli.print_layout import print_fields, print_json
from boundsdb._cli.progress_display import Display
from boundsdb._cli.shared_options import AsJson, YourName, command_line, opened
from boundsdb._core.phrases import OPTIMAL_IN_WORDS, UNCHECKED, values_of_k
from boundsdb._core.safe_text import counted, shell_words
from boundsdb._core.watcher import warn

_LOWER_BY = {
    "search": "exhaustive searches",
    "imported search": "imported searches, which were not run here,",
    "published": "published results",
    "large sieve": "the large sieve",
}

_STATES = {
    "partial": "Diameters whose search is unfinished",
    "unsupported": "Diameters whose search rests on a bound that is not yet proven",
    "retracted": "Retracted",
    "contradicted": "CONTRADICTED BY A TUPLE",
    "faulty": "FAULTY",
}


def status(
    context: typer.Context,
    by: YourName = None,
    as_json: AsJson = False,
) -> None:
    """Count the published, new and optimal bounds, and say how your results stand.

    Example: boundsdb status
    """
    with opened(context) as store:
        now = store.status(by=by)
    if as_json:
        print_json(now)
        return
    as_of = f", as of {now.published_as_of}" if now.published_as_of else ""
    history = (
        f"{counted(now.claims, 'published diameter')} and {counted(now.tuples, 'tuple')}, "
        f"with those that were later beaten. {counted(now.runs, 'run')} of `improve` or `prove`."
    )
    listing = command_line(context, f"export --mine{f' --by {shell_words(by)}' if by else ''}")
    none = "None now." if now.standings else "None yet."
    print_fields(
        ("Store", store.path if store.path.exists() else "None."),
        ("Published", f"Diameters for {values_of_k(now.published)}{as_of}."),
        ("Tuples", _tuples(now.verified, now.verified_for_release)),
        ("New bounds", f"{now.new} narrower than published; {now.level} equal; {now.wider} wider."),
        ("Your records", f"{now.mine}. {listing} lists them." if now.mine else none),
        *(("", sentence) for sentence in standings_in_words(now.standings)),
        ("Optimal", _optimal(now)),
        ("Lower bounds", _lower(now.lower_from)),
        ("Searches", _searches(now.refutations)),
        ("History", history),
    )
    warn(Display(), now.warnings)


def _tuples(stored: int, unchecked: int) -> str:
    verb = "is" if unchecked == 1 else "are"
    large = f" Of those, {unchecked} {verb} very large. Each of those was {UNCHECKED}."
    parts = " A part of any stored tuple can serve a smaller k." if stored else ""
    return f"Stored for {values_of_k(stored)}. All are verified.{large if unchecked else ''}{parts}"


def _optimal(now: "boundsdb.Status") -> str:
    counts = now.optimal_by
    causes = ", ".join(
        f"{counts[by]} {words}" for by, words in OPTIMAL_IN_WORDS.items() if by in counts
    )
    told = f"H(k) is known exactly for {values_of_k(now.optimal)}{f': {causes}' if causes else ''}."
    imported = (
        f" At {now.optimal_imported} of them that rests on an imported file, which `show` names."
    )
    return told + (imported if now.optimal_imported else "")


def _lower(lower_from: Mapping[str, int]) -> str:
    counts = {by: lower_from.get(by, 0) + lower_from.get(f"split of {by}", 0) for by in _LOWER_BY}
    parts = [f"on {_LOWER_BY[by]} at {values_of_k(n)}" for by, n in counts.items() if n]
    if not parts:
        return "None."
    return f"They rest {'; '.join(parts)}. Some follow from those for smaller k."


def _searches(states: Mapping[str, int]) -> str:
    others = "".join(f" {words}: {states[s]}." for s, words in _STATES.items() if s in states)
    refuted = counted(states.get("refuted", 0), "diameter")
    return f"Exhaustive search has ruled out {refuted}, counted over all k.{others}"
