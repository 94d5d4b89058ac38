"""The graph of a BPMN process while it is built, with the rules by which one branch stops or waits for others."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import partial
from itertools import islice
from xml.etree.ElementTree import Element

from pim.base import limits
from pim.base.errors import InputError
from pim.model.diagram import Diagram
from pim.model.files.elements import describe
from pim.model.graph import Flow, FlowGraph, NodeKind
from pim.model.graph_builder import GraphBuilder, reached
from pim.model.petri import ScopeRules, graph_net


class Wiring(GraphBuilder):
    """A `GraphBuilder` that knows which element of the file each node comes from."""

    def __init__(self) -> None:
        super().__init__()
        self.rules = ScopeRules()
        self.drawn: dict[str, Element] = {}  # the nodes and flows that stand for an element in the picture
        self.owners: dict[str, Element] = {}  # for every node, the element that it is part of
        self.waits: set[str] = set()  # the nodes at which time passes although they are no step, such as timers
        self.single_instance: dict[str, Element] = {}  # the entries of subprocesses whose rules assume one instance
        self.side_branches: dict[str, Element] = {}  # the first nodes of branches that events start beside other work
        self.repeating: dict[str, Element] = {}  # those of them whose event can occur any number of times
        self._borders: set[str] = set()  # the first and last nodes of interruptible scopes, which mark their extent
        self._anchors: set[str] = set()  # the nodes that are not drawn themselves, but at which drawn flows end

    def add_for(self, kind: NodeKind, element: Element, label: str | None = None, drawn: bool = False) -> str:
        node = self.add(kind, describe(element), label)
        limits.check(len(self.nodes), 3 * limits.MODEL_PARTS, "The model", "nodes, written out")
        self.owners[node] = element
        if drawn:
            self.drawn[node] = element
        return node

    def fan_out(self, kind: NodeKind, element: Element, targets: Iterable[str]) -> str:
        """Add a gateway with a flow to each target."""
        gateway = self.add_for(kind, element)
        for target in targets:
            self.connect(gateway, target)
        return gateway

    def draw_in_place_of(self, node: str, events: list[Element]) -> None:
        """Draw an implied node where the author drew an event that only passes flow on, if there is just one."""
        places = [other for other, element in self.drawn.items() if element in events]
        if len(places) == 1 and self.nodes[places[0]].kind is NodeKind.XOR:
            self.drawn[node] = self.drawn.pop(places[0])
            self._anchors.add(places[0])

    def nodes_since(self, known: int) -> list[str]:
        """Return the nodes that were added after the first `known` ones."""
        return list(islice(reversed(self.nodes), len(self.nodes) - known))[::-1]

    def tasks_after(self, node: str) -> int:
        return sum(self.nodes[other].kind is NodeKind.TASK for other in reached([node], self.targets))

    def cancel(self, node: str, scope: Collection[str]) -> None:
        """Let a token that arrives at `node` remove all tokens in the scope."""
        self.nodes[node] = self.nodes[node]._replace(kind=NodeKind.EVENT)
        self.rules.cancels[node] = scope

    def interrupt(self, node: str, scope: Collection[str]) -> None:
        """Let `node` cancel the scope at any time while that has a token."""
        self.cancel(node, scope)
        self.rules.interrupts.add(node)
        self.sources[node] += scope
        inside = set(scope)
        for neighbours in (self.sources, self.targets):
            self._borders.update(each for each in scope if inside.isdisjoint(neighbours[each]))

    def branch_off(self, node: str, starts: list[str], repeats: bool) -> str:
        """Let a branch begin at `node` beside the work at `starts`, and return the new start of both.

        The branch gets its token before that work begins. As the token can wait, the runs are the same as if it came
        at any later time.
        """
        element, [branch] = self.owners[node], self.targets[node]
        self.nodes[node] = self.nodes[node]._replace(kind=NodeKind.EVENT)
        self.waits.add(branch)
        self.side_branches[branch] = element
        onward = self.fan_out(NodeKind.XOR, element, starts)
        choice = self.fan_out(NodeKind.XOR, element, [onward, node])
        self.connect(node, choice if repeats else onward)
        if repeats:
            self.repeating[branch] = element
        return choice

    def join_ends(self, subprocess: Element, ends: Collection[str], aborts: Collection[str], inside: list[str]) -> str:
        """Add the node at which a subprocess completes, once no token is left inside. The `aborts` remove them all."""
        is_concurrent = any(self.has_concurrency(end, inside) for end in ends)
        join = self.add_for(NodeKind.OR if is_concurrent else NodeKind.XOR, subprocess)
        if is_concurrent:
            self.rules.completes[join] = inside
        for end in ends:
            if is_concurrent:  # each end replaces the token of the end before it, so that the join sees only one
                scope = [*inside, join] if end in aborts else [join]
                if self.nodes[end].kind is not NodeKind.XOR or self.targets[end]:
                    self.connect(end, end := self.add_for(NodeKind.XOR, self.owners[end]))
                    inside.append(end)
                self.cancel(end, scope)
            self.connect(end, join)
        return join

    def has_concurrency(self, node: str, scope: Collection[str]) -> bool:
        """Return whether another branch of the scope may still run when a token arrives at `node`. In doubt it may."""
        forks = [each for each in scope if self.nodes[each].kind in (NodeKind.AND, NodeKind.OR, NodeKind.EVENT)]
        joins = {each for each in forks if self.nodes[each].kind is NodeKind.AND and len(self.sources[each]) > 1}
        ancestors, unjoined = reached([node], self.sources), reached([node], self.sources, barred=joins)
        for fork in ancestors.intersection(forks):
            branches = self.targets[fork]
            if len(branches) > 1 and not (unjoined.isdisjoint(branches) and ancestors.issuperset(branches)):
                return True
        return not self.repeating.keys().isdisjoint(scope)

    def looks_at_other_branches(self, node: str) -> bool:
        return node in self.rules.cancels or (self.nodes[node].kind is NodeKind.OR and len(self.sources[node]) > 1)

    def refuse_overlapping_instances(self) -> None:
        """Refuse a subprocess that can run several times at once if its branches stop or wait for each other.

        Tokens do not know their instance, so a rule of one instance would also stop or await those of another.
        """
        onward = partial(reached, onward=self.targets, barred=self.rules.cancels)
        for node, cause in self.side_branches.items():
            sources, downstream = self.sources[node], onward([node])
            if len(sources) == 1 and sources[0] not in onward(self.targets[sources[0]]):
                continue  # it starts only once
            for subprocess in (element for entry, element in self.single_instance.items() if entry in downstream):
                through = "" if cause is subprocess else f" through {describe(cause)}"
                raise InputError(
                    f"The model cannot be checked: {describe(subprocess)} can run several times at once{through}, and "
                    "its branches stop or wait for each other. The log does not say which run an event belongs to."
                )

    def diagram(self, as_drawn: bool = False) -> Diagram:
        """Return the finished graph with its Petri net. `as_drawn` keeps every node and flow of the picture."""
        rules, kept = self.rules, {*self.drawn, *self._anchors} if as_drawn else set()
        slow = self.waits | rules.interrupts | {node for node, kind, _ in self.nodes.values() if kind is NodeKind.TASK}
        stoppers = [node for node, scope in rules.cancels.items() if len(scope) > 1 and node not in rules.interrupts]
        urgent = reached(stoppers, self.sources, barred=slow)
        pauses = {source for node in urgent for source in self.sources[node] if source in self.waits}
        graph = self.graph({*kept, *pauses, *rules.completes, *self._borders})
        remaining = {node.id for node in graph.nodes}
        implied = [
            Flow(f"flow_{source}__{node}", source, node)
            for node in sorted(rules.interrupts)
            for source in rules.cancels[node]
            if source in remaining
        ]
        graph = FlowGraph(graph.nodes, (*graph.flows, *implied))
        net = graph_net(graph, replace(rules, urgent=urgent))._replace(counts_tokens=bool(self.repeating))
        return Diagram(
            graph, own_net=net, descriptions=self.descriptions, implied_flows=frozenset(flow.id for flow in implied)
        )
