"""Which family is most overdue at which k.

Each family has a weight at each k, and is overdue where it has had few turns for its weight. The
weights are learnt: a family that stays far wider than the best at some k gets few turns there.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.method_catalogue import FAMILY_NEEDS

_BEHIND_WEIGHT = 8.0
"""A k that is wider than published gets more turns: so many, times the root of the sum by which
the k within `_REACH` are wider."""

_FRESH_WEIGHT, _FRESH_DECAY = 4.0, 0.7
"""So does a k within `_REACH` of a new record, but less with each turn that it takes."""

_LAG, _LEAST_SHARE = 0.17, 0.01
"""A family that is wider by this times the root of k gets e times fewer turns, but some."""

_HEAD_START = 0.3
"""The first family goes first. The others begin as if they had had this much of a turn.

That is for records. To reach a given diameter it is sooner for each to have a turn at once.
"""

_REACH, _MOST_FRUITLESS, _MOST_BEHIND = 8, 8, 20

_LAG_SLOPE = 1.0
"""Where a family has had no turn, it is taken to gain at most this on the best with each k."""


class BandWeights:
    """Its arrays have a column for each of the ascending `ks`, and some a row for each family."""

    def __init__(self, ks: NDArray[np.int64], published: Mapping[int, int], races: bool) -> None:
        """A run `races` if it ends at a given diameter."""
        needs = FAMILY_NEEDS.values()
        self._ks, self._published = ks, published
        self.serves = np.array([(ks >= n.least_k) & (ks <= n.most_k) for n in needs])
        self.behind = np.full(len(ks), np.inf)  # By how much the stored tuple is wider than print.
        self.turns, self._fresh, self._fruitless = np.zeros((3, *self.serves.shape))
        self._head_start = (0 if races else _HEAD_START) * (self.serves.cumsum(axis=0) > 1)
        self._best = np.array([published.get(k, np.inf) for k in ks.tolist()], float)
        self._reached = np.array([self._best if n.in_print else self._best + np.inf for n in needs])
        self._fatigue = np.array([[n.fatigue] for n in needs])
        self._lag_unit = _LAG * np.sqrt(ks)

    def between(self, least: int, most: int) -> slice:
        return slice(*self._ks.searchsorted([least, most + 1]).tolist())

    def notice(self, k: int, diameter: int, freshness: float) -> None:
        """Of a narrower tuple. Where nothing is published, a large gain counts as a record."""
        column, published = self.between(k, k), self._published.get(k)
        if published:
            freshness *= diameter < published
        else:
            gains = (self._best[column] - diameter) / self._lag_unit[column]
            freshness *= min(gains[np.isfinite(gains)].sum(), 1)
        if freshness > 0:
            near = self._fresh[:, self.between(k - _REACH, k + _REACH)]
            np.maximum(near, freshness, out=near)
        self.behind[column] = max(diameter - (published or diameter), 0)
        self._best[column] = min(diameter, published or diameter)

    def spend(self, family: int, band: slice, turns: float) -> None:
        self.turns[family, band] += turns
        self._fresh[family, band] *= _FRESH_DECAY

    def learn(self, family: int, reached: Mapping[int, int], has_found: bool) -> None:
        cells = family, self._ks.searchsorted(list(reached))
        self._reached[cells] = np.minimum(self._reached[cells], list(reached.values()))
        self._fruitless[cells] = 0 if has_found else self._fruitless[cells] + 1

    def overdue(self) -> NDArray[np.float64]:
        """By family and k: the turns taken, over the weight. The least goes next."""
        weight = np.exp(-self._lag() / self._lag_unit) + _LEAST_SHARE
        weight *= 1 + _BEHIND_WEIGHT * self._need() + _FRESH_WEIGHT * self._fresh
        weight /= 1 + self._fatigue * np.minimum(self._fruitless, _MOST_FRUITLESS)
        return np.where(self.serves, (self.turns + self._head_start) / weight, np.inf)

    def _lag(self) -> NDArray[np.float64]:
        """By family and k: how much wider than the best it is, or must be to judge by other k."""
        known = np.isfinite(self._reached) & np.isfinite(self._best)
        lag = np.subtract(self._reached, self._best, where=known, out=np.zeros(known.shape))
        rise = _LAG_SLOPE * self._ks
        from_below = np.maximum.accumulate(lag + rise, axis=1) - rise
        from_above = np.maximum.accumulate((lag - rise)[:, ::-1], axis=1)[:, ::-1] + rise
        return np.asarray(np.where(known, lag, np.maximum(from_below, from_above)).clip(0))

    def _need(self) -> NDArray[np.float64]:
        behind = np.minimum(self.behind, _MOST_BEHIND)
        around = np.convolve(behind, np.ones(2 * _REACH + 1))[_REACH:-_REACH]
        return np.where(behind > 0, np.sqrt(around), 0)
