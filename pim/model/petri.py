"""Petri nets: the common form in which models that are not trees are played out."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, count
from typing import NamedTuple

from pim.base.errors import InputError
from pim.model.graph import Block, Flow, FlowGraph, Kind, Node
from pim.model.graph_builder import GraphBuilder, reached

MOST_OR_BRANCHES = 12  # an OR gateway needs a transition for each set of its branches


class Transition(NamedTuple):
    label: str | None
    inputs: tuple[int, ...]  # places
    outputs: tuple[int, ...]
    nodes: tuple[str, ...] = ()  # of the picture, which a firing passes in this order
    inhibitors: tuple[int, ...] = ()  # places that must be empty
    resets: tuple[int, ...] = ()  # places that it empties


class PetriNet(NamedTuple):
    transitions: tuple[Transition, ...]
    initial: tuple[int, ...]
    final: tuple[int, ...]


@dataclass(frozen=True)
class NetGraph(FlowGraph):
    """A picture in BPMN, with the net that says how it behaves. `descriptions` name its nodes in messages."""

    net: PetriNet
    descriptions: Mapping[str, str] = field(default_factory=dict, compare=False)

    @property
    def blocks(self) -> dict[str, Block]:
        """Unlike the graph of a tree, it has none."""
        return {}


@dataclass(frozen=True)
class Cancellations:
    """`scopes` has the nodes whose work a node stops. Those in `interrupts` may do so whenever there is such work.

    The flows into an interrupt carry no tokens: they only say where a case may come from.
    """

    scopes: dict[str, Collection[str]] = field(default_factory=dict)
    interrupts: set[str] = field(default_factory=set)


def graph_net(graph: FlowGraph, cancellations: Cancellations | None = None) -> PetriNet:
    """The net of a graph. End events consume their token, so a case is over when no token is left."""
    return graph.net if isinstance(graph, NetGraph) else _Translation(graph, cancellations or Cancellations()).net()


class _Translation:
    def __init__(self, graph: FlowGraph, cancellations: Cancellations) -> None:
        self._graph, self._cancellations = graph, cancellations
        self._incoming: defaultdict[str, list[Flow]] = defaultdict(list)
        for flow in graph.flows:
            self._incoming[flow.target].append(flow)
        self._inputs: defaultdict[str, list[int]] = defaultdict(list)
        self._outputs: defaultdict[str, list[int]] = defaultdict(list)

    def net(self) -> PetriNet:
        transitions = self._lay_places()
        for node in self._graph.nodes:
            transitions += self._transitions_of(node)
        return PetriNet(tuple(transitions), (0,), ())

    def _lay_places(self) -> list[Transition]:
        """An XOR gateway is one place. Its choice needs a step of its own only where the next node could wait."""
        fresh, choices = count(1), []
        gateway = {node.id: next(fresh) for node in self._graph.nodes if node.kind is Kind.XOR}
        for _, source, target in self._graph.flows:
            if target in self._cancellations.interrupts:
                continue
            decides = source in gateway and (target in gateway or len(self._incoming[target]) > 1)
            place = gateway.get(target) or (next(fresh) if decides else gateway.get(source) or next(fresh))
            if decides:
                choices.append(Transition(None, (gateway[source],), (place,), (source,)))
            self._outputs[source].append(place)
            self._inputs[target].append(place)
        return choices

    def _transitions_of(self, node: Node) -> Iterator[Transition]:
        taken = (0,) if node.kind is Kind.START else tuple(self._inputs[node.id])
        resets = self._places_before(self._cancellations.scopes.get(node.id, ()))
        step = Transition(node.label, taken, tuple(self._outputs[node.id]), (node.id,), resets=resets)
        if node.kind is Kind.AND:
            yield step
        elif node.kind is Kind.OR:
            yield from self._inclusive(node.id, step)
        elif node.kind is not Kind.XOR:
            triggers = resets if node.id in self._cancellations.interrupts else taken
            yield from (step._replace(inputs=(place,)) for place in triggers)

    def _inclusive(self, node: str, step: Transition) -> Iterator[Transition]:
        """As BPMN has it: a join waits for each token that can reach an empty branch, and none that has a token."""
        if len(step.inputs) + len(step.outputs) > MOST_OR_BRANCHES + 1:
            raise InputError(f"The model has an OR gateway that is past the limit of {MOST_OR_BRANCHES} branches.")
        sources = {target: [flow.source for flow in flows] for target, flows in self._incoming.items()}
        upstream = {
            place: set(self._places_before(reached([flow.source], sources, barred=[node]) - {node}))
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


def draw_net(
    transitions: Sequence[Transition],
    initial: Sequence[int],
    finals: Sequence[Sequence[int]],
    descriptions: tuple[list[str], list[str]],
    ends_once: bool = True,
) -> NetGraph:
    """Places become XOR gateways and transitions AND gateways. `descriptions` are those of places and transitions.

    The net gets a transition for the start and one for each final marking. Unless it `ends_once`, a case is over
    when those have taken all tokens.
    """
    builder, (places, names) = GraphBuilder(), descriptions
    start, opening = builder.add(Kind.START, "the start"), builder.add(Kind.AND, "the initial marking")
    builder.connect(start, opening)
    gateways = [builder.add(Kind.XOR, description) for description in places]
    before, after = len(places), (len(places) + 1,) if ends_once else ()
    drawn = [Transition(None, (before,), tuple(initial), (start, opening))]
    for transition, description in zip(transitions, names, strict=True):
        join, split = builder.add(Kind.AND, description), builder.add(Kind.AND, description)
        task = [] if transition.label is None else [builder.add(Kind.TASK, description, transition.label)]
        builder.connect(join, *task, split)
        drawn.append(transition._replace(nodes=(join, *task, split)))
    for final in finals:
        closing, end = builder.add(Kind.AND, "the final marking"), builder.add(Kind.END, "the end")
        builder.connect(closing, end)
        drawn.append(Transition(None, tuple(final), after, (closing, end)))
    for transition in drawn:
        for place in (place for place in transition.inputs if place < before):
            builder.connect(gateways[place], transition.nodes[0])
        for place in (place for place in transition.outputs if place < before):
            builder.connect(transition.nodes[-1], gateways[place])
    graph = builder.graph()
    nodes = tuple(node for node in graph.nodes if builder.sources[node.id] or builder.targets[node.id])
    return NetGraph(nodes, graph.flows, PetriNet(tuple(drawn), (before,), after), builder.descriptions)
