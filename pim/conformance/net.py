"""A process tree as integer arrays, for the kernels.

The model is cut into *regions*: the whole model, and each branch of a parallel block. Inside its region a parallel
block is one vertex, so a region is a plain graph that holds one token, and the cheapest way between two of its
vertices can be tabulated. A task's *depth* is the number of parallel blocks around it.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from pim.errors import InputError
from pim.kernel import inner, kernel
from pim.model.graph import END, START, Block, TreeGraph
from pim.model.tree import Operator

FAR = 2**28  # the distance between vertices with no way between them
LOG_MOVE = -1

# Columns of Net.vertices. A gateway or a region's end has neither a depth nor branches.
WEIGHT, DEPTH, FIRST_BRANCH, BRANCHES_STOP, NODE_IN, NODE_OUT = range(6)
# Columns of Net.regions. Regions are numbered parents first: those inside region r are r + 1 up to its STOP.
SOURCE, SINK, PARENT, BLOCK, STOP = range(5)


class Net(NamedTuple):
    vertices: np.ndarray
    regions: np.ndarray
    flows: np.ndarray  # [flow]: tail and head vertex, in the order of the graph's flows
    task_of: np.ndarray  # [activity of the log]: its vertex, or -1 outside the model
    region_at: np.ndarray  # [task, level]: the region around the task, from the whole model (level 0) inwards
    vertex_at: np.ndarray  # [task, level]: the vertex of that region that is, or holds, the task
    distance: np.ndarray  # [u, v]: the fewest model moves between leaving u and entering v
    next_flow: np.ndarray  # [u, v]: the first flow of such a way


def compile_net(graph: TreeGraph, activities: tuple[str, ...]) -> Net:
    labels = Counter(node.label for node in graph.nodes if node.label is not None)
    if repeated := [label for label, uses in labels.items() if uses > 1]:
        raise InputError(f"The model has the activity {repeated[0]!r} more than once, which is not supported.")
    builder = _Builder(graph)
    vertices, flows = np.array(builder.vertices, np.int32), builder.flows()
    chains = np.zeros((2, len(vertices), vertices[:, DEPTH].max(initial=0) + 1), np.int32)
    for level in range(chains.shape[2]):
        rows = [(task, *chain[level]) for task, chain in builder.chains.items() if level < len(chain)]
        tasks, regions, holders = np.array(rows, np.int32).reshape(-1, 3).T
        chains[0, tasks, level], chains[1, tasks, level] = regions, holders
    distance = np.full((len(vertices), len(vertices)), FAR, np.int32)
    next_flow = np.empty_like(distance)
    _shortest_ways(vertices, flows, distance, next_flow)
    task_of = np.array([builder.tasks.get(activity, -1) for activity in activities], np.int32)
    return Net(vertices, np.array(builder.regions, np.int32), flows, task_of, chains[0], chains[1], distance, next_flow)


class _Builder:
    def __init__(self, graph: TreeGraph) -> None:
        self.vertices: list[list[int]] = []
        self.regions: list[list[int]] = []
        self.tasks: dict[str, int] = {}
        self.chains: dict[int, tuple[tuple[int, int], ...]] = {}
        self._graph = graph
        self._node = {node.id: index for index, node in enumerate(graph.nodes)}
        self._vertex_of: dict[str, int] = {}
        self._tail: dict[str, int] = {}
        self._head: dict[str, int] = {}
        source, sink = self._region(graph.root, START.id, END.id, ())
        self._vertex_of |= {START.id: source, END.id: sink}

    def flows(self) -> np.ndarray:
        vertex_of, tail, head = self._vertex_of, self._tail, self._head
        ends = [
            (tail.get(id, vertex_of[source]), head.get(id, vertex_of[target]))
            for id, source, target in self._graph.flows
        ]
        return np.array(ends, np.int32)

    def _vertex(self, node_in: str, node_out: str, weight: int = 0, depth: int = -1) -> int:
        self.vertices.append([weight, depth, 0, 0, self._node[node_in], self._node[node_out]])
        return len(self.vertices) - 1

    def _region(self, content: Block, opens: str, closes: str, chain: tuple[tuple[int, int], ...]) -> tuple[int, int]:
        number = len(self.regions)
        source, sink = self._vertex(opens, opens), self._vertex(closes, closes)
        self.regions.append([source, sink, *(chain[-1] if chain else (0, -1)), 0])
        pending = [content]
        while pending:
            block = pending.pop()
            tree = block.tree
            if tree.label is not None:
                task = self._vertex(block.entry, block.exit, 1, len(chain))
                self._vertex_of[block.entry] = self.tasks[tree.label] = task
                self.chains[task] = (*chain, (number, task))
            elif tree.operator is Operator.PARALLEL:
                self._parallel(block, number, chain)
            else:
                pending += reversed(block.children)
                if tree.operator in (Operator.CHOICE, Operator.LOOP):
                    self._vertex_of[block.entry] = self._vertex(block.entry, block.entry)
                    self._vertex_of[block.exit] = self._vertex(block.exit, block.exit)
        self.regions[number][STOP] = len(self.regions)
        return source, sink

    def _parallel(self, block: Block, region: int, chain: tuple[tuple[int, int], ...]) -> None:
        vertex = self._vertex(block.entry, block.exit, block.tree.shortest_run)
        self._vertex_of[block.entry] = self._vertex_of[block.exit] = vertex
        self.vertices[vertex][FIRST_BRANCH] = len(self.regions)
        flows = iter(block.flows)
        for branch in block.children:
            first = next(flows)
            last = next(flows) if branch.entry else first
            ends = self._region(branch, block.entry, block.exit, (*chain, (region, vertex)))
            self._tail[first.id], self._head[last.id] = ends
        self.vertices[vertex][BRANCHES_STOP] = len(self.regions)


@kernel
def _shortest_ways(vertices: np.ndarray, flows: np.ndarray, distance: np.ndarray, next_flow: np.ndarray) -> None:
    """Search backwards from each vertex. Among equally cheap ways, the one with the fewest flows wins."""
    count = len(vertices)
    first_in, next_in = np.zeros(count, np.int64), np.zeros(len(flows), np.int64)  # linked lists, from 1
    for flow in range(len(flows) - 1, -1, -1):
        next_in[flow] = first_in[flows[flow, 1]]
        first_in[flows[flow, 1]] = flow + 1
    hops, queue, queued = np.zeros(count, np.int64), np.zeros(count + 1, np.int64), np.zeros(count, np.int64)
    for target in range(count):
        queue[0], front, back = target, 0, 1
        direct = True
        while front != back:
            head = queue[front]
            front = front + 1 if front < count else 0
            queued[head] = 0
            cost = 0 if direct else distance[head, target] + vertices[head, WEIGHT]
            length = 1 if direct else hops[head] + 1
            direct = False
            link = first_in[head]
            while link:
                tail = flows[link - 1, 0]
                if cost < distance[tail, target] or (cost == distance[tail, target] and length < hops[tail]):
                    distance[tail, target], next_flow[tail, target], hops[tail] = cost, link - 1, length
                    if not queued[tail] and tail != target:
                        queued[tail], queue[back] = 1, tail
                        back = back + 1 if back < count else 0
                link = next_in[link - 1]


@inner
def walk(net: Net, source: int, target: int, flows: np.ndarray, pending: np.ndarray) -> int:
    """Write the flows of the cheapest way between two vertices, through every branch of the blocks on it.

    Returns their number. `flows` and `pending` need as many rows as the net has flows.
    """
    pending[0, 0], pending[0, 1] = source, target
    open_ways, found = 1, 0
    while open_ways:
        tail, goal = pending[open_ways - 1, 0], pending[open_ways - 1, 1]
        flows[found] = net.next_flow[tail, goal]
        head = net.flows[flows[found], 1]
        found += 1
        if head == goal:
            open_ways -= 1
            continue
        pending[open_ways - 1, 0] = head
        branch = net.vertices[head, FIRST_BRANCH]
        while branch < net.vertices[head, BRANCHES_STOP]:
            pending[open_ways, 0], pending[open_ways, 1] = net.regions[branch, SOURCE], net.regions[branch, SINK]
            open_ways += 1
            branch = net.regions[branch, STOP]
    return found
