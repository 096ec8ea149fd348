"""Which columns a table of bounds has: those that are named, a reader's few, or all."""

from collections.abc import Sequence

from boundsdb._core.bound_records import COLUMNS, Bound, lists_another_finder
from boundsdb._core.errors import UsageError
from boundsdb._core.phrases import resting_on_files, unchecked_notes

_ALWAYS = ("k", "lower", "diameter", "published")
_IF_FILLED = ("improvement", "beat", "optimal", "optimal_by", "implied_from", "by", "date")
"""`published` and `optimal_by` let `import` tell what is published from what is ours."""


def chosen_columns(spec: str, bounds: Sequence[Bound]) -> list[str]:
    """For `k,diameter`, `few` or `all`. With no rows, this only checks the spec."""
    names = [name.strip() for name in spec.split(",")]
    if names == ["few"]:
        filled = [name for name in _IF_FILLED if any(getattr(b, name) for b in bounds)]
        lists_another = any(map(lists_another_finder, bounds))
        return [*_ALWAYS, *filled, *(("published_by", "published_date") if lists_another else ())]
    if names == ["all"]:
        return list(COLUMNS)
    for name in names:
        if name not in COLUMNS:
            raise UsageError(
                f"there is no column {name!r}: give few or all, or choose from {', '.join(COLUMNS)}"
            )
        if names.count(name) > 1:
            raise UsageError(f"the column {name} is named twice")
    return names


def caveats(bounds: Sequence[Bound], columns: Sequence[str]) -> list[str]:
    """What these rows take on trust, where the columns do not show it."""
    unchecked = [] if "verified_for_release" in columns else unchecked_notes(bounds)
    files = [] if {"upper_file", "lower_file"} <= {*columns} else resting_on_files(bounds)
    return unchecked + files
