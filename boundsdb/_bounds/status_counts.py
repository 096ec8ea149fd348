"""A store, or the bundled data, at a glance."""

from collections import Counter
from collections.abc import Iterable

from boundsdb._bounds.credit import bounds_of
from boundsdb._bounds.dataset_interface import Dataset, Status
from boundsdb._bounds.standings import standings
from boundsdb._core.bound_records import margins_of, oldest_date
from boundsdb._core.records import TABLE_END


def status_of(data: Dataset) -> Status:
    bounds = bounds_of(data, wide_parts=False)
    margins = margins_of((bound.verified, bound.published) for bound in bounds)
    return Status(
        published_as_of=oldest_date(b for b in bounds if b.k <= TABLE_END) or oldest_date(bounds),
        published=sum(bound.published is not None for bound in bounds),
        optimal=sum(bound.optimal for bound in bounds),
        verified=len(data.bound_index().own),
        new=margins.new,
        level=margins.level,
        wider=margins.wider,
        warnings=tuple(data.bound_index().warnings()),
        optimal_by=_counted(bound.optimal_by for bound in bounds),
        lower_from=_counted(bound.lower_from for bound in bounds),
        refutations=_counted(each.state for each in data.bound_index().proofs_by_the_rows().work()),
        **data.counts()._asdict(),
        verified_for_release=sum(
            bool(b.provenance and b.provenance.verified_for_release) for b in bounds
        ),
        optimal_imported=sum(bound.optimal and not bound.is_proven for bound in bounds),
        mine=sum(bound.beat is not None for bound in bounds),
        standings=tuple(standings(data, bounds)),
    )


def _counted(kinds: Iterable[str | None]) -> dict[str, int]:
    return dict(Counter(filter(None, kinds)))
