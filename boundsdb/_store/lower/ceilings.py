"""The narrowest diameter that a verified tuple shows for each small k, itself or within it."""

from typing import Any, NamedTuple

from sqlalchemy import Connection, func, select

from boundsdb._store.codec import decode
from boundsdb._store.deferrals import STANDS
from boundsdb._store.schema import columns, tuples

_MOST_UNPACKED = 50_000


class Ceiling(NamedTuple):
    diameter: int
    from_k: int


class Ceilings:
    """For each k up to `top`: its own best tuple, or k elements of the narrowest larger one."""

    def __init__(self, connection: Connection, top: int) -> None:
        # SQLite takes the bare column from the row that has the minimum.
        small = select(tuples.c.k, func.min(tuples.c.diameter).label("diameter"), tuples.c.gaps)
        rows = connection.execute(small.where(tuples.c.k <= top).group_by(tuples.c.k)).all()
        past = select(tuples.c.id).where(tuples.c.k > top, STANDS)
        past = past.order_by("diameter", tuples.c.k.desc())
        query = select(*columns(tuples, "k", "diameter", "gaps"))
        larger = connection.execute(query.filter_by(id=past.limit(1).scalar_subquery())).first()
        self._tuples = {row.k: row for row in (*rows, larger) if row}
        self._best = {row.k: Ceiling(row.diameter, row.k) for row in rows}
        waiting: list[int] = []
        for k in range(top, 1, -1):
            waiting.append(k)
            own = self._tuples.get(k)
            if k == 2 or (own and (not larger or own.diameter < larger.diameter)):
                if larger:
                    self._take_from(larger, waiting)
                larger, waiting = own, []

    def get(self, k: int) -> Ceiling | None:
        return self._best.get(k)

    def spread(self, ceiling: Ceiling, k: int) -> bool:
        """Let its tuple bound every smaller k too. Returns whether any bound fell."""
        before = dict(self._best)
        self._take_from(self._tuples[ceiling.from_k], list(range(2, k)))
        return self._best != before

    def _take_from(self, row: Any, ks: list[int]) -> None:
        offsets = decode(row.gaps) if row.k <= _MOST_UNPACKED else None
        for k in ks:
            if offsets is None:  # It is some k-tuples end to end. Take their mean width.
                diameter = row.diameter // ((row.k - 1) // (k - 1)) // 2 * 2
            else:
                diameter = int((offsets[k - 1 :] - offsets[: 1 - k]).min())
            if k not in self._best or diameter < self._best[k].diameter:
                self._best[k] = Ceiling(diameter, row.k)
