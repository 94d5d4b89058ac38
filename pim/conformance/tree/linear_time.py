"""Visual alignments: valid, found in linear time, and perhaps dearer than the best.

The trace is replayed once, keeping the few cheapest markings after each event. Markings that have cost nothing so far
are kept beyond those few, so that a trace which fits gets no deviation.
"""

import numpy as np

from pim.base.kernel import inner, kernel
from pim.conformance.tree.marking import closing_cost, copy, deepest_level, index_of, reset, step_cost, take
from pim.conformance.tree.net import FAR, LOG_MOVE, SINK, Net

BEAM = 6
FITTING_BEAM = 64
COST, CAME_FROM, LEVEL = range(3)


@kernel
def align_visually(
    net: Net, events: np.ndarray, offsets: np.ndarray, traces: np.ndarray, levels: np.ndarray, costs: np.ndarray
) -> None:
    """Fill in the levels and the costs of the given traces."""
    longest = 0
    for trace in traces:
        longest = max(longest, offsets[trace + 1] - offsets[trace])
    room = FITTING_BEAM * (net.region_at.shape[1] + 1) + 1
    beam, offered = np.empty((FITTING_BEAM, len(net.regions)), np.int32), np.empty((room, len(net.regions)), np.int32)
    offers = np.empty((room, 3), np.int32)
    history = np.empty((3 * (longest + 1), FITTING_BEAM), np.int32)  # three rows for each event
    for trace in traces:
        first, length = offsets[trace], offsets[trace + 1] - offsets[trace]
        reset(net, beam[0])
        history[COST, 0], kept = 0, 1
        for at in range(length):
            count = _offer(net, net.task_of[events[first + at]], beam, history[3 * at], kept, offered, offers)
            kept = _keep_cheapest(offered, offers, count, beam, history[3 * at + 3 : 3 * at + 6])
        chosen, costs[trace] = 0, FAR
        for index in range(kept):
            rest = closing_cost(net, beam[index], 0) + net.distance[beam[index, 0], net.regions[0, SINK]]
            if history[3 * length + COST, index] + rest < costs[trace]:
                chosen, costs[trace] = index, history[3 * length + COST, index] + rest
        for at in range(length, 0, -1):
            levels[first + at - 1] = history[3 * at + LEVEL, chosen]
            chosen = history[3 * at + CAME_FROM, chosen]


@inner
def _offer(
    net: Net, task: int, beam: np.ndarray, costs: np.ndarray, kept: int, offered: np.ndarray, offers: np.ndarray
) -> int:
    """Every marking that one more event leads to, with the cheapest way there. Ties keep the earlier match."""
    count = 0
    for index in range(kept):
        copy(beam[index], offered[index])
        offers[index, COST], offers[index, CAME_FROM], offers[index, LEVEL] = costs[index] + 1, index, LOG_MOVE
        count += 1
    for index in range(kept if task >= 0 else 0):
        for level in range(deepest_level(net, beam[index], task), -1, -1):
            cost = costs[index] + step_cost(net, beam[index], task, level)
            if cost >= FAR:
                continue
            copy(beam[index], offered[count])
            take(net, offered[count], task, level)
            row = index_of(offered, count)
            if row == count or cost < offers[row, COST]:
                offers[row, COST], offers[row, CAME_FROM], offers[row, LEVEL] = cost, index, level
            count += row == count
    return count


@inner
def _keep_cheapest(offered: np.ndarray, offers: np.ndarray, count: int, beam: np.ndarray, history: np.ndarray) -> int:
    for kept in range(min(count, FITTING_BEAM)):
        best = 0
        for row in range(count):
            if offers[row, COST] <= offers[best, COST]:  # on a tie the match, which is offered later
                best = row
        if kept >= BEAM and offers[best, COST] > 0:
            return kept
        copy(offered[best], beam[kept])
        for column in range(3):
            history[column, kept] = offers[best, column]
        offers[best, COST] = FAR
    return min(count, FITTING_BEAM)
