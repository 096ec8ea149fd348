"""What `boundsdb prove` prints at its end."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from boundsdb._cli.print_layout import print_table
from boundsdb._core.bound_records import IMPORTED_IN_WORDS
from boundsdb._core.k_specs import format_k
from boundsdb._core.refutation_records import BY_TRUST, ShareOrigin
from boundsdb._core.safe_text import counted
from boundsdb._reports.report_data import deferred_note

if TYPE_CHECKING:
    from boundsdb._campaign.prove.prove_summary import Proof, Raised
    from boundsdb._campaign.prove.repeat_verdict import Repeat

_LIST_ALL, _LIST_LAST = 30, 10
"""A summary lists each k if there are only so many, and else the last of those that rose."""

_SETTLED_BY: dict[ShareOrigin, str] = {
    "found": "By exhaustive search",
    "bundled": "By exhaustive search, with the searches that came with boundsdb",
    "imported": f"By {IMPORTED_IN_WORDS}",
}


def print_proof(proof: "Proof", part: str | None) -> None:
    results, repeat = proof.results, proof.repeat
    rose = [each for each in results if each.lower > each.before]
    if repeat and not repeat.complete:  # Its bounds would be those of the earlier searches.
        print(_ending(proof))
        print(
            f"THE REPEAT IS INCOMPLETE: {repeat.done} of {counted(repeat.units, 'unit')} are done."
        )
        _print_comparison(repeat)
    else:
        _print_bounds(results if len(results) <= _LIST_ALL else rose[-_LIST_LAST:])
        print(f"{_ending(proof)} It raised the lower bound at {len(rose)} of {len(results)} k.")
        if repeat:
            print(f"The repeat is complete, with {counted(repeat.units, 'unit')}.")
            _print_comparison(repeat)
        _print_settled(proof)
    if proof.units_left and part:
        print(f"This was part {part}. To join the parts: boundsdb import OTHER.db")
        if repeat:
            print("After that, the same command says whether the whole repeat agrees.")
    elif proof.units_left:
        print("The same command goes on from here.")


def _ending(proof: "Proof") -> str:
    how = "stopped" if proof.units_left and proof.status == "finished" else proof.status
    work = f"{counted(proof.units, 'unit')} and {counted(proof.nodes, 'node')}"
    return f"Run {proof.run} {how} after {proof.search_seconds:.1f} s, with {work}."


def _print_bounds(results: Sequence["Raised"]) -> None:
    header = ("k", "lower before", "lower", "verified", "optimal", "nodes", "rests on")
    rows = [
        (r.k, r.before, r.lower, r.upper, r.optimal, r.nodes or None, _rests_on(r)) for r in results
    ]
    if rows:
        print_table(header, rows)
    if deferred := [each.k for each in results if each.verified_for_release]:
        print(deferred_note(deferred))


def _rests_on(result: "Raised") -> str | None:
    if result.origin is None:
        return result.lower_from
    return "search here" if result.origin == "found" else f"{result.origin} search"


def _print_settled(proof: "Proof") -> None:
    for origin in BY_TRUST:
        settled = [each for each in proof.results if each.optimal and each.origin == origin]
        if len(settled) == 1:
            print(f"{_SETTLED_BY[origin]}, H({settled[0].k}) = {settled[0].lower}.")
        elif settled:
            print(
                f"{_SETTLED_BY[origin]}, H(k) is settled for k = {format_k(r.k for r in settled)}."
            )
    if unsettled := format_k(r.k for r in proof.results if r.in_reach and not r.optimal):
        if proof.units_left:
            print(f"Not settled: k = {unsettled}. About {counted(proof.units_left, 'unit')} to go.")
        else:
            print(f"That is all that was asked. H(k) itself is still open for k = {unsettled}.")


def _print_comparison(repeat: "Repeat") -> None:
    if repeat.imported:
        print(f"Of those, {repeat.imported} were imported, and not run here.")
    for k, diameter, unit in repeat.differing[:_LIST_LAST]:
        print(f"DISAGREES: unit {unit} of k = {k}, diameter {diameter} took other nodes before.")
    if repeat.differing:
        print(f"THE COUNTS OF NODES DIFFER in {len(repeat.differing)} of {repeat.compared} units.")
    elif repeat.compared:
        print(f"The counts of nodes equal those held, in {counted(repeat.compared, 'unit')}.")
    if alone := repeat.done - repeat.compared:
        print(f"No earlier count is held for {counted(alone, 'unit')}.")
    if repeat.complete and not (repeat.agrees or repeat.differing):
        print("DISAGREES: a verified tuple has a diameter that an earlier search refuted.")
