"""Import the bundled data, and finish a load of it that was stopped."""

from dataclasses import replace
from functools import partial

from boundsdb._bundled import bundled_refutations, bundled_tuples, large_records, published_figures
from boundsdb._bundled.prebuilt_index import index
from boundsdb._core.k_specs import Selection
from boundsdb._core.watcher import Watcher
from boundsdb._importing.from_large_records import account_for_records, catch_up, store_records
from boundsdb._importing.loader import Loader
from boundsdb._store import unfinished_loads
from boundsdb._store.database import Database
from boundsdb._store.refutations.write_shares import add_shares
from boundsdb._store.store_dataset import bundled_digests
from boundsdb._store.unfinished_loads import Load


def bundled_load(ks: Selection | None, with_tuples: bool) -> Load:
    return Load("first", None if ks is None else str(ks), with_tuples)


def load_bundled(loader: Loader, verify: bool) -> None:
    """With `verify`, the large records among the k go through the verifier afterwards."""
    is_new = {}
    _load_published(loader)
    if loader.with_tuples:
        loader.add_refutations(partial(_load_refutations, loader.database))
        _load_tuples(loader)
        is_new = store_records(loader, large_records.records(loader.ks))
    if not loader.report.failures:
        unfinished_loads.end(loader.database, bundled_load(loader.ks, loader.with_tuples))
    account_for_records(loader, is_new, verify and loader.with_tuples)


def finish_loads(database: Database, watcher: Watcher, but: Load | None = None) -> None:
    """Those that a stop has left unfinished, and what an upgrade adds."""
    for load in unfinished_loads.unfinished(database):
        if load.kind == "upgrade":
            if catch_up(database, watcher.note):
                unfinished_loads.end(database, load)
        elif load != but:
            watcher.note("This store's first load of the bundled data is unfinished. Finishing it.")
            ks = None if load.k is None else Selection(load.k)
            load_bundled(Loader(database, watcher, ks, load.tuples), verify=False)


def _load_tuples(loader: Loader) -> None:
    built, stored = index(), bundled_digests(loader.database)
    wanted = [number for number, k in enumerate(built.ks) if loader.wants(k)]
    missing = [number for number in wanted if built.digests[number] not in stored]
    loader.report.already_held += len(wanted) - len(missing)
    bundle = bundled_tuples.bundle(built.streams)
    tuples = (replace(bundle.submission(n), beat=built.row(n).beat) for n in missing)
    loader.add_tuples(tuples, "Verifying the bundled tuples", len(missing))


def _load_refutations(database: Database, top: int | None) -> int:
    offered = [(share, ()) for share in bundled_refutations.shares()]
    return add_shares(database, bundled_refutations.source(), "bundled", offered, top)


def _load_published(loader: Loader) -> None:
    for source, claims in published_figures.tables():
        loader.add_claims(source, claims)
