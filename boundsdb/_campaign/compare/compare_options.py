"""What a comparison is asked to do, checked before any run is made."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from boundsdb._campaign.compare.compared_methods import (
    Heuristic,
    Methods,
    OurMethod,
    is_random,
    named_methods,
)
from boundsdb._campaign.improve.improve_options import Options, make_options
from boundsdb._campaign.run_options import whole
from boundsdb._core.errors import UsageError
from boundsdb._core.k_specs import KSpec, parse_k
from boundsdb._core.limits import MAX_LISTED
from boundsdb.solver.method_catalogue import DEFAULT, TWO_CENTRES

DEFAULT_ITERATIONS = 1000
"""For a run of the default method. The two minutes of `improve` are too long for many runs."""

_MOST_RUNS = 1_000_000


@dataclass(frozen=True)
class CompareOptions:
    """A run of one of our methods is that of `improve --from-scratch`, and has its `Options`."""

    shared: Options  # What is the same for all methods: the k, the seed and the workers.
    methods: Mapping[str, Options | Heuristic]
    runs: Mapping[str, int]
    random: frozenset[str]  # The names of the methods that have randomness.


def compare_options(
    k: KSpec,
    methods: Methods,
    runs: int,
    *,
    time: str | float | None,
    iterations: int | None,
    until: int | str | None,
    seed: int | None,
    workers: int | None,
    scheduler: str | None,
    by: str | None,
) -> CompareOptions:
    ks, named, runs = parse_k(k), named_methods(methods), whole("runs", runs, 1, _MOST_RUNS)
    if ks[-1] > MAX_LISTED:
        raise UsageError(f"a comparison serves k up to {MAX_LISTED}, not {ks[-1]}")

    def options_of(method: OurMethod, seed: int | None) -> Options:
        has_no_end = method.name == DEFAULT and time is None and iterations is None
        return make_options(
            ks,
            time=time,
            iterations=DEFAULT_ITERATIONS if has_no_end else iterations,
            until=until,
            method=method.name,
            parameters=method.parameters,
            from_scratch=True,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            by=by,
        )

    shared = options_of(OurMethod(TWO_CENTRES, {}), seed)  # This one serves every k that we do.
    random = frozenset(name for name, method in named.items() if is_random(method))
    return CompareOptions(
        shared,
        methods={
            name: options_of(method, shared.seed) if isinstance(method, OurMethod) else method
            for name, method in named.items()
        },
        runs={name: runs if name in random else 1 for name in named},
        random=random,
    )


def for_one_k(options: Options, k: int, success: int | None) -> Options:
    """`--until published` ends a run once it succeeds."""
    until = success if options.until == "published" else options.until
    return replace(options, ks=(k,), until=until)
