"""`boundsdb prove`, `boundsdb patterns` and `boundsdb recheck`."""

import sys
from typing import Annotated

import typer

import boundsdb
from boundsdb._cli import INTERRUPTED
from boundsdb._cli.proof_summary import print_proof
from boundsdb._cli.running import By, Scheduler, Workers, option
from boundsdb._cli.shared_options import (
    AsJson,
    NamedK,
    SomeK,
    if_single,
    needed_k,
    opened,
    print_json,
)
from boundsdb._core.bound_records import IMPORTED_IN_WORDS, is_imported
from boundsdb._core.k_specs import parse_k
from boundsdb._core.safe_text import counted


def prove(
    context: typer.Context,
    spec: SomeK = None,
    named: NamedK = None,
    time: Annotated[
        str | None, option("DURATION", "Stop after so long, such as 10m. The next run goes on.")
    ] = None,
    until: Annotated[
        str | None, option("D", "Leave a k at this lower bound, or with `primes` at p_k - 1.")
    ] = None,
    from_scratch: Annotated[
        bool, typer.Option("--from-scratch", help="Repeat the search, or go on with a repeat.")
    ] = False,
    part: Annotated[
        str | None, option("I/N", "Do only part I of N. Merge the stores to finish.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    by: By = None,
    as_json: AsJson = False,
) -> None:
    """Raise lower bounds by exhaustive search, until each meets a verified tuple.

    Example: boundsdb prove --k 2..100 --from-scratch
    """
    with opened(context) as store:
        proof = store.prove(
            needed_k(spec, named),
            time=time,
            until=until,
            from_scratch=from_scratch,
            part=part,
            workers=workers,
            scheduler=scheduler,
            by=by,
        )
    if as_json:
        print_json(proof)
    else:
        print_proof(proof, part)
    is_faulty = proof.repeat and proof.repeat.complete and not proof.repeat.agrees
    raise typer.Exit(1 if is_faulty else INTERRUPTED if proof.status == "interrupted" else 0)


def patterns(
    context: typer.Context,
    spec: SomeK = None,
    named: NamedK = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """List every admissible K-tuple of the least diameter, mirror images included.

    Example: boundsdb patterns 13
    """
    spec = needed_k(spec, named)
    single, lists = if_single(spec), []
    with opened(context) as store:
        for k in parse_k(spec):
            try:
                found = store.patterns(k, workers=workers, scheduler=scheduler)
            except KeyboardInterrupt:
                print(f"Interrupted, so the patterns for k = {k} are not listed.", file=sys.stderr)
                raise
            lists.append({"k": k, "patterns": found})
            if not as_json:
                _print_patterns(found, store.answer(k))
    if as_json:
        print_json(found if single else lists)


def _print_patterns(found: list[tuple[int, ...]], answer: "boundsdb.Answer") -> None:
    whose = f" by {IMPORTED_IN_WORDS}" if is_imported(answer.lower.origin) else ""
    count = counted(len(found), "pattern")
    print(f"H({answer.k}) = {found[0][-1]}{whose}, with {count}.", file=sys.stderr, flush=True)
    print(*map(list, found), sep="\n", flush=True)


def recheck(
    context: typer.Context,
    spec: SomeK = None,
    named: NamedK = None,
    diameter: Annotated[int | None, option("D", "Only the refutation of this diameter.")] = None,
    units: Annotated[int | None, option("N", "So many units from each k.")] = None,
    share: Annotated[
        float | None, option("S", "That share of each k's units, rounded up. By default 0.001.")
    ] = None,
    seed: Annotated[int | None, option("N", "By default random, and printed.")] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Run a random sample of the units of refutations again, with the verifier's plain search.

    Example: boundsdb recheck --k 2..100 --units 3
    """
    with opened(context) as store:
        done = store.recheck(
            needed_k(spec, named),
            diameter=diameter,
            units=units,
            share=share,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
        )
    if as_json:
        print_json(done)
    else:
        _print_recheck(done)
    raise typer.Exit(1 if done.disagreements else INTERRUPTED if done.status != "finished" else 0)


def _print_recheck(done: "boundsdb.Recheck") -> None:
    for each in (each for each in done.units if not each.agrees):
        how = f"took {each.nodes_again} nodes, where {each.nodes} are recorded"
        how = f"holds {list(each.found)}" if each.found else how
        print(f"DISAGREES: unit {each.unit} of k = {each.k}, diameter {each.diameter} {how}.")
    compared = sum(each.nodes_again is not None for each in done.units)
    print(
        f"Ran {len(done.units)} of {counted(done.recorded, 'recorded unit')} again, from "
        f"{len({each.k for each in done.units})} k (seed {done.seed}), and compared the nodes of "
        f"{compared}. Disagreements: {done.disagreements}."
    )
    if done.status != "finished":
        print(f"It was interrupted, with {counted(done.drawn - len(done.units), 'unit')} to go.")
