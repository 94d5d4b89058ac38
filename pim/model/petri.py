"""Petri nets: the common form in which models that are not trees are played out."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, count
from typing import NamedTuple

from pim.base.errors import InputError
from pim.model.graph import Flow, FlowGraph, Node, NodeKind
from pim.model.graph_builder import reached

MOST_OR_BRANCHES = 12  # an OR gateway needs a transition for each set of its branches


class Transition(NamedTuple):
    label: str | None
    inputs: tuple[int, ...]  # places
    outputs: tuple[int, ...]
    nodes: tuple[str, ...] = ()  # the nodes of the picture that a firing passes, in order
    inhibitors: tuple[int, ...] = ()  # places that must be empty
    resets: tuple[int, ...] = ()  # places that it empties
    urgent: bool = False  # while it is enabled, no transition with a label can fire


class PetriNet(NamedTuple):
    transitions: tuple[Transition, ...]
    initial: tuple[int, ...]
    final: tuple[int, ...]
    counts_tokens: bool = False  # whether several tokens on one place are intended, and so no sign of a fault

    @property
    def is_plain(self) -> bool:
        """Return whether the net has ordinary arcs only, so that every tool plays it in the same way."""
        return not any(step.inhibitors or step.resets or step.urgent for step in self.transitions)


@dataclass(frozen=True)
class ScopeRules:
    """The rules of a BPMN process that its flows do not show. A scope is a set of nodes, such as a subprocess."""

    # The nodes that remove all tokens in a scope when they fire.
    cancels: dict[str, Collection[str]] = field(default_factory=dict)
    # Those of them that may fire whenever their scope has a token. The flows into them only serve the picture.
    interrupts: set[str] = field(default_factory=set)
    # The joins that wait until a scope has no token.
    completes: dict[str, Collection[str]] = field(default_factory=dict)
    # The gateways and events from which a token reaches a cancelling node before any task can finish.
    urgent: Collection[str] = ()


def graph_net(graph: FlowGraph, rules: ScopeRules | None = None) -> PetriNet:
    """Return the net of a BPMN graph. End events consume their token, so a case is over when no token is left."""
    return _Translation(graph, rules or ScopeRules()).net()


class _Translation:
    def __init__(self, graph: FlowGraph, rules: ScopeRules) -> None:
        self._graph, self._rules = graph, rules
        self._incoming: defaultdict[str, list[Flow]] = defaultdict(list)
        for flow in graph.flows:
            self._incoming[flow.target].append(flow)
        self._inputs: defaultdict[str, list[int]] = defaultdict(list)
        self._outputs: defaultdict[str, list[int]] = defaultdict(list)
        sources = {target: [flow.source for flow in flows] for target, flows in self._incoming.items()}
        # For each flow into an OR join, the nodes from which a token can get to it.
        self._upstream: Mapping[Flow, set[str]] = {
            flow: reached([flow.source], sources, barred=[node]) - {node}
            for node, kind, _ in graph.nodes
            if kind is NodeKind.OR and node not in rules.completes and len(self._incoming[node]) > 1
            for flow in self._incoming[node]
        }

    def net(self) -> PetriNet:
        transitions = self._lay_places()
        for node in self._graph.nodes:
            transitions += self._transitions_of(node)
        return PetriNet(tuple(transitions), (0,), ())

    def _lay_places(self) -> list[Transition]:
        """Give each XOR gateway and each other flow a place, and return the silent transitions out of XOR gateways."""
        fresh, choices = count(1), []
        gateway = {node.id: next(fresh) for node in self._graph.nodes if node.kind is NodeKind.XOR}
        for _, source, target in self._graph.flows:
            if target in self._rules.interrupts:
                continue
            decides = source in gateway and (target in gateway or self._is_decided_early(source, target))
            place = gateway.get(target) or (next(fresh) if decides else gateway.get(source) or next(fresh))
            if decides:
                is_urgent = source in self._rules.urgent
                choices.append(Transition(None, (gateway[source],), (place,), (source,), urgent=is_urgent))
            self._outputs[source].append(place)
            self._inputs[target].append(place)
        return choices

    def _is_decided_early(self, gateway: str, target: str) -> bool:
        """Return whether this way out of an XOR gateway needs a step of its own, before the next node fires.

        It does if that node may have to wait, if time matters, or if the choice releases an OR join that waits.
        """
        return (
            len(self._incoming[target]) > 1
            or target in self._rules.completes
            or any(node in self._rules.urgent for node in (gateway, target))
            or any(gateway in nodes and target not in nodes for nodes in self._upstream.values())
        )

    def _transitions_of(self, node: Node) -> Iterator[Transition]:
        rules, taken = self._rules, (0,) if node.kind is NodeKind.START else tuple(self._inputs[node.id])
        resets, awaited = (self._places_before(each.get(node.id, ())) for each in (rules.cancels, rules.completes))
        given = tuple(self._outputs[node.id])
        step = Transition(node.label, taken, given, (node.id,), awaited, resets, node.id in rules.urgent)
        if node.kind is NodeKind.AND:
            yield step
        elif node.kind is NodeKind.OR and node.id not in rules.completes:
            yield from self._inclusive(node.id, step)
        elif node.kind is not NodeKind.XOR:
            yield from (step._replace(inputs=(place,)) for place in (resets if node.id in rules.interrupts else taken))

    def _inclusive(self, node: str, step: Transition) -> Iterator[Transition]:
        """Yield a transition for each set of branches that an OR gateway can take tokens from and give tokens to.

        As in BPMN 2.0, an OR join waits for each token that can reach an empty branch and no branch with a token.
        """
        if len(step.inputs) + len(step.outputs) > MOST_OR_BRANCHES + 1:
            raise InputError(f"The model has an OR gateway that is past the limit of {MOST_OR_BRANCHES} branches.")
        upstream = {
            place: set(self._places_before(self._upstream.get(flow, ())))
            for flow, place in zip(self._incoming[node], step.inputs, strict=True)
        }
        for taken in _subsets(step.inputs):
            empty = set(step.inputs) - set(taken)
            awaited = set().union(*map(upstream.__getitem__, empty)).difference(*map(upstream.__getitem__, taken))
            for given in _subsets(step.outputs):
                yield step._replace(inputs=taken, outputs=given, inhibitors=tuple(sorted(awaited | empty)))

    def _places_before(self, nodes: Collection[str]) -> tuple[int, ...]:
        return tuple(sorted({place for node in nodes for place in self._inputs.get(node, ())}))


def _subsets(places: Sequence[int]) -> list[tuple[int, ...]]:
    return [subset for size in range(len(places)) for subset in combinations(places, size + 1)]
