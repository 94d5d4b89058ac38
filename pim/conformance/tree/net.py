"""A process tree as integer arrays, for the kernels.

The model is cut into *regions*: the whole model, and each branch of a parallel block. Inside its region a parallel
block is one vertex, so a region is a plain graph that holds one token, and the cheapest way between two of its
vertices can be tabulated. A task's *depth* is the number of parallel blocks around it.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from pim.base.errors import InputError
from pim.base.kernel import inner, integer, kernel
from pim.model.numbering import CHILD, ENTRY, EXIT, FROM_NODE, OWNER, TO_NODE, number
from pim.model.tokens import CLOSE, NO_PARENT, PARALLEL, PARENT, SEQUENCE, SHORTEST_RUN, SILENT, encode, outline_of
from pim.model.tree import ProcessTree

FAR = 2**28  # the distance between vertices with no way between them
LOG_MOVE = -1

# Columns of Net.vertices. A gateway or a region's end has neither a depth nor branches.
WEIGHT, DEPTH, FIRST_BRANCH, BRANCHES_STOP, NODE_IN, NODE_OUT = range(6)
# Columns of Net.regions. Regions are numbered parents first: those inside region r are r + 1 up to its STOP.
SOURCE, SINK, OUTER, BLOCK, STOP = range(5)
TAIL, HEAD = range(2)  # columns of Net.flows, and of any other pair of vertices
# Columns of the search for shortest ways. QUEUE is a ring of vertices; the others have a row for each vertex.
FIRST_IN, LENGTH, QUEUED, QUEUE = range(4)
NO_FLOW = -1


class Net(NamedTuple):
    vertices: np.ndarray
    regions: np.ndarray
    flows: np.ndarray  # numbered as the graph's
    task_of: np.ndarray  # [activity of the log]: its vertex, or -1 outside the model
    region_at: np.ndarray  # [task, level]: the region around the task, from the whole model (level 0) inwards
    vertex_at: np.ndarray  # [task, level]: the vertex of that region that is, or holds, the task
    distance: np.ndarray  # [u, v]: the fewest model moves between leaving u and entering v
    next_flow: np.ndarray  # [u, v]: the first flow of such a way


def compile_net(tree: ProcessTree, activities: tuple[str, ...]) -> Net:
    tokens = encode(tree, activities)
    if np.count_nonzero(tokens >= 0) > len(tree.activities):
        [(activity, _)] = Counter(node.label for node in tree.walk() if node.label is not None).most_common(1)
        raise InputError(f"The model has the activity {activity!r} more than once, which is not supported.")
    return net_of(tokens, len(activities))


@kernel
def net_of(tokens: np.ndarray, activities: int) -> Net:
    """Return the net of a tree in which no activity occurs twice, for a log with that many activities."""
    outline = outline_of(tokens)
    ends, numbered_flows = number(tokens, outline)
    end_event = numbered_flows[-1, TO_NODE]
    vertices, regions = np.empty((3 * len(tokens), 6), np.int32), np.empty((len(tokens), 5), np.int32)
    region_of, vertex_of = np.empty(len(tokens), np.int32), np.empty(end_event + 1, np.int32)  # by token; by node
    count = region_count = depth = deepest = integer(0)
    for at in range(len(tokens)):
        parent = outline[at, PARENT]
        if tokens[at] == CLOSE:
            if tokens[parent] == PARALLEL:
                block = vertex_of[ends[parent, EXIT]] = vertex_of[ends[parent, ENTRY]]
                vertices[block, BRANCHES_STOP] = region_count
                depth -= 1
            elif tokens[parent] != SEQUENCE:
                vertex_of[ends[parent, EXIT]] = count
                count = _add_vertex(vertices, count, ends[parent, EXIT], ends[parent, EXIT])
            regions[region_of[parent], STOP] = region_count
            continue
        if at == 0 or tokens[parent] == PARALLEL:
            region = region_of[at] = region_count
            region_count += 1
            split, join = (ends[parent, ENTRY], ends[parent, EXIT]) if at else (0, end_event)
            regions[region, SOURCE], regions[region, SINK], regions[region, STOP] = count, count + 1, region_count
            regions[region, OUTER], regions[region, BLOCK] = (region_of[parent], vertex_of[split]) if at else (0, -1)
            count = _add_vertex(vertices, _add_vertex(vertices, count, split, split), join, join)
        else:
            region_of[at] = region_of[parent]
        if tokens[at] == SILENT or tokens[at] == SEQUENCE:
            continue
        vertex = vertex_of[ends[at, ENTRY]] = count
        count = _add_vertex(vertices, count, ends[at, ENTRY], ends[at, EXIT if tokens[at] == PARALLEL else ENTRY])
        if tokens[at] >= 0:
            vertices[vertex, WEIGHT], vertices[vertex, DEPTH] = 1, depth
        elif tokens[at] == PARALLEL:
            vertices[vertex, WEIGHT], vertices[vertex, FIRST_BRANCH] = outline[at, SHORTEST_RUN], region_count
            depth += 1
            deepest = max(deepest, depth)

    net = Net(
        vertices[:count],
        regions[:region_count],
        np.empty((len(numbered_flows), 2), np.int32),
        np.empty(activities, np.int32),
        np.empty((count, deepest + 1), np.int32),
        np.empty((count, deepest + 1), np.int32),
        np.empty((count, count), np.int32),
        np.empty((count, count), np.int32),
    )
    _link_flows(net, tokens, ends, numbered_flows, region_of, vertex_of)
    _place_tasks(net, tokens, ends, region_of, vertex_of)
    _shortest_ways(net, np.empty((count + 1, 4), np.int32), np.empty(len(numbered_flows), np.int32))
    return net


@inner
def _add_vertex(vertices: np.ndarray, count: int, node_in: int, node_out: int) -> int:
    vertices[count, WEIGHT], vertices[count, DEPTH] = 0, -1
    vertices[count, FIRST_BRANCH] = vertices[count, BRANCHES_STOP] = 0
    vertices[count, NODE_IN], vertices[count, NODE_OUT] = node_in, node_out
    return count + 1


@inner
def _link_flows(
    net: Net, tokens: np.ndarray, ends: np.ndarray, flows: np.ndarray, region_of: np.ndarray, vertex_of: np.ndarray
) -> None:
    """Fill in the two vertices of each flow. A flow that opens or closes a region touches its source or its sink."""
    for flow in range(len(flows)):
        owner, child = flows[flow, OWNER], flows[flow, CHILD]
        source, target = flows[flow, FROM_NODE], flows[flow, TO_NODE]
        bounds_region = owner == NO_PARENT or tokens[owner] == PARALLEL
        opens, closes = bounds_region and source != ends[child, EXIT], bounds_region and target != ends[child, ENTRY]
        net.flows[flow, TAIL] = net.regions[region_of[child], SOURCE] if opens else vertex_of[source]
        net.flows[flow, HEAD] = net.regions[region_of[child], SINK] if closes else vertex_of[target]


@inner
def _place_tasks(net: Net, tokens: np.ndarray, ends: np.ndarray, region_of: np.ndarray, vertex_of: np.ndarray) -> None:
    for activity in range(len(net.task_of)):
        net.task_of[activity] = -1
    for at in range(len(tokens)):
        if tokens[at] >= 0:
            task = holder = vertex_of[ends[at, ENTRY]]
            region = region_of[at]
            for level in range(net.vertices[task, DEPTH], -1, -1):
                net.region_at[task, level], net.vertex_at[task, level] = region, holder
                region, holder = net.regions[region, OUTER], net.regions[region, BLOCK]
            if tokens[at] < len(net.task_of):
                net.task_of[tokens[at]] = task


@kernel
def find_shortest_ways(net: Net) -> None:
    """Fill in `distance` and `next_flow`."""
    _shortest_ways(net, np.empty((len(net.vertices) + 1, 4), np.int32), np.empty(len(net.flows), np.int32))


@inner
def _shortest_ways(net: Net, search: np.ndarray, next_in: np.ndarray) -> None:
    """Search backwards from each vertex. Among equally cheap ways, the one with the fewest flows wins."""
    count, flows, distance = len(net.vertices), net.flows, net.distance
    for vertex in range(count):
        search[vertex, FIRST_IN], search[vertex, QUEUED] = NO_FLOW, False
        for target in range(count):
            distance[vertex, target] = FAR
    for flow in range(len(flows) - 1, -1, -1):  # link the flows into each vertex
        next_in[flow] = search[flows[flow, HEAD], FIRST_IN]
        search[flows[flow, HEAD], FIRST_IN] = flow
    for target in range(count):
        search[0, QUEUE], front, back = target, 0, 1
        while front != back:
            head = search[front, QUEUE]
            front = front + 1 if front < count else 0
            search[head, QUEUED] = False
            cost = 0 if head == target else distance[head, target] + net.vertices[head, WEIGHT]
            length = 1 if head == target else search[head, LENGTH] + 1
            flow = search[head, FIRST_IN]
            while flow != NO_FLOW:
                tail = flows[flow, TAIL]
                if cost < distance[tail, target] or (cost == distance[tail, target] and length < search[tail, LENGTH]):
                    distance[tail, target], net.next_flow[tail, target], search[tail, LENGTH] = cost, flow, length
                    if not search[tail, QUEUED] and tail != target:
                        search[tail, QUEUED], search[back, QUEUE] = True, tail
                        back = back + 1 if back < count else 0
                flow = next_in[flow]


@inner
def walk(net: Net, source: int, target: int, flows: np.ndarray, pending: np.ndarray) -> int:
    """Write the flows of the cheapest way between two vertices, through every branch of the blocks on it.

    Returns their number. `flows` and `pending` need as many rows as the net has flows.
    """
    pending[0, TAIL], pending[0, HEAD] = source, target
    open_ways, found = 1, 0
    while open_ways:
        tail, goal = pending[open_ways - 1, TAIL], pending[open_ways - 1, HEAD]
        flows[found] = net.next_flow[tail, goal]
        head = net.flows[flows[found], HEAD]
        found += 1
        if head == goal:
            open_ways -= 1
            continue
        pending[open_ways - 1, TAIL] = head
        branch = net.vertices[head, FIRST_BRANCH]
        while branch < net.vertices[head, BRANCHES_STOP]:
            pending[open_ways, TAIL], pending[open_ways, HEAD] = net.regions[branch, SOURCE], net.regions[branch, SINK]
            open_ways += 1
            branch = net.regions[branch, STOP]
    return found
