"""An entry is not the first of its diameter if an earlier, larger tuple has a part as narrow."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from boundsdb._bounds.implied_bounds import VerifiedTuple, narrow
from boundsdb._core.records import Entry

Found = tuple[VerifiedTuple, Entry]
Mask = NDArray[np.bool_]


def earlier_parts(firsts: Mapping[int, Entry], larger: Iterable[Found]) -> dict[int, Found]:
    """For each k, the earliest tuple that reached the diameter of its entry, if that is another's.

    Among the published entries themselves, the table has settled the credit.
    """
    ks = np.array(sorted(firsts), np.int64)
    entries = [firsts[k] for k in ks.tolist()]
    times = sorted(entry.when for entry in entries)
    turns = np.array([bisect_left(times, entry.when) for entry in entries])
    diameters = np.array([entry.diameter for entry in entries], np.int64)
    of_users = np.array([entry.is_users for entry in entries])
    in_order = sorted(
        (each for each in larger if each[0].is_listed), key=lambda each: (each[1].when, each[0][:2])
    )

    def reached(tuple_: VerifiedTuple, entry: Entry, among: Mask) -> list[int]:
        """The rows whose entry came later, and whose diameter a part of this tuple has."""
        later = turns >= bisect_right(times, entry.when)
        rows = np.flatnonzero(among & later & (of_users | entry.is_users))
        return list(rows[list(narrow([tuple_], ks[rows], diameters[rows] + 1))])

    # To list a tuple is costly, and most are of one finder. So first see where another's comes in.
    is_open, of_others = np.zeros(len(ks), np.bool_), {}
    for tuple_, entry in in_order:
        if (finder := (entry.by, entry.is_users, entry.merged_from)) not in of_others:
            of_others[finder] = np.array([not _same_finder(entry, each) for each in entries])
        is_open[reached(tuple_, entry, of_others[finder] & ~is_open)] = True
    parts = {}
    for tuple_, entry in in_order if is_open.any() else ():
        for row in reached(tuple_, entry, is_open):
            is_open[row] = False
            if not _same_finder(entry, entries[row]):
                parts[int(ks[row])] = tuple_, entry
    return parts


def _same_finder(one: Entry, other: Entry) -> bool:
    if one.by and other.by:
        return one.by == other.by
    return one.is_users and other.is_users and one.merged_from == other.merged_from
