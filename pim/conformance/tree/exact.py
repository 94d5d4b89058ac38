"""Optimal alignments of traces with a tree in which each activity occurs once.

cost = events + model moves - matches, so with the *weight* (model moves - matches) an event that is not matched is
free, and each region need only see its own events. A *row* holds, for one region and one end position, the least weight
of a run from each start position. It is filled by one backward scan. A parallel block asks its branches for their rows
only at the end positions where leaving it gets cheaper, and rows are kept, so the work is linear in the trace without
parallel blocks and at most cubic however deep they nest. The alignment is then read forwards, taking the earliest event
that keeps the optimum.

Take the model →(a, ∧(b, c), d) and the trace ⟨a, c, d⟩. The whole model is a region with the vertices a, the block and
d. Its row is filled from the bottom up:

    event  vertex  AFTER  ENTERING  FROM_HERE
    a      a        -1      -2         -2
    c      block    -1      -1          0
    d      d         0      -1          2
    (end)                               4

With no event left, all four tasks are model moves. After d nothing remains, so entering d weighs -1, the match; getting
there from the source takes three model moves. After the block comes d at no distance: -1. The block now asks its
branches: b's has no event (+1) and c's matches one (-1), so entering the block also weighs -1. Matching a makes it -2.
The cost is 3 events - 2 = 1, the model move on b.
"""

from typing import NamedTuple

import numpy as np

from pim.base.kernel import inner, integer, kernel
from pim.conformance.tree.net import BRANCHES_STOP, DEPTH, FAR, FIRST_BRANCH, LOG_MOVE, OUTER, SINK, SOURCE, STOP, Net

STEPS_PER_EVENT = 20_000
MAX_CELLS = 4_000_000  # 64 MB, touched only as far as a trace needs
OVER_BUDGET = -1

# Columns of a row's cells: the least weight from here on; after this event's vertex; from entering that vertex here;
# and, for a parallel block, the cell at which that run of it ends.
FROM_HERE, AFTER, ENTERING, UNTIL = range(4)
# Columns of a slot, one for each event in each region around it. ROW is the start of the row that ends after the event.
POSITION, VERTEX, BRANCH, ROW, BEST, BEST_UNTIL, PREVIOUS = range(7)
# Columns for each region: its slots, the scan under way, and the part of it inside the present run of its block.
FIRST_SLOT, SLOTS, CURSOR, CELLS, SEEN, LOW, HIGH = range(7)
# Columns for each vertex: its place among those that the scan has met, and for a block the weight after its last
# exit, and its last slot with that event's position.
PLACE, LAST_EXIT, LAST_SLOT, LAST_POSITION = range(4)
# Columns of the stack: a region, its level and row, the slots that remain to be read, and the vertex reached with the
# weight that remains. While rows are filled, only REGION is used.
REGION, LEVEL, ITS_ROW, NEXT_SLOT, SLOTS_STOP, REACHED, REMAINING = range(7)


class _Work(NamedTuple):
    cells: np.ndarray
    slots: np.ndarray
    scans: np.ndarray
    vertices: np.ndarray
    seen: np.ndarray  # for each region, from its first slot on: the vertices that the scan has met
    to_go: np.ndarray  # for each of those, the least weight from entering it
    stack: np.ndarray


@kernel
def align_exactly(
    net: Net, events: np.ndarray, offsets: np.ndarray, levels: np.ndarray, costs: np.ndarray, steps_per_event: int
) -> None:
    """Fill in each event's level and each trace's cost, which is OVER_BUDGET where the search was given up."""
    longest, regions = 1, len(net.regions)
    for trace in range(len(costs)):
        longest = max(longest, offsets[trace + 1] - offsets[trace] + 1)
    slots = longest * net.region_at.shape[1]
    work = _Work(
        cells=np.empty((longest + regions + min(MAX_CELLS, (slots - longest) * longest), 4), np.int32),
        slots=np.empty((slots, 7), np.int32),
        scans=np.empty((regions, 7), np.int32),
        vertices=np.empty((len(net.vertices), 4), np.int32),
        seen=np.empty(slots, np.uint32),  # unsigned, which spares a check at each use as an index
        to_go=np.empty(slots, np.int32),
        stack=np.empty((2 * regions, 7), np.int32),
    )
    for region in range(len(net.regions)):  # rows over no events are the same for every trace
        work.cells[region, FROM_HERE] = net.distance[net.regions[region, SOURCE], net.regions[region, SINK]]
    for vertex in range(len(net.vertices)):
        work.vertices[vertex, LAST_POSITION] = -1
    for trace in range(len(costs)):
        first, stop = offsets[trace], offsets[trace + 1]
        _distribute(net, work, events, first, stop)
        for position in range(first, stop):
            levels[position] = LOG_MOVE
        if _fill_rows(net, work, steps_per_event * (stop - first)):
            costs[trace] = stop - first + work.cells[len(net.regions), FROM_HERE]
            _read_alignment(net, work, levels)
        else:
            costs[trace] = OVER_BUDGET


@inner
def _distribute(net: Net, work: _Work, events: np.ndarray, first: int, stop: int) -> None:
    """Give each event a slot in every region around its task. The slots of a block are linked backwards."""
    scans, slots = work.scans, work.slots
    for region in range(len(scans)):
        scans[region, SLOTS] = 0
    for position in range(first, stop):
        task = net.task_of[events[position]]
        if task >= 0:
            scans[net.region_at[task, net.vertices[task, DEPTH]], SLOTS] += 1
    for region in range(len(scans) - 1, 0, -1):
        scans[net.regions[region, OUTER], SLOTS] += scans[region, SLOTS]
    used = 0
    for region in range(len(scans)):
        scans[region, FIRST_SLOT] = used
        used += scans[region, SLOTS]
        scans[region, SLOTS] = 0
    for position in range(first, stop):
        task = net.task_of[events[position]]
        inside, level = -1, net.vertices[task, DEPTH] if task >= 0 else -1
        while level >= 0:
            region, vertex = net.region_at[task, level], net.vertex_at[task, level]
            slot = scans[region, FIRST_SLOT] + scans[region, SLOTS]
            scans[region, SLOTS] += 1
            slots[slot, POSITION], slots[slot, VERTEX], slots[slot, BRANCH] = position, vertex, inside
            slots[slot, ROW] = -1
            if inside >= 0:
                is_in_trace = work.vertices[vertex, LAST_POSITION] >= first
                slots[slot, PREVIOUS] = work.vertices[vertex, LAST_SLOT] if is_in_trace else -1
                work.vertices[vertex, LAST_SLOT], work.vertices[vertex, LAST_POSITION] = slot, position
            inside, level = region, level - 1


@inner
def _start_row(net: Net, work: _Work, region: int, length: int, cells: int) -> None:
    scans = work.scans
    scans[region, CURSOR] = length - 1
    scans[region, CELLS], scans[region, SEEN] = cells, 0
    work.cells[cells + length, FROM_HERE] = work.cells[region, FROM_HERE]
    for slot in range(scans[region, FIRST_SLOT], scans[region, FIRST_SLOT] + length):
        vertex = work.slots[slot, VERTEX]
        work.vertices[vertex, PLACE] = work.vertices[vertex, LAST_EXIT] = work.slots[slot, BEST] = FAR
    if length:
        work.slots[scans[region, FIRST_SLOT] + length - 1, ROW] = cells


@inner
def _row(work: _Work, branch: int) -> int:
    """Return where the branch's row that ends at its HIGH starts, or -1 if it has not been filled."""
    high = work.scans[branch, HIGH]
    return work.slots[work.scans[branch, FIRST_SLOT] + high - 1, ROW] if high else branch


@inner
def _span(net: Net, work: _Work, first: int, last: int) -> int:
    """Set LOW and HIGH of each branch to its events before and within a block's slots from `first` to `last`."""
    block, steps = work.slots[last, VERTEX], 0
    for branch in range(net.vertices[block, FIRST_BRANCH], net.vertices[block, BRANCHES_STOP]):
        work.scans[branch, LOW] = work.scans[branch, HIGH] = 0
    while last >= 0:
        work.scans[work.slots[last, BRANCH], HIGH] += 1
        if last < first:
            work.scans[work.slots[last, BRANCH], LOW] += 1
        last = work.slots[last, PREVIOUS]
        steps += 1
    return steps


@inner
def _fill_rows(net: Net, work: _Work, budget: int) -> bool:
    """Fill the whole model's row. A scan that lacks a branch's row waits on the stack while that one is filled."""
    cells, slots, scans, state, distance = work.cells, work.slots, work.scans, work.vertices, net.distance
    _start_row(net, work, integer(0), scans[0, SLOTS], len(scans))
    free = len(scans) + scans[0, SLOTS] + 1
    work.stack[0, REGION], waiting = 0, 1
    while waiting:
        region = work.stack[waiting - 1, REGION]
        first, row = scans[region, FIRST_SLOT], scans[region, CELLS]
        source, sink = net.regions[region, SOURCE], net.regions[region, SINK]
        at, seen, missing = integer(scans[region, CURSOR]), scans[region, SEEN], integer(-1)
        met, to_go = work.seen[first:], work.to_go[first:]
        while at >= 0:
            vertex = slots[first + at, VERTEX]
            after = distance[vertex, sink]
            for place in range(seen):
                after = min(after, distance[vertex, met[place]] + to_go[place])
            budget -= seen + 1
            entering = after - 1
            if slots[first + at, BRANCH] >= 0:
                if after < state[vertex, LAST_EXIT]:
                    budget -= 2 * _span(net, work, integer(0), first + at)
                    missing = _end_block(net, work, first + at, after)
                    if missing >= 0 or budget < 0:
                        break
                    state[vertex, LAST_EXIT] = after
                entering = slots[first + at, BEST]
                cells[row + at, UNTIL] = slots[first + at, BEST_UNTIL] - first
            if state[vertex, PLACE] == FAR:
                met[seen], to_go[seen], state[vertex, PLACE] = vertex, entering, seen
                seen += 1
            to_go[state[vertex, PLACE]] = min(to_go[state[vertex, PLACE]], entering)
            cells[row + at, AFTER], cells[row + at, ENTERING] = after, entering
            cells[row + at, FROM_HERE] = min(cells[row + at + 1, FROM_HERE], distance[source, vertex] + entering)
            at -= 1
        if budget < 0 or (missing >= 0 and free + scans[missing, HIGH] >= len(cells)):
            return False
        if missing < 0:
            waiting -= 1
            continue
        scans[region, CURSOR], scans[region, SEEN] = at, seen
        _start_row(net, work, missing, scans[missing, HIGH], free)
        free += scans[missing, HIGH] + 1
        work.stack[waiting, REGION] = missing
        waiting += 1
    return True


@inner
def _end_block(net: Net, work: _Work, last: int, after: int) -> int:
    """Offer each earlier slot of a block a run that ends at slot `last`. Return a branch that lacks its row, or -1."""
    cells, slots, scans = work.cells, work.slots, work.scans
    block, weight = slots[last, VERTEX], after
    branch = net.vertices[block, FIRST_BRANCH]
    while branch < net.vertices[block, BRANCHES_STOP]:
        if _row(work, branch) < 0:
            return branch
        scans[branch, LOW] = _row(work, branch) + scans[branch, HIGH]  # from here on a cell, moving backwards
        weight += cells[scans[branch, LOW], FROM_HERE]
        branch = net.regions[branch, STOP]
    slot = last
    while slot >= 0:
        cell = scans[slots[slot, BRANCH], LOW] = scans[slots[slot, BRANCH], LOW] - 1
        weight += cells[cell, FROM_HERE] - cells[cell + 1, FROM_HERE]
        if weight <= slots[slot, BEST]:
            slots[slot, BEST], slots[slot, BEST_UNTIL] = weight, last
        slot = slots[slot, PREVIOUS]
    return -1


@inner
def _push(stack: np.ndarray, top: int, region: int, level: int, row: int, at: int, stop: int, vertex: int) -> int:
    stack[top, REGION], stack[top, LEVEL], stack[top, ITS_ROW] = region, level, row
    stack[top, NEXT_SLOT], stack[top, SLOTS_STOP] = at, stop
    stack[top, REACHED], stack[top, REMAINING] = vertex, FAR
    return top + 1


@inner
def _read_alignment(net: Net, work: _Work, levels: np.ndarray) -> None:
    """Follow the rows forwards. A region waits on the stack, with its weight, while a block's branches are read."""
    cells, slots, scans, stack = work.cells, work.slots, work.scans, work.stack
    zero = integer(0)
    top = _push(stack, zero, zero, zero, len(scans), zero, scans[0, SLOTS], net.regions[0, SOURCE])
    while top:
        top -= 1
        region, level, row = stack[top, REGION], stack[top, LEVEL], stack[top, ITS_ROW]
        at, stop = stack[top, NEXT_SLOT], stack[top, SLOTS_STOP]
        current, weight = stack[top, REACHED], stack[top, REMAINING]
        first = scans[region, FIRST_SLOT]
        if weight == FAR:
            weight = cells[row + at, FROM_HERE]
        else:  # back from a block: go on after its last matched event, and mark the first as entering it
            until = cells[row + at, UNTIL]
            slot, entry, last = first + until, -1, -1
            while slot >= first + at:
                if levels[slots[slot, POSITION]] != LOG_MOVE:
                    entry, last = slot, max(last, slot)
                slot = slots[slot, PREVIOUS]
            if entry >= 0:
                levels[slots[entry, POSITION]] = level
                current, weight, at = slots[entry, VERTEX], cells[row + until, AFTER], last - first
            at += 1
        while at < stop:
            vertex = slots[first + at, VERTEX]
            if net.distance[current, vertex] + cells[row + at, ENTERING] == weight:
                if slots[first + at, BRANCH] >= 0:
                    break
                levels[slots[first + at, POSITION]] = level
                current, weight = vertex, cells[row + at, AFTER]
            at += 1
        if at == stop:
            continue
        stack[top, NEXT_SLOT], stack[top, REACHED], stack[top, REMAINING] = at, current, weight
        top += 1
        _span(net, work, first + at, first + cells[row + at, UNTIL])
        block = slots[first + at, VERTEX]
        branch = net.vertices[block, FIRST_BRANCH]
        while branch < net.vertices[block, BRANCHES_STOP]:
            low, high, source = integer(scans[branch, LOW]), scans[branch, HIGH], net.regions[branch, SOURCE]
            top = _push(stack, top, integer(branch), level + 1, _row(work, branch), low, high, source)
            branch = net.regions[branch, STOP]
