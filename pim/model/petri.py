"""Safe Petri nets: the common form in which models that are not trees are played out."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from pim.model.graph import FlowGraph, Kind
from pim.model.graph_builder import GraphBuilder


class Transition(NamedTuple):
    label: str | None
    inputs: tuple[int, ...]  # places
    outputs: tuple[int, ...]


class PetriNet(NamedTuple):
    transitions: tuple[Transition, ...]
    initial: tuple[int, ...]
    final: tuple[int, ...]


@dataclass(frozen=True)
class NetGraph(FlowGraph):
    """A Petri net drawn as BPMN. The net, not the picture, says how it behaves."""

    net: PetriNet


def graph_net(graph: FlowGraph) -> PetriNet:
    """The net of a graph. End events consume their token, so a case is over when no token is left."""
    if isinstance(graph, NetGraph):
        return graph.net
    fresh = count(1)
    fan_in = Counter(flow.target for flow in graph.flows)
    gateway = {node.id: next(fresh) for node in graph.nodes if node.kind is Kind.XOR}
    inputs, outputs = defaultdict(list), defaultdict(list)
    transitions = []
    for _, source, target in graph.flows:
        # An XOR gateway is one place. Its choice needs a step of its own only where the next node could wait.
        decides = source in gateway and (target in gateway or fan_in[target] > 1)
        place = gateway.get(target) or (next(fresh) if decides else gateway.get(source) or next(fresh))
        if decides:
            transitions.append(Transition(None, (gateway[source],), (place,)))
        outputs[source].append(place)
        inputs[target].append(place)
    for node in graph.nodes:
        taken = (0,) if node.kind is Kind.START else tuple(inputs[node.id])
        if node.kind is Kind.AND:
            transitions.append(Transition(None, taken, tuple(outputs[node.id])))
        elif node.kind is not Kind.XOR:
            transitions += [Transition(node.label, (place,), tuple(outputs[node.id])) for place in taken]
    return PetriNet(tuple(transitions), (0,), ())


def draw_net(net: PetriNet, builder: GraphBuilder, places: list[str], transitions: list[str]) -> NetGraph:
    """Places become XOR gateways and transitions AND gateways. The two lists describe them for messages."""
    opening, closing = (builder.add(Kind.AND, f"the {which} marking") for which in ("initial", "final"))
    builder.connect(builder.add(Kind.START, "the start"), opening)
    gateways = [builder.add(Kind.XOR, description) for description in places]
    for transition, description in zip(net.transitions, transitions, strict=True):
        join, split = builder.add(Kind.AND, description), builder.add(Kind.AND, description)
        task = [] if transition.label is None else [builder.add(Kind.TASK, description, transition.label)]
        builder.connect(join, *task, split)
        for place in transition.inputs:
            builder.connect(gateways[place], join)
        for place in transition.outputs:
            builder.connect(split, gateways[place])
    for place in net.initial:
        builder.connect(opening, gateways[place])
    for place in net.final:
        builder.connect(gateways[place], closing)
    builder.connect(closing, builder.add(Kind.END, "the end"))
    graph = builder.graph()
    return NetGraph(graph.nodes, graph.flows, net)
