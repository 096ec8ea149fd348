"""Write the page of new bounds and two plots from the bundled data. No large record is verified."""

import csv
import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np

import boundsdb
from boundsdb._bounds.implied_bounds import narrow
from boundsdb._bundled import large_records

ROOT = Path(__file__).resolve().parents[1]

_PAGE = """\
# New bounds

<!-- Written by scripts/list_new_bounds.py from the bundled tuples. Do not edit. -->

## The k that theorems use

H_m is the lim inf of p(n + m) - p(n) over the primes. Each source argues that every admissible
k-tuple has infinitely many translates with m + 1 primes, so that H_m is at most its diameter. The
last column is what our tuple gives **if the cited theorem holds**. We claim no theorem.

| k | In print | Ours | Source | If it holds |
|--:|--:|--:|---|---|
{published}

### Unrefereed

These k are from announcements whose proofs we have not checked. Their figures are no published
claims, and never count as beaten records. A *span* is a distance that only a budgeted number of a
tuple's pairs exceed, so it is a little less than that tuple's diameter. The same announcements
claim H_2 ≤ 19842, so the rows for H_2 above bear on the refereed bound alone.

| k | Announced | Our diameter | Source | If it holds for every admissible tuple |
|--:|--:|--:|---|---|
{unrefereed}

### The large records

These come as [short certificates](../reference/certificates.md#the-short-certificate), which
`boundsdb export --format short-certificate --k K -o FILE` writes. Each passed the verifier of its
release, and [is verified again on request](../reference/bundled-data.md#large-records).

| k | Diameter | `up_to` | Listed classes | Release |
|--:|--:|--:|--:|---|
{large}

## Every new bound

The bundled tuples are narrower than the published figures of {as_of} at **{in_table} values of
k ≤ 5000**, by {total} in all, and at {beyond} larger ones. Each is an upper bound on H(k), and
none is claimed to be optimal. `boundsdb show K` prints a tuple and its provenance.

Of the other k ≤ 5000, {level} equal the published diameter and {wider}.

![The improvement for each k](../images/new-bounds.png)

| k | ours | published | improvement |
|--:|--:|--:|--:|
{rows}
"""


def page(store: boundsdb.Store) -> str:
    new, table = store.bounds(new=True), store.bounds("2..5000")
    wider = [str(bound.k) for bound in table if bound.verified != bound.diameter]
    gains = [bound.improvement or 0 for bound in new if bound.k <= 5000]
    theorems = _table("scripts/theorems.csv")
    return _PAGE.format(
        published=_rows(_use(store, row) for row in theorems if not row["unrefereed"]),
        unrefereed=_rows(_use(store, row) for row in theorems if row["unrefereed"]),
        large=_rows((r.k, r.diameter, r.up_to, r.rows, r.release) for r in large_records.records()),
        as_of=store.status().published_as_of,
        in_table=len(gains),
        total=sum(gains),
        beyond=len(new) - len(gains),
        level=len(table) - len(gains) - len(wider),
        wider=f"{len(wider)} wider: k = {', '.join(wider)}" if wider else "none is wider",
        rows=_rows((b.k, b.verified, b.published, b.improvement) for b in new),
    )


def _use(store: boundsdb.Store, theorem: dict[str, str]) -> tuple[object, ...]:
    """A row of the first two tables."""
    bound = next(iter(store.bounds(theorem["k"])), None)
    diameter = bound and bound.verified
    gap, _, condition = theorem["bears_on"].partition(" ")
    return (
        theorem["k"],
        theorem["unrefereed"] or (bound and bound.published),
        diameter or "none",
        theorem["source"],
        f"{gap} ≤ {diameter} {condition}".strip() if diameter else "",
    )


def _table(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((ROOT / name).read_text("utf-8").splitlines()))


def _rows(rows: Iterable[Iterable[object]]) -> str:
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in rows)


def dominated(store: boundsdb.Store) -> list[str]:
    """The package counts on no bundled tuple being wider than a window of another."""
    bounds = [bound for bound in store.bounds() if bound.verified]
    ks, diameters = np.array([(bound.k, bound.verified) for bound in bounds]).T.copy()
    beaten = narrow(store._db.bound_index().tuples, ks, diameters)
    return [
        f"k = {stored.k} holds a better tuple: `improve {ks[i]}`" for i, stored in beaten.items()
    ]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, boundsdb.open_store(Path(folder, "db")) as store:
        if failures := store.import_bundled().failures or dominated(store):
            raise SystemExit("\n".join(failures))
        (ROOT / "docs/mathematics/new-bounds.md").write_text(page(store), "utf-8", newline="\n")
        store.plot("improvement", ROOT / "docs" / "images" / "new-bounds.png")
        store.plot("bounds", ROOT / "docs" / "images" / "both-sides.png", k="2..500")


if __name__ == "__main__":
    main()
