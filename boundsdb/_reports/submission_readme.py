"""What the README of a zip says of its contents, to a referee or to a maintainer."""

import textwrap
from collections.abc import Sequence

from boundsdb._core.bound_records import Bound
from boundsdb._core.phrases import unchecked_notes, values_of_k
from boundsdb._core.version import VERSION

_MOST_NAMED = 20

_ENCLOSED = """\
tuples/         A file per tuple up to k = {listed}: an integer a line, ascending from 0.
certificates/   A file per tuple, which proves its bound without listing it.
summary.csv     For each, the diameters, the SHA-256 checksums, and who found it and how.
                Its column "beat" has the bound that the tuple improves on, if there is one.
check.py        Checks all of this, and needs only Python 3. Run `python3 check.py`, or
                `python3 check.py K` for one k, or `python3 check.py FILE` for any certificate.
                It takes minutes from k = 10^7. Past 10^9 it takes hours, and days for a short
                certificate: there a compiled program is best, such as `boundsdb verify FILE`.

To check a certificate yourself, take the even integers v from 0 to "diameter". Each odd prime
p <= k strikes one class. That is v = r mod p if "classes" lists [p, r]. Otherwise p strikes the v
for which it divides 2v + b, where b is the entry of "centres" for p mod 4. If k integers survive,
they are an admissible tuple.

A short certificate has "certificate": 2, and "up_to". A prime past "up_to" strikes nothing unless
"classes" lists it. The first k survivors must still miss some class modulo each such prime up to k,
which is for you to find.
"""


def contents(bounds: Sequence[Bound], largest_listed: int) -> str:
    opening = (
        "H(k) is the least diameter of k integers that miss a residue class modulo every prime. "
        f"These files, from boundsdb {VERSION}, show an upper bound for {values_of_k(len(bounds))}:"
    )
    lines = [f"    H({bound.k}) <= {bound.verified}" for bound in bounds[:_MOST_NAMED]]
    if more := len(bounds[_MOST_NAMED:]):
        lines.append(f"    and {more} more, which are in summary.csv")
    paragraphs = [
        textwrap.fill(opening, 90),
        "\n".join(lines),
        *(textwrap.fill(note, 90) for note in unchecked_notes(bounds)),
        _ENCLOSED.format(listed=largest_listed),
    ]
    return "\n\n".join(paragraphs)
