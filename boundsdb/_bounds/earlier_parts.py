"""An entry is not the first of its diameter if an earlier, larger tuple has a part as narrow."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping

import numpy as np

from boundsdb._bounds.implied_bounds import VerifiedTuple, narrow
from boundsdb._core.records import Entry

Found = tuple[VerifiedTuple, Entry]


def earlier_parts(firsts: Mapping[int, Entry], larger: Iterable[Found]) -> dict[int, Found]:
    """For each k, the earliest tuple that reached the diameter of its entry, if that is another's.

    Among the published entries themselves, the table has settled the credit.
    """
    ks = np.array(sorted(firsts), np.int64)
    entries = [firsts[k] for k in ks.tolist()]
    times = sorted(entry.when for entry in entries)
    turns = np.array([bisect_left(times, entry.when) for entry in entries])
    diameters = np.array([entry.diameter for entry in entries], np.int64)
    of_users, is_open = np.array([entry.is_users for entry in entries]), np.ones(len(ks), np.bool_)
    parts = {}
    for tuple_, entry in sorted(larger, key=lambda each: (each[1].when, each[0][:2])):
        later = turns >= bisect_right(times, entry.when)
        rows = np.flatnonzero(is_open & later & (of_users | entry.is_users))
        if len(rows) and tuple_.is_listed:
            for row in rows[list(narrow([tuple_], ks[rows], diameters[rows] + 1))].tolist():
                is_open[row] = False
                if not _same_finder(entry, entries[row]):
                    parts[int(ks[row])] = tuple_, entry
    return parts


def _same_finder(one: Entry, other: Entry) -> bool:
    if one.by and other.by:
        return one.by == other.by
    return one.is_users and other.is_users and one.merged_from == other.merged_from
