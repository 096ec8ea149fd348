"""Track, verify and improve the narrowest known admissible k-tuples.

The names in `__all__` are the public interface. Every submodule is private.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from boundsdb._core.errors import (
    BoundsError,
    InputError,
    NotAdmissibleError,
    SearchError,
    StoreError,
    UsageError,
)
from boundsdb._core.version import VERSION as __version__
from boundsdb._core.watcher import Watcher

# A checkout keeps solver/ and migrations/ beside this folder, and links to them from here. Where
# git makes no links, as on Windows, each is a small file instead.
if Path(__file__).with_name("solver").is_file():
    __path__.append(str(Path(__file__).parents[1]))

if TYPE_CHECKING:
    from boundsdb._api import Store, check, open_store, search
    from boundsdb._bounds.densest_set import Densest
    from boundsdb._campaign.improve_summary import Summary
    from boundsdb._campaign.prove.prove_summary import Proof
    from boundsdb._campaign.prove.recheck_units import Recheck
    from boundsdb._campaign.prove.repeat_verdict import Repeat
    from boundsdb._core.bound_records import Answer, Implied, Lower
    from boundsdb._core.records import Bound, Certificate, Entry, Run
    from boundsdb._core.refutation_records import Refutation
    from boundsdb._lookup.narrowest_tuple import Narrowest

_MODULES = {
    "_api": ("Store", "check", "open_store", "search"),
    "_bounds.densest_set": ("Densest",),
    "_campaign.prove.recheck_units": ("Recheck",),
    "_campaign.prove.repeat_verdict": ("Repeat",),
    "_campaign.prove.prove_summary": ("Proof",),
    "_campaign.improve_summary": ("Summary",),
    "_core.records": ("Bound", "Certificate", "Entry", "Run"),
    "_core.refutation_records": ("Refutation",),
    "_core.bound_records": ("Answer", "Implied", "Lower"),
    "_lookup.narrowest_tuple": ("Narrowest",),
}

__all__ = [
    "Answer",
    "Bound",
    "BoundsError",
    "Certificate",
    "Densest",
    "Entry",
    "Implied",
    "InputError",
    "Lower",
    "Narrowest",
    "NotAdmissibleError",
    "Proof",
    "Recheck",
    "Refutation",
    "Repeat",
    "Run",
    "SearchError",
    "Store",
    "StoreError",
    "Summary",
    "UsageError",
    "Watcher",
    "__version__",
    "check",
    "open_store",
    "search",
]


def __getattr__(name: str) -> Any:
    """Import each name on first use. Workers and `--help` do without most of them."""
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"boundsdb.{module}"), name)
    raise AttributeError(f"module 'boundsdb' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
