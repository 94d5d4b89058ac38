"""A process tree as integer arrays, for the kernels.

The model is cut into *regions*: the whole model, and each branch of a parallel block. Inside its region a parallel
block is one vertex, so a region is a plain graph that holds one token, and the cheapest way between two of its
vertices can be tabulated. A task's *depth* is the number of parallel blocks around it.
"""

from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from pim.base.errors import InputError
from pim.base.kernel import inner, kernel
from pim.model.tree import Operator, ProcessTree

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


def compile_net(tree: ProcessTree, activities: tuple[str, ...]) -> Net:
    builder = _Builder(tree)
    vertices, flows = _table(builder.vertices, 6), _table(builder.flows, 2)
    tasks, levels, regions, holders = _table(builder.places, 4).T
    chains = np.zeros((2, len(vertices), builder.depth + 1), np.int32)
    chains[0, tasks, levels], chains[1, tasks, levels] = regions, holders
    distance = np.full((len(vertices), len(vertices)), FAR, np.int32)
    next_flow = np.empty_like(distance)
    _shortest_ways(vertices, flows, distance, next_flow)
    task_of = np.array([builder.tasks.get(activity, -1) for activity in activities], np.int32)
    return Net(vertices, _table(builder.regions, 5), flows, task_of, chains[0], chains[1], distance, next_flow)


def _table(rows: Iterable[Sequence[int]], columns: int) -> np.ndarray:
    return np.fromiter(chain.from_iterable(rows), np.int32).reshape(-1, columns)


Ends = tuple[int, int] | None  # the vertices at which a subtree is entered and left; None if it is silent
Around = tuple[tuple[int, int], ...]  # the parallel blocks around a subtree, each as its region and its vertex


class _Builder:
    """Numbers nodes and flows as `tree_graph` does, without building the graph: refinement tries thousands of trees."""

    def __init__(self, tree: ProcessTree) -> None:
        self.vertices: list[list[int]] = []
        self.regions: list[list[int]] = []
        self.flows: list[tuple[int, int]] = []
        self.places: list[tuple[int, int, int, int]] = []  # a task, a level, and its region and vertex there
        self.tasks: dict[str, int] = {}
        self.depth = 0
        self._nodes = 1
        source, ends, sink = self._region(tree, 0, ())
        self._route(source, ends, sink)
        self.vertices[sink][NODE_IN:] = self._nodes, self._nodes

    def _region(self, tree: ProcessTree, opens: int, around: Around) -> tuple[int, Ends, int]:
        number, source = len(self.regions), len(self.vertices)
        self.vertices += [0, -1, 0, 0, opens, opens], [0, -1, 0, 0, 0, 0]
        self.regions.append([source, source + 1, *(around[-1] if around else (0, -1)), 0])
        self.depth = max(self.depth, len(around))
        ends = self._subtree(tree, number, around)
        self.regions[number][STOP] = len(self.regions)
        return source, ends, source + 1

    def _vertex(self, weight: int = 0, depth: int = -1) -> int:
        self.vertices.append([weight, depth, 0, 0, self._nodes, self._nodes])
        self._nodes += 1
        return len(self.vertices) - 1

    def _route(self, source: int, ends: Ends, target: int) -> None:
        self.flows += [(source, ends[0]), (ends[1], target)] if ends else [(source, target)]

    def _subtree(self, tree: ProcessTree, region: int, around: Around) -> Ends:
        if tree.operator is None:
            return None if tree.label is None else self._task(tree.label, region, around)
        if tree.operator is Operator.PARALLEL:
            return self._parallel(tree, region, around)
        if tree.operator is Operator.SEQUENCE:
            steps = [ends for child in tree.children if (ends := self._subtree(child, region, around))]
            self.flows += [(one[1], other[0]) for one, other in pairwise(steps)]
            return (steps[0][0], steps[-1][1]) if steps else None
        first = self._vertex()
        branches = [self._subtree(child, region, around) for child in tree.children]
        last = self._vertex()
        for index, ends in enumerate(branches):
            is_redo = index > 0 and tree.operator is Operator.LOOP
            self._route(last, ends, first) if is_redo else self._route(first, ends, last)
        return first, last

    def _task(self, activity: str, region: int, around: Around) -> Ends:
        if activity in self.tasks:
            raise InputError(f"The model has the activity {activity!r} more than once, which is not supported.")
        task = self.tasks[activity] = self._vertex(1, len(around))
        for level, (outer, holder) in enumerate(around):
            self.places.append((task, level, outer, holder))
        self.places.append((task, len(around), region, task))
        return task, task

    def _parallel(self, tree: ProcessTree, region: int, around: Around) -> Ends:
        split, first_branch, block = self._nodes, len(self.regions), self._vertex(tree.shortest_run)
        branches = [self._region(child, split, (*around, (region, block))) for child in tree.children]
        join, self._nodes = self._nodes, self._nodes + 1
        self.vertices[block][FIRST_BRANCH:] = first_branch, len(self.regions), split, join
        for source, ends, sink in branches:
            self._route(source, ends, sink)
            self.vertices[sink][NODE_IN:] = join, join
        return block, block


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
