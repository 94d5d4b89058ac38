"""An alignment with any net as hops between the nodes of its picture, found by following each token."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from pim.conformance.petri.flat_net import branches_of, hop_nodes_of
from pim.conformance.petri.search import UNMATCHED
from pim.conformance.tree.hops import NO_EVENT
from pim.conformance.tree.net import Net
from pim.model.diagram import Diagram
from pim.model.graph import NodeKind

NEVER = 2**31
Row = tuple[int, int, int, int]  # of `Hops`, with positions in the trace for events


@dataclass(eq=False, slots=True)
class _Visit:
    """A case at a hop node. A gateway has no event of its own, and lies between `earliest` and `latest`."""

    vertex: int
    event: int
    earliest: int
    latest: int = NEVER
    incoming: list["_Segment"] = field(default_factory=list)
    outgoing: list["_Segment"] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class _Segment:
    """A token's way from one visit to the next, past tasks that the case leaves out and over its log moves."""

    tail: _Visit
    origin: int  # the tail's vertex, or that of one of its branches
    head: _Visit
    skipped: tuple[int, ...]
    log_moves: list[tuple[int, int]] = field(default_factory=list)  # vertex and position


class _Token(NamedTuple):
    tail: _Visit
    origin: int
    skipped: tuple[int, ...] = ()  # the tasks that it has passed unmatched


class Tracker:
    """Follows the tokens of alignments through a diagram.

    For the two ends of each segment, `skipped` collects the tasks that the first case with such a segment leaves out.
    """

    def __init__(self, model: Diagram, net: Net, activities: Sequence[str]) -> None:
        self.skipped: dict[tuple[int, int], tuple[int, ...]] = {}
        petri = model.net
        self._petri, self._distance, self._vertices = petri, net.distance, len(net.vertices)
        nodes, hop_nodes = model.graph.nodes, hop_nodes_of(model)
        self._hop_nodes = [[hop_nodes[node] for node in t.nodes if node in hop_nodes] for t in petri.transitions]
        branches, self._branch_into = branches_of(model), {}  # by a split and the place after it
        for transition, passed in zip(petri.transitions, self._hop_nodes, strict=True):
            if passed and len(branches.get(passed[-1], ())) == len(transition.outputs):
                for place, branch in zip(transition.outputs, branches.get(passed[-1], ()), strict=True):
                    self._branch_into[passed[-1], place] = branch
        self._is_task = [node.label is not None for node in nodes]
        self._is_gateway = [node.kind in (NodeKind.AND, NodeKind.OR) for node in nodes]
        self._is_gateway += [False] * (self._vertices - len(nodes))
        by_label = defaultdict(list)
        for vertex, node in enumerate(nodes):
            by_label[node.label].append(vertex)
        self._tasks_of = [by_label.get(activity, []) for activity in activities]
        # Tasks are in one branch if flows join them without passing a parallel gateway.
        plain = net.flows[~np.array(self._is_gateway)[net.flows].any(axis=1)]
        joined = csr_array((np.ones(len(plain)), tuple(plain.T)), (self._vertices, self._vertices))
        self._branch = connected_components(joined, directed=False)[1].tolist()

    def hops(self, trace: Sequence[int], firings: Iterable[tuple[int, int]]) -> list[Row]:
        """Return the hops of one alignment.

        `firings` are its transitions, each with the position it matches or UNMATCHED.
        """
        visits = self._visits(firings)
        self._skip_blocks(visits)
        for visit in reversed(visits):
            visit.latest = (
                visit.event
                if visit.event != NO_EVENT
                else min((segment.head.latest for segment in visit.outgoing), default=NEVER)
            )
        segments = [segment for visit in visits for segment in visit.outgoing]
        self._place_log_moves(trace, segments, {visit.event for visit in visits})
        rows = []
        for segment in segments:
            if segment.skipped:
                self.skipped.setdefault((segment.origin, segment.head.vertex), segment.skipped)
            tail, after = segment.origin, segment.tail.earliest
            for head, event in (*segment.log_moves, (segment.head.vertex, segment.head.event)):
                rows.append((tail, head, after, event))
                tail, after = head, event
        return rows

    def _visits(self, firings: Iterable[tuple[int, int]]) -> list[_Visit]:
        tokens: defaultdict[int, list[_Token]] = defaultdict(list)
        last_taken: dict[int, _Token] = {}  # stands in for the tokens of a place that has more than are counted
        visits = []
        for number, position in firings:
            transition = self._petri.transitions[number]
            last_taken |= {place: tokens[place].pop(0) for place in transition.inputs if tokens[place]}
            carried = [last_taken[place] for place in transition.inputs if place in last_taken]
            for place in transition.resets:
                tokens[place].clear()
            for vertex in self._hop_nodes[number]:
                if self._is_task[vertex] and position == UNMATCHED:
                    carried = [token._replace(skipped=(*token.skipped, vertex)) for token in carried]
                    continue
                event = position if self._is_task[vertex] else NO_EVENT
                visit = _Visit(vertex, event, max([event, *(token.tail.earliest for token in carried)]))
                for tail, origin, skipped in carried:
                    visit.incoming.append(segment := _Segment(tail, origin, visit, skipped))
                    tail.outgoing.append(segment)
                visits.append(visit)
                carried = [_Token(visit, vertex)]
            for place in transition.outputs:
                for tail, origin, skipped in carried[:1]:
                    tokens[place].append(_Token(tail, self._branch_into.get((origin, place), origin), skipped))
        return visits

    def _skip_blocks(self, visits: list[_Visit]) -> None:
        """Merge the segments of a parallel block that the case skips entirely into one. Inner blocks go first."""
        for split in reversed(visits):
            if not (self._is_gateway[split.vertex] and len(split.incoming) == 1 and split.outgoing):
                continue
            join, (entry,) = split.outgoing[0].head, split.incoming
            inside = tuple(task for segment in split.outgoing for task in segment.skipped)
            is_block = self._is_gateway[join.vertex] and set(join.incoming) == set(split.outgoing)
            if is_block and inside and len(join.outgoing) == 1:
                (leaving,) = join.outgoing
                entry.head, entry.skipped = leaving.head, (*entry.skipped, *inside, *leaving.skipped)
                entry.head.incoming[entry.head.incoming.index(leaving)] = entry
                split.outgoing, join.outgoing = [], []

    def _place_log_moves(self, trace: Sequence[int], segments: list[_Segment], matched: set[int]) -> None:
        """Put each log move on a segment that is under way at its time: that of its branch, or of the event before."""
        waiting = sorted(segments, key=lambda segment: segment.tail.earliest)[::-1]
        under_way: list[_Segment] = []
        skipped = {task for segment in segments for task in segment.skipped}
        for position, activity in enumerate(trace):
            if position in matched:
                continue
            while waiting and waiting[-1].tail.earliest < position:
                under_way.append(waiting.pop())
            under_way = [segment for segment in under_way if segment.head.latest > position] or under_way[-1:]
            tasks = self._tasks_of[activity] or [self._vertices + activity]
            options = ((self._misfit(segment, task, skipped), segment, task) for segment in under_way for task in tasks)
            _, segment, task = min(options, key=lambda option: option[0])
            segment.log_moves.append((task, position))

    def _misfit(self, segment: _Segment, task: int, skipped: set[int]) -> tuple[int, ...]:
        last, since = segment.log_moves[-1] if segment.log_moves else (segment.origin, segment.tail.earliest)
        if task >= self._vertices:
            return (-since,)
        ends = (segment.origin, *segment.skipped, segment.head.vertex)
        in_branch = any(self._branch[end] == self._branch[task] for end in ends)
        is_repeat = task in (last, segment.head.vertex)
        distance = min(self._distance[segment.origin, task], self._distance[task, segment.head.vertex])
        return task not in skipped, not is_repeat, not in_branch, -since, distance
