"""Splitting a log along a cut, as IMf does (section III-C of the paper). Events that contradict the cut are lost."""

import numpy as np

from pim.base.kernel import inner, kernel
from pim.discovery.sublog import Sublog
from pim.model.tree import Operator


def split_log(log: Sublog, operator: Operator, left: np.ndarray) -> tuple[Sublog, Sublog]:
    """Both sides of a sequence or parallel cut inherit the empty traces, a loop's body does, and a choice's do not."""
    if operator is Operator.PARALLEL:
        return log.project(left), log.project(~left)
    if operator is Operator.LOOP:
        return _split_loop(log, left)
    splits = np.empty(len(log.counts), np.int64)  # each trace's events go left before this place, and right from it
    _place_splits(log.events, log.offsets, left, operator is Operator.CHOICE, splits)
    first = log.select(left, log.offsets[:-1], splits, log.counts, log.empty)
    second = log.select(~left, splits, log.offsets[1:], log.counts, log.empty)
    return (first.with_empty(0), second.with_empty(0)) if operator is Operator.CHOICE else (first, second)


def _split_loop(log: Sublog, body: np.ndarray) -> tuple[Sublog, Sublog]:
    """Cut the traces at each change of side. One that starts or ends in the redo had an empty body there."""
    in_body, firsts, lasts = body.take(log.events), log.offsets[:-1], log.offsets[1:] - 1
    is_boundary = np.ones(len(in_body) + 1, np.bool_)
    is_boundary[1:-1] = in_body[1:] != in_body[:-1]
    is_boundary[firsts] = True
    boundaries = np.flatnonzero(is_boundary)
    counts = np.repeat(log.counts, np.diff(boundaries.searchsorted(log.offsets)))
    first, second = (log.select(side, boundaries[:-1], boundaries[1:], counts, 0) for side in (body, ~body))
    empty_bodies = int(log.counts @ ~in_body[firsts] + log.counts @ ~in_body[lasts])
    return first.with_empty(log.empty + empty_bodies), second.with_empty(0)


@kernel
def _place_splits(
    events: np.ndarray, offsets: np.ndarray, left: np.ndarray, is_choice: bool, splits: np.ndarray
) -> None:
    if is_choice:
        _majority_sides(events, offsets, left, splits)
    else:
        _cheapest_splits(events, offsets, left, splits)


@inner
def _cheapest_splits(events: np.ndarray, offsets: np.ndarray, left: np.ndarray, splits: np.ndarray) -> None:
    """Cut each trace where the fewest events are lost; on a tie, as early as leaves the left side not empty."""
    for trace in range(len(splits)):
        split, lead, best = 0, 0, -1  # the lead of left over right events so far
        for at, activity in enumerate(events[offsets[trace] : offsets[trace + 1]]):
            lead += 1 if left[activity] else -1
            if lead > best:
                split, best = at + 1, lead
        splits[trace] = offsets[trace] + split


@inner
def _majority_sides(events: np.ndarray, offsets: np.ndarray, left: np.ndarray, splits: np.ndarray) -> None:
    """Send each whole trace to the side that holds most of its events.

    On a tie it goes to that of its first event, unless only the other side wins any trace outright.
    """
    leads = splits  # each trace's lead of left over right events, until its split is known
    left_wins = right_wins = False
    for trace in range(len(splits)):
        lead = 0
        for activity in events[offsets[trace] : offsets[trace + 1]]:
            lead += 1 if left[activity] else -1
        leads[trace], left_wins, right_wins = lead, left_wins or lead > 0, right_wins or lead < 0
    for trace in range(len(splits)):
        if leads[trace] != 0:
            goes_left = leads[trace] > 0
        elif left_wins != right_wins:
            goes_left = left_wins
        else:
            goes_left = left[events[offsets[trace]]]
        splits[trace] = offsets[trace + 1] if goes_left else offsets[trace]
