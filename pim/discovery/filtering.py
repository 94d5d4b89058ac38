"""The percentile filter (section III-A of the paper)."""

import numpy as np

from pim.base.kernel import inner, integer, kernel
from pim.discovery.relations import Relations


def filter_relations(relations: Relations, percentile: float) -> Relations:
    """Keep the most frequent edges until they reach `percentile` percent of the summed frequency of all edges."""
    direct, indirect = relations.direct.copy(), relations.indirect.copy()
    starts, ends = relations.starts.copy(), relations.ends.copy()
    edges = np.empty(2 * direct.size + 1, np.int64)
    _drop_rare(direct.ravel(), indirect.ravel(), starts, ends, float(percentile), edges)
    return Relations(direct, indirect, starts, ends, relations.frequencies)


def connected(filtered: Relations) -> np.ndarray:
    """Say which activities still have a way in and a way out, by directly-follows, start or end edges.

    Where the filter has left that to none, one way is enough.
    """
    kept = np.empty(len(filtered.starts), np.bool_)
    _mark_connected(filtered.direct, filtered.starts, filtered.ends, kept)
    return kept


def restrict(relations: Relations, kept: np.ndarray) -> Relations:
    direct, indirect, starts, ends, frequencies = relations
    direct, indirect = (matrix.compress(kept, 0).compress(kept, 1) for matrix in (direct, indirect))
    return Relations(direct, indirect, starts[kept], ends[kept], frequencies[kept])


@kernel
def _drop_rare(
    direct: np.ndarray, indirect: np.ndarray, starts: np.ndarray, ends: np.ndarray, percentile: float, edges: np.ndarray
) -> None:
    """Edges of one frequency stay or go together. A group that the boundary cuts goes, unless it is the top one."""
    found = 0
    for matrix in (direct, indirect):
        for frequency in matrix:
            edges[found] = frequency  # overwritten unless there is an edge
            found += frequency > 0
    edges = edges[:found]
    total = _sum_from(edges, integer(0))
    needless = _highest_needless(edges, percentile * total)
    rarest_kept, commonest_dropped = _largest(edges), 0
    for index in range(found):
        frequency = edges[index]
        if frequency > needless:
            rarest_kept = min(rarest_kept, frequency)
        else:
            commonest_dropped = max(commonest_dropped, frequency)
    for matrix in (direct, indirect):
        _clear_below(matrix, rarest_kept)
    # A start or end can be rarer than every edge and still be common, as where a branch is a single activity.
    may_drop = max(commonest_dropped, int((100 - percentile) * total / 100))
    for counts in (starts, ends):
        _clear_below(counts, min(rarest_kept, may_drop + 1, _largest(counts)))


@inner
def _highest_needless(edges: np.ndarray, hundredfold_target: float) -> int:
    """Find by bisection the highest frequency below the top one whose last edge is not needed to reach the target."""
    needless, needed = 0, _largest(edges)
    while needed - needless > 1:
        middle = (needless + needed) // 2
        if 100 * (_sum_from(edges, middle) - middle) >= hundredfold_target:
            needless = middle
        else:
            needed = middle
    return needless


@inner
def _sum_from(counts: np.ndarray, least: int) -> int:
    total = 0
    for index in range(len(counts)):
        total += counts[index] if counts[index] >= least else 0
    return total


@inner
def _largest(counts: np.ndarray) -> int:
    largest = 0
    for index in range(len(counts)):
        largest = max(largest, counts[index])
    return largest


@inner
def _clear_below(counts: np.ndarray, threshold: int) -> None:
    for index in range(len(counts)):
        counts[index] = counts[index] if counts[index] >= threshold else 0


@kernel
def _mark_connected(direct: np.ndarray, starts: np.ndarray, ends: np.ndarray, kept: np.ndarray) -> None:
    for ways_needed in (2, 1):
        found = False
        for a in range(len(kept)):
            arriving, leaving = starts[a], ends[a]
            for b in range(len(kept)):
                arriving += direct[b, a]
                leaving += direct[a, b]
            kept[a] = (arriving > direct[a, a]) + (leaving > direct[a, a]) >= ways_needed
            found |= kept[a]
        if found:
            return
