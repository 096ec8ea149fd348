"""The README of a submission: a letter to the maintainer of the published table."""

import textwrap
from collections.abc import Iterator, Sequence

from boundsdb._bounds.user_rule import User
from boundsdb._core.locations import SITE
from boundsdb._core.phrases import some_k, values_of_k
from boundsdb._core.records import TABLE_END
from boundsdb._core.safe_text import printable
from boundsdb._core.version import VERSION
from boundsdb._reports.citations import BUNDLED, Citations, finders
from boundsdb._reports.report_data import Gain, Report

_MOST_NAMED = 20

_ENCLOSED = """\
Enclosed

tuples/         A file per tuple up to k = {listed}: an integer a line, ascending from 0.
certificates/   A file per tuple, which proves its bound without listing it.
summary.csv     For each, the diameters, the SHA-256 checksums, and who found it and how.
                Its column "beat" has the bound that the tuple improves on.
check.py        Checks all of this. Run `python3 check.py`, or `python3 check.py K` for one k.
                It takes minutes from k = 10^7. Past 10^9 it takes hours, and days for a short
                certificate: there a compiled program is best.

To check a certificate yourself, take the even integers v from 0 to "diameter". Each odd prime
p <= k strikes one class. That is v = r mod p if "classes" lists [p, r]. Otherwise p strikes the v
for which it divides 2v + b, where b is the entry of "centres" for p mod 4. If k integers survive,
they are an admissible tuple.

A short certificate has "certificate": 2, and "up_to". A prime past "up_to" strikes nothing unless
"classes" lists it. The first k survivors must still miss some class modulo each such prime up to k,
which is for you to find.
"""


def letter(report: Report, largest_listed: int) -> str:
    """Its sender signs it, if we know their name."""
    gains = report.need_gains()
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
        "-" * 20,
        _ENCLOSED.format(listed=largest_listed),
    ]
    return "\n\n".join(filter(None, paragraphs))


def _comparisons(gains: Sequence[Gain], citations: Citations) -> Iterator[str]:
    """A list for each source of the bounds that were beaten."""
    lines: dict[str, list[str]] = {}
    for bound, diameter, beaten in gains:
        line = f"    k = {bound.k}: diameter {diameter} in place of {beaten}"
        source = citations.of_published(bound, f"your table ({SITE})") if bound.published else ""
        if beaten != bound.published:
            published = f"{bound.published} in {source}" if source else "none that we know of"
            line, source = f"{line}. Published: {printable(published)}", BUNDLED
        lines.setdefault(source, []).append(line)
    for source, group in lines.items():
        more = len(group[_MOST_NAMED:])
        rest = [f"    and {more} more, which are in summary.csv"] if more else []
        yield "\n".join([_filled(f"Against {source}:"), *group[:_MOST_NAMED], *rest])


def _credits(gains: Sequence[Gain]) -> Iterator[str]:
    for name in finders(gains):
        ks = [gain.bound.k for gain in gains if gain.bound.tuple_by == name]
        where = "" if len(ks) == len(gains) else f" at {some_k(ks)}"
        yield f"The finder{where} is {name}."
    if gains[-1].bound.k > TABLE_END:
        yield f"Any k past {TABLE_END} lies beyond your table, and is sent for your information."


def _checks(gains: Sequence[Gain]) -> Iterator[str]:
    yield f"Each tuple has passed the verifier of boundsdb, whose release {VERSION} wrote this."
    if unchecked := [gain.bound.k for gain in gains if gain.bound.verified_for_release]:
        yield f"At {some_k(unchecked)} that was earlier, and not again for this letter."
    yield "You can check them without it: `python3 check.py` needs only the standard library."
    yield "They are upper bounds on H(k), and nothing here shows that one is optimal."


def _filled(text: str) -> str:
    return textwrap.fill(printable(text), 90, break_long_words=False, break_on_hyphens=False)
