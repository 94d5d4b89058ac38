"""The percentile filter (section III-A of the paper)."""

import numpy as np

from pim.base.kernel import inner, kernel
from pim.discovery.relations import Relations


def filter_relations(relations: Relations, percentile: float) -> Relations:
    """Keep the most frequent edges until they reach `percentile` percent of the summed frequency of all edges."""
    edges = np.concatenate((relations.direct, relations.indirect), axis=None)
    edges = edges[edges > 0]
    edges.sort()
    direct, indirect, starts, ends = (counts.copy() for counts in relations[:4])
    _drop_rare(edges, float(percentile), direct.ravel(), indirect.ravel(), starts, ends)
    return Relations(direct, indirect, starts, ends, relations.frequencies)


def connected(filtered: Relations) -> np.ndarray:
    """Which activities still have a way in and a way out, by directly-follows, start or end edges.

    Where the filter has left that to none, one way is enough.
    """
    repeats = filtered.direct.diagonal()
    way_in = filtered.direct.sum(axis=0) + filtered.starts > repeats
    way_out = filtered.direct.sum(axis=1) + filtered.ends > repeats
    both = way_in & way_out
    return both if both.any() else way_in | way_out


def restrict(relations: Relations, kept: np.ndarray) -> Relations:
    direct, indirect = (matrix.compress(kept, 0).compress(kept, 1) for matrix in relations[:2])
    return Relations(direct, indirect, relations.starts[kept], relations.ends[kept], relations.frequencies[kept])


@kernel
def _drop_rare(
    ascending: np.ndarray,
    percentile: float,
    direct: np.ndarray,
    indirect: np.ndarray,
    starts: np.ndarray,
    ends: np.ndarray,
) -> None:
    """Edges of one frequency stay or go together: a group that the boundary cuts goes, unless it is the top one."""
    total = 0
    for frequency in ascending:
        total += frequency
    kept = threshold = dropped = 0
    for at in range(len(ascending) - 1, -1, -1):
        kept += ascending[at]
        if at == 0 or ascending[at - 1] < ascending[at]:
            if threshold and (kept - ascending[at]) * 100 >= percentile * total:
                dropped = ascending[at]
                break
            threshold = ascending[at]
    _clear_below(direct, threshold)
    _clear_below(indirect, threshold)
    # A start or end can be rarer than every edge and still be common, as where a branch is a single activity.
    threshold = min(threshold, max(dropped, int((100 - percentile) * total / 100)) + 1)
    for counts in (starts, ends):
        largest = 0
        for count in counts:
            largest = max(largest, count)
        _clear_below(counts, min(threshold, largest))


@inner
def _clear_below(counts: np.ndarray, threshold: int) -> None:
    for index in range(len(counts)):
        counts[index] = counts[index] if counts[index] >= threshold else 0
