"""Where the figures come from, for a reader who does not have the store."""

from collections.abc import Iterable

from boundsdb._core.bound_records import Bound
from boundsdb._core.records import TABLE_END, Entry, today
from boundsdb._core.version import VERSION
from boundsdb._reports.report_data import Gain, Report

BUNDLED = f"the data that comes with boundsdb {VERSION}"


def bibtex_entry() -> str:
    return f"""@misc{{boundsdb,
  author = {{{{The boundsdb project}}}},
  title = {{{{boundsdb}}}},
  howpublished = {{Software, version {VERSION}}},
  year = {{{today()[:4]}}},
  note = {{Accessed {today()}}}
}}"""


class Citations:
    """A dated claim is from the published table, unless it is one of the bundled papers'."""

    def __init__(self, report: Report) -> None:
        ks, index = {bound.k for bound in report.bounds}, report.data.bound_index()
        beyond = report.data.bundled().claims({k for k in ks if k > TABLE_END})
        papers = {claim.source for claim in beyond}
        self._in_table: dict[int, Entry] = {}  # The narrowest for each k.
        self._papers: dict[tuple[int, int | None], str | None] = {}
        for claim in sorted(report.data.claims(ks), key=lambda claim: -claim.diameter):
            k, diameter = claim.k, claim.diameter
            if not claim.as_of or claim.retracted or claim.fault or index.rules_out(k, diameter):
                continue
            if claim.source in papers:
                self._papers[k, diameter] = claim.by
            else:
                self._in_table[k] = claim

    def in_table(self, k: int) -> Entry | None:
        return self._in_table.get(k)

    def is_marked(self, bound: Bound) -> bool:
        """Whether the published table calls its figure optimal."""
        claim = self.in_table(bound.k)
        return bool(claim and claim.optimal and claim.diameter == bound.published)

    def of_published(self, bound: Bound, table: str) -> str:
        """The source of its published figure, and the date. `table` names the published table."""
        if not bound.published_as_of:
            return f"the file {bound.published_file}"
        paper = self._papers.get((bound.k, bound.published))
        return f"{paper or table}, as of {bound.published_as_of}"


def finders(gains: Iterable[Gain]) -> list[str]:
    return list(dict.fromkeys(filter(None, (gain.bound.tuple_by for gain in gains))))
