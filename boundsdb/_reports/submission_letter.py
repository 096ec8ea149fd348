"""A letter to the maintainer of the published table, about the tuples that beat it."""

import textwrap
from collections.abc import Iterator, Sequence

from boundsdb._bounds.user_rule import User
from boundsdb._core.locations import SITE
from boundsdb._core.phrases import some_k, values_of_k
from boundsdb._core.safe_text import printable
from boundsdb._core.version import VERSION
from boundsdb._reports.citations import Citations, finders
from boundsdb._reports.report_data import Gain, Report

_MOST_NAMED = 20


def letter(report: Report, gains: Sequence[Gain]) -> str:
    """Of the `gains` on the table. Its sender signs it, if we know their name."""
    names = User(report.data.user, report.data.finders()).names
    if len(names) != 1:
        names = set()
        report.watcher.note("The letter is not signed. To sign it, give `--by NAME`.")
    paragraphs = [
        "Dear maintainer of the table of narrow admissible tuples,",
        _filled(
            f"Please consider the enclosed admissible tuples, for {values_of_k(len(gains))}. "
            "Each is narrower than the bound that is given beside it here."
        ),
        *_comparisons(gains, Citations(report)),
        _filled(" ".join(_credits(gains))),
        _filled(" ".join(_checks(gains))),
        "\n".join(["With best regards,", *map(printable, names)]),
    ]
    return "\n\n".join(filter(None, paragraphs))


def _comparisons(gains: Sequence[Gain], citations: Citations) -> Iterator[str]:
    """A list for each day on which the table was read."""
    lines: dict[str, list[str]] = {}
    for bound, diameter, beaten in gains:
        claim = citations.in_table(bound.k)
        assert claim
        line = f"    k = {bound.k}: diameter {diameter} in place of {beaten}"
        lines.setdefault(f"your table ({SITE}), as of {claim.as_of}", []).append(line)
    for source, group in lines.items():
        more = len(group[_MOST_NAMED:])
        rest = [f"    and {more} more, which are in summary.csv"] if more else []
        yield "\n".join([_filled(f"Against {source}:"), *group[:_MOST_NAMED], *rest])


def _credits(gains: Sequence[Gain]) -> Iterator[str]:
    for name in finders(gains):
        ks = [gain.bound.k for gain in gains if gain.bound.tuple_by == name]
        where = "" if len(ks) == len(gains) else f" at {some_k(ks)}"
        yield f"The finder{where} is {name}."


def _checks(gains: Sequence[Gain]) -> Iterator[str]:
    yield f"Each tuple has passed the verifier of boundsdb, whose release {VERSION} wrote this."
    if unchecked := [gain.bound.k for gain in gains if gain.bound.verified_for_release]:
        yield f"At {some_k(unchecked)} that was earlier, and not again for this letter."
    yield "You can check them without it: `python3 check.py` needs only the standard library."
    yield "They are upper bounds on H(k), and nothing here shows that one is optimal."


def _filled(text: str) -> str:
    return textwrap.fill(printable(text), 90, break_long_words=False, break_on_hyphens=False)
