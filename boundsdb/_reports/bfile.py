"""Bounds as an OEIS b-file for A008407."""

from collections.abc import Sequence

from boundsdb._core.errors import InputError
from boundsdb._core.k_specs import format_k
from boundsdb._core.phrases import UNCHECKED, some_k
from boundsdb._core.records import UNPUBLISHED_MARK
from boundsdb._core.safe_text import printable
from boundsdb._reports.report_data import Report

_SEARCH_MARK = "# Proven by the exhaustive search of boundsdb: k = "
_UNCHECKED_MARK = f"# From a tuple that was {UNCHECKED}: k = "
_MARKED_IN_A_LINE, _LONGEST_NAME = 30, 200
"""These keep a line under the 1000 characters that OEIS allows."""


def as_bfile(report: Report) -> str:
    """OEIS lists exact values for consecutive k, from H(1) = 0, in a file of plain ASCII."""
    chosen = [bound for bound in report.bounds if report.unproven or bound.is_proven]
    if not report.unproven:
        _tell_of_imported_optima(report)
    if not chosen:
        unproven = "no chosen k is proven, and only --unproven includes upper bounds"
        cause = unproven if report.bounds else report.why_none
        raise InputError(f"the b-file would be empty: {cause}")
    rows = [bound for index, bound in enumerate(chosen) if bound.k == chosen[0].k + index]
    if left := len(chosen) - len(rows):
        report.watcher.note(
            f"A b-file has no gaps, so it ends at k = {rows[-1].k}. Rows left out: {left}."
        )
    if rows[0].k > 2:
        report.watcher.note(
            f"This b-file starts at k = {rows[0].k}, and OEIS takes only one that starts at the "
            "first term. For that, the rows must start at k = 2."
        )
    lines = ["# A008407"]
    if not all(bound.is_proven for bound in rows):
        lines.append("# Not all terms are proven: the others are upper bounds.")
    lines += _marked(UNPUBLISHED_MARK, [b.k for b in rows if b.diameter != b.published])
    lines += _marked(_SEARCH_MARK, [b.k for b in rows if b.is_proven and b.optimal_by == "search"])
    resting = {b.k: (b.upper_file, b.lower_file if b.optimal else None) for b in rows}
    for name in dict.fromkeys(name for names in resting.values() for name in names if name):
        in_ascii = printable(name).encode("ascii", "backslashreplace").decode()
        mark = f"# Taken on trust from {in_ascii[:_LONGEST_NAME]}: k = "
        lines += _marked(mark, [k for k, names in resting.items() if name in names])
    lines += _marked(_UNCHECKED_MARK, [bound.k for bound in rows if bound.verified_for_release])
    if rows[0].k == 2:
        lines.append("1 0")
    lines += [f"{bound.k} {bound.diameter}" for bound in rows]
    return "".join(line + "\n" for line in lines)


def _tell_of_imported_optima(report: Report) -> None:
    if left := [bound for bound in report.bounds if bound.optimal and not bound.is_proven]:
        files = ", ".join(dict.fromkeys(b.lower_file or b.upper_file or "" for b in left))
        ks = some_k([bound.k for bound in left])
        report.watcher.note(f"Left out {ks}: that is optimal only on the word of {files}.")


def _marked(mark: str, ks: Sequence[int]) -> list[str]:
    spans = format_k(ks).split(",") if ks else []
    starts = range(0, len(spans), _MARKED_IN_A_LINE)
    return [mark + ",".join(spans[start : start + _MARKED_IN_A_LINE]) for start in starts]
