"""The directly-follows and indirectly-follows relations (section II of the paper)."""

from typing import NamedTuple

import numpy as np

from pim.base.kernel import kernel
from pim.discovery.sublog import Sublog
from pim.log.variants import Variants


class Relations(NamedTuple):
    """Counts over all cases, indexed by activity."""

    direct: np.ndarray  # [a, b]: occurrences of b right after an a
    indirect: np.ndarray  # [a, b]: occurrences of b with some a at least two places earlier
    starts: np.ndarray
    ends: np.ndarray
    frequencies: np.ndarray


def count_relations(log: Sublog | Variants) -> Relations:
    return Relations(*_count(log.events, log.offsets, log.counts, len(log.activities)))


@kernel
def _count(
    events: np.ndarray, offsets: np.ndarray, counts: np.ndarray, activities: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    direct = np.zeros((activities, activities), np.int64)
    indirect = np.zeros((activities, activities), np.int64)
    starts = np.zeros(activities, np.int64)
    ends = np.zeros(activities, np.int64)
    frequencies = np.zeros(activities, np.int64)
    earlier = np.empty(activities, np.int32)
    seen_in = np.zeros(activities, np.int64)
    for trace in range(len(counts)):
        first, stop, cases = offsets[trace], offsets[trace + 1], counts[trace]
        if first == stop:
            continue
        starts[events[first]] += cases
        ends[events[stop - 1]] += cases
        frequencies[events[first]] += cases
        seen = 0
        for at in range(first + 1, stop):
            previous, activity = events[at - 1], events[at]
            frequencies[activity] += cases
            direct[previous, activity] += cases
            for index in range(seen):
                indirect[earlier[index], activity] += cases
            if seen_in[previous] != trace + 1:
                seen_in[previous] = trace + 1
                earlier[seen] = previous
                seen += 1
    return direct, indirect, starts, ends, frequencies
