"""Splitting a log along a cut, as IMf does (section III-C of the paper). Events that contradict the cut are lost."""

from dataclasses import replace

import numpy as np

from pim.base.kernel import kernel
from pim.discovery.cuts import Cut
from pim.discovery.sublog import Sublog
from pim.model.tree import Operator


def split_log(log: Sublog, cut: Cut) -> tuple[Sublog, Sublog]:
    """Both sides of a sequence or parallel cut inherit the empty traces, a loop's body does, and a choice's do not."""
    if cut.operator is Operator.PARALLEL:
        return log.project(cut.left), log.project(~cut.left)
    on_left = cut.left[log.events]
    if cut.operator is Operator.LOOP:
        offsets, counts, empty_bodies = _runs(on_left, log.offsets, log.counts)
        body, redo = log.select(on_left, offsets, counts, 0), log.select(~on_left, offsets, counts, 0)
        return replace(body, empty=log.empty + empty_bodies), replace(redo, empty=0)
    if cut.operator is Operator.SEQUENCE:
        first, second = _cheapest_split(on_left, log.offsets)
        return log.select(first, log.offsets, log.counts, log.empty), log.select(
            second, log.offsets, log.counts, log.empty
        )
    first, second = _majority_side(on_left, log.offsets)
    one, other = log.select(first, log.offsets, log.counts, 0), log.select(second, log.offsets, log.counts, 0)
    return replace(one, empty=0), replace(other, empty=0)


@kernel
def _majority_side(on_left: np.ndarray, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A trace goes to the side that holds most of its events.

    On a tie it goes to that of its first event, unless only the other side wins any trace outright.
    """
    first, second = np.zeros(len(on_left), np.bool_), np.zeros(len(on_left), np.bool_)
    leads = np.zeros(len(offsets) - 1, np.int64)
    left_wins = right_wins = False
    for trace in range(len(leads)):
        for at in range(offsets[trace], offsets[trace + 1]):
            leads[trace] += 1 if on_left[at] else -1
        left_wins, right_wins = left_wins or leads[trace] > 0, right_wins or leads[trace] < 0
    for trace in range(len(leads)):
        start, stop = offsets[trace], offsets[trace + 1]
        goes_left = leads[trace] > 0 if leads[trace] else on_left[start] if left_wins == right_wins else left_wins
        for at in range(start, stop):
            first[at], second[at] = goes_left and on_left[at], not goes_left and not on_left[at]
    return first, second


@kernel
def _cheapest_split(on_left: np.ndarray, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Split each trace where the fewest events are lost: on a tie as early as leaves the left side not empty."""
    first, second = np.zeros(len(on_left), np.bool_), np.zeros(len(on_left), np.bool_)
    for trace in range(len(offsets) - 1):
        start, stop = offsets[trace], offsets[trace + 1]
        split, lead, best = start, 0, 0
        for at in range(start, stop):
            lead += 1 if on_left[at] else -1
            if lead > best or (lead == best and split == start):
                split, best = at + 1, lead
        for at in range(start, stop):
            first[at], second[at] = at < split and on_left[at], at >= split and not on_left[at]
    return first, second


@kernel
def _runs(in_body: np.ndarray, offsets: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
    """Cut the traces at each change of side. One that starts or ends in the redo had an empty body there."""
    run_offsets, run_counts = np.zeros(len(in_body) + 1, np.int64), np.zeros(len(in_body), np.int64)
    runs = empty_bodies = 0
    for trace in range(len(counts)):
        start, stop = offsets[trace], offsets[trace + 1]
        empty_bodies += counts[trace] * (2 - in_body[start] - in_body[stop - 1])
        for at in range(start + 1, stop + 1):
            if at == stop or in_body[at] != in_body[at - 1]:
                run_counts[runs] = counts[trace]
                runs += 1
                run_offsets[runs] = at
    return run_offsets[: runs + 1], run_counts[:runs], empty_bodies
