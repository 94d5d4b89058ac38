"""A Petri net as a BPMN diagram: places become XOR gateways, and transitions become tasks between AND gateways."""

from collections.abc import Sequence

from pim.model.diagram import Diagram
from pim.model.graph import NodeKind
from pim.model.graph_builder import GraphBuilder
from pim.model.petri import PetriNet, Transition


def net_diagram(
    transitions: Sequence[Transition],
    initial: Sequence[int],
    finals: Sequence[Sequence[int]],
    descriptions: tuple[list[str], list[str]],
    ends_once: bool,
) -> Diagram:
    """Return the diagram of a net. `descriptions` name the places and the transitions in messages.

    The net gets a transition for the start and one for each final marking. Unless it `ends_once`, a case is over
    when those have taken all tokens.
    """
    builder, (places, names) = GraphBuilder(), descriptions
    start, opening = builder.add(NodeKind.START, "the start"), builder.add(NodeKind.AND, "the initial marking")
    builder.connect(start, opening)
    gateways = [builder.add(NodeKind.XOR, description) for description in places]
    before, after = len(places), (len(places) + 1,) if ends_once else ()
    drawn = [Transition(None, (before,), tuple(initial), (start, opening))]
    for transition, description in zip(transitions, names, strict=True):
        join, split = builder.add(NodeKind.AND, description), builder.add(NodeKind.AND, description)
        task = [] if transition.label is None else [builder.add(NodeKind.TASK, description, transition.label)]
        builder.connect(join, *task, split)
        drawn.append(transition._replace(nodes=(join, *task, split)))
    for final in finals:
        closing, end = builder.add(NodeKind.AND, "the final marking"), builder.add(NodeKind.END, "the end")
        builder.connect(closing, end)
        drawn.append(Transition(None, tuple(final), after, (closing, end)))
    for transition in drawn:
        for place in (place for place in transition.inputs if place < before):
            builder.connect(gateways[place], transition.nodes[0])
        for place in (place for place in transition.outputs if place < before):
            builder.connect(transition.nodes[-1], gateways[place])
    net = PetriNet(tuple(drawn), (before,), after, counts_tokens=True)
    return Diagram(builder.graph(), own_net=net, descriptions=builder.descriptions)
