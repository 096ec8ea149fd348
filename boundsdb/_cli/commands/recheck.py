"""`boundsdb recheck`."""

from typing import Annotated

import typer

import boundsdb
from boundsdb._cli import INTERRUPTED
from boundsdb._cli.print_layout import print_json, say
from boundsdb._cli.shared_options import (
    AsJson,
    NamedK,
    Scheduler,
    SomeK,
    Workers,
    needed_k,
    opened,
    option,
)
from boundsdb._core.phrases import values_of_k
from boundsdb._core.safe_text import counted


def recheck(
    context: typer.Context,
    spec: SomeK = None,
    named: NamedK = None,
    diameter: Annotated[int | None, option("D", "Only the search of this diameter.")] = None,
    units: Annotated[int | None, option("N", "So many units from each k.")] = None,
    share: Annotated[
        float | None, option("S", "That fraction of each k's units, rounded up. By default 0.001.")
    ] = None,
    seed: Annotated[int | None, option("N", "The random seed. By default one is drawn.")] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Run a sample of the exhaustive searches again, with a second program.

    It draws at least one unit of work from each k. It exits with 1 if any disagrees.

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
        say(f"DISAGREES: unit {each.unit} of k = {each.k}, diameter {each.diameter} {how}.")
    compared = sum(each.nodes_again is not None for each in done.units)
    ks = values_of_k(len({each.k for each in done.units}))
    say(
        f"Ran {len(done.units)} of {counted(done.recorded, 'recorded unit')} again, from {ks} "
        f"(random seed {done.seed}), and compared the nodes of {compared}. "
        f"Disagreements: {done.disagreements}."
    )
    if done.status != "finished":
        say(f"It was interrupted, with {counted(done.drawn - len(done.units), 'unit')} to go.")
