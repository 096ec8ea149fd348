"""Track, verify and improve the narrowest known admissible k-tuples.

The names in `__all__` are the public interface. Every submodule is private.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from boundsdb._ground.errors import (
    BoundsError,
    InputError,
    NotAdmissibleError,
    SearchError,
    StoreError,
    UsageError,
)
from boundsdb._ground.version import VERSION as __version__
from boundsdb._ground.watcher import Watcher

# A checkout keeps solver/ and migrations/ beside this folder, and links to them from here. Where
# git makes no links, as on Windows, each is a small file instead.
if Path(__file__).with_name("solver").is_file():
    __path__.append(str(Path(__file__).parents[1]))

if TYPE_CHECKING:
    from boundsdb._api import Proof, Recheck, Refutation, Repeat, Store, check, open_store, search
    from boundsdb._bounds.densest import Densest
    from boundsdb._campaign.summary import Summary
    from boundsdb._ground.records import Bound, Certificate, Entry, Run
    from boundsdb._ground.sides import Answer, Implied, Lower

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
    """Load the store's libraries on first use. Workers and `--help` do without them."""
    if name in __all__:
        return getattr(import_module("boundsdb._api"), name)
    raise AttributeError(f"module 'boundsdb' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
