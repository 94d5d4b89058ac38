"""The directly-follows and indirectly-follows relations (section II of the paper)."""

from typing import NamedTuple

import numpy as np

from pim.base.kernel import kernel
from pim.discovery.sublog import Sublog
from pim.log.variants import Variants


class Relations(NamedTuple):
    """Counts over all cases, indexed by activity."""

    direct: np.ndarray  # [a, b]: |a→b|, the occurrences of b right after an a
    indirect: np.ndarray  # [a, b]: |a⇒b|, the occurrences of b with some a at least two places earlier
    starts: np.ndarray
    ends: np.ndarray
    frequencies: np.ndarray  # |a|


def count_relations(log: Sublog | Variants) -> Relations:
    size = len(log.activities)
    direct, indirect = np.zeros((size, size), np.int64), np.zeros((size, size), np.int64)
    starts, ends, frequencies = np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size, np.int64)
    events, scratch = log.events.view(np.uint32), np.zeros((3, size + 1), np.int64)
    _count(events, log.offsets, log.counts, direct, indirect, starts, ends, frequencies, scratch)
    return Relations(direct, indirect, starts, ends, frequencies)


@kernel
def _count(
    events: np.ndarray,
    offsets: np.ndarray,
    counts: np.ndarray,
    direct: np.ndarray,
    indirect: np.ndarray,
    starts: np.ndarray,
    ends: np.ndarray,
    frequencies: np.ndarray,
    scratch: np.ndarray,
) -> None:
    """Each trace is read backwards: at the first a, all that has been read follows a."""
    first_at = scratch[0]
    later = scratch[1]  # by activity: its occurrences that have been read, times the cases
    seen = scratch[2].view(np.uint32)  # the activities that have been read; unsigned, as the events are
    for variant in range(len(counts)):
        trace, cases = events[offsets[variant] : offsets[variant + 1]], counts[variant]
        if len(trace) == 0 or cases == 0:
            continue
        starts[trace[0]] += cases
        ends[trace[-1]] += cases
        for at in range(len(trace) - 1, -1, -1):
            first_at[trace[at]] = at
        seen[0], distinct = trace[-1], 1
        later[trace[-1]] = cases
        for at in range(len(trace) - 2, -1, -1):
            activity, following = trace[at], trace[at + 1]
            direct[activity, following] += cases
            if first_at[activity] == at:
                for index in range(distinct):
                    indirect[activity, seen[index]] += later[seen[index]]
                indirect[activity, following] -= cases  # only one place later
            seen[distinct] = activity  # overwritten unless it is new: an `if` here is slower
            distinct += later[activity] == 0
            later[activity] += cases
        for index in range(distinct):
            frequencies[seen[index]] += later[seen[index]]
            later[seen[index]] = 0
