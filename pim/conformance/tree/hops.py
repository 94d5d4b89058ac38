"""Each trace as hops between the nodes of the picture, with every parallel branch followed on its own."""

from typing import NamedTuple

import numpy as np

from pim.base.kernel import inner, integer, kernel
from pim.conformance.tree.net import BRANCHES_STOP, DEPTH, FIRST_BRANCH, LOG_MOVE, SINK, SOURCE, STOP, Net

TAIL, HEAD, AFTER, EVENT = range(4)  # columns of Hops.rows
NO_EVENT = -1
# Columns for each region that waits: the region, its level, its part of `order`, and the vertex and event before it.
REGION, LEVEL, FIRST, UNTIL, FROM_VERTEX, FROM_EVENT = range(6)
POSITION, BRANCH = range(2)  # columns of the scratch space in which a block's events are sorted


class Hops(NamedTuple):
    """Variant v makes the hops `rows[offsets[v]:offsets[v + 1]]`.

    TAIL and HEAD are vertices of the net; past those, vertex count + a stands for the activity a outside the model.
    EVENT is the event that the hop arrives at and AFTER the one that enabled it, as indices into the variants' events:
    for a hop out of an AND split the event before the block, and out of an AND join the block's last one.
    """

    rows: np.ndarray
    offsets: np.ndarray


@kernel
def trace_hops(net: Net, events: np.ndarray, offsets: np.ndarray, levels: np.ndarray) -> Hops:
    room, longest = len(events) + len(offsets), 0
    for position in range(len(events)):
        task = net.task_of[events[position]]
        if levels[position] != LOG_MOVE and levels[position] < net.vertices[task, DEPTH]:
            block = net.vertex_at[task, levels[position]]
            room += 2 * (net.vertices[block, BRANCHES_STOP] - net.vertices[block, FIRST_BRANCH])
    for trace in range(len(offsets) - 1):
        longest = max(longest, offsets[trace + 1] - offsets[trace])
    rows, row_offsets = np.empty((room, 4), np.int32), np.zeros(len(offsets), np.int64)
    order, scratch = np.empty(longest, np.int32), np.empty((longest, 2), np.int32)
    pending = np.empty((len(net.regions), 6), np.int32)
    for trace in range(len(offsets) - 1):
        length = offsets[trace + 1] - offsets[trace]
        for at in range(length):
            order[at] = offsets[trace] + at
        pending[0, REGION], pending[0, LEVEL], pending[0, FIRST], pending[0, UNTIL] = 0, 0, 0, length
        pending[0, FROM_VERTEX], pending[0, FROM_EVENT] = net.regions[0, SOURCE], NO_EVENT
        row_offsets[trace + 1] = _follow(net, events, levels, order, scratch, pending, rows, row_offsets[trace])
    return Hops(rows[: row_offsets[-1]], row_offsets)


@inner
def _block_of(net: Net, activity: int, region: int, level: int) -> int:
    """Return the region's parallel block that holds the activity, or -1."""
    task = net.task_of[activity]
    if task < 0 or net.vertices[task, DEPTH] <= level or net.region_at[task, level] != region:
        return -1
    return net.vertex_at[task, level]


@inner
def _follow(
    net: Net,
    events: np.ndarray,
    levels: np.ndarray,
    order: np.ndarray,
    scratch: np.ndarray,
    pending: np.ndarray,
    rows: np.ndarray,
    count: int,
) -> int:
    """Write the hops of one trace, region by region. `pending` has the regions that wait, and `order` their events."""
    top = integer(1)
    while top:
        top -= 1
        region, level, at, stop = pending[top, REGION], pending[top, LEVEL], pending[top, FIRST], pending[top, UNTIL]
        tail, after, matched = pending[top, FROM_VERTEX], pending[top, FROM_EVENT], at
        while True:
            rows[count, TAIL], rows[count, AFTER], rows[count, EVENT] = tail, after, NO_EVENT
            count += 1
            if at == stop:
                rows[count - 1, HEAD] = net.regions[region, SINK]
                break
            activity = events[order[at]]
            block = _block_of(net, activity, region, level)
            while matched < stop and (matched < at or levels[order[matched]] == LOG_MOVE):
                matched += 1
            if block < 0 or matched == stop or _block_of(net, events[order[matched]], region, level) != block:
                task = net.task_of[activity]
                tail, after = task if task >= 0 else len(net.vertices) + activity, order[at]
                rows[count - 1, HEAD], rows[count - 1, EVENT] = tail, after
                at += 1
                continue
            # A run of a parallel block. It also takes in the block's own unmatched events at either edge.
            last = matched
            for later in range(matched + 1, stop):
                own = _block_of(net, events[order[later]], region, level) == block
                if levels[order[later]] != LOG_MOVE and not (own and levels[order[later]] > level):
                    break
                if own:
                    last = later
            rows[count - 1, HEAD] = block
            pending[top, FIRST], pending[top, FROM_VERTEX], pending[top, FROM_EVENT] = last + 1, block, order[last]
            top = _deal(net, events, order, scratch, pending, top, integer(at), last + 1, integer(after))
            break
    return count


@inner
def _deal(
    net: Net,
    events: np.ndarray,
    order: np.ndarray,
    scratch: np.ndarray,
    pending: np.ndarray,
    top: int,
    first: int,
    stop: int,
    after: int,
) -> int:
    """Sort a block's run by branch, and let each branch wait. A foreign event joins the branch of the one before."""
    region, level, block, branch = pending[top, REGION], pending[top, LEVEL], pending[top, FROM_VERTEX], 0
    for at in range(first, stop):
        if _block_of(net, events[order[at]], region, level) == block:
            branch = net.region_at[net.task_of[events[order[at]]], level + 1]
        scratch[at, POSITION], scratch[at, BRANCH] = order[at], branch
    filled, branch = first, net.vertices[block, FIRST_BRANCH]
    while branch < net.vertices[block, BRANCHES_STOP]:
        top += 1
        pending[top, REGION], pending[top, LEVEL], pending[top, FIRST] = branch, level + 1, filled
        for at in range(first, stop):
            if scratch[at, BRANCH] == branch:
                order[filled] = scratch[at, POSITION]
                filled += 1
        pending[top, UNTIL] = filled
        pending[top, FROM_VERTEX], pending[top, FROM_EVENT] = net.regions[branch, SOURCE], after
        branch = net.regions[branch, STOP]
    return top + 1
