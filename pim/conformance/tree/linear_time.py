"""The paper's visual alignments, which are valid and found in linear time, but may cost more than the best.

The trace is replayed once, keeping a few markings after each event: the cheapest so far, and those that would be
cheapest if the trace ended here. Without the latter, a long skip would never be taken, as it is costly at first.
Markings that have cost nothing are kept beyond those few, so that a trace which fits gets no deviation.
"""

import numpy as np

from pim.base.kernel import inner, integer, kernel
from pim.conformance.tree.marking import closing_cost, copy, deepest_level, index_of, reset, step_cost, take
from pim.conformance.tree.net import FAR, LOG_MOVE, SINK, Net

BEAM = 8  # markings of each of the two kinds
FITTING_BEAM = 64
# Columns for each marking: the cost so far, the marking and the level that led to it, and the cost if the trace ended.
COST, CAME_FROM, LEVEL, FINAL_COST = range(4)


@kernel
def align_visually(
    net: Net, events: np.ndarray, offsets: np.ndarray, traces: np.ndarray, levels: np.ndarray, costs: np.ndarray
) -> None:
    """Fill in the levels and the costs of the given traces."""
    longest = 0
    for trace in traces:
        longest = max(longest, offsets[trace + 1] - offsets[trace])
    width = FITTING_BEAM + BEAM
    room = width * (net.region_at.shape[1] + 1) + 1
    beam, offered = np.empty((width, len(net.regions)), np.int32), np.empty((room, len(net.regions)), np.int32)
    offers, history = np.empty((room, 4), np.int32), np.empty((longest + 1, width, 4), np.int32)
    for trace in traces:
        first, length = offsets[trace], offsets[trace + 1] - offsets[trace]
        reset(net, beam[0])
        history[0, 0, COST], history[0, 0, FINAL_COST], kept = 0, _way_out(net, beam[0]), integer(1)
        for at in range(length):
            count = _offer(net, net.task_of[events[first + at]], beam, history[at], kept, offered, offers)
            kept = _keep_cheapest(offered, offers, count, beam, history[at + 1])
        chosen = 0
        for index in range(kept):
            if history[length, index, FINAL_COST] < history[length, chosen, FINAL_COST]:
                chosen = index
        costs[trace] = history[length, chosen, FINAL_COST]
        for at in range(length, 0, -1):
            levels[first + at - 1] = history[at, chosen, LEVEL]
            chosen = history[at, chosen, CAME_FROM]


@inner
def _way_out(net: Net, marking: np.ndarray) -> int:
    """Return the fewest model moves to the end."""
    return closing_cost(net, marking, integer(0)) + net.distance[marking[0], net.regions[0, SINK]]


@inner
def _offer(
    net: Net, task: int, beam: np.ndarray, costs: np.ndarray, kept: int, offered: np.ndarray, offers: np.ndarray
) -> int:
    """List every marking that one more event leads to, with the cheapest way there. Ties keep the earlier match."""
    count = integer(0)
    for index in range(kept):
        copy(beam[index], offered[index])
        offers[index, COST], offers[index, CAME_FROM], offers[index, LEVEL] = costs[index, COST] + 1, index, LOG_MOVE
        offers[index, FINAL_COST] = costs[index, FINAL_COST] + 1
        count += 1
    for index in range(kept if task >= 0 else 0):
        for level in range(deepest_level(net, beam[index], task), -1, -1):
            cost = costs[index, COST] + step_cost(net, beam[index], task, level)
            if cost >= FAR:
                continue
            copy(beam[index], offered[count])
            take(net, offered[count], task, level)
            row = index_of(offered, count)
            if row == count or cost < offers[row, COST]:
                offers[row, COST], offers[row, CAME_FROM], offers[row, LEVEL] = cost, index, level
                offers[row, FINAL_COST] = cost + _way_out(net, offered[row])
            count += row == count
    return count


@inner
def _keep_cheapest(offered: np.ndarray, offers: np.ndarray, count: int, beam: np.ndarray, history: np.ndarray) -> int:
    kept = 0
    for ranking, most in ((COST, FITTING_BEAM), (FINAL_COST, BEAM)):
        for rank in range(min(count - kept, most)):
            best = 0
            for row in range(count):
                if offers[row, ranking] <= offers[best, ranking]:  # on a tie the match, which is offered later
                    best = row
            if rank >= BEAM and offers[best, COST] > 0:
                break
            copy(offered[best], beam[kept])
            for column in range(4):
                history[kept, column] = offers[best, column]
            offers[best, COST] = offers[best, FINAL_COST] = FAR
            kept += 1
    return kept
