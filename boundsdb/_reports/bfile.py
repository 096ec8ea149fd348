"""Bounds as an OEIS b-file for A008407."""

from collections.abc import Sequence

from boundsdb._ground.records import UNPUBLISHED_MARK, Bound
from boundsdb._ground.specs import format_k


def as_bfile(bounds: Sequence[Bound], unproven: bool, consecutive: bool) -> str:
    """OEIS lists exact values for consecutive k, from H(1) = 0."""
    rows = [b for b in bounds if unproven or (b.optimal and not b.improvement)]
    if consecutive:
        rows = [bound for index, bound in enumerate(rows) if bound.k == rows[0].k + index]
    lines = []
    if not all(bound.optimal for bound in rows):
        lines.append("# For OEIS A008407. Not all terms are proven: the others are upper bounds.")
    if ours := [bound.k for bound in rows if bound.diameter != bound.published]:
        lines.append(UNPUBLISHED_MARK + format_k(ours))
    if rows and rows[0].k == 2:
        lines.append("1 0")
    lines += [f"{bound.k} {bound.diameter}" for bound in rows]
    return "".join(line + "\n" for line in lines)
